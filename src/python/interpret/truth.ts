/** Truth, equality and the relations of classes. Each answer may be an `Unknown`. */

import { specialMethod } from './attributes.js'
import { invoke } from './calls.js'
import { type Class, mro } from './classes.js'
import { gapIn, hashOf } from './heap.js'
import { programOf } from './program.js'
import { requestOf } from './requests.js'
import { scalarClassOf } from './scalars.js'
import { force } from './terms.js'
import { doubtOf, optionsOf, unknown } from './unknown.js'
import {
  type External,
  type Site,
  type Slot,
  type Unknown,
  type Value,
  is,
  isAbsent,
  isPrimitive,
  isSequence,
  known,
  nameOf,
  unwrap,
} from './values.js'

export type Truth = boolean | Unknown

export function someOf<Item>(items: Iterable<Item>, test: (item: Item) => Truth): Truth {
  let result: Truth = false
  for (const item of items) {
    const truth = test(item)
    if (truth === true) return true
    if (truth !== false) result = truth
  }
  return result
}

export const not = (truth: Truth): Truth => (typeof truth === 'boolean' ? !truth : truth)
export const everyOf = <Item>(items: Iterable<Item>, test: (item: Item) => Truth): Truth =>
  not(someOf(items, (item) => not(test(item))))

export function truthOf(slot: Slot, at: Site): Truth {
  const value = unwrap(force(slot))
  if (isPrimitive(value)) return Boolean(value)
  if (value.kind === 'unknown' && value.options) {
    const truths = new Set(optionsOf(value).map((each) => (is(each, 'unknown') ? each : truthOf(each, at))))
    return truths.size === 1 && (truths.has(true) || truths.has(false)) ? truths.has(true) : value
  }
  const doubt = doubtOf(value, at)
  if (doubt) return doubt
  if (value.kind === 'dict')
    return someOf(value.entries.values(), ([key, item]) =>
      isAbsent(item) ? item : (doubtOf(key, at) ?? true),
    )
  if (isSequence(value))
    return (
      (value.kind === 'iterator' && !value.abstract) || someOf(value.items, (item) => !isAbsent(item) || item)
    )
  // A class that is not read may have a `__bool__` or a `__len__`.
  if (value.kind === 'instance' && requestOf(at) && (value.cls.kind !== 'class' || value.cls.lostBase))
    return unknown(at)
  const method =
    value.kind === 'instance'
      ? (specialMethod(value, '__bool__', at) ?? specialMethod(value, '__len__', at))
      : undefined
  return method === undefined ? true : truthOf(invoke(method, [], at), at)
}

export const isNumeric = (value: Value): value is bigint | number | boolean =>
  typeof value === 'bigint' || typeof value === 'number' || typeof value === 'boolean'

const standsForAny = (...values: Value[]): boolean => values.some((each) => is(each, 'instance') && each.any)

export function identical(a: Value, b: Value, at: Site): Truth {
  if (is(a, 'external') && is(b, 'external') && a.known && b.known) return a.name === b.name
  // What a library has made is none of the names that it or another offers.
  if (
    (is(a, 'instance') && is(b, 'external') && b.known) ||
    (is(b, 'instance') && is(a, 'external') && a.known)
  )
    return false
  if (b === null && is(a, 'unknown') && (a.isNotNone || scalarClassOf(a))) return false
  if (b !== null && a !== null && standsForAny(a, b)) return unknown(at)
  const isTypeOrModule = is(a, 'subscripted') || is(a, 'module')
  return doubtOf(a, at) ?? doubtOf(b, at) ?? (isTypeOrModule ? hashOf(a) === hashOf(b) : a === b)
}

export function equal(left: Slot, right: Slot, at: Site, depth = 0): Truth {
  const [a, b] = [unwrap(force(left)), unwrap(force(right))]
  programOf(at).budget.spend()
  if (isNumeric(a) && isNumeric(b)) return a === b || (a <= b && !(a < b))
  if (a !== null && b !== null && standsForAny(a, b)) return unknown(at)
  if (a === b && !is(a, 'unknown')) return true
  const doubt = doubtOf(a, at) ?? doubtOf(b, at) ?? (depth > 16 ? unknown(at) : undefined)
  if (doubt) return is(a, 'external') && is(b, 'external') && a.name === b.name ? true : doubt
  if (isSequence(a) && isSequence(b) && a.kind === b.kind) {
    const gap = [...a.items, ...b.items].find(isAbsent)
    if (gap || a.items.length !== b.items.length) return gap ?? false
    if (a.kind === 'set')
      return everyOf(a.items, (item) => someOf(b.items, (other) => equal(item, other, at, depth + 1)))
    return everyOf(a.items.entries(), ([index, item]) => equal(item, b.items[index] ?? null, at, depth + 1))
  }
  if (is(a, 'dict') && is(b, 'dict')) {
    const same = ([hash, [, item]]: [unknown, readonly [Value, Slot]]): Truth => {
      const other = b.entries.get(hash)
      return other ? equal(item, other[1], at, depth + 1) : false
    }
    const optional = [...a.entries.values(), ...b.entries.values()].map(([, item]) => item).find(isAbsent)
    return gapIn(a) ?? gapIn(b) ?? optional ?? (a.entries.size === b.entries.size && everyOf(a.entries, same))
  }
  const method = is(a, 'instance') ? specialMethod(a, '__eq__', at) : undefined
  if (method !== undefined) return truthOf(invoke(method, [b], at), at)
  // Dataclasses and models compare by their fields.
  if (is(a, 'instance') && is(b, 'instance') && a.cls === b.cls && !a.keywords.has('_name_'))
    return unknown(at)
  return hashOf(a) === hashOf(b)
}

