/** Types as the source writes them. The checker forgets aliases of primitives and the order of a union. */

import type { ts } from 'ts-morph'
import { NULL, UNKNOWN, formatted, map, ref, union } from '../model/build.js'
import type { Type } from '../model/types.js'
import { isAbsent, isData, isTuple, membersOf } from './classify.js'
import { checkLimits, dropFunctions, fromType, readCollection, readTuple } from './computed.js'
import { keyType } from './objects.js'
import { type Context, deeper, resolveAlias, warn } from './context.js'

/** Types of the browser and of Node, whose libraries are not loaded. */
const PLATFORM = new Map<string, Type>([
  ['Blob', { kind: 'file' }],
  ['File', { kind: 'file' }],
  ['Buffer', formatted('binary')],
  ['URL', formatted('uri')],
])

function symbolAt(context: Context, name: ts.Node): ts.Symbol | undefined {
  const symbol = context.checker.getSymbolAtLocation(name)
  const target = symbol && resolveAlias(context, symbol)
  return target?.declarations?.length ? target : undefined
}

function unresolved(context: Context, name: ts.Node): Type {
  const text = name.getText()
  const known = PLATFORM.get(text)
  if (known) return known
  warn(
    { ...context, at: name },
    'unresolved-name',
    `Cannot find ${text}, so it is read as unknown. Declare it, or install what it is imported from.`,
  )
  return UNKNOWN
}

function standardArguments(
  context: Context,
  node: ts.TypeNode | undefined,
  name: string,
): readonly ts.TypeNode[] {
  if (!node || !context.ts.isTypeReferenceNode(node)) return []
  const symbol = symbolAt(context, node.typeName)
  return (symbol?.name === name && context.isStandard(symbol) && node.typeArguments) || []
}

/** `Record<K, V>` with endless keys, or `Partial<Record<K, V>>` with named ones: no key is required. */
function readRecord(outer: Context, node: ts.TypeNode, type: ts.Type): Type | undefined {
  const [partial] = standardArguments(outer, node, 'Partial')
  const [keysNode, valuesNode] = standardArguments(outer, partial ?? node, 'Record')
  if (!keysNode || !valuesNode) return undefined
  const finite = type.getProperties().length > 0
  if (finite && !(partial && outer.ts.isTypeReferenceNode(keysNode))) return undefined
  const context = deeper(outer)
  const values = fromNode(context, valuesNode)
  if (values.kind === 'never' || context.ts.isTemplateLiteralTypeNode(keysNode)) return undefined
  const anyKey = membersOf(context.checker.getTypeFromTypeNode(keysNode)).some(
    (each) => !isData(context, each),
  )
  return anyKey ? undefined : map(keyType(fromNode(context, keysNode)), values)
}

function readReference(
  context: Context,
  node: ts.NodeWithTypeArguments,
  name: ts.Node,
  type: ts.Type,
): Type | undefined {
  const symbol = symbolAt(context, name)
  if (!symbol) return unresolved(context, name)
  const args = node.typeArguments ?? []
  const id = context.idOf(symbol)
  if (id !== undefined)
    return ref(
      id,
      args.map((arg) => fromNode(deeper(context), arg)),
    )
  if (context.isStandard(symbol) && symbol === type.getSymbol()) return readCollection(context, type, args)
  return readRecord(context, node, type)
}

function readUnion(context: Context, node: ts.UnionTypeNode): Type {
  const present = node.types.filter(
    (member) => !isAbsent(context, context.checker.getTypeFromTypeNode(member)),
  )
  const data = present.filter((member) => isData(context, context.checker.getTypeFromTypeNode(member)))
  if (data.length < present.length) dropFunctions(context)
  return present.length === 0 ? NULL : union(data.map((member) => fromNode(context, member)))
}

/** The type of each value of a tuple element, without its label, `?` or `...[]`. */
function elementNode({ ts }: Context, element: ts.TypeNode): ts.TypeNode {
  const wrapped =
    ts.isNamedTupleMember(element) || ts.isOptionalTypeNode(element) || ts.isRestTypeNode(element)
  const inner = wrapped ? element.type : element
  const rest = ts.isRestTypeNode(element) || (ts.isNamedTupleMember(element) && element.dotDotDotToken)
  return rest && ts.isArrayTypeNode(inner) ? inner.elementType : inner
}

/** What a computed type is made from goes unconverted, so an unknown name in it would go unnoticed. */
function checkNames(context: Context, node: ts.Node): void {
  const { ts } = context
  if (ts.isTypeLiteralNode(node)) return
  const name = ts.isTypeReferenceNode(node)
    ? node.typeName
    : ts.isTypeQueryNode(node)
      ? node.exprName
      : undefined
  if (name && !symbolAt(context, name)) unresolved(context, name)
  node.forEachChild((child) => checkNames(context, child))
}

function readWritten(context: Context, node: ts.TypeNode, type: ts.Type): Type | undefined {
  const { ts } = context
  if (ts.isParenthesizedTypeNode(node)) return fromNode(context, node.type)
  if (ts.isTypeOperatorNode(node) && node.operator === ts.SyntaxKind.ReadonlyKeyword)
    return fromNode(context, node.type)
  if (ts.isUnionTypeNode(node)) return readUnion(context, node)
  if (ts.isArrayTypeNode(node)) return readCollection(context, type, [node.elementType])
  if (ts.isTupleTypeNode(node) && isTuple(context, type)) {
    // A spread tuple moves the elements after it away from their nodes.
    const aligned = node.elements.length === type.target.elementFlags.length
    return readTuple(
      context,
      type,
      aligned ? node.elements.map((element) => elementNode(context, element)) : [],
    )
  }
  if (ts.isTypeReferenceNode(node)) return readReference(context, node, node.typeName, type)
  if (ts.isExpressionWithTypeArguments(node)) return readReference(context, node, node.expression, type)
  if (ts.isImportTypeNode(node) && node.qualifier && !node.isTypeOf)
    return readReference(context, node, node.qualifier, type)
  return undefined
}

export function fromNode(context: Context, node: ts.TypeNode): Type {
  checkLimits(context)
  const type = context.checker.getTypeFromTypeNode(node)
  const written = isData(context, type) ? readWritten(context, node, type) : undefined
  if (written) return written
  checkNames(context, node)
  return fromType(context, type)
}

/** `node` is how the type was declared, before any type arguments were filled in or `?` was added. */
export function readType(context: Context, type: ts.Type, node?: ts.TypeNode): Type {
  if (!node || context.isStandardFile(node.getSourceFile())) return fromType(context, type)
  const present = (each: ts.Type): ts.Type[] => membersOf(each).filter((member) => !isAbsent(context, member))
  const [actual, declared] = [present(type), present(context.checker.getTypeFromTypeNode(node))]
  const same =
    actual.length === declared.length && actual.every((member, index) => member === declared[index])
  return same ? fromNode(context, node) : fromType(context, type)
}
