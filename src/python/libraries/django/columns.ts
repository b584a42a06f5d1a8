/** The values that a model's field holds, and the limits on them. */

import {
  BOOLEAN,
  FLOAT,
  INTEGER,
  STRING,
  UNKNOWN,
  array,
  formatted,
  literal,
  map,
  nullable,
  union,
} from '../../../model/build.js'
import { type Constraints, type Scalar, type Type } from '../../../model/types.js'
import { callOf, numberOf, plainOf, textOf } from '../../declare/values.js'
import { findMember } from '../../interpret/classes.js'
import { Term, force } from '../../interpret/terms.js'
import {
  type Value,
  argument,
  is,
  isAbsent,
  isPrimitive,
  isSequence,
  nameOf,
} from '../../interpret/values.js'
import { patternOf } from '../text-patterns.js'
import { choicesOf } from './choices.js'
import { flagIn, nearest } from './families.js'
import { type ModelField, describeField } from './fields.js'
import { keyFieldOf } from './relations.js'

export { choicesOf } from './choices.js'

const TYPES: Record<string, Type> = {
  BooleanField: BOOLEAN,
  CharField: STRING,
  TextField: STRING,
  FilePathField: STRING,
  FileField: STRING,
  GenericIPAddressField: STRING,
  IPAddressField: STRING,
  SearchVectorField: STRING,
  BinaryField: formatted('binary'),
  DateField: formatted('date'),
  DateTimeField: formatted('date-time'),
  TimeField: formatted('time'),
  DurationField: formatted('duration'),
  DecimalField: formatted('decimal'),
  FloatField: FLOAT,
  IntegerField: INTEGER,
  UUIDField: formatted('uuid'),
  HStoreField: map(STRING, nullable(STRING)),
}

/** The field for the items of an `ArrayField`, or for the result of a `GeneratedField`. */
export function baseFieldOf(field: ModelField): ModelField | undefined {
  const object = force(field.options.get(field.kind === 'GeneratedField' ? 'output_field' : 'base_field'))
  return is(object, 'instance') ? describeField(object, field.name, field.model, field) : undefined
}

/** Without `null` and choices. A relation gives the key of its target, and the format says which Python type it is. */
export function columnType(field: ModelField): Type {
  if (field.relation) {
    const key = keyFieldOf(field)
    const type = key ? columnType(key) : UNKNOWN
    return field.relation === 'many' ? array(type) : type
  }
  const base = /^(Array|Generated)Field$/.test(field.kind) ? baseFieldOf(field) : undefined
  if (!base) return nearest(field.line, TYPES) ?? UNKNOWN
  const type = base.null ? nullable(columnType(base)) : columnType(base)
  return field.kind === 'ArrayField' ? array(type) : type
}

export const isText = ({ line }: ModelField): boolean =>
  line.includes('CharField') || line.includes('TextField')

/** What a column may hold without having been checked against its choices. */
export function unchecked(column: ModelField): Scalar[] {
  const preset = plainOf(column.options.get('default'))
  const values =
    isPrimitive(preset) && preset !== null ? [typeof preset === 'bigint' ? Number(preset) : preset] : []
  return isText(column) && (column.blank || (!column.editable && !column.hasDefault && !column.null))
    ? [...values, '']
    : values
}

export const literals = (values: readonly Scalar[]): Type =>
  union(values.filter((value) => value !== null).map(literal))

/** The values of a column as they are, by its choices if it has any. */
export function storedType(column: ModelField): Type {
  const listed = column.relation ? undefined : choicesOf(column.options.get('choices'))
  return listed?.length ? literals([...listed, ...unchecked(column)]) : columnType(column)
}

type Limits = { -readonly [Key in keyof Constraints]: Constraints[Key] }

const BOUNDS = [
  ['minimum', 'min_value', 'MinValueValidator', Math.max],
  ['maximum', 'max_value', 'MaxValueValidator', Math.min],
  ['minLength', 'min_length', 'MinLengthValidator', Math.max],
  ['maxLength', 'max_length', 'MaxLengthValidator', Math.min],
  ['maxDigits', 'max_digits', '', Math.min],
  ['decimalPlaces', 'decimal_places', '', Math.min],
] as const

const VALIDATORS = 'django.core.validators'
export const SLUG = '^[-a-zA-Z0-9_]+$'

function amountOf(term: Term | undefined): number | undefined {
  const call = callOf(term)
  const text = call?.name === 'decimal.Decimal' ? Number(textOf(call.args[0]) ?? numberOf(call.args[0])) : NaN
  return numberOf(term) ?? (Number.isFinite(text) ? text : undefined)
}

function patternIn(validator: Value | undefined): string | undefined {
  if (nameOf(validator) === `${VALIDATORS}.validate_slug`) return SLUG
  if (!is(validator, 'instance')) return undefined
  const { cls, keywords } = validator
  const name = `${VALIDATORS}.RegexValidator`
  const part = (key: string): Term | undefined =>
    keywords.get(key) ?? (cls.kind === 'class' ? findMember(cls, key)?.value : undefined)
  const isPlain =
    cls.kind === 'class' ? cls.externals.has(name) && !findMember(cls, '__call__') : cls.name === name
  if (!isPlain || flagIn(part('inverse_match')) !== false || flagIn(part('flags')) !== false) return undefined
  return validator.args.length > 3 ? undefined : patternOf(part('regex') ?? validator.args[0])
}

/** From the arguments of a field of a model or of a serializer. A limit that is not known is left out. */
export function limitsOf(options: ReadonlyMap<string, Term>): Constraints {
  const list = force(options.get('validators'))
  const validators = isSequence(list) ? list.items.filter((item) => !isAbsent(item)).map(force) : []
  const limits: Limits = {}
  for (const [key, keyword, validator, strictest] of BOUNDS) {
    const terms = validators.map((each) =>
      is(each, 'instance') && each.name === `${VALIDATORS}.${validator}`
        ? argument(each, 0, 'limit_value')
        : undefined,
    )
    const amounts = [options.get(keyword), ...terms].flatMap((term) => (term && amountOf(term)) ?? [])
    if (amounts.length > 0) limits[key] = strictest(...amounts)
  }
  const pattern = patternOf(options.get('regex')) ?? validators.map(patternIn).find(Boolean)
  if (pattern !== undefined) limits.pattern = pattern
  return limits
}
