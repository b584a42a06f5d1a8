/** A type as a Zod expression. `indent` is always that of the line on which the text starts. */

import { typeOfValue, union } from '../../model/build.js'
import type {
  Extra,
  Field,
  IntersectionType,
  MapType,
  Reference,
  TupleType,
  Type,
  UnionType,
} from '../../model/types.js'
import { braces, literalKey, quote } from '../javascript.js'
import { presentField } from '../presentation.js'
import { addedLimits, keysAsText, numericLimits } from '../validation/wire.js'
import type { Context } from './context.js'
import { lengthChecks, literalsSchema, numberSchema, stringSchema } from './scalars.js'
import { asTagged, isDiscriminable, mayLoseKeys } from './unions.js'

/** Writes a type that stands directly in an object. A declaration passes one that defers what is not ready. */
export type Inner = (type: Type, context: Context, indent: string) => string

const MAX_INLINE_WIDTH = 80

function list(items: readonly string[], indent: string): string {
  const inline = items.join(', ')
  if (inline.length <= MAX_INLINE_WIDTH || items.length === 1) return `[${inline}]`
  return `[\n${items.map((item) => `${indent}  ${item.replaceAll('\n', '\n  ')},\n`).join('')}${indent}]`
}

export function expression(type: Type, context: Context, indent: string): string {
  const schema = unlimited(type, context, indent)
  const limits = addedLimits(type, context.resolver)
  return limits ? `${context.helper('limited')}(${schema}, ${expression(limits, context, indent)})` : schema
}

function unlimited(type: Type, context: Context, indent: string): string {
  const { z } = context
  switch (type.kind) {
    case 'unknown':
    case 'custom':
      return `${z}.${context.options.any}()`
    case 'never':
    case 'null':
    case 'boolean':
      return `${z}.${type.kind}()`
    case 'file':
      return `${z}.instanceof(${context.global('Blob')})`
    case 'string':
      return stringSchema(type, context)
    case 'number':
      return numberSchema(type, context)
    case 'literal':
      return literalsSchema([type], context)
    case 'array': {
      const unique = type.constraints?.uniqueItems
        ? `.refine(${context.helper('distinct')}, 'Duplicate items')`
        : ''
      return `${z}.array(${expression(type.items, context, indent)})${lengthChecks(type)}${unique}`
    }
    case 'tuple':
      return tupleSchema(type, context, indent)
    case 'map':
      return mapSchema(type, context, indent)
    case 'object':
      return objectSchema([], type.fields, type.extra, context, indent)
    case 'union':
      return unionSchema(type, context, indent)
    case 'intersection':
      return intersectionSchema(type, context, indent)
    case 'ref':
      return referenceSchema(type, context, indent)
    case 'param':
      return context.argument(type.name) ?? `${z}.unknown()`
  }
}

export function referenceSchema(
  { id, args }: Reference,
  context: Context,
  indent: string,
  inner: Inner = expression,
): string {
  const definition = context.resolver.definition(id)
  if (definition.kind === 'constant') return expression(typeOfValue(definition.value), context, indent)
  if (definition.params.length === 0) return context.schemaOf(id)
  // The declared type of the whole is what counts, so an argument need not prove its bound again.
  const cast = (index: number): string =>
    context.typed && definition.params[index]?.bound ? ' as never' : ''
  return `${context.schemaOf(id)}(${args.map((arg, index) => inner(arg, context, indent) + cast(index)).join(', ')})`
}

function tupleSchema({ elements }: TupleType, context: Context, indent: string): string {
  const restAt = elements.findIndex((element) => element.rest)
  const fixed = (restAt < 0 ? elements : elements.slice(0, restAt)).map(
    ({ type, optional }) => expression(type, context, indent) + (optional ? '.optional()' : ''),
  )
  // What follows a rest has no position of its own.
  const rest = restAt < 0 ? undefined : union(elements.slice(restAt).map((element) => element.type))
  return `${context.z}.tuple(${list(fixed, indent)}${rest ? `, ${expression(rest, context, indent)}` : ''})`
}

function mapSchema(type: MapType, context: Context, indent: string): string {
  const keys = keysAsText(type.keys, context.resolver)
  const asText = { ...context, options: { ...context.options, dateType: 'string' } } as const
  // `z.record` wants every one of a fixed set of keys.
  const factory = keys.kind === 'string' ? 'record' : 'partialRecord'
  const sizes = numericLimits(type.constraints, [
    ['minLength', '>='],
    ['maxLength', '<='],
  ]).map(([sign, count]) => {
    const message = quote(`Expected ${sign}${count} keys`)
    return `.refine((value) => ${context.helper('keyCount')}(value) ${sign} ${count}, ${message})`
  })
  const args = `${expression(keys, asText, indent)}, ${expression(type.values, context, indent)}`
  return `${context.z}.${factory}(${args})${sizes.join('')}`
}

function fieldLine(given: Field, context: Context, indent: string, inner: Inner): string {
  const field = presentField(given, context.options, context.resolver)
  let schema = inner(field.type, context, indent)
  if (field.type !== given.type) schema = `${context.helper('nullAsAbsent')}(${schema})`
  if (field.optional && field.key in Object.prototype) schema = `${context.helper('ownOnly')}(${schema})`
  return `${indent}${literalKey(field.key)}: ${schema}${field.optional ? '.optional()' : ''},`
}

/** `bases` are the expressions of object schemas whose fields come first. */
export function objectSchema(
  bases: readonly string[],
  fields: readonly Field[],
  extra: Extra,
  context: Context,
  indent: string,
  inner: Inner = expression,
): string {
  const { z } = context
  const lines = [
    ...bases.map((base) => `${indent}  ...${base}.shape,`),
    ...fields.map((field) => fieldLine(field, context, `${indent}  `, inner)),
  ]
  const shape = braces(lines, indent)
  if (extra === undefined) return `${z}.object(${shape})`
  if (extra === 'forbid') return `${z}.strictObject(${shape})`
  if (extra.kind === 'unknown') return `${z}.looseObject(${shape})`
  return `${z}.object(${shape}).catchall(${inner(extra, context, indent)})`
}

function unionSchema({ members, discriminator }: UnionType, context: Context, indent: string): string {
  const { z, resolver } = context
  const literals = members.filter((member) => member.kind === 'literal')
  const others = members.filter((member) => member.kind !== 'literal' && member.kind !== 'null')
  const isTagged =
    discriminator !== undefined && literals.length === 0 && isDiscriminable(others, discriminator, resolver)
  const options = [
    ...(literals.length > 0 ? [literalsSchema(literals, context)] : []),
    ...others.map((member) => expression(member, context, indent)),
  ]
  const opening = isTagged
    ? `${z}.discriminatedUnion(${quote(discriminator)}, `
    : mayLoseKeys(others, resolver)
      ? `${context.helper('bestFit')}(`
      : `${z}.union(`
  const schema = options.length > 1 ? `${opening}${list(options, indent)})` : (options[0] ?? `${z}.never()`)
  return members.some((member) => member.kind === 'null') ? `${schema}.nullable()` : schema
}

function intersectionSchema(type: IntersectionType, context: Context, indent: string): string {
  const tagged = asTagged(type, context.resolver)
  if (tagged) {
    const tags = tagged.tags.fields.map((field) => fieldLine(field, context, '', expression)).join(' ')
    return `${expression(tagged.base, context, indent)}.extend({ ${tags.slice(0, -1)} })`
  }
  const [first = `${context.z}.unknown()`, ...others] = type.members.map((each) =>
    expression(each, context, indent),
  )
  return first + others.map((other) => `.and(${other})`).join('')
}
