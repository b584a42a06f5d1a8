/** What the TypeScript writers need to know about a whole model in order to write one part of it. */

import type { Model, View } from '../../model/declarations.js'
import type { Cycles } from '../../model/graph.js'
import type { WriterOptions } from '../options.js'
import { createResolver, type Resolver } from '../resolver.js'
import { findEagerCycles } from '../circularity.js'

/** One view of a model under the options. */
export interface Lens extends Resolver {
  readonly options: WriterOptions
  readonly eagerCycles: Cycles
}

/** The only things that a declaration's text depends on, besides the declarations that it leads to. */
export interface Surroundings {
  readonly isDeclared: (name: string) => boolean
  /** Whether the bounds of this generic are written. See `findUnprovenBounds`. */
  readonly keepsBounds: (id: string) => boolean
}

/** All that the printer looks up while it writes one view: the declarations, the options and the names in use. */
export type PrintScope = Lens & Surroundings

export function createLens(model: Model, options: WriterOptions, view: View): Lens {
  const resolver = createResolver(model, view)
  return { ...resolver, options, eagerCycles: findEagerCycles(resolver) }
}
