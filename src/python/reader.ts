/** Reads Python files into the model, and on later reads does again only what a change touched. */

import type { Declaration, Reading } from '../model/declarations.js'
import type { FileSystem } from '../model/files.js'
import { freeName } from '../model/naming.js'
import { warnOfIdlePatterns } from './declare/constants.js'
import { type RouteFinder, type Routing, createProgram } from './declare/library.js'
import { FRAMEWORKS } from './frameworks/index.js'
import { createGather } from './gather.js'
import { checkHeirs } from './infer/heirs.js'
import type { Program } from './interpret/program.js'
import { LIBRARIES } from './libraries/index.js'
import { unreadLibraries } from './libraries/unread.js'
import { resolveNotes, suggestApp, wrongEntry } from './notices.js'
import type { PythonOptions } from './options.js'
import { reachedFiles } from './routing/entry-points.js'

export interface PythonReader {
  /** `files` are the included ones, by their real paths. Without `finders` there are no routes. */
  read(files: readonly string[], finders?: readonly RouteFinder[]): Reading
  /** Says that what the file system tells of exactly this path may have changed. */
  invalidate(path: string): void
}

/** The code that finds routes, which only some outputs need. */
export const loadRouteFinders = async (): Promise<RouteFinder[]> =>
  (await import('./frameworks/finders.js')).ROUTE_FINDERS

/** A declaration that a framework made has no module to take a prefix from, so it gives up a name that is taken. */
function renameClashes(made: readonly Declaration[], written: readonly Declaration[]): Declaration[] {
  const taken = new Set(made.length > 0 ? written.map(({ name }) => name) : [])
  return made.map((declaration) => {
    const name = freeName(declaration.name, (each) => taken.has(each))
    taken.add(name)
    return name === declaration.name ? declaration : { ...declaration, name }
  })
}

interface Found extends Omit<Reading, 'diagnostics'> {
  /** What the option `app` could be set to, if it is not set. */
  readonly applications: () => readonly string[]
}

/** Passes that meet objects of an earlier one in another state than a cold read would, before all is read anew. */
const MAX_PASSES = 4

export function createPythonReader(fs: FileSystem, options: PythonOptions): PythonReader {
  const start = (): Program => createProgram(fs, options, [...LIBRARIES, ...FRAMEWORKS])
  let program = start()
  let gather = createGather(program)

  /** As the last read found. It seldom changes, and starting from it saves choosing the files twice. */
  let needsAllFiles = false

  /** A wrong entry point reaches too little to tell, so all included files are read for this. */
  function allApplications(files: readonly string[], finders: readonly RouteFinder[]): string[] {
    const whole = createProgram(fs, { ...options, app: undefined, once: true }, [...LIBRARIES, ...FRAMEWORKS])
    whole.finder.include(files)
    whole.choose(files)
    return finders.flatMap((finder) => finder(whole).applications?.() ?? [])
  }

  function find(files: readonly string[], finders: readonly RouteFinder[]): Found {
    const { app, select, constants } = options
    program.finder.include(files)
    const wantsAll =
      !app ||
      (select !== 'auto' && select !== 'marked') ||
      typeof constants !== 'object' ||
      constants.length > 0
    const choose = (): void => {
      program.choose(wantsAll || needsAllFiles ? files : reachedFiles(app, program, files))
      checkHeirs(program)
    }
    choose()
    if (typeof options.constants === 'object' && options.constants.length > 0)
      warnOfIdlePatterns(options.constants, program)
    const route = (): Routing[] => finders.map((finder) => finder(program))
    let [routings, reported] = program.queries.capture(route)
    if (needsAllFiles !== routings.some((routing) => routing.needsAllFiles)) {
      needsAllFiles = !needsAllFiles
      choose()
      ;[routings, reported] = program.queries.capture(route)
    }
    for (const diagnostic of reported) program.queries.report(diagnostic)
    for (const notice of unreadLibraries(program)) program.queries.report(notice)
    const { declarations, roots, secondary, inferred, placements } = gather(
      routings.flatMap(({ needs }) => needs),
      routings.flatMap((routing) => routing.inferred ?? []),
    )
    const wrong = app?.filter((entry) => !routings.some(({ entered }) => entered?.includes(entry)))
    for (const entry of finders.length > 0 ? (wrong ?? []) : [])
      program.queries.report(wrongEntry(entry, allApplications(files, finders)))
    const made = routings.flatMap((routing) => routing.made)
    return {
      declarations: declarations.concat(renameClashes(made, declarations)),
      roots,
      secondary: new Set([...secondary, ...made.map(({ id }) => id)]),
      inferred,
      placements,
      routes: routings.flatMap(({ routes }) => routes),
      applications: () => (app ? [] : routings.flatMap((routing) => routing.applications?.() ?? [])),
    }
  }

  return {
    read(files, finders = []) {
      for (let passes = 1; ; passes++) {
        const { queries } = program
        queries.pass++
        const [{ applications, ...found }, reported] = queries.capture(() => find(files, finders))
        program.demands.recheck()
        if (!queries.dropStale())
          return {
            ...found,
            ...resolveNotes(
              [...reported, ...suggestApp(reported, applications)],
              finders.length > 0 ? Object.keys(options.routePrefixes ?? {}) : [],
            ),
          }
        if (passes === MAX_PASSES) gather = createGather((program = start()))
      }
    },
    invalidate: (path) => program.finder.invalidate(path),
  }
}
