import { MAX_NESTING } from '../../model/diagnostics.js'
import { lineStarts, locate } from '../../model/lines.js'
import { Fault, tooDeep } from './fault.js'

/** A place in the text, with the steps that reading a line and skimming one have in common. */
export interface Cursor {
  readonly text: string
  at: number
  /** The offsets of the brackets that are open here. */
  readonly brackets: number[]
  /** The comments passed since this was last emptied. */
  comments: string[]
}

export function createCursor(text: string, at: number): Cursor {
  return { text, at, brackets: [], comments: [] }
}

/** Where a sticky pattern's match ends. Patterns run as machine code long before a loop would. */
export function matchEnd(pattern: RegExp, text: string, at: number): number {
  pattern.lastIndex = at
  return pattern.test(text) ? pattern.lastIndex : at
}

/** V8 makes a longer slice point into the whole text, which keeps that alive and is slower to compare. */
const LONGEST_COPIED_SLICE = 12

export const detached = (slice: string): string =>
  slice.length > LONGEST_COPIED_SLICE ? [slice[0], slice.slice(1)].join('') : slice

export function passComment(cursor: Cursor): void {
  const newline = cursor.text.indexOf('\n', cursor.at)
  const end = newline < 0 ? cursor.text.length : newline
  cursor.comments.push(cursor.text.slice(cursor.at, end))
  cursor.at = end
}

export function passContinuation(cursor: Cursor): void {
  if (cursor.text[cursor.at + 1] !== '\n' || cursor.at + 2 === cursor.text.length) {
    throw new Fault(
      'A `\\` must be the last character of a line that goes on below. Remove it, or what follows it.',
      cursor.at,
    )
  }
  cursor.at += 2
}

export function openBracket(cursor: Cursor): void {
  if (cursor.brackets.length === MAX_NESTING) throw tooDeep(cursor.at)
  cursor.brackets.push(cursor.at++)
}

export function closeBracket(cursor: Cursor): void {
  const { text, at } = cursor
  const opener = cursor.brackets.pop()
  if (opener === undefined) {
    throw new Fault(`This \`${text[at]}\` closes nothing. Remove it, or add its opening bracket.`, at)
  }
  const closer = closerOf(text[opener])
  if (text[at] !== closer) {
    const { line } = locate({ lines: lineStarts(text) }, opener)
    throw new Fault(
      `This \`${text[at]}\` does not match the \`${text[opener]}\` on line ${line}. Close that with \`${closer}\`.`,
      at,
    )
  }
  cursor.at++
}

export function rejectOpenBracket({ text, brackets }: Cursor): void {
  const opener = brackets.at(-1)
  if (opener === undefined) return
  throw new Fault(`This \`${text[opener]}\` is never closed. Add its \`${closerOf(text[opener])}\`.`, opener)
}

function closerOf(opener: string | undefined): string {
  return opener === '(' ? ')' : opener === '[' ? ']' : '}'
}
