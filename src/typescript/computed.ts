/** Types as the checker has worked them out: the way for all that the model cannot say as written. */

import type { ts } from 'ts-morph'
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
  literal,
  map,
  nullable,
  ref,
  union,
} from '../model/build.js'
import { MAX_NESTING } from '../model/diagnostics.js'
import type { Reference, TupleElement, Type } from '../model/types.js'
import {
  COLLECTIONS,
  argumentsOf,
  instanceSymbol,
  isAbsent,
  isData,
  isTuple,
  isUnresolvedMapping,
  literalValue,
  mayBeAbsent,
  membersOf,
  standardName,
} from './classify.js'
import { keyType, readObject } from './objects.js'
import { type Context, deeper, warn } from './context.js'
import { readAny } from './unresolved.js'

/** A few lines of conditional types can describe more than fits in memory. */
const MAX_STEPS = 200_000

const STANDARD = new Map([
  ['Date', formatted('date-time')],
  ['Uint8Array', formatted('binary')],
  ['ArrayBuffer', formatted('binary')],
  ['String', STRING],
  ['Number', FLOAT],
  ['Boolean', BOOLEAN],
  ['Object', UNKNOWN],
])

/** Whether JSON holds this class of the standard library as something other than its fields. */
export function hasOwnForm(context: Context, type: ts.Type): boolean {
  const name = standardName(context, type)
  return COLLECTIONS.has(name) || (name !== 'Object' && STANDARD.has(name ?? ''))
}

function unsupported(context: Context, type: ts.Type): Type {
  const name = context.checker.typeToString(type)
  warn(
    context,
    'unsupported-type',
    `${name} has no JSON form and is read as unknown. Use the type that is sent in its place.`,
  )
  return UNKNOWN
}

function uncomputable(context: Context): Type {
  context.owner.computed = true
  const message = `${context.path} is computed from a type parameter, so it is unknown until that is filled in. Export an alias for each use that you need.`
  warn(context, 'unsupported-type', message)
  return UNKNOWN
}

export function dropFunctions(context: Context): void {
  warn(
    context,
    'not-data',
    `A member of the union in ${context.path} is not JSON data and is left out. Move it to a separate type.`,
  )
}

/** JSON.stringify writes `undefined` in an array as `null`. A type argument can say it in no other way. */
export function readItem(context: Context, type: ts.Type, node?: ts.TypeNode): Type {
  const item = context.read(deeper(context), type, node)
  return mayBeAbsent(context, type) ? nullable(item) : item
}

export function readCollection(
  context: Context,
  type: ts.Type,
  nodes: readonly ts.TypeNode[] = [],
): Type | undefined {
  const kind = COLLECTIONS.get(standardName(context, type))
  const [first, second] = argumentsOf(context, type)
  if (!kind || !first) return undefined
  const items = readItem(context, first, nodes[0])
  if (second) return map(keyType(items), context.read(deeper(context), second, nodes[1]))
  return kind === 'set' ? { kind: 'array', items, constraints: { uniqueItems: true } } : array(items)
}

export function readTuple(
  context: Context,
  type: ts.TupleTypeReference,
  nodes: readonly ts.TypeNode[] = [],
): Type {
  const { ElementFlags } = context.ts
  const { elementFlags, labeledElementDeclarations } = type.target
  if (elementFlags.includes(ElementFlags.Variadic)) return uncomputable(context)
  const elements = argumentsOf(context, type).map((item, index): TupleElement => {
    const optional = elementFlags[index] === ElementFlags.Optional
    return {
      type: optional
        ? context.read(deeper(context), item, nodes[index])
        : readItem(context, item, nodes[index]),
      label: labeledElementDeclarations?.[index]?.name.getText(),
      optional: optional || undefined,
      rest: elementFlags[index] === ElementFlags.Rest || undefined,
    }
  })
  return { kind: 'tuple', elements }
}

/** A reference, if the type is that of a declaration which can be kept. */
export function referenceTo(
  context: Context,
  symbol: ts.Symbol | undefined,
  args: readonly ts.Type[] = [],
): Reference | undefined {
  const id = context.idOf(symbol)
  return id === undefined
    ? undefined
    : ref(
        id,
        args.map((arg) => readItem(context, arg)),
      )
}

function enumOf({ ts, checker }: Context, type: ts.Type): ts.Type | undefined {
  return type.flags & ts.TypeFlags.EnumLike ? checker.getBaseTypeOfLiteralType(type) : undefined
}

