/** Reads the plainer of the schemas that a `__get_pydantic_core_schema__` method builds. */

import {
  BOOLEAN,
  FLOAT,
  INTEGER,
  NEVER,
  NULL,
  STRING,
  array,
  formatted,
  nullable,
} from '../../../model/build.js'
import type { Type } from '../../../model/types.js'
import { convert } from '../../declare/convert.js'
import type { Context } from '../../declare/library.js'
import { type Call, argument, callOf, itemsOf } from '../../resolve/calls.js'
import type { Term } from '../../resolve/symbols.js'
import { allKnown, knownReturnType } from './returns.js'

const SCALARS = new Map([
  ['str_schema', STRING],
  ['int_schema', INTEGER],
  ['float_schema', FLOAT],
  ['bool_schema', BOOLEAN],
  ['none_schema', NULL],
  ['bytes_schema', formatted('binary')],
  ['date_schema', formatted('date')],
  ['datetime_schema', formatted('date-time')],
  ['uuid_schema', formatted('uuid')],
  ['to_string_ser_schema', STRING],
  ['format_ser_schema', STRING],
  // No JSON value is an instance of a Python class.
  ['is_instance_schema', NEVER],
])

export interface SchemaReading {
  readonly context: Context
  /** The names of the hook's parameters for the annotated type and for the handler. */
  readonly source: string | undefined
  readonly handler: string | undefined
  readonly sourceType: () => Type | undefined
}

const MAX_DEPTH = 8

/** `handler(int)`, `handler.generate_schema(source)`, or the same around a core schema. */
function handledType({ node, args: [first] }: Call, reading: SchemaReading, depth: number): Type | undefined {
  const callee = node.kind === 'call' ? node.callee : undefined
  const target = callee?.kind === 'attribute' ? callee.object : callee
  if (!first || target?.kind !== 'name' || target.id !== reading.handler) return undefined
  if (first.node.kind === 'name' && first.node.id === reading.source) return reading.sourceType()
  return callOf(first) ? typeOfCoreSchema(first, reading, depth + 1) : convert(first, reading.context)
}

/** `undefined` when source cannot tell. */
export function typeOfCoreSchema(
  term: Term | undefined,
  reading: SchemaReading,
  depth = 0,
): Type | undefined {
  const call = term && depth < MAX_DEPTH ? callOf(term) : undefined
  if (!call) return undefined
  const of = (part: Term | undefined): Type | undefined => typeOfCoreSchema(part, reading, depth + 1)
  const listed = (part: Term | undefined): Term[] => (part && itemsOf(part)) ?? []
  const sends = reading.context.view === 'output'
  const name = /^pydantic\.core_schema\.(\w+)$/.exec(call.name ?? '')?.[1]
  if (!name) return handledType(call, reading, depth)
  if (sends && call.keywords.has('serialization')) return of(call.keywords.get('serialization'))
  if (/_(after|before|wrap)_validator_function$/.test(name)) return of(argument(call, 1, 'schema'))
  switch (name) {
    case 'json_or_python_schema':
      return of(argument(call, 0, 'json_schema'))
    case 'lax_or_strict_schema':
      return of(argument(call, 0, 'lax_schema'))
    case 'chain_schema':
      return of(listed(argument(call, 0, 'steps')).at(sends ? -1 : 0))
    case 'definitions_schema': {
      const [only, second] = listed(argument(call, 1, 'definitions'))
      // A reference among several definitions would have to be looked up.
      const schema = argument(call, 0, 'schema')
      const refers = schema && callOf(schema)?.name?.endsWith('.definition_reference_schema')
      return of(refers && !second ? only : schema)
    }
    case 'union_schema':
      return allKnown(listed(argument(call, 0, 'choices')).map(of))
    case 'nullable_schema':
    case 'list_schema': {
      const inner = of(call.args[0] ?? call.keywords.get('schema') ?? call.keywords.get('items_schema'))
      return inner && (name === 'list_schema' ? array(inner) : nullable(inner))
    }
    case 'plain_serializer_function_ser_schema':
    case 'wrap_serializer_function_ser_schema': {
      const fn = argument(call, 0, 'function')
      return of(call.keywords.get('return_schema')) ?? (fn && knownReturnType(fn, reading.context))
    }
    default:
      return SCALARS.get(name)
  }
}
