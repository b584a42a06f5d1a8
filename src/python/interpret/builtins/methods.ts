/** The methods of the built-in containers, and the way to those of `str`. */

import { invoke } from '../calls.js'
import { fail } from '../errors.js'
import { escape } from '../escapes.js'
import { append, deleteEntry, dictOf, listOf, replaceItems, sequenceOf, setEntry, tupleOf } from '../heap.js'
import { entriesAs, itemsOf, pairsOf } from '../iteration.js'
import { contains, filterBy } from '../operators.js'
import { ensureEntry, getItem, lookUp, setItem } from '../subscripts.js'
import { requestOf } from '../requests.js'
import { force, termAt } from '../terms.js'
import { compare, equal, everyOf, not, truthOf } from '../truth.js'
import { many, perhaps, present, unknown } from '../unknown.js'
import {
  type Call,
  type Dict,
  type Native,
  type Sequence,
  type Site,
  type Slot,
  type Value,
  argument,
  is,
  isAbsent,
  isSequence,
  native,
  unwrap,
} from '../values.js'
import { firstArgument, pure } from './pure.js'
import { STRING_METHODS } from './strings.js'

type Methods<Self> = Readonly<Record<string, (self: Self, site: Call) => Slot | void>>

/** In their old order if the keys cannot be compared, since callers need the items more than their order. */
export function sorted(items: readonly Slot[], site: Call): Slot[] {
  if (requestOf(site)) return items.map((item) => many(item, unknown(site)))
  const key = force(site.keywords.get('key')) ?? null
  const sign = truthOf(site.keywords.get('reverse') ?? false, site) === true ? -1 : 1
  const keyed = items.map(
    (item) => [item, key === null ? present(item) : invoke(key, [present(item)], site)] as const,
  )
  site.scope.module.program.budget.spend(items.length * 4)
  const ordered = keyed.toSorted(([, a], [, b]) => sign * (compare(a, b) ?? 0))
  const isKnown = ordered.every(
    ([, each], index) => index === 0 || compare(ordered[index - 1]?.[1] ?? null, each) !== undefined,
  )
  return isKnown ? ordered.map(([item]) => item) : [...items]
}

function remove(list: Sequence, site: Call): void {
  let removed = false
  const items = list.items.flatMap((item) => {
    const same = !removed && equal(present(item), firstArgument(site), site)
    removed ||= same === true
    return same === true ? [] : [same === false ? item : perhaps(item, same)]
  })
  replaceItems(list, items, site)
}

const extend = (list: Sequence, site: Call): void =>
  site.args.forEach((each) => itemsOf(each, site).forEach((item) => append(list, item, site)))

const combine =
  (inside: boolean) =>
  (set: Sequence, site: Call): Slot =>
    sequenceOf(
      'set',
      site.args.reduce(
        (items, other) => filterBy(items, sequenceOf('set', itemsOf(other, site), site), inside, site),
        itemsOf(set, site),
      ),
      site,
    )

const SEQUENCE_METHODS: Methods<Sequence> = {
  append: (list, site) => append(list, firstArgument(site), site),
  add: (list, site) => append(list, firstArgument(site), site),
  extend,
  update: extend,
  insert(list, site) {
    const index = force(firstArgument(site))
    if (requestOf(site))
      replaceItems(
        list,
        list.items.map((item) => many(item, unknown(site))),
        site,
      )
    append(list, site.args[1] ?? null, site, typeof index === 'bigint' ? Number(index) : undefined)
  },
  pop(list, site) {
    const index = [termAt(site, site.args[0] ?? -1n)]
    const item = getItem(termAt(site, list), index, site)
    if (list.kind === 'list') setItem(list, index, undefined, site)
    else replaceItems(list, list.items.slice(0, -1), site)
    return item
  },
  remove,
  discard: remove,
  clear: (list, site) => replaceItems(list, [], site),
  sort: (list, site) => replaceItems(list, sorted(list.items, site), site),
  reverse: (list, site) => replaceItems(list, list.items.toReversed(), site),
  copy: (list, site) => sequenceOf(list.kind, itemsOf(list, site), site),
  index(list, site) {
    const index = list.items.findIndex((item) => equal(item, firstArgument(site), site) !== false)
    if (index < 0) return fail('ValueError', site)
    return equal(list.items[index] ?? null, firstArgument(site), site) === true
      ? BigInt(index)
      : unknown(site)
  },
  count(list, site) {
    const truths = list.items.map((item) => equal(item, firstArgument(site), site))
    return truths.find((each) => typeof each !== 'boolean') ?? BigInt(truths.filter(Boolean).length)
  },
  union: (set, site) =>
    sequenceOf(
      'set',
      [set, ...site.args].flatMap((each) => itemsOf(each, site)),
      site,
    ),
  intersection: combine(true),
  difference: combine(false),
  difference_update: (set, site) => replaceItems(set, itemsOf(combine(false)(set, site), site), site),
  issubset: (set, site) =>
    everyOf(set.items, (item) => contains(force(firstArgument(site)), force(item), site)),
  issuperset: (set, site) =>
    everyOf(itemsOf(firstArgument(site), site), (item) => contains(set, force(item), site)),
  isdisjoint: (set, site) => not(truthOf(combine(true)(set, site), site)),
}

