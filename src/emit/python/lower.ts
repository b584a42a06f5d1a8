/** Rewrites one view of the model in the terms that Python has: every object is a class with a name. */

import { UNKNOWN, constrain, fingerprint, ref, typeOfValue, union } from '../../model/build.js'
import { pascalCase } from '../../model/case.js'
import type { Declaration, EnumShape, Model, ObjectShape, Shape } from '../../model/declarations.js'
import type { ObjectType, Reference, Type } from '../../model/types.js'
import { bind, mapChildren, referencesIn, typesOf } from '../../model/walk.js'
import { findEagerCycles, untangleAlias, untangleDefault } from '../circularity.js'
import { type Cycles, findCycles } from '../../model/graph.js'
import type { WriterOptions } from '../options.js'
import { type Resolver, alternatives, createResolver, expand, withAllArguments } from '../resolver.js'
import { steadyAliasCycles } from './alias-cycles.js'
import { createBoundFilter, isScalar } from './bounds.js'
import type { Flavour } from './helpers.js'
import { type Pending, type Place, declareClass, memberPlace, spell, within } from './inline.js'
import { intersect } from './intersect.js'

interface Lowering extends Resolver {
  readonly flavour: Flavour
  readonly options: WriterOptions
  readonly cycles: Cycles
  readonly eagerCycles: Cycles
  /** Those that pass through no field of a class. */
  readonly aliasCycles: Cycles
  /** The model's declarations, then those made on the way. */
  readonly queue: Pending[]
  /** By inline object, or by the fingerprint of a generic with its arguments. */
  readonly classes: Map<ObjectType | string, Reference>
  readonly intersections: Map<string, Type>
  /** The intersections being lowered. */
  readonly open: Set<Type>
}

/** To Python `True` is `1`, and a member cannot be looked up by a list or a dict. */
const isEnumClass = ({ members }: EnumShape, options: WriterOptions): boolean =>
  options.enums !== 'union' &&
  members.length > 0 &&
  members.every(({ value }) => value === null || typeof value === 'string' || typeof value === 'number')

function classFor(
  lowering: Lowering,
  type: ObjectType,
  place: Place,
  key: ObjectType | string = type,
): Reference {
  const reference =
    lowering.classes.get(key) ?? declareClass(lowering.queue, type, place, place.owner[lowering.view].params)
  lowering.classes.set(key, reference)
  return reference
}

/** Pydantic fails to give a generic model new arguments while that model is itself being built. */
function needsOwnClass(lowering: Lowering, { id, args }: Reference, { origin }: Place): boolean {
  if (lowering.flavour !== 'pydantic') return false
  const filled = lowering.definition(id).params.some(({ name }, index) => {
    const arg = args[index]
    return arg?.kind !== 'param' || arg.name !== name
  })
  const cycle = lowering.cycles.through(origin)
  // A generic alias is a new argument each time that it is evaluated, so Pydantic would make classes without end.
  const isGenericAlias = (each: string): boolean =>
    lowering.definition(each).kind === 'alias' && lowering.definition(each).params.length > 0
  return (
    filled &&
    (cycle.has(id) || [...referencesIn(args)].some((each) => cycle.has(each) && isGenericAlias(each)))
  )
}

/** A class, or an alias that becomes one, with its arguments filled in. */
function objectOf(lowering: Lowering, type: Reference): ObjectType | undefined {
  const first = worked(lowering, expand(type, lowering))
  const found =
    first.kind === 'ref' && lowering.definition(first.id).kind === 'object' ? expand(first, lowering) : first
  return found.kind === 'object' ? found : undefined
}

