/** Shows how a file on disk differs from what would be generated. */

import { relative } from '../project/files/paths.js'
import type { FileChange } from '../project/output/write.js'

const MAX_LINES = 10

/** The lines of `lines` beyond those that `others` has too. */
function surplus(lines: readonly string[], others: readonly string[]): string[] {
  const counts = new Map<string, number>()
  for (const line of others) counts.set(line, (counts.get(line) ?? 0) + 1)
  return lines.filter((line) => {
    const left = counts.get(line) ?? 0
    counts.set(line, left - 1)
    return left <= 0 && line.trim() !== ''
  })
}

function excerpt(sign: string, lines: readonly string[]): string[] {
  const rest = lines.length > MAX_LINES ? [`  ${sign} (${lines.length - MAX_LINES} more lines)`] : []
  return [...lines.slice(0, MAX_LINES).map((line) => `  ${sign} ${line}`), ...rest]
}

export function describeStale({ path, before, after }: FileChange): string {
  const name = relative('.', path)
  if (before === undefined) return `${name} is missing.`
  if (after === undefined) return `${name} is stale: it is no longer generated.`
  const [old, fresh] = [before.toString().split(/\r?\n/), after.toString().split('\n')]
  const line = fresh.findIndex((text, index) => text !== old[index]) + 1 || fresh.length
  return [
    `${name} is stale, from line ${line}:`,
    ...excerpt('-', surplus(old, fresh)),
    ...excerpt('+', surplus(fresh, old)),
  ].join('\n')
}
