/** Gathers the fields of a class along its line of descent, and says which of them a base supplies. */

import { sameType } from '../../model/build.js'
import { camelCase } from '../../model/case.js'
import type { ObjectShape, View } from '../../model/declarations.js'
import type { Field, Reference, Type } from '../../model/types.js'
import { bodyText } from '../resolve/calls.js'
import { type Base, type Class, mro, perClass } from '../resolve/classes.js'
import { quietly } from '../resolve/memo.js'
import { type Scope, positionOf, qualifiedName, warn } from '../resolve/symbols.js'
import { peel, symbolsIn } from './annotations.js'
import { deprecationIn, docIn } from './docs.js'
import { bindVariables, ownContext, reference, variablesAlong } from './generics.js'
import { kindOf } from './kinds.js'
import type { Context, Member, RecordRules } from './library.js'
import { mappedField, mappedFields, mappedType } from './type-map.js'

export const annotatedMembers = (owner: Class): Member[] =>
  owner.attributes.filter(({ annotation }) => annotation).map((attribute) => ({ ...attribute, owner }))

/** The key of a field that no alias speaks for. */
export const defaultKey = (name: string, scope: Scope): string =>
  scope.module.world.options.fieldCase === 'camel' ? camelCase(name) : name

/** A field as most libraries have it: under its own name, always sent, and optional on input if it has a default. */
export function basicField(
  member: Member,
  type: Type,
  defaulted: boolean,
  { view }: Context,
  metadata = member.annotation ? peel(member.annotation).metadata : [],
): Field {
  return {
    key: defaultKey(member.name, member.scope),
    name: member.name,
    type,
    optional: defaulted && view === 'input',
    defaulted: defaulted || undefined,
    doc: member.doc ?? docIn(metadata),
    deprecated: deprecationIn(metadata),
    position: positionOf(member),
  }
}

