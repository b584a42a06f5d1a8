/** Constructors that keep types in one normal form, whichever reader made them. */

import type { Constraints, Json, Reference, Scalar, StringFormat, Type } from './types.js'

export const UNKNOWN: Type = { kind: 'unknown' }
export const NEVER: Type = { kind: 'never' }
export const NULL: Type = { kind: 'null' }
export const BOOLEAN: Type = { kind: 'boolean' }
export const STRING: Type = { kind: 'string' }
export const INTEGER: Type = { kind: 'number', integer: true }
export const FLOAT: Type = { kind: 'number', integer: false }

export const formatted = (format: StringFormat): Type => ({ kind: 'string', format })
export const literal = (value: Scalar): Type => (value === null ? NULL : { kind: 'literal', value })
export const array = (items: Type): Type => ({ kind: 'array', items })
export const map = (keys: Type, values: Type): Type => ({ kind: 'map', keys, values })
export const ref = (id: string, args: readonly Type[] = []): Reference => ({ kind: 'ref', id, args })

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
    if (type.kind === 'null' || type === STRING) return type.kind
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
  let members: Type[] = []
  let hasNull = false
  for (const type of types) {
    for (const member of type.kind === 'union' && type.discriminator === undefined ? type.members : [type]) {
      if (member.kind === 'unknown') return UNKNOWN
      if (member.kind === 'null') hasNull = true
      else if (member.kind !== 'never') members.push(member)
    }
  }
  if (members.length > 1) members = [...new Map(members.map((type) => [fingerprint(type), type])).values()]
  members = members.concat(hasNull ? [NULL] : [])
  return members.length > 1 ? { kind: 'union', members } : (members[0] ?? NEVER)
}

export const membersOf = (type: Type): readonly Type[] => (type.kind === 'union' ? type.members : [type])

export const nullable = (type: Type): Type => union([type, NULL])

const NUMERIC = ['minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum', 'multipleOf']
const APPLICABLE: Partial<Record<Type['kind'], readonly string[]>> = {
  number: NUMERIC,
  string: ['minLength', 'maxLength', 'pattern'],
  array: ['minLength', 'maxLength', 'uniqueItems'],
  map: ['minLength', 'maxLength'],
  ref: [...NUMERIC, 'minLength', 'maxLength', 'pattern', 'uniqueItems'],
}

/** Adds to a type, or to each member of a union, the constraints that apply to its kind. */
export function constrain(type: Type, constraints: Constraints): Type {
  if (type.kind === 'union') {
    return { ...type, members: type.members.map((member) => constrain(member, constraints)) }
  }
  const applicable = Object.entries(constraints).filter(
    ([key, value]) => value !== undefined && APPLICABLE[type.kind]?.includes(key),
  )
  if (applicable.length === 0) return type
  // In Node 20, a spread copy that gains a key is slow and large.
  return Object.assign({}, type, {
    constraints: Object.assign({}, type.constraints, Object.fromEntries(applicable)),
  })
}
