/** The annotation and the `Field` that Ninja makes of a model's field. It ignores choices and validators. */

import { flagOf, resultOf, textOf } from '../../declare/values.js'
import { findMember, mro } from '../../interpret/classes.js'
import { objectOf } from '../../interpret/heap.js'
import type { Module } from '../../interpret/module.js'
import { all } from '../../interpret/natives.js'
import { quietly, spell } from '../../interpret/program.js'
import { type Term, force, postponed } from '../../interpret/terms.js'
import { derived, doubtOf, unknown } from '../../interpret/unknown.js'
import {
  type Site,
  type Slot,
  type Unknown,
  type Value,
  is,
  known,
  missing,
  nameOf,
} from '../../interpret/values.js'
import { type Batch, memo } from '../../query/memo.js'
import { mayMention, walk } from '../../syntax/index.js'
import type { Expression } from '../../syntax/summary.js'
import { baseFieldOf } from '../django/columns.js'
import { FIELDS, MODELS } from '../django/fields.js'
import { type Model, type ModelField, fieldNamed, targetOf } from '../django/models.js'
import { generic } from './annotations.js'

/** Among the keywords of the `Field` that stands for a foreign key. */
export const OF_KEY = '<key>'
/** A text column's length is checked in requests alone. */
export const ACCEPTED_LENGTH = 'ninja.AcceptedLength'

const REGISTERS = /\bregister_field\b/

const TYPES: Partial<Record<string, string>> = {
  ...all(MODELS, 'CharField TextField FileField FilePathField', 'builtins.str'),
  ...all(MODELS, 'GenericIPAddressField IPAddressField', 'pydantic.IPvAnyAddress'),
  [`${MODELS}.IntegerField`]: 'builtins.int',
  [`${MODELS}.FloatField`]: 'builtins.float',
  [`${MODELS}.BooleanField`]: 'builtins.bool',
  [`${MODELS}.BinaryField`]: 'builtins.bytes',
  [`${MODELS}.DecimalField`]: 'decimal.Decimal',
  [`${MODELS}.DateField`]: 'datetime.date',
  [`${MODELS}.DateTimeField`]: 'datetime.datetime',
  [`${MODELS}.TimeField`]: 'datetime.time',
  [`${MODELS}.DurationField`]: 'datetime.timedelta',
  [`${MODELS}.UUIDField`]: 'uuid.UUID',
  [`${MODELS}.HStoreField`]: 'builtins.dict',
  [`${MODELS}.ArrayField`]: 'builtins.list',
  // Ninja's document says that it is an object, but any JSON passes.
  [`${MODELS}.JSONField`]: 'typing.Any',
}

/** The calls of `register_field` in a module: the name or class of a field, and its type. */
const registeredBy = memo((module: Module) => {
  const found: (readonly [Value, Term])[] = []
  const valueOf = (node: Expression): Value => quietly(module, () => force(postponed(node, module.scope)))
  walk(mayMention(module.summary, REGISTERS) ? module.summary.body : undefined, (node) => {
    if (node.kind !== 'call') return node.kind !== 'class'
    const [field, type] = [...node.args, ...node.keywords.map(({ value }) => value)]
    if (
      field &&
      type &&
      REGISTERS.test(spell(node.callee)) &&
      nameOf(valueOf(node.callee)) === 'ninja.register_field'
    )
      found.push([valueOf(field), postponed(type, module.scope)])
    return false
  })
  return found
})

const registeredIn = memo(({ items }: Batch<Module>) => items.flatMap(registeredBy))

/** With an entry point, the modules of the schema and of its model need not be among the included ones. */
function registered(keys: readonly (Value | undefined)[], places: readonly Site[]): Term | undefined {
  const modules = places.map(({ scope }) => scope.module)
  const entries = [
    ...(modules[0]?.program.batches ?? []).flatMap(registeredIn),
    ...modules.flatMap(registeredBy),
  ]
  const matches = (key: Value | undefined) =>
    entries.findLast(([each]) => each === key || (is(key, 'external') && nameOf(each) === key.name))
  return keys.map(matches).find(Boolean)?.[1]
}

/** The names that `get_internal_type` may give, nearest first. */
function internalTypes(field: ModelField): readonly string[] {
  const { object, line } = field
  const cls = object.cls.kind === 'class' ? object.cls : undefined
  const method = cls && findMember(cls, 'get_internal_type')?.value
  const own = method ? textOf(resultOf(method, [object])) : field.kind === 'Field' ? cls?.title : undefined
  return own === undefined ? line : [own, ...FIELDS.lineOf(known(`${MODELS}.${own}`))]
}

