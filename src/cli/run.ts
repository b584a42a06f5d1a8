/** Carries out the tasks, once or on every change, and tells the user. */

import { messageOf } from '../model/diagnostics.js'
import { createGenerator, type Outcome } from '../project/generator.js'
import { relative } from '../project/paths.js'
import { formatInFull, onlyNews } from '../project/report.js'
import type { Task } from '../project/tasks.js'
import { collectIfLarge, tuneForOneRun } from './engine.js'
import { describeStale } from './stale.js'

/** Standard output is for the generated code alone. */
export const say = (line: string): void => void process.stderr.write(`${line}\n`)

function sayWritten({ changes }: Outcome, detail = ''): void {
  const [first] = changes
  if (!first) return
  const one = `${first.after === undefined ? 'Removed' : 'Wrote'} ${relative('.', first.path)}`
  say((changes.length > 1 ? `Updated ${changes.length} files` : one) + (detail && ` (${detail})`))
}

/** Gives the exit code. */
export async function runOnce(tasks: readonly Task[], check: boolean): Promise<number> {
  const generator = await createGenerator(tasks, {
    dryRun: check,
    once: true,
    onRead: collectIfLarge,
    showProgress: true,
  })
  tuneForOneRun()
  const outcome = await generator.run()
  for (const [, text] of formatInFull(outcome.diagnostics)) say(text)
  if (outcome.ok) for (const text of outcome.texts) process.stdout.write(text)
  await generator.finish()
  if (!check) {
    if (process.stderr.isTTY) sayWritten(outcome)
    generator.saveCache()
    return outcome.ok ? 0 : 1
  }
  for (const change of outcome.changes) say(describeStale(change))
  if (outcome.changes.length > 0) say('Run the command without --check to update.')
  return outcome.ok && outcome.changes.length === 0 ? 0 : 1
}

/** Returns when the process is told to stop. */
export async function runWatching(tasks: readonly Task[]): Promise<void> {
  const { goLive } = await import('../project/live.js')
  const news = onlyNews()
  let failed = false
  const live = await goLive(tasks, {
    watch: process.env['CHOKIDAR_USEPOLLING']?.match(/^(1|true)$/i) ? 'poll' : 'events',
    showProgress: true,
    onFailure: (error) => say(messageOf(error)),
    onOutcome(outcome, changes) {
      for (const [, text] of formatInFull(news(outcome.diagnostics))) say(text)
      if (failed && outcome.ok) say('No more errors.')
      failed = !outcome.ok
      sayWritten(outcome, changes?.summary)
    },
  })
  // The watcher by itself keeps no process alive.
  const keepAlive = setInterval(() => {}, 2 ** 30)
  const stopped = new Promise((stop) => process.once('SIGINT', stop).once('SIGTERM', stop))
  say('Watching for changes.')
  await stopped
  clearInterval(keepAlive)
  await live.close()
}
