/** `a[b]`: items, slices and the type expressions that are written like them. */

import { STRING } from '../../model/build.js'
import { attributeOf, specialMethod } from './attributes.js'
import { assignGlobal } from './globals.js'
import { invoke } from './calls.js'
import { valueUnder } from './conditions.js'
import { fail } from './errors.js'
import { escape } from './escapes.js'
import {
  conditionally,
  deleteEntry,
  doubtOfKey,
  entryOf,
  gapIn,
  replaceItems,
  sequenceOf,
  setEntry,
  store,
  tupleOf,
  willChange,
  willRead,
} from './heap.js'
import { itemsOf } from './iteration.js'
import { programOf } from './program.js'
import { BEFORE_REQUEST, backdate, requestOf } from './requests.js'
import { scalarClassOf } from './scalars.js'
import { type Term, force, termAt } from './terms.js'
import {
  choice,
  derived,
  doubtOf,
  forgetType,
  many,
  optionsOf,
  present,
  spread,
  typed,
  unknown,
} from './unknown.js'
import { type Dict, type Site, type Slot, type Value, is, isAbsent, isSequence, unwrap } from './values.js'

/** The indexes that a slice picks, or `undefined` if a bound is unknown. */
function indexesOf(slice: Value, length: number): number[] | undefined {
  const bounds = is(slice, 'instance') ? slice.args.map((each) => unwrap(force(each))) : []
  if (!bounds.every((each) => each === null || typeof each === 'bigint')) return undefined
  const step = Number(bounds[2] ?? 1)
  const clamp = (bound: Value | undefined, fallback: number): number =>
    typeof bound !== 'bigint'
      ? fallback
      : Math.min(
          Math.max(Number(bound) + (bound < 0 ? length : 0), step < 0 ? -1 : 0),
          length - Number(step < 0),
        )
  const [from, to] = [clamp(bounds[0], step < 0 ? length - 1 : 0), clamp(bounds[1], step < 0 ? -1 : length)]
  return step === 0
    ? undefined
    : Array.from({ length: Math.max(Math.ceil((to - from) / step), 0) }, (_, index) => from + index * step)
}

const isSlice = (value: Value): boolean => is(value, 'instance') && value.name === 'builtins.slice'

function itemIn(items: readonly Slot[], key: Value, at: Site): Slot {
  const index = unwrap(key)
  if (typeof index !== 'bigint' && typeof index !== 'boolean')
    return doubtOf(index, at) ? choice(items.map(present), doubtOf(index, at) ?? unknown(at)) : unknown(at)
  const position = Number(index)
  const gap = (position < 0 ? items.slice(position) : items.slice(0, position + 1)).find(isAbsent)
  if (gap) return choice(items.map(present), gap)
  const item = items.at(position)
  return item === undefined ? fail('IndexError', at) : item
}

/** `undefined` if the dict surely lacks the key. */
export function lookUp(dict: Dict, key: Value, at: Site, otherwise?: Slot): Slot | undefined {
  willRead(dict, at)
  const rest = otherwise === undefined ? [] : [otherwise]
  if (requestOf(at)) {
    const isAny = doubtOfKey(key, at) !== undefined
    const own = isAny ? undefined : entryOf(dict, key)
    if (own !== undefined && !isAbsent(own)) return own
    const others = [...dict.entries.values()].filter(([each]) => isAny || isAbsent(each))
    const found = [...others.map(([, item]) => item), ...(own ? [own] : [])].map(present)
    // A change to one of several is certain for none of them.
    if (isAny) found.forEach((item) => backdate(item, BEFORE_REQUEST, at))
    return found.length === 0 ? otherwise : choice([...found, ...rest], unknown(at))
  }
  const doubt = doubtOf(key, at)
  if (doubt && entryOf(dict, key) === undefined) {
    if (doubt.options ?? doubt.byDefault)
      return spread(doubt, (option) => lookUp(dict, option, at, otherwise) ?? unknown(at, 'raised'))
    return dict.entries.size === 0
      ? otherwise
      : choice([...[...dict.entries.values()].map(([, item]) => present(item)), ...rest], doubt)
  }
  const entry = entryOf(dict, key)
  const gap = entry === undefined ? gapIn(dict) : undefined
  if (entry === undefined) return gap ? derived(gap) : otherwise
  if (!isAbsent(entry)) return entry
  return choice(
    [present(entry), ...rest],
    entry,
    entry.byDefault === undefined ? undefined : entry.byDefault ? present(entry) : otherwise,
  )
}

