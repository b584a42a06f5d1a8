/**
 * Follows an expression to the object that it yields, through factories, attributes and containers.
 * Where a condition that source cannot tell picks between objects, they are taken to be alike.
 */

import { evaluate } from '../evaluate/evaluate.js'
import { isTruthy, unwrap } from '../evaluate/values.js'
import type { Expression } from '../syntax/summary.js'
import { budget } from './budget.js'
import { argument, directCall, entriesOf, returned } from './calls.js'
import { classMember, classOf } from './classes.js'
import { stateOf } from './conditions.js'
import { findModule, memberOfModule, resolveImport } from './imports.js'
import { type Callee, type Instance, assignedIn, attributeOf, enter, hasDecorator } from './instances.js'
import { elementsOf, grown } from './loops.js'
import { meaning } from './names.js'
import { emptyScope, importOf } from './scopes.js'
import { type FunctionSymbol, type Scope, type Symbol, type Term, expression, spell } from './symbols.js'

export type Target = Exclude<Symbol, { kind: 'variable' | 'function' }> | Callee

const bounded = budget(48, 1000)
const valueOf = (node: Expression | undefined, scope: Scope) =>
  unwrap(evaluate(node && { node, scope }, { defaults: true }))

const isProperty = ({ fn }: Callee): boolean => hasDecorator(fn, /property$/)
const propertyScope = (getter: Callee, site: Term): Scope =>
  enter(getter, { ...(getter.self ?? site), args: [], keywords: new Map() })

/** Early returns tend to hand back a cached object or nothing, so the last one tells most. */
function lastReturned(scope: Scope): Target | undefined {
  const sure = returned(scope)
  if (sure) return follow(sure)
  const { node } =
    scope.statements.findLast(
      (each) => each.node.kind === 'return' && /live|maybe/.test(stateOf(each.guard)),
    ) ?? {}
  return node?.kind === 'return' && node.value ? follow({ node: node.value, scope }) : undefined
}

/** A class method gets the class that it was taken from, or else the one that defines it. */
function calleeOf(fn: FunctionSymbol, owner?: Term): Callee {
  const { parent, prefix } = fn.scope
  if (!parent || !hasDecorator(fn, /^classmethod$/)) return { kind: 'callee', fn, self: undefined }
  const node: Expression = { kind: 'name', id: prefix.split('.').at(-2) ?? '', at: Infinity }
  return { kind: 'callee', fn, self: owner ?? { node, scope: parent } }
}

function settle(symbol: Symbol | undefined): Target | undefined {
  if (symbol?.kind === 'function') return calleeOf(symbol)
  return symbol?.kind === 'variable' ? follow(symbol.value) : symbol
}

const isSettings = ({ cls }: Instance): boolean =>
  [...(cls?.externals ?? [])].some((name) => name.endsWith('.BaseSettings'))

function member(object: Term, name: string): Target | undefined {
  const owner = follow(object)
  if (owner.kind === 'module' || owner.kind === 'external')
    return settle(memberOfModule(object.scope.module.world, owner, name))
  if (owner.kind === 'class') return settle(classMember(owner, name))
  const instance = instanceIn(owner)
  const found = instance && attributeOf(instance, name)
  if (!found) return undefined
  const held =
    'node' in found ? follow(found) : isProperty(found) ? lastReturned(propertyScope(found, object)) : found
  if (held?.kind !== 'expression' || !isSettings(instance)) return held
  return expression({ node: held.node, scope: { ...emptyScope('header', held.scope), presumed: true } })
}

function result(term: Term, callee: Expression): Target | undefined {
  const target = follow({ node: callee, scope: term.scope })
  const call = directCall(term)
  if (target.kind === 'callee') return call && lastReturned(enter(target, call))
  const [first, second] = call?.args ?? []
  if (!first) return undefined
  if (call?.name === 'typing.cast') return second && follow(second)
  if (call?.name === 'builtins.getattr') {
    const name = second && valueOf(second.node, second.scope)
    return typeof name === 'string' ? member(first, name) : undefined
  }
  if (call?.name !== 'importlib.import_module') return undefined
  const dotted = valueOf(first.node, first.scope)
  if (typeof dotted !== 'string') return undefined
  if (dotted[0] !== '.') return findModule(term.scope.module, dotted)
  const anchor = argument(call, 1, 'package')
  if (anchor && spell(anchor.node) === '__package__') {
    const module = dotted.replace(/^\.+/, '')
    const level = dotted.length - module.length
    return settle(resolveImport(importOf(anchor.scope, level, module)))
  }
  const base = anchor && valueOf(anchor.node, anchor.scope)
  return typeof base === 'string' && dotted[1] !== '.'
    ? findModule(term.scope.module, base + dotted)
    : undefined
}

