/** Turns `include` and `exclude` into files. */

import { extname, posix } from 'node:path'
import type { Diagnostic } from '../../model/diagnostics.js'
import { compareText } from '../../model/link.js'
import type { Disk } from './disk.js'
import { entryPackages } from './entry-points.js'
import type { PathPattern } from '../options/options.js'
import { below, childOf, type Pattern, relative, splitPattern } from './paths.js'
import type { Settings } from '../options/settings.js'
import { type Environment, findEnvironment } from './site-packages.js'
import type { Child } from './storage.js'

export type Language = 'python' | 'typelang' | 'typescript'

const LANGUAGES: Readonly<Record<string, Language>> = {
  '.py': 'python',
  '.pyi': 'python',
  '.tl': 'typelang',
  '.md': 'typelang',
  '.ts': 'typescript',
  '.mts': 'typescript',
  '.cts': 'typescript',
  '.tsx': 'typescript',
}

const endingOf = (file: string): string => (file.endsWith('.py') ? '.py' : extname(file).toLowerCase())

export const languageOf = (file: string): Language | undefined => LANGUAGES[endingOf(file)]

export interface Inputs {
  /** Real paths, sorted. */
  readonly files: readonly string[]
  readonly environment: Environment
  readonly diagnostics: readonly Diagnostic[]
}

type Test = (path: string) => boolean

/** A path as the user would reach it, and as it really is. */
interface Place {
  readonly path: string
  readonly real: string
}

interface Search {
  readonly root: string
  readonly disk: Disk
  readonly excluded: Test
  readonly diagnostics: Diagnostic[]
  readonly wantsTypeScript: boolean
}

export const isSkippedFolder = (name: string): boolean =>
  name.startsWith('.') || ['node_modules', '__pycache__', '__pypackages__', 'site-packages'].includes(name)

const isEnvironment = (children: readonly Child[]): boolean =>
  children.some(({ name }) => name === 'pyvenv.cfg' || name === 'conda-meta')

/** A glob that matches a folder stands for all below it. Loaded late, as most runs have no glob. */
async function globTest(glob: string): Promise<Test> {
  if (!glob) return () => true
  const { createFilter } = await import('@rollup/pluginutils')
  return createFilter([glob, `${glob}/**/*`], null, { resolve: false })
}

const split = (root: string, pattern: string, disk: Disk): Pattern =>
  splitPattern(root, pattern, (path) => disk.find(path) !== undefined)

async function patternTest(root: string, pattern: PathPattern, disk: Disk): Promise<Test> {
  if (pattern instanceof RegExp) return (path) => path.search(pattern) >= 0
  const { base, glob } = split(root, pattern, disk)
  const matches = await globTest(glob)
  // Such a glob also means a backend beside the root, but not the folders that the checkout lies in.
  if (pattern.startsWith('**')) return (path) => matches(relative(root, path).replace(/^(\.\.\/)+/, ''))
  return (path) => {
    const rest = below(base, path)
    return rest !== undefined && matches(rest)
  }
}

/** The files at most `depth` levels below a folder. Each real folder is entered once, which ends cycles. */
function walk(start: Place, depth: number, { root, disk, excluded, diagnostics }: Search): Place[] {
  const files: Place[] = []
  const visited = new Set<string>()
  // Links wait, so that a folder is known by its own name if it can be.
  const links: [Place, number][] = [[start, depth]]

  function visit(folder: Place, levels: number): void {
    if (visited.has(folder.real)) return
    visited.add(folder.real)
    const children = disk.list(folder.real)
    if ('refused' in children) {
      const message = `Cannot look into ${relative(root, folder.path)} (${children.refused}). Check its permissions, or exclude the folder.`
      diagnostics.push({ severity: 'warning', code: 'unreadable', message })
      return
    }
    if (folder !== start && isEnvironment(children)) return
    for (const { name, kind } of children) {
      if (kind === 'file' && !languageOf(name)) continue
      const own = childOf(folder.real, name)
      const entry = kind === 'link' ? disk.find(own) : { kind, path: own }
      if (!entry) continue
      const place = { path: childOf(folder.path, name), real: entry.path }
      if (entry.kind === 'file') {
        // Editors and macOS leave locks and metadata such as `._models.py` beside a file.
        if (!name.startsWith('.') && !excluded(place.path)) files.push(place)
      } else if (levels > 1 && !isSkippedFolder(name) && !excluded(place.path)) {
        if (kind === 'link') links.push([place, levels - 1])
        else visit(place, levels - 1)
      }
    }
  }

  for (const [folder, levels] of links) visit(folder, levels)
  return files
}

/** Python and Typelang, and whatever the glob names by its ending. TypeScript if it is wanted, or there is nothing else. */
function sources(files: readonly string[], glob: string, { wantsTypeScript }: Search): string[] {
  const named = /\.[^/]*$/.exec(glob)?.[0].match(/\w+/g) ?? []
  const endings = new Set(['.py', '.tl', ...named.map((ending) => `.${ending}`)])
  const wanted = files.filter(
    (file) =>
      languageOf(file) &&
      (endings.has(endingOf(file)) || (wantsTypeScript && languageOf(file) === 'typescript')),
  )
  return wanted.length > 0 ? wanted : files.filter((file) => languageOf(file) === 'typescript')
}

