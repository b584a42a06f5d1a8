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

const NEWLINE = Buffer.from('\n')

export interface Joined {
  readonly parts: readonly Part[]
  /** Where each part starts in `bytes`, and where the last one ends. */
  readonly starts: Uint32Array
  readonly bytes: Buffer
}

/** Stretches whose parts are as in `last` are copied from there in one piece. */
export function join(parts: readonly Part[], last?: Joined): Joined {
  const starts = new Uint32Array(parts.length + 1)
  const pieces: Buffer[] = []
  let size = 0
  /** The bytes of `last` that are due to be copied. */
  let [from, to] = [0, 0]
  const flush = (): void => {
    if (last && to > from) pieces.push(last.bytes.subarray(from, to))
    from = to
  }
  parts.forEach((part, index) => {
    if (last?.parts[index] === part) {
      const start = last.starts[index] ?? 0
      if (from === to) from = start
      to = last.starts[index + 1] ?? 0
      size += to - start
    } else {
      flush()
      const bytes = typeof part !== 'string' ? part.bytes : part ? Buffer.from(part) : undefined
      if (bytes) pieces.push(bytes)
      pieces.push(NEWLINE)
      size += (bytes?.length ?? 0) + 1
    }
    starts[index + 1] = size
  })
  flush()
  return { parts, starts, bytes: Buffer.concat(pieces, size) }
}