export function update(dict: Dict, site: Call): void {
  for (const source of site.args)
    for (const [key, slot] of pairsOf(source, site)) setEntry(dict, key, slot, site)
  for (const [key, term] of site.keywords) setEntry(dict, key, isAbsent(term.held) ? term.held : term, site)
  if (site.open) escape(dict, site.open, site)
}

const DICT_METHODS: Methods<Dict> = {
  get: (dict, site) => lookUp(dict, force(firstArgument(site)), site, argument(site, 1, 'default') ?? null),
  keys: (dict, site) => sequenceOf('set', itemsOf(dict, site), site),
  values: (dict, site) =>
    listOf(
      entriesAs(dict, site, (_, value) => value),
      site,
    ),
  items: (dict, site) =>
    listOf(
      entriesAs(dict, site, (key, value) => tupleOf([key, value], site)),
      site,
    ),
  copy: (dict, site) => dictOf(site, pairsOf(dict, site)),
  update,
  setdefault: (dict, site) => ensureEntry(dict, force(firstArgument(site)), () => site.args[1] ?? null, site),
  pop(dict, site) {
    const key = force(firstArgument(site))
    const found = lookUp(dict, key, site, site.args[1])
    deleteEntry(dict, key, site)
    return found === undefined ? fail('KeyError', site) : found
  },
  clear: (dict, site) => pairsOf(dict, site).forEach(([key]) => deleteEntry(dict, key, site)),
  __getitem__: (dict, site) => getItem(termAt(site, dict), site.args, site),
  __setitem__: (dict, site) => setItem(dict, site.args.slice(0, 1), site.args[1] ?? null, site),
  __contains__: (dict, site) => contains(dict, force(firstArgument(site)), site),
}

function methodIn<Self>(methods: Methods<Self>, self: Self, name: string): Native['call'] | undefined {
  const method = Object.hasOwn(methods, name) ? methods[name] : undefined
  return method && ((site) => method(self, site) ?? null)
}

/** In a request a method shows its container, since code that is handed the method can change the container. */
const bound = (self: Value, run: Native['call'], at: Site): Slot =>
  requestOf(at)
    ? { kind: 'method', self, fn: native((site) => run({ ...site, args: site.args.slice(1) })) }
    : native(run)

/** A method that is not modelled may change its container. */
export function methodOf(value: Value, name: string, at: Site): Slot | undefined {
  const text = unwrap(value)
  if (typeof text === 'string') {
    const method = STRING_METHODS.get(name)
    if (method) return native(pure((args, site, keywords) => method(text, args, site, keywords)))
    return /^(center|expandtabs|format_map|is[a-z]+|[lr]just|maketrans|rindex|swapcase|translate)$/.test(name)
      ? unknown(at, 'library')
      : undefined
  }
  const found = isSequence(value)
    ? methodIn(SEQUENCE_METHODS, value, name)
    : is(value, 'dict')
      ? methodIn(DICT_METHODS, value, name)
      : undefined
  if (found) return bound(value, found, at)
  return /^(popitem|move_to_end|symmetric_\w+|intersection_update|appendleft|popleft|extendleft|rotate|__(delitem|iadd|ior)__)$/.test(
    name,
  )
    ? bound(value, (site) => (escape(value, unknown(site), site), unknown(site)), at)
    : undefined
}
