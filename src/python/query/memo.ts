/** The ways to memoise a function in a reader's `Queries`. */

import type { Cell, Queries, Query } from './queries.js'

/** A key that carries its own results, which is several times quicker than a `WeakMap`. It must not be copied. */
export interface Key {
  /** The result in which it was made. What is memoised on it goes when that does. */
  readonly owner: Cell
  cells: Cell | undefined
}

function unlink(cell: Cell): void {
  const key = cell.key as Key
  if (key.cells === cell) key.cells = cell.next
  for (let each = key.cells; each; each = each.next) if (each.next === cell) each.next = cell.next
}

/** `effects` says that `compute` may change objects, so that it must run once and to its end. */
export function memo<Input extends Key, Result>(
  compute: (key: Input) => Result,
  onCycle?: (key: Input) => Result,
  effects = false,
): (key: Input) => Result {
  const query: Query = { compute, onCycle, remove: unlink, effects }
  return (key) => {
    const { queries } = key.owner
    let cell = key.cells
    while (cell && cell.query !== query) cell = cell.next
    if (!cell) {
      cell = queries.createCell(query, key)
      cell.next = key.cells
      queries.link(key.owner, cell)
      queries.start((key.cells = cell))
    }
    return queries.use(cell) as Result
  }
}

export interface TextMemo<Result> {
  (key: string): Result
  /** Drops this result and all that were computed from it. */
  invalidate(key: string): void
  /** Likewise, unless it comes out the same again. Only for a function that uses no other result. */
  recheck(key: string, same: (before: Result, now: Result) => boolean): void
}

/** Its results go when the one does in which this is called. */
export function memoByText<Result>(
  queries: Queries,
  compute: (key: string) => Result,
  onCycle?: (key: string) => Result,
  effects = false,
): TextMemo<Result> {
  const owner = queries.active
  const cells = new Map<unknown, Cell>()
  const query: Query = { compute, onCycle, remove: ({ key }) => cells.delete(key), effects }
  const read = (key: string): Result => {
    let cell = cells.get(key)
    if (!cell) {
      cells.set(key, (cell = queries.createCell(query, key)))
      queries.link(owner, cell)
      queries.start(cell)
    }
    return queries.use(cell) as Result
  }
  const invalidate = (key: string): void => {
    const cell = cells.get(key)
    if (cell) queries.drop(cell)
  }
  const recheck: TextMemo<Result>['recheck'] = (key, same) => {
    const cell = cells.get(key)
    if (cell && !same(cell.value as Result, compute(key))) queries.drop(cell)
  }
  return Object.assign(read, { invalidate, recheck })
}

/** Whether two lists hold the same things in the same order. */
export const sameItems = <Item>(
  a: readonly Item[],
  b: readonly Item[],
  same = (x: Item, y: Item | undefined): boolean => x === y,
): boolean => a === b || (a.length === b.length && a.every((item, index) => same(item, b[index])))

/** A run of items. With thousands of modules, even one look-up for each is much of a save. */
export interface Batch<Item> extends Key {
  readonly items: readonly Item[]
}

const BATCH_SIZE = 32

/** Cuts items into batches. One of the `last` that has the same items is kept, with its results. */
export function batchesOf<Item>(
  queries: Queries,
  items: readonly Item[],
  last: readonly Batch<Item>[],
): Batch<Item>[] {
  const batches = Array.from({ length: Math.ceil(items.length / BATCH_SIZE) }, (_, index): Batch<Item> => {
    const own = items.slice(index * BATCH_SIZE, (index + 1) * BATCH_SIZE)
    const known = last[index]
    return known && sameItems(known.items, own)
      ? known
      : { items: own, owner: queries.createCell(undefined, undefined), cells: undefined }
  })
  last.forEach((batch, index) => batch !== batches[index] && queries.drop(batch.owner))
  return batches
}
