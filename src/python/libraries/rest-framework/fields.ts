/** The fields of a serializer, as objects that a backend's code makes and changes. */

import { attributeOf, getAttribute } from '../../interpret/attributes.js'
import { call, callWith, invoke } from '../../interpret/calls.js'
import { type Class, findMember } from '../../interpret/classes.js'
import { dictOf, instanceOf, listOf, store, willChange } from '../../interpret/heap.js'
import { itemsOf } from '../../interpret/iteration.js'
import { outsideRequest } from '../../interpret/requests.js'
import { Term, force, termAt } from '../../interpret/terms.js'
import { everyOf, not } from '../../interpret/truth.js'
import { choice, optionsOf, unknown } from '../../interpret/unknown.js'
import {
  type Call,
  type External,
  type Instance,
  type Site,
  type Slot,
  type Value,
  is,
  known,
  nameOf,
  native,
} from '../../interpret/values.js'
import { familyOf, flagIn, keepArguments, nearest } from '../django/families.js'
import { copyOf } from '../initialisers.js'

export const SERIALIZERS = 'rest_framework.serializers'
export const ours = (name: string): External => known(`${SERIALIZERS}.${name}`)

export const FIELDS = familyOf(SERIALIZERS, {
  Field: `BooleanField NullBooleanField CharField UUIDField IntegerField FloatField DecimalField DateTimeField DateField
    TimeField DurationField ChoiceField FileField ListField DictField JSONField ReadOnlyField HiddenField
    SerializerMethodField ModelField RelatedField ManyRelatedField BaseSerializer`,
  CharField: 'EmailField RegexField SlugField URLField IPAddressField',
  IntegerField: 'BigIntegerField',
  ChoiceField: 'MultipleChoiceField FilePathField',
  FileField: 'ImageField',
  DictField: 'HStoreField',
  RelatedField: 'StringRelatedField PrimaryKeyRelatedField HyperlinkedRelatedField SlugRelatedField',
  HyperlinkedRelatedField: 'HyperlinkedIdentityField',
  BaseSerializer: 'Serializer ListSerializer PolymorphicProxySerializer',
  Serializer: 'ModelSerializer',
  ModelSerializer: 'HyperlinkedModelSerializer',
})

export const isKind = (value: Value | undefined, kind: string): boolean => FIELDS.lineOf(value).includes(kind)
export const isField = (value: Value | undefined): value is Instance =>
  is(value, 'instance') && isKind(value, 'Field')

/** Attributes that no code can name: where a field is written, the fields once they are made, and a flag. */
export const PLACE = '(place)'
export const BOUND = '(fields)'
/** Its fields may differ from those of any other object of its class. */
export const CUSTOMISED = '(customised)'

const POSITIONAL: Record<string, readonly string[]> = {
  RegexField: ['regex'],
  SlugField: ['allow_unicode'],
  IPAddressField: ['protocol'],
  DecimalField: ['max_digits', 'decimal_places', 'coerce_to_string', 'max_value', 'min_value'],
  ChoiceField: ['choices'],
  FilePathField: ['path'],
  SerializerMethodField: ['method_name'],
  ModelField: ['model_field'],
  HyperlinkedRelatedField: ['view_name'],
  SlugRelatedField: ['slug_field'],
  ManyRelatedField: ['child_relation'],
  BaseSerializer: ['instance', 'initial_data'],
  PolymorphicProxySerializer: ['component_name', 'serializers', 'resource_type_field_name', 'many'],
  ...Object.fromEntries(
    ['DateTimeField', 'DateField', 'TimeField'].map((name) => [name, ['format', 'input_formats']]),
  ),
}

/** What a class sets, whatever it is given. */
const FORCED: Record<string, Readonly<Record<string, Slot>>> = {
  ReadOnlyField: { read_only: true },
  StringRelatedField: { read_only: true },
  HiddenField: { write_only: true },
  NullBooleanField: { allow_null: true },
  SerializerMethodField: { read_only: true, source: '*' },
  HyperlinkedIdentityField: { read_only: true, source: '*' },
  ListSerializer: { many: true },
}

