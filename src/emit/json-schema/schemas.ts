/** A type as JSON Schema. It keeps to what Ajv's strict mode takes: one `type` beside each keyword that needs it. */

import { FLOAT } from '../../model/build.js'
import type {
  Documented,
  Json,
  MapType,
  ObjectType,
  Reference,
  StringType,
  TupleElement,
  Type,
  UnionType,
} from '../../model/types.js'
import type { WriterOptions } from '../options.js'
import { stringAs } from '../presentation.js'
import { alternatives, asObject, type Resolver } from '../resolver.js'
import { HOSTLESS, NAIVE_DATE_TIME, formatPattern } from '../validation/formats.js'
import { translatePattern } from '../validation/pattern.js'
import { addedLimits, keysAsText, numericLimits, stripsFirst } from '../validation/wire.js'
import type { Instances } from './instances.js'

export type Schema = Readonly<Record<string, Json>>

export interface Context {
  readonly resolver: Resolver
  readonly options: WriterOptions
  readonly instances: Pick<Instances, 'nameOf'>
  /** For an OpenAPI document, whose readers make code from a schema and know only its usual forms. */
  readonly openApi?: boolean
}

export const definitionsKey = ({ draft }: WriterOptions): string => (draft === '07' ? 'definitions' : '$defs')

function pointerTo(reference: Reference, { openApi, options, instances }: Context): string {
  const folder = openApi ? 'components/schemas' : definitionsKey(options)
  return `#/${folder}/${encodeURI(instances.nameOf(reference))}`
}

const NUMBER_KEYWORDS = (
  ['minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum', 'multipleOf'] as const
).map((key) => [key, key] as const)

const lengths = (type: Type, unit: 'Length' | 'Items' | 'Properties'): Schema =>
  Object.fromEntries(
    numericLimits(type.constraints, [
      ['minLength', `min${unit}`],
      ['maxLength', `max${unit}`],
    ]),
  )

export function schemaOf(type: Type, context: Context): Schema {
  const each = (types: readonly Type[]): Schema[] => types.map((member) => schemaOf(member, context))
  switch (type.kind) {
    case 'unknown':
    case 'custom':
    case 'param':
      return {}
    case 'never':
      return { not: {} }
    case 'null':
    case 'boolean':
      return { type: type.kind }
    case 'file':
      return { type: 'string', format: 'binary' }
    case 'string':
      return stringAs(type, context.options) === 'number'
        ? schemaOf(FLOAT, context)
        : stringSchema(type, context)
    case 'number': {
      const limits = Object.fromEntries(numericLimits(type.constraints, NUMBER_KEYWORDS))
      return { type: type.integer ? 'integer' : 'number', ...limits }
    }
    case 'literal':
      return isJsonLiteral(type)
        ? { type: kindOf(type.value, context), const: type.value }
        : { type: 'number' }
    case 'array': {
      const unique = type.constraints?.uniqueItems ? { uniqueItems: true } : undefined
      return { type: 'array', items: schemaOf(type.items, context), ...lengths(type, 'Items'), ...unique }
    }
    case 'tuple':
      return tupleSchema(type.elements, context)
    case 'map':
      return mapSchema(type, context)
    case 'object':
      return objectSchema(type, context)
    case 'union':
      return (context.openApi && taggedSchema(type, context)) || unionSchema(type.members, context)
    case 'intersection':
      return { allOf: each(type.members) }
    case 'ref': {
      const target = { $ref: pointerTo(type, context) }
      const limits = addedLimits(type, context.resolver)
      return limits ? { allOf: [target, schemaOf(limits, context)] } : target
    }
  }
}

const isJsonLiteral = (type: Type): boolean =>
  type.kind === 'literal' && (typeof type.value !== 'number' || Number.isFinite(type.value))

const kindOf = (value: Json, { openApi }: Context): string =>
  openApi && Number.isInteger(value) ? 'integer' : typeof value

/** OpenAPI's form of a tagged union, which serves where each member is a named object with tags of its own. */
function taggedSchema({ members, discriminator }: UnionType, context: Context): Schema | undefined {
  if (discriminator === undefined) return undefined
  const mapping = new Map<string, string>()
  for (const member of members.filter(({ kind }) => kind !== 'null')) {
    // An intersection here only makes the tag required, which a discriminator does by itself.
    const named = member.kind === 'intersection' ? member.members[0] : member
    if (named?.kind !== 'ref') return undefined
    const field = asObject(named, context.resolver)?.fields.find(({ key }) => key === discriminator)
    if (!field) return undefined
    for (const tag of alternatives(field.type, context.resolver)) {
      if (tag.kind !== 'literal' || typeof tag.value !== 'string' || mapping.has(tag.value)) return undefined
      mapping.set(tag.value, pointerTo(named, context))
    }
  }
  const tagged = {
    oneOf: [...new Set(mapping.values())].map(($ref) => ({ $ref })),
    discriminator: { propertyName: discriminator, mapping: Object.fromEntries(mapping) },
  }
  return members.some(({ kind }) => kind === 'null') ? { anyOf: [tagged, { type: 'null' }] } : tagged
}

