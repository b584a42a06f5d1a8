/** The methods by which `ModelSerializer` makes fields. Each calls the next by name, since a backend may override any. */

import { textOf } from '../../declare/values.js'
import { getAttribute } from '../../interpret/attributes.js'
import { findMember } from '../../interpret/classes.js'
import { dictOf, entryOf, listOf, objectOf, setEntry, tupleOf } from '../../interpret/heap.js'
import { itemsOf } from '../../interpret/iteration.js'
import { getItem } from '../../interpret/subscripts.js'
import { Term, force, termAt } from '../../interpret/terms.js'
import { byDefault, doubtOf, perhaps, present, spread, unknown } from '../../interpret/unknown.js'
import {
  type Instance,
  type Site,
  type Slot,
  type Value,
  argument,
  is,
  isAbsent,
  native,
} from '../../interpret/values.js'
import { modelAt } from '../django/apps.js'
import { type Model, describeModel, fieldBehind } from '../django/models.js'
import {
  anyField,
  depthIn,
  fieldMapping,
  instantiate,
  nestedField,
  relationalField,
  standardField,
} from './built-fields.js'
import { PLACE, isKind, ours, setDirectly } from './fields.js'
import { FIELD_INFO, listedFields, primaryKeyOf, viewNameOf } from './model-info.js'
import { extraArguments, mergedArguments, withUniqueness } from './model-options.js'
import { copiedFields, mapFields, metaOption, send } from './serializers.js'
import { restSetting } from './settings.js'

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
