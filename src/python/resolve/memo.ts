/**
 * Memoised results that know what they were computed from, so that a changed file drops just the
 * results that looked at it. Diagnostics travel with the results: whoever uses one reports them too.
 */

import { NONE } from '../../model/build.js'
import type { Diagnostic } from '../../model/diagnostics.js'

/** What all cells of one memo have in common. */
interface Table {
  compute(key: unknown): unknown
  /** Answers when a result turns out to need itself. */
  onCycle?(key: unknown): unknown
  /** Takes a cell out of the place where it is looked up. */
  remove(cell: Cell): void
}

/** There are several for each class of a backend, so a cell holds no function or set of its own. */
interface Cell {
  readonly table: Table
  key: unknown
  state: 'running' | 'done' | 'dropped'
  value: unknown
  diagnostics: readonly Diagnostic[] | undefined
  /** The cell that used it last. Most have no other. */
  dependent: Cell | undefined
  /** Those before that one. May hold repeats, and cells that have been dropped since. */
  earlier: Cell[] | undefined
  /** The next cell of the same holder. */
  next: Cell | undefined
}

/** A key that carries its own results, which is several times quicker than a `WeakMap`. It must not be copied. */
export interface Holder {
  cells: Cell | undefined
}

/** A chain of results can be longer than the call stack is deep. Past this, its far end goes first. */
const MAX_DEPTH = 48

class Deferred extends Error {
  /** The cells that were left unfinished, the innermost first. */
  readonly cells: Cell[] = []
}

// Reading is synchronous, so one computation is in progress at a time.
let active: Cell | undefined
let reported: Set<Diagnostic> | undefined
let depth = 0
let tracking = true

/** Notes no dependencies meanwhile, so nothing that `compute` memoises may be asked for after a change. */
export function untracked<T>(compute: () => T): T {
  const outer = tracking
  tracking = false
  try {
    return compute()
  } finally {
    tracking = outer
  }
}

/** What is kept outside a memo may serve only the result that it was worked out for, which noted its sources. */
export const currentResult = (): object | undefined => active

export function report(diagnostic: Diagnostic): void {
  reported ??= new Set()
  reported.add(diagnostic)
}

/** Runs `compute` and hands back its diagnostics in place of reporting them. */
export function capture<T>(compute: () => T): [value: T, diagnostics: readonly Diagnostic[]] {
  const outer = reported
  reported = undefined
  try {
    return [compute(), reported ? [...(reported as Set<Diagnostic>)] : NONE]
  } finally {
    reported = outer
  }
}

/** For a mere look at something: its warnings do not concern the output, but a broken file still does. */
export function quietly<T>(compute: () => T): T {
  return reportingAs(compute, dropWarning)
}

const dropWarning = (): undefined => undefined

/** Reports the errors of `compute` as they are, and in place of any other diagnostic what `change` gives. */
export function reportingAs<T>(
  compute: () => T,
  change: (diagnostic: Diagnostic) => Diagnostic | undefined,
): T {
  const outer = reported
  reported = undefined
  try {
    return compute()
  } finally {
    const inner = reported as Set<Diagnostic> | undefined
    reported = outer
    inner?.forEach((each) => {
      const changed = each.severity === 'error' ? each : change(each)
      if (changed) report(changed)
    })
  }
}

function drop(first: Cell): void {
  const pending = [first]
  for (let cell = pending.pop(); cell; cell = pending.pop()) {
    if (cell.state === 'dropped') continue
    cell.state = 'dropped'
    cell.table.remove(cell)
    if (cell.dependent) pending.push(cell.dependent)
    for (const dependent of cell.earlier ?? []) pending.push(dependent)
    // Its sources list it for a while yet, which must keep nothing else alive.
    cell.key = cell.value = cell.diagnostics = cell.dependent = cell.earlier = cell.next = undefined
  }
}

const isLive = ({ state }: Cell): boolean => state !== 'dropped'

/** Before the first change there is nothing to sweep. */
let anyInvalidated = false

