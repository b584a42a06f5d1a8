/** Questions about the checker's types. */

import type { ts } from 'ts-morph'
import type { Tools } from './context.js'

export const membersOf = (type: ts.Type): readonly ts.Type[] => (type.isUnion() ? type.types : [type])

export const isAbsent = ({ ts }: Tools, type: ts.Type): boolean => (type.flags & ts.TypeFlags.VoidLike) !== 0

export const mayBeAbsent = (tools: Tools, type: ts.Type): boolean =>
  membersOf(type).some((member) => isAbsent(tools, member))

export function hasObjectFlag({ ts }: Tools, type: ts.Type, flag: ts.ObjectFlags): boolean {
  return (type.flags & ts.TypeFlags.Object) !== 0 && ((type as ts.ObjectType).objectFlags & flag) !== 0
}

const isReference = (tools: Tools, type: ts.Type): type is ts.TypeReference =>
  hasObjectFlag(tools, type, tools.ts.ObjectFlags.Reference)

export const isTuple = ({ checker }: Tools, type: ts.Type): type is ts.TupleTypeReference =>
  checker.isTupleType(type)

/** Of an interface, class, array or tuple; without the one that the checker appends for `this`. */
export function argumentsOf(tools: Tools, type: ts.Type): readonly ts.Type[] {
  if (!isReference(tools, type)) return []
  return tools.checker.getTypeArguments(type).slice(0, type.target.typeParameters?.length ?? 0)
}

/** The interface or class that a type is an instance of. */
export function instanceSymbol(tools: Tools, type: ts.Type): ts.Symbol | undefined {
  const target = isReference(tools, type) ? type.target : type
  return target.isClassOrInterface() ? target.getSymbol() : undefined
}

/** The name of an interface of the standard library, such as `Date`. */
export function standardName(tools: Tools, type: ts.Type): string | undefined {
  const symbol = instanceSymbol(tools, type)
  return tools.isStandard(symbol) ? symbol?.name : undefined
}

export const COLLECTIONS = new Map<string | undefined, 'array' | 'set' | 'map'>([
  ['Array', 'array'],
  ['ReadonlyArray', 'array'],
  ['Set', 'set'],
  ['ReadonlySet', 'set'],
  ['Map', 'map'],
  ['ReadonlyMap', 'map'],
])

const BEHAVIOUR = /^(Promise(Like)?|\w*Function|RegExp|Symbol|Weak\w+|\w*(Iterator|Iterable|Generator))$/

/** False for functions, symbols, promises and the like, and for containers of nothing else. */
export function isData(tools: Tools, type: ts.Type, seen = new Set<ts.Type>()): boolean {
  const { ts, checker } = tools
  if (type.flags & ts.TypeFlags.ESSymbolLike) return false
  if (!(type.flags & ts.TypeFlags.StructuredType) || seen.has(type) || seen.size > 50) return true
  const holdsData = (inner: ts.Type): boolean => isData(tools, inner, new Set(seen).add(type))
  if (type.isUnion()) {
    const present = type.types.filter(
      (member) => !isAbsent(tools, member) && !(member.flags & ts.TypeFlags.Null),
    )
    return present.length === 0 || present.some(holdsData)
  }
  const name = standardName(tools, type)
  if (COLLECTIONS.has(name)) return argumentsOf(tools, type).every(holdsData)
  if (name) return !BEHAVIOUR.test(name)
  if (type.getCallSignatures().length + type.getConstructSignatures().length > 0) return false
  return (
    type.getProperties().length > 0 ||
    checker.getIndexInfosOfType(type).every((index) => holdsData(index.type))
  )
}

/** A mapped type whose keys depend on a type parameter. The checker prints just those as mapped types. */
export function isUnresolvedMapping(tools: Tools, type: ts.Type): boolean {
  const { ts, checker } = tools
  if (!hasObjectFlag(tools, type, ts.ObjectFlags.Mapped)) return false
  const node = checker.typeToTypeNode(
    type,
    undefined,
    ts.NodeBuilderFlags.InTypeAlias | ts.NodeBuilderFlags.IgnoreErrors,
  )
  return node !== undefined && ts.isMappedTypeNode(node)
}

export function literalValue({ ts, checker }: Tools, type: ts.Type): string | number | boolean | undefined {
  if (type.flags & ts.TypeFlags.BooleanLiteral) return checker.typeToString(type) === 'true'
  if (!type.isLiteral()) return undefined
  const { value } = type
  return typeof value === 'object' ? Number(value.base10Value) * (value.negative ? -1 : 1) : value
}
