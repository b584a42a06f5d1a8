/** Hands each file to the reader of its language, and links what they find. A reader loads on first use. */

import type { Reading } from '../model/declarations.js'
import { type Diagnostic, messageOf } from '../model/diagnostics.js'
import type { FileSystem } from '../model/files.js'
import { link, type Linked } from '../model/link.js'
import { createLinker } from '../model/linker.js'
import type { createPythonReader } from '../python/reader.js'
import { type Inputs, type Language, languageOf } from './files/inputs.js'
import { type Environment, withRedirects } from './files/site-packages.js'
import type { Settings } from './options/settings.js'
import { withoutCommented } from './reporting/comments.js'

export interface Readers {
  read(inputs: Pick<Inputs, 'files' | 'environment'>, routes: boolean): Promise<Linked>
  invalidate(path: string): void
}

/** For an exception, which must not take a dev server down with it. */
export const crashReport = (error: unknown): Diagnostic => ({
  severity: 'error',
  code: 'internal-error',
  message: `Generation stopped on an exception. Unless a function in your options threw it, please report it.\n${(error instanceof Error && error.stack) || messageOf(error)}`,
})

/** The routes of an entry point decide what is exported, so they are read even when no output shows them. */
export const needsRoutes = ({ python }: Settings, shown: boolean): boolean =>
  shown || python.app !== undefined

/** `once` says that changes are not expected. They are then dealt with by starting afresh. */
export function createReaders(fs: FileSystem, settings: Settings, once: boolean): Readers {
  let python: { readonly key: string; readonly reader: ReturnType<typeof createPythonReader> } | undefined
  const relink = createLinker(settings.rename)
  /** The other readers start afresh on each call, so their results are kept here. */
  const kept = new Map<Language, { readonly files: string; readonly reading: Reading }>()

  async function readPython(files: string[], environment: Environment, routes: boolean) {
    const { sitePackages, redirects } = environment
    const key = [...sitePackages, ...redirects, ...(once ? files : [])].join('\0')
    const { createPythonReader, loadRouteFinders } = await import('../python/reader.js')
    const finders = needsRoutes(settings, routes) ? await loadRouteFinders() : []
    if (python?.key !== key) {
      python = {
        key,
        reader: createPythonReader(withRedirects(fs, environment), {
          ...settings.python,
          sitePackages,
          once,
        }),
      }
    }
    return python.reader.read(files, finders)
  }

  async function readOther(language: Exclude<Language, 'python'>, files: string[]): Promise<Reading> {
    const known = kept.get(language)
    if (known?.files === files.join('\0')) return known.reading
    const reading =
      language === 'typelang'
        ? (await import('../typelang/reader.js')).readTypelang(files, fs)
        : await (await import('../typescript/reader.js')).readTypeScript(files, fs)
    kept.set(language, { files: files.join('\0'), reading })
    return reading
  }

  return {
    async read({ files, environment }, routes) {
      const readings: Reading[] = []
      try {
        for (const language of ['python', 'typelang', 'typescript'] as const) {
          const own = files.filter((file) => languageOf(file) === language)
          if (own.length === 0) continue
          readings.push(
            await (language === 'python' ? readPython(own, environment, routes) : readOther(language, own)),
          )
        }
        // Also before linking, which keeps only the first place of each warning.
        const accept = withoutCommented(fs)
        return accept(relink(readings.map(accept)))
      } catch (error) {
        // What it memoised on the way may be half made.
        python = undefined
        return { ...link([]), diagnostics: [crashReport(error)] }
      }
    },
    invalidate(path) {
      if (once) python = undefined
      python?.reader.invalidate(path)
      if (languageOf(path) !== 'python') kept.clear()
    },
  }
}
