/** Shows how a file on disk differs from what would be generated. */

import { structuredPatch, type StructuredPatchHunk } from 'diff'
import { relative } from '../project/files/paths.js'
import { normalise } from '../project/output/compare.js'
import type { FileChange } from '../project/output/write.js'

const CONTEXT_LINES = 2
const MAX_LINES = 60
/** A diff takes time in proportion to the square of this. */
const MAX_EDITS = 2000

type Hunk = Pick<StructuredPatchHunk, 'oldStart' | 'lines'>

/** For texts too unlike for a diff: how each goes on from the first line that differs. */
function firstDifference(old: string, fresh: string): Hunk {
  const [before, after] = [old.split('\n'), fresh.split('\n')]
  let start = 0
  while (before[start] === after[start]) start++
  const excerpt = (sign: string, lines: readonly string[]): string[] =>
    lines.slice(start, start + MAX_LINES / 3).map((line) => sign + line)
  return { oldStart: start + 1, lines: [...excerpt('-', before), ...excerpt('+', after), ' (and much more)'] }
}

function diffLines(old: string, fresh: string): string[] {
  const options = { context: CONTEXT_LINES, maxEditLength: MAX_EDITS }
  const hunks = structuredPatch('', '', old, fresh, '', '', options)?.hunks ?? [firstDifference(old, fresh)]
  return hunks.flatMap((hunk) => [`@@ line ${hunk.oldStart}`, ...hunk.lines])
}

export function describeStale({ path, before, after }: FileChange): string {
  const name = relative('.', path)
  if (before === undefined) return `${name} is missing.`
  if (after === undefined) return `${name} is stale: it is no longer generated.`
  const plain = diffLines(String(before), String(after))
  // What a formatter did to the file would drown the change.
  const normalised = diffLines(normalise(before), normalise(after))
  const lines = normalised.length < plain.length ? normalised : plain
  const rest = lines.length > MAX_LINES ? [`(${lines.length - MAX_LINES} more lines)`] : []
  return [`${name} is stale:`, ...lines.slice(0, MAX_LINES), ...rest].join('\n  ')
}
