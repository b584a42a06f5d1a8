/** The source map with which an editor goes from a generated name to its line in the backend. */

import { encode, type SourceMapSegment } from '@jridgewell/sourcemap-codec'
import { basename, dirname, relative } from 'node:path'
import { textOf, type Part } from './blocks.js'

function countLines(text: string): number {
  let count = 1
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++
  return count
}

/** Belongs in `${file}.map`. It has no `sourcesContent`, because TypeScript ignores a map that has. */
export function declarationMap(parts: readonly Part[], file: string): string {
  const sources = new Map<string, number>()
  const lines: SourceMapSegment[][] = []
  const unmapped: SourceMapSegment[] = []
  for (const part of parts) {
    const first = lines.length
    for (let count = countLines(textOf(part)); count > 0; count--) lines.push(unmapped)
    if (typeof part === 'string') continue
    for (const { line, column, position } of part.origins()) {
      const source = sources.get(position.file) ?? sources.size
      sources.set(position.file, source)
      const segment: SourceMapSegment = [column, source, position.line - 1, position.column - 1]
      lines[first + line] = [...(lines[first + line] ?? []), segment]
    }
  }
  return JSON.stringify({
    version: 3,
    file: basename(file),
    sourceRoot: '',
    sources: [...sources.keys()].map((source) => relative(dirname(file), source).replaceAll('\\', '/')),
    names: [],
    mappings: encode(lines),
  })
}
