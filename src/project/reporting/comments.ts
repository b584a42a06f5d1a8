/** Applies `# py-interfaces: allow CODE`, on a warning's line or in the comment lines just above it. */

import type { Diagnostic } from '../../model/diagnostics.js'
import type { FileSystem } from '../../model/files.js'
import { languageOf } from '../files/inputs.js'

const MARK = 'py-interfaces:'
const DIRECTIVE = /#\s*py-interfaces:\s*allow\s+([\w-]+(?:\s*,\s*[\w-]+)*)/g
/** Whichever starts first wins, so a `#` in a string is no comment and a quote in a comment no string. */
const STRING_OR_COMMENT = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|#.*/g

function codesIn(line: string): string[] {
  const comment = line.match(STRING_OR_COMMENT)?.find((token) => token.startsWith('#')) ?? ''
  return [...comment.matchAll(DIRECTIVE)].flatMap(([, codes = '']) => codes.split(/\s*,\s*/))
}

function codesAt(lines: readonly string[], line: number): string[] {
  let first = line - 1
  while (lines[first - 1]?.trimStart().startsWith('#')) first--
  return lines.slice(first, line).flatMap(codesIn)
}

const knownLines = new WeakMap<Uint8Array, readonly string[]>()

/** Empty for a file without any directive, as most are. Latin-1 keeps the lines of any encoding that Python takes. */
function linesOf(bytes: Uint8Array | undefined): readonly string[] {
  if (!bytes) return []
  let lines = knownLines.get(bytes)
  if (lines) return lines
  const content = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength)
  lines = content.includes(MARK) ? content.toString('latin1').split(/\r\n|\r|\n/) : []
  knownLines.set(bytes, lines)
  return lines
}

type Filter = <Result extends { readonly diagnostics: readonly Diagnostic[] }>(result: Result) => Result

export function withoutCommented(fs: FileSystem): Filter {
  function isAccepted({ severity, code, position }: Diagnostic): boolean {
    if (severity === 'error' || !position || languageOf(position.file) !== 'python') return false
    return codesAt(linesOf(fs.read(position.file)), position.line).includes(code)
  }
  return (result) => ({ ...result, diagnostics: result.diagnostics.filter((each) => !isAccepted(each)) })
}
