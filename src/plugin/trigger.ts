/** A temporary file through which the plugin makes a bundler's own watcher start a build. */

import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { realPath } from '../project/files/storage.js'

export interface Trigger {
  readonly file: string
  pull(): void
  cancel(): void
  remove(): void
}

const SIGNALS = ['SIGINT', 'SIGTERM'] as const

/**
 * A bundler can be given files to watch, but a folder would bring its virtual environment and our
 * own outputs along. So the plugin watches by itself, and touches this file `delay` ms after a pull.
 */
export function createTrigger(delay: number): Trigger {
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
      timer = setTimeout(touch, delay)
    },
  }
}
