/** What `extra_kwargs`, `read_only_fields` and a model's unique constraints add to the arguments of a field. */

import { textOf } from '../../declare/values.js'
import { dictOf, entryOf, setEntry, tupleOf } from '../../interpret/heap.js'
import { itemsOf, pairsOf } from '../../interpret/iteration.js'
import { force, termAt } from '../../interpret/terms.js'
import { doubtOf, perhaps, present, unknown } from '../../interpret/unknown.js'
import { type Dict, type Instance, type Site, type Slot, is, isAbsent } from '../../interpret/values.js'
import { modelAt } from '../django/apps.js'
import { isText } from '../django/columns.js'
import { flagIn } from '../django/families.js'
import { type ModelField, fieldNamed } from '../django/models.js'
import { isField } from './fields.js'
import { uniqueSets } from './model-info.js'
import { metaOption } from './serializers.js'

const copy = (slot: Slot | undefined, at: Site): Dict =>
  dictOf(at, slot === undefined ? [] : pairsOf(present(slot), at))

export function extraArguments(self: Instance, at: Site): Dict {
  const written = pairsOf(metaOption(self, 'extra_kwargs', at) ?? dictOf(at), at)
  const table = dictOf(
    at,
    written.map(([name, slot]) => [name, typeof name === 'string' ? copy(slot, at) : slot]),
  )
  const listed = force(metaOption(self, 'read_only_fields', at)) ?? null
  for (const item of listed === null ? [] : itemsOf(listed, at)) {
    const name = textOf(present(item))
    if (name === undefined) {
      const gap = perhaps(undefined, doubtOf(force(item), at) ?? unknown(at))
      setEntry(table, gap, gap, at)
      continue
    }
    const given = copy(entryOf(table, name), at)
    setEntry(given, 'read_only', isAbsent(item) ? perhaps(true, item) : true, at)
    setEntry(table, name, given, at)
  }
  return table
}

const ONLY_FOR_INPUT = /^(required|default|allow_blank|m(in|ax)_(length|value)|validators|queryset)$/

export function mergedArguments(given: Slot, extra: Slot, at: Site): Dict {
  const [merged, added] = [copy(given, at), copy(extra, at)]
  const flagOf = (table: Dict): boolean | undefined => {
    const slot = entryOf(table, 'read_only')
    return slot === undefined ? undefined : flagIn(termAt(at, slot)) === true
  }
  const isReadOnly = flagOf(added) ?? flagOf(merged)
  for (const [key, slot] of pairsOf(added, at)) {
    // Arguments that are not known may make any field read-only or write-only.
    if (is(key, 'unknown'))
      for (const flag of ['read_only', 'write_only']) setEntry(merged, flag, perhaps(true, key), at)
    else setEntry(merged, key, slot, at)
  }
  if (entryOf(added, 'default') !== undefined && entryOf(added, 'required') === undefined)
    merged.entries.delete('required')
  if (!isReadOnly) return merged
  return dictOf(
    at,
    pairsOf(merged, at).filter(
      ([key]) =>
        typeof key === 'string' &&
        (!ONLY_FOR_INPUT.test(key) || (key === 'default' && entryOf(added, key) !== undefined)),
    ),
  )
}

const hasFallback = (field: ModelField): boolean =>
  field.hasDefault ||
  field.null ||
  (field.blank && isText(field)) ||
  ['auto_now', 'auto_now_add'].some((name) => flagIn(field.options.get(name)) === true)

/** A field that is checked together with others is required, unless the model has a value for it. */
export function withUniqueness(
  self: Instance,
  [names = null, declared = null, extras = null]: readonly Slot[],
  at: Site,
): Slot {
  const model = modelAt(metaOption(self, 'model', at))
  const [fields, table] = [force(declared), force(extras)]
  const result = tupleOf([extras, dictOf(at)], at)
  const isChecked = (force(metaOption(self, 'validators', at)) ?? null) === null
  if (!model || !isChecked || !is(fields, 'dict') || !is(table, 'dict')) return result
  const sourceOf = (name: string): string => {
    const field = force(entryOf(fields, name))
    return (
      textOf(
        isField(field) ? field.keywords.get('source') : entryOf(copy(entryOf(table, name), at), 'source'),
      ) ?? name
    )
  }
  const sources = itemsOf(names, at)
    .flatMap((item) => textOf(present(item)) ?? [])
    .map(sourceOf)
  const dates = sources.flatMap((source) =>
    ['date', 'month', 'year'].flatMap(
      (unit) => textOf(fieldNamed(model, source, at)?.options.get(`unique_for_${unit}`)) ?? [],
    ),
  )
  const checked = uniqueSets(model, at).filter((set) => set.every((name) => sources.includes(name)))
  for (const name of new Set([...dates, ...checked.flat()])) {
    const field = fieldNamed(model, name, at)
    if (!field) continue
    const preset = hasFallback(field)
      ? (['default', unknown(at, 'library')] as const)
      : (['required', true] as const)
    setEntry(table, name, dictOf(at, [preset, ...pairsOf(copy(entryOf(table, name), at), at)]), at)
  }
  return result
}
