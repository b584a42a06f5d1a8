import { link } from '../../src/model/link.js'
import { memoryFileSystem } from '../../src/project/files/memory.js'
import { createPythonReader, loadRouteFinders } from '../../src/python/reader.js'
import { dedent } from './files.js'
import { outline } from './outline.js'

/** A file system over a Map of absolute paths to text or bytes. */
export const memoryFiles = (files) => ({
  ...memoryFileSystem(files),
  read: (path) => (files.has(path) ? Buffer.from(files.get(path)) : undefined),
})

export const ROUTE_FINDERS = await loadRouteFinders()

export const PYTHON_OPTIONS = {
  root: '/project',
  pythonPath: [],
  sitePackages: [],
  select: 'auto',
  constants: [],
  typeMap: {},
  fieldCase: 'preserve',
  plainClasses: false,
  routePrefixes: {},
}

/**
 * Reads one module's source, or several by their paths under /project, and gives `{ model, diagnostics }`.
 * `include` names the included files; without it, all Python files are.
 */
export const readPython = (sources, { rename, ...options } = {}) =>
  link([readingOf(sources, options)], rename)

function readingOf(sources, { include, routes = false, ...options }) {
  const named = typeof sources === 'string' ? { 'models.py': sources } : sources
  const texts = Object.fromEntries(
    Object.entries(named).map(([name, text]) => [`/project/${name}`, dedent(text)]),
  )
  const files =
    include?.map((name) => `/project/${name}`) ?? Object.keys(texts).filter((file) => file.endsWith('.py'))
  return createPythonReader(memoryFiles(new Map(Object.entries(texts))), {
    ...PYTHON_OPTIONS,
    ...options,
  }).read(files, routes ? ROUTE_FINDERS : [])
}

/** The same in the short notation of `outline`. */
export const outlinePython = (sources, { view, rename, ...options } = {}) =>
  outline(readingOf(sources, options), { view, rename })
