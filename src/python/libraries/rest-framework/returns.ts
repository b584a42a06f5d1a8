/** What a method, a property or a custom field sends. */

import { FLOAT, STRING, UNKNOWN, membersOf, nullable } from '../../../model/build.js'
import { type View } from '../../../model/declarations.js'
import { type Field, type Type } from '../../../model/types.js'
import { children, mapChildren } from '../../../model/walk.js'
import type { Context } from '../../declare/library.js'
import { defaultKey, mergeByKey } from '../../declare/records.js'
import { type Encoder, jsonOf } from '../../infer/json.js'
import { duringRequest } from '../../infer/request.js'
import { AS_JSON, ORIGINS, valueOfType } from '../../infer/wire-types.js'
import { valueUnder } from '../../interpret/conditions.js'
import { bodyOf, returnsOf } from '../../interpret/functions.js'
import { quietly, warn } from '../../interpret/program.js'
import { lazily, requestOf } from '../../interpret/requests.js'
import { type Term, siteOf } from '../../interpret/terms.js'
import { typed, unknown } from '../../interpret/unknown.js'
import { type Func, type Site, type Slot } from '../../interpret/values.js'
import { walk } from '../../syntax/index.js'
import { defaultKeyIn } from './camel-case.js'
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

export const ENCODER: Encoder = { classes: { 'decimal.Decimal': FLOAT, 'datetime.timedelta': STRING } }

/** The JSON that a value becomes. In a request, it must be asked for before that ends. */
export const valueType = (slot: Slot, at: Site): Type => jsonOf([slot], ENCODER, at)

/** A value that a field has converted. In a request it is a dict or a list that code can change. */
export function sentValue(type: Type, at: Site): Slot {
  if (!requestOf(at)) return { ...typed(at, type), cls: type.kind === 'string' ? 'builtins.str' : undefined }
  const term = lazily(at, () => valueOfType(type, AS_JSON, at))
  ORIGINS.set(term, { type, form: AS_JSON })
  return term
}

export const wireKey = (name: string, view: View, at: Site): string =>
  defaultKey(defaultKeyIn(view, name, at.scope.module.program), at.scope)

/** The keys of dicts are renamed on the way out, as those of serializers are. */
function withWireKeys(type: Type, at: Site): Type {
  const inner = mapChildren(type, (child) => withWireKeys(child, at))
  if (inner.kind !== 'object') return inner
  const renamed = (field: Field): Field =>
    field.key === field.name ? { ...field, key: wireKey(field.name, 'output', at) } : field
  return { ...inner, fields: mergeByKey(inner.fields.map(renamed)) }
}

/** What `run` gives if lists, dicts and the attributes of classes stay as they are at start-up. */
export function startUpType(at: Site, run: () => Slot): Type {
  const type = quietly(at, () =>
    valueType(valueUnder({ cause: unknown(at), likely: undefined }, at, run), at),
  )
  return type.kind === 'never' ? UNKNOWN : withWireKeys(type, at)
}

/** What `run` may give in any request. It calls the first of `followed`, which may call the others. */
export function inferredType(followed: readonly [Func, ...Func[]], run: () => Slot): Type {
  const at = siteOf(followed[0])
  const type = duringRequest(at, { handlers: followed }, () =>
    valueType(valueUnder({ cause: unknown(at), likely: undefined }, at, run), at),
  )
  return !type || type.kind === 'never' ? UNKNOWN : withWireKeys(type, at)
}

/** Whether a function plainly returns `None` on some way. */
export function returnsNone(fn: Func): boolean {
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

const isVague = (type: Type): boolean => type.kind === 'unknown' || children(type).some(isVague)

/** `run` calls the function. */
export function returnedType(fn: Func, reader: Reader, run: () => Slot): Type {
  const { queries, options } = reader.context.program
  const [stated, reported] = queries.capture(() => statedType(fn, reader))
  // An annotation such as `ReturnDict` or `QuerySet` is no type of JSON.
  const isWanted = !stated || (isVague(stated) && (reported.length > 0 || options.infer === 'all'))
  const inferred = isWanted && options.infer !== false ? inferredType([fn], run) : UNKNOWN
  const items = inferred.kind === 'array' ? inferred.items : inferred
  if (items.kind !== 'unknown') return inferred
  for (const diagnostic of reported) queries.report(diagnostic)
  if (stated) return stated
  const problem = `Cannot work out what ${fn.name} returns, so it is ${inferred === items ? '' : 'a list of '}unknown`
  warn(
    'untyped-serializer',
    fn,
    `${problem}. Annotate its return type, or decorate it with @extend_schema_field.`,
  )
  return inferred
}

/** For a property whose value a field converts. */
export const mayReturnNone = (fn: Func, run: () => Slot): boolean =>
  returnsNone(fn) || membersOf(inferredType([fn], run)).some(({ kind }) => kind === 'null')
