/** Finished stretches of the ambient file, kept from one regeneration to the next. */

import type { Position } from '../../model/diagnostics.js'
import { findOrigins, markInto, stripMarks, type Origin } from './marks.js'
import type { Printer } from './printer.js'

export interface Block {
  readonly text: string
  /** The names of the declarations that it uses. */
  readonly mentioned: readonly string[]
  bytes(): Buffer
  /** For each of its lines, the names there that came from a source. */
  origins(): readonly (readonly Origin[])[]
}

/** One or more whole lines, without the last line break. */
export type Part = string | Block

export function createBlock(print: (tracking: Pick<Printer, 'mark' | 'mentioned'>) => string): Block {
  const positions: Position[] = []
  const mentioned = new Set<string>()
  const marked = print({ mark: markInto(positions), mentioned })
  const text = stripMarks(marked)
  let bytes: Buffer | undefined
  let origins: Origin[][] | undefined
  return {
    text,
    mentioned: [...mentioned],
    bytes: () => (bytes ??= Buffer.from(text)),
    origins: () => (origins ??= findOrigins(marked, positions)),
  }
}

export const joinText = (parts: readonly Part[]): string =>
  [...parts, ''].map((part) => (typeof part === 'string' ? part : part.text)).join('\n')

const NEWLINE = 10
const NO_BYTES = Buffer.alloc(0)

export function joinBytes(parts: readonly Part[]): Buffer {
  const pieces = parts.map((part) =>
    typeof part !== 'string' ? part.bytes() : part ? Buffer.from(part) : NO_BYTES,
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
