/** Carries out the tasks on every change, and plans them anew when the Vite config changes. */

import { setTimeout } from 'node:timers/promises'
import { messageOf } from '../model/diagnostics.js'
import { goLive, type Live } from '../project/watching/live.js'
import { onlyNews } from '../project/reporting/format.js'
import type { Task } from '../project/options/tasks.js'
import { stampOf } from '../project/output/write.js'
import type { Work } from './plan.js'
import { say, sayDiagnostics, sayWritten } from './run.js'

const CONFIG_POLL_MS = 300

function start(tasks: readonly Task[]): Promise<Live> {
  const news = onlyNews()
  let failed = false
  return goLive(tasks, {
    watch: 'events',
    showProgress: true,
    onFailure: (error) => say(messageOf(error)),
    onOutcome(outcome, changes) {
      sayDiagnostics({ diagnostics: news(outcome.diagnostics) }, tasks)
      if (failed && outcome.ok) say('No more errors.')
      failed = !outcome.ok
      sayWritten(outcome, changes?.summary)
    },
  })
}

/** Returns when the process is told to stop. */
export async function runWatching(plan: () => Promise<Work>): Promise<void> {
  let work = await plan()
  const stamps = (): [string, string | undefined][] => work.configFiles.map((file) => [file, stampOf(file)])
  let seen = new Map(stamps())
  let live = await start(work.tasks)
  const stop = new AbortController()
  process.once('SIGINT', () => stop.abort()).once('SIGTERM', () => stop.abort())
  say('Watching for changes.')

  // The timer also keeps the process alive, which the watcher by itself does not.
  while (await setTimeout(CONFIG_POLL_MS, true, { signal: stop.signal }).catch(() => false)) {
    const now = stamps()
    if (now.every(([file, stamp]) => seen.get(file) === stamp)) continue
    seen = new Map(now)
    try {
      work = await plan()
    } catch (error) {
      say(`The Vite config cannot be read, so the options stay until it is saved again. ${messageOf(error)}`)
      continue
    }
    // The earlier stamps win, so that a save during the planning is noticed too.
    seen = new Map([...stamps(), ...seen])
    say('The Vite config changed.')
    await live.close()
    live = await start(work.tasks)
  }
  await live.close()
}
