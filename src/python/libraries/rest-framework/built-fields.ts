/** The field that `ModelSerializer` builds for one name: its class and its arguments. */

import { numberOf, textOf } from '../../declare/values.js'
import { attributeOf, getAttribute } from '../../interpret/attributes.js'
import { call, callWith } from '../../interpret/calls.js'
import { type Attribute, type Class, findMember, mro } from '../../interpret/classes.js'
import { deleteEntry, dictOf, entryOf, setEntry, tupleOf } from '../../interpret/heap.js'
import { itemsOf, pairsOf } from '../../interpret/iteration.js'
import { force, termAt } from '../../interpret/terms.js'
import { byDefault, derived, doubtOf, present, spread, unknown } from '../../interpret/unknown.js'
import {
  type Call,
  type Dict,
  type External,
  type Instance,
  NO_KEYWORDS,
  type Site,
  type Slot,
  is,
  known,
} from '../../interpret/values.js'
import { makeClass } from '../class-calls.js'
import { modelAt } from '../django/apps.js'
import { baseFieldOf } from '../django/columns.js'
import { MODELS } from '../django/fields.js'
import { type ModelField, describeModel, fieldNamed, targetOf } from '../django/models.js'
import { querySetOf } from '../django/querysets.js'
import { reverseRelations } from '../django/relations.js'
import { isKind, ours } from './fields.js'
import {
  columnArguments,
  forwardInfo,
  hasChoices,
  listedFields,
  primaryKeyOf,
  relationArguments,
  reverseInfo,
} from './model-info.js'
import { send } from './serializers.js'

/** The class of a serializer's field by that of a model's. Most have the same name. */
const MAPPING = new Map([
  ...`BigIntegerField BooleanField CharField DateField DateTimeField DecimalField DurationField EmailField FileField FloatField
    ImageField IntegerField SlugField TimeField URLField UUIDField FilePathField JSONField HStoreField`
    .split(/\s+/)
    .map((name) => [name, name] as const),
  ['BigAutoField', 'BigIntegerField'],
  ['TextField', 'CharField'],
  ['GenericIPAddressField', 'IPAddressField'],
  ['ArrayField', 'ListField'],
  ['Field', 'ModelField'],
])

export const fieldMapping = (at: Site): Dict =>
  dictOf(
    at,
    [...MAPPING].map(([from, to]) => [known(`${MODELS}.${from}`), ours(to)]),
  )

function mappedClass(self: Instance, { object, line }: ModelField): Slot {
  const name = 'serializer_field_mapping'
  const table = force(
    self.keywords.get(name) ?? (self.cls.kind === 'class' ? findMember(self.cls, name)?.value : undefined),
  )
  const classes = [
    ...(object.cls.kind === 'class' ? mro(object.cls) : []),
    ...line.map((each) => known(`${MODELS}.${each}`)),
  ]
  const custom = is(table, 'dict')
    ? classes.map((cls) => entryOf(table, cls)).find((slot) => slot !== undefined)
    : undefined
  return custom === undefined
    ? ours(line.map((each) => MAPPING.get(each)).find(Boolean) ?? 'ModelField')
    : present(custom)
}

/** Makes a field of the class and the arguments that a `build_` method gives. */
export function instantiate(built: Slot, at: Site, adjust = (given: Slot): Slot => given): Slot {
  const value = force(built)
  if (is(value, 'unknown')) return spread(value, (option) => instantiate(option, at, adjust))
  const [cls = null, given = null] = itemsOf(value, at)
  const pairs = pairsOf(adjust(given), at)
  const keywords = new Map(
    pairs.flatMap(([key, slot]) => (typeof key === 'string' ? [[key, termAt(at, slot)] as const] : [])),
  )
  return call(cls, callWith(at, [], keywords))
}

