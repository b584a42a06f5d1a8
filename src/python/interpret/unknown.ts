/** Values that cannot be worked out, and how they spread. */

import type { Type } from '../../model/types.js'
import { reportMissingPackage } from './imports.js'
import { positionOf, programOf, spell } from './program.js'
import { BEFORE_REQUEST, backdate, requestOf } from './requests.js'
import { force, peek } from './terms.js'
import {
  type Place,
  type Reason,
  type Site,
  type Slot,
  type Unknown,
  type Value,
  is,
  isAbsent,
  isPrimitive,
} from './values.js'

/** Past this, the options of a value say too little to be worth their cost. */
const MAX_OPTIONS = 16

export const unknown = ({ node, scope }: Place, reason: Reason = 'unsupported'): Unknown => ({
  kind: 'unknown',
  node,
  scope,
  reason,
})

/** Another value that is unknown for the same cause. */
export const derived = ({ node, scope, reason, missing }: Unknown, more?: Partial<Unknown>): Unknown => ({
  kind: 'unknown',
  node,
  scope,
  reason,
  missing,
  ...more,
})

export const typed = ({ node, scope }: Place, type: Type | undefined): Unknown => ({
  kind: 'unknown',
  node,
  scope,
  reason: 'input',
  type,
})

/** A value of these types cannot be changed. */
const isScalar = (type: Type): boolean =>
  type.kind === 'union'
    ? type.members.every(isScalar)
    : /^(string|number|boolean|literal|null)$/.test(type.kind)

/** For a value that code may have changed. */
export function forgetType(value: Unknown): void {
  if (value.type && !value.isNotNone && !isScalar(value.type)) value.type = undefined
}

/** A setting or an environment variable, with the default that source shows. */
export const setting = (at: Place, byDefault: Slot | undefined): Unknown => ({
  ...unknown(at, 'input'),
  byDefault,
})

/** The `Unknown` that a value is, or amounts to: a name that leads nowhere, or what a library is not known to have. */
export function doubtOf(value: Value | undefined, at: Place): Unknown | undefined {
  if (typeof value !== 'object' || value === null) return undefined
  if (value.kind === 'unknown') return value
  if (value.kind === 'external' && !value.known) return { ...unknown(at, 'missing'), missing: value.name }
  const name = value.kind === 'external' || value.kind === 'instance' ? value.name : undefined
  if (name === undefined || programOf(at).natives.has(name)) return undefined
  if (value.kind === 'instance' && value.primitive !== undefined) return undefined
  // By its spelling, `HTTPBearer` is a class, whereas `which` and `PIPE` may be or give anything.
  return /\.[A-Z]+[a-z]\w*$/.test(name) ? undefined : unknown(at, 'library')
}

export const isBlank = (slot: Slot): boolean =>
  is(slot, 'unknown') &&
  !slot.options &&
  slot.byDefault === undefined &&
  !slot.type &&
  !slot.wraps &&
  !slot.attribute

/** One of several values. `cause` is the condition that picks it. */
export function choice(slots: readonly Slot[], cause: Unknown, byDefault?: Slot): Slot {
  const options = new Map<unknown, Slot>()
  const request = requestOf(cause)
  const add = (slot: Slot): void => {
    const seen = peek(slot)
    if (is(seen, 'unknown') && seen.options && !(request && seen.type)) seen.options.forEach(add)
    else if (!(is(seen, 'unknown') && seen.reason === 'raised')) {
      // Nothing tells two values apart of which nothing is known.
      const isTyped = request && is(seen, 'unknown') && !seen.attribute
      const key = isBlank(seen) ? isBlank : isTyped ? (seen.cls ?? seen.type ?? seen) : seen
      if (!options.has(key)) options.set(key, slot)
    }
  }
  slots.forEach(add)
  const [first = slots[0] ?? null] = options.values()
  if (options.size < 2)
    return isBlank(peek(first)) && byDefault !== undefined && !request ? derived(cause, { byDefault }) : first
  if (programOf(cause).task) programOf(cause).budget.spend(options.size)
  if (request) return derived(cause, { options: [...options.values()], reason: 'input', missing: undefined })
  return derived(cause, {
    options: options.size > MAX_OPTIONS ? undefined : [...options.values()],
    byDefault,
  })
}