/** Negative, zero or positive; `undefined` where that is not known. */
export function compare(left: Slot, right: Slot, depth = 0): number | undefined {
  const [a, b] = [unwrap(force(left)), unwrap(force(right))]
  if ((isNumeric(a) && isNumeric(b)) || (typeof a === 'string' && typeof b === 'string'))
    return a < b ? -1 : a > b ? 1 : 0
  if (!isSequence(a) || !isSequence(b) || a.kind === 'set' || depth > 4) return undefined
  for (const [index, item] of a.items.slice(0, b.items.length).entries()) {
    const order = compare(item, b.items[index] ?? null, depth + 1)
    if (order !== 0) return order
  }
  return a.items.length - b.items.length
}

const CLASS_NAMES: Readonly<Record<string, string>> = {
  string: 'builtins.str',
  bigint: 'builtins.int',
  number: 'builtins.float',
  boolean: 'builtins.bool',
  list: 'builtins.list',
  tuple: 'builtins.tuple',
  set: 'builtins.set',
  dict: 'builtins.dict',
  iterator: 'typing.Iterator',
  class: 'builtins.type',
  function: 'types.FunctionType',
  native: 'types.FunctionType',
  method: 'types.MethodType',
  module: 'types.ModuleType',
  subscripted: 'types.GenericAlias',
  union: 'types.UnionType',
  super: 'builtins.super',
}

/** Python's `type(value)`. */
export function classOfValue(value: Value, at: Site): Class | External | Unknown {
  if (value === null) return known('types.NoneType')
  const doubt = doubtOf(value, at)
  if (doubt) return doubt
  if (is(value, 'instance')) return value.cls
  if (is(value, 'class') && value.metaclass) return value.metaclass
  if (is(value, 'function') && value.role) return known(`builtins.${value.role}`)
  if (!is(value, 'external'))
    return known(CLASS_NAMES[typeof value === 'object' ? value.kind : typeof value] ?? '')
  // The forms of `typing` and the sentinels are no classes. Of what else a library names, most that code asks about is.
  return known(
    /^typing\.|Undefined$|MISSING$|Ellipsis$|empty$/.test(value.name) ? 'builtins.object' : 'builtins.type',
  )
}

const DATA_CLASSES = /^builtins\.(dict|list|tuple|set|frozenset|str|bytes|int|float|bool)$|^types\.NoneType$/

/** Python's `issubclass`, which also takes a tuple or a union. */
export function isSubclass(cls: Value, base: Slot, at: Site): Truth {
  const wanted = force(base)
  if (isSequence(wanted)) return someOf(wanted.items, (each) => isSubclass(cls, each, at))
  if (is(wanted, 'union'))
    return someOf(wanted.members, (each) => isSubclass(cls, force(each) ?? known('types.NoneType'), at))
  if (is(cls, 'subscripted'))
    return is(force(cls.origin), 'class') && isSubclass(force(cls.origin), wanted, at)
  if (!is(cls, 'class') && !is(cls, 'external')) return doubtOf(cls, at) ?? false
  const isLost = is(cls, 'class') ? cls.lostBase !== undefined : !cls.known
  // Only some ancestors of a library's class are listed.
  const isUnlisted = (): boolean =>
    is(wanted, 'external') &&
    !DATA_CLASSES.test(wanted.name) &&
    !(is(cls, 'external') && DATA_CLASSES.test(cls.name) && wanted.known)
  const otherwise = isLost ? unknown(at, 'missing') : !!requestOf(at) && isUnlisted() && unknown(at)
  if (is(wanted, 'class')) return is(cls, 'class') && mro(cls).includes(wanted)
  if (!is(wanted, 'external')) return doubtOf(wanted, at) ?? false
  const { ancestors } = programOf(at).natives
  const names = is(cls, 'class') ? [...cls.externals] : [cls.name]
  const derives = (name: string): boolean =>
    name === wanted.name || (ancestors.get(name)?.includes(wanted.name) ?? false)
  return wanted.name === 'builtins.object' || names.some(derives) || otherwise
}

export function isInstance(value: Value, base: Slot, at: Site): Truth {
  // A library's module, class or function is no object of a class that is read, and no router.
  const target = is(value, 'external') && value.known ? force(base) : undefined
  if (is(target, 'class') || programOf(at).natives.behaviours.get(nameOf(target) ?? '')?.records) return false
  if (isSequence(value) && value.abstract) {
    const truths = ['list', 'tuple', 'set'].map((kind) => isSubclass(known(`builtins.${kind}`), base, at))
    if (new Set(truths).size > 1) return unknown(at)
  }
  const scalar = is(value, 'unknown') && requestOf(at) ? scalarClassOf(value) : undefined
  const cls = scalar === undefined ? classOfValue(value, at) : known(scalar)
  if (cls.kind === 'unknown') return cls
  // What is annotated as a `float` may be an `int`, and that a `bool`.
  const isLoose = /^builtins\.(float|int)$/.test(scalar ?? '')
  if (
    isLoose &&
    isSubclass(known('builtins.bool'), base, at) !== isSubclass(known('builtins.float'), base, at)
  )
    return scalar === 'builtins.int' && isSubclass(cls, base, at) === true ? true : unknown(at)
  const truth = isSubclass(cls, base, at)
  if (truth !== false || !is(value, 'instance') || value.any?.exact !== false) return truth
  const wanted = force(base)
  const mayDerive = (each: Slot): boolean => isSubclass(force(each), cls, at) !== false
  return (isSequence(wanted) ? wanted.items : is(wanted, 'union') ? wanted.members : [wanted]).some(mayDerive)
    ? unknown(at)
    : false
}
