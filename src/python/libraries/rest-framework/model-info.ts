/** A model as `ModelSerializer` sees it, and the arguments that it makes of a model's field. */

import { STRING } from '../../../model/build.js'
import { textOf } from '../../declare/values.js'
import { findMember } from '../../interpret/classes.js'
import { dictOf, listOf, objectOf, tupleOf } from '../../interpret/heap.js'
import { itemsOf } from '../../interpret/iteration.js'
import type { Behaviour } from '../../interpret/natives.js'
import { force } from '../../interpret/terms.js'
import { perhaps, typed } from '../../interpret/unknown.js'
import { type Dict, type Instance, type Site, type Slot, is } from '../../interpret/values.js'
import { walk } from '../../syntax/index.js'
import { metaOf, modelAt, titleOf } from '../django/apps.js'
import { choicesOf, isText } from '../django/columns.js'
import { flagIn } from '../django/families.js'
import { type Model, type ModelField, describeModel, fieldBehind, targetOf } from '../django/models.js'
import { querySetOf } from '../django/querysets.js'
import { type ReverseRelation, reverseRelations } from '../django/relations.js'

export const FIELD_INFO = 'rest_framework.utils.model_meta.FieldInfo'
const RELATION_INFO = 'rest_framework.utils.model_meta.RelationInfo'

/** Under multi-table inheritance, the key is that of the topmost parent. */
export function primaryKeyOf(model: Model, at: Site): ModelField | undefined {
  const { pk, parents } = describeModel(model, at)
  return pk?.parentLink && parents[0] ? primaryKeyOf(parents[0], at) : pk
}

/** The fields that `'__all__'` lists beside the key: first the columns, then the relations. */
export function listedFields(model: Model, at: Site): ModelField[] {
  const fields = describeModel(model, at).fields.filter(({ serialize }) => serialize)
  return [...fields.filter(({ relation }) => !relation), ...fields.filter(({ relation }) => relation)]
}

const hasThrough = ({ options }: ModelField): boolean => (force(options.get('through')) ?? null) !== null

export const forwardInfo = (field: ModelField, at: Site): Instance =>
  objectOf(RELATION_INFO, at, {
    model_field: field.object,
    related_model: targetOf(field) ?? field.options.get('related_model'),
    to_many: field.relation === 'many',
    to_field: field.options.get('to_field') ?? null,
    has_through_model: hasThrough(field),
    reverse: false,
  })

export const reverseInfo = ({ model, field, many }: ReverseRelation, at: Site): Instance =>
  objectOf(RELATION_INFO, at, {
    model_field: null,
    related_model: model,
    to_many: many,
    to_field: null,
    has_through_model: hasThrough(field),
    reverse: true,
  })

function infoOf(model: Model, name: string, at: Site): Slot | undefined {
  const pk = primaryKeyOf(model, at)
  const { open } = describeModel(model, at)
  const gap = open && perhaps(undefined, open)
  const pairs: (readonly [string, Slot])[] = []
  if (name === 'pk') return pk?.object
  if (name === 'fields_and_pk' && pk) pairs.push(['pk', pk.object], [pk.name, pk.object])
  for (const field of listedFields(model, at)) {
    if (field.relation ? /^(forward_)?relations$/.test(name) : name.startsWith('fields'))
      pairs.push([field.name, field.relation ? forwardInfo(field, at) : field.object])
  }
  if (/^(reverse_)?relations$/.test(name))
    pairs.push(...reverseRelations(model, at).map((each) => [each.name, reverseInfo(each, at)] as const))
  return dictOf(at, gap ? [...pairs, [gap, gap]] : pairs)
}

export const INFO_BEHAVIOUR: Behaviour = {
  attribute({ keywords }, name, at) {
    const model = modelAt(keywords.get('model'))
    return model && /^(pk|fields(_and_pk)?|(forward_|reverse_)?relations)$/.test(name)
      ? infoOf(model, name, at)
      : undefined
  },
}

type Pairs = [string, Slot][]

const copied = ({ options }: ModelField, names: string): Pairs =>
  names.split(' ').flatMap((name): Pairs => {
    const term = options.get(name)
    return term && force(term) !== null ? [[name, term]] : []
  })

const mayBeLeftOut = (field: ModelField): boolean => field.hasDefault || field.blank || field.null

