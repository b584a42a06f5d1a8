/** Python values that source can tell. An `int` is a bigint and a `float` a number. */

import { MAX_NESTING } from '../../model/diagnostics.js'
import type { Json } from '../../model/types.js'
import type { Entity } from '../resolve/symbols.js'

export type Callable = (args: readonly Value[], keywords: ReadonlyMap<string, Value>) => Value

export interface Member {
  readonly kind: 'member'
  readonly owner: Entity
  readonly name: string
  readonly value: Value
  /** What `str()` and an f-string make of it, where Python versions agree. */
  readonly text: string | undefined
}

/** An object of which only some attributes are known, such as a regular expression's match. */
export interface Instance {
  readonly kind: 'instance'
  readonly attribute: (name: string) => Value
}

/** Lists, tuples and sets are all arrays. */
export type Value =
  | string
  | bigint
  | number
  | boolean
  | null
  | Value[]
  | Map<Value, Value>
  | Callable
  | Member
  | Instance

/** One object, since a stack trace for each unknown value would cost more than the evaluation. */
const UNKNOWABLE = new Error('Source cannot tell this value.')

export function unknowable(): never {
  throw UNKNOWABLE
}

/** Bounds strings and containers, so that a few doublings cannot fill the memory. */
export const MAX_SIZE = 1_000_000

export const isMember = (value: Value | undefined): value is Member =>
  typeof value === 'object' && value !== null && 'kind' in value && value.kind === 'member'

export const isInstance = (value: Value): value is Instance =>
  typeof value === 'object' && value !== null && 'kind' in value && value.kind === 'instance'

export function unwrap<T extends Value | undefined>(value: T): T | Value {
  return isMember(value) ? value.value : value
}

export function isTruthy(value: Value): boolean {
  if (Array.isArray(value)) return value.length > 0
  return value instanceof Map ? value.size > 0 : Boolean(value)
}

export function asText(value: Value | undefined): string {
  const plain = unwrap(value)
  return typeof plain === 'string' ? plain : unknowable()
}

export function asIndex(value: Value | undefined): number {
  const plain = unwrap(value)
  return typeof plain === 'bigint' || typeof plain === 'boolean' ? Number(plain) : unknowable()
}

export function asItems(value: Value | undefined): Value[] {
  if (Array.isArray(value)) return value
  if (typeof value === 'string') return Array.from(value)
  if (value instanceof Map) return [...value.keys()]
  return value !== undefined && isInstance(value) ? asItems(value.attribute('__iter__')) : unknowable()
}

/** Removes an item from a list that was made in this evaluation. */
export function take(list: Value | undefined, index: number): Value | undefined {
  return Array.isArray(list) && !Object.isFrozen(list) ? list.splice(index, 1)[0] : unknowable()
}

/** Python's `str()`. */
export function show(value: Value): string {
  if (typeof value === 'string' || typeof value === 'bigint') return String(value)
  if (typeof value === 'boolean') return value ? 'True' : 'False'
  if (value === null) return 'None'
  if (isMember(value)) return value.text ?? unknowable()
  // Outside this range the two languages spell exponents differently.
  if (typeof value !== 'number' || (value !== 0 && !(Math.abs(value) >= 1e-4 && Math.abs(value) < 1e16)))
    unknowable()
  return Number.isInteger(value) ? value.toFixed(1) : String(value)
}

/** `undefined` for what JSON cannot hold. */
export function toJson(root: Value | undefined): Json | undefined {
  let size = 0
  const convert = (wrapped: Value, depth: number): Json => {
    const value = unwrap(wrapped)
    // Writers indent, so a part takes room in proportion to its depth.
    size += depth
    if (size > MAX_SIZE || depth > MAX_NESTING) unknowable()
    const inner = (part: Value): Json => convert(part, depth + 1)
    if (typeof value === 'bigint') return Number(value)
    if (value === null || (typeof value !== 'object' && typeof value !== 'function')) return value
    if (Array.isArray(value)) return value.map(inner)
    if (!(value instanceof Map)) unknowable()
    const key = (each: Json): string =>
      typeof each === 'object' && each !== null ? unknowable() : String(each)
    return Object.fromEntries([...value].map(([name, item]) => [key(inner(name)), inner(item)]))
  }
  return root === undefined ? undefined : attempt(() => convert(root, 0))
}

export function attempt<T>(compute: () => T): T | undefined {
  try {
    return compute()
  } catch (error) {
    if (error === UNKNOWABLE) return undefined
    throw error
  }
}
