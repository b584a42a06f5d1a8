/** Unrolls loops and comprehensions over what source spells out. */

import { evaluate } from '../evaluate/evaluate.js'
import { type Value, asItems, attempt, isMember, isTruthy } from '../evaluate/values.js'
import type { Expression, Statement } from '../syntax/summary.js'
import { mutation, unpack } from './assignments.js'
import { budget } from './budget.js'
import { argument, directCall, entriesOf, itemsOf } from './calls.js'
import { inLoop, stateOf } from './conditions.js'
import { startedAt } from './instances.js'
import { resolve } from './names.js'
import { follow } from './objects.js'
import { bind, emptyScope, fill } from './scopes.js'
import { type Scope, type Term, type VariableSymbol, expression, missing } from './symbols.js'

const bounded = budget(48, 1000)

function literalOf(value: Value, { node: { at }, scope }: Term): Term | undefined {
  if (typeof value === 'string') return { node: { kind: 'string', at, value }, scope }
  if (typeof value !== 'bigint') return undefined
  return { node: { kind: 'number', at, value: Number(value), float: false }, scope }
}

const allOf = <Item>(items: readonly (Item | undefined)[]): Item[] | undefined =>
  items.includes(undefined) ? undefined : items.filter((item) => item !== undefined)

/** Terms from several scopes, under names in one, so that a new expression can hold them. */
function named(
  items: readonly (Term | undefined)[],
  { node: { at }, scope: outer }: Term,
): [Expression[], Scope] {
  const scope = emptyScope('header', outer)
  const names = items.map((item, index): Expression => {
    const id = `*${index}`
    bind(scope, id, item ? expression(item) : missing(id))
    return { kind: 'name', id, at }
  })
  return [names, scope]
}

function tupleOf(terms: readonly (Term | undefined)[], site: Term): Term {
  const [items, scope] = named(terms, site)
  return { node: { kind: 'tuple', at: site.node.at, items }, scope }
}

/** The keys of a dict, the pairs of its `.items()`, or its `.values()`. */
function dictElements(term: Term): Term[] | undefined {
  const { node, scope } = term
  const callee = node.kind === 'call' && node.callee.kind === 'attribute' ? node.callee : undefined
  const method = callee && /^(keys|items|values)$/.test(callee.name) ? callee : undefined
  const dict = method ? follow({ node: method.object, scope }) : expression(term)
  const found = dict.kind === 'expression' ? entriesOf(dict) : undefined
  if (!found || found.open) return undefined
  // The keys of `entries` are text, even where they were numbers.
  const keyOf = (key: string): Term | undefined => literalOf(/^\d+$/.test(key) ? BigInt(key) : key, term)
  if (method?.name === 'values') return [...found.entries.values()]
  return allOf(
    [...found.entries].map(([key, item]) =>
      method?.name === 'items' ? tupleOf([keyOf(key), item], term) : keyOf(key),
    ),
  )
}

/** What `enumerate` and `zip` yield, and `sorted`, though not in its order. */
function builtinElements(term: Term): Term[] | undefined {
  const call = directCall(term)
  if (call?.name === 'builtins.sorted') return call.args[0] && elementsOf(call.args[0])
  if (call?.name === 'builtins.zip') {
    const lists = allOf(call.args.map(elementsOf))
    const shortest = lists?.toSorted((a, b) => a.length - b.length)[0]
    return (
      lists &&
      shortest?.map((_, index) =>
        tupleOf(
          lists.map((list) => list[index]),
          term,
        ),
      )
    )
  }
  if (call?.name !== 'builtins.enumerate' || !call.args[0]) return undefined
  const given = argument(call, 1, 'start')
  const start = given ? evaluate(given) : 0n
  return elementsOf(call.args[0])?.map((item, index) =>
    tupleOf([typeof start === 'bigint' ? literalOf(start + BigInt(index), term) : undefined, item], term),
  )
}

/** Strings and integers that are worked out, as by `range` or `split`. */
function computedElements(term: Term): Term[] | undefined {
  const value = evaluate(term)
  return Array.isArray(value) ? allOf(value.map((each) => literalOf(each, term))) : undefined
}

/** The members of an enum. */
function classElements(term: Term): Term[] | undefined {
  const { node: object, scope } = term
  const members = attempt(() => asItems(evaluate(term)))
  return members
    ?.filter(isMember)
    .map(({ name }) => ({ node: { kind: 'attribute', at: object.at, object, name }, scope }))
}

