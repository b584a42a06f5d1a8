/** The ids by which types refer to classes and aliases, and the way back from an id. */

import { ref } from '../../model/build.js'
import type { Reference } from '../../model/types.js'
import { type Entity, pathOf } from '../resolve/symbols.js'
import type { World } from '../resolve/world.js'

/** Without type arguments. */
export function referenceTo(entity: Entity): Reference {
  if (entity.reference) return entity.reference
  const { module, bindings } = entity.scope
  // A name that is defined twice can be in use in both meanings.
  const index = bindings.get(entity.name)?.findIndex(({ target }) => target === entity) ?? 0
  const id = `${module.file}#${pathOf(entity)}${index > 0 ? `~${index}` : ''}`
  module.entities.set(id, entity)
  return (entity.reference = ref(id))
}

export const idOf = (entity: Entity): string => (entity.reference ?? referenceTo(entity)).id

export const entityOf = (world: World, id: string): Entity | undefined =>
  world.load(id.slice(0, id.lastIndexOf('#')))?.entities.get(id)
