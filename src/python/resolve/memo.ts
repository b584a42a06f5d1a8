/**
 * Memoised results that know what they were computed from, so that a changed file drops just the
 * results that looked at it. Diagnostics travel with the results: whoever uses one reports them too.
 */

import type { Diagnostic } from '../../model/diagnostics.js'

interface Store<Key> {
  get(key: Key): Cell | undefined
  set(key: Key, cell: Cell): unknown
  delete(key: Key): unknown
}

/** What all cells of one memo have in common. */
interface Table {
  readonly store: Store<unknown>
  compute(key: unknown): unknown
}

/** There are several for each class of a backend, so a cell holds no function or set of its own. */
interface Cell {
  readonly table: Table
  key: unknown
  state: 'running' | 'done' | 'dropped'
  value: unknown
  diagnostics: readonly Diagnostic[] | undefined
  /** May hold repeats, and cells that have been dropped since. */
  dependents: Cell[] | undefined
}

/** A chain of results can be longer than the call stack is deep. Past this, its far end goes first. */
const MAX_DEPTH = 48

class Deferred extends Error {
  readonly cell: Cell
  constructor(cell: Cell) {
    super('deferred')
    this.cell = cell
  }
}

// Reading is synchronous, so one computation is in progress at a time.
let active: Cell | undefined
let reported: Set<Diagnostic> | undefined
let depth = 0

export function report(diagnostic: Diagnostic): void {
  reported ??= new Set()
  reported.add(diagnostic)
}

/** Runs `compute` and hands back its diagnostics in place of reporting them. */
export function capture<T>(compute: () => T): [value: T, diagnostics: readonly Diagnostic[]] {
  const outer = reported
  reported = undefined
  try {
    return [compute(), [...(reported ?? [])]]
  } finally {
    reported = outer
  }
}

/** For a mere look at something: its warnings do not concern the output, but a broken file still does. */
export function quietly<T>(compute: () => T): T {
  const [value, diagnostics] = capture(compute)
  for (const diagnostic of diagnostics) if (diagnostic.severity === 'error') report(diagnostic)
  return value
}

function drop(first: Cell): void {
  const pending = [first]
  for (let cell = pending.pop(); cell; cell = pending.pop()) {
    if (cell.state === 'dropped') continue
    cell.state = 'dropped'
    cell.table.store.delete(cell.key)
    for (const dependent of cell.dependents ?? []) pending.push(dependent)
    // Its sources list it for a while yet, which must keep nothing else alive.
    cell.key = cell.value = cell.diagnostics = cell.dependents = undefined
  }
}

/** Below this length a list is copied to grow, since `push` would leave room for sixteen more. */
const SHORT = 4

const isDropped = ({ state }: Cell): boolean => state === 'dropped'

function addDependent(cell: Cell, dependent: Cell): void {
  const { dependents } = cell
  if (!dependents) cell.dependents = [dependent]
  else if (dependents[dependents.length - 1] === dependent) return
  else if (dependents.length < SHORT) cell.dependents = dependents.concat([dependent])
  else {
    const count = dependents.push(dependent)
    // A sweep at each power of two keeps the list in proportion to the live cells in it.
    if ((count & (count - 1)) === 0 && dependents.some(isDropped)) {
      cell.dependents = dependents.filter((each) => !isDropped(each))
    }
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
    if (outer) drop(cell)
    throw error
  } finally {
    active = outer
    reported = outerReported
    depth--
  }
}

function runOutermost(first: Cell): void {
  const pending = [first]
  for (let cell = pending.at(-1); cell; cell = pending.at(-1)) {
    try {
      run(cell)
      pending.pop()
    } catch (error) {
      if (error instanceof Deferred) pending.push(error.cell)
      else {
        pending.forEach(drop)
        throw error
      }
    }
  }
}

export interface Memo<Key, Value> {
  (key: Key): Value
  /** Drops this result and all that were computed from it. */
  invalidate(key: Key): void
}

/** `onCycle` answers when a result turns out to need itself. */
export function memoIn<Key, Value>(
  store: Store<Key>,
  compute: (key: Key) => Value,
  onCycle?: (key: Key) => Value,
): Memo<Key, Value> {
  const table: Table = { store, compute }
  const start = (key: Key): Cell => {
    const cell: Cell = {
      table,
      key,
      state: 'running',
      value: undefined,
      diagnostics: undefined,
      dependents: undefined,
    }
    store.set(key, cell)
    if (depth >= MAX_DEPTH) throw new Deferred(cell)
    if (active) run(cell)
    else runOutermost(cell)
    return cell
  }
  const read = (key: Key): Value => {
    const cell = store.get(key) ?? start(key)
    if (active) addDependent(cell, active)
    if (cell.state === 'running') {
      if (!onCycle) throw new Error('A result that cannot be circular depends on itself.')
      return onCycle(key)
    }
    cell.diagnostics?.forEach(report)
    return cell.value as Value
  }
  const invalidate = (key: Key): void => {
    const cell = store.get(key)
    if (cell) drop(cell)
  }
  return Object.assign(read, { invalidate })
}

export function memoByText<Value>(
  compute: (key: string) => Value,
  onCycle?: (key: string) => Value,
): Memo<string, Value> {
  return memoIn(new Map(), compute, onCycle)
}
