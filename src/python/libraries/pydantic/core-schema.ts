/**
 * The schemas that a class's hooks build. One is a dict, as it is in Python, so that code can copy and edit it. The call
 * that made it is kept in it under a key of ours.
 */

import {
  BOOLEAN,
  FLOAT,
  INTEGER,
  NEVER,
  NULL,
  STRING,
  UNKNOWN,
  array,
  formatted,
  map,
  nullable,
  typeOfValue,
  union,
} from '../../../model/build.js'
import type { Type } from '../../../model/types.js'
import { convert } from '../../declare/convert.js'
import type { Context, Library } from '../../declare/library.js'
import { entriesOf, isNone, listedIn, toJson } from '../../declare/values.js'
import { callWith, invoke } from '../../interpret/calls.js'
import { dictOf, entryOf, instanceOf, objectOf } from '../../interpret/heap.js'
import type { Behaviour } from '../../interpret/natives.js'
import { trial } from '../../interpret/tasks.js'
import { Term, force, termAt } from '../../interpret/terms.js'
import { perhaps, present, unknown } from '../../interpret/unknown.js'
import {
  type Call,
  type Dict,
  type Instance,
  type Site,
  type Slot,
  type Value,
  is,
  known,
  native,
} from '../../interpret/values.js'
import { constrained } from '../constraints.js'
import { allKnown, knownReturnType } from './returns.js'

const MADE_BY = '<call>'
const GENERATED = 'pydantic.core_schema.generated'

const SCALARS = new Map([
  ['str_schema', STRING],
  ['int_schema', INTEGER],
  ['float_schema', FLOAT],
  ['decimal_schema', formatted('decimal')],
  ['bool_schema', BOOLEAN],
  ['none_schema', NULL],
  ['bytes_schema', formatted('binary')],
  ['date_schema', formatted('date')],
  ['datetime_schema', formatted('date-time')],
  ['uuid_schema', formatted('uuid')],
  ['url_schema', formatted('uri')],
  ['to_string_ser_schema', STRING],
  ['format_ser_schema', STRING],
  // No JSON value is an instance of a Python class.
  ['is_instance_schema', NEVER],
])

const VALIDATORS = ['no_info', 'with_info', 'general'].flatMap((info) =>
  ['after', 'before', 'wrap', 'plain'].map((mode) => `${info}_${mode}_validator_function`),
)
const OTHERS =
  `json_or_python lax_or_strict chain definitions definition_reference union nullable list set frozenset dict literal any
  with_default custom_error plain_serializer_function_ser wrap_serializer_function_ser`
    .split(/\s+/)
    .map((name) => `${name}_schema`)

const schemaFrom = (name: string, site: Call): Dict =>
  dictOf(site, [[MADE_BY, instanceOf(known(name), site, site)], ...site.keywords])

export const SCHEMA_FUNCTIONS: NonNullable<Library['functions']> = Object.fromEntries(
  [...SCALARS.keys(), ...VALIDATORS, ...OTHERS]
    .map((name) => `pydantic.core_schema.${name}`)
    .map((name) => [name, (site: Call) => schemaFrom(name, site)]),
)

/** The schema that Pydantic makes for a type. What it holds is not known, but for the fields that code adds. */
export function schemaOfType(type: Term, at: Site): Dict {
  const schema = schemaFrom(GENERATED, callWith(at, [type]))
  const gap = perhaps(undefined, unknown(at, 'library'))
  schema.entries.set(gap, [gap, gap]).set('properties', ['properties', dictOf(at, [[gap, gap]])])
  return schema
}

const handle = native((site) =>
  madeBy(site.args[0]) || !site.args[0] ? (site.args[0] ?? null) : schemaOfType(site.args[0], site),
)

/** What a hook gets for its `handler`. Making a JSON Schema of a core schema changes nothing that is read here. */
export const HANDLER: Behaviour = {
  attribute: (self, name) =>
    /^(__call__|generate_schema|generate_inner|resolve_ref_schema)$/.test(name)
      ? handle
      : name === 'generate_json_schema'
        ? self
        : undefined,
}

export function madeBy(schema: Slot | undefined): Instance | undefined {
  const dict = force(schema)
  const made = is(dict, 'dict') ? force(entryOf(dict, MADE_BY)) : undefined
  return is(made, 'instance') ? made : undefined
}

