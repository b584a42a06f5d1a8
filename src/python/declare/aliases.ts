/** Tells type aliases from other variables, and looks through them. */

import type { Type } from '../../model/types.js'
import { argument, directCall, reduce } from '../resolve/calls.js'
import { classOf } from '../resolve/classes.js'
import { quietly } from '../resolve/memo.js'
import { externalName, original, resolve } from '../resolve/names.js'
import { type Symbol, type Term, type VariableSymbol, inFunction, memoise } from '../resolve/symbols.js'
import { symbolsIn } from './annotations.js'
import { convert } from './convert.js'
import { bindVariables } from './generics.js'
import { idOf } from './ids.js'
import { kindOf } from './kinds.js'
import type { Context } from './library.js'

/** `undefined` when only its value can tell. */
function declaredAlias({ node, scope }: VariableSymbol): boolean | undefined {
  if (node.kind === 'type') return true
  return node.annotation && externalName({ node: node.annotation, scope }) === 'typing.TypeAlias'
}

/** How many calls, parameters and local names are looked through. Helpers that call each other have no end of them. */
const MAX_DETOURS = 200

function looksLikeType(term: Term, detours = { left: MAX_DETOURS }): boolean {
  const { node, scope } = term
  const through = (next: Term): boolean => detours.left-- > 0 && looksLikeType(next, detours)
  const { libraries } = scope.module.world
  switch (node.kind) {
    case 'name':
    case 'attribute': {
      const symbol = resolve(term)
      if (symbol.kind === 'external') return libraries.types.has(symbol.name)
      if (symbol.kind === 'expression') return symbol.node !== node && through(symbol)
      if (classOf(symbol)) return true
      if (symbol.kind !== 'variable') return false
      // A function's variables are new at each call, so the memo would not see a cycle among them.
      return inFunction(symbol.scope) ? (declaredAlias(symbol) ?? through(symbol.value)) : isAlias(symbol)
    }
    case 'subscript': {
      const head = { node: node.object, scope }
      const cls = classOf(original(resolve(head)))
      // `Color["RED"]` is a member.
      return cls
        ? !kindOf(cls).value
        : libraries.forms.has(externalName(head) ?? '') || looksLikeType(head, detours)
    }
    case 'binary':
      return (
        node.operator === '|' &&
        node.operands.some((operand) => looksLikeType({ node: operand, scope }, detours))
      )
    case 'call':
    case 'conditional': {
      const reduced = reduce(term)
      if (reduced.node !== node) return through(reduced)
      const name = directCall(term)?.name ?? ''
      // `type(x)` is mostly the class of some object, which is no payload.
      return libraries.typeCalls.has(name) && name !== 'builtins.type'
    }
    default:
      return false
  }
}

const namesType = memoise(
  (symbol: VariableSymbol) => declaredAlias(symbol) ?? looksLikeType(symbol.value),
  () => false,
)

export function isAlias(symbol: VariableSymbol): boolean {
  const { kind } = symbol.value.node
  const isValue = kind === 'list' || kind === 'dict' || kind === 'string' || kind === 'number'
  return !(isValue && symbol.node.kind === 'assign' && !symbol.node.annotation) && namesType(symbol)
}

export interface Reach {
  /** The dotted names, and the ids of classes, that an alias is made of. */
  readonly names: ReadonlySet<string>
  /** Whether all of it can go into JSON. */
  readonly data: boolean
  /** Whether it holds a class that takes over the config of the model around it. */
  readonly adopts: boolean
}

/** Keeps the work linear in a long chain of aliases, at the price of not seeing its far end. */
const MAX_ALIASES = 32

export const reachOf: (alias: VariableSymbol) => Reach = memoise(
  (alias: VariableSymbol): Reach =>
    quietly(() => {
      const { libraries } = alias.scope.module.world
      const names = new Set<string>()
      const aliases = new Set([alias])
      let data = true
      let adopts = false
      const meet = (symbol: Symbol): void => {
        const cls = classOf(symbol)
        if (cls) {
          const kind = kindOf(cls)
          names.add(idOf(cls.symbol))
          data &&= kind.role === 'data' || (kind.role === 'other' && !kind.record && !kind.opaque)
          adopts ||= kind.adopts?.(cls) ?? false
        } else if (symbol.kind === 'variable' && aliases.size < MAX_ALIASES) aliases.add(symbol)
        else if (symbol.kind === 'external') {
          const { name } = symbol
          names.add(name)
          data &&= !symbol.known || libraries.types.has(name) || libraries.forms.has(name)
        }
      }
      for (const { value } of aliases) symbolsIn(value).forEach(meet)
      return { names, data, adopts }
    }),
  () => ({ names: new Set(), data: false, adopts: false }),
)

/** The type that an alias stands for, given these arguments. */
export function aliasedType(alias: VariableSymbol, args: readonly Type[], context: Context): Type {
  const inlining = [...context.inlining, alias]
  return convert(alias.value, { ...context, inlining, variables: bindVariables(alias, args, context) })
}

/** The annotation that an alias names, inside `NewType` or `TypeAliasType` if need be. */
export function aliasedTerm({ value }: VariableSymbol): Term {
  const call = value.node.kind === 'call' ? directCall(value) : undefined
  return (call?.name === 'typing.TypeAliasType' && argument(call, 1, 'value')) || value
}
