/** Diagnostics as people read them. */

import type { Diagnostic, Position } from '../../model/diagnostics.js'
import { relative } from '../files/paths.js'
import { readBytes } from '../files/storage.js'

const CONTEXT_LINES = 2
const FRAME_WIDTH = 110

/** The lines around a position, with a mark under it. */
export function codeFrame(source: string, { line, column }: Position): string {
  const first = Math.max(line - CONTEXT_LINES, 1)
  const lines = source.split(/\r\n|\r|\n/, line + CONTEXT_LINES).slice(first - 1)
  if (lines.at(-1) === '' && first + lines.length - 1 > line) lines.pop()
  const gutter = String(first + lines.length - 1).length
  const start = column > FRAME_WIDTH ? column - FRAME_WIDTH / 2 : 0
  const rows = lines.flatMap((text, index) => {
    // Source must not be able to steer the terminal.
    const shown = text.slice(start, start + FRAME_WIDTH).replace(/(?!\t)\p{Cc}/gu, ' ')
    const row = `${String(first + index).padStart(gutter)} | ${shown}`.trimEnd()
    const lead = shown.slice(0, column - 1 - start).replace(/[^\t]/g, ' ')
    return first + index === line ? [row, `${' '.repeat(gutter)} | ${lead}^`] : [row]
  })
  return rows.join('\n')
}

export function frameOf({ position }: Diagnostic): string {
  const bytes = position && readBytes(position.file)
  return position && bytes && !('refused' in bytes)
    ? codeFrame(new TextDecoder().decode(bytes), position)
    : ''
}

/** The start of a line that editors and terminals can follow, or nothing. */
export const formatPlace = (position: Position | undefined, folder = '.'): string =>
  position ? `${relative(folder, position.file)}:${position.line}:${position.column}: ` : ''

/** `file:line:column: severity: message [code]`, with the file's path from `folder`. */
export function formatDiagnostic({ position, severity, message, code }: Diagnostic, folder = '.'): string {
  return `${formatPlace(position, folder)}${severity}: ${message} [${code}]`
}

/** Each frame costs a read of its file, and nobody studies more than a screen of them. */
const MAX_FRAMES = 10

/** Each diagnostic with its text. The first errors come with their code frames. */
export function formatInFull(diagnostics: readonly Diagnostic[]): [Diagnostic, string][] {
  let frames = 0
  return diagnostics.map((diagnostic) => {
    const frame = diagnostic.severity === 'error' && frames++ < MAX_FRAMES ? frameOf(diagnostic) : ''
    return [diagnostic, frame ? `${formatDiagnostic(diagnostic)}\n${frame}` : formatDiagnostic(diagnostic)]
  })
}

/** Gives a filter for successive runs that drops the warnings of the run before, wherever they have moved. */
export function onlyNews(): (diagnostics: readonly Diagnostic[]) => Diagnostic[] {
  let known = new Set<string>()
  return (diagnostics) => {
    const news = diagnostics.filter(({ severity, message }) => severity === 'error' || !known.has(message))
    // A broken file hides its warnings for a while, and they are not new when it is mended.
    const isBroken = diagnostics.some(({ severity }) => severity === 'error')
    known = new Set([...(isBroken ? known : []), ...diagnostics.map(({ message }) => message)])
    return news
  }
}
