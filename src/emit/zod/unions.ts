/** What must be known about the members of a union before Zod can be asked to choose between them. */

import type { Field, IntersectionType, ObjectType, Reference, Scalar, Type } from '../../model/types.js'
import { alternatives, asObject, type Resolver } from '../resolver.js'

/** The values of a type that has only literals. */
function literalValues(type: Type, resolver: Resolver): Scalar[] | undefined {
  const members = alternatives(type, resolver)
  const values = members.flatMap((member) =>
    member.kind === 'literal' && !member.constraints ? [member.value] : [],
  )
  return values.length > 0 && values.length === members.length && !type.constraints ? values : undefined
}

/** The parts of `Bell & { sort: 'bell' }`, which as `BellSchema.extend(…)` stays an object schema. */
export function asTagged(
  { members }: IntersectionType,
  resolver: Resolver,
): { base: Reference; tags: ObjectType } | undefined {
  const [base, tags, ...others] = members
  if (base?.kind !== 'ref' || tags?.kind !== 'object' || tags.extra || others.length > 0) return undefined
  const isTag = (field: Field): boolean =>
    !field.optional && literalValues(field.type, resolver) !== undefined
  return resolver.definition(base.id).kind === 'object' && tags.fields.every(isTag)
    ? { base, tags }
    : undefined
}

/** The fields of a member whose schema is a Zod object. A later one replaces an earlier one of its key. */
function fieldsOf(member: Type, resolver: Resolver): readonly Field[] | undefined {
  if (member.constraints) return undefined
  if (member.kind !== 'intersection') return asObject(member, resolver)?.fields
  const tagged = asTagged(member, resolver)
  return tagged && [...(asObject(tagged.base, resolver)?.fields ?? []), ...tagged.tags.fields]
}

/** `z.discriminatedUnion` throws unless every member is an object with tag values of its own. */
export function isDiscriminable(members: readonly Type[], key: string, resolver: Resolver): boolean {
  const seen = new Set<Scalar>()
  return (
    key !== '__proto__' &&
    members.every((member) => {
      const tag = fieldsOf(member, resolver)?.findLast((field) => field.key === key)
      const values = tag && !tag.optional ? literalValues(tag.type, resolver) : undefined
      if (!values || values.some((value) => seen.has(value))) return false
      for (const value of values) seen.add(value)
      return true
    })
  )
}

/** Zod takes the first member that fits and strips the keys it lacks, so fuller objects go before the others. */
export function fullestFirst(members: readonly Type[], resolver: Resolver): Type[] {
  const size = (member: Type): number =>
    fieldsOf(
      member.kind === 'array' ? member.items : member.kind === 'map' ? member.values : member,
      resolver,
    )?.length ?? 0
  const sizes = new Map(members.map((member) => [member, size(member)]))
  const objects = members
    .filter((member) => sizes.get(member))
    .toSorted((a, b) => (sizes.get(b) ?? 0) - (sizes.get(a) ?? 0))
  let next = 0
  return members.map((member) => (sizes.get(member) ? (objects[next++] ?? member) : member))
}
