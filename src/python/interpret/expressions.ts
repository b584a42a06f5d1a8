/** Evaluates expressions. */

import { STRING } from '../../model/build.js'
import type { Expression, ExpressionOf } from '../syntax/summary.js'
import { getAttribute } from './attributes.js'
import { comprehend } from './comprehensions.js'
import { type Doubt, assume, decide, either, negated, valueUnder } from './conditions.js'
import { escape } from './escapes.js'
import { functionOf } from './functions.js'
import { added, dictOf, instanceOf, sequenceOf, setEntry } from './heap.js'
import { itemsOf, pairsOf } from './iteration.js'
import { callLazily, packageBehind } from './laziness.js'
import { bind, localIn } from './names.js'
import { narrowed, whileNarrowed } from './narrowing.js'
import { operate } from './operators.js'
import { requestOf } from './requests.js'
import type { Scope } from './scopes.js'
import { getItem, isTypeLike } from './subscripts.js'
import { Term, constantOf, deferred, force, termAt } from './terms.js'
import { MAX_LENGTH, formatValue } from './text.js'
import { choice, derived, doubtOf, lifted, many, unknown } from './unknown.js'
import {
  type Call,
  NO_KEYWORDS,
  type Site,
  type Slot,
  type Unknown,
  type Value,
  is,
  isAbsent,
  known,
} from './values.js'

const isImport = (slot: Slot): boolean => is(slot, 'term') && typeof slot.source === 'object'

/** Evaluates an expression, and keeps where it stands. A name from the top of the module is looked up when it is needed. */
export function termOf(node: Expression, scope: Scope): Term {
  if (node.kind === 'name') {
    const local = localIn(scope, node.id, node.at)
    const request = requestOf({ scope })
    if (request && (local === undefined || scope.home.get(node.id) !== local || isImport(local)))
      return new Term(node, scope, narrowed(node, request.outerName(node.id, local, { node, scope }), scope))
    return local === undefined || scope.annotation === 'late'
      ? new Term(node, scope.frozen())
      : new Term(node, scope, local)
  }
  if (node.kind !== 'fstring' && (node.kind !== 'binary' || node.operator !== '+'))
    return new Term(node, scope, evaluate(node, scope))
  const parts = (node.kind === 'fstring' ? node.parts : node.operands).map((part) => termOf(part, scope))
  const term = new Term(
    node,
    scope,
    node.kind === 'fstring' ? joined(parts, { node, scope }) : folded('+', parts, { node, scope }),
  )
  term.parts = parts
  return term
}

export const valueOf = (node: Expression, scope: Scope): Value => force(evaluate(node, scope))

function joined(parts: readonly Term[], at: Site): Slot {
  return lifted(
    parts.map(force),
    at,
    (values) => {
      const texts = values.map((value) => formatValue(value, '', at))
      const length = texts.reduce((sum, text) => sum + (text?.length ?? Infinity), 0)
      if (length > MAX_LENGTH) return { ...unknown(at), type: STRING }
      at.scope.module.program.budget.spend(length >> 5)
      return texts.join('')
    },
    STRING,
  )
}

function folded(operator: string, operands: readonly Term[], at: Site): Slot {
  const values = operands.map(force)
  if (
    operator === '|' &&
    values.some(isTypeLike) &&
    !values.some((each) => is(each, 'dict') || is(each, 'set'))
  )
    return { kind: 'union', members: operands }
  if (
    operator === '|' &&
    !requestOf(at) &&
    values.every((each) => each === null || typeof each === 'string' || is(each, 'unknown')) &&
    values.includes(null)
  )
    return { kind: 'union', members: operands }
  return values.reduce((left, right) => force(operate(operator, left, right, at)))
}