function step(term: Term): Target | undefined {
  const { node, scope } = term
  const next = (part: Expression | undefined): Target | undefined => part && follow({ node: part, scope })
  switch (node.kind) {
    case 'attribute': {
      const assigned = assignedIn(scope, spell(node), node.at)
      const own = assigned && assigned.node !== node ? follow(assigned) : undefined
      return own ?? member({ node: node.object, scope }, node.name)
    }
    case 'call':
      return result(term, node.callee)
    case 'subscript': {
      const object = { node: node.object, scope }
      const key = valueOf(node.args[0], scope)
      if (typeof key !== 'string' && typeof key !== 'bigint') return undefined
      const item =
        entriesOf(object)?.entries.get(String(key)) ??
        (typeof key === 'bigint' ? elementsOf(object)?.at(Number(key)) : undefined)
      return item && follow(item)
    }
    case 'conditional': {
      const test = valueOf(node.test, scope)
      const holds = test === undefined ? node.whenTrue.kind !== 'none' : isTruthy(test)
      return next(holds ? node.whenTrue : node.whenFalse)
    }
    case 'binary': {
      if (node.operator !== 'or') return undefined
      const chosen = node.operands.find((operand) =>
        isTruthy(valueOf(operand, scope) ?? isSet(operand, scope)),
      )
      return next(chosen ?? node.operands.at(-1))
    }
    default:
      return undefined
  }
}

/** Neither `None` nor a parameter that nothing was passed for. */
function isSet(node: Expression, scope: Scope): boolean {
  const symbol = meaning({ node, scope })
  return symbol.kind === 'expression'
    ? symbol.node.kind !== 'none'
    : symbol.kind !== 'external' || symbol.known
}

/** The first of several values that a function gives a name under conditions. */
function firstBound({ node, scope: start }: Term): Term | undefined {
  for (let scope: Scope | undefined = start; scope?.parent && node.kind === 'name'; scope = scope.parent) {
    for (const { target, guard, end } of scope.bindings.get(node.id) ?? []) {
      const fits = end <= node.at && stateOf(guard) !== 'dead'
      if (fits && target.kind === 'variable' && target.value.node.kind !== 'none') return target.value
    }
  }
  return undefined
}

const CONTAINER = /^(list|dict|set|binary|comprehension)$/

export function follow(term: Term): Target {
  const symbol = meaning(term)
  const { node, scope } = term
  if (symbol.kind === 'function')
    return calleeOf(symbol, node.kind === 'attribute' ? { node: node.object, scope } : undefined)
  const mayGrow =
    symbol.kind === 'expression'
      ? CONTAINER.test(symbol.node.kind)
      : symbol.kind === 'external' && !symbol.known
  const whole = mayGrow && bounded(() => grown(term))
  if (whole) return expression(whole)
  if (symbol.kind === 'expression') return bounded(() => step(symbol)) ?? symbol
  if (symbol.kind !== 'external' || symbol.known) return symbol
  const chosen = firstBound(term)
  return bounded(() => (chosen ? follow(chosen) : step(term))) ?? symbol
}

/** The object that a call makes, which `follow` has not been able to see into. */
export function instanceIn(target: Target): Instance | undefined {
  const call = target.kind === 'expression' && target.node.kind === 'call' ? directCall(target) : undefined
  if (!call) return undefined
  let callee: Symbol | Target = call.callee
  if (callee.kind === 'expression') {
    const { node, scope }: Term = callee
    // `Repository[User](…)` makes a `Repository`.
    const generic: Target | false = node.kind === 'subscript' && follow({ node: node.object, scope })
    callee = generic && generic.kind === 'class' ? generic : follow(callee)
  }
  const cls = callee.kind === 'class' ? classOf(callee) : undefined
  // In Node 20, a spread copy that gains a key is slow and large.
  return Object.assign({ cls }, call)
}

/** What `object.name` holds by default, where `object` is an instance of a class that source shows. */
export function defaultOf(object: Term, name: string): Term | undefined {
  const instance = instanceIn(follow(object))
  const found = instance && attributeOf(instance, name)
  if (!found || 'node' in found) return found
  return isProperty(found) ? returned(propertyScope(found, object)) : undefined
}

/** The import or name that cannot be found, by way of which source loses track of an object. */
export function lostIn(term: Term): string | undefined {
  const target = follow(term)
  if (target.kind === 'external') return target.known ? undefined : target.name
  if (target.kind === 'class') return classOf(target)?.lostBase
  if (target.kind !== 'expression') return undefined
  const { node, scope } = target
  const head = node.kind === 'call' ? node.callee : 'object' in node ? node.object : undefined
  return head && bounded(() => lostIn({ node: head, scope }))
}
