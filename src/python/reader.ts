/** Reads Python files into the model, and on later reads does again only what a change touched. */

import type { Declaration, Reading } from '../model/declarations.js'
import type { FileSystem } from '../model/files.js'
import { freeName } from '../model/naming.js'
import { warnOfIdlePatterns } from './declare/constants.js'
import type { RouteFinder } from './declare/library.js'
import { createRegistry } from './declare/registry.js'
import { createGather } from './gather.js'
import { LIBRARIES } from './libraries/index.js'
import type { PythonOptions } from './options.js'
import { capture, untracked } from './resolve/memo.js'
import { createWorld } from './resolve/world.js'

export interface PythonReader {
  /** `files` are the included ones, by their real paths. Without `finders` there are no routes. */
  read(files: readonly string[], finders?: readonly RouteFinder[]): Reading
  /** Says that what the file system tells of exactly this path may have changed. */
  invalidate(path: string): void
}

export const loadRouteFinders = (): Promise<RouteFinder[]> =>
  Promise.all(LIBRARIES.flatMap((library) => library.routes?.() ?? []))

/** What the user did not write has no module of theirs to take a prefix from. */
function givingWay(made: readonly Declaration[], written: readonly Declaration[]): Declaration[] {
  const taken = new Set(made.length > 0 ? written.map(({ name }) => name) : [])
  return made.map((declaration) => {
    const name = freeName(declaration.name, (each) => taken.has(each))
    taken.add(name)
    return name === declaration.name ? declaration : { ...declaration, name }
  })
}

export function createPythonReader(fs: FileSystem, options: PythonOptions): PythonReader {
  const world = createWorld(fs, options, createRegistry(LIBRARIES))
  const gather = createGather(options)

  function find(files: readonly string[], finders: readonly RouteFinder[]): Omit<Reading, 'diagnostics'> {
    const modules = files
      .toSorted()
      .map((file) => world.load(file))
      .filter((module) => module !== undefined)
    if (typeof options.constants === 'object') warnOfIdlePatterns(options.constants, modules)
    const routings = finders.map((finder) => finder(modules))
    const { declarations, roots, secondary, placements } = gather(
      modules,
      routings.flatMap(({ needs }) => needs),
    )
    const made = routings.flatMap((routing) => routing.made)
    return {
      declarations: declarations.concat(givingWay(made, declarations)),
      roots,
      secondary: new Set([...secondary, ...made.map(({ id }) => id)]),
      placements,
      routes: routings.flatMap(({ routes }) => routes),
    }
  }

  return {
    read(files, finders = []) {
      world.include(files)
      const run = (): ReturnType<typeof find> => find(files, finders)
      const [found, reported] = capture(options.once ? () => untracked(run) : run)
      const diagnostics = reported.filter(({ code }) => code !== 'missing-package')
      const warned = diagnostics.some(({ severity }) => severity === 'warning')
      const missingPackages = reported
        .filter(({ code, severity }) => code === 'missing-package' && (warned || severity === 'warning'))
        .map(({ message }) => message)
      return { ...found, diagnostics, missingPackages }
    },
    invalidate: (path) => world.invalidate(path),
  }
}
