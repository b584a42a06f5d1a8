/** Makes objects and changes them. Every change passes through here, so that it can be tracked or taken back. */

import { NONE } from '../../model/build.js'
import { type Class, behavioursOfBases } from './classes.js'
import type { Doubt } from './conditions.js'
import { runBeforeReading } from './effects.js'
import { programOf } from './program.js'
import { requestOf } from './requests.js'
import { type Term, force, peek, termAt } from './terms.js'
import { choice, doubtOf, many, perhaps, present, unknown } from './unknown.js'
import {
  type Arguments,
  type Dict,
  type External,
  type Func,
  type HeapObject,
  type Instance,
  type Place,
  type Sequence,
  type Site,
  type Slot,
  type Unknown,
  type Value,
  is,
  isAbsent,
  isPrimitive,
  unwrap,
} from './values.js'

type Near = Pick<Place, 'scope'>

export function sequenceOf(kind: Sequence['kind'], items: Slot[], near: Near): Sequence {
  const program = programOf(near)
  if (program.task) program.budget.spend(items.length >> 1)
  const distinct =
    kind === 'set'
      ? [...new Map(items.map((item) => [isAbsent(item) ? item : hashOf(force(item)), item])).values()]
      : items
  return { kind, items: distinct, owner: program.queries.active, born: ++program.clock }
}

export const listOf = (items: Slot[], near: Near): Sequence => sequenceOf('list', items, near)
export const iteratorOf = (items: Slot[], near: Near): Sequence => sequenceOf('iterator', items, near)
export const tupleOf = (items: Slot[], near: Near): Sequence => sequenceOf('tuple', items, near)

export function dictOf(near: Near, pairs: Iterable<readonly [Value, Slot]> = NONE): Dict {
  const program = programOf(near)
  const entries: Dict['entries'] = new Map()
  for (const pair of pairs) entries.set(hashOf(pair[0]), pair)
  if (program.task) program.budget.spend(entries.size)
  return { kind: 'dict', entries, owner: program.queries.active, born: ++program.clock }
}

/** An object of a library keeps its arguments. */
export function instanceOf(cls: Class | External, { node, scope }: Site, given?: Arguments): Instance {
  const { program } = scope.module
  return {
    kind: 'instance',
    cls,
    name: cls.kind === 'external' ? cls.name : undefined,
    node,
    scope,
    args: given?.args ?? NONE,
    keywords: new Map(given?.keywords),
    primitive: undefined,
    open: given?.open,
    owner: program.queries.active,
    born: ++program.clock,
    cells: undefined,
  }
}

/** An object of a library's class with these attributes. */
export function objectOf(
  name: string,
  at: Site,
  attributes: Readonly<Record<string, Slot | undefined>> = {},
): Instance {
  const self = instanceOf(programOf(at).natives.external(name), at)
  for (const [key, slot] of Object.entries(attributes))
    if (slot !== undefined) self.keywords.set(key, termAt(at, slot))
  return self
}

/** Equal for keys that Python takes for the same. */
export function hashOf(key: Value, depth = 0): unknown {
  const value = unwrap(key)
  if (typeof value === 'string') return value.startsWith('\0') ? `\0${value}` : value
  if (typeof value === 'boolean' || (typeof value === 'number' && Number.isInteger(value)))
    return BigInt(value)
  if (isPrimitive(value)) return value
  if (value.kind === 'external') return `\0<${value.name}>`
  if (value.kind === 'module') return `\0<${value.file ?? value.folder}>`
  const parts =
    value.kind === 'tuple'
      ? value.items
      : value.kind === 'subscripted'
        ? [value.origin, ...value.args]
        : value.kind === 'union'
          ? value.members
          : undefined
  if (!parts || depth > 4 || parts.length > 64) return value
  const texts = parts.map((part) => {
    const hash = hashOf(force(part), depth + 1)
    if (typeof hash !== 'object' || hash === null) return `${typeof hash} ${JSON.stringify(String(hash))}`
    return 'born' in hash ? `#${String(hash.born)}` : undefined
  })
  return texts.includes(undefined) ? value : `\0${value.kind}(${texts.join()})`
}

type Changeable = Sequence | Dict | Instance | Func | Class

