/** Gathers the fields of a model, as Django's metaclass does. */

import { textOf } from '../../declare/values.js'
import { attributeOf } from '../../interpret/attributes.js'
import { invoke } from '../../interpret/calls.js'
import { type Class, type Member, findMember, mro } from '../../interpret/classes.js'
import type { Module } from '../../interpret/module.js'
import { spell } from '../../interpret/program.js'
import { runTask, trial } from '../../interpret/tasks.js'
import { deferred, force, siteOf, termAt } from '../../interpret/terms.js'
import { byDefault, doubtOf, optionsOf, unknown } from '../../interpret/unknown.js'
import {
  type Instance,
  type Site,
  type Unknown,
  type Value,
  is,
  known,
  missing,
} from '../../interpret/values.js'
import { memo, memoByText } from '../../query/memo.js'
import { walk } from '../../syntax/index.js'
import { copyOf } from '../initialisers.js'
import {
  appAround,
  configText,
  isAbstract,
  isModelClass,
  labelOf,
  metaOf,
  modelAt,
  modelNamed,
  textSetting,
  titleOf,
} from './apps.js'
import { ANY_USER, BUILT_IN_MODELS, builtInLine } from './built-in-models.js'
import { FIELDS, type Model, type ModelField, adding, describeField, newField } from './fields.js'
import { topOfModule } from './settings.js'

export { modelAt } from './apps.js'
export type { Model, ModelField } from './fields.js'

export interface ModelDescription {
  /** In Django's order, with many-to-many fields last. */
  readonly fields: readonly ModelField[]
  /** An abstract model may have none. */
  readonly pk: ModelField | undefined
  readonly abstract: boolean
  readonly proxy: boolean
  /** The models whose tables it extends, or for a proxy uses. */
  readonly parents: readonly Model[]
  /** Why it may have other fields. */
  readonly open: Unknown | undefined
}

/** A field as a class body has it, before a model takes it. */
interface Written {
  readonly object: Instance
  readonly at: Site
  readonly doubt?: Unknown | undefined
}

export const isMethod = ({ node }: Member): boolean => 'kind' in node && node.kind === 'function'

/** The field that a member of a model holds, if any. One from a missing package is told by its name. */
export function writtenField(member: Member): Written | undefined {
  if (isMethod(member) || !member.value) return undefined
  const at = siteOf(member)
  const options = optionsOf(member.value)
  const isField = (value: Value): value is Instance =>
    is(value, 'instance') && FIELDS.lineOf(value).length > 0
  const usual = byDefault(member.value)
  const object = isField(usual) ? usual : options.find(isField)
  // Under a condition that is not known, it is one of several.
  if (object) return { object, at, doubt: options.length > 1 && is(usual, 'unknown') ? usual : undefined }
  const { node } = member.value
  const [value] = options
  if (node.kind !== 'call' || !/(Field|ForeignKey)$/.test(spell(node.callee))) return undefined
  const lost = is(value, 'instance') && value.cls.kind === 'class' ? value.cls.lostBase : undefined
  const doubt = doubtOf(lost === undefined ? value : missing(lost), member.value)
  return doubt && { object: newField('Field', at, { blank: true }), at, doubt }
}

function builtInFields(name: string, at: Site): Map<string, Written> {
  const columns = builtInLine(name).flatMap((each) =>
    Object.entries(BUILT_IN_MODELS.get(each)?.columns ?? {}),
  )
  return new Map(
    columns.map(([key, [kind, options = {}]]) => [key, { object: newField(kind, at, options), at }]),
  )
}

const basesOf = (cls: Class): Model[] =>
  cls.bases.flatMap(({ target }) =>
    (target.kind === 'class' ? isModelClass(target) || target.lostBase : BUILT_IN_MODELS.has(target.name))
      ? [target]
      : [],
  )

/** Its own, and those of abstract bases that nothing nearer replaces. */
function localFields(model: Model, at: Site): Map<string, Written> {
  if (model.kind === 'external') return builtInFields(model.name, at)
  const found = new Map<string, Written>()
  for (const base of basesOf(model).filter(isAbstract)) {
    for (const [name, written] of localFields(base, at)) {
      const nearer = findMember(model, name)
      const isKept = !nearer || (nearer.owner !== model && writtenField(nearer))
      if (isKept && !found.has(name)) found.set(name, written)
    }
  }
  for (const member of model.members.values()) {
    const written = writtenField(member)
    if (written) found.set(textOf(written.object.keywords.get('name')) ?? member.name, written)
  }
  return found
}

const parentsOf = (model: Model): Model[] =>
  model.kind === 'class'
    ? basesOf(model).flatMap((base) => (isAbstract(base) ? parentsOf(base) : [base]))
    : []

/** Each model gets a copy. A field's own `contribute_to_class` may still change that. */
function take({ object, at, doubt }: Written, name: string, model: Model): ModelField {
  const copy = copyOf(object, [
    ['name', termAt(at, name)],
    ['model', termAt(at, model)],
  ])
  const link = force(copy.keywords.get('remote_field'))
  if (is(link, 'instance')) copy.keywords.set('remote_field', termAt(at, copyOf(link)))
  const isCustom = copy.cls.kind === 'class' && findMember(copy.cls, 'contribute_to_class')
  if (isCustom && FIELDS.lineOf(copy).includes('ForeignKey')) {
    adding.add(copy)
    trial(at, () => invoke(attributeOf(copy, 'contribute_to_class', at) ?? null, [model, name], at))
  }
  const field = describeField(copy, name, model, at, doubt)
  copy.keywords.set('attname', termAt(at, field.attname))
  if (field.relation)
    copy.keywords.set(
      'related_model',
      deferred(at, () => targetOf(field) ?? unknown(at, 'missing')),
    )
  described.set(copy, field)
  return field
}

