/** The `excludeTypes` option, which works on what any reader found. */

import { type Declaration, type Reading, VIEWS } from './declarations.js'
import type { Diagnostic } from './diagnostics.js'
import { reach } from './graph.js'
import { namePattern } from './name-pattern.js'
import { referencesIn, typesOf, typesOfRoute } from './walk.js'

/** The lines of a declaration's name and of its own members, as `file:line`. */
function linesOf(declaration: Declaration): string[] {
  const members = VIEWS.flatMap((view): readonly Pick<Diagnostic, 'position'>[] => {
    const definition = declaration[view]
    return definition.kind === 'object'
      ? definition.fields
      : definition.kind === 'enum'
        ? definition.members
        : []
  })
  return [declaration, ...members].flatMap(({ position }) =>
    position ? `${position.file}:${position.line}` : [],
  )
}

function without(reading: Reading, isExcluded: (declaration: Declaration) => boolean): Reading {
  const byId = new Map(reading.declarations.map((declaration) => [declaration.id, declaration]))
  const excluded = new Set(reading.declarations.filter(isExcluded).map(({ id }) => id))
  if (excluded.size === 0) return reading
  const roots = new Set([...reading.roots].filter((id) => !excluded.has(id)))
  const routed = referencesIn(
    reading.routes.flatMap((route) => VIEWS.flatMap((view) => typesOfRoute(route, view))),
  )
  const needed = reach([...roots, ...routed], (id) => {
    const declaration = byId.get(id)
    return declaration ? [...referencesIn(VIEWS.flatMap((view) => typesOf(declaration[view])))] : []
  })
  const declarations = reading.declarations.filter(({ id }) => needed.has(id))
  const gone = new Set(reading.declarations.filter(({ id }) => !needed.has(id)).flatMap(linesOf))
  for (const line of declarations.flatMap(linesOf)) gone.delete(line)
  const diagnostics = reading.diagnostics.filter(
    ({ severity, position }) => severity === 'error' || !gone.has(`${position?.file}:${position?.line}`),
  )
  return { ...reading, declarations, roots, diagnostics }
}

/** A type that is excluded stays if a remaining type or a route refers to it. */
export function excludeTypes(readings: readonly Reading[], patterns: readonly string[]): readonly Reading[] {
  if (patterns.length === 0) return readings
  const tests = patterns.map((text) => ({ text, matches: namePattern(text) }))
  const idle = new Set(tests)
  const remaining = readings.map((reading) =>
    without(
      reading,
      ({ module, path }) =>
        tests.filter(({ matches }) => matches(module, path)).map((test) => idle.delete(test)).length > 0,
    ),
  )
  // Only a notice, as the pattern may be meant for another output.
  const diagnostics = [...idle].map(({ text }): Diagnostic => ({
    severity: 'info',
    code: 'unused-option',
    message: `excludeTypes: "${text}" names no generated type. Correct the pattern or remove it.`,
  }))
  return remaining.map((reading, index) =>
    index === 0 ? { ...reading, diagnostics: [...reading.diagnostics, ...diagnostics] } : reading,
  )
}