export function standardField(self: Instance, field: ModelField, at: Site): Slot {
  if (field.doubt) return derived(field.doubt)
  const given = columnArguments(field, at)
  const base = field.line.includes('ArrayField') ? baseFieldOf(field) : undefined
  const target = field.relation && targetOf(field)
  let cls = mappedClass(self, field)
  if (base) setEntry(given, 'child', instantiate(standardField(self, base, at), at), at)
  if (field.relation) cls = getAttribute(self, 'serializer_related_field', at)
  if (target) setEntry(given, 'queryset', querySetOf(target, at), at)
  if (hasChoices(field)) cls = getAttribute(self, 'serializer_choice_field', at)
  if (isKind(force(cls), 'ModelField')) setEntry(given, 'model_field', field.object, at)
  return tupleOf([cls, given], at)
}

export function relationalField(self: Instance, info: Instance, at: Site): Slot {
  const given = relationArguments(info, at)
  const target = modelAt(info.keywords.get('related_model'))
  const column = textOf(info.keywords.get('to_field'))
  const isSlug = target && column !== undefined && fieldNamed(target, column, at)?.primaryKey === false
  if (isSlug) setEntry(given, 'slug_field', column, at)
  const cls = getAttribute(self, isSlug ? 'serializer_related_to_field' : 'serializer_related_field', at)
  if (!isKind(force(cls), 'HyperlinkedRelatedField')) deleteEntry(given, 'view_name', at)
  return tupleOf([cls, given], at)
}

/** A class without a name of its own, with these attributes. */
export function classWith(
  title: string,
  base: External | undefined,
  members: Iterable<readonly [string, Slot]>,
  at: Site,
  open?: Call['open'],
): Class {
  const attributes = [...members].map(([name, slot]): Attribute => {
    const value = termAt(at, slot)
    return { name, node: value.node, scope: value.scope, annotation: undefined, value }
  })
  return makeClass(callWith(at, [title]), base ? [base] : [], attributes, open, NO_KEYWORDS)
}

export function nestedField(self: Instance, { keywords }: Instance, depth: number, at: Site): Slot {
  const options = {
    model: keywords.get('related_model') ?? null,
    depth: BigInt(depth - 1),
    fields: '__all__',
  }
  const base = isKind(self, 'HyperlinkedModelSerializer') ? 'HyperlinkedModelSerializer' : 'ModelSerializer'
  const cls = classWith(
    'NestedSerializer',
    ours(base),
    [['Meta', classWith('Meta', undefined, Object.entries(options), at)]],
    at,
  )
  return tupleOf(
    [
      cls,
      dictOf(at, [
        ['read_only', true],
        ['many', keywords.get('to_many') ?? false],
      ]),
    ],
    at,
  )
}

/** A depth that the request may choose counts as it is by default. */
export const depthIn = (slot: Slot | undefined): number => numberOf(byDefault(slot ?? 0n)) ?? 0

export function anyField(self: Instance, [key = null, , modelSlot, depth]: readonly Slot[], at: Site): Slot {
  const [name, model] = [textOf(key), modelAt(modelSlot)]
  if (name === undefined || !model)
    return doubtOf(force(name === undefined ? key : modelSlot), at) ?? unknown(at)
  const pk = primaryKeyOf(model, at)
  const field =
    name === 'pk' || name === pk?.name ? pk : listedFields(model, at).find((each) => each.name === name)
  if (field && (field === pk || !field.relation))
    return send(self, 'build_standard_field', [name, field.object], at)
  const isWritten = model.kind === 'class' && findMember(model, name) !== undefined
  const isUrl = !field && !isWritten && name === textOf(getAttribute(self, 'url_field_name', at))
  if (isUrl) return send(self, 'build_url_field', [name, model], at)
  const [reverse] = field || isWritten || fieldNamed(model, name, at) ? [] : reverseRelations(model, at, name)
  const info = field ? forwardInfo(field, at) : reverse && reverseInfo(reverse, at)
  if (info && depthIn(depth) > 0)
    return send(self, 'build_nested_field', [name, info, BigInt(depthIn(depth))], at)
  if (info) return send(self, 'build_relational_field', [name, info], at)
  const { open } = describeModel(model, at)
  if (open && !isWritten && !fieldNamed(model, name, at)) return derived(open)
  return send(
    self,
    attributeOf(model, name, at) === undefined ? 'build_unknown_field' : 'build_property_field',
    [name, model],
    at,
  )
}
