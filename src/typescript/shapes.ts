/** What an interface, class, alias or enum is in the model. */

import type { ts } from 'ts-morph'
import type { Shape, TypeParameter } from '../model/declarations.js'
import type { Reference, Type } from '../model/types.js'
import { argumentsOf, instanceSymbol, isData } from './classify.js'
import { fromType, referenceTo } from './computed.js'
import { readEnum, readEnumLike } from './enums.js'
import { inheritance, isObjectLike, readObject } from './objects.js'
import { type Context, deeper, warn } from './context.js'
import { fromNode } from './written.js'

export function shapeOf(type: Type): Shape {
  if (type.kind !== 'object') return { kind: 'alias', type }
  return { kind: 'object', bases: [], fields: type.fields, extra: type.extra }
}

/** A reference to a base that the model can keep as one. The keys of any other base are copied. */
function baseReference(
  context: Context,
  base: ts.Type,
  node: ts.TypeNode | undefined,
): Reference | undefined {
  if (!isObjectLike(context, base)) return undefined
  const instance = instanceSymbol(context, base)
  const symbol = instance ?? base.aliasSymbol
  const id = context.idOf(symbol)
  if (!symbol || id === undefined) return undefined
  const isMap = base.getProperties().length === 0 && context.checker.getIndexInfosOfType(base).length > 0
  if (instance ? isMap : context.convert(symbol)?.definition.kind !== 'object') return undefined
  const written = node && fromNode(context, node)
  if (written?.kind === 'ref' && written.id === id) return written
  return referenceTo(context, symbol, instance ? argumentsOf(context, base) : base.aliasTypeArguments)
}

function withBases(context: Context, candidates: readonly ts.Type[], nodes: readonly ts.TypeNode[]): Shape {
  const { type } = context.owner
  const kept = candidates.flatMap((base) => {
    const node = nodes.find((each) => context.checker.getTypeAtLocation(each) === base)
    const reference = baseReference(context, base, node)
    return reference ? [{ base, reference }] : []
  })
  const { all, unchanged } = inheritance(
    context,
    type,
    kept.map(({ base }) => base),
  )
  const object = readObject(context, type, unchanged)
  if (object.kind !== 'object') return shapeOf(object)
  return {
    kind: 'object',
    bases: kept.map(({ reference }) => reference),
    fields: object.fields.map((field) => (all.has(field.key) ? { ...field, overrides: true } : field)),
    extra: object.extra,
  }
}

function readInstance(
  context: Context,
  declarations: readonly (ts.InterfaceDeclaration | ts.ClassDeclaration)[],
): Shape {
  const { ts, checker } = context
  const { type } = context.owner
  const nodes = declarations
    .flatMap((declaration) => declaration.heritageClauses ?? [])
    .filter((clause) => clause.token === ts.SyntaxKind.ExtendsKeyword)
    .flatMap((clause) => clause.types)
  const bases = (type.getBaseTypes() ?? []).filter((base) => !(base.flags & ts.TypeFlags.Any))
  for (const node of bases.length < nodes.length ? nodes : []) {
    if (bases.includes(checker.getTypeAtLocation(node))) continue
    const message = `The base ${node.getText()} cannot be found or leads back to ${context.path}, so its fields are missing. Correct its name or its import.`
    warn({ ...context, at: node }, 'unresolved-base', message)
  }
  const collection = bases.find(
    (base) =>
      context.isStandard(instanceSymbol(context, base)) &&
      base.getProperties().some((each) => !isData(context, checker.getTypeOfSymbol(each))),
  )
  if (collection) return shapeOf(fromType(context, collection))
  return isObjectLike(context, type) ? withBases(context, bases, nodes) : shapeOf(fromType(context, type))
}

function readAlias(context: Context, node: ts.TypeNode): Shape {
  const shape = shapeOf(fromNode(context, node))
  if (shape.kind !== 'object' || !context.ts.isIntersectionTypeNode(node)) return shape
  return withBases(
    context,
    node.types.map((member) => context.checker.getTypeFromTypeNode(member)),
    node.types,
  )
}

export function readShape(context: Context): Shape {
  const { ts } = context
  const declarations = context.owner.symbol.declarations ?? []
  const alias = declarations.find(ts.isTypeAliasDeclaration)
  if (alias) return readEnumLike(context) ?? readAlias(context, alias.type)
  const enums = declarations.filter(ts.isEnumDeclaration)
  if (enums.length > 0) return readEnum(context, enums)
  return readInstance(
    context,
    declarations.filter((each) => ts.isInterfaceDeclaration(each) || ts.isClassDeclaration(each)),
  )
}

export function readParameters(
  outer: Context,
  nodes: readonly ts.TypeParameterDeclaration[],
): TypeParameter[] {
  return nodes.map((node) => {
    // A bound only limits the uses. One that the model cannot say is dropped at no loss to the data.
    const trial = { ...outer.owner, diagnostics: [], computed: false }
    const bound = node.constraint && fromNode({ ...deeper(outer), owner: trial }, node.constraint)
    return {
      name: node.name.text,
      bound: trial.diagnostics.length > 0 || bound?.kind === 'unknown' ? undefined : bound,
      default: node.default && fromNode(deeper(outer), node.default),
    }
  })
}