function valueType(field: ModelField, at: Site): Slot {
  const base = /^(Array|Generated)Field$/.test(field.kind) ? baseFieldOf(field) : undefined
  const { cls } = field.object
  const names = internalTypes(field)
  // Only these subclasses answer with the name of their parent.
  const internal = names.find((name) => !/^(Email|URL|Image|CommaSeparatedInteger)Field$/.test(name))
  const classes = [
    ...(cls.kind === 'class' ? mro(cls) : []),
    ...field.line.map((name) => known(`${MODELS}.${name}`)),
  ]
  const given = registered([...classes, internal], [field, at])
  if (given) return given
  if (base && field.kind === 'GeneratedField') return valueType(base, at)
  if (base) return generic('builtins.list', [orNone(valueType(base, at), base.null, at)], at)
  const name = names.map((each) => TYPES[`${MODELS}.${each}`]).find(Boolean)
  return name ? known(name) : field.doubt ? derived(field.doubt) : unknown(field.object)
}

const orNone = (type: Slot, nullable: boolean, at: Site): Slot =>
  nullable ? generic('typing.Optional', [type], at) : type

/** Ninja does not look behind a key that is a relation itself, and takes it for an integer. */
function keyType(field: ModelField, target: Model, at: Site): Slot {
  const key = fieldNamed(
    target,
    (field.relation === 'one' && textOf(field.options.get('to_field'))) || 'pk',
    at,
  )
  return !key ? unknown(field) : key.relation ? known('builtins.int') : valueType(key, at)
}

/** Why a term names no model. */
export function lostModel(term: Term | undefined, at: Site): Unknown {
  const name = textOf(term)
  return doubtOf(name === undefined ? force(term) : missing(name), at) ?? unknown(at)
}

/** Django leaves these lengths out of what it tells Ninja of a field. */
const USUAL_LENGTHS: Partial<Record<string, bigint>> = {
  SlugField: 50n,
  URLField: 200n,
  FileField: 100n,
  ImageField: 100n,
  FilePathField: 100n,
}

/** A column that Django fills in itself is blank too, but does not say so. */
const isBlank = ({ blank, kind, options }: ModelField): boolean =>
  blank &&
  kind !== 'GeneratedField' &&
  !['auto_now', 'auto_now_add'].some((name) => flagOf(options.get(name)))

export interface Column {
  readonly annotation: Slot
  readonly value: Slot
}

/** `nested` gives the schema of a related model, where that is sent in place of its key. */
export function columnOf(
  field: ModelField,
  optional: boolean,
  at: Site,
  nested?: (model: Model) => Slot,
): Column {
  const { options, relation } = field
  const description = options.get('help_text')
  if (relation) {
    const target = targetOf(field)
    const one = target
      ? (nested?.(target) ?? keyType(field, target, at))
      : lostModel(options.get('to'), field)
    const mayLack = field.null || optional
    const type = relation === 'many' ? generic('builtins.list', [one], at) : one
    const alias = nested ? undefined : field.attname
    return {
      annotation: orNone(type, mayLack && !(nested && relation === 'many'), at),
      value: objectOf('pydantic.Field', at, {
        description,
        alias,
        [OF_KEY]: alias,
        default: mayLack ? null : undefined,
      }),
    }
  }
  const length = options.get('max_length')
  const limit =
    /^(Char|Text|File|FilePath)Field$/.test(field.line.at(-2) ?? '') &&
    force(length) !== USUAL_LENGTHS[field.kind]
      ? length
      : undefined
  const isText = field.line.includes('TextField')
  const type = valueType(field, at)
  const limited =
    limit && isText
      ? generic('typing.Annotated', [type, objectOf(ACCEPTED_LENGTH, at, { max_length: limit })], at)
      : type
  const mayLack = field.primaryKey || isBlank(field) || field.null || optional
  return {
    annotation: orNone(limited, mayLack, at),
    value: objectOf('pydantic.Field', at, {
      description,
      max_length: isText ? undefined : limit,
      // The model's default is a value of the backend, and fits the column.
      ...(mayLack ? { default: null } : field.hasDefault && { default_factory: unknown(at, 'library') }),
    }),
  }
}
