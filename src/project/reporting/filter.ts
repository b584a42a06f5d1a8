/** Decides which diagnostics an output shows, and whether they stop it. */

import type { View } from '../../model/declarations.js'
import type { Diagnostic, DiagnosticCode } from '../../model/diagnostics.js'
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

export function relevant(
  diagnostics: readonly Diagnostic[],
  view: View | undefined,
  strict: boolean,
): Diagnostic[] {
  return withoutEchoes(diagnostics)
    .filter((each) => !view || !each.view || each.view === view)
    .map((each) => (strict && each.severity === 'warning' ? { ...each, severity: 'error' } : each))
}

export const isError = ({ severity }: Diagnostic): boolean => severity === 'error'

/** Several outputs of one source meet the same faults. */
export const unique = (diagnostics: readonly Diagnostic[]): Diagnostic[] => [
  ...new Map(diagnostics.map((each) => [JSON.stringify([each.message, each.position]), each])).values(),
]
