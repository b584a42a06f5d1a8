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
  /** In the text without its marks, both from 0. */
  readonly line: number
  readonly column: number
  readonly position: Position
}

export interface Unmarked {
  readonly text: string
  readonly lineCount: number
  readonly origins: readonly Origin[]
}

export function takeMarks(marked: string, positions: readonly Position[]): Unmarked {
  // Text and the numbers of marks take turns.
  const pieces = marked.split('\0')
  const origins: Origin[] = []
  let text = ''
  let line = 0
  let lineStart = 0
  for (let index = 0; index < pieces.length; index += 2) {
    const piece = pieces[index] ?? ''
    for (let at = piece.indexOf('\n'); at >= 0; at = piece.indexOf('\n', at + 1)) {
      line++
      lineStart = text.length + at + 1
    }
    text += piece
    const position = positions[Number(pieces[index + 1])]
    if (position) origins.push({ line, column: text.length - lineStart, position })
  }
  return { text, lineCount: line + 1, origins }
}
