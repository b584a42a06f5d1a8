/**
 * Keeps the results of one run for the next. A dev server may serve the cache, so an entry holds no source:
 * only generated text, the paths it came from, and one digest over all that was at those paths.
 */

import { createHash } from 'node:crypto'
import { readdirSync, readFileSync, rmSync, statSync } from 'node:fs'
import type { FileSystem } from '../model/files.js'
import type { Inputs } from './files/inputs.js'
import { childOf, lineage } from './files/paths.js'
import type { Settings } from './options/settings.js'
import { findEntry } from './files/storage.js'
import { ownVersion } from './files/version.js'
import { writeAtomically } from './output/write.js'

export interface Stored {
  /** The paths that readers looked for, and those that they read. */
  readonly found: readonly string[]
  readonly listed: readonly string[]
  readonly read: readonly string[]
  readonly texts: readonly (readonly [key: string, text: Buffer])[]
}

/** An entry is the digest of the rest, this as one line of JSON, and then the texts end to end. */
interface Head extends Omit<Stored, 'texts'> {
  readonly fingerprint: string
  readonly sizes: readonly (readonly [key: string, size: number])[]
}

export interface Cache {
  /** The entry, if everything that it was made from is still the same. */
  load(inputs: Inputs, fs: FileSystem): Stored | undefined
  save(inputs: Inputs, fs: FileSystem, stored: Stored): void
}

const MAX_ENTRIES = 16
const DIGEST_LENGTH = 64

const digest = (...pieces: (string | Uint8Array)[]): string =>
  pieces.reduce((hash, piece) => hash.update(piece), createHash('sha256')).digest('hex')

function fingerprint(inputs: Inputs, fs: FileSystem, paths: Omit<Stored, 'texts'>): string {
  const hash = createHash('sha256').update(
    JSON.stringify([
      inputs,
      paths.found.map((path) => fs.find(path)),
      paths.listed.map((path) => fs.list?.(path)),
    ]),
  )
  for (const path of paths.read) {
    const bytes = fs.read(path)
    hash.update(`\0${bytes?.length}\0`).update(bytes ?? '')
  }
  return hash.digest('hex')
}

/** `undefined` when an option is a function: what it closes over cannot be known. */
function keyOf(settings: Settings): string | undefined {
  let hasFunction = false
  // Two builds from git can share a version number, but not a time of installation.
  const product = [ownVersion(), statSync(new URL(import.meta.url), { throwIfNoEntry: false })?.ctimeMs]
  const key = JSON.stringify([product, settings], (_, value: unknown) => {
    hasFunction ||= typeof value === 'function'
    return value instanceof RegExp ? String(value) : value
  })
  return hasFunction ? undefined : digest(key).slice(0, 32)
}

function removeOldest(folder: string): void {
  const names = readdirSync(folder)
  if (names.length <= MAX_ENTRIES) return
  const entries = names
    .map((name) => childOf(folder, name))
    .map((path) => ({ path, time: statSync(path).mtimeMs }))
  for (const { path } of entries.toSorted((a, b) => b.time - a.time).slice(MAX_ENTRIES)) rmSync(path)
}

/** `fallback` is the bundler's cache folder, for a project without `node_modules`. */
export function openCache(settings: Settings, fallback: string | undefined): Cache | undefined {
  const modules = lineage(settings.root)
    .map((folder) => childOf(folder, 'node_modules'))
    .find((folder) => findEntry(folder))
  const parent = modules ? childOf(modules, '.cache') : fallback
  const key = parent && keyOf(settings)
  if (!parent || !key) return undefined
  const folder = childOf(parent, 'py-interfaces')
  const file = childOf(folder, key)

  return {
    load(inputs, fs) {
      try {
        const content = readFileSync(file)
        const body = content.subarray(DIGEST_LENGTH)
        if (content.toString('latin1', 0, DIGEST_LENGTH) !== digest(body)) return undefined
        let at = body.indexOf('\n') + 1
        const head: Head = JSON.parse(body.toString('utf8', 0, at))
        if (head.fingerprint !== fingerprint(inputs, fs, head)) return undefined
        const texts = head.sizes.map(([key, size]) => [key, body.subarray(at, (at += size))] as const)
        return { found: head.found, listed: head.listed, read: head.read, texts }
      } catch {
        return undefined
      }
    },
    save(inputs, fs, { texts, ...paths }) {
      const sizes = texts.map(([key, text]) => [key, text.length] as const)
      const head: Head = { fingerprint: fingerprint(inputs, fs, paths), sizes, ...paths }
      const body = [Buffer.from(`${JSON.stringify(head)}\n`), ...texts.map(([, text]) => text)]
      try {
        writeAtomically(file, Buffer.from(digest(...body)), ...body)
        removeOldest(folder)
      } catch {
        // A cache that cannot be written only makes the next start a cold one.
      }
    },
  }
}
