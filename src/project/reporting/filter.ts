/** Decides which diagnostics an output shows, and whether they stop it. */

import type { View } from '../../model/declarations.js'
import type { Diagnostic, DiagnosticCode } from '../../model/diagnostics.js'
import type { Settings } from '../options/settings.js'
import { type Rendition, showsRoutes } from '../options/tasks.js'

/** Routes take the input view and give the output view. `undefined` stands for both. */
export const viewOf = ({ target, view }: Rendition): View | undefined =>
  showsRoutes(target) ? undefined : view

/** A file with such an error declares nothing, so every use of its names would warn. */
const UNREAD: readonly DiagnosticCode[] = ['syntax-error', 'bad-encoding', 'limit-exceeded', 'unreadable']

function withoutEchoes(diagnostics: readonly Diagnostic[]): readonly Diagnostic[] {
  if (!diagnostics.some((each) => isError(each) && UNREAD.includes(each.code))) return diagnostics
  return diagnostics.filter((each) => isError(each) || !each.position)
}

/** With `app`, routes are read for an output of one view too, but their paths and what rewrites their responses do not reach it. */
const reaches = ({ view: own, code }: Diagnostic, view: View | undefined): boolean =>
  !view || ((!own || own === view) && code !== 'dynamic-prefix' && code !== 'changed-response')

/** Those that `allow` names stay warnings, so that it can be told which of its codes were of use. */
export function relevant(
  diagnostics: readonly Diagnostic[],
  view: View | undefined,
  { strict, allow }: Pick<Settings, 'strict' | 'allow'>,
): Diagnostic[] {
  // An option that does nothing takes nothing from the output.
  const isFatal = ({ severity, code }: Diagnostic): boolean =>
    strict && severity === 'warning' && code !== 'unused-option' && !allow.includes(code)
  return withoutEchoes(diagnostics)
    .filter((each) => reaches(each, view))
    .map((each) => (isFatal(each) ? { ...each, severity: 'error' } : each))
}

export const isError = ({ severity }: Diagnostic): boolean => severity === 'error'

export const withoutAllowed = (diagnostics: readonly Diagnostic[], allow: readonly string[]): Diagnostic[] =>
  diagnostics.filter((each) => isError(each) || !allow.includes(each.code))

/** Several outputs of one source meet the same faults. */
export const unique = (diagnostics: readonly Diagnostic[]): Diagnostic[] => [
  ...new Map(diagnostics.map((each) => [JSON.stringify([each.message, each.position]), each])).values(),
]
