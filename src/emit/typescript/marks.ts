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
  /** In the line without its marks, from 0. */
  readonly column: number
  readonly position: Position
}

/** A list for each line. */
export function findOrigins(marked: string, positions: readonly Position[]): Origin[][] {
  return marked.split('\n').map((line) => {
    const origins: Origin[] = []
    // Text and the numbers of marks take turns.
    const pieces = line.split('\0')
    for (let index = 1, column = 0; index < pieces.length; index += 2) {
      column += pieces[index - 1]?.length ?? 0
      const position = positions[Number(pieces[index])]
      if (position) origins.push({ column, position })
    }
    return origins
  })
}
