/** Joins the types of all that code may give into one that is easy to use. */

import {
  BOOLEAN,
  FLOAT,
  STRING,
  UNKNOWN,
  array,
  fingerprint,
  map,
  membersOf,
  union,
} from '../../model/build.js'
import { groupBy } from '../../model/groups.js'
import type { Field, ObjectType, Type } from '../../model/types.js'

/** The literals that stand for a value in the source, and not for an annotation. */
export const TAGS = new WeakSet<Type>()

const widened = (type: Type): Type =>
  !TAGS.has(type) || type.kind !== 'literal' ? type : typeof type.value === 'string' ? STRING : BOOLEAN

const fieldAt = ({ fields }: ObjectType, key: string): Field | undefined =>
  fields.find((field) => field.key === key)
const keysOf = ({ fields }: ObjectType): string => JSON.stringify(fields.map(({ key }) => key).sort())

/** Objects that have the same keys. */
function merged(objects: readonly ObjectType[], tag: string | undefined): Type {
  const fields = (objects[0]?.fields ?? []).map((first): Field => {
    const all = objects.flatMap((each) => fieldAt(each, first.key) ?? [])
    const types = all.map(({ type }) => type)
    const type = first.key === tag ? union(types) : joinTypes(types)
    return { ...first, type, optional: all.some(({ optional }) => optional) }
  })
  const extras = objects.flatMap(({ extra }) => (extra && extra !== 'forbid' ? [extra] : []))
  return { kind: 'object', fields, extra: extras.length > 0 ? joinTypes(extras) : undefined }
}

function joinObjects(objects: readonly ObjectType[]): Type[] {
  const groups = [...groupBy(objects, keysOf).values()]
  const tellsApart = ({ key }: Field): boolean => {
    const tags = groups.map((group) => group.map((each) => fieldAt(each, key)))
    if (!tags.flat().every((field) => field && !field.optional && TAGS.has(field.type))) return false
    const values = tags.map((fields) => new Set(fields.map((field) => field && fingerprint(field.type))))
    return new Set(values.map((each) => [...each].sort().join())).size > 1
  }
  const tag = groups.length > 1 ? objects[0]?.fields.find(tellsApart)?.key : undefined
  return groups.map((group) => merged(group, tag))
}

/** A list that is always empty may as well hold anything. */
const orUnknown = (type: Type): Type => (type.kind === 'never' ? UNKNOWN : type)

export function joinTypes(types: readonly Type[]): Type {
  const [only] = types
  if (only && types.length === 1 && only.kind === 'union' && only.discriminator !== undefined) return only
  const members = types.flatMap(membersOf).map(widened)
  const has = (test: (type: Type) => boolean): boolean => members.some(test)
  const hasText = has((each) => each.kind === 'string' && !each.format && !each.constraints)
  const hasFloat = has((each) => each.kind === 'number' && !each.integer && !each.constraints)
  const items = members.flatMap((each) => (each.kind === 'array' ? [each.items] : []))
  const values = members.flatMap((each) => (each.kind === 'map' ? [each.values] : []))
  const objects = members.filter((each) => each.kind === 'object')
  const others = members.flatMap((each): Type[] => {
    if (each.kind === 'array' || each.kind === 'map' || each.kind === 'object') return []
    if (each.kind === 'tuple')
      return [{ ...each, elements: each.elements.map((one) => ({ ...one, type: joinTypes([one.type]) })) }]
    const isText = each.kind === 'string' || (each.kind === 'literal' && typeof each.value === 'string')
    return [hasText && isText ? STRING : hasFloat && each.kind === 'number' ? FLOAT : each]
  })
  return union([
    ...joinObjects(objects),
    ...(items.length > 0 ? [array(orUnknown(joinTypes(items)))] : []),
    ...(values.length > 0 ? [map(STRING, joinTypes(values))] : []),
    ...others,
  ])
}
