/** The side of `vite build` and Rollup, with or without their watch mode. */

import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { Subpath } from '../emit/runtime.js'
import { createGenerator, type Generator, type Host } from '../project/generator.js'
import { formatDiagnostic, onlyNews } from '../project/reporting/format.js'
import { realPath } from '../project/files/storage.js'
import type { Task } from '../project/options/tasks.js'
import { createWatcher } from '../project/watching/watcher.js'
import { type BundlerError, bundlerError } from './errors.js'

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

interface Trigger {
  readonly file: string
  pull(): void
  cancel(): void
  remove(): void
}

/** How long the bundler gets to notice a change by itself. */
const GRACE_MS = 250
const SIGNALS = ['SIGINT', 'SIGTERM'] as const

/**
 * A bundler can be given files to watch, but a folder would bring its virtual environment and our
 * own outputs along. So for a new file we touch one that the bundler does watch.
 */
function createTrigger(): Trigger {
  const folder = realPath(mkdtempSync(join(tmpdir(), 'py-interfaces-')))
  const file = join(folder, 'rebuild')
  const touch = (): void => {
    try {
      writeFileSync(file, String(Date.now()))
    } catch {
      // Temporary files were cleaned up. Edits to known files still start a build.
    }
  }
  let timer: NodeJS.Timeout | undefined
  const cancel = (): void => clearTimeout(timer)
  function remove(): void {
    cancel()
    process.off('exit', remove)
    for (const signal of SIGNALS) process.off(signal, onSignal)
    rmSync(folder, { recursive: true, force: true })
  }
  /** Listening for a signal keeps it from ending the process, so unless another listens it is sent again. */
  function onSignal(signal: NodeJS.Signals): void {
    remove()
    if (process.listenerCount(signal) === 0) process.kill(process.pid, signal)
  }
  touch()
  process.on('exit', remove)
  // First, because others too act only when they are the last to listen.
  for (const signal of SIGNALS) process.prependListener(signal, onSignal)
  return {
    file,
    cancel,
    remove,
    pull() {
      cancel()
      timer = setTimeout(touch, GRACE_MS)
    },
  }
}

export async function startBuilds(
  tasks: readonly Task[],
  host: Host,
  watchMode: boolean,
): Promise<BuildSession> {
  const generator: Generator = await createGenerator(tasks, {
    ...host,
    once: !watchMode,
    onFolder: (folder) => watcher?.add(folder),
  })
  const trigger = watchMode ? createTrigger() : undefined
  const watcher =
    trigger && createWatcher({ concerns: (...args) => generator.concerns(...args), onChange }, false)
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
        for (const diagnostic of news(diagnostics)) {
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