const RENAMED = new Map([
  ['data', 'initial_data'],
  ['context', '_context'],
])

export const hasDefault = ({ keywords }: Instance): boolean =>
  keywords.has('default') && nameOf(force(keywords.get('default'))) !== `${SERIALIZERS}.empty`

/** The field for the items of a list, a dict or a relation to many. */
export const childOf = (self: Instance, at: Site): Slot | undefined =>
  self.keywords.get('child') ??
  self.keywords.get('child_relation') ??
  (self.cls.kind === 'class' && !isKind(self, 'Serializer') && findMember(self.cls, 'child')
    ? attributeOf(self, 'child', at)
    : undefined)

export function setDirectly(self: Instance, name: string, slot: Slot, at: Site): void {
  willChange(self, at)
  self.keywords.set(name, termAt(at, slot))
}

function initialise(self: Instance, site: Call): null {
  const line = FIELDS.lineOf(self)
  const keywords = new Map([...site.keywords].map(([name, term]) => [RENAMED.get(name) ?? name, term]))
  for (const [name, slot] of Object.entries(nearest(line, FORCED) ?? {}))
    keywords.set(name, termAt(site, slot))
  // A flag that is set under a condition must have a value to fall back on.
  for (const name of ['read_only', 'write_only', 'allow_null'])
    if (!keywords.has(name)) keywords.set(name, termAt(site, false))
  for (const name of RENAMED.keys()) self.keywords.delete(name)
  keepArguments(self, { ...site, keywords }, nearest(line, POSITIONAL) ?? [])
  if (!self.keywords.has('allow_blank')) store(self, 'allow_blank', false, site)
  if ((force(keywords.get('required')) ?? null) === null) {
    const needed = everyOf([hasDefault(self), flagIn(keywords.get('read_only'))], not)
    self.keywords.set('required', termAt(site, needed))
  }
  const child = force(keywords.get('child') ?? keywords.get('child_relation'))
  if (isField(child)) setDirectly(child, 'parent', self, site)
  return null
}

function bind(self: Instance, name: Slot, parent: Slot, at: Site): null {
  setDirectly(self, 'field_name', name, at)
  setDirectly(self, 'parent', parent, at)
  if ((force(self.keywords.get('source')) ?? null) === null) setDirectly(self, 'source', name, at)
  return null
}

/** Tells a field its name and its serializer, unless it knows them. */
export function attach(slot: Slot, name: Value, parent: Instance, at: Site): void {
  for (const field of optionsOf(slot)) {
    if (!isField(field) || field.keywords.has('field_name')) continue
    if (field.cls.kind === 'class' && findMember(field.cls, 'bind'))
      invoke(getAttribute(field, 'bind', at), [name, parent], at)
    if (!field.keywords.has('field_name')) bind(field, name, parent, at)
  }
}

/** Each serializer changes its own fields, and their children. */
export function copyField(field: Instance, at: Site): Instance {
  const copy = copyOf(field)
  for (const name of ['child', 'child_relation']) {
    const child = force(field.keywords.get(name))
    if (!isField(child)) continue
    const inner = copyField(child, at)
    inner.keywords.set('parent', termAt(at, copy))
    copy.keywords.set(name, termAt(at, inner))
  }
  return copy
}

function rootOf(self: Instance): Instance {
  let root = self
  for (let hops = 0; hops < 64; hops++) {
    const parent = force(root.keywords.get('parent'))
    if (!is(parent, 'instance')) break
    root = parent
  }
  return root
}

const UNSET = /^(parent|field_name|source|label|help_text|queryset|instance|m(ax|in)_(length|value))$/
const UNREAD =
  /^(fail|get_(value|attribute|default|initial|validators|url|object|choices)|run_\w+|validate(_empty_values)?|error_messages|style|initial|choices|grouped_choices|source_attrs|display_value|use_pk_only_optimization|lookup_\w+|view_name|quantize|enforce_timezone|to_(representation|internal_value))$/

