/** What must be known about the members of a union before Zod can be asked to choose between them. */

import type { Field, IntersectionType, ObjectType, Reference, Scalar, Type } from '../../model/types.js'
import { children } from '../../model/walk.js'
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

/** An object drops the keys that it lacks. A declaration or a type argument may hold one. */
const mayStrip = (type: Type, resolver: Resolver): boolean =>
  type.kind === 'ref'
    ? resolver.definition(type.id).kind !== 'enum'
    : type.kind === 'object' ||
      type.kind === 'param' ||
      children(type).some((child) => mayStrip(child, resolver))

const CONTAINERS: readonly (readonly Type['kind'][])[] = [
  ['object', 'ref', 'map', 'intersection', 'param', 'custom', 'unknown'],
  ['array', 'tuple', 'param', 'custom', 'unknown'],
]

/** Whether two members may take the same value and keep different parts of it. */
export function mayLoseKeys(members: readonly Type[], resolver: Resolver): boolean {
  if (members.length < 2) return false
  return CONTAINERS.some((kinds) => {
    const rivals = members.filter((member) =>
      alternatives(member, resolver).some(({ kind }) => kinds.includes(kind)),
    )
    const [first, second] = rivals
    if (!first || !second || !rivals.some((member) => mayStrip(member, resolver))) return false
    return !fieldsOf(first, resolver)?.some(({ key }) => isDiscriminable(rivals, key, resolver))
  })
}
