/** Source text of the languages that have no rules of their own for encoding. */

import { type Diagnostic, MAX_FILE_BYTES, type Position } from './diagnostics.js'
import { lineStarts, locate } from './lines.js'

/** Turns offsets into positions. The text must have `\n` line ends. */
export function createLocator(file: string, text: string): (offset: number) => Position {
  const index = { lines: lineStarts(text) }
  return (offset) => ({ file, ...locate(index, offset) })
}

/** Without a byte-order mark, UTF-16 shows by the zero half of its first character. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le'
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be'
  return 'utf-8'
}

const unixLines = (text: string): string => text.replace(/\r\n?/g, '\n')

/** UTF-8 or UTF-16, as text with `\n` line ends and no byte-order mark. */
export function decodeSource(file: string, bytes: Uint8Array): string | Diagnostic {
  if (bytes.length > MAX_FILE_BYTES) {
    const message = `This file is larger than ${MAX_FILE_BYTES / 2 ** 20} MB. Split it or exclude it.`
    return { severity: 'error', code: 'limit-exceeded', message, position: { file, line: 1, column: 1 } }
  }
  const encoding = encodingOf(bytes)
  try {
    return unixLines(new TextDecoder(encoding, { fatal: true }).decode(bytes))
  } catch {
    const text = unixLines(new TextDecoder(encoding).decode(bytes))
    return {
      severity: 'error',
      code: 'bad-encoding',
      message: `This file is not valid ${encoding.toUpperCase()}. Save it as UTF-8.`,
      position: createLocator(file, text)(text.indexOf('\uFFFD')),
    }
  }
}
