/** Follows the relations between models, forwards and backwards. */

import { groupBy } from '../../../model/groups.js'
import { textOf } from '../../declare/values.js'
import type { Module } from '../../interpret/module.js'
import { force, siteOf } from '../../interpret/terms.js'
import { type Site, is, known } from '../../interpret/values.js'
import { memo } from '../../query/memo.js'
import {
  allModelModules,
  configText,
  isAbstract,
  labelOf,
  metaOf,
  modelNamed,
  modelsIn,
  titleOf,
} from './apps.js'
import { ANY_USER, BUILT_IN_MODELS } from './built-in-models.js'
import { type Model, type ModelField, describeModel, fieldNamed, targetOf } from './models.js'
import { projectNear } from './settings-module.js'
import { topOfModule } from './settings.js'

export { targetOf } from './models.js'

export interface ReverseRelation {
  /** Of the attribute: `book_set`. */
  readonly name: string
  /** The model that has the field. */
  readonly model: Model
  readonly field: ModelField
  readonly many: boolean
}

/** The column that a field's values are those of: itself or, for a relation, the key at its far end. */
export function keyFieldOf(start: ModelField | undefined): ModelField | undefined {
  let field = start
  for (let hops = 0; field?.relation && hops < 16; hops++) {
    const target = targetOf(field)
    field = target && fieldNamed(target, textOf(field.options.get('to_field')) ?? 'pk', field)
  }
  return field?.relation ? undefined : field
}

const keyOf = (model: Model): unknown => (model.kind === 'class' ? model : model.name)

function accessorOf({ options, model, line }: ModelField): string | undefined {
  const link = force(options.get('remote_field'))
  const title = titleOf(model).toLowerCase()
  const meta = model.kind === 'class' ? metaOf(model) : undefined
  const given =
    textOf(is(link, 'instance') ? link.keywords.get('related_name') : undefined) ??
    configText(meta, 'default_related_name')
  if (given === undefined) return line.includes('OneToOneField') ? title : `${title}_set`
  return given.endsWith('+')
    ? undefined
    : given.replace(/%\((class|model_name)\)s/g, title).replace('%(app_label)s', labelOf(model).toLowerCase())
}

function relationsOf(model: Model, at: Site): ReverseRelation[] {
  if (isAbstract(model)) return []
  return describeModel(model, at).fields.flatMap((field) => {
    const isOwn = field.relation && keyOf(field.model) === keyOf(model) && field.kind !== 'GenericRelation'
    const name = isOwn ? accessorOf(field) : undefined
    return name === undefined ? [] : { name, model, field, many: !field.line.includes('OneToOneField') }
  })
}

const relationsIn = memo(
  (module: Module) => modelsIn(module).flatMap((model) => relationsOf(model, siteOf(model))),
  () => [],
)

const allRelations = memo(
  (near: Module) => {
    const at = topOfModule(near)
    const user = modelNamed(ANY_USER, at)
    const builtIn = [...BUILT_IN_MODELS.keys()].filter(
      (name) => !name.endsWith('.User') || user?.kind !== 'class',
    )
    return [
      ...allModelModules(near).flatMap(relationsIn),
      ...builtIn.flatMap((name) => relationsOf(known(name), at)),
    ]
  },
  () => [],
)

const relationsByName = memo(
  (near: Module) => groupBy(allRelations(near), ({ name }) => name),
  () => new Map<string, ReverseRelation[]>(),
)

/** The relations that lead to a model or to its parents; or just those of one name, which reads fewer modules. */
export function reverseRelations(model: Model, at: Site, name?: string): ReverseRelation[] {
  const line = [model]
  for (const each of line) line.push(...describeModel(each, at).parents)
  const keys = new Set(line.map(keyOf))
  const leadsHere = (relation: ReverseRelation): boolean => {
    let target = name === undefined || relation.name === name ? targetOf(relation.field) : undefined
    while (target && !keys.has(keyOf(target)) && describeModel(target, at).proxy)
      [target] = describeModel(target, at).parents
    return target !== undefined && keys.has(keyOf(target))
  }
  const { module } = model.kind === 'class' ? model.scope : at.scope
  const nearby = name === undefined ? [] : relationsIn(module).filter(leadsHere)
  if (nearby.length > 0) return nearby
  const near = projectNear(module)?.settings ?? module
  if (name !== undefined) return relationsByName(near).get(name)?.filter(leadsHere) ?? []
  return [...new Set([...relationsIn(module), ...allRelations(near)])].filter(leadsHere)
}
