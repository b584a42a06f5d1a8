/** What code sees of a model: its class, `_meta`, managers, querysets and rows. */

import { BOOLEAN, INTEGER, STRING, UNKNOWN, array } from '../../../model/build.js'
import type { Type } from '../../../model/types.js'
import { type RequestRules } from '../../declare/library.js'
import { textOf } from '../../declare/values.js'
import { setAttribute } from '../../interpret/attributes.js'
import { type Class, findMember } from '../../interpret/classes.js'
import { Raised } from '../../interpret/errors.js'
import { objectOf, tupleOf } from '../../interpret/heap.js'
import type { Behaviour } from '../../interpret/natives.js'
import { programOf } from '../../interpret/program.js'
import { force, termAt } from '../../interpret/terms.js'
import { derived, perhaps, typed, unknown } from '../../interpret/unknown.js'
import { type Instance, type Site, type Slot, is, known, native } from '../../interpret/values.js'
import { copyOf } from '../initialisers.js'
import { isAbstract, isModelClass, labelOf, metaOf, modelAt, titleOf } from './apps.js'
import { BUILT_IN_MODELS } from './built-in-models.js'
import { MODELS, type Model, type ModelField } from './fields.js'
import { describeModel, fieldNamed, isMethod, targetOf, writtenField } from './models.js'
import { QUERY_BEHAVIOURS, columnValue, isQuerySet, orNone, querySetOf, rowOf } from './querysets.js'
import { type ReverseRelation, reverseRelations } from './relations.js'

function relationObject({ name, model, field, many }: ReverseRelation, at: Site): Instance {
  const isBoth = field.relation === 'many'
  return objectOf(`${MODELS}.ForeignObjectRel`, at, {
    name: name.replace(/_set$/, ''),
    field: field.object,
    related_model: model,
    get_accessor_name: native(() => name),
    is_relation: true,
    auto_created: true,
    concrete: false,
    editable: false,
    one_to_one: !many,
    one_to_many: many && !isBoth,
    many_to_many: isBoth,
    many_to_one: false,
  })
}

function ofOptions(model: Model, name: string, at: Site): Slot | undefined {
  const list = (test: (field: ModelField) => boolean, more: Slot[] = []): Slot => {
    const { fields, open } = describeModel(model, at)
    const objects = fields.filter(test).map(({ object }) => object)
    return tupleOf([...more, ...objects, ...(open ? [perhaps(undefined, open)] : [])], at)
  }
  const reverse = (): Slot[] => reverseRelations(model, at).map((each) => relationObject(each, at))
  const title = titleOf(model)
  const meta = model.kind === 'class' ? metaOf(model) : undefined
  const written = (key: string): Slot | undefined => meta && findMember(meta, key)?.value
  const words = (): Slot =>
    written('verbose_name') ?? title.replace(/(?<=[a-z])(?=[A-Z])|(?<=.)(?=[A-Z][^A-Z])/g, ' ').toLowerCase()
  switch (name) {
    case 'fields':
    case 'concrete_fields':
      return list(({ relation, kind }) => relation !== 'many' && kind !== 'GenericForeignKey')
    case 'many_to_many':
      return list(({ line }) => line.includes('ManyToManyField'))
    case 'related_objects':
      return tupleOf(reverse(), at)
    case 'get_fields':
      return native(() => list(() => true, reverse()))
    case 'get_field':
      return native((site) => {
        const key = textOf(site.args[0])
        const found = key === undefined || key === 'pk' ? undefined : fieldNamed(model, key, site)?.object
        if (found || key === undefined || describeModel(model, site).open)
          return found ?? unknown(site, 'library')
        const [relation] = [key, `${key}_set`].flatMap((each) => reverseRelations(model, site, each))
        if (relation) return relationObject(relation, site)
        throw new Raised(known('django.core.exceptions.FieldDoesNotExist'), site, true)
      })
    case 'pk':
      return describeModel(model, at).pk?.object ?? null
    case 'abstract':
      return isAbstract(model)
    case 'proxy':
      return written(name) ?? false
    case 'object_name':
      return title
    case 'model_name':
      return title.toLowerCase()
    case 'app_label':
      return labelOf(model)
    case 'label':
      return `${labelOf(model)}.${title}`
    case 'label_lower':
      return `${labelOf(model)}.${title.toLowerCase()}`
    case 'verbose_name':
      return words()
    case 'verbose_name_plural':
      return written(name) ?? (textOf(words()) === undefined ? typed(at, STRING) : `${textOf(words())}s`)
    default:
      return name.startsWith('__') ? undefined : written(name)
  }
}

const OPTIONS: Behaviour = {
  attribute(self, name, at) {
    const model = modelAt(self.keywords.get('model'))
    return model && ofOptions(model, name, at)
  },
}

const INHERITED =
  /^(a?(save|delete|refresh_from_db)|save_base|clean|clean_fields|full_clean|validate_(unique|constraints)|serializable_value|get_deferred_fields|from_db|check|_state|DoesNotExist|MultipleObjectsReturned|get_(next|previous)_by_\w+)$/