function unionSchema(members: readonly Type[], context: Context): Schema {
  const values = [
    ...new Set(
      members.flatMap((each) => (each.kind === 'literal' && isJsonLiteral(each) ? [each.value] : [])),
    ),
  ]
  if (values.length < 2) return { anyOf: members.map((member) => schemaOf(member, context)) }
  const [kind, ...otherKinds] = new Set(values.map((value) => kindOf(value, context)))
  const listed: Schema = kind && otherKinds.length === 0 ? { type: kind, enum: values } : { enum: values }
  const others = members.filter((member) => !isJsonLiteral(member))
  return others.length > 0
    ? { anyOf: [listed, ...others.map((member) => schemaOf(member, context))] }
    : listed
}

/** Where Pydantic sends more than a standard format allows, a pattern stands beside it. */
function formatSchema(type: StringType, { resolver, openApi }: Context): Schema {
  const { format, offset } = type
  if (format === undefined) return {}
  // Generators take `binary` for an upload, but bytes inside JSON are text.
  if (openApi) return format === 'binary' ? {} : { format }
  if (format === 'date-time' && offset === false) return { allOf: [{ pattern: NAIVE_DATE_TIME }] }
  const pattern = format === 'date-time' && !offset ? NAIVE_DATE_TIME : formatPattern(type, resolver.view)
  if (pattern === undefined) return { format }
  if (format === 'decimal') return { allOf: [{ pattern }] }
  const either: Schema = { anyOf: [{ format }, { pattern }] }
  return format === 'uri' ? { ...either, not: { pattern: `^${HOSTLESS}` } } : either
}

/** The lengths of a text without the white space around it, which only a pattern can say. */
function strippedLengths({ constraints: { minLength = 0, maxLength } = {} }: StringType): Schema {
  if (minLength < 1 && maxLength === undefined) return {}
  const inner = `[\\s\\S]{${Math.max(minLength - 2, 0)},${maxLength === undefined ? '' : maxLength - 2}}`
  const text = maxLength === 1 ? '\\S' : `\\S(?:${inner}\\S)${minLength > 1 ? '' : '?'}`
  return {
    allOf: [{ pattern: maxLength === 0 ? '^\\s*$' : `^\\s*(?:${text}\\s*)${minLength > 0 ? '' : '?'}$` }],
  }
}

function stringSchema(type: StringType, context: Context): Schema {
  const given = type.constraints?.pattern
  const padded = stripsFirst(type, context.resolver)
  const translated = given === undefined ? undefined : translatePattern(given, { flagless: true, padded })
  return {
    type: 'string',
    ...(padded ? strippedLengths(type) : lengths(type, 'Length')),
    ...formatSchema(type, context),
    ...(translated && { pattern: translated.source }),
  }
}

function tupleSchema(elements: readonly TupleElement[], context: Context): Schema {
  const restAt = elements.findIndex((element) => element.rest)
  const minItems = elements.filter((element) => !element.optional && !element.rest).length
  const schemas = elements.map((element) => schemaOf(element.type, context))
  const [first, further] =
    context.options.draft === '07' ? ['items', 'additionalItems'] : ['prefixItems', 'items']
  if (restAt >= 0) {
    // What follows a rest has no position of its own.
    const [rest = {}, ...after] = schemas.slice(restAt)
    const items = after.length > 0 ? { anyOf: [rest, ...after] } : rest
    return {
      type: 'array',
      ...(restAt > 0 ? { [first]: schemas.slice(0, restAt), [further]: items } : { items }),
      minItems,
    }
  }
  // One schema for each length, because strict mode wants every tuple complete.
  const exactly = (length: number): Schema =>
    length === 0
      ? { type: 'array', maxItems: 0 }
      : { type: 'array', [first]: schemas.slice(0, length), minItems: length, maxItems: length }
  if (minItems === elements.length) return exactly(minItems)
  return {
    anyOf: Array.from({ length: elements.length - minItems + 1 }, (_, more) => exactly(minItems + more)),
  }
}

function mapSchema(type: MapType, context: Context): Schema {
  const keys = keysAsText(type.keys, context.resolver)
  const asText = { ...context, options: { ...context.options, dateType: 'string' } } as const
  return {
    type: 'object',
    ...(keys.kind === 'string' && !keys.format && !keys.constraints
      ? undefined
      : { propertyNames: schemaOf(keys, asText) }),
    additionalProperties: schemaOf(type.values, context),
    ...lengths(type, 'Properties'),
  }
}

function objectSchema({ fields, extra }: ObjectType, context: Context): Schema {
  const properties = fields.map((field): [string, Schema] => {
    // In OpenAPI the keyword would keep a frozen field out of requests.
    const isReadOnly = field.readonly && context.resolver.view === 'output' && !context.openApi
    const readOnly = isReadOnly ? { readOnly: true } : undefined
    return [field.key, annotate(schemaOf(field.type, context), field, context, readOnly)]
  })
  const required = fields.filter((field) => !field.optional).map((field) => field.key)
  return {
    type: 'object',
    properties: Object.fromEntries(properties),
    ...(required.length > 0 ? { required } : undefined),
    ...(extra ? { additionalProperties: extra !== 'forbid' && schemaOf(extra, context) } : undefined),
  }
}

export function annotate(
  schema: Schema,
  { doc, deprecated }: Documented,
  context: Context,
  more?: Schema,
): Schema {
  const notes = {
    ...(doc ? { description: doc } : undefined),
    ...(deprecated === undefined ? undefined : { deprecated: true }),
    ...more,
  }
  // Draft-07 ignores whatever stands beside a `$ref`.
  const isMuted = context.options.draft === '07' && '$ref' in schema && Object.keys(notes).length > 0
  return { ...notes, ...(isMuted ? { allOf: [schema] } : schema) }
}
