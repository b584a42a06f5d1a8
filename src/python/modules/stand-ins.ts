/** Outlines of packages, which are read where the package itself is not installed. */

import type { FileSystem } from '../../model/files.js'

/** The import root of the outlines. No disk is asked about it. */
export const standInRoot = (root: string): string => `${root.replace(/\/$/, '')}/<not installed>`

/** `sources` has the text of each file by its path below `root`. */
export function withStandIns(fs: FileSystem, root: string, sources: ReadonlyMap<string, string>): FileSystem {
  const within = (path: string): string | undefined =>
    path.startsWith(root) ? path.slice(root.length + 1) : undefined
  return {
    find(path) {
      const name = within(path)
      if (name === undefined) return fs.find(path)
      if (sources.has(name)) return { kind: 'file', path }
      return sources.has(`${name}/__init__.py`) ? { kind: 'folder', path } : undefined
    },
    read(path) {
      const name = within(path)
      return name === undefined ? fs.read(path) : new TextEncoder().encode(sources.get(name))
    },
    list: (folder) => (within(folder) === undefined && fs.list?.(folder)) || { refused: 'not listed' },
  }
}
