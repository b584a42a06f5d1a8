/** Joins what the readers found into the one model that writers see. */

import type { Declaration, Model, Reading } from './declarations.js'
import type { Diagnostic, Position } from './diagnostics.js'
import { installedPath } from './installed.js'
import { assignNames } from './naming.js'

export interface Linked {
  readonly model: Model
  /** Of the readers and of naming: each cause once, ordered by position. */
  readonly diagnostics: readonly Diagnostic[]
  /** Further warnings, for an output that checks values. Most runs never need them. */
  readonly unchecked?: () => Promise<readonly Diagnostic[]>
  /** Of all readings, sorted. */
  readonly missingPackages: readonly string[]
}

export const compareText = (a: string, b: string): number => (a === b ? 0 : a < b ? -1 : 1)

/** Installed files come last, in an order that does not depend on where their environment lies. */
function compareFiles(a: string, b: string): number {
  if (a === b) return 0
  const first = installedPath(a)
  const second = installedPath(b)
  return Number(!!first) - Number(!!second) || compareText(first ?? a, second ?? b) || compareText(a, b)
}

function comparePositions(a: Position | undefined, b: Position | undefined): number {
  if (!a || !b) return Number(!b) - Number(!a)
  return compareFiles(a.file, b.file) || a.line - b.line || a.column - b.column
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

export const compareDeclarations = (a: Declaration, b: Declaration): number =>
  comparePositions(a.position, b.position) || compareText(a.id, b.id)

export type Rename = Readonly<Record<string, string>>

/** The declarations in the model's order, with their names and what naming had to say. */
export interface Arrangement {
  readonly ordered: readonly Declaration[]
  readonly names: Model['names']
  readonly diagnostics: readonly Diagnostic[]
}

export function arrange(readings: readonly Reading[], rename: Rename): Arrangement {
  const all = readings.reduce<Declaration[]>((list, reading) => list.concat(reading.declarations), [])
  const ordered = all.toSorted(compareDeclarations)
  const [only, second] = readings
  const roots = only && !second ? only.roots : new Set(readings.flatMap((reading) => [...reading.roots]))
  const secondary = new Set(readings.flatMap((reading) => [...(reading.secondary ?? [])]))
  const inferred = new Set(readings.flatMap((reading) => [...(reading.inferred ?? [])]))
  return { ordered, ...assignNames(ordered, roots, rename, secondary, inferred) }
}

export function assemble(readings: readonly Reading[], { ordered, names, diagnostics }: Arrangement): Linked {
  const declarations = new Map<string, Declaration>()
  ordered.forEach((declaration) => declarations.set(declaration.id, declaration))
  return {
    model: {
      declarations,
      names,
      placements: readings.flatMap((reading) => reading.placements ?? []),
      routes: readings.flatMap((reading) => reading.routes),
    },
    diagnostics: distinct([...readings.flatMap((reading) => reading.diagnostics), ...diagnostics]),
    missingPackages: [...new Set(readings.flatMap((reading) => reading.missingPackages ?? []))].toSorted(),
  }
}

export const link = (readings: readonly Reading[], rename: Rename = {}): Linked =>
  assemble(readings, arrange(readings, rename))
