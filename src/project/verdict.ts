/** Decides which diagnostics an output shows, and whether they stop it. */

import type { View } from '../model/declarations.js'
import type { Diagnostic } from '../model/diagnostics.js'
import { type Rendition, showsRoutes } from './tasks.js'

/** Routes take the input view and give the output view. `undefined` stands for both. */
export const viewOf = ({ target, view }: Rendition): View | undefined =>
  showsRoutes(target) ? undefined : view

export function relevant(
  diagnostics: readonly Diagnostic[],
  view: View | undefined,
  strict: boolean,
): Diagnostic[] {
  return diagnostics
    .filter((each) => !view || !each.view || each.view === view)
    .map((each) => (strict && each.severity === 'warning' ? { ...each, severity: 'error' } : each))
}

export const isError = ({ severity }: Diagnostic): boolean => severity === 'error'

/** Several outputs of one source meet the same faults. */
export const unique = (diagnostics: readonly Diagnostic[]): Diagnostic[] => [
  ...new Map(diagnostics.map((each) => [JSON.stringify([each.message, each.position]), each])).values(),
]
