/**
 * Watches single folders, never trees. Bundlers' watchers take in a whole virtual environment, lose a
 * folder that is deleted and made again, and reload the page for any backend file.
 */

import { type FSWatcher, statSync, watch } from 'node:fs'
import { homedir } from 'node:os'
import { basename } from 'node:path'
import type { Generator } from '../generator.js'
import { below, childOf, lineage, toSlashes } from '../files/paths.js'
import { codeOf } from '../files/storage.js'

/** `'off'` generates once. */
export type WatchMode = 'events' | 'poll' | 'off'

export interface Watcher {
  /** It need not exist yet. Add the folders above it first. */
  add(folder: string): void
  close(): void
}

export interface WatchListener extends Pick<Generator, 'concerns'> {
  /** Without paths, anything may have changed. */
  onChange(paths?: readonly string[]): void
}

/** How long events must have ceased: after one save, and after many as from a branch switch. */
const QUIET_MS = { save: 8, burst: 100 }
const PATHS_OF_ONE_SAVE = 6
/** An editor that truncates or moves a file before it writes gets this long to finish. */
const SETTLE_MS = 150
/** A writer that never pauses must not hold updates back for ever. */
const MAX_WAIT_MS = 3000
const POLL_MS = 500

function isEmptyOrGone(path: string): boolean {
  try {
    return statSync(path).size === 0
  } catch {
    return true
  }
}

/** Vite's own watcher obeys this variable, so those who need polling have it set. */
const isPollingForced = (): boolean => !/^(|0|false)$/i.test(process.env['CHOKIDAR_USEPOLLING'] ?? '')

/** `poll` is for file systems that send no events. It keeps no process alive either way. */
export function createWatcher(listener: WatchListener, poll: boolean): Watcher {
  const handles = new Map<string, FSWatcher | undefined>()
  const pending = new Set<string>()
  // macOS would report all that happens anywhere below these.
  const tooWide = new Set(process.platform === 'darwin' ? lineage(toSlashes(homedir())) : [])
  let firstEvent = 0
  /** The paths of the last batch, until events have ceased for as long as after a burst. */
  let justFlushed: ReadonlySet<string> | undefined
  let timer: NodeJS.Timeout | undefined
  let immediate: NodeJS.Immediate | undefined
  let poller: NodeJS.Timeout | undefined
  let closed = false

  function startPolling(): void {
    poller ??= setInterval(() => listener.onChange(), POLL_MS).unref()
  }

  function open(folder: string): FSWatcher | undefined {
    if (closed || poller || tooWide.has(folder)) return undefined
    try {
      const handle = watch(folder, { persistent: false }, (event, name) => {
        // A folder reports its own removal under its own name.
        if (!name || name === basename(folder)) note(folder, 'rename')
        if (name) note(childOf(folder, toSlashes(name)), event)
      })
      return handle.on('error', () => note(folder, 'rename'))
    } catch (error) {
      if (['ENOSPC', 'EMFILE', 'ENFILE'].includes(codeOf(error))) startPolling()
      return undefined
    }
  }

  function stopWaiting(): void {
    clearTimeout(timer)
    clearImmediate(immediate)
  }

  /** Timers run before events are read, so a busy process would otherwise seem to have had none. */
  function afterQuiet(milliseconds: number, then: () => void): void {
    stopWaiting()
    timer = setTimeout(() => (immediate = setImmediate(then)), milliseconds)
  }

  /** The first files of a slow burst look like a save, and the next one gives it away. */
  const isBurst = (): boolean =>
    pending.size > PATHS_OF_ONE_SAVE || [...pending].some((path) => justFlushed?.has(path) === false)

  function note(path: string, event: 'rename' | 'change'): void {
    if (closed || !listener.concerns(path, event === 'change' ? 'content' : 'presence')) return
    if (pending.size === 0) firstEvent = performance.now()
    pending.add(path)
    if (performance.now() - firstEvent > MAX_WAIT_MS) return
    afterQuiet(isBurst() ? QUIET_MS.burst : QUIET_MS.save, settle)
  }

  function settle(): void {
    const isHalfSaved = (path: string): boolean => listener.concerns(path, 'content') && isEmptyOrGone(path)
    if ([...pending].some(isHalfSaved)) afterQuiet(SETTLE_MS, flush)
    else flush()
  }

  function flush(): void {
    const paths = [...pending]
    pending.clear()
    justFlushed = new Set(paths)
    afterQuiet(QUIET_MS.burst, () => (justFlushed = undefined))
    // A handle follows the folder that it was opened on, not the one that now has its name.
    const replaced = paths.filter((path) => handles.has(path))
    for (const [folder, handle] of replaced.length > 0 ? handles : []) {
      if (!replaced.some((path) => below(path, folder) !== undefined)) continue
      handle?.close()
      handles.set(folder, open(folder))
    }
    listener.onChange(paths)
  }

  if (poll || isPollingForced()) startPolling()
  return {
    add(folder) {
      if (!handles.has(folder)) handles.set(folder, open(folder))
    },
    close() {
      closed = true
      stopWaiting()
      clearInterval(poller)
      for (const handle of handles.values()) handle?.close()
    },
  }
}
