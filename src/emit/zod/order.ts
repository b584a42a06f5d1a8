/** The order in which schemas are defined, and which references must wait until the first parse. */

import type { Type } from '../../model/types.js'
import { referencesIn, typesOf } from '../../model/walk.js'
import { findEagerCycles } from '../circularity.js'
import { findCycles, type Cycles } from '../../model/graph.js'
import type { Resolver } from '../resolver.js'

/** Zod walks a schema by recursion before its first parse, and stops only at `z.lazy`. */
const MAX_EAGER_DEPTH = 100

export interface Plan {
  readonly order: readonly string[]
  readonly eagerCycles: Cycles
  /** Whether a type in the declaration `id` must be inside `z.lazy`. */
  defers(id: string, type: Type): boolean
}

export function planSchemas(resolver: Resolver): Plan {
  const references = new Map<string, Set<string>>()
  for (const id of resolver.model.declarations.keys())
    references.set(id, referencesIn(typesOf(resolver.definition(id))))
  const cycles = findCycles((id) => references.get(id) ?? [])
  for (const id of references.keys()) cycles.through(id)

  // A base's shape is read at once, so it comes first even within a cycle.
  const descent = findCycles((id) => {
    const definition = resolver.definition(id)
    return definition.kind === 'object' ? definition.bases.map((base) => base.id) : []
  })
  const depths = new Map<string, number>()
  const isTooDeep = (id: string): boolean => (depths.get(id) ?? 0) >= MAX_EAGER_DEPTH
  for (const id of cycles.order) {
    descent.through(id)
    const eager = [...(references.get(id) ?? [])].filter(
      (each) => !cycles.through(id).has(each) && !isTooDeep(each),
    )
    depths.set(id, 1 + eager.reduce((deepest, each) => Math.max(deepest, depths.get(each) ?? 0), 0))
  }

  const isGeneric = (id: string): boolean => resolver.definition(id).params.length > 0
  return {
    order: descent.order,
    eagerCycles: findEagerCycles(resolver),
    // Each call of a generic builds a new schema, so calls within calls could multiply without end.
    defers: (id, type) =>
      [...referencesIn([type])].some(
        (each) => cycles.through(id).has(each) || isTooDeep(each) || (isGeneric(id) && isGeneric(each)),
      ),
  }
}
