/** The methods by which `ModelSerializer` makes fields. Each calls the next by name, since a backend may override any. */

import { numberOf, textOf } from '../../declare/values.js'
import { attributeOf, getAttribute } from '../../interpret/attributes.js'
import { call, callWith } from '../../interpret/calls.js'
import { type Attribute, type Class, findMember, mro } from '../../interpret/classes.js'
import { deleteEntry, dictOf, entryOf, listOf, objectOf, setEntry, tupleOf } from '../../interpret/heap.js'
import { itemsOf, pairsOf } from '../../interpret/iteration.js'
import { getItem } from '../../interpret/subscripts.js'
import { Term, force, termAt } from '../../interpret/terms.js'
import { byDefault, derived, doubtOf, perhaps, present, spread, unknown } from '../../interpret/unknown.js'
import {
  type Call,
  type Dict,
  type External,
  type Instance,
  NO_KEYWORDS,
  type Site,
  type Slot,
  type Value,
  argument,
  is,
  isAbsent,
  known,
  native,
} from '../../interpret/values.js'
import { makeClass } from '../class-calls.js'
import { modelAt } from '../django/apps.js'
import { baseFieldOf } from '../django/columns.js'
import { MODELS } from '../django/fields.js'
import {
  type Model,
  type ModelField,
  describeModel,
  fieldBehind,
  fieldNamed,
  targetOf,
} from '../django/models.js'
import { querySetOf } from '../django/querysets.js'
import { reverseRelations } from '../django/relations.js'
import { PLACE, isKind, ours, setDirectly } from './fields.js'
import {
  FIELD_INFO,
  columnArguments,
  forwardInfo,
  hasChoices,
  listedFields,
  primaryKeyOf,
  relationArguments,
  reverseInfo,
  viewNameOf,
} from './model-info.js'
import { extraArguments, mergedArguments, withUniqueness } from './model-options.js'
import { copiedFields, mapFields, metaOption, send } from './serializers.js'
import { restSetting } from './settings.js'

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
function instantiate(built: Slot, at: Site, adjust = (given: Slot): Slot => given): Slot {
  const value = force(built)
  if (is(value, 'unknown')) return spread(value, (option) => instantiate(option, at, adjust))
  const [cls = null, given = null] = itemsOf(value, at)
  const pairs = pairsOf(adjust(given), at)
  const keywords = new Map(
    pairs.flatMap(([key, slot]) => (typeof key === 'string' ? [[key, termAt(at, slot)] as const] : [])),
  )
  return call(cls, callWith(at, [], keywords))
}

