/** Fields, index signatures and bases of object types. */

import type { ts } from 'ts-morph'
import { INTEGER, NEVER, STRING, map, union } from '../model/build.js'
import type { Extra, Field, Type } from '../model/types.js'
import { hasObjectFlag, isAbsent, isData, mayBeAbsent } from './classify.js'
import { documentation } from './docs.js'
import { type Context, deeper, nameOf, warn } from './context.js'

/** The checker's `CheckFlags.Readonly`. Its public API cannot tell what `Readonly<T>` or `as const` did. */
const READONLY_FLAG = 8

function isReadonly({ ts }: Context, property: ts.Symbol): boolean {
  if (property.flags & ts.SymbolFlags.Transient) {
    const { links } = property as { links?: { checkFlags?: number } }
    if ((links?.checkFlags ?? 0) & READONLY_FLAG) return true
  }
  const node = property.valueDeclaration
  return node !== undefined && (ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Readonly) !== 0
}

function isHidden({ ts }: Context, property: ts.Symbol): boolean {
  const node = property.valueDeclaration
  if (node && ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier) return true
  // The checker's names for `#private` members and for those keyed by a symbol.
  return /^__[#@]/.test(String(property.escapedName))
}

function readField(outer: Context, property: ts.Symbol): Field[] {
  const { ts, checker } = outer
  if (isHidden(outer, property)) return []
  const key = property.name
  const declarations = property.declarations ?? []
  const [node] = declarations
  const at = node && !outer.isStandardFile(node.getSourceFile()) ? nameOf(outer, node) : outer.at
  const context = { ...deeper(outer), at, path: `${outer.path}.${key}` }
  const type = checker.getTypeOfSymbol(property)
  // A class's accessors lie on its prototype, where JSON.stringify does not look.
  if (!isData(context, type) || (node && ts.isAccessor(node) && ts.isClassLike(node.parent))) {
    const written = node && ts.getNameOfDeclaration(node.parent as ts.Declaration)?.getText()
    const path = written ? `${written}.${key}` : context.path
    warn(context, 'not-data', `${path} is not JSON data and is left out. Move it to a separate type.`)
    return []
  }
  const typed = declarations.filter(
    (each) => ts.isPropertySignature(each) || ts.isPropertyDeclaration(each) || ts.isParameter(each),
  )
  return [
    {
      key,
      name: key,
      type: isAbsent(context, type) ? NEVER : context.read(context, type, typed[0]?.type),
      optional: (property.flags & ts.SymbolFlags.Optional) !== 0 || mayBeAbsent(context, type),
      readonly: isReadonly(context, property) || undefined,
      ...documentation(context, declarations),
    },
  ]
}

/** Numbers as keys are taken to be whole: as floats, Python would write the key `1` back as `1.0`. */
export const keyType = (keys: Type): Type => (keys.kind === 'number' ? INTEGER : keys)

/** With those that the checker drops because the type of their keys cannot be found. */
export function indexInfos(context: Context, type: ts.Type): ts.IndexInfo[] {
  const { ts, checker } = context
  const owners = new Set([type])
  for (const owner of owners)
    for (const base of owner.isIntersection() ? owner.types : (owner.getBaseTypes() ?? [])) owners.add(base)
  const lost = [...owners]
    .flatMap((owner) => owner.getSymbol()?.members?.get(ts.InternalSymbolName.Index)?.declarations ?? [])
    .filter(ts.isIndexSignatureDeclaration)
    .flatMap((declaration): ts.IndexInfo[] => {
      const key = declaration.parameters[0]?.type
      if (!key || !declaration.type || !(checker.getTypeFromTypeNode(key).flags & ts.TypeFlags.Any)) return []
      context.read(context, checker.getTypeFromTypeNode(key), key)
      const values = checker.getTypeFromTypeNode(declaration.type)
      return [{ keyType: checker.getStringType(), type: values, isReadonly: false, declaration }]
    })
  return [...checker.getIndexInfosOfType(type), ...lost]
}

function indexSignature(outer: Context, type: ts.Type): { keys: Type; values: Type } | undefined {
  const { ts, checker } = outer
  const context = deeper(outer)
  const indexes = indexInfos(context, type).filter((index) => isData(context, index.keyType))
  if (indexes.length === 0) return undefined
  const numeric = indexes.every(
    (index) =>
      index.keyType.flags & ts.TypeFlags.Number || checker.typeToString(index.keyType) === '`${number}`',
  )
  const values = indexes.map((index) =>
    isAbsent(context, index.type) ? NEVER : context.read(context, index.type, index.declaration?.type),
  )
  return { keys: numeric ? INTEGER : STRING, values: union(values) }
}

/** An object with all its keys but `inherited`, or a map if it has an index signature and nothing else. */
export function readObject(context: Context, type: ts.Type, inherited?: ReadonlySet<string>): Type {
  const properties = type.getProperties()
  const index = indexSignature(context, type)
  const closed = index?.values.kind === 'never'
  if (index && !closed && properties.length === 0) return map(index.keys, index.values)
  const extra: Extra = closed ? 'forbid' : index?.values
  const fields = properties
    .filter((each) => !inherited?.has(each.name))
    .flatMap((each) => readField(context, each))
  return { kind: 'object', fields, extra }
}

export function isObjectLike(context: Context, type: ts.Type): boolean {
  if (type.isIntersection()) return type.types.every((member) => isObjectLike(context, member))
  return hasObjectFlag(context, type, ~0) && !context.checker.isArrayLikeType(type)
}

/** The keys that `bases` have, and those among them that `type` takes over unchanged. */
export function inheritance(
  context: Context,
  type: ts.Type,
  bases: readonly ts.Type[],
): { all: Set<string>; unchanged: Set<string> } {
  const all = new Set<string>()
  const changed = new Set<string>()
  for (const theirs of bases.flatMap((base) => base.getProperties())) {
    const ours = context.checker.getPropertyOfType(type, theirs.name)
    const same =
      ours === theirs ||
      (ours?.declarations?.length === theirs.declarations?.length &&
        ours?.declarations?.[0] === theirs.declarations?.[0] &&
        !type.isIntersection() &&
        !((ours?.flags ?? 0) & context.ts.SymbolFlags.Optional) ===
          !(theirs.flags & context.ts.SymbolFlags.Optional))
    all.add(theirs.name)
    if (!same) changed.add(theirs.name)
  }
  return { all, unchanged: new Set([...all].filter((key) => !changed.has(key))) }
}
