/** Reads Python files into the model, and on later reads does again only what a change touched. */

import type { Declaration, Reading } from '../model/declarations.js'
import type { FileSystem } from '../model/files.js'
import { freeName } from '../model/naming.js'
import { warnOfIdlePatterns } from './declare/constants.js'
import { type RouteFinder, createProgram } from './declare/library.js'
import { FRAMEWORKS } from './frameworks/index.js'
import { createGather } from './gather.js'
import { Program } from './interpret/program.js'
import { LIBRARIES } from './libraries/index.js'
import type { PythonOptions } from './options.js'

export interface PythonReader {
  /** `files` are the included ones, by their real paths. Without `finders` there are no routes. */
  read(files: readonly string[], finders?: readonly RouteFinder[]): Reading
  /** Says that what the file system tells of exactly this path may have changed. */
  invalidate(path: string): void
}

/** The code that finds routes, which only some outputs need. */
export const loadRouteFinders = async (): Promise<RouteFinder[]> =>
  (await import('./frameworks/finders.js')).ROUTE_FINDERS

/** What the user did not write has no module of theirs to take a prefix from. */
function givingWay(made: readonly Declaration[], written: readonly Declaration[]): Declaration[] {
  const taken = new Set(made.length > 0 ? written.map(({ name }) => name) : [])
  return made.map((declaration) => {
    const name = freeName(declaration.name, (each) => taken.has(each))
    taken.add(name)
    return name === declaration.name ? declaration : { ...declaration, name }
  })
}

/** Passes that meet objects of an earlier one in another state than a cold read would, before all is read anew. */
const MAX_PASSES = 4

export function createPythonReader(fs: FileSystem, options: PythonOptions): PythonReader {
  const start = (): Program => createProgram(fs, options, [...LIBRARIES, ...FRAMEWORKS])
  let program = start()
  let gather = createGather(program)

  function find(files: readonly string[], finders: readonly RouteFinder[]): Omit<Reading, 'diagnostics'> {
    program.include(files)
    if (typeof options.constants === 'object' && options.constants.length > 0)
      warnOfIdlePatterns(options.constants, program)
    const routings = finders.map((finder) => finder(program))
    const { declarations, roots, secondary, placements } = gather(routings.flatMap(({ needs }) => needs))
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
      for (let passes = 1; ; passes++) {
        const { queries } = program
        queries.pass++
        const [found, diagnostics] = queries.capture(() => find(files, finders))
        if (!queries.dropStale()) return { ...found, diagnostics }
        if (passes === MAX_PASSES) gather = createGather((program = start()))
      }
    },
    invalidate: (path) => program.finder.invalidate(path),
  }
}