function keepEarlier(cell: Cell, dependent: Cell): void {
  const { earlier } = cell
  // Short lists are copied to grow, since `push` would leave room for sixteen more.
  if (!earlier?.[0]) cell.earlier = [dependent]
  else if (!earlier[1]) cell.earlier = [earlier[0], dependent]
  else if (!earlier[2]) cell.earlier = [earlier[0], earlier[1], dependent]
  else {
    const count = earlier.push(dependent)
    // A sweep at each power of two keeps the list in proportion to the live cells in it.
    if (anyInvalidated && (count & (count - 1)) === 0) cell.earlier = earlier.filter(isLive)
  }
}

function run(cell: Cell): void {
  const outer = active
  const outerReported = reported
  active = cell
  reported = undefined
  depth++
  try {
    cell.value = cell.table.compute(cell.key)
    cell.diagnostics = reported && [...(reported as Set<Diagnostic>)]
    cell.state = 'done'
  } catch (error) {
    if (error instanceof Deferred) error.cells.push(cell)
    else drop(cell)
    throw error
  } finally {
    active = outer
    reported = outerReported
    depth--
  }
}

/** Each unfinished cell starts again from the top, because a key may be made anew by each try of the one above. */
function runOutermost(first: Cell): void {
  const pending = [first]
  for (let cell = pending.pop(); cell; cell = pending.pop()) {
    try {
      run(cell)
    } catch (error) {
      if (error instanceof Deferred) pending.push(...error.cells.toReversed())
      else {
        pending.forEach(drop)
        throw error
      }
    }
  }
}

const createCell = (table: Table, key: unknown): Cell => ({
  table,
  key,
  state: 'running',
  value: undefined,
  diagnostics: undefined,
  dependent: undefined,
  earlier: undefined,
  next: undefined,
})

function start(cell: Cell): void {
  if (!active) runOutermost(cell)
  else if (depth < MAX_DEPTH) run(cell)
  else {
    const deferred = new Deferred()
    deferred.cells.push(cell)
    throw deferred
  }
}

function use(cell: Cell): unknown {
  const { dependent } = cell
  if (tracking && active && dependent !== active) {
    if (dependent) keepEarlier(cell, dependent)
    cell.dependent = active
  }
  if (cell.state === 'running') {
    if (!cell.table.onCycle) throw new Error('A result that cannot be circular depends on itself.')
    return cell.table.onCycle(cell.key)
  }
  cell.diagnostics?.forEach(report)
  return cell.value
}

interface Store<Key> {
  get(key: Key): Cell | undefined
  set(key: Key, cell: Cell): unknown
  delete(key: Key): unknown
}

export interface Memo<Key, Value> {
  (key: Key): Value
  /** Drops this result and all that were computed from it. */
  invalidate(key: Key): void
}

export function memoIn<Key, Value>(
  store: Store<Key>,
  compute: (key: Key) => Value,
  onCycle?: (key: Key) => Value,
): Memo<Key, Value> {
  const table: Table = { compute, onCycle, remove: ({ key }) => store.delete(key as Key) }
  const read = (key: Key): Value => {
    let cell = store.get(key)
    if (!cell) {
      store.set(key, (cell = createCell(table, key)))
      start(cell)
    }
    return use(cell) as Value
  }
  const invalidate = (key: Key): void => {
    const cell = store.get(key)
    if (!cell) return
    anyInvalidated = true
    drop(cell)
  }
  return Object.assign(read, { invalidate })
}

export function memoByText<Value>(
  compute: (key: string) => Value,
  onCycle?: (key: string) => Value,
): Memo<string, Value> {
  return memoIn(new Map(), compute, onCycle)
}

function unlink(cell: Cell): void {
  const holder = cell.key as Holder
  if (holder.cells === cell) holder.cells = cell.next
  for (let each = holder.cells; each; each = each.next) if (each.next === cell) each.next = cell.next
}

export function memoOnKey<Key extends Holder, Value>(
  compute: (key: Key) => Value,
  onCycle?: (key: Key) => Value,
): (key: Key) => Value {
  const table: Table = { compute, onCycle, remove: unlink }
  return (key) => {
    let cell = key.cells
    while (cell && cell.table !== table) cell = cell.next
    if (!cell) {
      cell = createCell(table, key)
      cell.next = key.cells
      start((key.cells = cell))
    }
    return use(cell) as Value
  }
}

/** Drops the results of a holder, and all that were computed from them. */
export function dropResults(holder: Holder): void {
  anyInvalidated = true
  while (holder.cells) drop(holder.cells)
}
