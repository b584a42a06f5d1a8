/** Carries out the tasks once, and tells the user. */

import { createGenerator, type Outcome } from '../project/generator.js'
import { relative } from '../project/files/paths.js'
import { digest } from '../project/reporting/digest.js'
import { formatInFull } from '../project/reporting/format.js'
import type { Task } from '../project/options/tasks.js'

/** Standard output is for the generated code alone. */
export const say = (line: string): void => void process.stderr.write(`${line}\n`)

export function sayDiagnostics({ diagnostics }: Pick<Outcome, 'diagnostics'>, tasks: readonly Task[]): void {
  for (const [, text] of formatInFull(digest(diagnostics, tasks))) say(text)
}

export function sayWritten({ changes }: Outcome, detail = ''): void {
  const [first] = changes
  if (!first) return
  const one = `${first.after === undefined ? 'Removed' : 'Wrote'} ${relative('.', first.path)}`
  say((changes.length > 1 ? `Updated ${changes.length} files` : one) + (detail && ` (${detail})`))
}

/** Gives the exit code. */
export async function runOnce(tasks: readonly Task[], check: boolean): Promise<number> {
  const generator = await createGenerator(tasks, { dryRun: check, once: true, showProgress: true })
  const outcome = await generator.run()
  sayDiagnostics(outcome, tasks)
  if (outcome.ok) for (const text of outcome.texts) process.stdout.write(text)
  await generator.finish()
  if (!check) {
    if (process.stderr.isTTY) sayWritten(outcome)
    generator.saveCache()
    return outcome.ok ? 0 : 1
  }
  const { describeStale } = await import('./stale.js')
  for (const change of outcome.changes) say(describeStale(change))
  if (outcome.changes.length > 0) say('Run the command without --check to update.')
  if (outcome.kept) say('Those files cannot be checked without the packages.')
  return outcome.ok && !outcome.kept && outcome.changes.length === 0 ? 0 : 1
}
