import type { Model, View } from '../../model/declarations.js'
import type { WriterOptions } from '../options.js'
import { findUnprovenBounds } from './bounds.js'
import { createLens, type PrintScope, type Surroundings } from './scope.js'

export function survey(model: Model, options: WriterOptions): Surroundings {
  const names = new Set(model.names.values())
  const unproven = findUnprovenBounds(model, options)
  return { isDeclared: (name) => names.has(name), keepsBounds: (id) => !unproven.has(id) }
}

export function createScope(
  model: Model,
  options: WriterOptions,
  view: View = options.view,
  surroundings = survey(model, options),
): PrintScope {
  return { ...createLens(model, options, view), ...surroundings }
}
