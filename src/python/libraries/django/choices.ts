/** Django's choices: the enums, and the lists that a field is given. */

import type { Scalar } from '../../../model/types.js'
import { docText } from '../../declare/docs.js'
import { listedIn, plainOf, textOf } from '../../declare/values.js'
import { invoke } from '../../interpret/calls.js'
import { listOf, tupleOf } from '../../interpret/heap.js'
import { itemsOf, mapItems, pairsOf } from '../../interpret/iteration.js'
import type { Behaviour } from '../../interpret/natives.js'
import { Term, force, termAt } from '../../interpret/terms.js'
import { byDefault, present, typed } from '../../interpret/unknown.js'
import { type Site, type Slot, is, isAbsent, isPrimitive, isSequence } from '../../interpret/values.js'
import { STRING } from '../../../model/build.js'
import { enumFamilies } from '../enum.js'

/** In `DRAFT = "d", _("Draft")` the last item is a label. */
function split(value: Term): { value: Term; doc: string | undefined } {
  const items = listedIn(value) ?? []
  const label = items.length > 1 ? items.at(-1) : undefined
  if (!label || label.node.kind === 'number') return { value, doc: undefined }
  const [first, second] = items.slice(0, -1)
  return {
    value: first && !second ? first : termAt(value, tupleOf(items.slice(0, -1), value)),
    doc: docText(label),
  }
}

const FAMILIES = enumFamilies({
  'django.db.models.TextChoices': { type: 'str', auto: (name) => name, split },
  'django.db.models.IntegerChoices': { type: 'int', split },
  'django.db.models.Choices': { split },
})

const nameIn = (member: Slot): Slot => {
  const object = force(member)
  return (is(object, 'instance') && textOf(object.keywords.get('_name_'))) || null
}

/** A label is translated, so only its type is known. */
const LISTS = new Map<string, (member: Slot, at: Site) => Slot>([
  ['choices', (member, at) => tupleOf([plainOf(member) ?? null, typed(at, STRING)], at)],
  ['values', (member) => plainOf(member) ?? null],
  ['labels', (_, at) => typed(at, STRING)],
  ['names', nameIn],
])

const withLists = (plain: Behaviour): Behaviour => ({
  ...plain,
  classAttribute(cls, name, at) {
    const make = LISTS.get(name)
    if (!make) return plain.classAttribute?.(cls, name, at)
    return listOf(
      mapItems(itemsOf(cls, at), (member) => make(member, at)),
      at,
    )
  },
  attribute: (self, name, at) => (name === 'label' ? typed(at, STRING) : plain.attribute?.(self, name, at)),
})

export const CHOICES = {
  ...FAMILIES,
  behaviours: Object.fromEntries(
    Object.entries(FAMILIES.behaviours).map(([name, behaviour]) => [name, withLists(behaviour)]),
  ),
}

/** The keys of pairs, of groups of pairs or of a dict, or the items of a plain list. */
function keysIn(slot: Slot, at: Site, depth: number): Slot[] {
  const whole = force(slot)
  const rows = is(whole, 'dict')
    ? pairsOf(whole, at)
    : itemsOf(whole, at).map((item) => {
        const row = force(present(item))
        return isSequence(row) ? row.items : [row]
      })
  return rows.flatMap(([key = null, label]) => {
    const group = force(label)
    const isGroup = depth === 0 && (isSequence(group) || is(group, 'dict') || is(group, 'class'))
    return isGroup ? keysIn(group, at, 1) : [isAbsent(key) ? present(key) : key]
  })
}

/** The values that `choices=` of a model's field allows, or `undefined` unless all are known. It needs a task. */
export function choicesOf(term: Term | undefined): Scalar[] | undefined {
  const given = force(term)
  if (!term || given === undefined || given === null) return undefined
  const listed = is(given, 'function') || is(given, 'method') ? invoke(given, [], term) : given
  // What a setting lists by default is no promise, and stays in the backend.
  if (is(force(listed), 'unknown') && byDefault(listed) !== force(listed)) return undefined
  const values = keysIn(listed, term, 0).map(plainOf)
  return values.every(isPrimitive)
    ? [...new Set(values.map((value) => (typeof value === 'bigint' ? Number(value) : value)))]
    : undefined
}
