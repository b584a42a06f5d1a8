/** The fields of a model, as objects and as the plain description that other libraries read. */

import { getAttribute, setAttribute } from '../../interpret/attributes.js'
import { invoke } from '../../interpret/calls.js'
import { type Class, findMember } from '../../interpret/classes.js'
import { listOf, objectOf } from '../../interpret/heap.js'
import { itemsOf } from '../../interpret/iteration.js'
import type { Behaviour } from '../../interpret/natives.js'
import { Term, force } from '../../interpret/terms.js'
import { unknown } from '../../interpret/unknown.js'
import {
  type Call,
  type External,
  type Instance,
  type Site,
  type Slot,
  type Unknown,
  is,
  nameOf,
  native,
} from '../../interpret/values.js'
import { familyOf, flagIn, keepArguments, nearest } from './families.js'

/** A class of the backend, or one of Django's own, such as its user. */
export type Model = Class | External

export interface ModelField extends Site {
  readonly name: string
  /** `author_id` for the foreign key `author`. */
  readonly attname: string
  /** The nearest of Django's classes that it derives from: `CharField`. */
  readonly kind: string
  /** All of those, nearest first. */
  readonly line: readonly string[]
  /** The model that has it. For a field of an abstract model, that is the heir. */
  readonly model: Model
  readonly object: Instance
  /** Its arguments, by name. */
  readonly options: ReadonlyMap<string, Term>
  readonly relation: 'one' | 'many' | undefined
  readonly null: boolean
  readonly blank: boolean
  readonly hasDefault: boolean
  readonly editable: boolean
  readonly primaryKey: boolean
  /** Whether `'__all__'` lists it. */
  readonly serialize: boolean
  /** It leads to the parent, under multi-table inheritance. */
  readonly parentLink: boolean
  /** Why its class cannot be read. */
  readonly doubt: Unknown | undefined
}

/** PostgreSQL's fields and the generic relations go by this module too. */
export const MODELS = 'django.db.models'

export const FIELDS = familyOf(MODELS, {
  Field: `BinaryField BooleanField CharField CompositePrimaryKey DateField DecimalField DurationField FileField FilePathField
    FloatField GeneratedField GenericIPAddressField IPAddressField IntegerField JSONField TextField TimeField UUIDField
    RelatedField ArrayField HStoreField RangeField SearchVectorField GenericForeignKey`,
  BooleanField: 'NullBooleanField',
  CharField: 'CommaSeparatedIntegerField EmailField SlugField URLField CICharField',
  EmailField: 'CIEmailField',
  TextField: 'CITextField',
  DateField: 'DateTimeField',
  FileField: 'ImageField',
  IntegerField: 'AutoField BigIntegerField SmallIntegerField PositiveIntegerField',
  AutoField: 'BigAutoField SmallAutoField',
  BigIntegerField: 'PositiveBigIntegerField',
  SmallIntegerField: 'PositiveSmallIntegerField',
  RangeField: 'IntegerRangeField BigIntegerRangeField DecimalRangeField DateRangeField DateTimeRangeField',
  RelatedField: 'ForeignObject ManyToManyField',
  ForeignObject: 'ForeignKey GenericRelation',
  ForeignKey: 'OneToOneField',
})

const POSITIONAL: Record<string, readonly string[]> = {
  Field: ['verbose_name', 'name', 'primary_key', 'max_length', 'unique', 'blank', 'null'],
  DecimalField: ['verbose_name', 'name', 'max_digits', 'decimal_places'],
  FileField: ['verbose_name', 'name', 'upload_to', 'storage'],
  GenericIPAddressField: ['verbose_name', 'name', 'protocol'],
  ArrayField: ['base_field', 'size'],
  ForeignKey: ['to', 'on_delete', 'related_name', 'related_query_name'],
  OneToOneField: ['to', 'on_delete', 'to_field'],
  RelatedField: ['to', 'related_name', 'related_query_name'],
  GenericForeignKey: ['ct_field', 'fk_field'],
  CompositePrimaryKey: [],
  ...Object.fromEntries(
    ['DateField', 'TimeField'].map((name) => [name, ['verbose_name', 'name', 'auto_now', 'auto_now_add']]),
  ),
}

/** What a class takes for an argument that is not given. */
const PRESETS: Record<string, Readonly<Record<string, Slot>>> = {
  EmailField: { max_length: 254n },
  SlugField: { max_length: 50n },
  URLField: { max_length: 200n },
  FileField: { max_length: 100n },
  FilePathField: { max_length: 100n },
  BinaryField: { editable: false },
  AutoField: { blank: true },
  NullBooleanField: { null: true, blank: true },
  OneToOneField: { unique: true },
  GeneratedField: { editable: false, blank: true },
  CompositePrimaryKey: { primary_key: true, editable: false, blank: true },
  GenericForeignKey: { editable: false, serialize: false, null: true },
  GenericRelation: { editable: false, serialize: false, blank: true },
}

