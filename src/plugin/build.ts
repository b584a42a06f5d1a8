/** The side of `vite build` and Rollup, with or without their watch mode. */

import type { Subpath } from '../emit/runtime.js'
import { createGenerator, type Generator, type Host } from '../project/generator.js'
import { digest } from '../project/reporting/digest.js'
import { formatDiagnostic, onlyNews } from '../project/reporting/format.js'
import type { Task } from '../project/options/tasks.js'
import { createWatcher, type WatchMode } from '../project/watching/watcher.js'
import { type BundlerError, bundlerError } from './errors.js'
import { createTrigger } from './trigger.js'

/** What the contexts of Rollup and Rolldown have in common. */
export interface BuildContext {
  addWatchFile(path: string): void
  info(message: string): void
  warn(message: string): void
  error(error: BundlerError): never
}

export interface BuildSession {
  /** Brings the outputs up to date, at the start of each build. */
  start(context: BuildContext): Promise<void>
  load(subpath: Subpath): Promise<string> | undefined
  end(): void
  close(): void
}

/** How long the bundler gets to notice a change by itself. */
const GRACE_MS = 250

export async function startBuilds(
  tasks: readonly Task[],
  host: Host,
  watch: WatchMode,
): Promise<BuildSession> {
  const watchMode = watch !== 'off'
  const generator: Generator = await createGenerator(tasks, {
    ...host,
    once: !watchMode,
    onFolder: (folder) => watcher?.add(folder),
  })
  const trigger = watchMode ? createTrigger(GRACE_MS) : undefined
  const watcher =
    trigger &&
    createWatcher({ concerns: (...args) => generator.concerns(...args), onChange }, watch === 'poll')
  const news = onlyNews()
  let queue: Promise<unknown> = Promise.resolve()

  /** Vite may build several environments at once, and the watcher does not wait for either. */
  function inTurn<T>(step: () => Promise<T>): Promise<T> {
    const result = queue.then(step)
    queue = result.catch(() => {})
    return result
  }

  function onChange(paths?: readonly string[]): void {
    // A failure here comes up again in the next build, which can report it.
    inTurn(async () => (await generator.refresh(paths)) && trigger?.pull()).catch(() => trigger?.pull())
  }

  return {
    start: (context) =>
      inTurn(async () => {
        trigger?.cancel()
        await generator.refresh()
        const { ok, diagnostics } = await generator.run()
        // Here and not in `load`, which never runs for an app that imports only types; and before
        // any error, so that its fix is seen.
        for (const file of generator.sources()) context.addWatchFile(file)
        if (trigger) context.addWatchFile(trigger.file)
        for (const diagnostic of digest(news(diagnostics), tasks)) {
          if (diagnostic.severity === 'warning') context.warn(formatDiagnostic(diagnostic))
          if (diagnostic.severity === 'info') context.info(formatDiagnostic(diagnostic))
        }
        if (!ok) context.error(bundlerError(diagnostics))
        await generator.finish()
      }),
    load: (subpath) => generator.runtime(subpath),
    end: () => generator.saveCache(),
    close() {
      watcher?.close()
      trigger?.remove()
    },
  }
}
