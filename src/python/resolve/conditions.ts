/** Whether a statement runs when the backend does. */

import { MAX_NESTING } from '../../model/diagnostics.js'
import { evaluate } from '../evaluate/evaluate.js'
import { isTruthy } from '../evaluate/values.js'
import { budget } from './budget.js'
import { currentResult } from './memo.js'
import { resolve } from './names.js'
import { type Guard, type Term, memoiseWeakly } from './symbols.js'

/** From the surest to the least. `typing` runs for type checkers only, `handler` after an exception. */
const STATES = ['live', 'maybe', 'handler', 'typing', 'dead'] as const
export type State = (typeof STATES)[number]

function mentionsTypeChecking({ node, scope }: Term): boolean {
  if (node.kind === 'unary') return mentionsTypeChecking({ node: node.operand, scope })
  if (node.kind === 'binary')
    return node.operands.some((operand) => mentionsTypeChecking({ node: operand, scope }))
  if (node.kind === 'name' && (node.id === 'TYPE_CHECKING' || node.id === 'MYPY')) return true
  const symbol = resolve({ node, scope })
  return symbol.kind === 'external' && symbol.name === 'typing.TYPE_CHECKING'
}

function decide({ test, when, scope }: Guard): State {
  if (test === 'handler') return 'handler'
  if (test === 'loop') return 'maybe'
  const value = evaluate({ node: test, scope })
  if (value === undefined) return 'maybe'
  if (isTruthy(value) === when) return 'live'
  return mentionsTypeChecking({ node: test, scope }) ? 'typing' : 'dead'
}

const decided = memoiseWeakly(decide, (): State => 'maybe')
const bounded = budget(MAX_NESTING, 2000)
/** What the outermost `decideOnce` has met so far. Each condition may ask about all those before it. */
const met = new Map<Guard, 'deciding' | { state: State; owner: object | undefined }>()

/** A function's scope is made anew for each call, so there is no use in remembering it beyond one question. */
function decideOnce(guard: Guard): State {
  const known = met.get(guard)
  if (known === 'deciding') return 'maybe'
  const owner = currentResult()
  if (known && known.owner === owner) return known.state
  const outermost = met.size === 0
  met.set(guard, 'deciding')
  try {
    const state = bounded(() => decide(guard)) ?? 'maybe'
    met.set(guard, { state, owner })
    return state
  } finally {
    if (outermost) met.clear()
  }
}

export function stateOf(guard: Guard | undefined): State {
  if (!guard) return 'live'
  let worst = 0
  for (let each: Guard | undefined = guard; each; each = each.outer) {
    worst = Math.max(worst, STATES.indexOf(each.scope.kind === 'function' ? decideOnce(each) : decided(each)))
  }
  return STATES[worst] ?? 'dead'
}

export const neverRuns = (guard: Guard | undefined): boolean => ['typing', 'dead'].includes(stateOf(guard))

export function inLoop(guard: Guard | undefined): boolean {
  for (let each = guard; each; each = each.outer) if (each.test === 'loop') return true
  return false
}
