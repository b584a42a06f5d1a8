/** Compares a generated file with its new text, leaving aside what other tools may change in it. */

import { NOTICE } from '../../emit/header.js'

/** A file that was generated while Python packages were missing names them after the header's notice. */
const RECORD = / Made without the Python packages ([^\s."]+(?:, [^\s."]+)*)\./

/** Enough of a file to hold its header. */
export const opening = (content: Buffer | undefined): string => content?.toString('utf8', 0, 4096) ?? ''

export const recordedPackages = (content: Buffer | undefined): string[] =>
  RECORD.exec(opening(content))?.[1]?.split(', ') ?? []

export function withRecord(content: Buffer, packages: readonly string[]): Buffer {
  const start = packages.length > 0 ? content.indexOf(NOTICE) : -1
  if (start < 0) return content
  const end = start + NOTICE.length
  const record = Buffer.from(` Made without the Python packages ${packages.join(', ')}.`)
  return Buffer.concat([content.subarray(0, end), record, content.subarray(end)])
}

function reindented(json: string): string {
  try {
    return `${JSON.stringify(JSON.parse(json), undefined, 2)}\n`
  } catch {
    return json
  }
}

/**
 * The text that counts. Git may change line endings. JSON has no comment to keep a formatter away, and
 * Prettier sets the semicolon of a statement that it is told to ignore.
 */
export function normalise(content: Buffer): string {
  const text = content.toString().replace(RECORD, '').replaceAll('\r\n', '\n')
  return text.startsWith('{') ? reindented(text) : text.replaceAll(';\n', '\n')
}

/** Whether the new text does more than add lines. */
export function losesLines(before: Buffer | undefined, after: Buffer | undefined): boolean {
  if (!before || !after) return before !== undefined
  const linesOf = (content: Buffer): string[] => normalise(content).replaceAll(',\n', '\n').split('\n')
  const old = linesOf(before)
  let kept = 0
  for (const line of linesOf(after)) if (line === old[kept]) kept++
  return kept < old.length
}
