/** Finds modules: import roots, packages and the dotted names of files. */

import type { Entry, FileSystem } from '../../model/files.js'
import type { PythonOptions } from '../options.js'
import { memoByText } from '../query/memo.js'
import type { Queries } from '../query/queries.js'

export interface ModulePlace {
  /** `undefined` for a namespace package. */
  readonly file: string | undefined
  /** `undefined` unless it is a package. */
  readonly folder: string | undefined
}

export interface Finder {
  bytes(file: string): Uint8Array | undefined
  /** The text of a file that is no module, such as a list of requirements. */
  text(file: string): string | undefined
  moduleName(file: string): string
  /** The folder and those above it, as far as they may belong to the same project. */
  projectFolders(folder: string): readonly string[]
  /** The module or package that a dotted name is, below a folder. */
  moduleAt(folder: string, dotted: string): ModulePlace | undefined
  /** What an absolute import in a file leads to. */
  findModule(importer: string, dotted: string): ModulePlace | undefined
  /** The names in a folder, in order, where the file system can list it. */
  namesIn(folder: string): readonly string[] | undefined
  kindOf(path: string): 'file' | 'folder' | undefined
  isIncluded(file: string): boolean
  /** Whether a file is the backend's own, and not one of an installed package: it lies with the included ones. */
  isOwn(file: string): boolean
  /** Starts a read. Tells it which files are included: their packages can import each other. */
  include(files: readonly string[]): void
  invalidate(path: string): void
}

export const folderOf = (path: string): string => path.slice(0, Math.max(path.lastIndexOf('/'), 0))

export function topOf(dotted: string): string {
  const dot = dotted.indexOf('.')
  return dot < 0 ? dotted : dotted.slice(0, dot)
}

const isInside = (path: string, folder: string): boolean => path === folder || path.startsWith(`${folder}/`)

const sameEntry = (a: Entry | undefined, b: Entry | undefined): boolean =>
  a?.kind === b?.kind && a?.path === b?.path

const PROJECT_MARKS = ['pyproject.toml', 'setup.py', '.git']
/** How far above a package an import root can be, by way of namespace packages. */
const MAX_CLIMB = 5

