/** The ids by which types refer to classes and aliases, and the way back from an id. */

import { type Entity, pathOf } from '../resolve/symbols.js'
import type { World } from '../resolve/world.js'

export function idOf(entity: Entity): string {
  if (entity.id !== undefined) return entity.id
  const { module, bindings } = entity.scope
  // A name that is defined twice can be in use in both meanings.
  const index = bindings.get(entity.name)?.findIndex(({ target }) => target === entity) ?? 0
  entity.id = `${module.file}#${pathOf(entity)}${index > 0 ? `~${index}` : ''}`
  module.entities.set(entity.id, entity)
  return entity.id
}

export const entityOf = (world: World, id: string): Entity | undefined =>
  world.load(id.slice(0, id.lastIndexOf('#')))?.entities.get(id)
