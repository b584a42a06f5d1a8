/** Joins what the readers found into the one model that writers see. */

import type { Declaration, Model, Reading } from './declarations.js'
import type { Diagnostic, Position } from './diagnostics.js'
import { assignNames } from './naming.js'

export interface Linked {
  readonly model: Model
  /** Of the readers and of naming: each cause once, ordered by position. */
  readonly diagnostics: readonly Diagnostic[]
}

export const compareText = (a: string, b: string): number => (a === b ? 0 : a < b ? -1 : 1)

function comparePositions(a: Position | undefined, b: Position | undefined): number {
  if (!a || !b) return Number(!b) - Number(!a)
  return compareText(a.file, b.file) || a.line - b.line || a.column - b.column
}

/** A message names its cause, so a repeat is the same cause met again; errors are kept per place. */
function distinct(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const sorted = diagnostics.toSorted(
    (a, b) => comparePositions(a.position, b.position) || compareText(a.message, b.message),
  )
  const found = new Map<string, Diagnostic>()
  for (const diagnostic of sorted) {
    const place = diagnostic.severity === 'error' ? JSON.stringify(diagnostic.position) : ''
    const key = `${diagnostic.code} ${diagnostic.message} ${place}`
    const first = found.get(key) ?? diagnostic
    found.set(key, first.view === diagnostic.view ? first : { ...first, view: undefined })
  }
  return [...found.values()]
}

export function link(
  readings: readonly Reading[],
  rename: Readonly<Record<string, string>> = {},
  name = assignNames,
): Linked {
  const all = readings.reduce<Declaration[]>((list, reading) => list.concat(reading.declarations), [])
  const ordered = all.toSorted((a, b) => comparePositions(a.position, b.position) || compareText(a.id, b.id))
  const [only, second] = readings
  const roots = only && !second ? only.roots : new Set(readings.flatMap((reading) => [...reading.roots]))
  const secondary = new Set(readings.flatMap((reading) => [...(reading.secondary ?? [])]))
  const naming = name(ordered, roots, rename, secondary)
  const declarations = new Map<string, Declaration>()
  for (const declaration of ordered) declarations.set(declaration.id, declaration)
  return {
    model: {
      declarations,
      names: naming.names,
      placements: readings.flatMap((reading) => reading.placements ?? []),
      routes: readings.flatMap((reading) => reading.routes),
    },
    diagnostics: distinct([...readings.flatMap((reading) => reading.diagnostics), ...naming.diagnostics]),
  }
}
