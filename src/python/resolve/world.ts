/** The files that one reader has looked at, and where its imports lead. */

import type { Entry, FileSystem } from '../../model/files.js'
import type { Registry } from '../declare/library.js'
import type { PythonOptions } from '../options.js'
import { summarise } from '../syntax/index.js'
import { memoByText, report } from './memo.js'
import { createModule } from './scopes.js'
import { type Module, type ModuleSymbol, positionOf } from './symbols.js'

export type ModulePlace = Pick<ModuleSymbol, 'file' | 'folder'>

export interface World {
  readonly options: PythonOptions
  readonly libraries: Registry
  /** Whether `typeMap` has anything in it. */
  readonly mapsTypes: boolean
  /** Reports the file's syntax error, if it has one. */
  load(file: string): Module | undefined
  /** The text of a file that is no module, such as a list of requirements. */
  text(file: string): string | undefined
  moduleName(file: string): string
  /** Where absolute imports in a folder's files are looked for, in order. */
  importRoots(folder: string): readonly string[]
  /** The folder and those above it, as far as they may belong to the same project. */
  projectFolders(folder: string): readonly string[]
  /** The module or package that a dotted name is, below a folder. */
  moduleAt(folder: string, dotted: string): ModulePlace | undefined
  /** Tells it which files are included: their packages can import each other. */
  include(files: readonly string[]): void
  invalidate(path: string): void
}

export const folderOf = (path: string): string => path.slice(0, Math.max(path.lastIndexOf('/'), 0))
const isInside = (path: string, folder: string): boolean => path === folder || path.startsWith(`${folder}/`)

const PROJECT_MARKS = ['pyproject.toml', 'setup.py', '.git']
/** How far above a package an import root can be, by way of namespace packages. */
const MAX_CLIMB = 5

export function createWorld(fs: FileSystem, options: PythonOptions, libraries: Registry): World {
  const find = memoByText((path): Entry | undefined => fs.find(path))
  const fileAt = (path: string): string | undefined => {
    const entry = find(path)
    return entry?.kind === 'file' ? entry.path : undefined
  }

  const load = memoByText((file): Module | undefined => {
    const bytes = fs.read(file)
    if (!bytes) return undefined
    const module = createModule(world, file, summarise(bytes))
    const { fault } = module.summary
    if (fault) {
      const position = positionOf({ node: fault, scope: module.scope })
      report({ severity: 'error', code: fault.code, message: fault.message, position })
    }
    return module
  })

  const text = memoByText((file) => (fileAt(file) ? new TextDecoder().decode(fs.read(file)) : undefined))

  const packageParent = memoByText((folder): string =>
    folder.includes('/') && fileAt(`${folder}/__init__.py`) ? packageParent(folderOf(folder)) : folder,
  )

  const projectFolders = memoByText((start): string[] => {
    const folders: string[] = []
    const top = packageParent(start)
    for (let folder = start, climbed = 0; climbed <= MAX_CLIMB; folder = folderOf(folder)) {
      folders.push(folder)
      if (folder.length > top.length) continue
      if (!folder.includes('/') || PROJECT_MARKS.some((mark) => find(`${folder}/${mark}`))) break
      climbed++
    }
    return folders
  })

  let lastFiles: readonly string[] = []
  let included: readonly string[] = []
  const includedRoots = memoByText(() => {
    const packaged = included.map(packageParent).filter((root, index) => root !== included[index])
    return {
      packaged: [...new Set(packaged)],
      loose: included.filter((folder) => packageParent(folder) === folder),
    }
  })

  const importRoots = memoByText((folder): string[] => {
    const { pythonPath, sitePackages } = options
    if (sitePackages.some((site) => site.endsWith('-packages') && isInside(folder, site))) {
      return [...pythonPath, ...sitePackages]
    }
    const top = packageParent(folder)
    const folders = projectFolders(folder)
    const above = folders.filter((each) => each.length <= top.length).flatMap((each) => [each, `${each}/src`])
    const { packaged, loose } = includedRoots('')
    // Last come folders that are roots only if a script in them is run, lest they hide a real package.
    return [...new Set([...pythonPath, ...above, ...packaged, ...sitePackages, ...folders, ...loose])]
  })

  /** The folder from which the dotted names of a folder's modules count. */
  const namingRoot = memoByText((folder): string => {
    const top = packageParent(folder)
    const given = [...options.pythonPath, ...options.sitePackages].filter((root) => isInside(top, root))
    return given.toSorted((a, b) => b.length - a.length)[0] ?? top
  })

  const moduleName = memoByText((file): string =>
    file
      .slice(namingRoot(folderOf(file)).length + 1)
      .replace(/(\/__init__)?\.\w+$/, '')
      .replaceAll('/', '.'),
  )

  const moduleAt: World['moduleAt'] = (root, dotted) => {
    let folder = root
    for (let from = 0; from < dotted.length;) {
      const dot = dotted.indexOf('.', from)
      const part = dotted.slice(from, dot < 0 ? undefined : dot)
      from += part.length + 1
      const entry = find(`${folder}/${part}`)
      if (dot < 0) {
        const init = entry?.kind === 'folder' && fileAt(`${entry.path}/__init__.py`)
        const file = init ? undefined : fileAt(`${folder}/${part}.py`)
        if (file) return { file, folder: undefined }
      }
      if (entry?.kind !== 'folder') return undefined
      folder = entry.path
    }
    return { file: fileAt(`${folder}/__init__.py`), folder }
  }

  const world: World = {
    options,
    libraries,
    mapsTypes: typeof options.typeMap === 'function' || Object.keys(options.typeMap).length > 0,
    load,
    text,
    moduleName,
    importRoots,
    projectFolders,
    moduleAt,
    include(files) {
      if (files.length === lastFiles.length && files.every((each, index) => each === lastFiles[index])) return
      lastFiles = [...files]
      const folders = [...new Set(files.map(folderOf))].toSorted()
      if (folders.length === included.length && folders.every((each, index) => each === included[index]))
        return
      included = folders
      includedRoots.invalidate('')
    },
    invalidate(path) {
      for (const memo of [find, load, text]) memo.invalidate(path)
    },
  }
  return world
}
