/** What a serializer does to find its fields. A backend's overrides are run over this. */

import { type View } from '../../../model/declarations.js'
import { attributeOf, getAttribute } from '../../interpret/attributes.js'
import { invoke } from '../../interpret/calls.js'
import { type Class, type Member, findMember } from '../../interpret/classes.js'
import { dictOf, listOf } from '../../interpret/heap.js'
import { itemsOf, pairsOf } from '../../interpret/iteration.js'
import { programOf, spell } from '../../interpret/program.js'
import { outsideRequest } from '../../interpret/requests.js'
import { runTask } from '../../interpret/tasks.js'
import { force, siteOf, termAt } from '../../interpret/terms.js'
import { choice, doubtOf, optionsOf, perhaps, present, unknown } from '../../interpret/unknown.js'
import {
  type Dict,
  type Instance,
  type Site,
  type Slot,
  type Value,
  is,
  isAbsent,
  missing,
} from '../../interpret/values.js'
import { memo } from '../../query/memo.js'
import { flagIn } from '../django/families.js'
import { BOUND, CUSTOMISED, PLACE, attach, copyField, isField, isKind, setDirectly } from './fields.js'

/** Calls a method that the backend may have overridden. */
export const send = (self: Value, name: string, args: readonly Slot[], at: Site): Slot =>
  invoke(getAttribute(self, name, at), args, at)

/** Applies a change to each field that an entry may be, and keeps what is known of whether it is there. */
export function mapFields(slot: Slot, change: (field: Instance) => Slot): Slot {
  if (isAbsent(slot))
    return slot.options
      ? perhaps(mapFields(present(slot), change), slot, slot.byDefault as boolean | undefined)
      : slot
  const value = force(slot)
  if (isField(value)) return change(value)
  if (!is(value, 'unknown') || !value.options) return slot
  return choice(
    optionsOf(value).map((option) => mapFields(option, change)),
    value,
  )
}

/** The field that a member declares, if any. One that cannot be followed is told by the name of what is called. */
export function declaredBy(member: Member): Slot | undefined {
  const { value: term, node } = member
  if (!term || ('kind' in node && (node.kind === 'function' || node.kind === 'class'))) return undefined
  if (optionsOf(term).some(isField)) return term
  const value = force(term)
  if (term.node.kind !== 'call' || !/field$|serializer/i.test(spell(term.node.callee).replace(/.*\./, '')))
    return undefined
  const lost = is(value, 'instance') && value.cls.kind === 'class' ? value.cls.lostBase : undefined
  return doubtOf(lost === undefined ? value : missing(lost), term)
}

function gather(cls: Class): Dict {
  const at = siteOf(cls)
  const pairs = new Map<Value, Slot>()
  for (const parent of cls.parents.filter((each) => isKind(each, 'Serializer'))) {
    for (const [name, slot] of pairsOf(declaredFields(parent), at))
      if (
        !pairs.has(name) &&
        !(
          typeof name === 'string' &&
          cls.members.get(name)?.value &&
          !declaredBy(cls.members.get(name) as Member)
        )
      )
        pairs.set(name, slot)
  }
  for (const member of cls.members.values()) {
    const declared = declaredBy(member)
    if (declared === undefined) continue
    const placed = mapFields(declared, (field) => {
      const copy = copyField(field, at)
      copy.keywords.set(PLACE, termAt(member, member.doc ?? null))
      return copy
    })
    pairs.set(member.name, member.uncertain ? perhaps(placed, unknown(member, 'input')) : placed)
  }
  return dictOf(at, pairs)
}

/** `_declared_fields`, which code may add to. */
export const declaredFields: (cls: Class) => Slot = memo(
  (cls: Class) => runTask('statement', cls, () => gather(cls)),
  (cls) => unknown(cls, 'cycle'),
)

export function copiedFields({ cls }: Instance, at: Site): Dict {
  const pairs = cls.kind === 'class' ? pairsOf(declaredFields(cls), at) : []
  return dictOf(
    at,
    pairs.map(([name, slot]) => [name, mapFields(slot, (field) => copyField(field, at))]),
  )
}

/** Dates a serializer's fields. A change to them counts as conditional under the conditions that are younger. */
export function dateFields(self: Instance, born: number): void {
  const date = (field: Instance): Instance => {
    const child = force(field.keywords.get('child') ?? field.keywords.get('child_relation'))
    if (isField(child)) date(child)
    return field.owner === self.owner ? Object.assign(field, { born }) : field
  }
  const table = force(self.keywords.get(BOUND))
  date(self)
  if (!is(table, 'dict') || table.owner !== self.owner) return
  Object.assign(table, { born }).entries.forEach(([, slot]) => mapFields(slot, date))
}

/** The first use makes them, under whatever condition that is, and all later ones get the same. */
function makeFields(self: Instance, at: Site): Dict {
  const { task } = programOf(at)
  const condition = task?.condition
  if (task) task.condition = undefined
  try {
    const table = dictOf(at, pairsOf(send(self, 'get_fields', [], at), at))
    table.changed = (site) => table.entries.forEach(([name, slot]) => attach(slot, name, self, site))
    table.changed(at)
    setDirectly(self, BOUND, table, at)
    dateFields(self, self.born)
    return table
  } finally {
    if (task) task.condition = condition
  }
}

const isOwnMethod = (self: Instance, { scope }: Site): boolean => force(scope.home.frame?.self) === self

/** `serializer.fields`. Code outside the serializer that asks for them may change them. */
export function boundFields(self: Instance, at: Site): Slot {
  if (at.node.kind === 'attribute' && at.node.name === 'fields' && !isOwnMethod(self, at))
    setDirectly(self, CUSTOMISED, true, at)
  return self.keywords.get(BOUND) ?? outsideRequest(at, () => makeFields(self, at))
}

/** `_readable_fields` and `_writable_fields`. `flag` leaves a field out. */
export function fieldsWithout(self: Instance, flag: string, at: Site): Slot {
  const isKept = (field: Value): boolean => !isField(field) || flagIn(field.keywords.get(flag)) !== true
  const slots = pairsOf(getAttribute(self, 'fields', at), at).map(([, slot]) => slot)
  return listOf(
    slots.filter((slot) => optionsOf(present(slot)).some(isKept)),
    at,
  )
}

/** The entries of `fields`, less those that an override leaves out of a view. */
export function usedFields(self: Instance, view: View, at: Site): (readonly [Value, Slot])[] {
  const pairs = pairsOf(getAttribute(self, 'fields', at), at)
  const hook = view === 'output' ? '_readable_fields' : '_writable_fields'
  if (self.cls.kind !== 'class' || !findMember(self.cls, hook)) return pairs
  const items = itemsOf(getAttribute(self, hook, at), at)
  const gap = items.find((item) => isAbsent(item) && !item.options)
  return pairs.flatMap(([name, slot]) => {
    const options = optionsOf(present(slot))
    const found = items.find((item) => optionsOf(present(item)).some((each) => options.includes(each))) ?? gap
    return found === undefined ? [] : [[name, isAbsent(found) ? perhaps(slot, found) : slot] as const]
  })
}

/** An option of `Meta`. */
export function metaOption(self: Instance, name: string, at: Site): Slot | undefined {
  const meta = force(attributeOf(self, 'Meta', at))
  const found = meta === undefined ? undefined : attributeOf(meta, name, at)
  const value = force(found)
  // A base of `Meta` that lies in a library has no options.
  return is(value, 'unknown') && value.reason === 'library' && value.node === at.node ? undefined : found
}
