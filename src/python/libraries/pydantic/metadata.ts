/** What Pydantic's and annotated-types' metadata in `Annotated` does to a type. */

import { NULL, STRING, UNKNOWN, membersOf, nullable } from '../../../model/build.js'
import type { Type } from '../../../model/types.js'
import { convert, unsupported } from '../../declare/convert.js'
import type { Context, MetadataRule } from '../../declare/library.js'
import { discriminate, leaves } from '../../declare/tags.js'
import { type Described, callOf, entriesOf, textOf, toJson } from '../../declare/values.js'
import { all } from '../../interpret/natives.js'
import { positionOf, quietly, spell } from '../../interpret/program.js'
import { Term, force, termAt } from '../../interpret/terms.js'
import { type Place, argument, known } from '../../interpret/values.js'
import { DUMPS_OBJECTS, IGNORES_REGEX, constrained } from '../constraints.js'
import { runHook, typeOfCoreSchema } from './core-schema.js'
import { typeOfSchema } from './json-schema.js'
import { returnType } from './returns.js'
import { withSubclassFields } from './subclass-fields.js'

function discriminated(type: Type, term: Term | undefined, context: Context): Type {
  const call = term && callOf(term)
  // With a function for a discriminator, any member may match and none needs a tag.
  const name = textOf(call?.name === 'pydantic.Discriminator' ? argument(call, 0, 'discriminator') : term)
  return term && name !== undefined ? discriminate(type, name, context) : type
}

/** SQLModel's `Field` passes on its `schema_extra`. It takes `regex` too, which Pydantic 2 then ignores. */
function limitsIn({ name, keywords }: Described, { overrides }: Context): Described['keywords'] {
  if (name !== 'pydantic.Field' || !(keywords.has('regex') || keywords.has('schema_extra'))) return keywords
  const limits = new Map([...keywords, ...(entriesOf(keywords.get('schema_extra'))?.entries ?? [])])
  if (overrides.has(IGNORES_REGEX)) limits.delete('regex')
  return limits
}

export const applyField: MetadataRule = (call, inner, context) =>
  discriminated(
    constrained(inner(), limitsIn(call, context), context),
    call.keywords.get('discriminator'),
    context,
  )

/** The type that a serializer gives: `settings` is the call that has its `return_type` and `when_used`. */
export function serialized(
  fn: Term,
  what: string,
  settings: {
    readonly returns: Term | undefined
    readonly whenUsed: Term | undefined
    readonly wraps: boolean
  },
  inner: () => Type,
  context: Context,
): Type {
  if (context.overrides.has(DUMPS_OBJECTS) && textOf(settings.whenUsed)?.startsWith('json')) return inner()
  const type = settings.returns
    ? convert(settings.returns, context)
    : returnType(fn, what, context, { type: inner, wraps: settings.wraps })
  const keepsNone =
    textOf(settings.whenUsed)?.endsWith('unless-none') && membersOf(quietly(fn, inner)).includes(NULL)
  return keepsNone ? nullable(type) : type
}

const applySerializer: MetadataRule = (call, inner, context) => {
  const fn = argument(call, 0, 'func')
  if (context.view === 'input' || !fn) return inner()
  const what = fn.node.kind === 'lambda' ? `the serializer on line ${positionOf(fn).line}` : spell(fn.node)
  const settings = {
    returns: argument(call, 1, 'return_type'),
    whenUsed: argument(call, 2, 'when_used'),
    wraps: call.name === 'pydantic.WrapSerializer',
  }
  return serialized(fn, what, settings, inner, context)
}

/** A validator that runs first says what it accepts; a plain one that does not say accepts anything. */
export function validated(
  plain: boolean,
  accepts: Term | undefined,
  inner: () => Type,
  context: Context,
): Type {
  if (context.view === 'output') return inner()
  return accepts ? convert(accepts, context) : plain ? UNKNOWN : inner()
}

const applyValidator: MetadataRule = (call, inner, context) =>
  validated(
    call.name === 'pydantic.PlainValidator',
    argument(call, 1, 'json_schema_input_type'),
    inner,
    context,
  )

const jsonKind = (type: Type): string =>
  type.kind === 'literal' ? typeof type.value : type.kind === 'tuple' ? 'array' : type.kind

/**
 * A stated schema changes no dump, so it counts where the type is unknown, and where it refines or
 * widens a plain value rather than contradicting it.
 */
export function withStatedType(stated: Type, inner: () => Type, place: Place, context: Context): Type {
  const [type, diagnostics] = context.program.queries.capture(inner)
  const members = quietly(place, () => leaves(type, context))
  const kinds = new Set(membersOf(stated).map(jsonKind))
  const fits = (member: Type): boolean => kinds.has(member.kind) && !/^(array|map|object)$/.test(member.kind)
  const agrees =
    context.view === 'input' ? members.some(fits) : members.every(fits) && kinds.size === members.length
  const replaces = stated.kind !== 'unknown' && (members.includes(UNKNOWN) || agrees)
  for (const diagnostic of diagnostics)
    if (!replaces || diagnostic.severity === 'error') context.program.queries.report(diagnostic)
  return replaces ? stated : type
}

const applySchema: MetadataRule = (call, inner, context) => {
  const mode = textOf(argument(call, 1, 'mode'))
  if (mode === (context.view === 'input' ? 'serialization' : 'validation')) return inner()
  return withStatedType(typeOfSchema(toJson(argument(call, 0, 'json_schema'))), inner, call, context)
}

/** `GetPydanticSchema(lambda source, handler: handler(str))`. */
const applySchemaFunction: MetadataRule = (call, inner, context, annotated) => {
  const fn = argument(call, 0, 'get_pydantic_core_schema')
  if (!fn) return inner()
  const source = force(annotated) ?? known('typing.Any')
  return (
    typeOfCoreSchema(runHook(fn, source, fn), { context, source, sourceType: inner }) ??
    unsupported(termAt(call, call.value))
  )
}

/** `Gt(0)` and `Len(1, 5)`, whose arguments have the names of Pydantic's keywords. */
const limits =
  (...names: string[]): MetadataRule =>
  (call: Described, inner, context) => {
    const positional = names.flatMap((name, index): [string, Term][] =>
      call.args[index] ? [[name, call.args[index]]] : [],
    )
    return constrained(inner(), new Map([...positional, ...call.keywords]), context)
  }

export const METADATA: Record<string, MetadataRule> = {
  ...all('pydantic', 'Field FieldInfo', applyField),
  ...all('pydantic', 'PlainSerializer WrapSerializer', applySerializer),
  ...all('pydantic', 'BeforeValidator WrapValidator PlainValidator', applyValidator),
  'pydantic.Discriminator': (call, inner, context) =>
    discriminated(inner(), termAt(call, call.value), context),
  'pydantic.WithJsonSchema': applySchema,
  'pydantic.GetPydanticSchema': applySchemaFunction,
  'pydantic.SerializeAsAny': (_, inner, context) => withSubclassFields(inner(), context),
  'pydantic.Json': (_, inner, { view }) => (view === 'input' ? STRING : inner()),
  'pydantic.StringConstraints': limits(),
  'annotated_types.Interval': limits(),
  'annotated_types.Gt': limits('gt'),
  'annotated_types.Ge': limits('ge'),
  'annotated_types.Lt': limits('lt'),
  'annotated_types.Le': limits('le'),
  'annotated_types.MultipleOf': limits('multiple_of'),
  'annotated_types.MinLen': limits('min_length'),
  'annotated_types.MaxLen': limits('max_length'),
  'annotated_types.Len': limits('min_length', 'max_length'),
}
