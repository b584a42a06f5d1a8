/** The source map with which an editor goes from a generated name to its line in the backend. */

import { basename, dirname, relative } from 'node:path'
import type { Part } from './blocks.js'

const DIGITS = Buffer.from('ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/')
const [COMMA, SEMICOLON] = [44, 59]
/** A separator and four numbers of 32 bits. */
const MAX_SEGMENT_BYTES = 1 + 4 * 7

function lineCountOf(part: Part): number {
  if (typeof part !== 'string') return part.lineCount
  return part.includes('\n') ? part.split('\n').length : 1
}

/**
 * Writes the segments as they come. An encoder from a library takes them all as arrays, which for a
 * large backend is a tenth of the memory of the whole run.
 */
function encode(parts: readonly Part[], sources: Map<string, number>): string {
  const room = (part: Part): number =>
    lineCountOf(part) + (typeof part === 'string' ? 0 : (part.origins.length / 3) * MAX_SEGMENT_BYTES)
  const bytes = Buffer.allocUnsafeSlow(parts.reduce((sum, part) => sum + room(part), 0))
  let length = 0
  /** Base64 VLQ: five bits a digit, the sign in the lowest. */
  const write = (value: number): void => {
    let rest = value < 0 ? (-value << 1) | 1 : value << 1
    for (; rest > 31; rest >>>= 5) bytes[length++] = DIGITS[(rest & 31) | 32] ?? 0
    bytes[length++] = DIGITS[rest] ?? 0
  }
  const last = { line: -1, column: 0, source: 0, sourceLine: 1, sourceColumn: 1 }
  let lines = 0
  const endLinesUpTo = (line: number): void => {
    for (; lines < line; lines++) bytes[length++] = SEMICOLON
  }
  let first = 0
  parts.forEach((part) => {
    for (let index = 0; typeof part !== 'string' && index < part.origins.length; index += 3) {
      const line = first + Number(part.origins[index])
      const column = Number(part.origins[index + 1])
      const position = part.origins[index + 2]
      if (typeof position !== 'object') continue
      let source = sources.get(position.file)
      if (source === undefined) sources.set(position.file, (source = sources.size))
      endLinesUpTo(line)
      if (line === last.line) bytes[length++] = COMMA
      write(line === last.line ? column - last.column : column)
      write(source - last.source)
      write(position.line - last.sourceLine)
      write(position.column - last.sourceColumn)
      last.line = line
      last.column = column
      last.source = source
      last.sourceLine = position.line
      last.sourceColumn = position.column
    }
    first += lineCountOf(part)
  })
  endLinesUpTo(first - 1)
  return bytes.toString('latin1', 0, length)
}

/** Belongs in `${file}.map`. It has no `sourcesContent`, because TypeScript ignores a map that has. */
export function declarationMap(parts: readonly Part[], file: string): string {
  const sources = new Map<string, number>()
  const mappings = encode(parts, sources)
  return JSON.stringify({
    version: 3,
    file: basename(file),
    sourceRoot: '',
    sources: [...sources.keys()].map((source) => relative(dirname(file), source).replaceAll('\\', '/')),
    names: [],
    mappings,
  })
}
