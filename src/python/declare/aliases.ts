/** Tells type aliases from other variables, and looks through them. */

import { MAX_NESTING } from '../../model/diagnostics.js'
import type { Type } from '../../model/types.js'
import { returnsOf } from '../interpret/functions.js'
import { programOf, quietly } from '../interpret/program.js'
import { Scope } from '../interpret/scopes.js'
import { Term, type Variable, force, peek, step } from '../interpret/terms.js'
import { type Slot, type Value, argument, is, nameOf } from '../interpret/values.js'
import { memo } from '../query/memo.js'
import type { Expression } from '../syntax/summary.js'
import { partsOf } from './annotations.js'
import { convert } from './convert.js'
import { idOf } from './entities.js'
import { bindVariables } from './generics.js'
import { kindOf } from './kinds.js'
import type { Context, Rules } from './library.js'
import { callOf, externalName } from './values.js'

export function looksLikeType(slot: Slot, rules: Rules, depth = 0): boolean {
  const value = force(slot)
  if (is(value, 'external')) return rules.types.has(value.name)
  if (is(value, 'instance')) return rules.typeCalls.has(value.name ?? '')
  if (depth > MAX_NESTING) return false
  if (is(value, 'union')) return value.members.some((each) => looksLikeType(each, rules, depth + 1))
  if (!is(value, 'subscripted')) return is(value, 'class')
  return rules.forms.has(externalName(value.origin) ?? '') || looksLikeType(value.origin, rules, depth + 1)
}

/** False for an expression that surely gives no type. It saves running a call, such as that of an app's factory. */
export function mayGiveType(node: Expression, scope: Scope): boolean {
  if (
    node.kind === 'name' ||
    node.kind === 'attribute' ||
    node.kind === 'subscript' ||
    node.kind === 'conditional'
  )
    return true
  if (node.kind === 'binary') return node.operator === '|'
  if (node.kind !== 'call') return false
  const callee = force(new Term(node.callee, scope))
  const { natives } = scope.module.program
  if (natives.behaviours.get(nameOf(callee) ?? '')?.records) return false
  if (is(callee, 'class')) return callee.externals.has('builtins.type')
  // `type(x)` is mostly the class of some object, which is no payload.
  if (nameOf(callee) === 'builtins.type') return node.args.length > 1
  const fn = is(callee, 'method') ? callee.fn : callee
  const returned = is(fn, 'function') ? force(returnsOf(fn)) : undefined
  return (
    !is(returned, 'class') && returned !== null && !natives.behaviours.get(nameOf(returned) ?? '')?.records
  )
}

export const isAlias: (variable: Variable) => boolean = memo(
  (variable: Variable) => {
    const { node, scope, value } = variable
    if (node.kind === 'type') return true
    if (node.annotation) {
      const made = peek(value)
      const isOwnClass = is(made, 'class') && made.node === node
      return !isOwnClass && externalName(new Term(node.annotation, scope)) === 'typing.TypeAlias'
    }
    if (!mayGiveType(value.node, scope)) return false
    const held = force(value)
    // A class that a call has made for the variable is declared as a class. An item of a container is a mere value.
    if (is(held, 'class') && (held.node === node || (value.node.kind === 'subscript' && !held.anonymous)))
      return false
    return looksLikeType(held, programOf(variable).rules)
  },
  () => false,
)

export interface Resolved {
  /** The first alias on the way, or else the value at the end. */
  readonly target: Value | Variable
  /** Where that is written. */
  readonly term: Term
}

/** Follows a term to what it means as a type. */
export function resolve(first: Term): Resolved {
  let term = first
  let next: Slot = first
  for (let hops = 0; is(next, 'term'); hops++) {
    const { variable }: Term = next
    if (variable && isAlias(variable)) return { target: variable, term }
    if (hops > 1000 || (variable && is(force(next), 'unknown'))) return { target: force(next), term }
    if (next.role !== 'import' && !variable) term = next
    next = step(next)
  }
  return { target: next, term }
}

export const isVariable = (target: Resolved['target']): target is Variable =>
  (target as Partial<Variable> | null)?.kind === 'variable'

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

export const reachOf: (alias: Variable) => Reach = memo(
  (alias: Variable): Reach =>
    quietly(alias, () => {
      const { rules } = programOf(alias)
      const names = new Set<string>()
      const aliases = new Set([alias])
      let data = true
      let adopts = false
      const meet = (part: Resolved['target']): void => {
        if (isVariable(part)) {
          if (aliases.size < MAX_ALIASES) aliases.add(part)
        } else if (is(part, 'class')) {
          const kind = kindOf(part)
          names.add(idOf(part))
          data &&= kind.role === 'data' || (kind.role === 'other' && !kind.record && !kind.opaque)
          adopts ||= kind.adopts?.(part) ?? false
        } else if (is(part, 'external')) {
          const { name } = part
          names.add(name)
          data &&= !part.known || rules.types.has(name) || rules.forms.has(name)
        }
      }
      for (const { value } of aliases) partsOf(value).forEach(meet)
      return { names, data, adopts }
    }),
  () => ({ names: new Set(), data: false, adopts: false }),
)

/** The type that an alias stands for, given these arguments. */
export function aliasedType(alias: Variable, args: readonly Type[], context: Context): Type {
  const inlining = [...context.inlining, alias]
  return convert(alias.value, { ...context, inlining, variables: bindVariables(alias, args, context) })
}

/** The annotation inside a `type` statement or a `TypeAliasType`, or else the term itself. */
export function aliasedTerm(term: Term): Term {
  const call = callOf(term)
  return (call?.name === 'typing.TypeAliasType' && argument(call, 1, 'value')) || term
}
