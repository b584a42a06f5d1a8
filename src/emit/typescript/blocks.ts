/** Finished stretches of the ambient file, kept from one regeneration to the next. */

import { NONE } from '../../model/build.js'
import type { Position } from '../../model/diagnostics.js'
import { markInto, takeMarks, type Origins } from './marks.js'
import type { Printer } from './printer.js'

/** A stretch of UTF-8. */
interface Stretch {
  store: Buffer
  start: number
  end: number
}

/** Once it has been joined, its text is a stretch of the file: copying bytes is several times quicker than encoding text. */
export interface Block extends Stretch, Origins {
  /** Until then. */
  text: string | undefined
  /** The names of the declarations that it uses. */
  readonly mentioned: readonly string[]
}

/** One or more whole lines, without the last line break. */
export type Part = string | Block

const NO_BYTES = Buffer.alloc(0)
const NEWLINE = 10

export function createBlock(print: (tracking: Pick<Printer, 'mark' | 'mentioned'>) => string): Block {
  const marked: Position[] = []
  const names = new Set<string>()
  const { text, lineCount, origins } = takeMarks(print({ mark: markInto(marked), mentioned: names }), marked)
  const mentioned = names.size > 0 ? [...names] : NONE
  return { text, store: NO_BYTES, start: 0, end: 0, lineCount, origins, mentioned }
}

export const textOf = ({ text, store, start, end }: Block): string =>
  text ?? store.toString('utf8', start, end - 1)

function sizeOf(part: Part): number {
  if (typeof part === 'string') return part ? Buffer.byteLength(part) + 1 : 1
  return part.text === undefined ? part.end - part.start : Buffer.byteLength(part.text) + 1
}

/**
 * The blocks then lie in the result, so that their text is held once. The next time, those that
 * are still neighbours are copied in one piece.
 */
export function join(parts: readonly Part[]): Buffer {
  const bytes = Buffer.allocUnsafeSlow(parts.reduce((sum, part) => sum + sizeOf(part), 0))
  let at = 0
  /** What is due to be copied, to just before `at`. */
  const due: Stretch = { store: bytes, start: 0, end: 0 }
  const flush = (): void => {
    if (due.end > due.start) due.store.copy(bytes, at - (due.end - due.start), due.start, due.end)
    due.start = due.end
  }
  const write = (text: string): void => {
    flush()
    if (text) at += bytes.write(text, at)
    bytes[at++] = NEWLINE
  }
  const copy = (store: Buffer, start: number, end: number): void => {
    if (store !== due.store || start !== due.end) {
      flush()
      due.store = store
      due.start = start
    }
    due.end = end
    at += end - start
  }
  parts.forEach((part) => {
    const start = at
    if (typeof part !== 'string') {
      if (part.text === undefined) copy(part.store, part.start, part.end)
      else write(part.text)
      part.text = undefined
      part.store = bytes
      part.start = start
      part.end = at
    } else if (!part && due.store !== bytes && due.store[due.end] === NEWLINE)
      copy(due.store, due.end, due.end + 1)
    else write(part)
  })
  flush()
  return bytes
}