function standardField(self: Instance, field: ModelField, at: Site): Slot {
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

function relationalField(self: Instance, info: Instance, at: Site): Slot {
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

function nestedField(self: Instance, { keywords }: Instance, depth: number, at: Site): Slot {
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
const depthIn = (slot: Slot | undefined): number => numberOf(byDefault(slot ?? 0n)) ?? 0

function anyField(self: Instance, [key = null, , modelSlot, depth]: readonly Slot[], at: Site): Slot {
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
  return send(
    self,
    attributeOf(model, name, at) === undefined ? 'build_unknown_field' : 'build_property_field',
    [name, model],
    at,
  )
}

const modelOf = (self: Instance, at: Site): Slot => metaOption(self, 'model', at) ?? unknown(at, 'raised')

function defaultNames(self: Instance, declared: Slot, at: Site): Slot {
  const model = modelAt(modelOf(self, at))
  const doubt = model ? describeModel(model, at).open : (doubtOf(force(modelOf(self, at)), at) ?? unknown(at))
  const first = isKind(self, 'HyperlinkedModelSerializer')
    ? getAttribute(self, 'url_field_name', at)
    : model && primaryKeyOf(model, at)?.name
  const names = (model ? listedFields(model, at) : []).map(({ name }) => {
    const member = model?.kind === 'class' ? findMember(model, name) : undefined
    return member?.uncertain ? perhaps(name, unknown(member, 'input')) : name
  })
  return listOf(
    [
      ...(first ? [first] : []),
      ...itemsOf(declared, at),
      ...names,
      ...(doubt ? [perhaps(undefined, doubt)] : []),
    ],
    at,
  )
}

function fieldNames(self: Instance, args: readonly Slot[], at: Site): Slot {
  const named = (listed: Value): Slot => {
    if (is(listed, 'unknown') && listed.options) return spread(listed, named)
    if (listed !== null && listed !== '__all__') return listed
    const excluded = force(metaOption(self, 'exclude', at)) ?? null
    const gone = excluded === null ? [] : itemsOf(excluded, at)
    const names = itemsOf(send(self, 'get_default_field_names', args, at), at).flatMap((name) => {
      const match = gone.find(
        (each) => force(present(each)) === force(name) || (isAbsent(each) && !each.options),
      )
      return match === undefined ? [name] : isAbsent(match) ? [perhaps(name, match)] : []
    })
    return listOf(names, at)
  }
  return named(force(metaOption(self, 'fields', at)) ?? null)
}

function placeOf(model: Model | undefined, name: string): Term | undefined {
  const member = model?.kind === 'class' ? findMember(model, name) : undefined
  return member && termAt(member, member.doc ?? null)
}

function allFields(self: Instance, at: Site): Slot {
  const declared = copiedFields(self, at)
  const model = modelOf(self, at)
  const info = objectOf(FIELD_INFO, at, { model })
  const names = itemsOf(send(self, 'get_field_names', [declared, info], at), at)
  const extras = send(
    self,
    'get_uniqueness_extra_kwargs',
    [listOf(names, at), declared, send(self, 'get_extra_kwargs', [], at)],
    at,
  )
  const table = getItem(termAt(at, extras), [termAt(at, 0n)], at)
  const build = (name: string): Slot => {
    const extra = send(force(table), 'get', [name, dictOf(at)], at)
    const given = textOf(send(force(extra), 'get', ['source'], at))
    const source = given === undefined || given === '*' ? name : given
    const built = send(
      self,
      'build_field',
      [source, info, model, BigInt(depthIn(metaOption(self, 'depth', at)))],
      at,
    )
    const place = placeOf(modelAt(model), source)
    const made = instantiate(built, at, (first) => send(self, 'include_extra_kwargs', [first, extra], at))
    return mapFields(made, (field) => (place && setDirectly(field, PLACE, place, at), field))
  }
  const fields = dictOf(at)
  for (const item of names) {
    const name = textOf(byDefault(present(item)))
    const gap = perhaps(undefined, doubtOf(force(item), at) ?? unknown(at))
    if (name === undefined) setEntry(fields, gap, gap, at)
    else if (entryOf(fields, name) === undefined || isAbsent(entryOf(fields, name))) {
      const field = entryOf(declared, name) ?? build(name)
      setEntry(fields, name, isAbsent(item) ? perhaps(field, item) : field, at, undefined)
    }
  }
  return fields
}

type Method = (self: Instance, args: readonly Slot[], at: Site) => Slot

const withObject =
  (make: (self: Instance, object: Instance, args: readonly Slot[], at: Site) => Slot | undefined): Method =>
  (self, args, at) => {
    const object = force(args[1])
    return (
      (is(object, 'instance') ? make(self, object, args, at) : undefined) ??
      doubtOf(object, at) ??
      unknown(at)
    )
  }

const readOnly: Method = (_, __, at) => tupleOf([ours('ReadOnlyField'), dictOf(at)], at)

/** With the names of their parameters. */
const METHODS: Record<string, readonly [string, Method]> = {
  get_fields: ['', (self, _, at) => allFields(self, at)],
  get_field_names: ['declared_fields info', fieldNames],
  get_default_field_names: [
    'declared_fields model_info',
    (self, [declared = null], at) => defaultNames(self, declared, at),
  ],
  get_extra_kwargs: ['', (self, _, at) => extraArguments(self, at)],
  get_uniqueness_extra_kwargs: ['field_names declared_fields extra_kwargs', withUniqueness],
  include_extra_kwargs: [
    'kwargs extra_kwargs',
    (_, [given = null, extra = null], at) => mergedArguments(given, extra, at),
  ],
  build_field: ['field_name info model_class nested_depth', anyField],
  build_standard_field: [
    'field_name model_field',
    withObject((self, object, _, at) => {
      const field = fieldBehind(object)
      return field && standardField(self, field, at)
    }),
  ],
  build_relational_field: [
    'field_name relation_info',
    withObject((self, info, _, at) => relationalField(self, info, at)),
  ],
  build_nested_field: [
    'field_name relation_info nested_depth',
    withObject((self, info, args, at) => nestedField(self, info, depthIn(args[2]), at)),
  ],
  build_property_field: ['field_name model_class', readOnly],
  // A backend that runs has no such name, so it is one that code which is not read adds to the model.
  build_unknown_field: ['field_name model_class', readOnly],
  build_url_field: [
    'field_name model_class',
    (self, [, model], at) =>
      tupleOf(
        [
          getAttribute(self, 'serializer_url_field', at),
          dictOf(at, [['view_name', viewNameOf(modelAt(model))]]),
        ],
        at,
      ),
  ],
}

export function ofModelSerializer(self: Instance, name: string, at: Site): Slot | undefined {
  const [parameters, method] = (Object.hasOwn(METHODS, name) && METHODS[name]) || []
  if (method)
    return native((site) =>
      method(
        self,
        (parameters ?? '').split(' ').map((key, index) => argument(site, index, key) ?? null),
        site,
      ),
    )
  switch (name) {
    case 'serializer_related_field':
      return ours(
        isKind(self, 'HyperlinkedModelSerializer') ? 'HyperlinkedRelatedField' : 'PrimaryKeyRelatedField',
      )
    case 'serializer_related_to_field':
      return ours('SlugRelatedField')
    case 'serializer_url_field':
      return ours('HyperlinkedIdentityField')
    case 'serializer_choice_field':
      return ours('ChoiceField')
    case 'url_field_name':
      return textOf(restSetting('URL_FIELD_NAME', at)) ?? 'url'
    case 'serializer_field_mapping':
      setDirectly(self, name, fieldMapping(at), at)
      return self.keywords.get(name)
    default:
      return undefined
  }
}
