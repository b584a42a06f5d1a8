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

/** A name in printed text, by its line and column from 0, and where it stands in the source. */
export interface Origin {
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
  const origins: Origin[] = []
  const pieces: string[] = []
  let length = 0
  let line = 0
  let lineStart = 0
  let newline = marked.indexOf('\n')
  for (let from = 0; ;) {
    const found = marked.indexOf('\0', from)
    const to = found < 0 ? marked.length : found
    for (; newline >= 0 && newline < to; newline = marked.indexOf('\n', newline + 1)) {
      line++
      lineStart = length + newline + 1 - from
    }
    pieces.push(marked.slice(from, to))
    length += to - from
    if (found < 0) break
    from = marked.indexOf('\0', found + 1) + 1 || marked.length
    const position = positions[Number(marked.slice(found + 1, from - 1))]
    if (position) origins.push({ line, column: length - lineStart, position })
  }
  return { text: pieces.join(''), lineCount: line + 1, origins }
}
