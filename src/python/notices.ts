/** What the reader says of a reading as a whole, once it is done. */

import type { Reading } from '../model/declarations.js'
import type { Diagnostic } from '../model/diagnostics.js'
import { compareText } from '../model/link.js'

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
  const message = `app: ${entry} is not a FastAPI application, a function that makes one, or a Django settings module. ${others}`
  return { severity: 'error', code: 'bad-app', message }
}

/** For each key of `typeMap` that met only namesakes of its type, one of the warnings that say so. */
function strayKeys(reported: readonly Diagnostic[]): Diagnostic[] {
  const notes = reported.filter(({ code }) => code === 'unused-option')
  const used = new Set(notes.map(({ message }) => message))
  const misses = notes
    .filter(({ severity, message }) => severity === 'warning' && message.startsWith('typeMap:'))
    .toSorted((a, b) => compareText(b.message, a.message))
  const byKey = new Map(misses.map((miss) => [miss.message.replace(/" .*/, '"'), miss]))
  return [...byKey].flatMap(([key, miss]) => (used.has(key) ? [] : [miss]))
}

/** Two codes are mere notes to the reader: of a package that is missing, and of what a key of an option matched. */
export function resolveNotes(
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
  diagnostics.push(...strayKeys(reported))
  const missingPackages = reported
    .filter(({ code, severity }) => code === 'missing-package' && (warned || severity === 'warning'))
    .map(({ message }) => message)
  return { diagnostics, missingPackages }
}
