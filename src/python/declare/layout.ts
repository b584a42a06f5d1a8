/** Says which fields of a class its bases supply, so that a writer can extend them. */

import { NONE, sameType } from '../../model/build.js'
import type { ObjectShape, View } from '../../model/declarations.js'
import { addTo } from '../../model/groups.js'
import type { Field, Reference } from '../../model/types.js'
import { type Base, Class, type Member, mro } from '../interpret/classes.js'
import { returnsOf } from '../interpret/functions.js'
import { quietly } from '../interpret/program.js'
import { nameOf } from '../interpret/values.js'
import { memo } from '../query/memo.js'
import { isVariable } from './aliases.js'
import { partsOf } from './annotations.js'
import { bindVariables, ownContext, reference } from './generics.js'
import { kindOf } from './kinds.js'
import type { Context, RecordRules } from './library.js'
import { type Slots, fieldsIn, flatFields, mergeByKey, ruleFor, slotsOf, warnOfGaps } from './records.js'
import { mappedFields, mappedType, mapsFieldsOf, mapsTypes } from './type-map.js'

/** A class's shape, and what it was made from. */
interface Layout extends Slots {
  readonly bases: readonly Reference[]
  readonly fields: readonly Field[]
  /** The fields of `members`, and those that typeMap supplies. */
  readonly all: readonly Field[]
  /** Holds whatever `members` does not. */
  readonly parent: Layer | undefined
}

/** What a child needs to add to a class without reading the inherited fields again. */
interface Layer {
  readonly layout: Layout
  /**
   * Every name and key of any class in this family, in one set that they share. What it lacks need
   * not be looked for layer by layer, which keeps a long line of descent linear.
   */
  readonly family: Set<string>
  readonly empty: boolean
  /** A field mentions `Self`, and so differs in each child. */
  readonly selfish: boolean
}

function mentionsSelf({ annotation, method }: Member): boolean {
  const term = annotation ?? (method && returnsOf(method))
  if (!term?.scope.module.definitions.has('Self') && term?.node.kind === 'name') return false
  return !!term && partsOf(term).some((part) => !isVariable(part) && nameOf(part) === 'typing.Self')
}

const shapedIn = (view: View): ((cls: Class) => boolean) =>
  memo(
    (cls: Class) => !!quietly(cls, () => kindOf(cls).shape?.(cls, ownContext(cls, view))),
    () => true,
  )

const SHAPED = { output: shapedIn('output'), input: shapedIn('input') }

/** A function that derives a class from its own result makes many under one name, which cannot extend itself. */
function repeatsAncestor(cls: Class): boolean {
  if (!cls.scope.inFunction) return false
  const nodes = mro(cls).map(({ node }) => node)
  return new Set(nodes).size < nodes.length
}

/** Whether the base has an object declaration of its own, made by the same rules. */
function isExtendable(base: Base, rules: RecordRules, view: View): base is Base & { target: Class } {
  const { target, args, scope } = base
  if (target.kind !== 'class' || target.node.directive === 'ignore' || target.anonymous) return false
  const kind = kindOf(target)
  if (kind.record !== rules || kind.opaque || repeatsAncestor(target)) return false
  if (mappedType(target, args, scope) || mappedFields(target, args, scope)) return false
  return !SHAPED[view](target)
}

function layerFrom(layout: Layout): Layer {
  const { members, all, parent } = layout
  const family = parent?.family ?? new Set()
  members.forEach(({ name }) => family.add(name))
  all.forEach(({ key }) => family.add(key))
  return {
    layout,
    family,
    empty: all.length === 0 && (parent?.empty ?? true),
    selfish: members.some(mentionsSelf),
  }
}

/** The nearest member of this name, with its field. */
function slotNamed(top: Layer, name: string): { member: Member; field: Field | undefined } | undefined {
  for (let layer: Layer | undefined = top; layer; layer = layer.layout.parent) {
    const { members, made } = layer.layout
    const index = members.findLastIndex((member) => member.name === name)
    const member = index < 0 ? undefined : members[index]
    if (member) return { member, field: made[index] }
  }
  return undefined
}

function hasKey(top: Layer, key: string): boolean {
  let layer: Layer | undefined = top
  while (layer && !layer.layout.all.some((field) => field.key === key)) layer = layer.layout.parent
  return layer !== undefined
}

