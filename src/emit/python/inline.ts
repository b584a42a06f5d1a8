/** Classes for the objects that have no name in the source. */

import { ref } from '../../model/build.js'
import { pascalCase } from '../../model/case.js'
import type { Declaration, Definition, TypeParameter } from '../../model/declarations.js'
import type { Field, ObjectType, Reference, Type } from '../../model/types.js'
import { children } from '../../model/walk.js'

/** A declaration that waits to be lowered, and the id of the one in the source that it comes from. */
export interface Pending {
  readonly owner: Declaration
  readonly origin: string
}

/** Where a type stands, and the name that an object would get there. */
export interface Place extends Pending {
  readonly name: string
}

export const within = (place: Place, suffix: string): Place => ({ ...place, name: place.name + suffix })

const mentions = (type: Type, name: string): boolean =>
  type.kind === 'param' ? type.name === name : children(type).some((child) => mentions(child, name))

/** Those of `params` that the type needs. Defaults go if one of them builds on another parameter. */
function parametersOf(type: Type, params: readonly TypeParameter[]): TypeParameter[] {
  const used = params.filter((param) => mentions(type, param.name))
  const dependent = used.some((param) =>
    params.some((other) => param.default && mentions(param.default, other.name)),
  )
  return dependent ? used.map((param) => ({ ...param, default: undefined })) : used
}

/** Queues a class for the object. `params` are those of the declaration around it. */
export function declareClass(
  queue: Pending[],
  type: ObjectType,
  place: Place,
  params: readonly TypeParameter[],
): Reference {
  const {
    name,
    origin,
    owner: { module, position },
  } = place
  const definition: Definition = {
    kind: 'object',
    bases: [],
    fields: type.fields,
    extra: type.extra,
    params: parametersOf(type, params),
  }
  const id = `inline#${queue.length}`
  queue.push({
    origin,
    owner: { id, name, module, path: name, position, output: definition, input: definition },
  })
  return ref(
    id,
    definition.params.map((param): Type => ({ kind: 'param', name: param.name })),
  )
}

/** `Circle` for `{ kind: "circle" }`; else a key that tells the object from the others; else a number. */
function variantName(member: ObjectType, objects: readonly ObjectType[]): string {
  const others = objects.filter((other) => other !== member).flatMap((other) => other.fields)
  const tag = (field: Field): unknown => (field.type.kind === 'literal' ? field.type.value : undefined)
  for (const field of member.fields) {
    const value = tag(field)
    const shared = others.some((other) => other.key === field.key && tag(other) === value)
    if (value === undefined || shared) continue
    return pascalCase(typeof value === 'string' ? value : `${field.key} ${JSON.stringify(value)}`)
  }
  const own = member.fields.find((field) => !others.some((other) => other.key === field.key))
  return own ? `With${pascalCase(own.key)}` : String(objects.indexOf(member) + 1)
}

/** The place of one member of a union, whose inline objects are `objects`. */
export function memberPlace(place: Place, member: Type, objects: readonly ObjectType[]): Place {
  if (member.kind !== 'object') return place
  if (objects.length > 1) return within(place, variantName(member, objects))
  return place.name === place.owner.name ? within(place, 'Object') : place
}

/** `TreeString` for `Tree<string>`. */
export function spell(type: Type, nameOf: (id: string) => string): string {
  const own =
    type.kind === 'ref' ? nameOf(type.id) : pascalCase(type.kind === 'param' ? type.name : type.kind)
  return type.kind === 'object'
    ? own
    : own +
        children(type)
          .map((child) => spell(child, nameOf))
          .join('')
}
