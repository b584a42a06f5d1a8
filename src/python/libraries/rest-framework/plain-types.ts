/** What REST Framework's own scalar fields send and accept. */

import {
  BOOLEAN,
  FLOAT,
  INTEGER,
  STRING,
  UNKNOWN,
  constrain,
  formatted,
  literal,
  union,
} from '../../../model/build.js'
import type { View } from '../../../model/declarations.js'
import type { Constraints, Type } from '../../../model/types.js'
import { flagOf, textOf } from '../../declare/values.js'
import { findMember } from '../../interpret/classes.js'
import { listOf } from '../../interpret/heap.js'
import { itemsOf } from '../../interpret/iteration.js'
import { warn } from '../../interpret/program.js'
import { type Term, force, termAt } from '../../interpret/terms.js'
import { byDefault } from '../../interpret/unknown.js'
import { type Instance, type Place, type Slot, type Value, is, isSequence } from '../../interpret/values.js'
import { SLUG, choicesOf, columnType, limitsOf, literals, unchecked } from '../django/columns.js'
import { flagIn, nearest } from '../django/families.js'
import type { ModelField } from '../django/fields.js'
import { FIELDS } from './fields.js'
import { restSetting } from './settings.js'

/** An argument of a field, or else an attribute of its class. */
export const optionOf = ({ keywords, cls }: Instance, name: string): Term | undefined =>
  keywords.get(name) ?? (cls.kind === 'class' ? findMember(cls, name)?.value : undefined)

export const may = (field: Instance, name: string, otherwise = false): boolean =>
  flagIn(field.keywords.get(name), otherwise) !== false

/** An argument that is not `None`, or else a setting. */
function chosen(field: Instance, name: string, setting: string): Value | undefined {
  const given = optionOf(field, name)
  return given && force(given) !== null ? byDefault(given) : restSetting(setting, field)
}

function textOrNumber(
  field: Instance,
  view: View,
  setting: string,
  usual: boolean,
  text: Type,
  number: Type,
): Type {
  const choice = chosen(field, 'coerce_to_string', setting)
  const isText = may(field, 'localize') || (choice === undefined ? usual : flagOf(choice))
  if (isText === false && (view === 'output' || !usual)) return number
  return isText && view === 'output' ? text : union([number, text])
}

/** With a format of its own, it is just a string. */
const moment =
  (format: 'date-time' | 'date' | 'time', prefix: string) =>
  (field: Instance, view: View): Type => {
    const isIso = (slot: Slot): boolean => force(slot) === null || textOf(slot)?.toLowerCase() === 'iso-8601'
    const given =
      view === 'input'
        ? chosen(field, 'input_formats', `${prefix}_INPUT_FORMATS`)
        : (optionOf(field, 'format') ?? restSetting(`${prefix}_FORMAT`, field))
    const value = force(given)
    if (value === undefined || (isSequence(value) ? value.items : [value]).every(isIso))
      return formatted(format)
    return STRING
  }

const SCALARS: Record<string, Type | ((field: Instance, view: View) => Type)> = {
  BooleanField: BOOLEAN,
  NullBooleanField: BOOLEAN,
  CharField: STRING,
  FilePathField: STRING,
  EmailField: formatted('email'),
  URLField: formatted('uri'),
  IntegerField: INTEGER,
  FloatField: FLOAT,
  StringRelatedField: STRING,
  HyperlinkedRelatedField: STRING,
  DateTimeField: moment('date-time', 'DATETIME'),
  DateField: moment('date', 'DATE'),
  TimeField: moment('time', 'TIME'),
  DurationField: (_, view) => (view === 'input' ? union([STRING, FLOAT]) : STRING),
  FileField: (_, view) => (view === 'input' ? { kind: 'file' } : STRING),
  JSONField: (field) => (may(field, 'binary') ? STRING : UNKNOWN),
  BigIntegerField: (field, view) =>
    textOrNumber(field, view, 'COERCE_BIGINT_TO_STRING', false, STRING, INTEGER),
  DecimalField: (field, view) =>
    textOrNumber(
      field,
      view,
      'COERCE_DECIMAL_TO_STRING',
      true,
      may(field, 'localize') ? STRING : formatted('decimal'),
      FLOAT,
    ),
  IPAddressField(field) {
    const protocol = textOf(field.keywords.get('protocol'))?.toLowerCase()
    return protocol === 'ipv4' || protocol === 'ipv6' ? formatted(protocol) : STRING
  },
  UUIDField(field) {
    const format = textOf(field.keywords.get('format')) ?? 'hex_verbose'
    return format === 'hex_verbose' ? formatted('uuid') : format === 'int' ? INTEGER : STRING
  },
}

/** A database does not enforce them, so they hold only for input. */
function limited(type: Type, field: Instance, line: readonly string[]): Type {
  const limits: Constraints = line.includes('DurationField') ? {} : limitsOf(field.keywords)
  if (!line.includes('CharField')) return constrain(type, limits)
  const isSlug = line.includes('SlugField') && !may(field, 'allow_unicode')
  return constrain(type, {
    ...limits,
    pattern: limits.pattern ?? (isSlug ? SLUG : undefined),
    minLength: limits.minLength ?? (may(field, 'allow_blank') ? undefined : 1),
    stripWhitespace: may(field, 'trim_whitespace', true) || undefined,
  } as Constraints)
}

const refusesEmpty = (type: Type): boolean =>
  type.kind === 'string' &&
  (type.format ?? type.constraints?.pattern ?? type.constraints?.minLength) !== undefined

/** `undefined` for a field that is no scalar. */
export function scalarType(field: Instance, view: View, column: ModelField | undefined): Type | undefined {
  const line = FIELDS.lineOf(field)
  const rule = nearest(line, SCALARS)
  const type = typeof rule === 'function' ? rule(field, view) : rule
  if (!type || !line.includes('CharField'))
    return type && view === 'input' ? limited(type, field, line) : type
  if (view === 'output')
    return may(field, 'allow_blank') || column?.blank || column?.hasDefault ? STRING : type
  const text = limited(type, field, line)
  return may(field, 'allow_blank') && refusesEmpty(text) ? union([text, literal('')]) : text
}

export function choiceType(field: Instance, view: View, column: ModelField | undefined, at: Place): Type {
  const term = field.keywords.get('choices')
  const listed = choicesOf(
    term && is(force(term), 'dict') ? termAt(term, listOf(itemsOf(term, term), term)) : term,
  )
  const blank = may(field, 'allow_blank') && (view === 'input' || !column) ? [''] : []
  if (listed?.length) {
    const stored =
      view === 'output' && column && !column.relation ? choicesOf(column.options.get('choices')) : undefined
    const others = view === 'output' && column ? unchecked(column) : []
    // A stored value that the field does not list is sent unchanged.
    const unlisted = [...(stored ?? []), ...others].filter(
      (value) => !listed.some((each) => String(each) === String(value)),
    )
    return literals([...listed, ...unlisted, ...blank])
  }
  if (column) return columnType(column)
  const problem =
    'Cannot work out the choices of this field without running the code, so it is a string or a number'
  warn('dynamic-value', at, `${problem}. Write them as literals, or give the field a type with typeMap.`)
  return union([STRING, FLOAT])
}