/** What every field has, beside the arguments that it was given. */
export function ofField(self: Instance, name: string, at: Site): Slot | undefined {
  if (self.keywords.has(name) && name !== 'context') return undefined
  switch (name) {
    case '__init__':
      return native((site) => initialise(self, site))
    case 'bind':
      return native((site) =>
        bind(
          self,
          site.keywords.get('field_name') ?? site.args[0] ?? null,
          site.keywords.get('parent') ?? site.args[1] ?? null,
          site,
        ),
      )
    case 'root':
      return rootOf(self)
    case 'context':
    case '_context':
      return rootOf(self).keywords.get('_context') ?? dictOf(at)
    case 'default':
      return ours('empty')
    case 'partial':
      return false
    case 'get_queryset':
      return native((site) => getAttribute(self, 'queryset', site))
    case 'validators': {
      const list = listOf(itemsOf(attributeOf(self, 'default_validators', at) ?? '', at), at)
      setDirectly(self, name, Object.assign(list, { born: self.born }), at)
      return list
    }
    case 'default_validators':
      return listOf([], at)
    default:
      return UNSET.test(name) ? null : UNREAD.test(name) ? unknown(at, 'library') : undefined
  }
}

const COMMON =
  'read_only write_only required default initial source label help_text style error_messages allow_empty'
const OF_RELATIONS = new Set(COMMON.split(' '))
const OF_LISTS = new Set(
  `${COMMON} instance data partial context allow_null max_length min_length`.split(' '),
)

export const pick = (keywords: Call['keywords'], test: (name: string) => boolean): Map<string, Term> =>
  new Map([...keywords].filter(([name]) => test(name)))

/** The list that `many=True` gives in place of one object. */
export function manyOf(cls: Class | External, site: Call): Slot {
  const isRelation = isKind(cls, 'RelatedField')
  const own = pick(site.keywords, (name) => !/^(many|allow_empty|max_length|min_length)$/.test(name))
  const keywords = pick(site.keywords, (name) => (isRelation ? OF_RELATIONS : OF_LISTS).has(name))
  keywords.set(isRelation ? 'child_relation' : 'child', termAt(site, call(cls, { ...site, keywords: own })))
  if (isRelation) return call(ours('ManyRelatedField'), callWith(site, [], keywords))
  const meta = force(cls.kind === 'class' ? findMember(cls, 'Meta')?.value : undefined)
  const custom = is(meta, 'class') ? findMember(meta, 'list_serializer_class')?.value : undefined
  return call(custom ?? ours('ListSerializer'), { ...site, keywords })
}

/** Calls a class of fields. */
export function makeField(cls: Class | External, site: Call): Slot {
  const takesMany =
    (isKind(cls, 'RelatedField') || isKind(cls, 'BaseSerializer')) &&
    !isKind(cls, 'ListSerializer') &&
    !isKind(cls, 'PolymorphicProxySerializer')
  const many = takesMany && flagIn(site.keywords.get('many'))
  const rest =
    many === false && !site.keywords.has('many')
      ? site
      : { ...site, keywords: pick(site.keywords, (name) => name !== 'many') }
  const list = (): Slot => {
    const hook = cls.kind === 'class' && findMember(cls, 'many_init') && attributeOf(cls, 'many_init', site)
    return hook ? call(hook, rest) : manyOf(cls, rest)
  }
  if (many === true) return list()
  const self = instanceOf(cls, site)
  if (
    [...site.keywords.keys()].some((name) => !OF_LISTS.has(name) && name !== 'many' && name !== 'validators')
  )
    self.keywords.set(CUSTOMISED, termAt(site, true))
  if (cls.kind === 'external') initialise(self, site)
  else outsideRequest(site, () => call(getAttribute(self, '__init__', site), site))
  return many === false ? self : choice([list(), self], many)
}
