/** Says when the options or the sources came to nothing. */

import type { Model } from '../../model/declarations.js'
import type { Diagnostic } from '../../model/diagnostics.js'
import { nearest } from '../../model/suggest.js'
import type { Settings } from '../options/settings.js'
import { type Rendition, showsRoutes } from '../options/tasks.js'

const unused = (message: string): Diagnostic => ({ severity: 'warning', code: 'unused-option', message })

/** `met` is all that a complete run found, the allowed warnings included. */
export function unusedAllowances({ allow }: Settings, met: readonly Diagnostic[]): Diagnostic[] {
  const codes = new Set<string>(met.map(({ code }) => code))
  return allow
    .filter((code) => !codes.has(code) && code !== 'unused-option')
    .map((code) => {
      const meant = nearest(code, codes)
      return unused(
        `allow: there is no "${code}" warning. ${meant ? `Did you mean "${meant}"?` : 'Remove it.'}`,
      )
    })
}

/** The keys of `typeMap` whose last name stands in none of the `files` that were read. */
export function unusedMappings(
  { mappedNames }: Settings,
  files: () => Iterable<Uint8Array | undefined>,
): Diagnostic[] {
  const missing = new Map(mappedNames.map((key) => [key, key.slice(key.lastIndexOf('.') + 1)]))
  for (const bytes of missing.size > 0 ? files() : []) {
    const content = bytes && Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength)
    for (const [key, name] of missing) if (content && hasWord(content, name)) missing.delete(key)
    if (missing.size === 0) break
  }
  return [...missing].map(([key, name]) =>
    unused(
      `typeMap: "${key}" matches nothing, as no file that was read names ${name}. Correct the key or remove it.`,
    ),
  )
}

function hasWord(content: Buffer, word: string): boolean {
  const isLetter = (at: number): boolean => /\w/.test(String.fromCharCode(content[at] ?? 0))
  const length = Buffer.byteLength(word)
  for (let at = content.indexOf(word); at >= 0 && length > 0; at = content.indexOf(word, at + 1))
    if (!isLetter(at - 1) && !isLetter(at + length)) return true
  return false
}

export interface Counts {
  readonly types: number
  readonly routes: number
}

export const countsOf = ({ declarations, routes }: Model): Counts => ({
  types: declarations.size,
  routes: routes.length,
})

/** `shown` is a target, or else the virtual modules. */
export function emptyResult(
  { types, routes }: Counts,
  shown: Pick<Rendition, 'target'> | 'modules',
  { python }: Settings,
): Diagnostic[] {
  const showsBoth = shown === 'modules' || shown.target === 'ir'
  const ofRoutes = !showsBoth && showsRoutes(shown.target)
  if ((showsBoth ? types + routes : ofRoutes ? routes : types) > 0) return []
  const what = showsBoth ? 'types or routes' : ofRoutes ? 'routes' : 'types'
  const remedy = python.app
    ? 'Check that app names the application that has the routes.'
    : `Check the ${ofRoutes ? 'include and exclude' : 'include, exclude and select'} options.`
  return [{ severity: 'info', code: 'empty-result', message: `No ${what} were found. ${remedy}` }]
}
