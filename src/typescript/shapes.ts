/** What an interface, class, alias or enum is in the model. */

import type { ts } from 'ts-morph'
import type { Shape, TypeParameter } from '../model/declarations.js'
import type { Reference, Type } from '../model/types.js'
import { argumentsOf, instanceSymbol, isData } from './classify.js'
import { fromType, referenceTo } from './computed.js'
import { readEnum, readEnumLike } from './enums.js'
import { inheritance, isObjectLike, readObject } from './objects.js'
import { type Scope, deeper, warn } from './context.js'
import { fromNode } from './written.js'

export function shapeOf(type: Type): Shape {
  if (type.kind !== 'object') return { kind: 'alias', type }
  return { kind: 'object', bases: [], fields: type.fields, extra: type.extra }
}

/** A reference to a base that the model can keep as one. The keys of any other base are copied. */
function baseReference(scope: Scope, base: ts.Type, node: ts.TypeNode | undefined): Reference | undefined {
  if (!isObjectLike(scope, base)) return undefined
  const instance = instanceSymbol(scope, base)
  const symbol = instance ?? base.aliasSymbol
  const id = scope.idOf(symbol)
  if (!symbol || id === undefined) return undefined
  const isMap = base.getProperties().length === 0 && scope.checker.getIndexInfosOfType(base).length > 0
  if (instance ? isMap : scope.convert(symbol)?.definition.kind !== 'object') return undefined
  const written = node && fromNode(scope, node)
  if (written?.kind === 'ref' && written.id === id) return written
  return referenceTo(scope, symbol, instance ? argumentsOf(scope, base) : base.aliasTypeArguments)
}

function withBases(scope: Scope, candidates: readonly ts.Type[], nodes: readonly ts.TypeNode[]): Shape {
  const { type } = scope.owner
  const kept = candidates.flatMap((base) => {
    const node = nodes.find((each) => scope.checker.getTypeAtLocation(each) === base)
    const reference = baseReference(scope, base, node)
    return reference ? [{ base, reference }] : []
  })
  const { all, unchanged } = inheritance(
    scope,
    type,
    kept.map(({ base }) => base),
  )
  const object = readObject(scope, type, unchanged)
  if (object.kind !== 'object') return shapeOf(object)
  return {
    kind: 'object',
    bases: kept.map(({ reference }) => reference),
    fields: object.fields.map((field) => (all.has(field.key) ? { ...field, overrides: true } : field)),
    extra: object.extra,
  }
}

function readInstance(
  scope: Scope,
  declarations: readonly (ts.InterfaceDeclaration | ts.ClassDeclaration)[],
): Shape {
  const { ts, checker } = scope
  const { type } = scope.owner
  const nodes = declarations
    .flatMap((declaration) => declaration.heritageClauses ?? [])
    .filter((clause) => clause.token === ts.SyntaxKind.ExtendsKeyword)
    .flatMap((clause) => clause.types)
  const bases = (type.getBaseTypes() ?? []).filter((base) => !(base.flags & ts.TypeFlags.Any))
  for (const node of bases.length < nodes.length ? nodes : []) {
    if (bases.includes(checker.getTypeAtLocation(node))) continue
    const message = `The base ${node.getText()} cannot be found or leads back to ${scope.path}, so its fields are missing. Correct its name or its import.`
    warn({ ...scope, at: node }, 'unresolved-base', message)
  }
  const collection = bases.find(
    (base) =>
      scope.isStandard(instanceSymbol(scope, base)) &&
      base.getProperties().some((each) => !isData(scope, checker.getTypeOfSymbol(each))),
  )
  if (collection) return shapeOf(fromType(scope, collection))
  return isObjectLike(scope, type) ? withBases(scope, bases, nodes) : shapeOf(fromType(scope, type))
}

function readAlias(scope: Scope, node: ts.TypeNode): Shape {
  const shape = shapeOf(fromNode(scope, node))
  if (shape.kind !== 'object' || !scope.ts.isIntersectionTypeNode(node)) return shape
  return withBases(
    scope,
    node.types.map((member) => scope.checker.getTypeFromTypeNode(member)),
    node.types,
  )
}

export function readShape(scope: Scope): Shape {
  const { ts } = scope
  const declarations = scope.owner.symbol.declarations ?? []
  const alias = declarations.find(ts.isTypeAliasDeclaration)
  if (alias) return readEnumLike(scope) ?? readAlias(scope, alias.type)
  const enums = declarations.filter(ts.isEnumDeclaration)
  if (enums.length > 0) return readEnum(scope, enums)
  return readInstance(
    scope,
    declarations.filter((each) => ts.isInterfaceDeclaration(each) || ts.isClassDeclaration(each)),
  )
}

export function readParameters(outer: Scope, nodes: readonly ts.TypeParameterDeclaration[]): TypeParameter[] {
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