/** `and` or `or`, from the operand at `index` on. */
function shortCircuit(node: ExpressionOf<'binary'>, scope: Scope, first: number): Slot {
  const stopsOn = node.operator === 'or'
  for (let index = first; ; index++) {
    const term = termOf(node.operands[index] ?? node, scope)
    const truth = index === node.operands.length - 1 ? stopsOn : decide(term, term)
    if (truth === stopsOn) return term
    if (typeof truth === 'boolean') continue
    const stops: Doubt = stopsOn ? truth : negated(truth)
    const rest = valueUnder(negated(stops), term, () =>
      whileNarrowed(term.node, !stopsOn, scope, () => shortCircuit(node, scope, index + 1)),
    )
    const value = force(term)
    // Only the options that stop the run are its result.
    const options = is(value, 'unknown')
      ? value.options?.filter((option) => decide(option, term) !== !stopsOn)
      : undefined
    const kept = is(value, 'unknown') && options ? { ...value, options } : term
    // `unknown and False` is false either way, though which false value it gives is not known.
    if (
      !options &&
      !requestOf(term) &&
      typeof force(rest) === 'boolean' &&
      force(rest) === stopsOn &&
      !doubtOf(value, term)?.type
    )
      return rest
    return either(stops, kept, rest)
  }
}

/** The items of a display or the arguments of a call, with `*` spread. */
function spreadItems(nodes: readonly Expression[], scope: Scope): Slot[] {
  const items: Slot[] = []
  for (const node of nodes) {
    if (node.kind !== 'star') items.push(termOf(node, scope))
    else for (const item of itemsOf(termOf(node.value, scope), { node: node.value, scope })) items.push(item)
  }
  return items
}

function asArgument(term: Term): Term {
  term.role = 'argument'
  return term
}

export function callAt(node: ExpressionOf<'call'>, scope: Scope): Call {
  const at = { node, scope }
  const args: Term[] = []
  let open: Unknown | undefined
  // After an item that may be absent, the position of the next is not known.
  const add = (term: Term): void => (open && requestOf(at) ? escape(term, open, at) : void args.push(term))
  for (const each of node.args) {
    if (each.kind !== 'star') add(asArgument(termOf(each, scope)))
    else {
      for (const item of itemsOf(termOf(each.value, scope), at)) {
        if (isAbsent(item) && (!item.options || requestOf(at))) open ??= many(item, item)
        if (!isAbsent(item) || item.options) add(termAt(at, item))
      }
    }
  }
  if (node.keywords.length === 0) return { node, scope, args, keywords: NO_KEYWORDS, open }
  const keywords = new Map<string, Term>()
  for (const { name, value } of node.keywords) {
    const term = asArgument(termOf(value, scope))
    if (name !== undefined) keywords.set(name, term)
    else {
      for (const [key, slot] of pairsOf(term, term)) {
        const text = is(key, 'instance') ? key.primitive : key
        if (typeof text === 'string') keywords.set(text, termAt(term, slot))
        else open = derived(doubtOf(key, term) ?? unknown(term), { ofKeywords: true })
      }
    }
  }
  return { node, scope, args, keywords, open }
}

/** `discarded` says that nothing uses the result, so that the call is there for its effects. */
export const evaluateCall = (node: ExpressionOf<'call'>, scope: Scope, discarded = false): Slot =>
  callLazily(termOf(node.callee, scope), callAt(node, scope), discarded)

/** The arguments of `a[…]`. */
export function indexesAt(node: ExpressionOf<'subscript'>, scope: Scope): Term[] {
  return node.args.flatMap((each) => {
    if (each.kind !== 'star') return termOf(each, scope)
    const spread = termOf(each.value, scope)
    const value = force(spread)
    // `*tuple[int, ...]` and `*Ts` stay as they are, but an enum lists its members.
    if (!is(value, 'class') && isTypeLike(value))
      return new Term(each, scope, {
        kind: 'subscripted',
        origin: termAt(spread, known('typing.Unpack')),
        args: [spread],
      })
    return itemsOf(value, spread).map((item) => termAt(spread, item))
  })
}

