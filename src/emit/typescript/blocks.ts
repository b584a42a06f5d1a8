/** Finished stretches of the ambient file, kept from one regeneration to the next. */

import type { Position } from '../../model/diagnostics.js'
import { markInto, takeMarks, type Origin } from './marks.js'
import type { Printer } from './printer.js'

export interface Block {
  /** As UTF-8: copying bytes is several times quicker than joining and encoding megabytes of text. */
  readonly bytes: Buffer
  readonly lineCount: number
  /** The names of the declarations that it uses. */
  readonly mentioned: readonly string[]
  /** The names in it that came from a source. */
  readonly origins: readonly Origin[]
}

/** One or more whole lines, without the last line break. */
export type Part = string | Block

export function createBlock(print: (tracking: Pick<Printer, 'mark' | 'mentioned'>) => string): Block {
  const positions: Position[] = []
  const mentioned = new Set<string>()
  const { text, lineCount, origins } = takeMarks(print({ mark: markInto(positions), mentioned }), positions)
  // A copy has no spare room, as a list that grew has.
  return { bytes: Buffer.from(text), lineCount, mentioned: Array.from(mentioned), origins: origins.slice() }
}

const NEWLINE = 10
const NO_BYTES = Buffer.alloc(0)

export function joinBytes(parts: readonly Part[]): Buffer {
  const pieces = parts.map((part) =>
    typeof part !== 'string' ? part.bytes : part ? Buffer.from(part) : NO_BYTES,
  )
  const whole = Buffer.allocUnsafe(pieces.reduce((size, piece) => size + piece.length + 1, 0))
  let at = 0
  for (const piece of pieces) {
    if (piece.length > 0) whole.set(piece, at)
    at += piece.length
    whole[at++] = NEWLINE
  }
  return whole
}
