/** `for` and `while`. */

import type { Statement, StatementOf } from '../syntax/summary.js'
import { assignTo } from './assignments.js'
import {
  type Doubt,
  type Exit,
  type Signal,
  assume,
  decide,
  forgetChanges,
  fork,
  merge,
  past,
  copyVariables,
} from './conditions.js'
import { evaluate, termOf } from './expressions.js'
import { repeatUntilStable } from './fixed-points.js'
import { itemsOf } from './iteration.js'
import { narrow } from './narrowing.js'
import { requestOf } from './requests.js'
import type { Scope } from './scopes.js'
import { executeAll } from './statements.js'
import { force } from './terms.js'
import { present } from './unknown.js'
import { type Slot, is, isAbsent } from './values.js'

/** One turn of a loop, which may be taken only if `doubt` holds. An `endless` one stands for any number of turns. */
interface Turn {
  readonly enter?: (() => void) | undefined
  readonly doubt?: Doubt | undefined
  readonly endless?: boolean
}

/** Takes the exits of a kind off the scope, and merges the variables that they left with. */
function join(scope: Scope, kind: Exit['kind'], from: number): void {
  if (!scope.exits || scope.exits.length === from) return
  for (const exit of scope.exits.splice(from)) {
    if (exit.kind !== kind) scope.exits.push(exit)
    else if (exit.variables && exit.doubt) merge(scope, exit.variables, exit.doubt)
  }
}

/** `next` is told whether some run has left the loop already. */
function loop(
  next: (left: Doubt | undefined) => Turn | undefined,
  body: readonly Statement[],
  otherwise: readonly Statement[],
  scope: Scope,
  endsOnlyByExit = false,
): Signal {
  const { task, budget } = scope.module.program
  const outer = task?.condition
  const from = scope.exits?.length ?? 0
  /** Code after this runs only where none of the exits that are still open was taken. */
  const settle = (): Doubt | undefined => {
    if (task) task.condition = outer
    const open = scope.exits?.slice(from) ?? []
    const doubt = open[0]?.doubt && past(open, open[0].doubt)
    if (doubt) assume(doubt, { scope })
    return doubt
  }
  let signal: Signal
  let left: Doubt | undefined
  scope.loops++
  try {
    for (let turn = next(left); turn; turn = next(left)) {
      const { enter, doubt, endless } = turn
      const repeats = endless && requestOf({ scope }) !== undefined
      const before = endless && !repeats && copyVariables(scope)
      const run = (): Signal => (enter?.(), executeAll(body, scope))
      budget.spend(2)
      const once = (): void => {
        signal = doubt ? fork({ ...doubt, repeats }, scope, run, () => undefined) : run()
        join(scope, 'continue', from)
      }
      if (repeats && doubt) repeatUntilStable(scope, doubt.cause, once)
      else once()
      if (before && doubt) forgetChanges(scope, before, doubt.cause)
      if (signal === 'break' || signal === 'return') break
      signal = undefined
      left = settle()
    }
  } finally {
    scope.loops--
  }
  if (signal === undefined) signal = endsOnlyByExit ? 'return' : executeAll(otherwise, scope)
  else if (signal === 'break') signal = undefined
  // A run that has broken out goes on, even if all others have returned.
  if (signal === 'return' && scope.exits?.slice(from).some(({ kind }) => kind === 'break')) signal = undefined
  if (signal !== 'break' && signal !== 'continue') join(scope, 'break', from)
  if (signal === undefined) settle()
  return signal
}

export function executeFor({ target, iterable, body, otherwise }: StatementOf<'for'>, scope: Scope): Signal {
  const source = termOf(iterable, scope)
  const value = force(source)
  const listed = itemsOf(value, source)
  let index = 0
  const next = (): Turn | undefined => {
    // A list may grow while it is gone through.
    const item: Slot | undefined = (is(value, 'list') ? value.items : listed)[index++]
    if (item === undefined) return undefined
    const enter = (): void => assignTo(target, present(item), scope)
    if (!isAbsent(item)) return { enter }
    // What a setting may list beyond its default is not made up.
    if (!item.options && item.byDefault === false) return next()
    return {
      enter,
      doubt: { cause: item, likely: item.byDefault as boolean | undefined },
      endless: !item.options,
    }
  }
  return loop(next, body, otherwise, scope)
}

export function executeWhile({ test, body, otherwise }: StatementOf<'while'>, scope: Scope): Signal {
  let ended = false
  const inRequest = requestOf({ scope }) !== undefined
  const enter = (): void => (evaluate(test, scope), narrow(test, true, scope))
  const next = (left: Doubt | undefined): Turn | undefined => {
    const truth = !ended && decide(evaluate(test, scope), { node: test, scope })
    if (truth === false) return undefined
    const doubt =
      truth === true ? (test.kind === 'boolean' || test.kind === 'number' ? left : undefined) : truth
    ended = doubt !== undefined
    return { enter: ended && inRequest ? enter : undefined, doubt, endless: ended }
  }
  return loop(next, body, otherwise, scope, inRequest && test.kind === 'boolean' && test.value)
}
