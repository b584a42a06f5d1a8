/** Gathers the fields of a class along its line of descent. */

import { NONE, nullable } from '../../model/build.js'
import { camelCase } from '../../model/case.js'
import type { Field, Type } from '../../model/types.js'
import { title } from '../interpret/builtins/strings.js'
import { Class, type Member, mro } from '../interpret/classes.js'
import { reportMissingPackage } from '../interpret/imports.js'
import { positionOf, quietly, spell, warn } from '../interpret/program.js'
import { Scope } from '../interpret/scopes.js'
import { Term } from '../interpret/terms.js'
import { causeOf } from '../interpret/unknown.js'
import type { Expression } from '../syntax/summary.js'
import { peel } from './annotations.js'
import { deprecationIn, docIn } from './docs.js'
import { qualifiedName } from './entities.js'
import { variablesAlong } from './generics.js'
import { kindOf } from './kinds.js'
import type { Context, FieldRule, RecordRules } from './library.js'
import { mappedField, mappedFields, mapsTypes } from './type-map.js'
import { isNone } from './values.js'

export const annotatedMembers = (owner: Class): readonly Member[] =>
  owner.plain ? owner.attributes : owner.attributes.filter(({ annotation }) => annotation)

/** A field that is being made, and that nothing else holds yet. */
export type Draft = { -readonly [Key in keyof Field]: Field[Key] }

/** The key of a field that no alias speaks for. */
export function defaultKey(name: string, scope: Scope): string {
  const { fieldCase, titleCase } = scope.module.program.options
  if (fieldCase === 'preserve') return name
  return titleCase ? name.replace(/_([^_]*)/g, (_, word: string) => title(word)) : camelCase(name)
}

/** A field as most libraries have it: under its own name, always sent, and optional on input if it has a default. */
export function basicField(
  member: Member,
  type: Type,
  defaulted: boolean,
  { view }: Context,
  metadata = member.annotation ? peel(member.annotation).metadata : [],
): Draft {
  return {
    key: defaultKey(member.name, member.scope),
    name: member.name,
    type,
    optional: defaulted && view === 'input',
    // Present, so that the copies which set them gain no key.
    readonly: undefined,
    overrides: undefined,
    defaulted: defaulted || undefined,
    doc: member.doc ?? docIn(metadata),
    deprecated: deprecationIn(metadata),
    position: member.latest?.position ?? positionOf(member),
  }
}

/** Defaults are not validated, so `x: int = None` does send null. */
export const withNoneDefault = (type: Type, given: Term | undefined, { view }: Context): Type =>
  view === 'output' && type.kind !== 'unknown' && isNone(given) ? nullable(type) : type

/** Warns of whatever may give a class fields that source does not show. */
export function warnOfGaps(owner: Class): void {
  const name = (): string => qualifiedName(owner)
  if (owner.circular) {
    warn('cycle', owner, `The bases of ${name()} form a cycle, so it inherits nothing. Remove one of them.`)
  }
  if (owner.open) {
    warn(
      'runtime-fields',
      owner.open.scope.module === owner.scope.module ? owner.open : owner,
      `The fields of ${name()} may differ from those that are listed: ${causeOf(owner.open)}. Install what is missing, or supply the fields with typeMap.`,
    )
  }
  for (const base of owner.lostBase ? owner.bases : NONE) {
    const { target, args, scope } = base
    if (target.kind === 'class' || target.known || mappedFields(target, args, scope)) continue
    if (target.name.includes('.')) reportMissingPackage(scope.module, target.name, 'info')
    const remedy = 'Add the folder that holds it to pythonPath, or supply its fields with typeMap.'
    warn(
      'unresolved-base',
      base,
      `The base class ${target.name} cannot be read, so its fields and config are missing. ${remedy}`,
    )
  }
  for (const { doubt, target, node } of owner.bases) {
    if (!doubt?.options || target.kind !== 'class') continue
    const problem = `${spell(node as Expression)} has several definitions, and a condition at run time chooses one`
    warn('dynamic-value', target, `${problem}, so the first is used. Define it once, or map it with typeMap.`)
  }
}

/** For two fields that are made of one member. */
const isCopy = (a: Field, b: Field): boolean =>
  a.type === b.type &&
  a.optional === b.optional &&
  a.key === b.key &&
  a.readonly === b.readonly &&
  a.defaulted === b.defaulted &&
  a.doc === b.doc &&
  a.deprecated === b.deprecated

