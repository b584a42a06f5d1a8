/** Marks in printed text that say where a name came from. Users' NUL characters are escaped, so none clash. */

import type { Position } from '../../model/diagnostics.js'

// oxlint-disable-next-line no-control-regex
const MARK = /\0(\d+)\0/g

/** Goes just before a name. */
export type Mark = (position: Position | undefined) => string

export const NO_MARK: Mark = () => ''

export const markInto =
  (positions: Position[]): Mark =>
  (position) =>
    position ? `\0${positions.push(position) - 1}\0` : ''

export const stripMarks = (text: string): string => text.replace(MARK, '')

export interface Origin {
  /** In the text without marks, from 0. */
  readonly line: number
  readonly column: number
  readonly position: Position
}

export function findOrigins(marked: string, positions: readonly Position[]): Origin[] {
  const origins: Origin[] = []
  for (const [line, text] of marked.split('\n').entries()) {
    if (!text.includes('\0')) continue
    let removed = 0
    for (const match of text.matchAll(MARK)) {
      const position = positions[Number(match[1])]
      if (position) origins.push({ line, column: match.index - removed, position })
      removed += match[0].length
    }
  }
  return origins
}
