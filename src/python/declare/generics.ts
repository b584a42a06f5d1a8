/** Type variables, in both spellings, and what they stand for along a line of descent. */

import { NONE, UNKNOWN, ref, union } from '../../model/build.js'
import type { TypeParameter, View } from '../../model/declarations.js'
import type { Reference, Type } from '../../model/types.js'
import { type Base, Class } from '../interpret/classes.js'
import { Program, programOf } from '../interpret/program.js'
import { Term, force } from '../interpret/terms.js'
import { type Instance, is } from '../interpret/values.js'
import { memo } from '../query/memo.js'
import { type Resolved, isVariable } from './aliases.js'
import { partsOf } from './annotations.js'
import { convert } from './convert.js'
import { type Entity, idOf, referenceTo } from './entities.js'
import type { Context } from './library.js'
import { callOf, listedIn, textOf } from './values.js'

export interface TypeVariable {
  readonly symbol: Instance
  readonly name: string
  /** The bound, or the constraints. */
  readonly bounds: readonly Term[]
  readonly default: Term | undefined
  /** A `TypeVarTuple` or a `ParamSpec`, which TypeScript's parameters cannot stand for. */
  readonly variadic: boolean
}

export function typeVariable(symbol: Resolved['target']): TypeVariable | undefined {
  if (
    isVariable(symbol) ||
    !is(symbol, 'instance') ||
    !/^typing\.(TypeVar(Tuple)?|ParamSpec)$/.test(symbol.name ?? '')
  )
    return undefined
  const { args, keywords, label } = symbol
  const bound = keywords.get('bound')
  return {
    symbol,
    name: label ?? textOf(args[0]) ?? 'T',
    bounds: bound && bound.node.kind !== 'none' ? [bound] : args.slice(1),
    default: keywords.get('default'),
    variadic: symbol.name !== 'typing.TypeVar',
  }
}

const variablesAmong = (values: readonly Resolved['target'][]): TypeVariable[] =>
  [...new Set(values)].flatMap((each) => typeVariable(each) ?? [])

function variablesIn(terms: readonly Term[]): TypeVariable[] {
  const parts: Resolved['target'][] = []
  for (const term of terms) partsOf(term, parts)
  return variablesAmong(parts)
}

/** Those of a type that is written in place, which a `type` statement or a `TypeAliasType` lists. */
function variablesOfTerm(term: Term): TypeVariable[] {
  const listed = listedIn(callOf(term)?.keywords.get('type_params'))
  return listed ? variablesAmong(listed.map(force)) : variablesIn([term])
}

const declaredVariables = memo(
  (entity: Entity): readonly TypeVariable[] => {
    if (entity.kind === 'variable')
      return entity.value.node.kind === 'name' ? [] : variablesOfTerm(entity.value)
    if (entity.typeParameters.length > 0) return variablesAmong(entity.typeParameters)
    const explicit = entity.bases.find(
      ({ target, args }) =>
        target.kind === 'external' && /^typing\.(Generic|Protocol)$/.test(target.name) && args[0],
    )
    return variablesIn(explicit?.args ?? entity.bases.flatMap((base) => base.args))
  },
  () => [],
)

/** The context in which the variables of a type that is written in place stand for these arguments. */
export function withArguments(term: Term, args: readonly Term[], context: Context): Context {
  const given = variablesOfTerm(term).flatMap(({ symbol }, index) =>
    args[index] ? [[symbol, convert(args[index], context)] as const] : [],
  )
  return { ...context, variables: new Map([...context.variables, ...given]) }
}

const hasNoArguments = ({ args }: Base): boolean => args.length === 0

/** Those before any variadic one, since the arguments of the others cannot be told apart. */
export function variablesOf(entity: Entity): readonly TypeVariable[] {
  // Most classes are plainly not generic, and need no memo.
  if (entity.kind === 'class' && entity.typeParameters.length === 0 && entity.bases.every(hasNoArguments))
    return NONE
  const variables = declaredVariables(entity)
  const variadic = variables.findIndex((variable) => variable.variadic)
  return variadic < 0 ? variables : variables.slice(0, variadic)
}

const boundOf = (variable: TypeVariable, context: Context): Type | undefined =>
  variable.bounds[0] && union(variable.bounds.map((bound) => convert(bound, context)))

/** A bound can lead back to its variable through a class or an alias, which binds its variables afresh. */
const beingUnbound = (): Set<Instance> => new Set()

/** What a variable means where nothing gives it a value. */
export function unboundType(variable: TypeVariable, context: Context): Type {
  const { symbol } = variable
  const unbinding = context.program.state(beingUnbound)
  if (unbinding.has(symbol)) return UNKNOWN
  const inner = { ...context, variables: new Map([...context.variables, [symbol, UNKNOWN]]) }
  unbinding.add(symbol)
  try {
    return variable.default ? convert(variable.default, inner) : (boundOf(variable, inner) ?? UNKNOWN)
  } finally {
    unbinding.delete(symbol)
  }
}

export function bindVariables(
  entity: Entity,
  args: readonly Type[],
  context: Context,
): ReadonlyMap<Instance, Type> {
  const variables = new Map<Instance, Type>()
  for (const [index, variable] of variablesOf(entity).entries()) {
    variables.set(variable.symbol, args[index] ?? unboundType(variable, { ...context, variables }))
  }
  return variables
}

export const argumentsFor = (entity: Entity, args: readonly Term[], context: Context): readonly Type[] =>
  args.length === 0 ? NONE : args.slice(0, variablesOf(entity).length).map((arg) => convert(arg, context))

export const reference = (entity: Entity, args: readonly Term[], context: Context): Reference =>
  args.length === 0 ? referenceTo(entity) : ref(idOf(entity), argumentsFor(entity, args, context))

const NOTHING: ReadonlyMap<never, never> = new Map<never, never>()

export const freeContext = (program: Program, view: View, self?: Type): Context => ({
  program,
  view,
  variables: NOTHING,
  self,
  overrides: NOTHING,
  config: undefined,
  inlining: NONE,
})

/** The context of a declaration's own body, in which each of its variables stands for itself. */
export function ownContext(entity: Entity, view: View): Context {
  const variables = variablesOf(entity)
  if (variables.length === 0) return freeContext(programOf(entity), view, referenceTo(entity))
  const params = variables.map(({ symbol, name }): [Instance, Type] => [symbol, { kind: 'param', name }])
  const self = ref(
    idOf(entity),
    params.map(([, type]) => type),
  )
  return { ...freeContext(programOf(entity), view, self), variables: new Map(params) }
}

/** `context` is the entity's own. */
export function parametersOf(entity: Entity, context: Context): readonly TypeParameter[] {
  if (context.variables.size === 0) return NONE
  return variablesOf(entity).map((variable) => {
    const bound = boundOf(variable, context)
    return {
      name: variable.name,
      bound: bound?.kind === 'unknown' ? undefined : bound,
      default: variable.default && convert(variable.default, context),
    }
  })
}

/** For a class and each of its ancestors, what that one's variables stand for. */
export function variablesAlong(cls: Class, context: Context): Map<Class, ReadonlyMap<Instance, Type>> {
  const along = new Map([[cls, context.variables]])
  // A Map's iterator also visits what is added on the way.
  for (const [owner, variables] of along) {
    for (const { target, args } of owner.bases) {
      if (target.kind !== 'class' || along.has(target)) continue
      const inner = { ...context, variables }
      const bound = bindVariables(target, argumentsFor(target, args, inner), inner)
      // A base that uses a variable without being generic leaves it to its child.
      along.set(target, bound.size > 0 ? bound : variables)
    }
  }
  return along
}
