/** The two sides of a comparison, each able to take one of its types apart into plain alternatives. */

import { createResolver, enumType, expand, splitBoolean } from '../emit/resolver.js'
import { FLOAT, array, constrain, fingerprint, literal, ref, union } from '../model/build.js'
import type { Declaration, Model, View } from '../model/declarations.js'
import type { Reference, TupleType, Type } from '../model/types.js'
import { classPath } from '../model/variants.js'
import { lookUp, type Node } from './document.js'
import { typeOfSchema } from './schemas.js'

/** One kind of value that a type allows. */
export interface Member {
  /** No reference, union or intersection. That of a named object is always the same object. */
  readonly type: Type
  /** The name of the class or component that it came from. */
  readonly name?: string | undefined
  /** On the model's side, that class. */
  readonly declaration?: Declaration | undefined
  /** The members of an enum that allows more than those. */
  readonly listed?: Type | undefined
}

export type Side = (type: Type) => Member[]

/** What both allow. The first counts unless it says nothing, and objects pool their fields. */
function intersect(first: Member, second: Member): Member[] {
  const [a, b] = [first.type, second.type]
  if (a.kind === 'unknown') return [second]
  if (a.kind !== 'object' || b.kind !== 'object') return a.kind === 'null' && b.kind !== 'null' ? [] : [first]
  const fields = new Map(a.fields.map((field) => [field.key, field]))
  for (const field of b.fields) {
    const earlier = fields.get(field.key)
    fields.set(field.key, earlier ? { ...earlier, optional: earlier.optional && field.optional } : field)
  }
  return [{ ...first, type: { ...a, fields: [...fields.values()] } }]
}

/** A tuple of each length that it can have. What follows a rest has no position, so it joins the rest. */
function tupleForms({ elements }: TupleType): Type[] {
  const restAt = elements.findIndex(({ rest }) => rest)
  const least = elements.filter(({ optional, rest }) => !optional && !rest).length
  if (restAt < 0)
    return Array.from({ length: elements.length - least + 1 }, (_, more) => ({
      kind: 'tuple',
      elements: elements.slice(0, least + more),
    }))
  const rest = union(elements.slice(restAt).map(({ type }) => type))
  if (restAt === 0) return [constrain(array(rest), { minLength: least })]
  return [{ kind: 'tuple', elements: [...elements.slice(0, restAt), { type: rest, rest: true }] }]
}

/** One spelling for the types that have several. */
function plainForms(type: Type): Type[] {
  if (type.kind === 'tuple') return tupleForms(type)
  // JSON cannot name an infinity.
  if (type.kind === 'literal' && typeof type.value === 'number' && !Number.isFinite(type.value))
    return [FLOAT]
  // FastAPI's login form states its one `grant_type` as a pattern.
  const word = type.kind === 'string' && /^\^?(\w+)\$?$/.exec(type.constraints?.pattern ?? '')?.[1]
  return word ? [literal(word)] : splitBoolean(type)
}

function createSide(open: (reference: Reference) => Member): Side {
  const opened = new Map<string, Member>()
  const known = new WeakMap<Type, Member[]>()

  function takeApart(member: Member, inside: Set<string>): Member[] {
    const { type } = member
    const part = (each: Type): Member[] => takeApart({ ...member, type: each }, inside)
    if (type.kind === 'never') return []
    if (type.kind === 'union') return type.members.flatMap(part)
    if (type.kind === 'intersection')
      return type.members
        .map(part)
        .reduce((all, next) => all.flatMap((a) => next.flatMap((b) => intersect(a, b))))
    if (type.kind !== 'ref') return plainForms(type).map((each) => ({ ...member, type: each }))
    const key = fingerprint(ref(type.id, type.args))
    // An alias that is a member of itself adds nothing the second time.
    if (inside.has(key)) return []
    const target = opened.get(key) ?? open(type)
    opened.set(key, target)
    const limited = type.constraints ? { ...target, type: constrain(target.type, type.constraints) } : target
    return takeApart(limited, new Set(inside).add(key))
  }

  // The same members each time, so that a comparison of recursive types meets a pair again and ends.
  return (type) => {
    const members = known.get(type) ?? takeApart({ type }, new Set())
    known.set(type, members)
    return members
  }
}

export function modelSide(model: Model, view: View): Side {
  const resolver = createResolver(model, view)
  return createSide((reference) => {
    const declaration = resolver.declaration(reference.id)
    const shape = resolver.definition(reference.id)
    const isOpenEnum = shape.kind === 'enum' && shape.open && shape.members.length > 0
    return {
      type: expand(reference, resolver),
      listed: isOpenEnum ? enumType(reference.id, { ...shape, open: undefined }) : undefined,
      name: classPath(declaration).split('.').at(-1),
      declaration,
    }
  })
}

/** `dangling` collects the references that lead nowhere, as those of a schema pasted into `openapi_extra` do. */
export const documentSide = (document: Node, dangling: Set<string>): Side =>
  createSide(({ id }) => {
    const schema = lookUp(document, id)
    if (schema === undefined) dangling.add(id)
    return { type: typeOfSchema(schema), name: id.slice(id.lastIndexOf('/') + 1) }
  })
