/** Rewrites one view of the model in the terms that Python has: every object is a class with a name. */

import { UNKNOWN, constrain, fingerprint, ref, typeOfValue, union } from '../../model/build.js'
import { pascalCase } from '../../model/case.js'
import type {
  Declaration,
  Definition,
  EnumShape,
  Model,
  Shape,
  TypeParameter,
} from '../../model/declarations.js'
import type { Field, ObjectType, Reference, Type } from '../../model/types.js'
import { bind, children, mapChildren, referencesIn } from '../../model/walk.js'
import type { WriterOptions } from '../options.js'
import { type Resolver, alternatives, createResolver } from '../resolver.js'
import { createBoundFilter, isScalar } from './bounds.js'
import { intersect } from './intersect.js'

/** Where a type stands: the name that an object would get there, and the declaration around it. */
interface Place {
  readonly name: string
  readonly owner: Declaration
  readonly params: readonly TypeParameter[]
}

interface Lowering extends Resolver {
  readonly options: WriterOptions
  /** The model's declarations, then those made for inline objects. */
  readonly queue: Declaration[]
  readonly classes: Map<ObjectType, Reference>
  readonly intersections: Map<string, Type>
  /** The intersections being lowered. */
  readonly open: Set<Type>
}

const within = (place: Place, suffix: string): Place => ({ ...place, name: place.name + suffix })

const mentions = (type: Type, name: string): boolean =>
  type.kind === 'param' ? type.name === name : children(type).some((child) => mentions(child, name))

/** To Python `True` is `1`, and a member cannot be looked up by a list or a dict. */
const isEnumClass = ({ members }: EnumShape, options: WriterOptions): boolean =>
  options.enums !== 'union' &&
  members.length > 0 &&
  members.every(({ value }) => value === null || typeof value === 'string' || typeof value === 'number')

function classFor(lowering: Lowering, type: ObjectType, { name, owner, params }: Place): Reference {
  const known = lowering.classes.get(type)
  if (known) return known
  const used = params.filter((param) => mentions(type, param.name))
  const dependent = used.some((param) =>
    params.some((other) => param.default && mentions(param.default, other.name)),
  )
  const definition: Definition = {
    kind: 'object',
    bases: [],
    fields: type.fields,
    extra: type.extra,
    params: dependent ? used.map((param) => ({ ...param, default: undefined })) : used,
  }
  const id = `inline#${lowering.classes.size}`
  lowering.queue.push({
    id,
    name,
    module: owner.module,
    path: name,
    position: owner.position,
    output: definition,
    input: definition,
  })
  const reference = ref(
    id,
    used.map((param): Type => ({ kind: 'param', name: param.name })),
  )
  lowering.classes.set(type, reference)
  return reference
}

/** `Circle` for `{ kind: "circle" }`; else the first key, if it tells the object from the others; else a number. */
function variantName(member: ObjectType, objects: readonly ObjectType[]): string {
  const others = objects.filter((other) => other !== member).flatMap((other) => other.fields)
  const tag = (field: Field): unknown => (field.type.kind === 'literal' ? field.type.value : undefined)
  for (const field of member.fields) {
    const value = tag(field)
    if (value === undefined || others.some((other) => other.key === field.key && tag(other) === value))
      continue
    return pascalCase(typeof value === 'string' ? value : `${field.key} ${JSON.stringify(value)}`)
  }
  const own = member.fields.find((field) => !others.some((other) => other.key === field.key))
  return own ? `With${pascalCase(own.key)}` : String(objects.indexOf(member) + 1)
}

/** A default or bound may name its own generic, so within one, arguments are filled in just once more. */
function completed(resolver: Resolver, fallback: Type): Type {
  const type = mapChildren(fallback, (child) => completed(resolver, child))
  if (type.kind !== 'ref') return type
  const args = [...bind(resolver.definition(type.id).params, type.args).values()]
  return {
    ...type,
    args: args.map((arg, index) =>
      index < type.args.length || referencesIn([arg]).size === 0 ? arg : UNKNOWN,
    ),
  }
}

function lowerReference(lowering: Lowering, type: Reference, place: Place): Type {
  const target = lowering.definition(type.id)
  if (target.kind === 'constant') return lower(lowering, typeOfValue(target.value), place)
  if (target.kind === 'enum') return union([ref(type.id), ...(target.open ? [target.open] : [])])
  const args = [...bind(target.params, type.args)].map(([name, arg], index) =>
    lower(
      lowering,
      index < type.args.length ? arg : completed(lowering, arg),
      within(place, target.params.length > 1 ? pascalCase(name) : 'Item'),
    ),
  )
  if (!type.constraints) return ref(type.id, args)
  // Pydantic raises a TypeError where a constraint meets a value that it does not apply to.
  const values = alternatives(type, lowering)
  if (isScalar(lowering, type)) return lower(lowering, constrain(union(values), type.constraints), place)
  const sized = values.every(({ kind }) => kind === 'array' || kind === 'map' || kind === 'null')
  const { minLength, maxLength } = type.constraints
  return constrain(ref(type.id, args), sized ? { minLength, maxLength } : {})
}