/** Must come before each change to an object. */
export function willChange(object: Changeable, near: Near): void {
  const { queries, task } = programOf(near)
  // What has been worked out for it so far is out of date. Those who used it keep what they got.
  const cells = 'cells' in object ? object.cells : undefined
  if (cells) Object.assign(object, { cells: undefined })
  if (object.owner === queries.active) return
  // What a trial has made may be its result, so work that it had put off changes that for good.
  if (!task?.undo || (task.isPutOff && task.family?.has(object.owner)))
    return queries.write(object.owner, task?.scope.module)
  if (task.undo.has(object)) return
  const saved: Record<string, unknown> = { ...object }
  // Once the change is taken back, it holds again.
  if (cells) saved.cells = cells
  for (const [key, part] of Object.entries(saved)) {
    if (part instanceof Map) Object.assign(object, { [key]: new Map(part) })
    else if (key === 'items' && Array.isArray(part)) Object.assign(object, { items: part.slice() })
  }
  task.undo.set(object, () => Object.assign(object, saved))
}

/** Notes that what the running code sees of an object may depend on which changes to it have run so far. */
export function noteRead({ owner }: HeapObject, near: Near): void {
  const { queries, task } = programOf(near)
  queries.read(owner, task?.scope.module)
}

/** The unknown condition under which an object is changed, if there is one that it is older than. */
export function conditionOn(near: Near, object: HeapObject | undefined): Doubt | undefined {
  const { task } = programOf(near)
  let found: Doubt | undefined
  for (let each = task?.condition; each; each = each.outer) {
    if (object && object.owner === task?.cell && object.born > each.since) break
    const likely =
      each.likely === false || found?.likely === false
        ? false
        : found
          ? found.likely && each.likely
          : each.likely
    found = { cause: found?.cause ?? each.cause, likely, repeats: found?.repeats || each.repeats }
  }
  return found
}

/** What a part of an object holds after it is set, perhaps under an unknown condition. */
export function conditionally(
  near: Near,
  object: HeapObject | undefined,
  slot: Slot,
  old: Slot | undefined,
): Slot {
  const condition = conditionOn(near, object)
  if (!condition) return slot
  const { cause, likely } = condition
  if (old === undefined) return perhaps(slot, cause, likely)
  const either = choice([present(old), slot], cause, likely === undefined ? undefined : likely ? slot : old)
  return isAbsent(old) ? perhaps(either, cause, likely || (old.byDefault as boolean | undefined)) : either
}

/** An item that is added to something, perhaps under an unknown condition or in a loop of unknown length. */
export function added(near: Near, object: HeapObject | undefined, slot: Slot): Slot {
  const condition = conditionOn(near, object)
  if (!condition) return slot
  return condition.repeats ? many(slot, condition.cause) : perhaps(slot, condition.cause, condition.likely)
}

export function append(list: Sequence, slot: Slot, near: Near, index = list.items.length): void {
  if (list.kind === 'set' && !isAbsent(slot)) {
    programOf(near).budget.spend(list.items.length >> 3)
    const hash = hashOf(force(slot))
    if (list.items.some((item) => !isAbsent(item) && hashOf(force(item)) === hash)) return
  }
  willChange(list, near)
  list.items.splice(index, 0, added(near, list, slot))
}

/** Gives a sequence other items. Under an unknown condition, those that it gains or loses may be absent. */
export function replaceItems(list: Sequence, items: Slot[], near: Near): void {
  // Items that are not known may well be the old ones, in another order.
  const gap = items.find(
    (item): item is Unknown => isAbsent(item) && !item.options && !list.items.includes(item),
  )
  const condition = conditionOn(near, list) ?? (gap && { cause: gap, likely: undefined })
  willChange(list, near)
  if (!condition) return void (list.items = items)
  const { cause, likely } = condition
  // Neither their order nor their number is certain.
  if (requestOf(near))
    return void (list.items = [...new Set([...list.items, ...items])].map((item) => many(item, cause)))
  const [before, after] = [new Set(list.items), new Set(items)]
  const kept = list.items.map((item) =>
    after.has(item) ? item : perhaps(item, cause, likely === undefined ? undefined : !likely),
  )
  list.items = [
    ...kept,
    ...items.filter((item) => !before.has(item)).map((item) => perhaps(item, cause, likely)),
  ]
}

export const entryOf = (dict: Dict, key: Value): Slot | undefined => dict.entries.get(hashOf(key))?.[1]

