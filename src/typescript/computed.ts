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
import { type Scope, deeper, warn } from './context.js'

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

function unsupported(scope: Scope, type: ts.Type): Type {
  const name = scope.checker.typeToString(type)
  warn(
    scope,
    'unsupported-type',
    `${name} has no JSON form and is read as unknown. Use the type that is sent in its place.`,
  )
  return UNKNOWN
}

function uncomputable(scope: Scope): Type {
  scope.owner.computed = true
  const message = `${scope.path} is computed from a type parameter, so it is unknown until that is filled in. Export an alias for each use that you need.`
  warn(scope, 'unsupported-type', message)
  return UNKNOWN
}

export function dropFunctions(scope: Scope): void {
  warn(
    scope,
    'not-data',
    `A member of the union in ${scope.path} is not JSON data and is left out. Keep behaviour in a type of its own.`,
  )
}

/** JSON.stringify writes `undefined` in an array as `null`. */
export function readItem(scope: Scope, type: ts.Type, node?: ts.TypeNode): Type {
  const item = scope.read(deeper(scope), type, node)
  return mayBeAbsent(scope, type) ? nullable(item) : item
}

export function readCollection(
  scope: Scope,
  type: ts.Type,
  nodes: readonly ts.TypeNode[] = [],
): Type | undefined {
  const kind = COLLECTIONS.get(standardName(scope, type))
  const [first, second] = argumentsOf(scope, type)
  if (!kind || !first) return undefined
  const items = readItem(scope, first, nodes[0])
  if (second) return map(keyType(items), scope.read(deeper(scope), second, nodes[1]))
  return kind === 'set' ? { kind: 'array', items, constraints: { uniqueItems: true } } : array(items)
}

export function readTuple(
  scope: Scope,
  type: ts.TupleTypeReference,
  nodes: readonly ts.TypeNode[] = [],
): Type {
  const { ElementFlags } = scope.ts
  const { elementFlags, labeledElementDeclarations } = type.target
  if (elementFlags.includes(ElementFlags.Variadic)) return uncomputable(scope)
  const elements = argumentsOf(scope, type).map((item, index): TupleElement => {
    const optional = elementFlags[index] === ElementFlags.Optional
    return {
      type: optional ? scope.read(deeper(scope), item, nodes[index]) : readItem(scope, item, nodes[index]),
      label: labeledElementDeclarations?.[index]?.name.getText(),
      optional: optional || undefined,
      rest: elementFlags[index] === ElementFlags.Rest || undefined,
    }
  })
  return { kind: 'tuple', elements }
}

/** A reference, if the type is that of a declaration which can be kept. */
export function referenceTo(
  scope: Scope,
  symbol: ts.Symbol | undefined,
  args: readonly ts.Type[] = [],
): Reference | undefined {
  const id = scope.idOf(symbol)
  return id === undefined
    ? undefined
    : ref(
        id,
        args.map((arg) => fromType(deeper(scope), arg)),
      )
}

function enumOf({ ts, checker }: Scope, type: ts.Type): ts.Type | undefined {
  return type.flags & ts.TypeFlags.EnumLike ? checker.getBaseTypeOfLiteralType(type) : undefined
}

/** The checker spreads `boolean` and enums into their values; this gathers those that are complete. */
function readUnion(scope: Scope, type: ts.UnionType): Type {
  const present = new Set(type.types.filter((member) => !isAbsent(scope, member)))
  const wholes = [...present].map((member) => {
    const whole =
      member.flags & scope.ts.TypeFlags.BooleanLiteral
        ? scope.checker.getBooleanType()
        : enumOf(scope, member)
    return whole && membersOf(whole).every((each) => present.has(each)) ? whole : member
  })
  const data = [...new Set(wholes)].filter((member) => isData(scope, member))
  if (data.length < new Set(wholes).size) dropFunctions(scope)
  return union(data.map((member) => fromType(scope, member)))
}