function yielded({ value }: ExpressionOf<'yield'>, at: Site): Slot {
  const { frame } = at.scope.home
  for (const item of value ? spreadItems([value], at.scope) : [null])
    frame?.yields?.push(added(at, frame, item))
  // What has been yielded is used before the function goes on to change it.
  if (requestOf(at)) assume({ cause: unknown(at), likely: undefined }, at)
  return null
}

function compute(node: Expression, scope: Scope): Slot {
  const at = { node, scope }
  switch (node.kind) {
    case 'attribute': {
      const object = termOf(node.object, scope)
      const from = packageBehind(object)
      const get = (): Slot => getAttribute(force(object), node.name, at)
      if (requestOf(at)) return narrowed(node, get(), scope)
      return from === undefined ? get() : deferred(at, get, from)
    }
    case 'call':
      return evaluateCall(node, scope)
    case 'subscript':
      return getItem(termOf(node.object, scope), indexesAt(node, scope), at)
    case 'slice': {
      const args = [node.from, node.to, node.step].map((part) =>
        part ? termOf(part, scope) : termAt(at, null),
      )
      return instanceOf(known('builtins.slice'), at, { args, keywords: NO_KEYWORDS })
    }
    case 'list':
    case 'tuple':
    case 'set':
      return sequenceOf(node.kind, spreadItems(node.items, scope), at)
    case 'dict': {
      const dict = dictOf(at)
      for (const { key, value } of node.entries) {
        if (key) setEntry(dict, valueOf(key, scope), termOf(value, scope), at)
        else
          for (const [each, slot] of pairsOf(termOf(value, scope), { node: value, scope }))
            setEntry(dict, each, slot, at)
      }
      return dict
    }
    case 'fstring':
      return termOf(node, scope)
    case 'formatted':
      return lifted(
        [valueOf(node.value, scope)],
        at,
        ([value = null]) => formatValue(value, node.format, at) ?? unknown(at),
      )
    case 'unary': {
      const operand = valueOf(node.operand, scope)
      if (node.operator !== 'not')
        return operate(node.operator === '+' ? '+' : '-', node.operator === '~' ? -1n : 0n, operand, at)
      const truth = decide(operand, at)
      return typeof truth === 'boolean' ? !truth : either(truth, false, true)
    }
    case 'binary':
      if (node.operator === 'and' || node.operator === 'or') return shortCircuit(node, scope, 0)
      return node.operator === '+'
        ? termOf(node, scope)
        : folded(
            node.operator,
            node.operands.map((each) => termOf(each, scope)),
            at,
          )
    case 'conditional': {
      const truth = decide(evaluate(node.test, scope), { node: node.test, scope })
      if (typeof truth === 'boolean') return termOf(truth ? node.whenTrue : node.whenFalse, scope)
      const branch = (holds: boolean, part: Expression): Slot =>
        valueUnder(holds ? truth : negated(truth), at, () =>
          whileNarrowed(node.test, holds, scope, () => termOf(part, scope)),
        )
      return either(truth, branch(true, node.whenTrue), branch(false, node.whenFalse))
    }
    case 'lambda':
      return functionOf(node, scope)
    case 'comprehension':
      return comprehend(node, scope)
    case 'walrus': {
      const term = termOf(node.value, scope)
      // It may stand in a part of an expression that does not run.
      const old = requestOf(at) && scope.home.get(node.name)
      bind(scope.home, node.name, old === undefined ? term : choice([old, term], unknown(at)))
      return term
    }
    case 'await': {
      const request = requestOf(at)
      if (!request) return valueOf(node.value, scope)
      request.awaited = node.value
      return termOf(node.value, scope)
    }
    case 'yield':
      return yielded(node, at)
    default:
      return unknown(at)
  }
}

export function evaluate(node: Expression, scope: Scope): Slot {
  const { budget } = scope.module.program
  budget.spend()
  if (node.kind === 'name') return termOf(node, scope)
  const constant = constantOf(node)
  if (constant !== undefined) return constant
  // Whoever catches an exception puts the depth back.
  budget.depth++
  const slot = compute(node, scope)
  budget.depth--
  return slot
}
