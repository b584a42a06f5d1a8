/** Finds the sources of `app` when there is no `include` to name them. */

import type { Diagnostic } from '../../model/diagnostics.js'
import type { Settings } from '../options/settings.js'
import type { Disk } from './disk.js'
import { childOf } from './paths.js'

/** The top-level package or module of each entry point, and an error for each that is not found. */
export function entryPackages(
  { root, python }: Settings,
  disk: Disk,
): { paths: string[]; diagnostics: Diagnostic[] } {
  const folders = [...new Set([...python.pythonPath, root, childOf(root, 'src')])]
  const paths: string[] = []
  const diagnostics: Diagnostic[] = []
  for (const entry of python.app ?? []) {
    const module = entry.replace(/:.*/, '')
    const stem = module.replaceAll('.', '/')
    const [file] = folders.flatMap((folder) =>
      [`${stem}/__init__.py`, `${stem}.py`]
        .filter((name) => disk.find(childOf(folder, name))?.kind === 'file')
        // The apps of a Django project lie beside the package of its settings.
        .map((name) =>
          disk.find(childOf(folder, 'manage.py')) &&
          /^[^:]*$|[aw]sgi:/.test(entry) &&
          /settings|[aw]sgi/.test(module)
            ? folder
            : childOf(folder, name.replace(/\/.*/, '')),
        ),
    )
    if (file) paths.push(file)
    else {
      const message = `app: there is no module "${module}" in ${folders.join(' or ')}. Name the backend's folder with the include option.`
      diagnostics.push({ severity: 'error', code: 'no-input', message })
    }
  }
  return { paths, diagnostics }
}
