/** Names that lead nowhere. The checker reads each as `any`, and says nothing unless it is asked for errors. */

import type { ts } from 'ts-morph'
import { UNKNOWN, formatted } from '../model/build.js'
import type { Type } from '../model/types.js'
import { type Context, resolveAlias, warn } from './context.js'

/** Types of the browser and of Node, whose libraries are not loaded. */
const PLATFORM = new Map<string, Type>([
  ['Blob', { kind: 'file' }],
  ['File', { kind: 'file' }],
  ['Buffer', formatted('binary')],
  ['URL', formatted('uri')],
])

export function symbolAt(context: Context, name: ts.Node): ts.Symbol | undefined {
  const symbol = context.checker.getSymbolAtLocation(name)
  const target = symbol && resolveAlias(context, symbol)
  return target?.declarations?.length ? target : undefined
}

const cannotFind = (text: string): string =>
  `Cannot find ${text}, so it is read as unknown. Declare it, or install what it is imported from.`

export function unresolved(context: Context, name: ts.Node): Type {
  const known = PLATFORM.get(name.getText())
  if (!known) warn({ ...context, at: name }, 'unresolved-name', cannotFind(name.getText()))
  return known ?? UNKNOWN
}

/** What a computed type is made from goes unconverted, so an unknown name in it would go unnoticed. */
export function checkNames(context: Context, node: ts.Node): void {
  const { ts } = context
  // A member is checked if it is read. One whose key is unknown never is.
  if (ts.isTypeLiteralNode(node)) {
    for (const index of node.members.filter(ts.isIndexSignatureDeclaration))
      index.parameters.forEach((key) => checkNames(context, key))
    return
  }
  const name = ts.isTypeReferenceNode(node)
    ? node.typeName
    : ts.isTypeQueryNode(node)
      ? node.exprName
      : undefined
  if (name && !symbolAt(context, name)) unresolved(context, name)
  node.forEachChild((child) => checkNames(context, child))
}

/** An `any` that nobody wrote comes from a name that was not found, perhaps in another declaration. */
export function readAny(context: Context, type: ts.Type): Type {
  if (type === context.checker.getAnyType()) return UNKNOWN
  const name = type.aliasSymbol?.name
  const known = PLATFORM.get(name ?? '')
  if (known) return known
  const isTold = context.owner.diagnostics.some(
    ({ code, message }) => code === 'unresolved-name' && message.includes(name ?? ''),
  )
  if (!isTold)
    warn(context, 'unresolved-name', cannotFind(name ?? `a name that ${context.path} is made from`))
  return UNKNOWN
}
