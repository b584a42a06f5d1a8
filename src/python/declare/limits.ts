/** Keeps count of the depth and the parts of the type that is being converted. */

import { type Diagnostic, MAX_NESTING, MAX_PARTS } from '../../model/diagnostics.js'
import type { Type } from '../../model/types.js'
import { children } from '../../model/walk.js'
import { Program, positionOf } from '../interpret/program.js'
import { Term } from '../interpret/terms.js'
import { type Cell, Queries } from '../query/queries.js'

/** Brackets are bounded by the scanner; this and `MAX_PARTS` bound what forward references, helpers and type variables add. */
const MAX_DEPTH = 2 * MAX_NESTING + 2

export class Limits {
  #depth = 0
  /** Of the outermost type that is being converted. */
  #parts = 0
  /** A result is lost with its first such error, so its other types need not reach the limit again. */
  #excess: { readonly error: Diagnostic; readonly owner: Cell } | undefined
  readonly #queries: Queries

  constructor(queries: Queries) {
    this.#queries = queries
  }

  /** Counts one more part, which lies `level` deep, and reports it if it is past a limit. */
  fits(term: Term, level = this.#depth): boolean {
    if (!this.#excess && ++this.#parts <= MAX_PARTS && level <= MAX_DEPTH) return true
    const problem =
      level > MAX_DEPTH ? `nests more than ${MAX_NESTING} levels deep` : `has more than ${MAX_PARTS} parts`
    const message = `This type ${problem}. Give its inner parts names of their own.`
    this.#excess ??= {
      error: { severity: 'error', code: 'limit-exceeded', message, position: positionOf(term) },
      owner: this.#queries.active,
    }
    // Reported for each part, since a memoised result that is cut short must carry it too.
    this.#queries.report(this.#excess.error)
    return false
  }

  /** What a variable stands for is shared in memory, but is written out at each use. */
  fitsWhole(type: Type, term: Term, level = this.#depth): boolean {
    return this.fits(term, level) && children(type).every((child) => this.fitsWhole(child, term, level + 1))
  }

  /** Goes one level down, if that fits. `leave` must follow. */
  descend(term: Term): boolean {
    if (this.#depth === 0) {
      this.#parts = 0
      if (this.#excess?.owner !== this.#queries.active) this.#excess = undefined
    }
    if (!this.fits(term)) return false
    this.#depth++
    return true
  }

  leave(): void {
    this.#depth--
  }
}

export const createLimits = ({ queries }: Program): Limits => new Limits(queries)
