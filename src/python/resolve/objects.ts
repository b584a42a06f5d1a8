/**
 * Follows an expression to the object that it yields, through factories, attributes and containers.
 * Where a condition that source cannot tell picks between objects, they are taken to be alike.
 */

import { evaluate } from '../evaluate/evaluate.js'
import { isTruthy, unwrap } from '../evaluate/values.js'
import type { Expression } from '../syntax/summary.js'
import { budget } from './budget.js'
import { directCall, entriesOf, itemsOf, returned } from './calls.js'
import { classMember, classOf } from './classes.js'
import { stateOf } from './conditions.js'
import { findModule, memberOfModule } from './imports.js'
import {
  type Callee,
  type Instance,
  assignedIn,
  attributeOf,
  enter,
  hasDecorator,
  startedAt,
} from './instances.js'
import { meaning } from './names.js'
import { bind, emptyScope, unpack } from './scopes.js'
import {
  type FunctionSymbol,
  type Scope,
  type Symbol,
  type Term,
  expression,
  missing,
  spell,
} from './symbols.js'

export type Target = Exclude<Symbol, { kind: 'variable' | 'function' }> | Callee

const bounded = budget(48, 1000)
const valueOf = (node: Expression | undefined, scope: Scope) =>
  unwrap(evaluate(node && { node, scope }, { defaults: true }))

export const isProperty = ({ fn }: Callee): boolean => hasDecorator(fn, /property$/)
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

function member(object: Term, name: string): Target | undefined {
  const owner = follow(object)
  if (owner.kind === 'module' || owner.kind === 'external')
    return settle(memberOfModule(object.scope.module.world, owner, name))
  if (owner.kind === 'class') return settle(classMember(owner, name))
  const instance = instanceIn(owner)
  const found = instance && attributeOf(instance, name)
  if (!found || 'node' in found) return found && follow(found)
  return isProperty(found) ? lastReturned(propertyScope(found, object)) : found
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
  const dotted = call?.name === 'importlib.import_module' && valueOf(first.node, first.scope)
  return typeof dotted === 'string' && dotted[0] !== '.' ? findModule(term.scope.module, dotted) : undefined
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

export function follow(term: Term): Target {
  const symbol = meaning(term)
  const { node, scope } = term
  if (symbol.kind === 'function')
    return calleeOf(symbol, node.kind === 'attribute' ? { node: node.object, scope } : undefined)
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
  return { ...call, cls: callee.kind === 'class' ? classOf(callee) : undefined }
}

/** What `object.name` holds by default, where `object` is an instance of a class that source shows. */
export function defaultOf(object: Term, name: string): Term | undefined {
  const instance = instanceIn(follow(object))
  const found = instance && attributeOf(instance, name)
  if (!found || 'node' in found) return found
  return isProperty(found) ? returned(propertyScope(found, object)) : undefined
}

/** The pairs of `.items()`, or the values of `.values()`. */
function dictElements({ node, scope }: Term): Term[] | undefined {
  const method = node.kind === 'call' && node.callee.kind === 'attribute' ? node.callee : undefined
  if (method?.name !== 'items' && method?.name !== 'values') return undefined
  const found = entriesOf({ node: method.object, scope })
  if (!found || found.open) return undefined
  return [...found.entries].map(([value, item]): Term => {
    const { at } = item.node
    const pair: Expression = { kind: 'tuple', at, items: [{ kind: 'string', at, value }, item.node] }
    return method.name === 'items' ? { node: pair, scope: item.scope } : item
  })
}

/** What a loop over this would meet. `None` counts as empty. */
export function elementsOf(term: Term): Term[] | undefined {
  return bounded(() => {
    const target = follow(term)
    if (target.kind !== 'expression') return undefined
    const { node, scope } = target
    if (node.kind === 'none') return []
    if (node.kind !== 'comprehension') return itemsOf(target) ?? dictElements(target)
    const items = elementsOf({ node: node.iterable, scope })
    return items
      ?.map((item, index) => turnScope({ node: node.target, scope }, item, index))
      .filter((turn) => valueOf(node.condition, turn) !== false)
      .map((turn) => ({ node: node.element, scope: turn }))
  })
}

/** The scope of one turn of a loop, in which its `target` stands for `item`, if source tells it. */
export function turnScope(target: Term, item: Term | undefined, index: number): Scope {
  // Not a function's scope: names outside it keep the meaning that they have where the loop stands.
  const scope = startedAt(emptyScope('header', target.scope), target, index)
  for (const [name, node] of unpack(target.node, item?.node ?? target.node))
    bind(scope, name, item ? expression({ node, scope: item.scope }) : missing(name))
  return scope
}