function validatorsOf({ object: { cls }, options }: ModelField, at: Site): Slot {
  const own = cls.kind === 'class' ? findMember(cls, 'default_validators')?.value : undefined
  return listOf(
    [own, options.get('validators')].flatMap((list) => (list ? itemsOf(list, at) : [])),
    at,
  )
}

export const hasChoices = ({ options }: ModelField): boolean => flagIn(options.get('choices')) !== false

export function columnArguments(field: ModelField, at: Site): Dict {
  const { line } = field
  const pairs = copied(field, 'help_text max_digits decimal_places allow_unicode')
  if (field.null) pairs.push(['allow_null', true])
  // A model takes a dict for pairs, and a serializer for its keys.
  const choices = hasChoices(field) ? choicesOf(field.options.get('choices')) : undefined
  if (choices)
    pairs.push([
      'choices',
      listOf(
        choices.map((value) =>
          tupleOf(
            [typeof value === 'number' && Number.isInteger(value) ? BigInt(value) : value, typed(at, STRING)],
            at,
          ),
        ),
        at,
      ),
    ])
  else if (hasChoices(field)) pairs.push(...copied(field, 'choices'))
  if (line.includes('AutoField') || !field.editable) return dictOf(at, [...pairs, ['read_only', true]])
  if (mayBeLeftOut(field)) pairs.push(['required', false])
  if (field.blank && isText(field)) pairs.push(['allow_blank', true])
  if (!field.blank && line.includes('ArrayField')) pairs.push(['allow_empty', false])
  if (field.kind.startsWith('Positive')) pairs.push(['min_value', 0n])
  if (isText(field)) pairs.push(...copied(field, 'max_length regex'))
  if (line.includes('ArrayField'))
    pairs.push(...copied(field, 'size').map(([, term]): Pairs[0] => ['max_length', term]))
  return dictOf(at, [...pairs, ...copied(field, 'protocol'), ['validators', validatorsOf(field, at)]])
}

export const viewNameOf = (model: Model | undefined): string =>
  `${model ? titleOf(model).toLowerCase() : ''}-detail`

export function relationArguments({ keywords }: Instance, at: Site): Dict {
  const target = modelAt(keywords.get('related_model'))
  const object = force(keywords.get('model_field'))
  const field = is(object, 'instance') ? fieldBehind(object) : undefined
  const isMany = flagIn(keywords.get('to_many')) === true
  const pairs: Pairs = [['view_name', viewNameOf(target)], ...(field ? copied(field, 'help_text') : [])]
  if (isMany) pairs.push(['many', true])
  if (field?.null) pairs.push(['allow_null', true])
  if (flagIn(keywords.get('has_through_model')) === true || field?.editable === false)
    return dictOf(at, [...pairs, ['read_only', true]])
  pairs.push(['queryset', target ? querySetOf(target, at) : (keywords.get('related_model') ?? null)])
  if (field && mayBeLeftOut(field)) pairs.push(['required', false])
  if (field && isMany && !field.blank) pairs.push(['allow_empty', false])
  return dictOf(at, pairs)
}

/** The names in `Q(a=1) & ~Q(b__isnull=True)`, as it is written. */
function namesInCondition(term: Slot | undefined): string[] {
  const names: string[] = []
  if (is(term, 'term'))
    walk(term.node, (node) => {
      if (node.kind === 'call') names.push(...node.keywords.flatMap(({ name }) => name?.split('__', 1) ?? []))
    })
  return names
}

/** The sets of fields that must be unique together. */
export function uniqueSets(model: Model, at: Site): string[][] {
  const meta = model.kind === 'class' ? metaOf(model) : undefined
  const items = (slot: Slot | undefined): Slot[] => (slot === undefined ? [] : itemsOf(slot, at))
  const names = (slot: Slot | undefined): string[] => items(slot).flatMap((each) => textOf(each) ?? [])
  const together = meta && findMember(meta, 'unique_together')?.value
  const constraints = items(meta && findMember(meta, 'constraints')?.value)
    .map(force)
    .flatMap((each) => {
      if (!is(each, 'instance') || each.name !== 'django.db.models.UniqueConstraint') return []
      const set = new Set([
        ...names(each.keywords.get('fields')),
        ...namesInCondition(each.keywords.get('condition')),
      ])
      return set.size > 1 && each.keywords.has('fields') ? [[...set]] : []
    })
  return [
    ...(names(together).length > 0 ? [names(together)] : items(together).map(names)),
    ...constraints,
    ...describeModel(model, at).parents.flatMap((parent) => uniqueSets(parent, at)),
  ]
}