function automaticKey(model: Model, at: Site): string {
  if (model.kind === 'external') return 'AutoField'
  const { config } = appAround(model.scope.module)
  const named = configText(config, 'default_auto_field') ?? textSetting(at, 'DEFAULT_AUTO_FIELD')
  return /\.((Big|Small)AutoField)$/.exec(named ?? '')?.[1] ?? 'AutoField'
}

/** `locals()[name] = …` in a class body adds fields that no statement names. */
function namespaceUse({ node, scope }: Class): Unknown | undefined {
  let found: Unknown | undefined
  walk('body' in node ? (node.body as object) : undefined, (each) => {
    if (each.kind === 'field' || (each.kind === 'assign' && each.targets[0]?.kind === 'name')) return false
    if (each.kind === 'call' && /^(locals|vars)$/.test(spell(each.callee)))
      found = unknown({ node: each, scope })
    return !found
  })
  return found
}

function gather(model: Model, at: Site): ModelDescription {
  const cls = model.kind === 'class' ? model : undefined
  const meta = cls && metaOf(cls)
  const proxy = !!meta && force(findMember(meta, 'proxy')?.value) === true
  const abstract = isAbstract(model)
  const parents = parentsOf(model)
  const above = parents.map((parent) => describeModel(parent, at))
  const local = [...localFields(model, at)].map(([name, written]) => take(written, name, model))
  const made = (kind: string, name: string, options: Parameters<typeof newField>[2]): ModelField =>
    take(
      { object: newField(kind, at, { auto_created: true, serialize: false, ...options }), at },
      name,
      model,
    )
  const links = (proxy ? [] : parents).map((parent) => {
    const title = titleOf(parent)
    const written = local.find(
      ({ parentLink, options }) =>
        parentLink && (force(options.get('to')) === parent || textOf(options.get('to'))?.endsWith(title)),
    )
    return written ?? made('OneToOneField', `${title.toLowerCase()}_ptr`, { to: parent, parent_link: true })
  })
  const pk =
    local.find(({ primaryKey }) => primaryKey) ??
    (proxy ? above[0]?.pk : links[0]) ??
    (abstract ? undefined : made(automaticKey(model, at), 'id', { primary_key: true }))
  const all = [
    ...above.flatMap(({ fields }) => fields),
    ...(pk && !local.includes(pk) ? [pk] : []),
    ...links,
    ...local,
  ]
  const fields = [...new Set(all)]
  const lost = cls?.lostBase === undefined ? undefined : doubtOf(missing(cls.lostBase), at)
  return {
    fields: [
      ...fields.filter(({ relation }) => relation !== 'many'),
      ...fields.filter(({ relation }) => relation === 'many'),
    ],
    pk,
    abstract,
    proxy,
    parents,
    open:
      lost ??
      (cls &&
        mro(cls)
          .map((each) => each.open ?? namespaceUse(each))
          .find(Boolean)),
  }
}

const NOTHING = { fields: [], pk: undefined, abstract: false, proxy: false, parents: [], open: undefined }

function inTask(model: Model, at: Site): ModelDescription {
  const result = runTask('statement', at, () => gather(model, at))
  return 'kind' in result ? { ...NOTHING, open: result } : result
}

const ofClass = memo(
  (cls: Class) => inTask(cls, siteOf(cls)),
  () => NOTHING,
)

/** A built-in model has no source, so its fields lie at the top of the module that asks. */
const ofBuiltIn = memo((module: Module) =>
  memoByText(module.program.queries, (name) => inTask(known(name), topOfModule(module))),
)

export const describeModel = (model: Model, at: Site): ModelDescription =>
  model.kind === 'class' ? ofClass(model) : ofBuiltIn(at.scope.module)(model.name)

/** By its name, by that of its column, or as `pk`. */
export function fieldNamed(model: Model, name: string, at: Site): ModelField | undefined {
  const { fields, pk } = describeModel(model, at)
  return (
    fields.find((field) => field.name === name || field.attname === name) ?? (name === 'pk' ? pk : undefined)
  )
}

const described = new WeakMap<Instance, ModelField>()

/** The field whose `object` this is. */
export const fieldBehind = (object: Instance): ModelField | undefined => described.get(object)

/** The model that a relation leads to. */
export function targetOf({ options, model, node, scope }: ModelField): Model | undefined {
  const to = options.get('to')
  const name = to && textOf(byDefault(to))
  const at = { node, scope }
  // Without settings, `settings.AUTH_USER_MODEL` is not known.
  if (name === undefined)
    return (
      modelAt(to) ?? (to && spell(to.node).endsWith('AUTH_USER_MODEL') ? modelNamed(ANY_USER, at) : undefined)
    )
  if (name === 'self') return model
  if (name.includes('.') || name === ANY_USER) return modelNamed(name, at)
  return modelNamed(`${labelOf(model)}.${name}`, model.kind === 'class' ? siteOf(model) : at)
}
