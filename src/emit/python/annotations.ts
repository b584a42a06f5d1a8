/** Lowered types as Python type expressions. */

import { FLOAT, constrain } from '../../model/build.js'
import type {
  ArrayType,
  LiteralType,
  StringFormat,
  StringType,
  TupleType,
  Type,
  UnionType,
} from '../../model/types.js'
import { referencesIn } from '../../model/walk.js'
import { fieldArguments } from './constraints.js'
import type { Context } from './context.js'
import { memberNames, mixinOf } from './enums.js'
import { neverType, restMarker } from './helpers.js'
import { alternatives, asObject } from '../resolver.js'
import { isModelAttribute, mayBeBuiltin, publicName } from './names.js'
import { stringLiteral, valueLiteral } from './text.js'

interface AnnotationContext extends Context {
  /** The expression will stand in quotes. */
  readonly quoted: boolean
  readonly inArguments?: boolean
}

/**
 * Inside quotes some parts need a name. Checkers allow no escapes there; and a `Field` is new each
 * time that the text is evaluated, so as a type argument it would make Pydantic new classes without end.
 */
function embed({ module, quoted }: AnnotationContext, part: string, always = false): string {
  return quoted && (always || /['\\]/.test(part))
    ? module.once(part, '_Part', (name) => [`${name} = ${part}`])
    : part
}

const FORMATS: Partial<Record<StringFormat, readonly [module: string, name: string]>> = {
  date: ['datetime', 'date'],
  'date-time': ['datetime', 'datetime'],
  time: ['datetime', 'time'],
  duration: ['datetime', 'timedelta'],
  uuid: ['uuid', 'UUID'],
  decimal: ['decimal', 'Decimal'],
  ipv4: ['ipaddress', 'IPv4Address'],
  ipv6: ['ipaddress', 'IPv6Address'],
}

function withMetadata(scope: AnnotationContext, text: string, metadata: string): string {
  return `${scope.module.use('typing', 'Annotated')}[${text}, ${metadata}]`
}

function withField(scope: AnnotationContext, text: string, args: readonly string[]): string {
  if (args.length === 0) return text
  return withMetadata(
    scope,
    text,
    embed(scope, `${scope.module.use('pydantic', 'Field')}(${args.join(', ')})`, scope.inArguments),
  )
}

function stringType(scope: AnnotationContext, type: StringType): string {
  const { module } = scope
  if (type.offset !== undefined && scope.flavour === 'pydantic') {
    return module.use('pydantic', type.offset ? 'AwareDatetime' : 'NaiveDatetime')
  }
  const known = type.format && FORMATS[type.format]
  // Fields are often called `date` or `time`, and would hide those classes.
  if (known)
    return known[0] === 'datetime'
      ? `${module.useModule('datetime', 'dt')}.${known[1]}`
      : module.use(...known)
  if (type.format !== 'binary') return withField(scope, 'str', fieldArguments(module, type))
  return withField(
    scope,
    'bytes',
    fieldArguments(module, { ...type, constraints: { ...type.constraints, pattern: undefined } }),
  )
}

const fitsLiteral = (type: Type): type is LiteralType =>
  type.kind === 'literal' && (typeof type.value !== 'number' || Number.isInteger(type.value))

function literalValue(scope: AnnotationContext, { value, member }: LiteralType): string {
  const shape = member && scope.definition(member.id)
  const name = member && shape?.kind === 'enum' && mixinOf(shape) && memberNames(shape).get(member.name)
  return name ? `${scope.name(member.id)}.${name}` : valueLiteral(value)
}

/** One tuple for each length that optional elements allow. */
function tupleTypes(scope: AnnotationContext, { elements }: TupleType): string[] {
  const { module } = scope
  const items = elements.map((element) => expression(scope, element.type))
  const fixed = elements.flatMap((element, index) =>
    element.optional ? [`tuple[${items.slice(0, index).join(', ') || '()'}]`] : [],
  )
  const rest = elements.findIndex((element) => element.rest)
  if (rest < 0) return [...fixed, `tuple[${items.join(', ') || '()'}]`]
  const repeated = `tuple[${items[rest]}, ...]`
  if (items.length === 1) return [repeated]
  const unpacked = items.with(rest, `${module.use('typing_extensions', 'Unpack')}[${repeated}]`)
  return [...fixed, withMetadata(scope, `tuple[${unpacked.join(', ')}]`, restMarker(module))]
}

function arrayType(scope: AnnotationContext, type: ArrayType): string {
  const hashable = ({ kind }: Type): boolean =>
    ['string', 'number', 'literal', 'boolean', 'null'].includes(kind)
  const isSet = type.constraints?.uniqueItems && alternatives(type.items, scope).every(hashable)
  return `${isSet ? 'set' : 'list'}[${expression(scope, type.items)}]`
}

/** Pydantic refuses a discriminator unless each member is a class that requires a tag of its own there. */
function canDiscriminate(scope: AnnotationContext, { members, discriminator: key }: UnionType): boolean {
  if (scope.flavour !== 'pydantic' || key === undefined) return false
  if (publicName(key, '') !== key || isModelAttribute(key) || scope.module.isTaken(key)) return false
  const tags = members
    .filter((member) => member.kind !== 'null')
    .map((member) => {
      const field = asObject(member, scope)?.fields.find((each) => each.key === key && each.name === key)
      return field?.type.kind === 'literal' && !field.optional ? field.type.value : undefined
    })
  return tags.length > 1 && tags.every((tag) => typeof tag === 'string') && new Set(tags).size === tags.length
}

/** The members of a union, without repeats and with all literals in one `Literal`. */
function unionParts(scope: AnnotationContext, type: Type): string[] {
  const flatten = (each: Type): Type[] =>
    each.kind === 'union' && !canDiscriminate(scope, each) ? each.members.flatMap(flatten) : [each]
  const members = flatten(type)
  const literals = members.filter(fitsLiteral)
  const parts = members.flatMap((member) => {
    if (member.kind === 'tuple') return tupleTypes(scope, member)
    if (!fitsLiteral(member)) return [single(scope, member)]
    if (member !== literals[0]) return []
    const values = new Set(literals.map((each) => literalValue(scope, each)))
    return [embed(scope, `${scope.module.use('typing', 'Literal')}[${[...values].join(', ')}]`)]
  })
  return [...new Set(parts)].toSorted((a, b) => Number(a === 'None') - Number(b === 'None'))
}

const expression = (scope: AnnotationContext, type: Type): string => unionParts(scope, type).join(' | ')

/** Pydantic tries quoted names at once, and would take the builtin for a namesake that comes later. */
function referenceName(scope: AnnotationContext, id: string): string {
  const name = scope.name(id)
  if (scope.flavour !== 'pydantic' || scope.defined.has(id) || id === scope.own.id || !mayBeBuiltin(name))
    return name
  const late = scope.lateNames.get(id) ?? scope.module.claim(`_${name}`)
  scope.lateNames.set(id, late)
  return late
}

function single(scope: AnnotationContext, type: Type): string {
  const { module } = scope
  const constrained = (text: string): string => withField(scope, text, fieldArguments(module, type))
  switch (type.kind) {
    case 'null':
      return 'None'
    case 'never':
      return neverType(module)
    case 'boolean':
      return 'bool'
    case 'file':
      return 'bytes'
    case 'string':
      return stringType(scope, type)
    case 'number':
      return constrained(type.integer ? 'int' : 'float')
    case 'literal':
      // `Literal` takes no floats.
      return single(scope, constrain(FLOAT, { minimum: Number(type.value), maximum: Number(type.value) }))
    case 'array':
      return constrained(arrayType(scope, type))
    case 'map':
      return constrained(`dict[${expression(scope, type.keys)}, ${expression(scope, type.values)}]`)
    case 'union':
      return withField(scope, expression(scope, { ...type, discriminator: undefined }), [
        `discriminator=${stringLiteral(type.discriminator ?? '')}`,
      ])
    case 'ref': {
      const args = type.args.map((arg) => expression({ ...scope, inArguments: true }, arg))
      return constrained(referenceName(scope, type.id) + (args.length > 0 ? `[${args.join(', ')}]` : ''))
    }
    case 'param':
      return constrained(scope.params.get(type.name) ?? module.use('typing', 'Any'))
    case 'tuple':
      return expression(scope, type)
    case 'unknown':
    case 'custom':
    case 'object':
    case 'intersection':
      return module.use('typing', 'Any')
  }
}

export interface Annotation {
  /** Without quotes. */
  readonly text: string
  /** The members of `text`, if it is a union. */
  readonly parts: readonly string[]
  /** It names something that is defined further down. */
  readonly forward: boolean
  /** Puts an expression around `text` in quotes if it is `forward`. */
  quote(expression: string): string
  /** Adds arguments of `Field` to an expression around `text`. */
  withField(expression: string, args: readonly string[]): string
}

export function annotate(context: Context, type: Type): Annotation {
  const forward = [...referencesIn([type])].some((id) => !context.defined.has(id))
  const scope = { ...context, quoted: forward }
  const parts = unionParts(scope, type)
  return {
    text: parts.join(' | '),
    parts,
    forward,
    quote: (text) => (!forward ? text : text.includes('"') ? `'${text}'` : `"${text}"`),
    withField: (text, args) => withField(scope, text, args),
  }
}

export function typeExpression(context: Context, type: Type): string {
  const annotation = annotate(context, type)
  return annotation.quote(annotation.text)
}