export function partOfSchema(schema: Slot | undefined, key: string): Term | undefined {
  const [dict, made] = [force(schema), madeBy(schema)]
  const slot = is(dict, 'dict') ? entryOf(dict, key) : undefined
  return slot === undefined || !made || isNone(slot) ? undefined : termAt(made, present(slot))
}

/** Calls a hook with the type that it is asked about, and a handler. */
export const runHook = (hook: Slot, subject: Slot, at: Site): Value =>
  trial(at, () => force(invoke(hook, [subject, objectOf('pydantic.GetCoreSchemaHandler', at)], at)))

export interface SchemaReading {
  readonly context: Context
  /** What the hook was asked about, and the type that this has without the hook. */
  readonly source: Value
  readonly sourceType: () => Type | undefined
}

const MAX_DEPTH = 8

/** `undefined` when it cannot be worked out. */
export function typeOfCoreSchema(
  schema: Slot | undefined,
  reading: SchemaReading,
  depth = 0,
): Type | undefined {
  const of = (part: Slot | undefined): Type | undefined => typeOfCoreSchema(part, reading, depth + 1)
  const value = force(schema)
  if (depth > MAX_DEPTH) return undefined
  if (is(value, 'unknown') && value.options) return allKnown(value.options.map(of))
  const made = madeBy(value)
  if (!made) return undefined
  const part = (index: number, key: string): Term | undefined => partOfSchema(value, key) ?? made.args[index]
  const listed = (term: Term | undefined): Term[] => listedIn(term) ?? []
  const { context } = reading
  const sends = context.view === 'output'
  const name = made.name?.slice('pydantic.core_schema.'.length) ?? ''
  const serialization = sends ? partOfSchema(value, 'serialization') : undefined
  if (serialization) return of(serialization)
  if (/_(after|before|wrap)_validator_function$/.test(name)) return of(part(1, 'schema'))
  switch (name) {
    case 'generated':
      return force(made.args[0]) === reading.source ? reading.sourceType() : convert(made.args[0], context)
    case 'json_or_python_schema':
      return of(part(0, 'json_schema'))
    case 'lax_or_strict_schema':
      return of(part(0, 'lax_schema'))
    case 'with_default_schema':
    case 'custom_error_schema':
      return of(part(0, 'schema'))
    case 'chain_schema':
      return of(listed(part(0, 'steps')).at(sends ? -1 : 0))
    case 'definitions_schema': {
      const [only, second] = listed(part(1, 'definitions'))
      // A reference among several definitions would have to be looked up.
      const refers = madeBy(part(0, 'schema'))?.name?.endsWith('.definition_reference_schema')
      return of(refers && !second ? only : part(0, 'schema'))
    }
    case 'union_schema':
      return allKnown(listed(part(0, 'choices')).map((each) => of(listedIn(each)?.[0] ?? each)))
    case 'literal_schema':
      return allKnown(
        listed(part(0, 'expected'))
          .map(toJson)
          .map((each) => (each === undefined ? undefined : typeOfValue(each))),
      )
    case 'nullable_schema': {
      const inner = of(part(0, 'schema'))
      return inner && nullable(inner)
    }
    case 'list_schema':
    case 'set_schema':
    case 'frozenset_schema':
    case 'dict_schema': {
      const term = name === 'dict_schema' ? part(1, 'values_schema') : part(0, 'items_schema')
      const inner = term && !madeBy(term)?.name?.endsWith('.any_schema') ? of(term) : UNKNOWN
      return inner && (name === 'dict_schema' ? map(STRING, inner) : array(inner))
    }
    case 'plain_serializer_function_ser_schema':
    case 'wrap_serializer_function_ser_schema': {
      const fn = part(0, 'function')
      return (
        of(partOfSchema(value, 'return_schema')) ??
        (fn && knownReturnType(fn, context, { type: () => UNKNOWN, of: reading.source }))
      )
    }
    default: {
      const scalar = SCALARS.get(name)
      const given = name === 'decimal_schema' && scalar && !sends ? union([FLOAT, scalar]) : scalar
      return (
        given && constrained(given, entriesOf(termAt(made, value ?? null))?.entries ?? made.keywords, context)
      )
    }
  }
}
