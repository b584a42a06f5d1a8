/** Unions whose members are told apart by one field. */

import { NULL } from '../../model/build.js'
import type { Field, Type } from '../../model/types.js'
import { Class } from '../interpret/classes.js'
import { Program, quietly } from '../interpret/program.js'
import type { Variable } from '../interpret/terms.js'
import { aliasedType } from './aliases.js'
import { entityOf } from './entities.js'
import { bindVariables } from './generics.js'
import { kindOf } from './kinds.js'
import type { Context } from './library.js'
import { flatFields } from './records.js'

export function classBehind(type: Type, program: Program): Class | undefined {
  const entity = type.kind === 'ref' ? entityOf(program, type.id) : undefined
  return entity?.kind === 'class' ? entity : undefined
}

/** An alias that is discriminated itself opens those below it too, which would double the work at each level. */
function openAlias(alias: Variable, args: readonly Type[], context: Context): Type {
  if (args.length > 0) return aliasedType(alias, args, context)
  const [known, where] = context.opened?.get(alias) ?? []
  if (known && where && where.config === context.config && where.overrides === context.overrides) return known
  const type = aliasedType(alias, args, context)
  context.opened?.set(alias, [type, context])
  return type
}

/** The members of a union, with the aliases among them opened up, each once. */
export function leaves(type: Type, context: Context, opened = new Set<string>()): Type[] {
  if (type.kind === 'union') return type.members.flatMap((member) => leaves(member, context, opened))
  const entity = type.kind === 'ref' ? entityOf(context.program, type.id) : undefined
  if (type.kind !== 'ref' || entity?.kind !== 'variable') return [type]
  if (opened.has(type.id)) return []
  if (context.inlining.includes(entity) || context.inlining.length > 64) return [type]
  opened.add(type.id)
  const outer = context.opened ? context : { ...context, opened: new Map() }
  const inner = { ...outer, inlining: [...context.inlining, entity] }
  return leaves(openAlias(entity, type.args, outer), inner, opened)
}

/** A tag's own type may lead back to the union. */
const beingRead = (): Set<Class> => new Set()

function tagField(type: Type, name: string, context: Context): Field | undefined {
  // A member of a union inside the union, which has been made to demand that one's tag.
  if (type.kind === 'intersection' && type.members[0]) return tagField(type.members[0], name, context)
  if (type.kind === 'object') return type.fields.find((field) => field.name === name)
  const cls = classBehind(type, context.program)
  const reading = context.program.state(beingRead)
  if (!cls || type.kind !== 'ref' || reading.has(cls)) return undefined
  const inner = { ...context, config: undefined, variables: bindVariables(cls, type.args, context) }
  reading.add(cls)
  try {
    return quietly(cls, () => (kindOf(cls).shape?.(cls, inner) ? undefined : flatFields(cls, inner, name)[0]))
  } finally {
    reading.delete(cls)
  }
}

/** Marks a union as told apart by the field `name`, which input must then give even if it has a default. */
export function discriminate(type: Type, name: string, context: Context): Type {
  const all = leaves(type, context)
  const members = all.filter((member) => member.kind !== 'null')
  const tags = members.map((member) => tagField(member, name, context))
  const direct = type.kind === 'union' && type.members.every((member) => all.includes(member))
  const demands = context.view === 'input' && tags.some((tag) => tag?.optional)
  if (!direct && !demands) return type

  const tagged = members.map((member, index): Type => {
    const tag = tags[index]
    if (!demands || !tag?.optional) return member
    const required = { key: tag.key, name: tag.name, type: tag.type, optional: false }
    return { kind: 'intersection', members: [member, { kind: 'object', fields: [required] }] }
  })
  const key = tags[0]?.key
  const uniform = tags.every((tag) => tag && tag.key === key && (demands || !tag.optional))
  const whole = members.length < all.length ? [...tagged, NULL] : tagged
  if (whole.length === 1 && whole[0]) return whole[0]
  return { kind: 'union', members: whole, discriminator: uniform && tagged.length > 1 ? key : undefined }
}

/** Some libraries tell the classes of any union apart by their tags, without being asked to. */
export function withImplicitTags(type: Type, context: Context): Type {
  if (type.kind !== 'union' || type.members[1]?.kind === 'null') return type
  if (type.members.filter((member) => member.kind === 'ref').length < 2) return type
  for (const member of type.members) {
    const cls = classBehind(member, context.program)
    if (!cls) continue
    const name = kindOf(cls).tag?.(cls)
    return name === undefined ? type : discriminate(type, name, context)
  }
  return type
}
