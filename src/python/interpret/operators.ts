/** Python's binary operators. */

import { BOOLEAN } from '../../model/build.js'
import { specialMethod } from './attributes.js'
import { invoke } from './calls.js'
import { valueUnder } from './conditions.js'
import { fail } from './errors.js'
import {
  append,
  conditionOn,
  dictOf,
  doubtOfKey,
  entryOf,
  gapIn,
  hashOf,
  replaceItems,
  sequenceOf,
  setEntry,
  willRead,
} from './heap.js'
import { itemsOf, pairsOf } from './iteration.js'
import { programOf } from './program.js'
import { requestOf } from './requests.js'
import { resultsByClass, scalarClassOf } from './scalars.js'
import { force } from './terms.js'
import { MAX_LENGTH, repr, str } from './text.js'
import { type Truth, compare, equal, identical, not, someOf, truthOf, isNumeric } from './truth.js'
import {
  choice,
  derived,
  doubtOf,
  lifted,
  many,
  optionsOf,
  perhaps,
  present,
  spread,
  unknown,
} from './unknown.js'
import {
  type Sequence,
  type Site,
  type Slot,
  type Value,
  is,
  isAbsent,
  isPrimitive,
  isSequence,
  unwrap,
} from './values.js'

export function contains(container: Value, item: Value, at: Site): Truth {
  const method =
    is(container, 'instance') || is(container, 'class')
      ? specialMethod(container, '__contains__', at)
      : undefined
  if (method !== undefined) return truthOf(invoke(method, [item], at), at)
  const [whole, part] = [unwrap(container), unwrap(item)]
  if (typeof whole === 'string')
    return typeof part === 'string' ? whole.includes(part) : (doubtOf(part, at) ?? unknown(at))
  if (is(whole, 'dict') && !doubtOfKey(part, at)) {
    willRead(whole, at)
    const entry = entryOf(whole, part)
    return entry === undefined ? (gapIn(whole) ?? false) : !isAbsent(entry) || entry
  }
  return someOf(itemsOf(whole, at), (each) => {
    const same = equal(present(each), item, at)
    return isAbsent(each) && same !== false ? each : same
  })
}

function ordered(test: (order: number) => boolean, subset: boolean): (a: Value, b: Value, at: Site) => Truth {
  return (a, b, at) => {
    if (subset && is(a, 'set') && is(b, 'set'))
      return not(someOf(a.items, (item) => not(contains(b, force(item), at))))
    const order = compare(a, b)
    return order === undefined ? unknown(at) : test(order)
  }
}

const COMPARISONS = new Map<string, (a: Value, b: Value, at: Site) => Truth>([
  ['==', (a, b, at) => equal(a, b, at)],
  ['!=', (a, b, at) => not(equal(a, b, at))],
  ['<', ordered((order) => order < 0, false)],
  ['<=', ordered((order) => order <= 0, true)],
  ['>', ordered((order) => order > 0, false)],
  ['>=', ordered((order) => order >= 0, false)],
  ['is', identical],
  ['is not', (a, b, at) => not(identical(a, b, at))],
  ['in', (a, b, at) => contains(b, a, at)],
  ['not in', (a, b, at) => not(contains(b, a, at))],
])

function comparison(test: (a: Value, b: Value, at: Site) => Truth, a: Value, b: Value, at: Site): Slot {
  const spreads = (value: Value) =>
    is(value, 'unknown') && (value.options ?? value.byDefault) !== undefined && value
  const [left, right] = [spreads(a), spreads(b)]
  if (left) return spread(left, (option) => comparison(test, option, b, at))
  if (right) return spread(right, (option) => comparison(test, a, option, at))
  const truth = test(a, b, at)
  return typeof truth === 'boolean' ? truth : derived(truth, { type: BOOLEAN })
}

const MAX_BITS = 1024n