interface Match {
  readonly files: readonly string[]
  /** Why there are none. */
  readonly problem: string
  /** A plain path that is not there is a mistake, whatever the other patterns find. */
  readonly missing?: boolean
}

async function match(pattern: PathPattern, search: Search, isOutput: Test): Promise<Match> {
  const { root, disk, excluded } = search
  const { base, glob } = pattern instanceof RegExp ? { base: root, glob: '' } : split(root, pattern, disk)
  const entry = disk.find(base)
  if (!entry) return { files: [], problem: `${base} does not exist`, missing: !glob }
  if (entry.kind === 'file') {
    if (glob) return { files: [], problem: `${base} is not a folder` }
    if (!languageOf(entry.path)) return { files: [], problem: `${base} is not a .py, .tl, .md or .ts file` }
    return { files: excluded(base) ? [] : [entry.path], problem: '' }
  }
  const test = pattern instanceof RegExp ? await patternTest(root, pattern, disk) : undefined
  const matches = await globTest(glob)
  const depth = /\.\w+$/.test(glob) && !glob.includes('**') ? glob.split('/').length : Infinity
  const found = walk({ path: base, real: entry.path }, depth, search)
    .filter(({ path, real }) => (test?.(path) ?? matches(below(base, path) ?? '')) && !isOutput(real))
    .map(({ real }) => real)
  return { files: sources(found, glob, search), problem: `looked in ${base}` }
}

export const isNegated = (pattern: PathPattern): pattern is `!${string}` =>
  typeof pattern === 'string' && /^!(?!\()/.test(pattern)

/** `exclude: 'tests'` is easily taken to count from the included folder, and would do nothing. */
function misplacedExclusions(
  unwanted: readonly PathPattern[],
  included: readonly PathPattern[],
  { root, disk }: Search,
): Diagnostic[] {
  const folders = included
    .filter((each) => typeof each === 'string')
    .map((each) => split(root, each, disk).base)
  return unwanted
    .filter((pattern) => typeof pattern === 'string')
    .flatMap((pattern) => {
      const leadsSomewhere = (from: string): boolean =>
        disk.find(split(from, pattern, disk).base) !== undefined
      const meant = leadsSomewhere(root) ? undefined : folders.find(leadsSomewhere)
      if (meant === undefined) return []
      const remedy = posix.join(relative(root, meant), pattern)
      const message = `Excluding "${pattern}" does nothing, as paths are relative to ${root}. Did you mean "${remedy}"?`
      return [{ severity: 'warning', code: 'no-input', message }]
    })
}

/** `isOutput` keeps generated files from coming back as input when they lie in an included folder. */
export async function findInputs(settings: Settings, disk: Disk, isOutput: Test): Promise<Inputs> {
  const { root, include, exclude, wantsTypeScript = false } = settings
  const unwanted = [...exclude, ...include.filter(isNegated).map((pattern) => pattern.slice(1))]
  const tests = await Promise.all(unwanted.map((pattern) => patternTest(root, pattern, disk)))
  const diagnostics: Diagnostic[] = []
  const search: Search = {
    root,
    disk,
    diagnostics,
    wantsTypeScript,
    excluded: (path) => tests.some((test) => test(path)),
  }

  const patterns = include.filter((pattern) => !isNegated(pattern))
  if (patterns.length === 0) {
    const entries = entryPackages(settings, disk)
    patterns.push(...entries.paths)
    diagnostics.push(...entries.diagnostics)
  }
  const matches = await Promise.all(patterns.map((pattern) => match(pattern, search, isOutput)))
  const files = [...new Set(matches.flatMap((each) => each.files))].toSorted(compareText)
  for (const [index, { files: own, problem, missing }] of matches.entries()) {
    if (own.length > 0 || (!problem && files.length > 0)) continue
    const isFatal = missing || files.length === 0
    const remedy =
      isFatal && problem
        ? ' To build where the backend is absent, set the snapshot option and commit its file.'
        : ''
    diagnostics.push({
      severity: isFatal ? 'error' : 'warning',
      code: 'no-input',
      message: `No source file matches "${String(patterns[index])}": ${problem || 'it is excluded'}. Paths are relative to ${root}.${remedy}`,
    })
  }
  diagnostics.push(...misplacedExclusions(unwanted, patterns, search))
  for (const folder of settings.python.pythonPath) {
    if (disk.find(folder)?.kind === 'folder') continue
    const message = `pythonPath: ${folder} is not a folder. Paths are relative to ${root}.`
    diagnostics.push({ severity: 'warning', code: 'no-input', message })
  }
  const python = files.filter((file) => languageOf(file) === 'python')
  if (settings.python.app && files.length > 0 && python.length === 0) {
    const message = `app: no Python file is included. Add the backend's folder to the include option.`
    diagnostics.push({ severity: 'error', code: 'no-input', message })
  }
  return { files, environment: findEnvironment(python, root, disk), diagnostics }
}