function lower(lowering: Lowering, type: Type, place: Place): Type {
  switch (type.kind) {
    case 'object':
      return classFor(lowering, type, place)
    case 'ref':
      return lowerReference(lowering, type, place)
    case 'intersection': {
      const result = worked(lowering, type)
      // Two aliases that hold themselves with no class in between; the first must stand for both.
      if (lowering.open.has(result)) return lower(lowering, type.members[0] ?? UNKNOWN, place)
      lowering.open.add(result)
      const lowered = lower(lowering, result, place)
      lowering.open.delete(result)
      return lowered
    }
    case 'union': {
      const objects = type.members
        .map((member) => worked(lowering, member))
        .filter((member) => member.kind === 'object')
      return mapChildren(type, (written) => {
        const member = worked(lowering, written)
        const alone = objects.length === 1 && place.name !== place.owner.name
        const suffix =
          member.kind !== 'object' || alone
            ? ''
            : objects.length === 1
              ? 'Object'
              : variantName(member, objects)
        return lower(lowering, written, within(place, suffix))
      })
    }
    case 'literal': {
      const target = type.member && lowering.definition(type.member.id)
      return target?.kind === 'enum' && isEnumClass(target, lowering.options)
        ? type
        : { ...type, member: undefined }
    }
    case 'custom':
      return UNKNOWN
    default:
      return mapChildren(type, (child) =>
        lower(lowering, child, within(place, type.kind === 'map' ? 'Value' : 'Item')),
      )
  }
}

/** The same result for the same intersection, so that one which holds itself becomes one class. */
function worked(lowering: Lowering, type: Type): Type {
  if (type.kind !== 'intersection') return type
  const key = fingerprint(type)
  const result = lowering.intersections.get(key) ?? intersect(type.members, lowering)
  lowering.intersections.set(key, result)
  return result
}

function lowerShape(lowering: Lowering, shape: Shape, place: Place): Shape {
  switch (shape.kind) {
    case 'object':
      return {
        kind: 'object',
        bases: shape.bases
          .map((base) => lowerReference(lowering, base, place))
          .filter((base) => base.kind === 'ref'),
        fields: shape.fields.map((field) => ({
          ...field,
          type: lower(lowering, field.type, within(place, pascalCase(field.key) || 'Field')),
        })),
        extra:
          typeof shape.extra === 'object'
            ? lower(lowering, shape.extra, within(place, 'Value'))
            : shape.extra,
      }
    case 'alias': {
      const type = worked(lowering, shape.type)
      if (type.kind !== 'object') return { kind: 'alias', type: lower(lowering, type, place) }
      return lowerShape(
        lowering,
        { kind: 'object', bases: [], fields: type.fields, extra: type.extra },
        place,
      )
    }
    case 'enum':
      if (isEnumClass(shape, lowering.options)) return shape
      return {
        kind: 'alias',
        type: lower(lowering, union(shape.members.map(({ value }) => typeOfValue(value))), place),
      }
    case 'constant':
      return shape
  }
}

/** By id; the two views of each are the same, and `name` is the one to use, though it may be taken. */
export function lowerModel(model: Model, options: WriterOptions): Map<string, Declaration> {
  const lowering: Lowering = {
    options,
    ...createResolver(model, options.view),
    queue: [...model.declarations.values()].map((each) => ({
      ...each,
      name: model.names.get(each.id) ?? each.name,
    })),
    classes: new Map(),
    intersections: new Map(),
    open: new Set(),
  }
  const keepsBound = createBoundFilter(lowering)
  const lowered = new Map<string, Declaration>()
  for (const owner of lowering.queue) {
    const written = owner[options.view]
    const place: Place = { name: owner.name, owner, params: written.params }
    const params = written.params.map(({ name, bound, default: fallback }) => ({
      name,
      bound: bound && keepsBound(bound) ? lower(lowering, bound, place) : undefined,
      default: fallback && lower(lowering, fallback, within(place, 'Default')),
    }))
    const definition = { ...lowerShape(lowering, written, place), params }
    lowered.set(owner.id, { ...owner, output: definition, input: definition })
  }
  return lowered
}
