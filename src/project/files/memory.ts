import { basename, dirname } from 'node:path'
import type { FileSystem } from '../../model/files.js'
import { lineage } from './paths.js'

/** Text that stands in for files, by absolute path. */
export function memoryFileSystem(files: ReadonlyMap<string, string>): FileSystem {
  const present = new Set([...files.keys()].flatMap((path) => lineage(path)))
  return {
    find: (path) => (present.has(path) ? { kind: files.has(path) ? 'file' : 'folder', path } : undefined),
    list: (folder) =>
      [...present].flatMap((path) =>
        path !== folder && dirname(path) === folder ? { name: basename(path) } : [],
      ),
    read: (path) => (files.has(path) ? new TextEncoder().encode(files.get(path)) : undefined),
  }
}
