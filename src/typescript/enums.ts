/** Enums, and the aliases that stand in for them. */

import type { ts } from 'ts-morph'
import { FLOAT, STRING } from '../model/build.js'
import type { EnumMember, EnumShape } from '../model/declarations.js'
import { literalValue, membersOf } from './classify.js'
import { documentation } from './docs.js'
import { type Context, warn } from './context.js'

export function readEnum(context: Context, declarations: readonly ts.EnumDeclaration[]): EnumShape {
  const nodes = declarations.flatMap((declaration) => [...declaration.members])
  const members = nodes.flatMap((node): EnumMember[] => {
    const name = context.checker.getSymbolAtLocation(node.name)?.name ?? node.name.getText()
    const value = context.checker.getConstantValue(node)
    if (typeof value === 'string' || (value !== undefined && Number.isFinite(value))) {
      return [{ name, value, ...documentation(context, [node]) }]
    }
    const message = `The source gives no JSON value for ${context.path}.${name}, so any number is accepted. Give it a constant value.`
    warn({ ...context, at: node }, 'dynamic-value', message)
    return []
  })
  return { kind: 'enum', members, open: members.length < nodes.length ? FLOAT : undefined }
}

/**
 * An alias whose values a constant object or a namespace of the same name spells out. If the alias is
 * `string` or `number`, those are the known values of an open enum.
 */
export function readEnumLike(context: Context): EnumShape | undefined {
  const { ts, checker } = context
  const { symbol, type } = context.owner
  if (!(symbol.flags & (ts.SymbolFlags.Variable | ts.SymbolFlags.ValueModule))) return undefined
  const members = checker
    .getTypeOfSymbol(symbol)
    .getProperties()
    .flatMap((property): EnumMember[] => {
      const own = checker.getTypeOfSymbol(property)
      const value = own.flags & ts.TypeFlags.Null ? null : literalValue(context, own)
      if (value === undefined || !checker.isTypeAssignableTo(own, type)) return []
      return [{ name: property.name, value, ...documentation(context, property.declarations ?? []) }]
    })
  if (members.length === 0) return undefined
  if (type.flags & ts.TypeFlags.String) return { kind: 'enum', members, open: STRING }
  if (type.flags & ts.TypeFlags.Number) return { kind: 'enum', members, open: FLOAT }
  const values = new Set<unknown>(members.map((member) => member.value))
  const complete = membersOf(type).every((each) =>
    values.has(each.flags & ts.TypeFlags.Null ? null : literalValue(context, each)),
  )
  return complete ? { kind: 'enum', members } : undefined
}
