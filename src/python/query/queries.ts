/**
 * Memoised results that know what they were computed from, so that a changed file drops just the
 * results that looked at it. Diagnostics travel with the results: whoever uses one reports them too.
 */

import { NONE } from '../../model/build.js'
import type { Diagnostic } from '../../model/diagnostics.js'

/** What all cells of one memoised function have in common. */
export interface Query {
  compute(key: unknown): unknown
  /** Answers when a result turns out to need itself. */
  onCycle?(key: unknown): unknown
  /** Takes a cell out of the place where it is looked up. */
  remove(cell: Cell): void
  /** Whether it may change things, and so must not be started over. */
  readonly effects: boolean
}

/** One result. There are several for each class of a backend, so it holds no function or set of its own. */
export interface Cell {
  readonly queries: Queries
  readonly query: Query | undefined
  /** The pass of the reader in which it was made. */
  readonly pass: number
  key: unknown
  state: 'running' | 'done' | 'dropped'
  value: unknown
  diagnostics: readonly Diagnostic[] | undefined
  /** The cell that used it last. Most have no other. */
  dependent: Cell | undefined
  /** Those before that one. May hold repeats, and cells that have been dropped since. */
  earlier: Cell[] | undefined
  /** The next cell of the same key. */
  next: Cell | undefined
  /** Set once other cells have changed its objects: the group of those writers, or `true` for several groups. */
  writers: object | true | undefined
  /** Whether what it makes lies at the top of a module or class, where any other code can reach it. */
  global: boolean
}

/** A chain of results can be longer than the call stack is deep. Past this, its far end goes first. */
const MAX_DEPTH = 40

class TooDeep extends Error {
  /** The cells that were left unfinished, the innermost first. */
  readonly cells: Cell[] = []
}

const isLive = ({ state }: Cell): boolean => state !== 'dropped'
const dropWarning = (): undefined => undefined

/** The results of one reader. Reading is synchronous, so one of them is being computed at a time. */
export class Queries {
  pass = 0
  /** Stands for the reader itself, which is never dropped. */
  readonly root: Cell = this.createCell(undefined, undefined)
  active: Cell = this.root
  /** Cells of an earlier pass whose objects this pass met in another state than a cold read would have. */
  readonly #stale = new Set<Cell>()
  readonly tracking: boolean
  #reported: Set<Diagnostic> | undefined
  #depth = 0
  /** The owners of the objects that were changed, within `writtenBy`. */
  #written: Cell[] | undefined

  /** Without `tracking` no dependencies are noted, and no result may be asked for after a change. */
  constructor(tracking: boolean) {
    this.tracking = tracking
  }

  createCell(query: Query | undefined, key: unknown): Cell {
    return {
      queries: this,
      query,
      pass: this.pass,
      key,
      state: 'running',
      value: undefined,
      diagnostics: undefined,
      dependent: undefined,
      earlier: undefined,
      next: undefined,
      writers: undefined,
      global: false,
    }
  }

  report(diagnostic: Diagnostic): void {
    this.#reported ??= new Set()
    this.#reported.add(diagnostic)
  }

