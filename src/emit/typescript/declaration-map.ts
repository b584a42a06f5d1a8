/** The source map with which an editor goes from a generated name to its line in the backend. */

import { basename, dirname, relative } from 'node:path'
import { encode, type SourceMapSegment } from '@jridgewell/sourcemap-codec'
import type { Part } from './blocks.js'

function lineCountOf(part: Part): number {
  if (typeof part !== 'string') return part.lineCount
  return part.includes('\n') ? part.split('\n').length : 1
}

/** The segments of each line. It numbers the source files in `sources` as it meets them. */
function segmentsOf(parts: readonly Part[], sources: Map<string, number>): SourceMapSegment[][] {
  const lines: SourceMapSegment[][] = []
  for (const part of parts) {
    const first = lines.length
    for (let count = lineCountOf(part); count > 0; count--) lines.push([])
    if (typeof part === 'string') continue
    for (const { line, column, position } of part.origins) {
      const source = sources.get(position.file) ?? sources.size
      sources.set(position.file, source)
      lines[first + line]?.push([column, source, position.line - 1, position.column - 1])
    }
  }
  return lines
}

/** Belongs in `${file}.map`. It has no `sourcesContent`, because TypeScript ignores a map that has. */
export function declarationMap(parts: readonly Part[], file: string): string {
  const sources = new Map<string, number>()
  const mappings = encode(segmentsOf(parts, sources))
  return JSON.stringify({
    version: 3,
    file: basename(file),
    sourceRoot: '',
    sources: [...sources.keys()].map((source) => relative(dirname(file), source).replaceAll('\\', '/')),
    names: [],
    mappings,
  })
}