/** `dict.setdefault` */
export function ensureEntry(dict: Dict, key: Value, make: () => Slot, at: Site): Slot {
  const old = entryOf(dict, key)
  if (old !== undefined && !isAbsent(old)) return old
  const made = make()
  const value = old === undefined && !requestOf(at) ? made : (lookUp(dict, key, at, made) ?? null)
  const isAny = is(key, 'unknown')
  setEntry(dict, isAny ? many(key, key) : key, isAny && requestOf(at) ? made : value, at)
  if (isAny && requestOf(at)) backdate(made, BEFORE_REQUEST, at)
  return value
}

/** Whether a value is a type, or something that stands among types. */
export function isTypeLike(value: Value): boolean {
  if (is(value, 'instance')) return value.name !== undefined && value.primitive === undefined
  return is(value, 'class') || is(value, 'external') || is(value, 'subscripted') || is(value, 'union')
}

/** `Union[tuple(options)]` has each option for an argument. */
export function subscripted(origin: Term, args: readonly Term[], at: Site): Value {
  const [only] = args
  const packed =
    args.length === 1 &&
    only &&
    only.node.kind !== 'string' &&
    only.node.kind !== 'subscript' &&
    only.node.kind !== 'binary' &&
    mayHoldTuple(origin)
      ? force(only)
      : undefined
  const unpacks = is(packed, 'tuple') && packed.items.length > 0
  return {
    kind: 'subscripted',
    origin,
    args: unpacks ? packed.items.map((item) => termAt(only ?? at, item)) : args,
  }
}

/** Looking into the argument of any other form would make each alias read what it names. */
const mayHoldTuple = (origin: Term): boolean =>
  /^typing\.(Union|Literal|Annotated|Tuple)$|^builtins\.tuple$/.test(
    (force(origin) as { name?: string } | null)?.name ?? '',
  )

const keyOf = (args: readonly Term[], at: Site): Slot =>
  args.length === 1 && args[0] ? args[0] : tupleOf([...args], at)

export function getItem(object: Term, args: readonly Term[], at: Site): Slot {
  const whole = force(object)
  const special = is(whole, 'external') && programOf(at).natives.subscripts.get(whole.name)
  if (special) return special(args, at)
  if (is(whole, 'class') || is(whole, 'instance')) {
    const method =
      specialMethod(whole, '__getitem__', at) ??
      (is(whole, 'class') ? specialMethod(whole, '__class_getitem__', at) : undefined)
    const result = method === undefined ? undefined : invoke(method, [keyOf(args, at)], at)
    // A hook that only dresses up the usual alias is no reason to lose the class.
    if (
      result !== undefined &&
      !(is(whole, 'class') && !specialMethod(whole, '__getitem__', at) && doubtOf(force(result), at))
    )
      return result
  }
  if (
    is(whole, 'instance') &&
    whole.name !== undefined &&
    whole.primitive === undefined &&
    !whole.name.startsWith('typing.')
  ) {
    const key = force(args[0])
    if (typeof key === 'string' && args[0]?.node.kind === 'string' && !requestOf(at))
      return whole.keywords.get(key) ?? unknown(at, 'library')
  }
  if (requestOf(at) && is(whole, 'instance') && whole.primitive === undefined) return unknown(at)
  if (isTypeLike(whole) || (is(whole, 'unknown') && whole.reason === 'cycle'))
    return subscripted(object, args, at)
  const value = unwrap(whole)
  if (requestOf(at) && value === null) return unknown(at, 'raised')
  if (requestOf(at) && scalarClassOf(value) === 'builtins.str') return typed(at, STRING)
  if (is(value, 'unknown')) return spread(value, (option) => getItem(termAt(at, option), args, at))
  const key = force(keyOf(args, at))
  if (is(value, 'module') && typeof key === 'string')
    return attributeOf(value, key, at) ?? fail('KeyError', at)
  if (is(value, 'dict')) {
    const { factory } = value
    const found = factory !== undefined && requestOf(at) ? undefined : lookUp(value, key, at)
    if (found !== undefined || factory === undefined)
      return found === undefined ? fail('KeyError', at) : found
    return ensureEntry(value, key, () => invoke(factory, [], at), at)
  }
  if (typeof value !== 'string' && !isSequence(value)) return fail('TypeError', at)
  const items =
    isSequence(value) && !isSlice(key) && value.items.length > 0 ? value.items : itemsOf(value, at)
  if (!isSlice(key)) return itemIn(items, key, at)
  const indexes = indexesOf(key, items.length)
  const gap = items.find(isAbsent)
  if ((!indexes || gap) && isSequence(value) && requestOf(at))
    return sequenceOf(
      value.kind,
      items.map((item) => many(item, unknown(at))),
      at,
    )
  if (!indexes || (gap && indexes.length < items.length)) return gap ? derived(gap) : unknown(at)
  const part = indexes.map((index) => items[index] ?? null)
  return typeof value === 'string' ? part.join('') : sequenceOf(value.kind, part, at)
}

