/** Says which fields of a class its bases supply, so that a writer can extend them. */

import { sameType } from '../../model/build.js'
import type { ObjectShape, View } from '../../model/declarations.js'
import type { Field, Reference } from '../../model/types.js'
import { type Base, type Class, isMadeToOrder, perClass } from '../resolve/classes.js'
import { quietly } from '../resolve/memo.js'
import { symbolsIn } from './annotations.js'
import { bindVariables, ownContext, reference } from './generics.js'
import { kindOf } from './kinds.js'
import type { Context, RecordRules } from './library.js'
import { type Slot, fieldOf, fieldsIn, flatFields, mergeByKey, slotsOf, warnOfGaps } from './records.js'
import { mappedFields, mappedType, mapsFieldsOf } from './type-map.js'

/** A class's shape, and what it was made from. */
interface Layout {
  readonly bases: readonly Reference[]
  readonly fields: readonly Field[]
  readonly slots: readonly Slot[]
  /** The fields of `slots`, and those that typeMap supplies. */
  readonly all: readonly Field[]
  /** Holds whatever `slots` does not. */
  readonly parent: Layer | undefined
}

/** What a child needs to add to a class without reading the inherited fields again. */
interface Layer {
  readonly parent: Layer | undefined
  readonly slots: ReadonlyMap<string, Slot>
  readonly keys: ReadonlySet<string>
  /**
   * Every name and key of any class in this family, in one set that they share. What it lacks need
   * not be looked for layer by layer, which keeps a long line of descent linear.
   */
  readonly family: Set<string>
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
  if (target.kind !== 'class' || target.symbol.node.directive === 'ignore' || isMadeToOrder(target))
    return false
  const kind = kindOf(target)
  if (kind.record !== rules || kind.opaque) return false
  if (mappedType(target.symbol, args, scope) || mappedFields(target.symbol, args, scope)) return false
  return !quietly(() => kind.shape?.(target, ownContext(target.symbol, view)))
}

function layerFrom({ slots, all, parent }: Layout): Layer {
  const family = parent?.family ?? new Set()
  for (const { member } of slots) family.add(member.name)
  for (const { key } of all) family.add(key)
  return {
    parent,
    slots: new Map(slots.map((slot) => [slot.member.name, slot])),
    keys: new Set(all.map((field) => field.key)),
    family,
    empty: all.length === 0 && (parent?.empty ?? true),
    selfish: slots.some(mentionsSelf),
  }
}

/** The nearest layer that has a member of this name, or a field of this key. */
function layerWith(top: Layer, table: 'slots' | 'keys', word: string): Layer | undefined {
  let layer = top.family.has(word) ? top : undefined
  while (layer && !layer[table].has(word)) layer = layer.parent
  return layer
}

/** The usual case: one base, whose fields stay as they are or are replaced under the same key. */
function extendedLayout(cls: Class, rules: RecordRules, outer: Context): Layout | undefined {
  const [base, ...others] = cls.bases.filter(({ target }) => target.kind === 'class' || !target.known)
  if (!base || others.length > 0 || !isExtendable(base, rules, outer.view)) return undefined
  const [mine, theirs] = [rules.settings(cls), rules.settings(base.target)]
  if (mine.length !== theirs.length || mine.some((setting, index) => setting !== theirs[index]))
    return undefined
  const parent = LAYERS[outer.view](base.target)
  const lendsVariables = outer.variables.size > 0 && base.args.length === 0 && !parent.empty
  if (parent.selfish || lendsVariables || mapsFieldsOf(cls)) return undefined

  const context = rules.context?.(cls, outer) ?? outer
  const slots: Slot[] = []
  for (const member of rules.members(cls)) {
    const shadowed = layerWith(parent, 'slots', member.name)?.slots.get(member.name)
    const field = fieldOf(rules, member, cls, context, shadowed?.member)
    if (shadowed?.field && shadowed.field.key !== field?.key) return undefined
    if (field && !shadowed?.field && layerWith(parent, 'keys', field.key)) return undefined
    slots.push({ member, field: field && shadowed?.field ? { ...field, overrides: true } : field })
  }
  warnOfGaps(cls)
  const fields = mergeByKey(fieldsIn(slots))
  const bases = parent.empty ? [] : [reference(base.target.symbol, base.args, context)]
  // A copy has no spare room, as a list that grew has.
  return { bases, fields, slots: slots.slice(), all: fields, parent }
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
  const bases: Reference[] = []
  const inherited = new Map<string, Field[]>()
  for (const base of cls.bases) {
    if (!isExtendable(base, rules, context.view)) continue
    const { symbol } = base.target
    const type = reference(symbol, base.args, rules.context?.(cls, context) ?? context)
    const inner = { ...context, self: type, variables: bindVariables(symbol, type.args, context) }
    const fields = quietly(() => flatFields(base.target, inner))
    const keys = new Set(all.map(({ key }) => key))
    if (fields.length === 0 || !fields.every(({ key }) => keys.has(key))) continue
    bases.push(type)
    for (const field of fields) inherited.set(field.key, [...(inherited.get(field.key) ?? []), field])
  }
  if (bases.length === 0) return { bases, fields: all, slots, all, parent: undefined }
  const owners = new Map(slots.map(({ member }) => [member.name, member.owner]))
  const fields = all.flatMap((field): Field[] => {
    const others = inherited.get(field.key)
    if (!others) return [field]
    const own = owners.get(field.name) === cls
    return own || !others.every((other) => sameField(field, other)) ? [{ ...field, overrides: true }] : []
  })
  return { bases, fields, slots, all, parent: undefined }
}

const layoutIn = (view: View): ((cls: Class) => Layout) =>
  perClass((cls) => {
    const rules = kindOf(cls).record
    if (!rules) throw new Error(`${cls.symbol.name} has no fields.`)
    const context = ownContext(cls.symbol, view)
    return extendedLayout(cls, rules, context) ?? comparedLayout(cls, rules, context)
  })

const LAYOUTS = { output: layoutIn('output'), input: layoutIn('input') }

/** Apart from the layouts, since most classes have no child. */
const layerIn = (view: View): ((cls: Class) => Layer) => perClass((cls) => layerFrom(LAYOUTS[view](cls)))
const LAYERS = { output: layerIn('output'), input: layerIn('input') }

export function recordShape(cls: Class, rules: RecordRules, context: Context): ObjectShape {
  const { bases, fields } = LAYOUTS[context.view](cls)
  return {
    kind: 'object',
    bases,
    fields,
    extra: rules.extra?.(cls, context),
  }
}
