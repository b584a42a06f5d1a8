/** Python has no intersections, so they are worked out here. */

import { NEVER, constrain, fingerprint, map, sameType, union } from '../../model/build.js'
import type { Extra, Field, ObjectType, Type } from '../../model/types.js'
import { type Resolver, alternatives, asObject } from '../resolver.js'

const keysOf = (type: Type, resolver: Resolver): ObjectType | undefined =>
  type.kind === 'map' ? { kind: 'object', fields: [], extra: type.values } : asObject(type, resolver)

/** Left for later, because the two may hold themselves. */
function both(a: Type, b: Type): Type {
  const members = [a, b].flatMap((type) => (type.kind === 'intersection' ? type.members : [type]))
  const distinct = [...new Map(members.map((member) => [fingerprint(member), member])).values()]
  return distinct.length === 1 ? a : { kind: 'intersection', members: distinct }
}

function mergeObjects(a: ObjectType, b: ObjectType): Type {
  const fields = new Map<string, Field>(a.fields.map((field) => [field.key, field]))
  for (const field of b.fields) {
    const first = fields.get(field.key) ?? field
    const optional = first.optional && field.optional
    if (
      !optional &&
      first.type.kind === 'literal' &&
      field.type.kind === 'literal' &&
      first.type.value !== field.type.value
    )
      return NEVER
    fields.set(field.key, { ...first, type: both(first.type, field.type), optional })
  }
  const extra: Extra =
    typeof a.extra === 'object' && typeof b.extra === 'object' ? both(a.extra, b.extra) : (a.extra ?? b.extra)
  return { kind: 'object', fields: [...fields.values()], extra }
}

/** Whether `narrow` is one of the values, or a form of the arrays, that `wide` allows. */
const narrows = (narrow: Type, wide: Type): boolean =>
  narrow.kind === 'literal'
    ? typeof narrow.value === wide.kind
    : narrow.kind === 'tuple' && wide.kind === 'array'

const isOpaque = ({ kind }: Type): boolean => kind === 'unknown' || kind === 'param' || kind === 'custom'

function meet(a: Type, b: Type, resolver: Resolver): Type {
  if (isOpaque(b) || sameType(a, b)) return a
  if (isOpaque(a)) return b
  if (a.kind === 'array' && b.kind === 'array') return { ...a, items: both(a.items, b.items) }
  if (a.kind === 'map' && b.kind === 'map') return map(a.keys, both(a.values, b.values))
  const [left, right] = [keysOf(a, resolver), keysOf(b, resolver)]
  if (left || right) return left && right ? mergeObjects(left, right) : NEVER
  if (a.kind === 'literal' && b.kind === 'literal') return a.value === b.value ? a : NEVER
  if (a.kind === b.kind)
    return constrain(b.kind === 'number' && b.integer ? b : a, { ...a.constraints, ...b.constraints })
  return narrows(a, b) ? a : narrows(b, a) ? b : NEVER
}

export function intersect(members: readonly Type[], resolver: Resolver): Type {
  const options = (type: Type): Type[] =>
    alternatives(type, resolver).flatMap((each) =>
      each.kind === 'intersection' ? options(intersect(each.members, resolver)) : [each],
    )
  return members.reduce((all, member) =>
    union(options(all).flatMap((a) => options(member).map((b) => meet(a, b, resolver)))),
  )
}