/** Does something to each object that a value may be. */
export function forEachOption(object: Slot, at: Site, change: (option: Value) => void): void {
  const value = force(object)
  if (!is(value, 'unknown')) return change(value)
  forgetType(value)
  if (!value.options) return
  for (const option of optionsOf(value)) {
    if (!is(option, 'unknown'))
      valueUnder({ cause: value, likely: undefined }, at, () => (change(option), null))
    else forgetType(option)
  }
}

/** Without a `slot`, the item is deleted. */
export function setItem(object: Slot, args: readonly Term[], slot: Slot | undefined, at: Site): void {
  const key = force(keyOf(args, at))
  for (const option of slot === undefined ? [] : optionsOf(object)) {
    const hook = is(option, 'unknown') ? option.attribute?.('__setitem__') : undefined
    if (hook !== undefined) invoke(hook, [key, slot ?? null], at)
  }
  forEachOption(object, at, (whole) => {
    const method = is(whole, 'instance')
      ? specialMethod(whole, slot === undefined ? '__delitem__' : '__setitem__', at)
      : undefined
    const value = unwrap(whole)
    if (method !== undefined) invoke(method, slot === undefined ? [key] : [key, slot], at)
    else if (is(value, 'dict')) {
      if (slot === undefined) deleteEntry(value, key, at)
      else setEntry(value, is(key, 'unknown') ? many(key, key) : key, slot, at)
    } else if (is(value, 'list')) {
      const { items } = value
      const index = typeof key === 'bigint' ? Number(key) + (key < 0 ? items.length : 0) : undefined
      const indexes = isSlice(key) ? indexesOf(key, items.length) : index === undefined ? undefined : [index]
      if (requestOf(at) && (index === undefined || items.some(isAbsent))) {
        const more = slot === undefined ? [] : isSlice(key) ? itemsOf(slot, at) : [slot]
        return void (value.items = [...items, ...more].map((item) => many(item, unknown(at))))
      }
      if (!indexes || (items.some(isAbsent) && indexes.length < items.length))
        return escape(value, doubtOf(key, at) ?? unknown(at), at)
      if (slot !== undefined && index !== undefined) {
        willChange(value, at)
        value.items[index] = conditionally(at, value, slot, items[index])
      } else {
        const start = indexes[0] ?? (is(key, 'instance') && force(key.args[0]) === null ? 0 : items.length)
        const [gone, added] = [new Set(indexes), slot === undefined ? [] : itemsOf(slot, at)]
        replaceItems(
          value,
          items.slice(0, start).concat(
            added,
            items.filter((_, each) => each >= start && !gone.has(each)),
          ),
          at,
        )
      }
    } else if (typeof key === 'string' && slot !== undefined && !requestOf(at)) {
      const module =
        is(value, 'module') && value.file !== undefined ? programOf(at).load(value.file) : undefined
      if (module) assignGlobal(module, key, slot, at)
      else if (is(value, 'instance')) store(value, key, slot, at)
    }
  })
}
