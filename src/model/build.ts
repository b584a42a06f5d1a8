/** Constructors that keep types in one normal form, whichever reader made them. */

import type { Constraints, Json, Reference, Scalar, StringFormat, Type } from './types.js'

export const UNKNOWN: Type = { kind: 'unknown' }
export const NEVER: Type = { kind: 'never' }
export const NULL: Type = { kind: 'null' }
export const BOOLEAN: Type = { kind: 'boolean' }
export const STRING: Type = { kind: 'string' }
export const INTEGER: Type = { kind: 'number', integer: true }
export const FLOAT: Type = { kind: 'number', integer: false }

/** One list for all that have nothing in them, which is most. */
export const NONE: readonly never[] = []

export const formatted = (format: StringFormat): Type => ({ kind: 'string', format })
export const literal = (value: Scalar): Type => (value === null ? NULL : { kind: 'literal', value })
export const array = (items: Type): Type => ({ kind: 'array', items })
export const map = (keys: Type, values: Type): Type => ({ kind: 'map', keys, values })
export const ref = (id: string, args: readonly Type[] = NONE): Reference => ({ kind: 'ref', id, args })

export const isJsonArray = (value: Json): value is readonly Json[] => Array.isArray(value)

/** The type that has just this value. */
export function typeOfValue(value: Json): Type {
  if (value === null || typeof value !== 'object') return literal(value)
  if (isJsonArray(value)) {
    return { kind: 'tuple', elements: value.map((item) => ({ type: typeOfValue(item) })) }
  }
  const fields = Object.entries(value).map(([key, item]) => ({
    key,
    name: key,
    type: typeOfValue(item),
    optional: false,
  }))
  return { kind: 'object', fields }
}

/** Equal for types that describe the same values in the same way. Docs and positions do not count. */
export function fingerprint(type: Type): string {
  if (!type.constraints) {
    if (type.kind === 'ref' && type.args.length === 0) return type.id
    if (type.kind === 'null' || type.kind === 'boolean') return type.kind
    if (type.kind === 'string' && !type.format) return type.kind
    if (type.kind === 'number') return type.integer ? 'integer' : 'float'
    if (type.kind === 'array') return `[${fingerprint(type.items)}`
    if (type.kind === 'literal' && !type.member) return `${typeof type.value} ${type.value}`
  }
  return JSON.stringify(type, (key, value: unknown) =>
    key === 'position' || key === 'doc' ? undefined : value,
  )
}

export const sameType = (a: Type, b: Type): boolean =>
  a === b || (a.kind === b.kind && fingerprint(a) === fingerprint(b))

/** Flat, without repeats, with `null` last. A union with a discriminator stays whole, but for `null`. */
export function union(types: readonly Type[]): Type {
  if (types.length === 1 && types[0] && types[0].kind !== 'union' && isOrdinary(types[0])) return types[0]
  const distinct = new Map<string, Type>()
  let hasNull = false
  let hasUnknown = false
  const add = (member: Type): void => {
    if (isOrdinary(member)) distinct.set(fingerprint(member), member)
    hasNull ||= member.kind === 'null'
    hasUnknown ||= member.kind === 'unknown'
  }
  types.forEach((type) =>
    type.kind === 'union' && type.discriminator === undefined ? type.members.forEach(add) : add(type),
  )
  if (hasUnknown) return UNKNOWN
  if (hasNull) distinct.set(fingerprint(NULL), NULL)
  const members = [...distinct.values()]
  return members.length > 1 ? { kind: 'union', members } : (members[0] ?? NEVER)
}

const isOrdinary = ({ kind }: Type): boolean => kind !== 'unknown' && kind !== 'null' && kind !== 'never'

export const membersOf = (type: Type): readonly Type[] => (type.kind === 'union' ? type.members : [type])

export const nullable = (type: Type): Type =>
  type.kind !== 'union' && isOrdinary(type) ? { kind: 'union', members: [type, NULL] } : union([type, NULL])

const NUMERIC = [
  'minimum',
  'maximum',
  'exclusiveMinimum',
  'exclusiveMaximum',
  'multipleOf',
  'maxDigits',
  'decimalPlaces',
]
const TEXTUAL = ['minLength', 'maxLength', 'pattern', 'stripWhitespace']
const APPLICABLE: Partial<Record<Type['kind'] | 'decimal', readonly string[]>> = {
  number: NUMERIC,
  string: TEXTUAL,
  decimal: [...NUMERIC, ...TEXTUAL],
  array: ['minLength', 'maxLength', 'uniqueItems'],
  map: ['minLength', 'maxLength'],
  ref: [...NUMERIC, ...TEXTUAL, 'uniqueItems'],
}

/** Adds to a type, or to each member of a union, the constraints that apply to its kind. */
export function constrain(type: Type, constraints: Constraints): Type {
  if (type.kind === 'union') {
    return { ...type, members: type.members.map((member) => constrain(member, constraints)) }
  }
  const applicable = APPLICABLE[type.kind === 'string' && type.format === 'decimal' ? 'decimal' : type.kind]
  let merged: Record<string, unknown> | undefined
  for (const key in constraints) {
    const value = constraints[key as keyof Constraints]
    if (value === undefined || !applicable?.includes(key)) continue
    merged ??= Object.assign<Record<string, unknown>, unknown>({}, type.constraints)
    merged[key] = value
  }
  // In Node 20, a spread copy that gains a key is slow and large.
  return merged ? Object.assign({}, type, { constraints: merged }) : type
}