function onIntegers(operator: string, a: bigint, b: bigint): Value | undefined {
  const remainder = b === 0n ? undefined : ((a % b) + b) % b
  const small = b >= 0n && b <= MAX_BITS
  switch (operator) {
    case '+':
      return a + b
    case '-':
      return a - b
    case '*':
      return a * b
    case '%':
      return remainder
    case '//':
      return remainder === undefined ? undefined : (a - remainder) / b
    case '**':
      return b < 0n ? onFloats(operator, Number(a), Number(b)) : small ? a ** b : undefined
    case '<<':
      return small ? a << b : undefined
    case '>>':
      return small ? a >> b : undefined
    case '|':
      return a | b
    case '&':
      return a & b
    case '^':
      return a ^ b
    default:
      return onFloats(operator, Number(a), Number(b))
  }
}

function onFloats(operator: string, a: number, b: number): number | undefined {
  if (operator === '+') return a + b
  if (operator === '-') return a - b
  if (operator === '*') return a * b
  if (operator === '**') return Number.isNaN(a ** b) ? undefined : a ** b
  return operator === '/' && b !== 0 ? a / b : undefined
}

function onNumbers(
  operator: string,
  a: bigint | number | boolean,
  b: bigint | number | boolean,
): Value | undefined {
  if (typeof a === 'number' || typeof b === 'number') return onFloats(operator, Number(a), Number(b))
  const result = onIntegers(operator, BigInt(a), BigInt(b))
  if (typeof a === 'boolean' && typeof b === 'boolean' && '|&^'.includes(operator)) return result === 1n
  return typeof result === 'bigint' && !Number.isFinite(Number(result)) ? undefined : result
}

function interpolate(template: string, values: Value, at: Site): string | undefined {
  const rest = is(values, 'tuple') ? values.items.map(force) : [values]
  let complete = true
  const text = template.replace(/%(?:\((\w+)\))?(.?)/gs, (_, key: string | undefined, code: string) => {
    if (code === '%') return code
    const next = key !== undefined && is(values, 'dict') ? force(entryOf(values, key)) : rest.shift()
    const isPlain = code === 's' || (code === 'd' && typeof next === 'bigint')
    const part =
      next === undefined ? undefined : isPlain ? str(next, at) : code === 'r' ? repr(next, at) : undefined
    complete &&= part !== undefined
    return part ?? ''
  })
  return complete ? text : undefined
}

/** The items that are in another container, or with `inside` false those that are not. */
export function filterBy(items: readonly Slot[], other: Value, inside: boolean, at: Site): Slot[] {
  const hashes =
    is(other, 'set') && !other.items.some(isAbsent)
      ? new Set(other.items.map((item) => hashOf(force(item))))
      : undefined
  return items.flatMap((item) => {
    const value = force(present(item))
    const found = hashes && !doubtOf(value, at) ? hashes.has(hashOf(value)) : contains(other, value, at)
    return typeof found !== 'boolean' ? [perhaps(item, found)] : found === inside ? [item] : []
  })
}

function onSequences(operator: string, a: Sequence, b: Value, at: Site): Slot[] | undefined {
  if (operator === '*' && typeof b === 'bigint') {
    programOf(at).budget.spend(Math.max(Number(b), 0) * (a.items.length + 1))
    return Array.from({ length: Number(b) }, () => a.items).flat()
  }
  const items = itemsOf(a, at)
  if (operator === '+' || operator === '|') return items.concat(itemsOf(b, at))
  return operator === '&' || operator === '-' ? filterBy(items, b, operator === '&', at) : undefined
}

const METHODS = new Map(
  Object.entries({ '+': 'add', '-': 'sub', '*': 'mul', '/': 'truediv', '|': 'or', '&': 'and', '%': 'mod' }),
)