  /** Runs `compute` and hands back its diagnostics in place of reporting them. */
  capture<T>(compute: () => T): [value: T, diagnostics: readonly Diagnostic[]] {
    const outer = this.#reported
    this.#reported = undefined
    try {
      return [compute(), this.#collected() ?? NONE]
    } finally {
      this.#reported = outer
    }
  }

  /** For a mere look at something: its warnings do not concern the output, but a broken file still does. */
  quietly<T>(compute: () => T): T {
    return this.reportingAs(compute, dropWarning)
  }

  /** Reports the errors of `compute` as they are, and in place of any other diagnostic what `change` gives. */
  reportingAs<T>(compute: () => T, change: (diagnostic: Diagnostic) => Diagnostic | undefined): T {
    const outer = this.#reported
    this.#reported = undefined
    try {
      return compute()
    } finally {
      const inner = this.#collected()
      this.#reported = outer
      inner?.forEach((each) => {
        const changed = each.severity === 'error' ? each : change(each)
        if (changed) this.report(changed)
      })
    }
  }

  /** Makes `dependent` go whenever `source` does. */
  link(source: Cell, dependent = this.active): void {
    const last = source.dependent
    if (!this.tracking || last === dependent || source === dependent) return
    if (source === this.root || dependent === this.root) return
    source.dependent = dependent
    if (!last) return
    const { earlier } = source
    // Short lists are copied to grow, since `push` would leave room for sixteen more.
    if (!earlier) source.earlier = [last]
    else if (earlier.length < 4) source.earlier = earlier.concat(last)
    else {
      const count = earlier.push(last)
      // A sweep at each power of two keeps the list in proportion to the live cells in it.
      if (this.pass > 1 && (count & (count - 1)) === 0) source.earlier = earlier.filter(isLive)
    }
  }

  /**
   * Notes that the active cell changes an object that `owner` made. A change cannot be taken back, so the object
   * is made anew whenever a writer is. Writers of one `group` run in a fixed order before anyone else looks.
   */
  write(owner: Cell, group: object | undefined): void {
    this.#written?.push(owner)
    owner.writers = group && (owner.writers ?? group) === group ? group : true
    this.#tie(owner)
  }

  /** Notes that the active cell looks at an object whose state may depend on which writers have run so far. */
  read(owner: Cell, group: object | undefined): void {
    if (owner.writers === true || (owner.writers && owner.writers === group)) this.#tie(owner)
  }

  /** Does work that the active cell is not to depend on, and tells whether it had diagnostics. */
  apart(work: () => void): boolean {
    const { active } = this
    this.active = this.root
    try {
      return this.capture(work)[1].length > 0
    } finally {
      this.active = active
    }
  }

  /** Gives the owners of the objects that `work` changes. */
  writtenBy(work: () => void): Cell[] {
    const written: Cell[] = (this.#written = [])
    try {
      work()
    } finally {
      this.#written = undefined
    }
    return written.filter((owner) => owner !== this.root)
  }

  /** Has a result dropped at the end of the pass, which then does not stand. */
  outdate(cell: Cell): void {
    this.#stale.add(cell)
  }

  /** Ends a pass. False if it stands, because all that it met was as in a cold read. */
  dropStale(): boolean {
    const stale = [...this.#stale]
    this.#stale.clear()
    for (const cell of stale) this.drop(cell)
    return stale.length > 0
  }

  /** Drops a result, and all that were computed from it. */
  drop(first: Cell): void {
    const pending = [first]
    for (let cell = pending.pop(); cell; cell = pending.pop()) {
      if (cell.state === 'dropped') continue
      cell.state = 'dropped'
      cell.query?.remove(cell)
      if (cell.dependent) pending.push(cell.dependent)
      for (const dependent of cell.earlier ?? NONE) pending.push(dependent)
      // Its sources list it for a while yet, which must keep nothing else alive.
      cell.key =
        cell.value =
        cell.diagnostics =
        cell.dependent =
        cell.earlier =
        cell.next =
        cell.writers =
          undefined
    }
  }

  start(cell: Cell): void {
    const { query, state } = this.active
    if (cell.query?.effects || query?.effects !== false || state !== 'running')
      return this.#runOutermost(cell)
    if (this.#depth < MAX_DEPTH) return this.#run(cell)
    const tooDeep = new TooDeep()
    tooDeep.cells.push(cell)
    throw tooDeep
  }

  use(cell: Cell): unknown {
    if (this.tracking) this.link(cell)
    if (cell.state === 'running') {
      if (!cell.query?.onCycle) throw new Error('A result that cannot be circular depends on itself.')
      return cell.query.onCycle(cell.key)
    }
    if (cell.diagnostics) for (const diagnostic of cell.diagnostics) this.report(diagnostic)
    return cell.value
  }

  /** Does more work for a finished cell, which then depends on whatever that work looks at. */
  continueIn(cell: Cell, work: () => void): void {
    const outer = this.active
    this.active = cell
    try {
      const [, diagnostics] = this.capture(work)
      if (diagnostics.length > 0)
        cell.diagnostics = [...new Set([...(cell.diagnostics ?? NONE), ...diagnostics])]
      for (const diagnostic of diagnostics) this.report(diagnostic)
    } finally {
      this.active = outer
    }
  }

  #tie(owner: Cell): void {
    if (owner === this.root) return
    this.link(this.active, owner)
    this.link(owner)
    if (owner.pass < this.pass && isLive(owner)) this.#stale.add(owner)
  }

  #collected(): Diagnostic[] | undefined {
    return this.#reported && [...this.#reported]
  }

  #run(cell: Cell): void {
    const { active } = this
    const reported = this.#reported
    this.active = cell
    this.#reported = undefined
    this.#depth++
    try {
      cell.value = cell.query?.compute(cell.key)
      cell.diagnostics = this.#collected()
      cell.state = 'done'
    } catch (error) {
      if (error instanceof TooDeep) error.cells.push(cell)
      else this.drop(cell)
      throw error
    } finally {
      this.active = active
      this.#reported = reported
      this.#depth--
    }
  }

  /** Each unfinished cell starts again from the top, because a key may be made anew by each try of the one above. */
  #runOutermost(first: Cell): void {
    const depth = this.#depth
    let pending: Cell[] | undefined
    this.#depth = 0
    for (let cell: Cell | undefined = first; cell; cell = pending?.pop()) {
      try {
        this.#run(cell)
      } catch (error) {
        if (error instanceof TooDeep) (pending ??= []).push(...error.cells.toReversed())
        else {
          pending?.forEach((each) => this.drop(each))
          this.#depth = depth
          throw error
        }
      }
    }
    this.#depth = depth
  }
}
