/** What a method, a property or a custom field sends. */

import {
  FLOAT,
  NULL,
  STRING,
  UNKNOWN,
  array,
  map,
  nullable,
  union,
  BOOLEAN,
  INTEGER,
} from '../../../model/build.js'
import type { Type } from '../../../model/types.js'
import { mapChildren } from '../../../model/walk.js'
import type { Context } from '../../declare/library.js'
import { bodyOf, returnsOf } from '../../interpret/functions.js'
import { warn } from '../../interpret/program.js'
import { trial } from '../../interpret/tasks.js'
import { type Term, force } from '../../interpret/terms.js'
import { present } from '../../interpret/unknown.js'
import { type Func, type Slot, is, isAbsent, isSequence, unwrap } from '../../interpret/values.js'
import { walk } from '../../syntax/index.js'
import { hintedType, statedIn } from './hints.js'

export interface Reader {
  readonly context: Context
  /** The type of a serializer, of a field, or of anything else that drf-spectacular takes for one. */
  typeOf(term: Term): Type
}

/** A Python value of this type, as REST Framework's encoder sends it. */
export function encoded(type: Type): Type {
  if (type.kind === 'string' && type.format === 'decimal') return FLOAT
  return type.kind === 'string' && type.format === 'duration' ? STRING : mapChildren(type, encoded)
}

export function valueType(slot: Slot, depth = 0): Type {
  const value = unwrap(force(slot))
  if (value === null) return NULL
  if (typeof value !== 'object')
    return typeof value === 'string'
      ? STRING
      : typeof value === 'boolean'
        ? BOOLEAN
        : typeof value === 'bigint'
          ? INTEGER
          : FLOAT
  if (depth > 8) return UNKNOWN
  const inner = (part: Slot): Type => valueType(present(part), depth + 1)
  if (is(value, 'unknown'))
    return value.type ? encoded(value.type) : value.options ? union(value.options.map(inner)) : UNKNOWN
  if (isSequence(value)) return array(value.items.length > 0 ? union(value.items.map(inner)) : UNKNOWN)
  if (!is(value, 'dict')) return UNKNOWN
  const entries = [...value.entries.values()]
  const fields = entries.flatMap(([key, item]) =>
    typeof key === 'string' ? { key, name: key, type: inner(item), optional: isAbsent(item) } : [],
  )
  return fields.length === entries.length && fields.length > 0
    ? { kind: 'object', fields }
    : map(STRING, UNKNOWN)
}

/** Whether a function plainly returns `None` on some way. */
function returnsNone(fn: Func): boolean {
  let found = false
  walk(bodyOf(fn), (node) => {
    if (node.kind !== 'return') return true
    const ways =
      node.value?.kind === 'conditional' ? [node.value.whenTrue, node.value.whenFalse] : [node.value]
    found ||= ways.some((way) => !way || way.kind === 'none')
    return false
  })
  return found
}

/** As its decorator or its annotation says, unless that says nothing. */
export function statedType(fn: Func, reader: Reader): Type | undefined {
  const [stated, returns] = [statedIn(fn.decorators), returnsOf(fn)]
  const type = stated ? reader.typeOf(stated) : returns && hintedType(returns, reader.context)
  return type && returnsNone(fn) ? nullable(type) : type
}

/** `run` calls the function. */
export function returnedType(fn: Func, reader: Reader, run: () => Slot): Type {
  const stated = statedType(fn, reader)
  if (stated) return stated
  const result = trial(fn, () => valueType(run()))
  if (!('node' in result) && result.kind !== 'unknown') return result
  const problem = `Cannot work out what ${fn.name} returns, so it is unknown`
  warn(
    'untyped-serializer',
    fn,
    `${problem}. Annotate its return type, or decorate it with @extend_schema_field.`,
  )
  return UNKNOWN
}