function onKnown(operator: string, left: Value, right: Value, at: Site): Slot | undefined {
  const name = METHODS.get(operator)
  const own = is(left, 'instance') ? specialMethod(left, `__${name}__`, at) : undefined
  if (own !== undefined) return invoke(own, [right], at)
  const reflected = is(right, 'instance') ? specialMethod(right, `__r${name}__`, at) : undefined
  if (reflected !== undefined) return invoke(reflected, [left], at)
  const [a, b] = [unwrap(left), unwrap(right)]
  if (isNumeric(a) && isNumeric(b))
    return b === 0n && /^[/%]/.test(operator) ? fail('ZeroDivisionError', at) : onNumbers(operator, a, b)
  if (operator === '*' && isNumeric(a) && !isNumeric(b)) return onKnown(operator, b, a, at)
  if (typeof a !== 'string') return undefined
  if (operator === '%') return interpolate(a, right, at)
  const count =
    operator === '*' && (typeof b === 'bigint' || typeof b === 'boolean') ? Math.max(Number(b), 0) : undefined
  const length =
    count === undefined
      ? a.length + (typeof b === 'string' && operator === '+' ? b.length : Infinity)
      : a.length * count
  if (length > MAX_LENGTH) return undefined
  programOf(at).budget.spend(length >> 5)
  return count === undefined ? a + (b as string) : a.repeat(count)
}

/** In a request, only plain constants are worked out, and not even those in a loop that may change them each time. */
function isByClass(left: Value, right: Value, at: Site): boolean {
  const isScalar = (value: Value): boolean => isPrimitive(value) || is(value, 'unknown')
  if (!optionsOf(left).every(isScalar)) return false
  if (!optionsOf(right).every(isScalar)) return scalarClassOf(left) === 'builtins.str'
  return !isPrimitive(left) || !isPrimitive(right) || !!conditionOn(at, undefined)?.repeats
}

/** With `inPlace`, as for `a += b`, a container is changed and not copied. */
export function operate(operator: string, left: Value, right: Value, at: Site, inPlace = false): Slot {
  const test = COMPARISONS.get(operator)
  if (test) return comparison(test, left, right, at)
  if (operator === '*' && typeof left === 'bigint' && isSequence(right))
    return operate(operator, right, left, at)
  const a = unwrap(left)
  if (requestOf(at) && isByClass(left, right, at)) {
    const results = resultsByClass(operator, left, right, at)
    return results.length > 0 ? choice(results, unknown(at)) : unknown(at)
  }
  if (isSequence(a) && operator === '*' && requestOf(at) && !inPlace)
    return sequenceOf(
      a.kind,
      a.items.map((item) => many(item, unknown(at))),
      at,
    )
  // Adding to a list is no reading of it, which would run all that may have added to it before.
  if (is(a, 'list') && inPlace && operator === '+' && !requestOf(at)) {
    for (const item of itemsOf(right, at)) append(a, item, at)
    return left
  }
  if (isSequence(a)) {
    const items = onSequences(operator, a, typeof right === 'boolean' ? BigInt(right) : unwrap(right), at)
    if (!items) return unknown(at)
    // A tuple that a loop adds to has no fixed length.
    const mayGrow = a.kind === 'tuple' && conditionOn(at, undefined)?.repeats && requestOf(at)
    const result = sequenceOf(a.kind, mayGrow ? items.map((item) => many(item, unknown(at))) : items, at)
    if (!inPlace || a.kind === 'tuple') return result
    replaceItems(a, result.items, at)
    return left
  }
  if (is(a, 'dict') && operator === '|') {
    const merged = inPlace ? a : dictOf(at, pairsOf(a, at))
    for (const [key, slot] of pairsOf(right, at)) setEntry(merged, key, slot, at)
    return merged
  }
  // What is known of a list stays so when something unknown is put before it.
  if (operator === '+' && is(a, 'unknown') && isSequence(right) && !a.options)
    return sequenceOf(right.kind, itemsOf(a, at).concat(itemsOf(right, at)), at)
  if (is(a, 'unknown') && a.options) {
    if (!inPlace || !requestOf(at)) return spread(a, (option) => operate(operator, option, right, at))
    const doubt = { cause: a, likely: undefined }
    return spread(a, (option) => valueUnder(doubt, at, () => operate(operator, option, right, at, true)))
  }
  return lifted([left, right], at, ([x = null, y = null]) => {
    const isContainer = x !== left && (isSequence(x) || is(x, 'dict'))
    const value = isContainer ? operate(operator, x, y, at) : onKnown(operator, x, y, at)
    return value === undefined ? unknown(at) : value
  })
}