/** The layer of a base whose fields the class has just as they are. */
function layerBelow(cls: Class, base: Base, rules: RecordRules, context: Context): Layer | undefined {
  if (!isExtendable(base, rules, context.view) || rules.inheritsAlike?.(cls, base.target) === false)
    return undefined
  const layer = LAYERS[context.view](base.target)
  const lendsVariables = context.variables.size > 0 && base.args.length === 0 && !layer.empty
  return layer.selfish || lendsVariables ? undefined : layer
}

const mayHaveFields = ({ target }: Base): boolean => target.kind === 'class' || !target.known

/** The usual case: at most one base, whose fields stay as they are or are replaced under the same key. */
function extendedLayout(cls: Class, rules: RecordRules, outer: Context): Layout | undefined {
  const base = cls.bases.find(mayHaveFields)
  if (cls.bases.length > 1 && base !== cls.bases.findLast(mayHaveFields)) return undefined
  const parent = base && layerBelow(cls, base, rules, outer)
  if (base && !parent) return undefined
  if (mapsTypes(outer.program) && (!base || mapsFieldsOf(cls))) return undefined

  const context = rules.context?.(cls, outer) ?? outer
  const rule = ruleFor(cls, rules, context)
  const members = rules.members(cls)
  let fits = true
  const made = members.map((member) => {
    const shadowed = parent?.family.has(member.name) ? slotNamed(parent, member.name) : undefined
    const field = fits ? rule(member, context, shadowed?.member) : undefined
    if (shadowed?.field) fits &&= shadowed.field.key === field?.key
    else if (field && parent?.family.has(field.key)) fits &&= !hasKey(parent, field.key)
    return field && shadowed?.field ? { ...field, overrides: true } : field
  })
  if (!fits) return undefined
  warnOfGaps(cls)
  const fields = mergeByKey(fieldsIn(made))
  const extended = base?.target.kind === 'class' && !parent?.empty
  const bases = extended ? [reference(base.target, base.args, context)] : NONE
  return { bases, fields, members, made, all: fields, parent }
}

const sameField = (a: Field, b: Field): boolean =>
  a.optional === b.optional &&
  !a.readonly === !b.readonly &&
  a.defaulted === b.defaulted &&
  sameType(a.type, b.type)

/** Reads every field anew, and keeps each base whose keys are all still there. */
function comparedLayout(cls: Class, rules: RecordRules, context: Context): Layout {
  const { members, made, all } = slotsOf(cls, rules, context)
  const bases: Reference[] = []
  const inherited = new Map<string, Field[]>()
  for (const base of cls.bases) {
    if (!isExtendable(base, rules, context.view)) continue
    const symbol = base.target
    const type = reference(symbol, base.args, rules.context?.(cls, context) ?? context)
    const inner = { ...context, self: type, variables: bindVariables(symbol, type.args, context) }
    const fields = quietly(cls, () => flatFields(base.target, inner))
    const keys = new Set(all.map(({ key }) => key))
    if (fields.length === 0 || !fields.every(({ key }) => keys.has(key))) continue
    bases.push(type)
    for (const field of fields) addTo(inherited, field.key, field)
  }
  if (bases.length === 0) return { bases, fields: all, members, made, all, parent: undefined }
  const owners = new Map(members.map(({ name, owner }) => [name, owner]))
  const fields = all.flatMap((field): Field[] => {
    const others = inherited.get(field.key)
    if (!others) return [field]
    const own = owners.get(field.name) === cls
    return own || !others.every((other) => sameField(field, other)) ? [{ ...field, overrides: true }] : []
  })
  return { bases, fields, members, made, all, parent: undefined }
}

const layoutIn = (view: View): ((cls: Class) => Layout) =>
  memo((cls: Class) => {
    const rules = kindOf(cls).record
    if (!rules) throw new Error(`${cls.name} has no fields.`)
    const context = ownContext(cls, view)
    return extendedLayout(cls, rules, context) ?? comparedLayout(cls, rules, context)
  })

const LAYOUTS = { output: layoutIn('output'), input: layoutIn('input') }

/** Apart from the layouts, since most classes have no child. */
const layerIn = (view: View): ((cls: Class) => Layer) => memo((cls: Class) => layerFrom(LAYOUTS[view](cls)))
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