const REWRITES_FIELDS =
  /\b(create_model|make_dataclass)\(|\b(model_fields|__fields__|__annotations__)\b["']?\]?(\[[^\]\n]*\][\w.]*)? *=[^=]|\.model_rebuild\(force/

/** Warns of whatever may give a class fields that source does not show. */
function warnOfGaps(owner: Class): void {
  const name = (): string => qualifiedName(owner.symbol)
  if (owner.circular) {
    warn(
      'cycle',
      owner.symbol,
      `The bases of ${name()} run in a circle, so it inherits nothing. Remove one of them.`,
    )
  }
  if (owner.open) {
    warn(
      'runtime-fields',
      owner.symbol,
      `Some fields of ${name()} exist only at run time and are left out. Supply them with typeMap.`,
    )
  }
  for (const base of owner.bases) {
    const { target, args, scope } = base
    if (target.kind === 'class' || target.known || mappedFields(target, args, scope)) continue
    const remedy = 'Add the folder that holds it to pythonPath, or supply its fields with typeMap.'
    warn(
      'unresolved-base',
      base,
      `The base class ${target.name} cannot be read, so its fields and config are missing. ${remedy}`,
    )
  }
  for (const call of owner.decorators) {
    if (call.callee.kind !== 'function' || !REWRITES_FIELDS.test(bodyText(call.callee))) continue
    warn(
      'runtime-fields',
      call,
      `@${call.callee.name} changes fields at run time, which the types do not show. Supply them with typeMap.`,
    )
  }
}

function fieldOf(
  rules: RecordRules,
  member: Member,
  cls: Class,
  context: Context,
  shadowed?: Member,
): Field | undefined {
  const type = mappedField(member, cls, context)
  const read = (): Field | undefined => rules.field(member, cls, context, shadowed)
  const field = type ? quietly(read) : read()
  return field && (type || member.uncertain)
    ? { ...field, type: type ?? field.type, optional: field.optional || !!member.uncertain }
    : field
}

/** Two fields share a key when both lie at a path inside it. */
function mergeByKey(fields: readonly Field[]): Field[] {
  const merged = new Map<string, Field>()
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

interface Slot {
  readonly member: Member
  readonly field: Field | undefined
}

function slotsOf(
  cls: Class,
  rules: RecordRules,
  outer: Context,
  only?: string,
): { slots: Slot[]; supplied: Field[] } {
  const context = rules.context?.(cls, outer) ?? outer
  const members = new Map<string, [Member, Member | undefined]>()
  const supplied: Field[] = []
  const along = cls.parents.length > 0 ? variablesAlong(cls, context) : undefined
  const contextOf = (owner: Class): Context => {
    const variables = along?.get(owner)
    return !variables || variables === context.variables ? context : { ...context, variables }
  }
  for (const owner of mro(cls).toReversed()) {
    const mapped = owner === cls ? undefined : mappedFields(owner.symbol, [], owner.symbol.scope, context)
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
      if (only === undefined || member.name === only)
        members.set(member.name, [member, members.get(member.name)?.[0]])
    }
  }
  const slots = [...members.values()].map(([member, shadowed]) => ({
    member,
    field: fieldOf(rules, member, cls, contextOf(member.owner), shadowed),
  }))
  return { slots, supplied: supplied.filter(({ name }) => only === undefined || name === only) }
}

const fieldsIn = (slots: readonly Slot[]): Field[] => slots.flatMap(({ field }) => field ?? [])

/** All fields of a class, inherited ones first; or just the one named `only`. */
export function flatFields(cls: Class, context: Context, only?: string): Field[] {
  const rules = kindOf(cls).record
  if (!rules) return []
  const { slots, supplied } = slotsOf(cls, rules, context, only)
  return mergeByKey([...supplied, ...fieldsIn(slots)])
}

/** A class's shape, with what a child needs to add to it without reading the inherited fields again. */
interface Layout {
  readonly bases: readonly Reference[]
  readonly fields: readonly Field[]
  /** Holds whatever `slots` and `keys` do not. */
  readonly parent: Layout | undefined
  readonly slots: ReadonlyMap<string, Slot>
  readonly keys: ReadonlySet<string>
  readonly empty: boolean
  /** A field mentions `Self`, and so differs in each child. */
  readonly selfish: boolean
}

function mentionsSelf({ member: { annotation, method } }: Slot): boolean {
  const term = annotation ?? (method?.node.returns && { node: method.node.returns, scope: method.scope })
  if (!term?.scope.module.scope.bindings.has('Self') && term?.node.kind === 'name') return false
  return (
    !!term && symbolsIn(term).some((symbol) => symbol.kind === 'external' && symbol.name === 'typing.Self')
  )
}

/** Whether the base has an object declaration of its own, made by the same rules. */
function isExtendable(base: Base, rules: RecordRules, view: View): base is Base & { target: Class } {
  const { target, args, scope } = base
  if (target.kind !== 'class' || target.symbol.node.directive === 'ignore') return false
  const kind = kindOf(target)
  if (kind.record !== rules || kind.opaque) return false
  if (mappedType(target.symbol, args, scope) || mappedFields(target.symbol, args, scope)) return false
  return !quietly(() => kind.shape?.(target, ownContext(target.symbol, view)))
}

function layoutFrom(slots: readonly Slot[], all: readonly Field[]): Omit<Layout, 'bases' | 'fields'> {
  return {
    parent: undefined,
    slots: new Map(slots.map((slot) => [slot.member.name, slot])),
    keys: new Set(all.map((field) => field.key)),
    empty: all.length === 0,
    selfish: slots.some(mentionsSelf),
  }
}

/** The usual case: one base, whose fields stay as they are or are replaced under the same key. */
function extendedLayout(cls: Class, rules: RecordRules, outer: Context): Layout | undefined {
  const [base, ...others] = cls.bases.filter(({ target }) => target.kind === 'class' || !target.known)
  if (!base || others.length > 0 || !isExtendable(base, rules, outer.view)) return undefined
  const [mine, theirs] = [rules.settings(cls), rules.settings(base.target)]
  if (mine.length !== theirs.length || mine.some((setting, index) => setting !== theirs[index]))
    return undefined
  const parent = LAYOUTS[outer.view](base.target)
  if (parent.selfish || [...parent.slots.values()].some(({ member }) => mappedField(member, cls, outer)))
    return undefined

  const context = rules.context?.(cls, outer) ?? outer
  const slots: Slot[] = []
  for (const member of rules.members(cls)) {
    let shadowed: Slot | undefined
    for (let layer: Layout | undefined = parent; layer && !shadowed; layer = layer.parent)
      shadowed = layer.slots.get(member.name)
    const field = fieldOf(rules, member, cls, context, shadowed?.member)
    if (shadowed?.field && shadowed.field.key !== field?.key) return undefined
    for (let layer: Layout | undefined = parent; layer && field && !shadowed?.field; layer = layer.parent) {
      if (layer.keys.has(field.key)) return undefined
    }
    slots.push({ member, field: field && shadowed?.field ? { ...field, overrides: true } : field })
  }
  warnOfGaps(cls)
  const fields = mergeByKey(fieldsIn(slots))
  const bases = parent.empty ? [] : [reference(base.target.symbol, base.args, context)]
  return { ...layoutFrom(slots, fields), bases, fields, parent, empty: parent.empty && fields.length === 0 }
}

const sameField = (a: Field, b: Field): boolean =>
  a.optional === b.optional &&
  !a.readonly === !b.readonly &&
  a.defaulted === b.defaulted &&
  sameType(a.type, b.type)

/** Reads every field anew, and keeps each base whose keys are all still there. */
function comparedLayout(cls: Class, rules: RecordRules, context: Context): Layout {
  const { slots, supplied } = slotsOf(cls, rules, context)
  const all = mergeByKey([...supplied, ...fieldsIn(slots)])
  const layout = layoutFrom(slots, all)
  const bases: Reference[] = []
  const inherited = new Map<string, Field[]>()
  for (const base of cls.bases) {
    if (!isExtendable(base, rules, context.view)) continue
    const { symbol } = base.target
    const type = reference(symbol, base.args, rules.context?.(cls, context) ?? context)
    const inner = { ...context, self: type, variables: bindVariables(symbol, type.args, context) }
    const fields = quietly(() => flatFields(base.target, inner))
    if (fields.length === 0 || !fields.every(({ key }) => layout.keys.has(key))) continue
    bases.push(type)
    for (const field of fields) inherited.set(field.key, [...(inherited.get(field.key) ?? []), field])
  }
  const fields = all.flatMap((field): Field[] => {
    const others = inherited.get(field.key)
    if (!others) return [field]
    const own = layout.slots.get(field.name)?.member.owner === cls
    return own || !others.every((other) => sameField(field, other)) ? [{ ...field, overrides: true }] : []
  })
  return { ...layout, bases, fields }
}

const layoutIn = (view: View): ((cls: Class) => Layout) =>
  perClass((cls) => {
    const rules = kindOf(cls).record
    if (!rules) throw new Error(`${cls.symbol.name} has no fields.`)
    const context = ownContext(cls.symbol, view)
    return extendedLayout(cls, rules, context) ?? comparedLayout(cls, rules, context)
  })

const LAYOUTS = { output: layoutIn('output'), input: layoutIn('input') }

export function recordShape(cls: Class, rules: RecordRules, context: Context): ObjectShape {
  const { bases, fields } = LAYOUTS[context.view](cls)
  return {
    kind: 'object',
    bases,
    fields,
    extra: rules.extra?.(cls, rules.context?.(cls, context) ?? context),
  }
}