/** The library's rule, with what `typeMap` and conditions round a member make of its field. */
export function ruleFor(cls: Class, rules: RecordRules, outer: Context): FieldRule {
  const rule = rules.fields(cls, outer)
  const maps = mapsTypes(outer.program)
  return (member, context, shadowed) => {
    const type = maps ? mappedField(member, cls, context) : undefined
    const field = type ? quietly(cls, () => rule(member, context, shadowed)) : rule(member, context, shadowed)
    if (!field) return undefined
    if (type || member.uncertain)
      return { ...field, type: type ?? field.type, optional: field.optional || !!member.uncertain }
    return member.latest && isCopy(field, member.latest) ? member.latest : (member.latest = field)
  }
}

/** Two fields share a key when both lie at a path inside it. */
export function mergeByKey(fields: readonly Field[]): readonly Field[] {
  if (fields.length < 2) return fields
  const merged = new Map<string, Field>()
  fields.forEach((field) => merged.set(field.key, field))
  if (merged.size === fields.length) return fields
  merged.clear()
  for (const field of fields) {
    const other = merged.get(field.key)
    const nested =
      other &&
      [other, field].every(
        ({ type }) => type.kind === 'object' || type.kind === 'tuple' || type.kind === 'intersection',
      )
    if (!other || !nested) merged.set(field.key, field)
    else {
      const type: Type = { kind: 'intersection', members: [other.type, field.type] }
      merged.set(field.key, { ...other, type, optional: other.optional && field.optional })
    }
  }
  return [...merged.values()]
}

/** Members, and at the same index the field of each, if it has one. */
export interface Slots {
  readonly members: readonly Member[]
  readonly made: readonly (Field | undefined)[]
}

/** A class and its ancestors, each base with all that it inherited before the next base. */
function byBase(cls: Class, winner: 'first base' | 'last base'): Class[] {
  const order = new Set<Class>()
  const pending = [cls]
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (order.has(next)) continue
    order.add(next)
    pending.push(...(winner === 'first base' ? next.parents.toReversed() : next.parents))
  }
  return [...order]
}

/** `all` has the fields that typeMap supplies too. */
export function slotsOf(
  cls: Class,
  rules: RecordRules,
  outer: Context,
  only?: string,
): Slots & { readonly all: readonly Field[] } {
  const context = rules.context?.(cls, outer) ?? outer
  const members = new Map<string, [Member, Member | undefined]>()
  const supplied: Field[] = []
  const along = cls.parents.length > 0 ? variablesAlong(cls, context) : undefined
  const contextOf = (owner: Class): Context => {
    const variables = along?.get(owner)
    return !variables || variables === context.variables ? context : { ...context, variables }
  }
  const line = mro(cls)
  const ranks =
    rules.winner && line.some(({ parents }) => parents.length > 1) ? byBase(cls, rules.winner) : undefined
  for (const owner of line.toReversed()) {
    const mapped = owner === cls ? undefined : mappedFields(owner, [], owner.scope, context)
    if (mapped) {
      supplied.push(...mapped)
      continue
    }
    warnOfGaps(owner)
    for (const { target, args, scope } of owner.bases) {
      if (target.kind === 'external')
        supplied.push(...(mappedFields(target, args, scope, contextOf(owner)) ?? []))
    }
    for (const member of rules.members(owner)) {
      if (only !== undefined && member.name !== only) continue
      const [earlier] = members.get(member.name) ?? []
      const loses = earlier && ranks && ranks.indexOf(earlier.owner) < ranks.indexOf(owner)
      if (!loses) members.set(member.name, [member, earlier])
    }
  }
  const rule = ruleFor(cls, rules, context)
  const chosen = [...members.values()]
  const made = chosen.map(([member, shadowed]) => rule(member, contextOf(member.owner), shadowed))
  const wanted = supplied.filter(({ name }) => only === undefined || name === only)
  return { members: chosen.map(([member]) => member), made, all: mergeByKey(wanted.concat(fieldsIn(made))) }
}

const isField = (field: Field | undefined): field is Field => field !== undefined

export const fieldsIn = (made: Slots['made']): readonly Field[] =>
  made.every(isField) ? made : made.filter(isField)

/** All fields of a class, inherited ones first; or just the one named `only`. */
export function flatFields(cls: Class, context: Context, only?: string): readonly Field[] {
  const rules = kindOf(cls).record
  return rules ? slotsOf(cls, rules, context, only).all : NONE
}
