/** The ids by which types refer to classes and aliases, and the way back from an id. */

import { type Entity, type Module, pathOf } from '../resolve/symbols.js'
import type { World } from '../resolve/world.js'

const ids = new WeakMap<Entity, string>()
const entities = new WeakMap<Module, Map<string, Entity>>()

export function idOf(entity: Entity): string {
  let id = ids.get(entity)
  if (id === undefined) {
    const { module, bindings } = entity.scope
    // A name that is defined twice can be in use in both meanings.
    const index = bindings.get(entity.name)?.findIndex(({ target }) => target === entity) ?? 0
    id = `${module.file}#${pathOf(entity)}${index > 0 ? `~${index}` : ''}`
    ids.set(entity, id)
    entities.set(module, (entities.get(module) ?? new Map<string, Entity>()).set(id, entity))
  }
  return id
}

export function entityOf(world: World, id: string): Entity | undefined {
  const module = world.load(id.slice(0, id.lastIndexOf('#')))
  return module && entities.get(module)?.get(id)
}
