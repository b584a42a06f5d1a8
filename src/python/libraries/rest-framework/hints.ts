/** The types that a backend states: in annotations, and in the forms that drf-spectacular reads. */

import {
  BOOLEAN,
  FLOAT,
  INTEGER,
  NULL,
  STRING,
  UNKNOWN,
  formatted,
  map,
  isJsonArray,
} from '../../../model/build.js'
import type { Type } from '../../../model/types.js'
import { convert } from '../../declare/convert.js'
import type { Context, Override } from '../../declare/library.js'
import { plainOf } from '../../declare/values.js'
import { all, within } from '../../interpret/natives.js'
import { type Term, force } from '../../interpret/terms.js'
import { type Instance, type Slot, argument, is, isPrimitive, isSequence } from '../../interpret/values.js'
import type { Json } from '../../../model/types.js'
import { typeOfSchema } from '../pydantic/json-schema.js'

export const SPECTACULAR = 'drf_spectacular.utils'
const TYPES = 'drf_spectacular.types.OpenApiTypes'

export const OPENAPI_TYPES: Record<string, Type> = {
  ...all(TYPES, 'NUMBER FLOAT DOUBLE DECIMAL', FLOAT),
  ...all(TYPES, 'INT INT32 INT64', INTEGER),
  ...all(
    TYPES,
    'STR BYTE PASSWORD URI_REF URI_TPL IRI IRI_REF HOSTNAME IDN_HOSTNAME IDN_EMAIL JSON_PTR JSON_PTR_REL REGEX DURATION',
    STRING,
  ),
  ...within(TYPES, {
    BOOL: BOOLEAN,
    BINARY: formatted('binary'),
    UUID: formatted('uuid'),
    URI: formatted('uri'),
    IP4: formatted('ipv4'),
    IP6: formatted('ipv6'),
    DATETIME: formatted('date-time'),
    DATE: formatted('date'),
    TIME: formatted('time'),
    EMAIL: formatted('email'),
    OBJECT: map(STRING, UNKNOWN),
    NONE: NULL,
    ANY: UNKNOWN,
  }),
}

/** REST Framework's encoder sends a `Decimal` as a number, and a `timedelta` as its seconds in a string. */
const ENCODED = new Map<string, Override>([
  ['decimal.Decimal', () => FLOAT],
  ['datetime.timedelta', () => STRING],
])

export const hintedType = (term: Term, context: Context): Type =>
  convert(term, { ...context, overrides: ENCODED })

/** A part that is not known, such as an example, is left out. */
function knownJson(slot: Slot, depth = 0): Json | undefined {
  const value = plainOf(slot)
  if (isPrimitive(value)) return typeof value === 'bigint' ? Number(value) : value
  if (depth > 32) return undefined
  if (isSequence(value)) {
    const items = value.items.map((item) => knownJson(item, depth + 1))
    return items.every((item) => item !== undefined) ? items : undefined
  }
  if (!is(value, 'dict')) return undefined
  return Object.fromEntries(
    [...value.entries.values()].flatMap(([key, item]) =>
      typeof key === 'string' ? [[key, knownJson(item, depth + 1) ?? null]] : [],
    ),
  )
}

/** Without the properties that are marked as being for the other view only. */
function inOneView(schema: Json, mark: string): Json {
  if (schema === null || typeof schema !== 'object') return schema
  if (isJsonArray(schema)) return schema.map((each) => inOneView(each, mark))
  const isMarked = (part: Json): boolean => (part as Record<string, Json> | null)?.[mark] === true
  return Object.fromEntries(
    Object.entries(schema).flatMap(([key, part]) => (isMarked(part) ? [] : [[key, inOneView(part, mark)]])),
  )
}

export const rawSchemaType = (slot: Slot, { view }: Context): Type =>
  typeOfSchema(inOneView(knownJson(slot) ?? null, view === 'input' ? 'readOnly' : 'writeOnly'))

/** What `@extend_schema_field` was given, if it is among these decorators. */
export function statedIn(decorators: readonly Instance[]): Term | undefined {
  const decorator = decorators.find(({ name }) => name === `${SPECTACULAR}.extend_schema_field`)
  const term = decorator && argument(decorator, 0, 'field')
  return force(term) === null ? undefined : term
}
