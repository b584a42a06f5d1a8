/** Type variables, in both spellings, and what they stand for along a line of descent. */

import { NONE, UNKNOWN, ref, union } from '../../model/build.js'
import type { TypeParameter, View } from '../../model/declarations.js'
import type { Reference, Type } from '../../model/types.js'
import { directCall, itemsOf } from '../resolve/calls.js'
import { classScope } from '../resolve/class-scope.js'
import { type Base, type Class, classOf } from '../resolve/classes.js'
import { original, resolve } from '../resolve/names.js'
import { type Entity, type Scope, type Symbol, type Term, memoise, termsOf } from '../resolve/symbols.js'
import { symbolsIn } from './annotations.js'
import { convert } from './convert.js'
import { idOf, referenceTo } from './ids.js'
import type { Context } from './library.js'

export interface TypeVariable {
  readonly symbol: Symbol
  readonly name: string
  /** The bound, or the constraints. */
  readonly bounds: readonly Term[]
  readonly default: Term | undefined
  /** A `TypeVarTuple` or a `ParamSpec`, which TypeScript's parameters cannot stand for. */
  readonly variadic: boolean
}

export function typeVariable(symbol: Symbol): TypeVariable | undefined {
  if (symbol.kind === 'typeParameter') {
    const { name, node, scope } = symbol
    const bounds = termsOf(
      node.bound?.kind === 'tuple' ? node.bound.items : node.bound ? [node.bound] : [],
      scope,
    )
    return {
      symbol,
      name,
      bounds,
      default: node.default && { node: node.default, scope },
      variadic: !!node.star,
    }
  }
  const call =
    symbol.kind === 'variable' && symbol.value.node.kind === 'call' ? directCall(symbol.value) : undefined
  if (symbol.kind !== 'variable' || !call || !/^typing\.(TypeVar(Tuple)?|ParamSpec)$/.test(call.name ?? ''))
    return undefined
  const bound = call.keywords.get('bound')
  return {
    symbol,
    name: symbol.name,
    bounds: bound && bound.node.kind !== 'none' ? [bound] : call.args.slice(1),
    default: call.keywords.get('default'),
    variadic: call.name !== 'typing.TypeVar',
  }
}

function variablesIn(terms: readonly Term[]): TypeVariable[] {
  const symbols: Symbol[] = []
  for (const term of terms) symbolsIn(term, symbols)
  // Following every `A = B` would be slow down a long chain of aliases, and a variable is renamed once at most.
  const renamed = (symbol: Symbol): Symbol =>
    symbol.kind === 'variable' && symbol.value.node.kind !== 'call' ? resolve(symbol.value) : symbol
  return [...new Set(symbols.map(renamed))].map(typeVariable).filter((variable) => variable !== undefined)
}

function declaredIn(scope: Scope | undefined): TypeVariable[] {
  const targets = [...(scope?.bindings.values() ?? [])].flatMap(([binding]) => binding?.target ?? [])
  return targets.flatMap((target) => (target.kind === 'import' ? [] : (typeVariable(target) ?? [])))
}

const declaredVariables = memoise(
  (entity: Entity): readonly TypeVariable[] => {
    if (entity.kind === 'class' && entity.node.typeParams.length > 0)
      return declaredIn(classScope(entity).parent)
    const cls = classOf(entity)
    if (cls) {
      const explicit = cls.bases.find(
        ({ target, args }) =>
          target.kind === 'external' && /^typing\.(Generic|Protocol)$/.test(target.name) && args[0],
      )
      return variablesIn(explicit?.args ?? cls.bases.flatMap((base) => base.args))
    }
    if (entity.kind === 'class') return []
    if (entity.node.kind === 'type')
      return entity.node.typeParams.length > 0 ? declaredIn(entity.value.scope) : []
    const listed =
      entity.value.node.kind === 'call' ? directCall(entity.value)?.keywords.get('type_params') : undefined
    const items = listed && itemsOf(listed)
    return items
      ? items.flatMap((item) => typeVariable(original(resolve(item))) ?? [])
      : variablesIn([entity.value])
  },
  () => [],
)

const hasNoArguments = ({ args }: Base): boolean => args.length === 0

/** Those before any variadic one, since the arguments of the others cannot be told apart. */
export function variablesOf(entity: Entity): readonly TypeVariable[] {
  if (entity.kind === 'class' && entity.node.typeParams.length === 0) {
    // Most classes are plainly not generic, and need no memo.
    if (entity.node.bases.length === 0 || classOf(entity)?.bases.every(hasNoArguments)) return NONE
  }
  const variables = declaredVariables(entity)
  const variadic = variables.findIndex((variable) => variable.variadic)
  return variadic < 0 ? variables : variables.slice(0, variadic)
}

const boundOf = (variable: TypeVariable, context: Context): Type | undefined =>
  variable.bounds[0] && union(variable.bounds.map((bound) => convert(bound, context)))

/** A bound can lead back to its variable through a class or an alias, which binds its variables afresh. */
const unbinding = new Set<Symbol>()

/** What a variable means where nothing gives it a value. */
export function unboundType(variable: TypeVariable, context: Context): Type {
  const { symbol } = variable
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
): ReadonlyMap<Symbol, Type> {
  const variables = new Map<Symbol, Type>()
  for (const [index, variable] of variablesOf(entity).entries()) {
    variables.set(variable.symbol, args[index] ?? unboundType(variable, { ...context, variables }))
  }
  return variables
}

export function reference(entity: Entity, args: readonly Term[], context: Context): Reference {
  if (args.length === 0) return referenceTo(entity)
  const used = args.slice(0, variablesOf(entity).length)
  return ref(
    idOf(entity),
    used.map((arg) => convert(arg, context)),
  )
}

const NOTHING: ReadonlyMap<never, never> = new Map<never, never>()

export const freeContext = (view: View, self?: Type): Context => ({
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
  if (variables.length === 0) return freeContext(view, referenceTo(entity))
  const params = variables.map(({ symbol, name }): [Symbol, Type] => [symbol, { kind: 'param', name }])
  const self = ref(
    idOf(entity),
    params.map(([, type]) => type),
  )
  return { ...freeContext(view, self), variables: new Map(params) }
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
export function variablesAlong(cls: Class, context: Context): Map<Class, ReadonlyMap<Symbol, Type>> {
  const along = new Map([[cls, context.variables]])
  // A Map's iterator also visits what is added on the way.
  for (const [owner, variables] of along) {
    for (const { target, args } of owner.bases) {
      if (target.kind !== 'class' || along.has(target)) continue
      const inner = { ...context, variables }
      const bound = bindVariables(target.symbol, reference(target.symbol, args, inner).args, inner)
      // A base that uses a variable without being generic leaves it to its child.
      along.set(target, bound.size > 0 ? bound : variables)
    }
  }
  return along
}
