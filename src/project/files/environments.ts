/** Finds the backend's Python environment where each tool puts it, without running that tool. */

import { createHash } from 'node:crypto'
import { homedir } from 'node:os'
import { normalize } from 'node:path'
import { type Disk, namesIn, textOf } from './disk.js'
import { absolute, below, childOf, lineage, parentOf, toSlashes } from './paths.js'

const variable = (name: string): string | undefined => process.env[name] || undefined
const isWindows = process.platform === 'win32'

/** The folders of installed packages in an environment. */
export function sitePackagesOf(environment: string, disk: Disk): string[] {
  if (disk.find(environment)?.kind !== 'folder') return []
  const lib = childOf(environment, 'lib')
  const versions = namesIn(lib, disk).filter((name) => /^(python|pypy)\d/.test(name))
  const parents = [...versions.map((name) => childOf(lib, name)), childOf(environment, 'Lib')]
  return parents.flatMap((parent) => disk.find(childOf(parent, 'site-packages'))?.path ?? [])
}

/** Poetry and Pipenv name an environment after the hash of a path. */
const hashOf = (path: string): string => createHash('sha256').update(path).digest('base64url').slice(0, 8)

function poetryFolder(): string {
  const caches: Partial<Record<NodeJS.Platform, string>> = {
    win32: `${variable('LOCALAPPDATA')}/pypoetry/Cache`,
    darwin: `${homedir()}/Library/Caches/pypoetry`,
  }
  const usual = caches[process.platform] ?? `${variable('XDG_CACHE_HOME') ?? `${homedir()}/.cache`}/pypoetry`
  return absolute(
    '.',
    variable('POETRY_VIRTUALENVS_PATH') ?? `${variable('POETRY_CACHE_DIR') ?? usual}/virtualenvs`,
  )
}

/** There is one for each version of Python. `envs.toml` names the one in use, and else the newest counts. */
function poetry(project: string, disk: Disk): string[] {
  const folder = poetryFolder()
  const hash = hashOf(isWindows ? normalize(project).toLowerCase() : project)
  const chosen = new RegExp(String.raw`-${hash}"?\]\s+minor = "([\d.]+)"`).exec(
    textOf(childOf(folder, 'envs.toml'), disk),
  )
  const names = namesIn(folder, disk)
    .filter((name) => name.includes(`-${hash}-py`))
    .toSorted((a, b) => b.localeCompare(a, 'en', { numeric: true }))
  return [...names.filter((name) => name.endsWith(`-py${chosen?.[1]}`)), ...names].map((name) =>
    childOf(folder, name),
  )
}

/** A file called `.venv` gives the environment's name or path. */
function pipenv(project: string, disk: Disk): string[] {
  const data = variable('XDG_DATA_HOME') ?? `${homedir()}/.local/share`
  const folder = absolute(
    '.',
    variable('WORKON_HOME') ?? (isWindows ? `${homedir()}/.virtualenvs` : `${data}/virtualenvs`),
  )
  const named = textOf(childOf(project, '.venv'), disk).trim() || variable('PIPENV_CUSTOM_VENV_NAME')
  if (named) return [absolute(/[/\\]/.test(named) ? project : folder, named)]
  const hash = hashOf(normalize(childOf(project, 'Pipfile')))
  return namesIn(folder, disk)
    .filter((name) => name.includes(`-${hash}`))
    .map((name) => childOf(folder, name))
}

/** `.pdm-python` holds the path of the interpreter, two levels below its environment. */
function pdm(project: string, disk: Disk): string[] {
  const interpreter = textOf(childOf(project, '.pdm-python'), disk).trim()
  const environment = absolute(project, `${interpreter}/../..`)
  return interpreter && disk.find(childOf(environment, 'pyvenv.cfg')) ? [environment] : []
}

/** The packages of the environment that belongs to this very folder. `scan` also tries each folder in it. */
function sitesAt(folder: string, scan: boolean, disk: Disk): string[] {
  const has = (name: string): boolean => disk.find(childOf(folder, name)) !== undefined
  const inside = (...names: string[]): string[] => names.map((name) => absolute(folder, name))
  const first = (environments: readonly string[]): string[] | undefined =>
    environments.map((each) => sitePackagesOf(each, disk)).find((sites) => sites.length > 0)
  const uv = variable('UV_PROJECT_ENVIRONMENT')
  const isProject = has('pyproject.toml')
  const finders = [
    () => (uv && isProject ? first(inside(uv)) : undefined),
    () => ['.venv', 'venv'].flatMap((name) => sitePackagesOf(childOf(folder, name), disk)),
    () => (isProject ? first([...pdm(folder, disk), ...poetry(folder, disk)]) : undefined),
    () => (has('Pipfile') ? first(pipenv(folder, disk)) : undefined),
    () => {
      if (!isProject && !has('pixi.toml')) return undefined
      return first(
        inside(
          ...['default', ...namesIn(childOf(folder, '.pixi/envs'), disk)].map((name) => `.pixi/envs/${name}`),
        ),
      )
    },
    () => {
      const versions = isProject ? namesIn(childOf(folder, '__pypackages__'), disk) : []
      return versions
        .flatMap((name) => disk.find(childOf(folder, `__pypackages__/${name}/lib`))?.path ?? [])
        .slice(-1)
    },
    () => {
      const children = scan ? disk.list(folder) : []
      const names =
        'refused' in children ? [] : children.filter(({ kind }) => kind !== 'file').map(({ name }) => name)
      return first(inside(...names.filter((name) => has(`${name}/pyvenv.cfg`) || has(`${name}/conda-meta`))))
    },
  ]
  for (const finder of finders) {
    const sites = finder()
    if (sites?.length) return sites
  }
  return []
}

/**
 * The highest folder in which an environment may have any name: the repository, or else the folder that
 * holds both the sources and the root. Above it, such an environment is more likely another project's.
 */
function projectTop(start: string, root: string, disk: Disk): string | undefined {
  const shared = lineage(toSlashes(homedir()))
  const folders = lineage(start).filter((folder) => !shared.includes(folder))
  const marked = (name: string): string | undefined =>
    folders.find((folder) => disk.find(childOf(folder, name)))
  const tops = [
    marked('.git'),
    marked('pyproject.toml'),
    folders.find((folder) => below(folder, root) !== undefined),
  ]
  return tops[0] ?? folders.findLast((folder) => tops.includes(folder))
}

/**
 * That of `VIRTUAL_ENV` comes first, then the nearest above each file, or else the nearest above the root.
 * Conda's comes only when there is no other, because its base environment is active in many shells.
 */
export function findSites(files: readonly string[], root: string, disk: Disk): string[] {
  const known = new Map<string, string[]>()
  const folders = [...new Set(files.map((file) => parentOf(file) ?? file))]
  function nearest(start: string): string[] {
    const isInProject = (folder: string): boolean =>
      folder === start || below(projectTop(start, root, disk) ?? start, folder) !== undefined
    for (const folder of lineage(start)) {
      const sites = known.get(folder) ?? sitesAt(folder, isInProject(folder), disk)
      known.set(folder, sites)
      if (sites.length > 0) return sites
    }
    return []
  }
  const named = (name: string): string[] => {
    const path = variable(name)
    return path ? sitePackagesOf(absolute('.', path), disk) : []
  }
  const nearby = folders.flatMap(nearest)
  const sites = [...named('VIRTUAL_ENV'), ...(nearby.length > 0 ? nearby : nearest(root))]
  for (const name of ['UV_PROJECT_ENVIRONMENT', 'CONDA_PREFIX'])
    if (sites.length === 0) sites.push(...named(name))
  return [...new Set(sites)]
}