function readIntersection(scope: Scope, type: ts.IntersectionType): Type {
  const { ts, checker } = scope
  if (
    type.types.some(
      (member) => member.flags & ts.TypeFlags.InstantiableNonPrimitive || isUnresolvedMapping(scope, member),
    )
  ) {
    return uncomputable(scope)
  }
  // Beside anything but an object, an object is a brand: it exists for the compiler only.
  const branded = type.types.find(
    (member) =>
      !(member.flags & (ts.TypeFlags.Object | ts.TypeFlags.NonPrimitive)) ||
      checker.isArrayLikeType(member) ||
      STANDARD.has(standardName(scope, member) ?? ''),
  )
  if (branded) return fromType(scope, branded)
  return checker.isTypeAssignableTo(type, checker.getNeverType()) ? NEVER : readObject(scope, type)
}

function readStructure(scope: Scope, type: ts.Type): Type {
  if (type.isUnion()) return readUnion(scope, type)
  if (type.isIntersection()) return readIntersection(scope, type)
  if (isTuple(scope, type)) return readTuple(scope, type)
  const standard = standardName(scope, type)
  if (standard) return readCollection(scope, type) ?? STANDARD.get(standard) ?? unsupported(scope, type)
  if (scope.owner.params.length > 0 && isUnresolvedMapping(scope, type)) return uncomputable(scope)
  const items = scope.checker.isArrayLikeType(type) ? type.getNumberIndexType() : undefined
  return items ? array(readItem(scope, items)) : readObject(scope, type)
}

function readSimple(scope: Scope, type: ts.Type): Type | undefined {
  const { TypeFlags, SymbolFlags } = scope.ts
  const value = literalValue(scope, type)
  const enumId = scope.idOf(enumOf(scope, type)?.getSymbol())
  if (enumId !== undefined) {
    const isMember = value !== undefined && type.symbol.flags & SymbolFlags.EnumMember
    return isMember ? { kind: 'literal', value, member: { id: enumId, name: type.symbol.name } } : ref(enumId)
  }
  if (value !== undefined) return literal(value)
  if (type.flags & (TypeFlags.Any | TypeFlags.Unknown)) return UNKNOWN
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
      return scope.owner.params.includes(name) ? { kind: 'param', name } : UNKNOWN
    // `this`, which is taken for the type that declares it.
    return fromType(scope, scope.checker.getDeclaredTypeOfSymbol(type.symbol))
  }
  return type.flags & TypeFlags.Instantiable ? uncomputable(scope) : undefined
}

function readNamed(scope: Scope, type: ts.Type): Type | undefined {
  const { owner } = scope
  const other = (symbol: ts.Symbol | undefined): ts.Symbol | undefined =>
    scope.depth === 0 && type === owner.type && symbol === owner.symbol ? undefined : symbol
  return (
    referenceTo(scope, other(type.aliasSymbol), type.aliasTypeArguments) ??
    referenceTo(scope, other(instanceSymbol(scope, type)), argumentsOf(scope, type)) ??
    (scope.depth > 0 ? scope.hoisted.get(type) : undefined)
  )
}

/** Throws a RangeError at the limits, as the checker does when it runs out of stack. */
export function checkLimits(scope: Scope): void {
  if (scope.depth > MAX_NESTING || ++scope.owner.steps > MAX_STEPS) throw new RangeError('Type too large')
}

export function fromType(scope: Scope, type: ts.Type): Type {
  checkLimits(scope)
  if (!isData(scope, type)) return unsupported(scope, type)
  const known = readSimple(scope, type) ?? readNamed(scope, type)
  if (known) return known
  const { open } = scope.owner
  if (open.has(type)) return scope.hoist(scope, type)
  open.add(type)
  const result = readStructure(scope, type)
  open.delete(type)
  return (scope.depth > 0 ? scope.hoisted.get(type) : undefined) ?? result
}
