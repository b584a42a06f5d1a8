/** Enums, and the aliases and namespaces that stand in for them. */

import type { ts } from 'ts-morph'
import { FLOAT, STRING } from '../model/build.js'
import type { EnumMember, EnumShape } from '../model/declarations.js'
import { literalValue, membersOf } from './classify.js'
import { documentation } from './docs.js'
import { type Context, type Tools, warn } from './context.js'
import { constDeclaration, constantValue } from './values.js'

export function readEnum(context: Context, declarations: readonly ts.EnumDeclaration[]): EnumShape {
  const nodes = declarations.flatMap((declaration) => [...declaration.members])
  const members = nodes.flatMap((node): EnumMember[] => {
    const name = context.checker.getSymbolAtLocation(node.name)?.name ?? node.name.getText()
    const value = context.checker.getConstantValue(node)
    if (typeof value === 'string' || (value !== undefined && Number.isFinite(value))) {
      return [{ name, value, ...documentation(context, [node]) }]
    }
    const message = `Cannot work out a JSON value for ${context.path}.${name}, so any number is accepted. Give it a constant value.`
    warn({ ...context, at: node }, 'dynamic-value', message)
    return []
  })
  return { kind: 'enum', members, open: members.length < nodes.length ? FLOAT : undefined }
}

function memberOf(tools: Tools, symbol: ts.Symbol): EnumMember | undefined {
  const value = constantValue(tools, symbol)
  if (value === undefined || (typeof value === 'object' && value !== null)) return undefined
  return { name: symbol.name, value, ...documentation(tools, symbol.declarations ?? []) }
}

/** The constants of a namespace that are strings or numbers. One that is typed as an enum only names a member of that. */
export function namespaceConstants(tools: Tools, symbol: ts.Symbol): ts.Symbol[] {
  const { ts, checker } = tools
  if (!(symbol.flags & ts.SymbolFlags.ValueModule)) return []
  const isScalar = ({ flags }: ts.Type): boolean =>
    (flags & (ts.TypeFlags.StringLike | ts.TypeFlags.NumberLike)) !== 0
  return checker.getExportsOfModule(symbol).filter((each) => {
    if (!constDeclaration(tools, each)) return false
    const type = checker.getTypeOfSymbol(each)
    return (
      membersOf(type).every(isScalar) && (!(type.flags & ts.TypeFlags.EnumLike) || !!memberOf(tools, each))
    )
  })
}

/** A namespace of constants that has no type of its name. */
export function readNamespace(context: Context): EnumShape {
  const constants = namespaceConstants(context, context.owner.symbol)
  const members = constants.flatMap((symbol) => {
    const member = memberOf(context, symbol)
    const message = `Cannot work out the value of ${context.path}.${symbol.name}, so it is left out. Give it a constant value.`
    if (!member) warn({ ...context, at: symbol.valueDeclaration ?? context.at }, 'dynamic-value', message)
    return member ?? []
  })
  return { kind: 'enum', members }
}

/**
 * An alias whose values a constant object or a namespace of the same name spells out. If the alias is
 * `string` or `number`, those are the known values of an open enum.
 */
export function readEnumLike(context: Context): EnumShape | undefined {
  const { ts, checker } = context
  const { symbol, type } = context.owner
  if (!(symbol.flags & (ts.SymbolFlags.Variable | ts.SymbolFlags.ValueModule))) return undefined
  const candidates = checker
    .getTypeOfSymbol(symbol)
    .getProperties()
    .filter((property) => checker.isTypeAssignableTo(checker.getTypeOfSymbol(property), type))
  const members = candidates.flatMap((property) => memberOf(context, property) ?? [])
  if (members.length === 0) return undefined
  if (type.flags & ts.TypeFlags.String) return { kind: 'enum', members, open: STRING }
  if (type.flags & ts.TypeFlags.Number) return { kind: 'enum', members, open: FLOAT }
  const values = new Set<unknown>(members.map((member) => member.value))
  const complete = membersOf(type).every((each) =>
    values.has(each.flags & ts.TypeFlags.Null ? null : literalValue(context, each)),
  )
  return complete ? { kind: 'enum', members } : undefined
}