export function createFinder(fs: FileSystem, options: PythonOptions, queries: Queries): Finder {
  const find = memoByText(queries, (path): Entry | undefined => fs.find(path))
  /** Paths that have changed. A file that was only edited is still found, so the imports that lead to it stand. */
  const suspects: string[] = []
  const fileAt = (path: string): string | undefined => {
    const entry = find(path)
    return entry?.kind === 'file' ? entry.path : undefined
  }
  /** A result that uses this goes when the file changes. The bytes themselves are not kept. */
  const version = memoByText(queries, () => undefined)
  const namesIn = memoByText(queries, (folder) => {
    const children = fs.list?.(folder)
    return children && !('refused' in children) ? children.map(({ name }) => name).toSorted() : undefined
  })

  const text = memoByText(queries, (file) =>
    fileAt(file) ? new TextDecoder().decode(fs.read(file)) : undefined,
  )

  const packageParent = memoByText(queries, (folder): string =>
    folder.includes('/') && fileAt(`${folder}/__init__.py`) ? packageParent(folderOf(folder)) : folder,
  )

  const projectFolders = memoByText(queries, (start): string[] => {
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
  let includedFiles: ReadonlySet<string> = new Set()
  let included: readonly string[] = []
  const includedRoots = memoByText(queries, () => {
    const packaged = included.map(packageParent).filter((root, index) => root !== included[index])
    return {
      packaged: [...new Set(packaged)],
      loose: included.filter((folder) => packageParent(folder) === folder),
    }
  })

  const importRoots = memoByText(queries, (folder): string[] => {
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
  const namingRoot = memoByText(queries, (folder): string => {
    const top = packageParent(folder)
    const given = [...options.pythonPath, ...options.sitePackages].filter((root) => isInside(top, root))
    return given.toSorted((a, b) => b.length - a.length)[0] ?? top
  })

  const moduleName = memoByText(queries, (file): string =>
    file
      .slice(namingRoot(folderOf(file)).length + 1)
      .replace(/(\/__init__)?\.\w+$/, '')
      .replaceAll('/', '.'),
  )

  function placeIn(folder: string, name: string): ModulePlace | undefined {
    if (name === '') return { file: fileAt(`${folder}/__init__.py`), folder }
    const inner = folderAt(folder, name)
    const init = inner && fileAt(`${inner}/__init__.py`)
    const file = init ? undefined : fileAt(`${folder}/${name}.py`)
    if (file) return { file, folder: undefined }
    return inner === undefined ? undefined : { file: init, folder: inner }
  }

  /** Memoises `step` for dotted names. In two levels, since a joined key takes far longer to look up than its parts. */
  function byDottedName<Found>(step: (folder: string, name: string) => Found | undefined) {
    const below: (root: string) => (dotted: string) => Found | undefined = memoByText(queries, (root) =>
      memoByText(queries, (dotted): Found | undefined => {
        const dot = dotted.lastIndexOf('.')
        if (dot < 0) return step(root, dotted)
        const parent = folderAt(root, dotted.slice(0, dot))
        return parent === undefined ? undefined : below(parent)(dotted.slice(dot + 1))
      }),
    )
    return (root: string, dotted: string): Found | undefined => below(root)(dotted)
  }

  const folderAt: (root: string, dotted: string) => string | undefined = byDottedName((folder, name) => {
    const entry = find(`${folder}/${name}`)
    return entry?.kind === 'folder' ? entry.path : undefined
  })
  const moduleAt: Finder['moduleAt'] = byDottedName(placeIn)

  /** For a folder, the import roots that have each top-level name. */
  const rootsWith = memoByText(queries, (folder) =>
    memoByText(queries, (top) => importRoots(folder).filter((root) => moduleAt(root, top))),
  )
  const rootsFor = memoByText(queries, (importer) => rootsWith(folderOf(importer)))

  const isIncluded = memoByText(queries, (file) => includedFiles.has(file))

  const isOwnFolder = memoByText(queries, (folder): boolean => {
    includedRoots('')
    const [root, installed] = [namingRoot(folder), [...options.sitePackages, ...options.pythonPath]]
    // Beside an import root that the user gave lie other packages. Elsewhere all below the root is the backend's.
    const top =
      installed.includes(root) && folder !== root
        ? `${root}/${folder.slice(root.length + 1).split('/')[0]}`
        : root
    const isBeside = (each: string): boolean =>
      !installed.includes(root) && isInside(root, packageParent(each))
    return included.some((each) =>
      top === root && installed.includes(root) ? each === root : isInside(each, top) || isBeside(each),
    )
  })

  function findModule(importer: string, dotted: string): ModulePlace | undefined {
    let namespace: ModulePlace | undefined
    for (const root of rootsFor(importer)(topOf(dotted))) {
      const found = moduleAt(root, dotted)
      // `import redis` in redis.py means the installed one.
      if (!found || (found.file === importer && !found.folder && !dotted.includes('.'))) continue
      if (found.file) return found
      namespace ??= found
    }
    return namespace
  }

  return {
    bytes: (file) => version(file) ?? fs.read(file),
    text,
    moduleName,
    projectFolders,
    moduleAt,
    findModule,
    namesIn,
    kindOf: (path) => find(path)?.kind,
    isIncluded,
    isOwn: memoByText(queries, (file) => isOwnFolder(folderOf(file))),
    include(files) {
      for (const path of suspects.splice(0)) find.recheck(path, sameEntry)
      if (files.length === lastFiles.length && files.every((each, index) => each === lastFiles[index])) return
      const before = includedFiles
      includedFiles = new Set(files)
      for (const file of [...lastFiles, ...files])
        if (before.has(file) !== includedFiles.has(file)) isIncluded.invalidate(file)
      lastFiles = [...files]
      const folders = [...new Set(files.map(folderOf))].toSorted()
      if (folders.length === included.length && folders.every((each, index) => each === included[index]))
        return
      included = folders
      includedRoots.invalidate('')
    },
    invalidate(path) {
      suspects.push(path)
      for (const memo of [version, text, namesIn]) memo.invalidate(path)
    },
  }
}
