/** The source map with which an editor goes from a generated name to its line in the backend. */

import { encode, type SourceMapSegment } from '@jridgewell/sourcemap-codec'
import { basename, dirname, relative } from 'node:path'
import type { Part } from './blocks.js'
import type { Origin } from './marks.js'

const UNMAPPED: SourceMapSegment[] = []

/** Belongs in `${file}.map`. It has no `sourcesContent`, because TypeScript ignores a map that has. */
export function declarationMap(parts: readonly Part[], file: string): string {
  const sources = new Map<string, number>()
  const segment = ({ column, position }: Origin): SourceMapSegment => {
    let source = sources.get(position.file)
    if (source === undefined) sources.set(position.file, (source = sources.size))
    return [column, source, position.line - 1, position.column - 1]
  }
  const lines: SourceMapSegment[][] = []
  for (const part of parts) {
    const first = lines.length
    const count = typeof part === 'string' ? part.split('\n').length : part.lineCount
    for (let line = 0; line < count; line++) lines.push(UNMAPPED)
    for (const origin of typeof part === 'string' ? [] : part.origins) {
      const line = first + origin.line
      lines[line] = (lines[line] ?? UNMAPPED).concat([segment(origin)])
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
