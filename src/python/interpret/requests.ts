/**
 * Code that runs for a request, and not at import. At import the interpreter aims at what most likely happens. Here it
 * must cover all that can happen: any statement may raise, a loop may take any number of turns, and what outlasts a
 * request may have been changed by an earlier one.
 */

import { BOOLEAN, FLOAT, INTEGER, STRING } from '../../model/build.js'
import type { Type } from '../../model/types.js'
import type { Allowance } from '../query/budget.js'
import type { Expression, Statement } from '../syntax/summary.js'
import { programOf } from './program.js'
import type { Scope } from './scopes.js'
import { Term, peek } from './terms.js'
import { typed } from './unknown.js'
import {
  type Call,
  type Func,
  type Place,
  type Primitive,
  type Site,
  type Slot,
  type Value,
  is,
  isSequence,
} from './values.js'

/** What the interpreter leaves to the layer that reads annotations. `usual` does what it would do at import. */
export interface Request {
  /** What a name means that is no variable of the running function. `found` is a closure's or an import's binding. */
  outerName(name: string, found: Slot | undefined, at: Site): Slot
  /** What has become of a value that was made before the request. */
  lasting(slot: Slot, at: Site): Slot
  attribute(value: Value, name: string, at: Site, usual: () => Slot | undefined): Slot | undefined
  call(callee: Value, site: Call, usual: () => Slot): Slot
  /** Any object of a class, as after `isinstance`. */
  anyOf(cls: Slot, at: Site): Slot
  /** Whether a statement or a condition can be passed over. If so, the names that it binds have been made unknown. */
  skim(node: Statement | Expression, scope: Scope): boolean
  allowanceFor(fn: Func): Allowance
  /** Hears of each exception that may leave the handler. */
  readonly raised: ((exception: Value, at: Site) => void) | undefined
  /** The operand of the `await` that is being evaluated. */
  awaited: Expression | undefined
}

/** A memoised result that a request happens to ask for first is no part of that request. */
export function requestOf(near: Pick<Place, 'scope'>): Request | undefined {
  const { task, queries } = programOf(near)
  return task?.request && task.cell === queries.active ? task.request : undefined
}

const SCALARS: Partial<Record<string, Type>> = {
  string: STRING,
  bigint: INTEGER,
  number: FLOAT,
  boolean: BOOLEAN,
}

export const typeOfPrimitive = (value: Primitive): Type | undefined => SCALARS[typeof value]

/** Any value of the same class as a string or a number. */
export const anyLike = (value: Primitive, at: Place): Value => typed(at, typeOfPrimitive(value))

/** The objects that a value holds or may be, as far as they have been made. */
export function contentsOf(value: Slot): readonly Slot[] {
  if (isSequence(value)) return value.items
  if (is(value, 'dict')) return [...value.entries.values()].flat()
  if (is(value, 'instance')) return [...value.keywords.values(), value.primitive ?? null]
  return is(value, 'unknown') ? [...(value.options ?? []), value.each ?? null] : []
}

/** Dates objects back, so that each condition since then counts for a change to them. */
export function backdate(slot: Slot, born: number, near: Pick<Place, 'scope'>): void {
  const value = peek(slot)
  if (typeof value !== 'object' || value === null) return
  if (value.kind === 'term') return void (value.born &&= Math.min(value.born, born))
  if ('born' in value) {
    if (value.born <= born || value.owner !== programOf(near).task?.cell) return
    Object.assign(value, { born })
  }
  for (const part of contentsOf(value)) backdate(part, born, near)
}

/** The birth of an object that stands for many, or that other requests see. No change to it is certain. */
export const BEFORE_REQUEST = 1

/** Work of a request that is done when its result is first needed, as if it had been done now. */
export function lazily(at: Place, work: () => Slot): Term {
  const program = programOf(at)
  const { task } = program
  const condition = task?.condition
  const term = new Term({ kind: 'opaque', at: at.node.at }, at.scope)
  term.born = ++program.clock
  term.source = () => {
    const now = task?.condition
    if (task) task.condition = condition
    try {
      const slot = work()
      backdate(slot, term.born, at)
      return slot
    } finally {
      if (task) task.condition = now
    }
  }
  return term
}

/** Runs what a library does to set an object up, which is the same for each request, as if at import. */
export function outsideRequest<T>(near: Pick<Place, 'scope'>, work: () => T): T {
  const { task, budget } = programOf(near)
  const request = task?.request
  if (!task || !request) return work()
  task.request = undefined
  try {
    return budget.afresh(work)
  } finally {
    task.request = request
  }
}
