/** One set of inputs over time: what was read from them, and what an edit invalidates. */

import { setImmediate } from 'node:timers/promises'
import { isDeepStrictEqual } from 'node:util'
import type { Diagnostic } from '../model/diagnostics.js'
import type { FileSystem } from '../model/files.js'
import type { Linked } from '../model/link.js'
import type { Cache } from './cache.js'
import type { Disk } from './files/disk.js'
import { findInputs, type Inputs, languageOf } from './files/inputs.js'
import { parentOf } from './files/paths.js'
import { type Progress, startProgress } from './reporting/progress.js'
import { createReaders, needsRoutes } from './readers.js'
import type { Settings } from './options/settings.js'

/** The sources at one moment. Nothing is parsed until a result is asked for that the cache lacks. */
export interface Revision {
  readonly inputs: Inputs
  /** It was read from the snapshot file, so it knows no source positions. */
  readonly isSnapshot?: boolean
  linked(routes: boolean): Promise<Linked>
  /** Makes a text once. `key` must hold all that it depends on, beyond the sources and the settings. */
  remember(key: string, make: () => Promise<string | Buffer>): Promise<Buffer>
}

export interface Project {
  current(): Promise<Revision>
  /**
   * Takes note of changes at these paths, or anywhere. True when the revision is out of date.
   * `lastCall` runs while the old revision can still be parsed, if there are any changes.
   */
  refresh(paths: readonly string[] | undefined, lastCall: () => Promise<void>): Promise<boolean>
  /** The files that readers have read, included or merely imported. */
  sources(): ReadonlySet<string>
  /** Puts what the current revision remembers into the cache. */
  save(): void
  /** After a start from the cache, parses in small steps and drops the cached results. False if there were none. */
  warmUp(stopped: () => boolean): Promise<boolean>
}

export interface Surroundings {
  readonly disk: Disk
  readonly cache: Cache | undefined
  readonly isOutput: (path: string) => boolean
  readonly showProgress: boolean
  /** No edit is expected. */
  readonly once: boolean
}

interface State extends Revision {
  readonly texts: Map<string, Buffer>
  readonly readings: Map<boolean, Promise<Linked>>
  unsaved: boolean
}

const FILES_PER_STEP = 40

export function createProject(
  settings: Settings,
  { disk, cache, isOutput, showProgress, once }: Surroundings,
): Project {
  const found = new Set<string>()
  const read = new Set<string>()
  const listed = new Set<string>()
  let progress: Progress | undefined
  let inputs: Inputs | undefined
  let state: State | undefined

  const tracked: FileSystem = {
    find(path) {
      found.add(path)
      return disk.find(path)
    },
    read(path) {
      read.add(path)
      progress?.show(`py-interfaces: ${read.size} files read`)
      return disk.read(path)
    },
    list(folder) {
      listed.add(folder)
      return disk.list(folder)
    },
  }
  const readers = createReaders(tracked, settings, once)

  /** To a reader such a file is simply gone, which must not pass in silence. */
  const refusals = (): Diagnostic[] =>
    [...disk.refusals]
      .filter(([file]) => read.has(file))
      .map(([file, reason]) => ({
        severity: 'error',
        code: 'unreadable',
        message: `Cannot read this file (${reason}). Check its permissions, or exclude the file.`,
        position: { file, line: 1, column: 1 },
      }))

  async function readAll(from: Inputs, routes: boolean): Promise<Linked> {
    progress = showProgress && process.stderr.isTTY ? startProgress(process.stderr) : undefined
    const linked = await readers.read(from, routes)
    progress?.clear()
    progress = undefined
    return { ...linked, diagnostics: [...refusals(), ...linked.diagnostics] }
  }

  function createState(from: Inputs, texts: Map<string, Buffer>): State {
    const self: State = {
      inputs: from,
      texts,
      readings: new Map(),
      unsaved: false,
      linked(wanted) {
        const routes = needsRoutes(settings, wanted)
        const linked = self.readings.get(routes) ?? readAll(from, routes)
        self.readings.set(routes, linked)
        return linked
      },
      async remember(key, make) {
        let text = texts.get(key)
        if (text === undefined) {
          const made = await make()
          texts.set(key, (text = typeof made === 'string' ? Buffer.from(made) : made))
          self.unsaved = true
        }
        return text
      },
    }
    return self
  }

  return {
    async current() {
      if (state) return state
      const isFirst = !inputs
      inputs ??= await findInputs(settings, disk, isOutput)
      const stored = isFirst ? cache?.load(inputs, disk) : undefined
      for (const path of stored?.found ?? []) found.add(path)
      for (const path of stored?.listed ?? []) listed.add(path)
      for (const path of stored?.read ?? []) read.add(path)
      return (state = createState(inputs, new Map(stored?.texts)))
    },

    async refresh(paths, lastCall) {
      const changed = [...disk.changes(paths)]
      if (!inputs || changed.length === 0) return false
      await lastCall()
      let stale = false
      let moved = false
      for (const path of changed) {
        disk.forget(path)
        // An edit to a file that is still there cannot change which files there are.
        moved ||= !read.has(path) || !disk.read(path)
        const used = [found.delete(path), listed.delete(path), read.delete(path)].includes(true)
        if (used) readers.invalidate(path)
        stale ||= used
      }
      if (moved) {
        const before = inputs
        inputs = await findInputs(settings, disk, isOutput)
        stale ||= !isDeepStrictEqual(before, inputs)
      }
      if (stale) state = undefined
      return stale
    },

    sources: () => read,

    save() {
      if (!state?.unsaved) return
      state.unsaved = false
      cache?.save(state.inputs, disk, {
        found: [...found],
        listed: [...listed],
        read: [...read],
        texts: [...state.texts],
      })
    },

    async warmUp(stopped) {
      const cached = state
      if (!cached || cached.readings.size > 0) return false
      // An entry point is followed in one piece, by the run that comes next.
      const python = settings.python.app
        ? []
        : cached.inputs.files.filter((file) => languageOf(file) === 'python')
      // Import roots follow from the included folders, so a step without one of them would undo the others.
      const samples = new Map(python.map((file) => [parentOf(file), file]))
      for (let start = 0; start < python.length; start += FILES_PER_STEP) {
        const files = new Set([...samples.values(), ...python.slice(start, start + FILES_PER_STEP)])
        await readers.read({ ...cached.inputs, files: [...files] }, false)
        await setImmediate()
        if (stopped()) return false
      }
      cached.texts.clear()
      return true
    },
  }
}
