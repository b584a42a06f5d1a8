/** What a validator has to leave unchecked. */

import { type Declaration, type Model, VIEWS } from '../../model/declarations.js'
import type { Diagnostic, Position } from '../../model/diagnostics.js'
import type { Field, Type } from '../../model/types.js'
import { children, typesOf } from '../../model/walk.js'
import { translatePattern } from './pattern.js'

/** Most declarations outlive an edit. */
const known = new WeakMap<Declaration, readonly Diagnostic[]>()

function warningsOf(declaration: Declaration): Diagnostic[] {
  return VIEWS.flatMap((view) => {
    const found = new Map<string, Position>()
    const visitFields = (fields: readonly Field[], position: Position): void =>
      fields.forEach((field) => visit(field.type, field.position ?? position))
    function visit(type: Type, position: Position): void {
      const pattern = type.constraints?.pattern
      if (pattern !== undefined && !found.has(pattern)) found.set(pattern, position)
      if (type.kind !== 'object') return children(type).forEach((child) => visit(child, position))
      visitFields(type.fields, position)
      if (typeof type.extra === 'object') visit(type.extra, position)
    }
    const definition = declaration[view]
    if (definition.kind === 'object') visitFields(definition.fields, declaration.position)
    for (const type of typesOf(definition)) visit(type, declaration.position)
    return [...found]
      .filter(([pattern]) => !translatePattern(pattern, { flagless: true }))
      .map(([pattern, position]): Diagnostic => {
        const unchecked = translatePattern(pattern) ? 'JSON Schema does' : 'Zod and JSON Schema do'
        const message = `Cannot translate the pattern ${JSON.stringify(pattern)} for JavaScript, so ${unchecked} not check it. Write it in a simpler way, or check it in your own code.`
        return { severity: 'warning', code: 'unsupported-pattern', message, position, view }
      })
  })
}

/** One for each pattern and view, at the pattern's first use. */
export function patternWarnings(model: Model): Diagnostic[] {
  const first = new Map<string, Diagnostic>()
  for (const declaration of model.declarations.values()) {
    const warnings = known.get(declaration) ?? warningsOf(declaration)
    known.set(declaration, warnings)
    for (const warning of warnings) {
      const key = `${warning.view} ${warning.message}`
      if (!first.has(key)) first.set(key, warning)
    }
  }
  return [...first.values()]
}
