/** Follows references within one view of a model. */

import { literal, fingerprint, typeOfValue, union, UNKNOWN } from '../model/build.js'
import type {
  Declaration,
  Definition,
  EnumShape,
  Model,
  ObjectShape,
  Shape,
  View,
} from '../model/declarations.js'
import type { Field, ObjectType, Reference, Type } from '../model/types.js'
import { allFields, bind, children, mapChildren, substitute } from '../model/walk.js'

export interface Resolver {
  readonly model: Model
  readonly view: View
  declaration(id: string): Declaration
  definition(id: string): Definition
  name(id: string): string
  /** Inherited and own fields. */
  fields(shape: ObjectShape): readonly Field[]
}

function known<Value>(value: Value | undefined, id: string): Value {
  if (value === undefined) throw new Error(`The model refers to ${id} but does not hold it.`)
  return value
}

export function createResolver(model: Model, view: View): Resolver {
  const declaration = (id: string): Declaration => known(model.declarations.get(id), id)
  const flattened = new Map<Shape, readonly Field[]>()

  /** The nearest ancestor by single descent that was flattened before, as a declaration with no bases. */
  function shortcut(shape: ObjectShape): Declaration | undefined {
    const seen = new Set<Shape>()
    for (let current: Shape = shape; current.kind === 'object' && !seen.has(current);) {
      seen.add(current)
      const [base, other]: readonly Reference[] = current.bases
      if (!base || other) break
      const parent = declaration(base.id)
      current = parent[view]
      const fields = flattened.get(current)
      if (fields) return { ...parent, [view]: { ...current, bases: [], fields } }
    }
    return undefined
  }

  function flatten(shape: ObjectShape): readonly Field[] {
    // Ending the climb early keeps a long line of descent linear.
    const top = shortcut(shape)
    const fields = allFields(shape, view, (id) => (id === top?.id ? top : declaration(id)))
    flattened.set(shape, fields)
    return fields
  }

  return {
    model,
    view,
    declaration,
    definition: (id) => declaration(id)[view],
    name: (id) => known(model.names.get(id), id),
    fields: (shape) => (shape.bases.length === 0 ? shape.fields : (flattened.get(shape) ?? flatten(shape))),
  }
}

/** The type of an enum's values. Each literal names its member. */
export function enumType(id: string, shape: EnumShape): Type {
  if (shape.open) return shape.open
  const byValue = new Map(shape.members.toReversed().map((member) => [JSON.stringify(member.value), member]))
  const distinct = new Set(byValue.values())
  return union(
    shape.members
      .filter((member) => distinct.has(member))
      .map(({ name, value }) => {
        const type = typeOfValue(value)
        return type.kind === 'literal' ? { ...type, member: { id, name } } : type
      }),
  )
}

/** A generic that passes itself ever larger arguments has no end, so arguments are cut off here. */
const MAX_ARGUMENT_DEPTH = 8

function truncate(type: Type, depth: number): Type {
  if (children(type).length === 0) return type
  return depth === 0 ? UNKNOWN : mapChildren(type, (child) => truncate(child, depth - 1))
}

/** The same reference with an argument for every parameter. */
export function withAllArguments(reference: Reference, resolver: Resolver): Reference {
  const bindings = bind(resolver.definition(reference.id).params, reference.args)
  return { ...reference, args: [...bindings.values()].map((arg) => truncate(arg, MAX_ARGUMENT_DEPTH)) }
}

/** What a reference stands for, one level deep and with its arguments filled in. */
export function expand(reference: Reference, resolver: Resolver): Type {
  const definition = resolver.definition(reference.id)
  const bindings = bind(definition.params, withAllArguments(reference, resolver).args)
  switch (definition.kind) {
    case 'object':
      return substitute(
        { kind: 'object', fields: resolver.fields(definition), extra: definition.extra },
        bindings,
      )
    case 'alias':
      return substitute(definition.type, bindings)
    case 'enum':
      return enumType(reference.id, definition)
    case 'constant':
      return typeOfValue(definition.value)
  }
}

/** An object written in place or declared, with every field. */
export function asObject(type: Type, resolver: Resolver): ObjectType | undefined {
  const declared = type.kind === 'ref' && resolver.definition(type.id).kind === 'object'
  const found = declared ? expand(type, resolver) : type
  return found.kind === 'object' ? found : undefined
}

/** Generic aliases that each use the next with several arguments multiply at every level. */
const MAX_INSTANCES = 1000

/** The members of a type once unions, and the references that `opens` picks, are taken apart. */
export function alternatives(
  type: Type,
  resolver: Resolver,
  opens = (reference: Reference): boolean => resolver.definition(reference.id).kind !== 'object',
): Type[] {
  const found: Type[] = []
  const opened = new Set<string>()
  const pending = [type]
  let instances = 0
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (next.kind === 'union') {
      for (const member of next.members.toReversed()) pending.push(member)
    } else if (next.kind === 'ref' && opens(next)) {
      const key = fingerprint(next)
      if (opened.has(key)) continue
      opened.add(key)
      pending.push(next.args.length > 0 && ++instances > MAX_INSTANCES ? UNKNOWN : expand(next, resolver))
    } else if (next.kind !== 'never') found.push(next)
  }
  return found
}

/** `boolean` as its two literals, and any other type as itself. */
export const splitBoolean = (type: Type): Type[] =>
  type.kind === 'boolean' ? [literal(true), literal(false)] : [type]
