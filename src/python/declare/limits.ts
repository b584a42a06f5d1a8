/** Keeps count of the depth and the parts of the type that is being converted. */

import { type Diagnostic, MAX_NESTING, MAX_PARTS } from '../../model/diagnostics.js'
import type { Type } from '../../model/types.js'
import { children } from '../../model/walk.js'
import { currentResult, report } from '../resolve/memo.js'
import { type Term, positionOf } from '../resolve/symbols.js'

/** Brackets are bounded by the scanner; this and `MAX_PARTS` bound what forward references, helpers and type variables add. */
const MAX_DEPTH = 2 * MAX_NESTING

let depth = 0
/** Of the outermost type that is being converted. */
let parts = 0
/** A result is lost with its first such error, so its other types need not reach the limit again. */
let excess: { readonly error: Diagnostic; readonly owner: object | undefined } | undefined

/** Counts one more part, which lies `level` deep, and reports it if it is past a limit. */
export function fits(term: Term, level = depth): boolean {
  if (!excess && ++parts <= MAX_PARTS && level <= MAX_DEPTH) return true
  const problem =
    level > MAX_DEPTH ? `nests more than ${MAX_NESTING} levels deep` : `has more than ${MAX_PARTS} parts`
  const message = `This type ${problem}. Give its inner parts names of their own.`
  excess ??= {
    error: { severity: 'error', code: 'limit-exceeded', message, position: positionOf(term) },
    owner: currentResult(),
  }
  // Reported for each part, since a memoised result that is cut short must carry it too.
  report(excess.error)
  return false
}

/** What a variable stands for is shared in memory, but is written out at each use. */
export const fitsWhole = (type: Type, term: Term, level = depth): boolean =>
  fits(term, level) && children(type).every((child) => fitsWhole(child, term, level + 1))

/** Goes one level down, if that fits. `leave` must follow. */
export function descend(term: Term): boolean {
  if (depth === 0) {
    parts = 0
    if (!excess?.owner || excess.owner !== currentResult()) excess = undefined
  }
  if (!fits(term)) return false
  depth++
  return true
}

export function leave(): void {
  depth--
}