/** An item that may not be there. `slot` is left out for any number of unknown items. */
export function perhaps(slot: Slot | undefined, cause: Unknown, likely?: boolean): Unknown {
  if (isAbsent(slot)) return likely === false ? { ...slot, byDefault: false } : slot
  return derived(cause, { absent: true, options: slot === undefined ? undefined : [slot], byDefault: likely })
}

/** Any number of items, or as a key any number of entries. Only a request keeps what each of them is. */
export function many(slot: Slot, cause: Unknown): Unknown {
  if (isAbsent(slot) && !slot.options) return slot
  return derived(cause, { absent: true, each: requestOf(cause) && present(slot) })
}

/** What an item is if it is there. */
export function present(slot: Slot): Slot {
  if (!isAbsent(slot)) return slot
  if (slot.each !== undefined) {
    backdate(slot.each, BEFORE_REQUEST, slot)
    return slot.each
  }
  return slot.options ? choice(slot.options, slot) : derived(slot)
}

/** Each thing that a value may be. */
export function optionsOf(slot: Slot): Value[] {
  const first = force(slot)
  if (!is(first, 'unknown') || !first.options) return [first]
  const found = new Set<Value>()
  const add = (value: Value): void => {
    if (found.has(value)) return
    found.add(value)
    if (is(value, 'unknown')) for (const option of value.options ?? []) add(force(option))
  }
  add(first)
  const leaves = [...found].filter((value) => !is(value, 'unknown') || !value.options)
  return leaves.length > 0 ? leaves : [derived(first)]
}

/** The value where no setting is changed. */
export function byDefault(slot: Slot): Value {
  let value = force(slot)
  for (
    let hops = 0;
    is(value, 'unknown') && !value.absent && value.byDefault !== undefined && hops < 32;
    hops++
  )
    value = force(value.byDefault)
  return value
}

/** Applies an operation to what an unknown value may be, and to its default. */
export function spread(value: Unknown, operate: (option: Value) => Slot): Slot {
  const { budget, task } = programOf(value)
  if (task) budget.spend(2 + (value.options?.length ?? 0))
  const last = value.absent ? value : byDefault(value)
  const usual =
    is(last, 'unknown') && (last === value || last.options || last.byDefault !== undefined) ? undefined : last
  if (!value.options) return derived(value, { byDefault: usual === undefined ? undefined : operate(usual) })
  const options = optionsOf(value)
  const results = options.map(operate)
  return choice(
    results,
    value,
    usual === undefined ? undefined : (results[options.indexOf(usual)] ?? operate(usual)),
  )
}

/** Applies an operation without effects to values that may be unknown. `type` is that of its result. */
export function lifted(
  values: readonly Value[],
  at: Site,
  operate: (values: readonly Value[]) => Slot,
  type?: Type,
): Slot {
  for (let index = 0; index < values.length; index++) {
    const value = values[index] ?? null
    const doubt = isPrimitive(value) ? undefined : doubtOf(value, at)
    if (!doubt) continue
    programOf(at).budget.spend(4)
    if (type && requestOf(at)) return typed(at, type)
    const result = spread(doubt, (option) => lifted(values.with(index, option), at, operate, type))
    return type && is(result, 'unknown') ? { ...result, type } : result
  }
  return operate(values)
}

/** Why a value is unknown, as the end of a sentence. */
export function causeOf(doubt: Unknown): string {
  if (doubt.missing?.includes('.')) reportMissingPackage(doubt.scope.module, doubt.missing, 'info')
  if (doubt.missing !== undefined) return `${doubt.missing} cannot be found`
  const text = 'kind' in doubt.node ? spell(doubt.node as Site['node']) : '…'
  const where = `${text === '…' ? 'the code' : text} on line ${positionOf(doubt).line} of ${doubt.scope.module.name}`
  switch (doubt.reason) {
    case 'budget':
      return `${where} takes too long to follow`
    case 'cycle':
      return `${where} needs its own result`
    case 'raised':
      return `${where} seems to raise an exception`
    default:
      return `${where} is known only at run time`
  }
}
