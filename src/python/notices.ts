/** What the reader says of a reading as a whole, once it is done. */

import type { Reading } from '../model/declarations.js'
import type { Diagnostic } from '../model/diagnostics.js'

/** From this many warnings about types on, an entry point is suggested. */
const NOISE = 5
const OF_TYPES = /^(runtime-fields|unsupported-type|unresolved-name|unresolved-base|untyped-serializer)$/

/** Most warnings of a whole backend concern types that its API does not use. */
export function suggestApp(
  reported: readonly Diagnostic[],
  applications: () => readonly string[],
): Diagnostic[] {
  const [first] = reported.filter(({ code }) => OF_TYPES.test(code)).length >= NOISE ? applications() : []
  const message = `To export only what the API uses, and be warned of nothing else, set app: '${first}'.`
  return first === undefined ? [] : [{ severity: 'info', code: 'no-app', message }]
}

export function wrongEntry(entry: string, found: readonly string[]): Diagnostic {
  const others =
    found.length > 0 ? `Those found are ${found.join(', ')}.` : 'None was found in the included files.'
  const message = `app: ${entry} is no FastAPI application, no function that makes one, and no Django settings module. ${others}`
  return { severity: 'error', code: 'bad-app', message }
}

/** Two codes are mere notes to the reader: of a package that is missing, and of a key of `routePrefixes` that was used. */
export function sortOut(
  reported: readonly Diagnostic[],
  prefixes: readonly string[],
): Pick<Reading, 'diagnostics' | 'missingPackages'> {
  const diagnostics = reported.filter(({ code }) => code !== 'missing-package' && code !== 'unused-option')
  for (const key of prefixes) {
    if (!reported.some(({ code, message }) => code === 'unused-option' && message === key))
      diagnostics.push({
        severity: 'warning',
        code: 'unused-option',
        message: `The key ${key} of routePrefixes matches nothing. Remove it, or copy the key from a dynamic-prefix warning.`,
      })
  }
  const warned = diagnostics.some(({ severity }) => severity === 'warning')
  const missingPackages = reported
    .filter(({ code, severity }) => code === 'missing-package' && (warned || severity === 'warning'))
    .map(({ message }) => message)
  return { diagnostics, missingPackages }
}