/** What the built-in users and content types have beside their columns. */
function builtInMember(model: Model, name: string, at: Site): Slot | undefined {
  const names = model.kind === 'class' ? [...model.externals] : [model.name]
  const gives = (type: Type): Slot => native((site) => typed(site, type))
  if (names.some((each) => each.endsWith('.ContentType')))
    return /^(name|app_labeled_name)$/.test(name)
      ? typed(at, STRING)
      : name === 'model_class'
        ? gives(UNKNOWN)
        : undefined
  if (!names.some((each) => /^django\.contrib\.auth\..*(User|Mixin)$/.test(each))) return undefined
  if (name === 'USERNAME_FIELD' && names.some((each) => /\.(Abstract)?User$/.test(each))) return 'username'
  if (/^is_(authenticated|anonymous|active)$/.test(name)) return typed(at, BOOLEAN)
  if (/^get_(username|full_name|short_name)$/.test(name)) return gives(STRING)
  if (/^get_(all|user|group)_permissions$/.test(name)) return gives(array(STRING))
  if (/^(has_(perms?|module_perms|usable_password)|check_password)$/.test(name)) return gives(BOOLEAN)
  return /^(set_(unusable_)?password|email_user|natural_key|[A-Z]+_FIELDS?)$/.test(name)
    ? unknown(at, 'library')
    : undefined
}

/** The field whose label `get_NAME_display` gives. */
export function displayedBy(model: Model, name: string, at: Site): ModelField | undefined {
  const key = /^get_(\w+)_display$/.exec(name)?.[1]
  const field = key === undefined ? undefined : fieldNamed(model, key, at)
  return field?.options.has('choices') ? field : undefined
}

const managerIn = (cls: Class, name: string): Instance | undefined => {
  const { value, defined } = cls.members.get(name) ?? {}
  const object = defined ? undefined : force(value)
  return is(object, 'instance') && isQuerySet(object) ? object : undefined
}

/** While modules are being imported, those that add a relation to the model may be yet to come. */
const isStartingUp = (at: Site): boolean => !programOf(at).task?.undo

export function ofModel(model: Model, name: string, at: Site): Slot | undefined {
  if (name.startsWith('__')) return undefined
  if (name === '_meta') return objectOf(`${MODELS}.Options`, at, { model })
  const owner = model.kind === 'class' ? findMember(model, name)?.owner : undefined
  const manager = owner && managerIn(owner, name)
  if (manager) return copyOf(manager, [['model', termAt(at, model)]])
  if (/^(objects|_default_manager|_base_manager)$/.test(name)) return querySetOf(model, at)
  if (name === 'add_to_class')
    return native((site) => {
      const key = textOf(site.args[0])
      if (key !== undefined) setAttribute(model, key, site.args[1] ?? null, site)
      return null
    })
  const found = fieldNamed(model, name, at)?.object ?? builtInMember(model, name, at)
  if (found !== undefined) return found
  const { open } = describeModel(model, at)
  if (open) return derived(open)
  if (INHERITED.test(name) || displayedBy(model, name, at) || isStartingUp(at)) return unknown(at, 'library')
  const [relation] = reverseRelations(model, at, name)
  return relation && relationObject(relation, at)
}

function valueOfField(field: ModelField, name: string, at: Site): Slot {
  const target = field.relation && name === field.name ? targetOf(field) : undefined
  if (target && field.relation === 'many') return querySetOf(target, at)
  if (target) return field.null ? orNone(rowOf(target, at), at) : rowOf(target, at)
  if (field.line.includes('FileField')) {
    const parts = new Map([
      ['url', STRING],
      ['name', STRING],
      ['path', STRING],
      ['size', INTEGER],
    ])
    return {
      ...unknown(at, 'library'),
      attribute: (key) => (parts.has(key) ? typed(at, parts.get(key)) : undefined),
    }
  }
  // A custom field may make any object of its column.
  const { cls } = field.object
  const converts = cls.kind === 'class' && findMember(cls, 'from_db_value')
  if (field.doubt || converts || (field.relation && name === field.name)) return unknown(at, 'library')
  return columnValue(field, at)
}

function ofRow(self: Instance, name: string, at: Site): Slot | undefined {
  const model = self.cls
  if (name === '__init__')
    return native((site) => (site.keywords.forEach((term, key) => setAttribute(self, key, term, site)), null))
  if (name === '__str__') return native((site) => typed(site, STRING))
  if (name.startsWith('__') || self.keywords.has(name)) return undefined
  const field = fieldNamed(model, name, at)
  if (field) return valueOfField(field, name, at)
  const shown = displayedBy(model, name, at)
  if (shown) return native((site) => (shown.null ? orNone(typed(site, STRING), site) : typed(site, STRING)))
  const [relation] = name.startsWith('_') || INHERITED.test(name) ? [] : reverseRelations(model, at, name)
  if (relation) return (relation.many ? querySetOf : rowOf)(relation.model, at)
  // A query may annotate its rows with any name.
  return ofModel(model, name, at) ?? unknown(at, 'library')
}

const MODEL: Behaviour = {
  classAttribute: ofModel,
  attribute: ofRow,
  // A field with a descriptor of its own is left to that.
  hides(cls, name) {
    const member = cls.members.get(name)
    if (!member || name.startsWith('__') || isMethod(member)) return false
    const field = isModelClass(cls) ? writtenField(member)?.object.cls : undefined
    return field ? field.kind === 'external' || !findMember(field, '__get__') : !!managerIn(cls, name)
  },
}

/** A column counts before whatever a method of the model assigns to it. */
export const ROW_REQUESTS: RequestRules['attribute'] = (value, name, at) => {
  const model = is(value, 'instance') && !name.startsWith('__') ? modelAt(value.cls) : undefined
  const field = model?.kind === 'class' && isModelClass(model) ? fieldNamed(model, name, at) : undefined
  return field && (field.serialize || field.primaryKey) && !field.doubt
    ? valueOfField(field, name, at)
    : undefined
}

export const MODEL_BEHAVIOURS: Record<string, Behaviour> = {
  ...QUERY_BEHAVIOURS,
  [`${MODELS}.Options`]: OPTIONS,
  [`${MODELS}.Model`]: MODEL,
  ...Object.fromEntries([...BUILT_IN_MODELS.keys()].map((name) => [name, MODEL])),
}