function lowerDefault(lowering: Lowering, fallback: Type, place: Place): Type {
  const cycle = lowering.cycles.through(place.origin)
  // Pydantic builds a default along with its class. Every use in the output has its arguments.
  // Pyright does the same for an alias.
  const isEager = (id: string): boolean =>
    lowering.flavour === 'pydantic' || lowering.definition(id).kind === 'alias'
  if ([...referencesIn([fallback])].some((id) => cycle.has(id) && isEager(id))) return UNKNOWN
  const type = untangleDefault(fallback, lowering.eagerCycles.through(place.origin), lowering)
  return lower(lowering, type, within(place, 'Default'))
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

/**
 * Pyright takes a cycle through the arguments of a generic alias for an error, and so does Pydantic one through
 * an alias that only renames. Such an alias is written out within the cycle, unless that would never end.
 */
function isWrittenOut(lowering: Lowering, type: Reference, { origin }: Place): boolean {
  const target = lowering.definition(type.id)
  if (target.kind !== 'alias' || (target.params.length === 0 && target.type.kind !== 'ref')) return false
  const isGenericName = target.params.length > 0 && target.type.kind === 'ref'
  const cycle = lowering.cycles.through(
    isGenericName && lowering.cycles.through(type.id).size > 0 ? type.id : origin,
  )
  return (
    cycle.size > 0 &&
    lowering.aliasCycles.through(type.id).size === 0 &&
    [...referencesIn([type])].some((id) => cycle.has(id))
  )
}

function lowerReference(lowering: Lowering, type: Reference, place: Place): Type {
  const target = lowering.definition(type.id)
  if (target.kind === 'constant') return lower(lowering, typeOfValue(target.value), place)
  if (target.kind === 'enum') return union([ref(type.id), ...(target.open ? [target.open] : [])])
  if (isWrittenOut(lowering, type, place))
    return lower(lowering, constrain(expand(type, lowering), type.constraints ?? {}), place)
  const object = needsOwnClass(lowering, type, place) ? objectOf(lowering, type) : undefined
  if (object) {
    const whole = withAllArguments(type, lowering)
    return classFor(
      lowering,
      object,
      { ...place, name: spell(whole, (id) => lowering.name(id)) },
      fingerprint(whole),
    )
  }
  const args = [...bind(target.params, type.args)].map(([name, arg], index) =>
    lower(
      lowering,
      index < type.args.length ? arg : completed(lowering, arg),
      within(place, index > 0 ? pascalCase(name) : 'Item'),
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
      return mapChildren(type, (member) =>
        lower(lowering, member, memberPlace(place, worked(lowering, member), objects)),
      )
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

function lowerObject(lowering: Lowering, shape: ObjectShape, place: Place): ObjectShape {
  const flat = shape.bases.some((base) => needsOwnClass(lowering, base, place))
  const { extra } = shape
  return {
    kind: 'object',
    bases: flat
      ? []
      : shape.bases.map((base) => lower(lowering, base, place)).filter((base) => base.kind === 'ref'),
    fields: (flat ? lowering.fields(shape) : shape.fields).map((field) => ({
      ...field,
      type: lower(lowering, field.type, within(place, pascalCase(field.key) || 'Field')),
    })),
    extra: typeof extra === 'object' ? lower(lowering, extra, within(place, 'Value')) : extra,
  }
}

function lowerShape(lowering: Lowering, shape: Shape, place: Place): Shape {
  switch (shape.kind) {
    case 'object':
      return lowerObject(lowering, shape, place)
    case 'alias': {
      const cycle = lowering.eagerCycles.through(place.origin)
      const type = worked(lowering, untangleAlias(shape.type, cycle, lowering))
      if (type.kind === 'object') return lowerObject(lowering, { ...type, bases: [] }, place)
      return { kind: 'alias', type: lower(lowering, type, place) }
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
export function lowerModel(model: Model, flavour: Flavour, options: WriterOptions): Map<string, Declaration> {
  const resolver = createResolver(model, options.view)
  const lowering: Lowering = {
    ...resolver,
    flavour,
    options,
    cycles: findCycles((id) => referencesIn(typesOf(resolver.definition(id)))),
    aliasCycles: findCycles((id) => {
      const definition = resolver.definition(id)
      return definition.kind === 'alias'
        ? referencesIn(typesOf(definition))
        : referencesIn(definition.params.flatMap((param) => param.default ?? param.bound ?? []))
    }),
    eagerCycles: findEagerCycles(resolver),
    queue: [...model.declarations].map(([id, each]) => ({
      origin: id,
      owner: { ...each, name: resolver.name(id) },
    })),
    classes: new Map(),
    intersections: new Map(),
    open: new Set(),
  }
  const keepsBound = createBoundFilter(lowering)
  const lowered = new Map<string, Declaration>()
  for (const { owner, origin } of lowering.queue) {
    const written = owner[options.view]
    const place: Place = { name: owner.name, owner, origin }
    const params = written.params.map(({ name, bound, default: fallback }) => ({
      name,
      bound:
        bound &&
        keepsBound(bound) &&
        ![...referencesIn([bound])].some((id) => lowering.cycles.through(origin).has(id))
          ? lower(lowering, bound, place)
          : undefined,
      default: fallback && lowerDefault(lowering, fallback, place),
    }))
    const definition = { ...lowerShape(lowering, written, place), params }
    lowered.set(owner.id, { ...owner, output: definition, input: definition })
  }
  return flavour === 'pydantic' ? steadyAliasCycles(lowered) : lowered
}
