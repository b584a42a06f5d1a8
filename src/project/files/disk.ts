/**
 * The file system as it was when each path was first looked at. Everything that a result depends on
 * passes through here, so this is what tells whether an event matters and which folders to watch.
 */

import { isDeepStrictEqual } from 'node:util'
import type { Entry, FileSystem } from '../../model/files.js'
import { below, parentOf } from './paths.js'
import { type Child, findEntry, listChildren, readBytes, type Refusal } from './storage.js'

export interface Disk extends FileSystem {
  list(folder: string): readonly Child[] | Refusal
  /** Why `read` gave nothing for a file that is there, by path. */
  readonly refusals: ReadonlyMap<string, string>
  hasRead(path: string): boolean
  /** Whether something that appears or disappears at this path could change what was seen. */
  dependsOn(path: string): boolean
  /** Looks again at these paths and all that was seen below them, or else at everything. */
  changes(paths?: readonly string[]): Set<string>
  forget(path: string): void
}

/** Empty for a folder that is not there or cannot be listed. */
export function namesIn(folder: string, disk: Disk): string[] {
  const children = disk.find(folder) ? disk.list(folder) : []
  return 'refused' in children ? [] : children.map(({ name }) => name)
}

/** Empty for a file that is not there or cannot be read. */
export const textOf = (file: string, disk: Disk): string =>
  disk.find(file)?.kind === 'file' ? new TextDecoder().decode(disk.read(file)) : ''

/** One that no file system knows by another spelling, but for its case. */
const PLAIN_NAME = /^\w+(\.\w+)?$/

const indexes = new WeakMap<readonly Child[], ReadonlyMap<string, Child>>()

/** By name in lower case. */
function indexOf(children: readonly Child[]): ReadonlyMap<string, Child> {
  let index = indexes.get(children)
  if (!index)
    indexes.set(children, (index = new Map(children.map((child) => [child.name.toLowerCase(), child]))))
  return index
}

/** `onFolder` hears of a folder before anything in it is looked at, so a watcher misses no change. */
export function createDisk(onFolder?: (folder: string) => void): Disk {
  const folders = new Set<string>()
  const refusals = new Map<string, string>()

  function enter(folder: string | undefined): void {
    if (folder === undefined || folders.has(folder)) return
    enter(parentOf(folder))
    folders.add(folder)
    onFolder?.(folder)
  }

  /** `first` may answer from what was seen earlier. If that is out of date, `look` tells when its event comes. */
  function memory<T>(
    look: (path: string) => T,
    folderOf: (path: string) => string | undefined,
    first = look,
  ) {
    const seen = new Map<string, { readonly value: T }>()
    return {
      seen,
      get(path: string): T {
        let known = seen.get(path)
        if (!known) {
          enter(folderOf(path))
          seen.set(path, (known = { value: first(path) }))
        }
        return known.value
      },
      hasChanged(path: string): boolean {
        const known = seen.get(path)
        return known !== undefined && !isDeepStrictEqual(known.value, look(path))
      },
    }
  }

  const entries = memory(findEntry, parentOf, findInListing)
  const contents = memory(readBytes, parentOf)
  const listings = memory(listChildren, (folder) => folder)

  /** Most imports lead into an included folder, which has been listed already, or try many names in one package. */
  function findInListing(path: string): Entry | undefined {
    const slash = path.lastIndexOf('/')
    const folder = path.slice(0, slash)
    const name = path.slice(slash + 1)
    const isPackage = entries.seen.get(`${folder}/__init__.py`)?.value !== undefined
    const children = isPackage ? listings.get(folder) : listings.seen.get(folder)?.value
    if (!children || 'refused' in children || !PLAIN_NAME.test(name) || entries.get(folder)?.path !== folder)
      return findEntry(path)
    const child = indexOf(children).get(name.toLowerCase())
    // A link, and a name in another case, are for the system to judge.
    return (
      child && (child.name === name && child.kind !== 'link' ? { kind: child.kind, path } : findEntry(path))
    )
  }

  return {
    find: (path): Entry | undefined => entries.get(path),
    list: (folder) => listings.get(folder),
    read(path) {
      const content = contents.get(path)
      if (!content || !('refused' in content)) return content
      refusals.set(path, content.refused)
      return undefined
    },
    refusals,
    hasRead: (path) => contents.seen.has(path),
    dependsOn: (path) =>
      folders.has(path) ||
      entries.seen.has(path) ||
      contents.seen.has(path) ||
      listings.seen.has(parentOf(path) ?? path),
    forget(path) {
      for (const each of [entries, contents, listings]) each.seen.delete(path)
      refusals.delete(path)
    },
    changes(paths) {
      const trees = paths?.filter((path) => folders.has(path))
      const inTree = (path: string): boolean => trees?.some((tree) => below(tree, path) !== undefined) ?? true
      const changed = new Set<string>()
      for (const each of [entries, contents, listings]) {
        const suspects = new Set(paths)
        if (trees?.length !== 0) for (const path of each.seen.keys()) if (inTree(path)) suspects.add(path)
        if (each === listings) for (const path of paths ?? []) suspects.add(parentOf(path) ?? path)
        for (const path of suspects) if (each.hasChanged(path)) changed.add(path)
      }
      return changed
    },
  }
}