/** What a loop over this would meet. `None` counts as empty. */
export function elementsOf(term: Term): Term[] | undefined {
  return bounded(() => {
    const target = follow(term)
    if (target.kind === 'class') return classElements(term)
    if (target.kind !== 'expression') return undefined
    const { node, scope } = target
    if (node.kind === 'none') return []
    if (node.kind === 'comprehension')
      return turnsOf(node, scope)?.map((turn) => ({ node: node.key ?? node.element, scope: turn.scope }))
    return itemsOf(target) ?? dictElements(target) ?? builtinElements(target) ?? computedElements(target)
  })
}

export interface Turn {
  readonly scope: Scope
  /** `false` when source cannot tell whether the condition lets it through. */
  readonly sure: boolean
}

export function turnsOf(
  node: Extract<Expression, { kind: 'comprehension' }>,
  outer: Scope,
): Turn[] | undefined {
  return elementsOf({ node: node.iterable, scope: outer })?.flatMap((item, index) => {
    const scope = turnScope({ node: node.target, scope: outer }, item, index)
    const passes = node.condition ? evaluate({ node: node.condition, scope }, { defaults: true }) : true
    return passes === undefined || isTruthy(passes) ? { scope, sure: passes !== undefined } : []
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

/** The scope of each turn of a `for`, with its body. One turn with no item stands for a loop that source cannot tell. */
export function unroll(node: Extract<Statement, { kind: 'for' }>, scope: Scope): Scope[] {
  const items = elementsOf({ node: node.iterable, scope }) ?? [undefined]
  return items.map((item, index) => fill(turnScope({ node: node.target, scope }, item, index), node.body))
}

/** What the statements between two offsets add to a list or dict. `undefined` for what source cannot tell. */
function additions(scope: Scope, name: string, from: number, to: number): (Term | undefined)[] {
  return scope.statements.flatMap(({ node, guard }) => {
    if (node.at < from || node.at >= to || inLoop(guard) || stateOf(guard) === 'dead') return []
    if (node.kind === 'for' || node.kind === 'while') {
      const { statements } = fill(emptyScope('header', scope), node.body)
      if (!statements.some((each) => mutation(each.node)?.name === name)) return []
      if (node.kind === 'while' || !elementsOf({ node: node.iterable, scope })) return [undefined]
      return (
        bounded(() => unroll(node, scope).flatMap((turn) => additions(turn, name, from, to))) ?? [undefined]
      )
    }
    const change = mutation(node)
    const added = change?.name === name && change.value.kind === 'binary' && change.value.operands[1]
    return added ? [{ node: added, scope }] : []
  })
}

/** The scope that binds a name, the name that it has there, and the offset at which it is asked for. */
function homeOf(term: Term): [Scope, string, number] | undefined {
  const { node } = term
  const symbol = resolve(term)
  if (symbol.kind === 'expression') return symbol.node === node ? undefined : bounded(() => homeOf(symbol))
  let at = node.at
  for (let scope: Scope | undefined = term.scope; scope && node.kind === 'name'; scope = scope.parent) {
    if (scope.bindings.get(node.id)?.at(-1)?.target.kind === 'variable') return [scope, node.id, at]
    if (scope.kind === 'function') at = Infinity
  }
  return symbol.kind === 'variable' ? [symbol.scope, symbol.name, Infinity] : undefined
}

/** Scopes note `a.append(b)` and its kin as `a = a + [b]`, where the new value stands at the statement's own offset. */
const isChange = ({ node, value }: VariableSymbol): boolean =>
  value.node.kind === 'binary' && value.node.at === node.at

/** A list or dict that grows in loops or under conditions, as one expression with all that may be added. */
export function grown(term: Term): Term | undefined {
  const [home, name = '', at = 0] = homeOf(term) ?? []
  const bindings = home?.bindings.get(name)?.filter(({ end }) => end <= at) ?? []
  const start = bindings.findLastIndex(({ target }) => target.kind !== 'variable' || !isChange(target))
  const [first, ...changes] = bindings.slice(Math.max(start, 0))
  if (!home || first?.target.kind !== 'variable' || !changes.some(({ guard }) => guard)) return undefined
  const { value } = first.target
  const operator = itemsOf(value) ? '+' : entriesOf(value) ? '|' : undefined
  if (!operator) return undefined
  const [operands, scope] = named([value, ...additions(home, name, first.end, at)], value)
  return { node: { kind: 'binary', at: value.node.at, operator, operands }, scope }
}