const USUAL = new Map<string, Slot>([
  ...'null blank primary_key unique auto_created auto_now auto_now_add db_index allow_unicode'
    .split(' ')
    .map((name) => [name, false] as const),
  ...'choices max_length remote_field related_model verbose_name db_column'
    .split(' ')
    .map((name) => [name, null] as const),
  ['editable', true],
  ['serialize', true],
  ['concrete', true],
  ['help_text', ''],
])

const CARDINALITIES: Record<string, string> = {
  OneToOneField: 'one_to_one',
  GenericRelation: 'one_to_many',
  ForeignObject: 'many_to_one',
  GenericForeignKey: 'many_to_one',
  ManyToManyField: 'many_to_many',
}

function initialise(self: Instance, call: Call): null {
  const line = FIELDS.lineOf(self)
  const set = (name: string, slot: Slot): void => setAttribute(self, name, slot, call)
  for (const [name, slot] of Object.entries(nearest(line, PRESETS) ?? {}))
    if (!call.keywords.has(name)) set(name, slot)
  keepArguments(self, call, nearest(line, POSITIONAL) ?? [])
  const { keywords } = self
  if (flagIn(keywords.get('auto_now')) === true || flagIn(keywords.get('auto_now_add')) === true) {
    set('editable', false)
    set('blank', true)
  }
  if (line.includes('RelatedField')) {
    const [model, name = null, through = null] = ['to', 'related_name', 'through'].map((key) =>
      keywords.get(key),
    )
    set('remote_field', objectOf(`${MODELS}.ForeignObjectRel`, call, { model, related_name: name, through }))
  }
  return null
}

/** The class's own validators and those that were given. The list is kept, since code may change it. */
function validatorsOf(self: Instance, at: Site): Slot {
  const list = listOf(itemsOf(getAttribute(self, 'default_validators', at), at), at)
  setAttribute(self, 'validators', list, at)
  return list
}

export const hasDefault = (options: ReadonlyMap<string, Term>): boolean =>
  options.has('default') && nameOf(force(options.get('default'))) !== `${MODELS}.NOT_PROVIDED`

/** The objects that are being added to a model by `describeModel`, which must not change the class. */
export const adding = new WeakSet<Instance>()

export const FIELD_BEHAVIOUR: Behaviour = {
  attribute(self, name, at) {
    if (self.keywords.has(name)) return undefined
    if (USUAL.has(name)) return USUAL.get(name)
    switch (name) {
      case '__init__':
        return native((call) => initialise(self, call))
      case 'contribute_to_class':
        return native((call) => {
          const [cls, key] = call.args.map(force)
          if (!adding.has(self) && is(cls, 'class') && typeof key === 'string')
            setAttribute(cls, key, self, call)
          return null
        })
      // A class gives a descriptor, which has the field.
      case 'field':
        return self
      case 'default_validators':
        return listOf([], at)
      case 'validators':
        return validatorsOf(self, at)
      case 'has_default':
        return native(() => hasDefault(self.keywords))
      case 'get_internal_type':
        return native(() => FIELDS.lineOf(self)[0] ?? null)
      case 'is_relation':
        return FIELDS.lineOf(self).some((each) => /^(RelatedField|GenericForeignKey)$/.test(each))
      default:
        if (/^(one|many)_to_(one|many)$/.test(name))
          return nearest(FIELDS.lineOf(self), CARDINALITIES) === name
        return name.startsWith('__') ? undefined : unknown(at, 'library')
    }
  },
}

export function newField(kind: string, at: Site, options: Readonly<Record<string, Slot>>): Instance {
  const self = objectOf(`${MODELS}.${kind}`, at, options)
  invoke(
    native((call) => initialise(self, { ...call, keywords: new Map(self.keywords) })),
    [],
    at,
  )
  return self
}

/** A flag that is not known counts as the one that makes the type wider. */
export function describeField(
  object: Instance,
  name: string,
  model: Model,
  at: Site,
  doubt?: Unknown,
): ModelField {
  const line = FIELDS.lineOf(object)
  const options = object.keywords
  const may = (key: string, otherwise = false): boolean => flagIn(options.get(key), otherwise) !== false
  const own = object.cls.kind === 'class' ? findMember(object.cls, 'many_to_many')?.value : undefined
  const isToMany =
    line.includes('ManyToManyField') || line.includes('GenericRelation') || flagIn(own) === true
  const primaryKey = flagIn(options.get('primary_key')) === true
  return {
    node: at.node,
    scope: at.scope,
    name,
    attname: line.includes('ForeignKey') ? `${name}_id` : name,
    kind: line[0] ?? 'Field',
    line,
    model,
    object,
    options,
    relation: isToMany ? 'many' : line.includes('ForeignObject') ? 'one' : undefined,
    null: !isToMany && may('null'),
    blank: may('blank'),
    hasDefault: hasDefault(options),
    editable: may('editable', true),
    primaryKey,
    serialize: !primaryKey && may('serialize', true),
    parentLink: flagIn(options.get('parent_link')) === true,
    doubt: doubt ?? object.open,
  }
}
