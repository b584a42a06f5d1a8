/** What can become a declaration, the ids by which types refer to those, and the way back from an id. */

import { ref } from '../../model/build.js'
import type { Reference } from '../../model/types.js'
import { Class } from '../interpret/classes.js'
import type { Module } from '../interpret/module.js'
import { Program } from '../interpret/program.js'
import type { Variable } from '../interpret/terms.js'
import { memo } from '../query/memo.js'

export type Entity = Class | Variable

export const pathOf = ({ scope, name }: Pick<Entity, 'scope' | 'name'>): string => scope.prefix + name
export const qualifiedName = (entity: Pick<Entity, 'scope' | 'name'>): string =>
  `${entity.scope.module.name}.${pathOf(entity)}`

const entitiesByModule = (): WeakMap<Module, Map<string, Entity>> => new WeakMap()

function entitiesIn(module: Module): Map<string, Entity> {
  const all = module.program.state(entitiesByModule)
  let entities = all.get(module)
  if (!entities) all.set(module, (entities = new Map()))
  return entities
}

/** Without type arguments. */
export function referenceTo(entity: Entity): Reference {
  if (entity.reference) return entity.reference
  const { module, prefix } = entity.scope
  const definitions = prefix ? undefined : module.definitions.get(entity.name)
  // A name that is defined twice can be in use in both meanings.
  const { body, index } = entity.scope.home
  const outer = module.statements[index]?.node
  const isSole = body
    ? outer === body.cls?.node &&
      module.definitions.get(body.name)?.length === 1 &&
      !body.declared?.get(entity.name)?.repeated
    : definitions?.length === 1 && definitions[0]?.statement.node === entity.node
  const made = entity.kind === 'class' && entity.anonymous ? `~${entity.born}` : ''
  const id = `${module.file}#${pathOf(entity)}${isSole ? '' : `~${entity.node.at}`}${made}`
  const entities = entitiesIn(module)
  // Each call of a function makes its classes anew. One of them stands for all, so that a cycle among them shows.
  if ((entities.get(id)?.owner.state ?? 'dropped') === 'dropped') entities.set(id, entity)
  return (entity.reference = ref(id))
}

export const idOf = (entity: Entity): string => (entity.reference ?? referenceTo(entity)).id

export function entityOf(program: Program, id: string): Entity | undefined {
  const module = program.load(id.slice(0, id.lastIndexOf('#')))
  const entity = module && entitiesIn(module).get(id)
  if (entity) program.queries.link(entity.owner)
  return entity
}

/** Memoises by class, for what a class has from its one parent unless it `addsTo` it. Most classes need no result of their own. */
export function inherited<Result>(
  none: Result,
  addsTo: (cls: Class) => boolean,
  compute: (cls: Class) => Result,
): (cls: Class) => Result {
  const result = memo(compute, () => none)
  return (cls) => {
    const { parents } = cls
    if (parents.length > 1 || addsTo(cls)) return result(cls)
    return parents[0] ? result(parents[0]) : none
  }
}

export const hasMethods = (cls: Class): boolean => cls.members.size > cls.attributes.length
