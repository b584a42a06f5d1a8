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

interface Cell {
  readonly compute: () => unknown
  readonly forget: () => void
  done: boolean
  value: unknown
  diagnostics: readonly Diagnostic[] | undefined
  sources: Cell[]
  dependents: Set<Cell> | undefined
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
    cell.forget()
    for (const source of cell.sources) source.dependents?.delete(cell)
    for (const dependent of cell.dependents ?? []) pending.push(dependent)
    cell.sources = []
    cell.dependents = undefined
  }
}

function run(cell: Cell): void {
  const outer = active
  const outerReported = reported
  active = cell
  reported = undefined
  depth++
  try {
    cell.value = cell.compute()
    cell.diagnostics = reported && [...(reported as Set<Diagnostic>)]
    cell.done = true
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
  const start = (key: Key): Cell => {
    const cell: Cell = {
      compute: () => compute(key),
      forget: () => store.get(key) === cell && store.delete(key),
      done: false,
      value: undefined,
      diagnostics: undefined,
      sources: [],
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
    if (active && !cell.dependents?.has(active)) {
      cell.dependents ??= new Set()
      cell.dependents.add(active)
      active.sources.push(cell)
    }
    if (!cell.done) {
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
