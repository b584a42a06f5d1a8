/** Python's operators and subscripts, on known values. */

import { MAX_SIZE, type Value, asIndex, asItems, isInstance, show, unknowable, unwrap } from './values.js'

const isNumeric = (value: Value): value is bigint | number | boolean =>
  typeof value === 'bigint' || typeof value === 'number' || typeof value === 'boolean'

/** Negative, zero or positive; `NaN` for values that are unequal and have no order. */
export function compare(left: Value, right: Value, depth = 0): number {
  const [a, b] = [unwrap(left), unwrap(right)]
  if (a === b) return 0
  if ((isNumeric(a) && isNumeric(b)) || (typeof a === 'string' && typeof b === 'string')) {
    return a < b ? -1 : a > b ? 1 : 0
  }
  if (a instanceof Map || isInstance(a) || isInstance(b) || depth > 3) unknowable()
  if (!Array.isArray(a) || !Array.isArray(b)) return NaN
  for (const [index, item] of a.slice(0, b.length).entries()) {
    const order = compare(item, b[index] ?? null, depth + 1)
    if (order !== 0) return order
  }
  return a.length - b.length
}

function contains(container: Value, item: Value): boolean {
  if (typeof container === 'string') return typeof item === 'string' ? container.includes(item) : unknowable()
  return asItems(container).some((each) => compare(each, item) === 0)
}

const COMPARISONS = new Map<string, (a: Value, b: Value) => boolean>([
  ['==', (a, b) => compare(a, b) === 0],
  ['!=', (a, b) => compare(a, b) !== 0],
  ['<', (a, b) => compare(a, b) < 0],
  ['<=', (a, b) => compare(a, b) <= 0],
  ['>', (a, b) => compare(a, b) > 0],
  ['>=', (a, b) => compare(a, b) >= 0],
  ['is', (a, b) => a === b],
  ['is not', (a, b) => a !== b],
  ['in', (a, b) => contains(b, a)],
  ['not in', (a, b) => !contains(b, a)],
])

const MAX_BITS = 1024n

function integerOperation(operator: string, a: bigint, b: bigint): Value {
  const small = (shift: bigint): bigint => (shift < 0n || shift > MAX_BITS ? unknowable() : shift)
  const remainder = (): bigint => (b === 0n ? unknowable() : ((a % b) + b) % b)
  const result = (): bigint | undefined => {
    if (operator === '+') return a + b
    if (operator === '-') return a - b
    if (operator === '*') return a * b
    if (operator === '%') return remainder()
    if (operator === '//') return (a - remainder()) / b
    if (operator === '**' && b >= 0n) return a ** small(b)
    if (operator === '<<') return a << small(b)
    if (operator === '>>') return a >> small(b)
    if (operator === '|') return a | b
    if (operator === '&') return a & b
    return operator === '^' ? a ^ b : undefined
  }
  const value = result()
  if (value === undefined) return floatOperation(operator, Number(a), Number(b))
  return Number.isFinite(Number(value)) ? value : unknowable()
}

function floatOperation(operator: string, a: number, b: number): number {
  if (operator === '+') return a + b
  if (operator === '-') return a - b
  if (operator === '*') return a * b
  if (operator === '**') return Number.isNaN(a ** b) ? unknowable() : a ** b
  return operator === '/' && b !== 0 ? a / b : unknowable()
}

export function sized<T extends string | Value[]>(value: T): T {
  return value.length > MAX_SIZE ? unknowable() : value
}

function interpolate(template: string, values: Value): string {
  const rest = Array.isArray(values) ? [...values] : [values]
  return template.replace(/%(.?)/gs, (_, code: string) => {
    const next = code === '%' ? '%' : rest.shift()
    return next !== undefined && (code === '%' || code === 's' || (code === 'd' && typeof next === 'bigint'))
      ? show(next)
      : unknowable()
  })
}

export function operate(operator: string, left: Value, right: Value): Value {
  const comparison = COMPARISONS.get(operator)
  if (comparison) return comparison(left, right)
  const [a, b] = [unwrap(left), unwrap(right)]
  if (typeof a === 'boolean' && typeof b === 'boolean' && '|&^'.includes(operator)) {
    return integerOperation(operator, BigInt(a), BigInt(b)) === 1n
  }
  if (isNumeric(a) && isNumeric(b)) {
    return typeof a === 'number' || typeof b === 'number'
      ? floatOperation(operator, Number(a), Number(b))
      : integerOperation(operator, BigInt(a), BigInt(b))
  }
  if (operator === '+' && typeof a === 'string' && typeof b === 'string') return sized(a + b)
  if (operator === '+' && Array.isArray(a) && Array.isArray(b)) return sized(a.concat(b))
  // Of the things that an array stands for, only a set has this one.
  if (operator === '|' && Array.isArray(a) && Array.isArray(b)) return sized([...new Set(a.concat(b))])
  if (operator === '|' && a instanceof Map && b instanceof Map) return new Map([...a, ...b])
  if (operator === '%' && typeof a === 'string') return sized(interpolate(a, right))
  if (operator === '*' && (typeof a === 'string' || Array.isArray(a))) {
    const count = Math.max(asIndex(b), 0)
    if (count * Math.max(a.length, 1) > MAX_SIZE) unknowable()
    return typeof a === 'string' ? a.repeat(count) : Array.from({ length: count }, () => a).flat()
  }
  return unknowable()
}

export function item(container: Value, key: Value): Value {
  if (isInstance(container)) {
    const get = container.attribute('__getitem__')
    return typeof get === 'function' ? get([key], new Map()) : unknowable()
  }
  const found = container instanceof Map ? container.get(key) : asItems(unwrap(container)).at(asIndex(key))
  return found === undefined ? unknowable() : found
}

export function slice(container: Value, from: Value, to: Value, step: Value): Value {
  const items = asItems(container)
  const whole = from === null && to === null
  const part =
    step === null
      ? items.slice(from === null ? 0 : asIndex(from), to === null ? undefined : asIndex(to))
      : whole && step === -1n
        ? items.toReversed()
        : unknowable()
  return typeof container === 'string' ? part.map(show).join('') : part
}