/** The unknown key of a dict that may have more entries than it lists. */
export function gapIn(dict: Dict): Unknown | undefined {
  for (const [key] of dict.entries.values()) if (is(key, 'unknown')) return key
  return undefined
}

/** Why a key may be any of several. */
export function doubtOfKey(key: Value, at: Place): Unknown | undefined {
  const varies =
    (is(key, 'instance') && key.any !== undefined) ||
    (is(key, 'tuple') && key.items.some((item) => doubtOfKey(force(item), at)))
  return varies && requestOf(at) ? unknown(at) : doubtOf(key, at)
}

/** In a request, a key that is not known may be any of those that are there. */
function setAnyEntry(dict: Dict, key: Value, slot: Slot, cause: Unknown): void {
  for (const [hash, [each, old]] of dict.entries) {
    if (isAbsent(each)) continue
    const either = choice([present(old), present(slot)], cause)
    dict.entries.set(hash, [each, isAbsent(old) ? perhaps(either, old) : either])
  }
  const gap = many(key, cause)
  dict.entries.set(gap, [gap, many(slot, cause)])
}

export function setEntry(dict: Dict, key: Value, slot: Slot, near: Site, old = entryOf(dict, key)): void {
  willChange(dict, near)
  const doubt = requestOf(near) && doubtOfKey(key, near)
  if (doubt) {
    setAnyEntry(dict, key, slot, doubt)
    return dict.changed?.(near)
  }
  const hash = hashOf(key)
  const either = isAbsent(slot) && old !== undefined ? choice([present(old), present(slot)], slot) : slot
  const held = isAbsent(slot) && isAbsent(old) ? perhaps(either, slot) : either
  dict.entries.set(hash, [dict.entries.get(hash)?.[0] ?? key, conditionally(near, dict, held, old)])
  dict.changed?.(near)
}

export function deleteEntry(dict: Dict, key: Value, near: Site): void {
  const [hash, condition] = [hashOf(key), conditionOn(near, dict)]
  const entry = dict.entries.get(hash)
  const doubt = entry ? undefined : doubtOfKey(key, near)
  if (doubt) {
    willChange(dict, near)
    for (const [each, [name, slot]] of dict.entries) dict.entries.set(each, [name, perhaps(slot, doubt)])
  }
  if (!entry) return
  willChange(dict, near)
  const { cause, likely } = condition ?? (is(key, 'unknown') ? { cause: key } : {})
  if (cause)
    dict.entries.set(hash, [entry[0], perhaps(entry[1], cause, likely === undefined ? undefined : !likely)])
  else dict.entries.delete(hash)
  dict.changed?.(near)
}

/** Sets an attribute that an object holds itself. */
export function store(
  object: Instance | Func,
  name: string,
  slot: Slot,
  at: Place,
  old: Slot | undefined = object.keywords?.get(name),
): void {
  willChange(object, at)
  object.keywords ??= new Map<string, Term>()
  // In a request it may matter that an attribute is not always there.
  const held = requestOf(at)
    ? conditionally(at, object, slot, old === undefined ? old : peek(old))
    : present(conditionally(at, object, slot, old))
  object.keywords.set(name, termAt(at, held))
}

export const records = (value: Value, near: Near): boolean => {
  if (!is(value, 'instance')) return false
  const { cls } = value
  return cls.kind === 'class'
    ? behavioursOfBases(cls).some((behaviour) => behaviour.records)
    : !!programOf(near).natives.behaviours.get(cls.name)?.records
}

/** Whether a value is an object that records, or has one as an attribute. */
export const holdsRecorder = (value: Value, near: Near): boolean =>
  records(value, near) ||
  (is(value, 'instance') &&
    [...value.keywords.values()].map(peek).some((part) => is(part, 'instance') && records(part, near)))

/**
 * Must come before code goes through a container. One at the top of a module that is empty, or that others have added
 * to, is a registry. To see it as Python would, all that Python has run by now has to be run.
 */
export function willRead(container: Sequence | Dict, near: Near): void {
  const { task, queries, finder } = programOf(near)
  const { owner } = container
  if (!task || task.request || owner === task.cell || container.kind === 'tuple' || !owner.global) return
  const size = container.kind === 'dict' ? container.entries.size : container.items.length
  if ((size === 0 || owner.writers) && finder.isOwn(task.scope.module.file))
    runBeforeReading(owner, task.scope.module, task.scope.index)
  queries.read(owner, task.scope.module)
}
