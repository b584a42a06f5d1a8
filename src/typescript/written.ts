/** Types as the source writes them. The checker forgets aliases of primitives and the order of a union. */

import type { ts } from 'ts-morph'
import { NULL, UNKNOWN, formatted, map, ref, union } from '../model/build.js'
import type { Type } from '../model/types.js'
import { isAbsent, isData, isTuple, membersOf } from './classify.js'
import { checkLimits, dropFunctions, fromType, readCollection, readTuple } from './computed.js'
import { keyType } from './objects.js'
import { type Scope, deeper, resolveAlias, warn } from './context.js'

/** Types of the browser and of Node, whose libraries are not loaded. */
const PLATFORM = new Map<string, Type>([
  ['Blob', { kind: 'file' }],
  ['File', { kind: 'file' }],
  ['Buffer', formatted('binary')],
  ['URL', formatted('uri')],
])

function symbolAt(scope: Scope, name: ts.Node): ts.Symbol | undefined {
  const symbol = scope.checker.getSymbolAtLocation(name)
  const target = symbol && resolveAlias(scope, symbol)
  return target?.declarations?.length ? target : undefined
}

function unresolved(scope: Scope, name: ts.Node): Type {
  const text = name.getText()
  const known = PLATFORM.get(text)
  if (known) return known
  warn(
    { ...scope, at: name },
    'unresolved-name',
    `Cannot find ${text}, so it is read as unknown. Declare it, or install what it is imported from.`,
  )
  return UNKNOWN
}

function standardArguments(
  scope: Scope,
  node: ts.TypeNode | undefined,
  name: string,
): readonly ts.TypeNode[] {
  if (!node || !scope.ts.isTypeReferenceNode(node)) return []
  const symbol = symbolAt(scope, node.typeName)
  return (symbol?.name === name && scope.isStandard(symbol) && node.typeArguments) || []
}

/** `Record<K, V>` with endless keys, or `Partial<Record<K, V>>` with named ones: no key is required. */
function readRecord(outer: Scope, node: ts.TypeNode, type: ts.Type): Type | undefined {
  const [partial] = standardArguments(outer, node, 'Partial')
  const [keysNode, valuesNode] = standardArguments(outer, partial ?? node, 'Record')
  if (!keysNode || !valuesNode) return undefined
  const finite = type.getProperties().length > 0
  if (finite && !(partial && outer.ts.isTypeReferenceNode(keysNode))) return undefined
  const scope = deeper(outer)
  const values = fromNode(scope, valuesNode)
  if (values.kind === 'never' || scope.ts.isTemplateLiteralTypeNode(keysNode)) return undefined
  const anyKey = membersOf(scope.checker.getTypeFromTypeNode(keysNode)).some((each) => !isData(scope, each))
  return anyKey ? undefined : map(keyType(fromNode(scope, keysNode)), values)
}

function readReference(
  scope: Scope,
  node: ts.NodeWithTypeArguments,
  name: ts.Node,
  type: ts.Type,
): Type | undefined {
  const symbol = symbolAt(scope, name)
  if (!symbol) return unresolved(scope, name)
  const args = node.typeArguments ?? []
  const id = scope.idOf(symbol)
  if (id !== undefined)
    return ref(
      id,
      args.map((arg) => fromNode(deeper(scope), arg)),
    )
  if (scope.isStandard(symbol) && symbol === type.getSymbol()) return readCollection(scope, type, args)
  return readRecord(scope, node, type)
}

function readUnion(scope: Scope, node: ts.UnionTypeNode): Type {
  const present = node.types.filter((member) => !isAbsent(scope, scope.checker.getTypeFromTypeNode(member)))
  const data = present.filter((member) => isData(scope, scope.checker.getTypeFromTypeNode(member)))
  if (data.length < present.length) dropFunctions(scope)
  return present.length === 0 ? NULL : union(data.map((member) => fromNode(scope, member)))
}

/** The type of each value of a tuple element, without its label, `?` or `...[]`. */
function elementNode({ ts }: Scope, element: ts.TypeNode): ts.TypeNode {
  const wrapped =
    ts.isNamedTupleMember(element) || ts.isOptionalTypeNode(element) || ts.isRestTypeNode(element)
  const inner = wrapped ? element.type : element
  const rest = ts.isRestTypeNode(element) || (ts.isNamedTupleMember(element) && element.dotDotDotToken)
  return rest && ts.isArrayTypeNode(inner) ? inner.elementType : inner
}

/** What a computed type is made from goes unconverted, so an unknown name in it would go unnoticed. */
function checkNames(scope: Scope, node: ts.Node): void {
  const { ts } = scope
  if (ts.isTypeLiteralNode(node)) return
  const name = ts.isTypeReferenceNode(node)
    ? node.typeName
    : ts.isTypeQueryNode(node)
      ? node.exprName
      : undefined
  if (name && !symbolAt(scope, name)) unresolved(scope, name)
  node.forEachChild((child) => checkNames(scope, child))
}

function readWritten(scope: Scope, node: ts.TypeNode, type: ts.Type): Type | undefined {
  const { ts } = scope
  if (ts.isParenthesizedTypeNode(node)) return fromNode(scope, node.type)
  if (ts.isTypeOperatorNode(node) && node.operator === ts.SyntaxKind.ReadonlyKeyword)
    return fromNode(scope, node.type)
  if (ts.isUnionTypeNode(node)) return readUnion(scope, node)
  if (ts.isArrayTypeNode(node)) return readCollection(scope, type, [node.elementType])
  if (ts.isTupleTypeNode(node) && isTuple(scope, type)) {
    // A spread tuple moves the elements after it away from their nodes.
    const aligned = node.elements.length === type.target.elementFlags.length
    return readTuple(scope, type, aligned ? node.elements.map((element) => elementNode(scope, element)) : [])
  }
  if (ts.isTypeReferenceNode(node)) return readReference(scope, node, node.typeName, type)
  if (ts.isExpressionWithTypeArguments(node)) return readReference(scope, node, node.expression, type)
  if (ts.isImportTypeNode(node) && node.qualifier && !node.isTypeOf)
    return readReference(scope, node, node.qualifier, type)
  return undefined
}

export function fromNode(scope: Scope, node: ts.TypeNode): Type {
  checkLimits(scope)
  const type = scope.checker.getTypeFromTypeNode(node)
  const written = isData(scope, type) ? readWritten(scope, node, type) : undefined
  if (written) return written
  checkNames(scope, node)
  return fromType(scope, type)
}

/** `node` is how the type was declared, before any type arguments were filled in or `?` was added. */
export function readType(scope: Scope, type: ts.Type, node?: ts.TypeNode): Type {
  if (!node || scope.isStandardFile(node.getSourceFile())) return fromType(scope, type)
  const present = (each: ts.Type): ts.Type[] => membersOf(each).filter((member) => !isAbsent(scope, member))
  const [actual, declared] = [present(type), present(scope.checker.getTypeFromTypeNode(node))]
  const same =
    actual.length === declared.length && actual.every((member, index) => member === declared[index])
  return same ? fromNode(scope, node) : fromType(scope, type)
}