/** The checker spreads `boolean` and enums into their values; this gathers those that are complete. */
function readUnion(context: Context, type: ts.UnionType): Type {
  const present = new Set(type.types.filter((member) => !isAbsent(context, member)))
  const wholes = [...present].map((member) => {
    const whole =
      member.flags & context.ts.TypeFlags.BooleanLiteral
        ? context.checker.getBooleanType()
        : enumOf(context, member)
    return whole && membersOf(whole).every((each) => present.has(each)) ? whole : member
  })
  const data = [...new Set(wholes)].filter((member) => isData(context, member))
  if (data.length < new Set(wholes).size) dropFunctions(context)
  return union(data.map((member) => fromType(context, member)))
}

function readIntersection(context: Context, type: ts.IntersectionType): Type {
  const { ts, checker } = context
  if (
    type.types.some(
      (member) =>
        member.flags & ts.TypeFlags.InstantiableNonPrimitive || isUnresolvedMapping(context, member),
    )
  ) {
    return uncomputable(context)
  }
  // Beside anything but an object, an object is a brand: it exists for the compiler only.
  const branded = type.types.find(
    (member) =>
      !(member.flags & (ts.TypeFlags.Object | ts.TypeFlags.NonPrimitive)) ||
      checker.isArrayLikeType(member) ||
      STANDARD.has(standardName(context, member) ?? ''),
  )
  if (branded) return fromType(context, branded)
  return checker.isTypeAssignableTo(type, checker.getNeverType()) ? NEVER : readObject(context, type)
}

function readStructure(context: Context, type: ts.Type): Type {
  if (type.isUnion()) return readUnion(context, type)
  if (type.isIntersection()) return readIntersection(context, type)
  if (isTuple(context, type)) return readTuple(context, type)
  const standard = standardName(context, type)
  if (standard) return readCollection(context, type) ?? STANDARD.get(standard) ?? unsupported(context, type)
  if (context.owner.params.length > 0 && isUnresolvedMapping(context, type)) return uncomputable(context)
  const items = context.checker.isArrayLikeType(type) ? type.getNumberIndexType() : undefined
  return items ? array(readItem(context, items)) : readObject(context, type)
}

function readSimple(context: Context, type: ts.Type): Type | undefined {
  const { TypeFlags, SymbolFlags } = context.ts
  const value = literalValue(context, type)
  const enumId = context.idOf(enumOf(context, type)?.getSymbol())
  if (enumId !== undefined) {
    const isMember = value !== undefined && type.symbol.flags & SymbolFlags.EnumMember
    return isMember ? { kind: 'literal', value, member: { id: enumId, name: type.symbol.name } } : ref(enumId)
  }
  if (value !== undefined) return literal(value)
  if (type.flags & TypeFlags.Any) return readAny(context, type)
  if (type.flags & TypeFlags.Unknown) return UNKNOWN
  if (type.flags & TypeFlags.Never) return NEVER
  if (type.flags & (TypeFlags.Null | TypeFlags.VoidLike)) return NULL
  if (type.flags & TypeFlags.StringLike) return STRING
  if (type.flags & TypeFlags.NumberLike) return FLOAT
  if (type.flags & TypeFlags.BigIntLike) return INTEGER
  if (type.flags & TypeFlags.Boolean) return BOOLEAN
  if (type.flags & TypeFlags.NonPrimitive) return map(STRING, UNKNOWN)
  if (type.flags & TypeFlags.TypeParameter) {
    const { name, flags } = type.symbol
    if (flags & SymbolFlags.TypeParameter)
      return context.owner.params.includes(name) ? { kind: 'param', name } : UNKNOWN
    // `this`, which is taken for the type that declares it.
    return fromType(context, context.checker.getDeclaredTypeOfSymbol(type.symbol))
  }
  return type.flags & TypeFlags.Instantiable ? uncomputable(context) : undefined
}

function readNamed(context: Context, type: ts.Type): Type | undefined {
  const { owner } = context
  const other = (symbol: ts.Symbol | undefined): ts.Symbol | undefined =>
    context.depth === 0 && type === owner.type && symbol === owner.symbol ? undefined : symbol
  return (
    referenceTo(context, other(type.aliasSymbol), type.aliasTypeArguments) ??
    referenceTo(context, other(instanceSymbol(context, type)), argumentsOf(context, type)) ??
    (context.depth > 0 ? context.hoisted.get(type) : undefined)
  )
}

/** Throws a RangeError at the limits, as the checker does when it runs out of stack. */
export function checkLimits(context: Context): void {
  if (context.depth > MAX_NESTING || ++context.owner.steps > MAX_STEPS) throw new RangeError('Type too large')
}

export function fromType(context: Context, type: ts.Type): Type {
  checkLimits(context)
  if (!isData(context, type)) return unsupported(context, type)
  const known = readSimple(context, type) ?? readNamed(context, type)
  if (known) return known
  const { open } = context.owner
  if (open.has(type)) return context.hoist(context, type)
  open.add(type)
  const result = readStructure(context, type)
  open.delete(type)
  return (context.depth > 0 ? context.hoisted.get(type) : undefined) ?? result
}
