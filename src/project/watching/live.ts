/** Keeps outputs in step with their sources, for the dev server and for `--watch`. */

import { link } from '../../model/link.js'
import { type Changes, describeChanges } from './changes.js'
import { createGenerator, type Generator, type Host, type Outcome } from '../generator.js'
import { createRepairs } from './repairs.js'
import type { Task } from '../options/tasks.js'
import { createWatcher, type WatchMode } from './watcher.js'

export interface LiveHost extends Omit<Host, 'onFolder'> {
  readonly watch: WatchMode
  /** `changes` is `undefined` for the first run, and after an error. */
  onOutcome(outcome: Outcome, changes: Changes | undefined): void | Promise<void>
  /** For an exception outside a run, where there is no caller to throw to. */
  onFailure(error: unknown): void
}

export interface Live extends Pick<Generator, 'runtime'> {
  close(): Promise<void>
}

/** Work that only makes the next save or the next start faster waits for a pause this long. */
const IDLE_MS = { afterStart: 1000, afterSave: 5000 }
/** The declaration map waits for a pause too, lest it hold up the next of several saves. */
const MAP_DELAY_MS = 150

export async function goLive(tasks: readonly Task[], host: LiveHost): Promise<Live> {
  const generator = await createGenerator(tasks, { ...host, onFolder: (folder) => watcher?.add(folder) })
  const repairs = createRepairs(tasks)
  const concerns: Generator['concerns'] = (path, what) =>
    generator.concerns(path, what) || repairs.areDue([path])
  const watcher =
    host.watch === 'off' ? undefined : createWatcher({ concerns, onChange }, host.watch === 'poll')
  let queue = Promise.resolve()
  /** Changes that came while a step was under way. They are dealt with together. */
  let waiting: (readonly string[] | undefined)[] = []
  let idle: NodeJS.Timeout | undefined
  let mapping: NodeJS.Timeout | undefined
  let closed = false

  function enqueue(step: () => Promise<void>): Promise<void> {
    queue = queue.then(() => (closed ? undefined : step())).catch((error: unknown) => host.onFailure(error))
    return queue
  }

  function onChange(paths?: readonly string[]): void {
    if (waiting.push(paths) === 1) void enqueue(update)
  }

  async function update(): Promise<void> {
    const batches = waiting
    waiting = []
    const paths = batches.includes(undefined) ? undefined : batches.flatMap((batch) => batch ?? [])
    if (!(await generator.refresh(paths)) && !repairs.areDue(paths)) return
    const before = (await generator.model()) ?? link([]).model
    const outcome = await generator.run()
    const after = outcome.ok ? await generator.model() : undefined
    await conclude(outcome, after && describeChanges(before, after))
  }

  async function conclude(outcome: Outcome, changes: Changes | undefined): Promise<void> {
    for (const folder of repairs.record(outcome)) watcher?.add(folder)
    await host.onOutcome(outcome, changes)
    clearTimeout(mapping)
    if (changes) mapping = setTimeout(() => void enqueue(() => generator.finish()), MAP_DELAY_MS)
    else await generator.finish()
    clearTimeout(idle)
    const pause = changes ? IDLE_MS.afterSave : IDLE_MS.afterStart
    if (watcher) idle = setTimeout(() => void enqueue(prepare), pause).unref()
  }

  async function prepare(): Promise<void> {
    generator.saveCache()
    // That run writes nothing new. It leaves the writers with something to be incremental against.
    if (!(await generator.warmUp(() => closed))) return
    await generator.run()
    await generator.finish()
  }

  await enqueue(async () => conclude(await generator.run(), undefined))
  return {
    runtime: (subpath) => generator.runtime(subpath),
    async close() {
      closed = true
      watcher?.close()
      await queue
      clearTimeout(idle)
      clearTimeout(mapping)
      await generator.finish().catch((error: unknown) => host.onFailure(error))
      generator.saveCache()
    },
  }
}
