/** Going through containers. */

import { specialMethod } from './attributes.js'
import { invoke } from './calls.js'
import { valueUnder } from './conditions.js'
import { gapIn, hashOf, willChange, willRead } from './heap.js'
import { programOf } from './program.js'
import { requestOf } from './requests.js'
import { force } from './terms.js'
import { choice, derived, doubtOf, many, optionsOf, perhaps, present, unknown } from './unknown.js'
import {
  type Dict,
  type Site,
  type Slot,
  type Unknown,
  type Value,
  is,
  isAbsent,
  isSequence,
  unwrap,
} from './values.js'

/** The entries of a dict, each made into an item that is absent when the entry may be. */
export function entriesAs(dict: Dict, at: Site, make: (key: Value, value: Slot) => Slot): Slot[] {
  willRead(dict, at)
  return [...dict.entries.values()].map(([key, value]) => {
    if (isAbsent(key) && requestOf(at)) return many(make(force(present(key)), present(value)), key)
    if (isAbsent(key)) return isAbsent(value) && value.byDefault === false ? perhaps(key, key, false) : key
    return isAbsent(value)
      ? perhaps(make(key, present(value)), value, value.byDefault as boolean | undefined)
      : make(key, value)
  })
}

/** Those that all options have are there for sure. */
function itemsOfChoice(value: Unknown, options: readonly Slot[], at: Site): Slot[] {
  const keyOf = (item: Slot): unknown => (isAbsent(item) ? item : hashOf(force(item)))
  const lists = options
    .filter((option) => force(option) !== null)
    .map((option) => new Map(itemsOf(option, at).map((item) => [keyOf(item), item])))
  const usual =
    value.byDefault === undefined
      ? undefined
      : new Set(force(value.byDefault) === null ? [] : itemsOf(value.byDefault, at).map(keyOf))
  return [...new Map(lists.flatMap((list) => [...list]))].map(([key, item]) =>
    lists.length === options.length && lists.every((list) => list.has(key))
      ? item
      : perhaps(item, value, usual?.has(key)),
  )
}

/** A set has no order, and drops repeats. Neither shows in a type if its items are constants of one class. */
function areAlike(items: readonly Slot[]): boolean {
  const classes = new Set(
    items.map((item) => typeof force(isAbsent(item) && item.options ? present(item) : item)),
  )
  return items.length < 2 || (classes.size === 1 && !classes.has('object'))
}

/** What a loop over a value meets. An item may be absent: see `Sequence`. An iterator is used up. */
export function itemsOf(slot: Slot, at: Site): Slot[] {
  const whole = force(slot)
  const method =
    is(whole, 'instance') || is(whole, 'class')
      ? specialMethod(whole, '__iter__', at)
      : is(whole, 'unknown')
        ? whole.attribute?.('__iter__')
        : undefined
  if (method !== undefined) {
    const iterator = force(invoke(method, [], at))
    return iterator === whole ? [perhaps(undefined, unknown(at))] : itemsOf(iterator, at)
  }
  const value = unwrap(whole)
  const { budget } = programOf(at)
  if (typeof value === 'string') {
    budget.spend(value.length)
    return Array.from(value)
  }
  if (is(value, 'dict')) return entriesAs(value, at, (key) => key)
  if (isSequence(value)) {
    willRead(value, at)
    const { items } = value
    budget.spend(items.length >> 2)
    if (value.kind === 'set' && requestOf(at) && !areAlike(items))
      return items.map((item) => many(item, unknown(at)))
    // In a request, another branch may go through the same iterator.
    if (value.kind !== 'iterator' || requestOf(at)) return items.slice()
    willChange(value, at)
    value.items = []
    return items
  }
  if (is(value, 'unknown') && value.options && requestOf(at))
    return optionsOf(value).flatMap((option) =>
      option === null ? [] : itemsOf(option, at).map((item) => many(item, value)),
    )
  if (is(value, 'unknown') && value.options) return itemsOfChoice(value, value.options, at)
  const usual = is(value, 'unknown') && !requestOf(at) ? force(value.byDefault) : undefined
  if (is(value, 'unknown') && (isSequence(usual) || is(usual, 'dict'))) {
    const items = itemsOf(usual, at).map((item) =>
      isAbsent(item) ? item : derived(value, { byDefault: item }),
    )
    // A setting may list more than its default does.
    return [...items, perhaps(undefined, value, false)]
  }
  return [perhaps(undefined, doubtOf(value, at) ?? unknown(at))]
}

/** The keys and values of a dict, or of a list of pairs. */
export function pairsOf(slot: Slot, at: Site): (readonly [Value, Slot])[] {
  const value = unwrap(force(slot))
  if (is(value, 'dict')) {
    willRead(value, at)
    return [...value.entries.values()]
  }
  if (is(value, 'unknown') && value.options) {
    const lists = value.options
      .filter((option) => force(option) !== null)
      .map((option) => pairsOf(option, at))
    const usual =
      value.byDefault === undefined || force(value.byDefault) === null
        ? undefined
        : pairsOf(value.byDefault, at)
    const has = (list: readonly (readonly [Value, Slot])[], key: Value) =>
      list.find(([each]) => hashOf(each) === hashOf(key))
    return lists.flat().map(([key]) => {
      const found = lists.flatMap((list) => has(list, key)?.slice(1) ?? [])
      const item = found.every((each) => force(each) === force(found[0]))
        ? (found[0] ?? null)
        : requestOf(at)
          ? (found.some(isAbsent) ? perhaps : (slot: Slot) => slot)(choice(found.map(present), value), value)
          : derived(value, { options: found, byDefault: usual && has(usual, key)?.[1] })
      return [
        key,
        found.length === value.options?.length
          ? item
          : perhaps(item, value, usual && has(usual, key) !== undefined),
      ]
    })
  }
  const usual = is(value, 'unknown') ? force(value.byDefault) : undefined
  if (is(value, 'unknown') && is(usual, 'dict') && !gapIn(usual))
    return pairsOf(usual, at).map(([key, item]) => [
      key,
      isAbsent(item) ? item : derived(value, { byDefault: item }),
    ])
  return (
    isSequence(value) ? itemsOf(value, at) : [perhaps(undefined, doubtOf(value, at) ?? unknown(at))]
  ).map((item) => {
    const pair = force(present(item))
    const [key, held] = isSequence(pair) && pair.items.length === 2 ? pair.items : []
    if (key !== undefined && held !== undefined && isAbsent(item) && item.each !== undefined)
      return [many(key, item), many(held, item)]
    if (key !== undefined && held !== undefined)
      return [force(key), isAbsent(item) ? perhaps(held, item) : held]
    const gap = perhaps(undefined, doubtOf(pair, at) ?? unknown(at))
    return [gap, gap]
  })
}

/** Runs code on an item. In a request, its effects are as uncertain as the item. */
export const withItem = (item: Slot, run: (item: Slot) => Slot): Slot =>
  isAbsent(item) && requestOf(item)
    ? valueUnder({ cause: item, likely: undefined, repeats: !item.options }, item, () => run(present(item)))
    : run(present(item))

/** Makes something of each item, and keeps what is known of whether it is there. */
export const mapItems = (items: readonly Slot[], make: (item: Slot, index: number) => Slot): Slot[] =>
  items.map((item, index) => {
    if (!isAbsent(item)) return make(item, index)
    if (item.each === undefined && !item.options) return item
    const made = withItem(item, (each) => make(each, index))
    return item.each === undefined
      ? perhaps(made, item, item.byDefault as boolean | undefined)
      : many(made, item)
  })
