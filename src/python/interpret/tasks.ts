/** A task is one piece of following code: a top-level statement, a value that was put off, or a trial call. */

import { ALLOWANCES, EXHAUSTED } from '../query/budget.js'
import type { Cell } from '../query/queries.js'
import type { FunctionStatement } from '../syntax/summary.js'
import type { Condition } from './conditions.js'
import { Raised } from './errors.js'
import { isRemote } from './module.js'
import { programOf } from './program.js'
import type { Request } from './requests.js'
import type { Frame, Scope } from './scopes.js'
import { unknown } from './unknown.js'
import type { HeapObject, Instance, Place, Unknown } from './values.js'

/** What a task did, for a framework to look at afterwards. */
export interface Trace {
  /** The objects that record, and that it made or changed. */
  readonly recorders: Set<Instance>
  /** Where it had to give up on code that would have gone on. */
  readonly gaps: Unknown[]
  /** What libraries noted. */
  readonly notes: object[]
  /** The functions that it called. */
  readonly entered: Set<FunctionStatement>
}

export interface Task {
  readonly cell: Cell
  /** The code that it started from. */
  readonly scope: Scope
  condition: Condition | undefined
  /** For each `try` that is open, whether it catches an exception. */
  readonly handlers: ((error: Raised) => boolean)[]
  /** The functions that are running, the outermost first. */
  readonly calls: Frame[]
  trace: Trace | undefined
  /** In a trial: how to take back the changes to each object that it did not make. */
  readonly undo: Map<HeapObject, () => void> | undefined
  /** In a trial: its cell, and those of the work that it put off and has come back to, such as a coroutine. */
  readonly family: Set<Cell> | undefined
  /** It is such work, and shares the trial's `undo`. */
  readonly isPutOff: boolean
  /** Set in a trial of code that runs for a request. */
  request: Request | undefined
}

export function traceOf(at: Pick<Place, 'scope'>): Trace {
  const { task } = programOf(at)
  const trace = task?.trace ?? { recorders: new Set(), gaps: [], notes: [], entered: new Set() }
  if (task) task.trace = trace
  return trace
}

/** A trial, and a value inside a function, draw on the budget of the task that needs them. The others have their own. */
export type TaskKind = 'statement' | 'value' | 'trial'

/** Gives an `Unknown` if the code raises an exception or uses up the budget. A trial leaves no change behind. */
export function runTask<T>(kind: TaskKind, at: Place, work: (task: Task) => T): T | Unknown {
  const program = programOf(at)
  const { budget, task: outer } = program
  const { depth } = budget
  const cell = program.queries.active
  const maker = at.scope.home.frame?.owner
  const host = kind === 'value' && maker && outer?.family?.has(maker) && !outer.request ? outer : undefined
  const task: Task = {
    cell,
    scope: at.scope,
    condition: undefined,
    handlers: [],
    calls: [],
    trace: host && { recorders: traceOf(at).recorders, gaps: [], notes: [], entered: new Set() },
    undo: kind === 'trial' ? new Map() : host?.undo,
    family: kind === 'trial' ? new Set([cell]) : host?.family?.add(cell),
    isPutOff: host !== undefined,
    request: undefined,
  }
  task.cell.global ||= kind === 'statement' || (kind === 'value' && at.scope.inClassBody)
  program.task = task
  budget.depth += 4
  try {
    if (outer && (kind === 'trial' || (kind === 'value' && at.scope.inFunction))) return work(task)
    return budget.afresh(
      () => work(task),
      isRemote(at.scope.module) && kind !== 'trial' ? ALLOWANCES.remoteStatement : undefined,
    )
  } catch (error) {
    if (error instanceof Raised) return error.result
    if (error !== EXHAUSTED) throw error
    return unknown(at, 'budget')
  } finally {
    if (!host) task.undo?.forEach((undo) => undo())
    program.task = outer
    budget.depth = depth
  }
}

/** Follows code to learn what it gives, on behalf of something that is no part of the backend's own start-up. */
export const trial = <T>(at: Place, work: () => T): T | Unknown => runTask('trial', at, work)
