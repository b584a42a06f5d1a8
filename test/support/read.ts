import { link } from '../../src/model/link.js'
import { createPythonReader } from '../../src/python/reader.js'
import { dedent } from './files.js'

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

/** A file system over a Map of absolute paths to text. */
export function memoryFiles(texts) {
  return {
    find(path) {
      if (texts.has(path)) return { kind: 'file', path }
      return [...texts.keys()].some((file) => file.startsWith(`${path}/`))
        ? { kind: 'folder', path }
        : undefined
    },
    read: (path) => (texts.has(path) ? Buffer.from(texts.get(path)) : undefined),
  }
}

/**
 * Reads one module's source, or several by their paths under /project, and gives `{ model, diagnostics }`.
 * `include` names the included files; without it, all Python files are.
 */
export function readPython(sources, { include, rename, routes = false, ...options } = {}) {
  const named = typeof sources === 'string' ? { 'models.py': sources } : sources
  const texts = new Map(Object.entries(named).map(([name, text]) => [`/project/${name}`, dedent(text)]))
  const files =
    include?.map((name) => `/project/${name}`) ?? [...texts.keys()].filter((file) => file.endsWith('.py'))
  const reader = createPythonReader(memoryFiles(texts), { ...PYTHON_OPTIONS, ...options })
  return link([reader.read(files, { routes })], rename)
}
