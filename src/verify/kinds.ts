/** Kinds of value: what counts as the same on both sides, and how a message words it. */

import type { Type } from '../model/types.js'
import type { Member } from './sides.js'

/** Other formats have names in Pydantic that the model does not keep, or none. */
const COMPARED_FORMATS = new Set(['date', 'date-time', 'time', 'duration', 'uuid'])

/** Equal for types that allow the same values, apart from their limits and from what they hold. */
export function kindOf(type: Type): string {
  switch (type.kind) {
    case 'literal':
      return JSON.stringify(type.value)
    case 'number':
      return type.integer ? 'integer' : 'number'
    case 'file':
      return 'string'
    case 'string':
      return COMPARED_FORMATS.has(type.format ?? '') ? `${type.format} string` : 'string'
    case 'tuple': {
      const { length } = type.elements
      return type.elements.at(-1)?.rest ? `tuple of ${length - 1} or more` : `tuple of ${length}`
    }
    default:
      return type.kind
  }
}

/** Whether every value of a scalar is one of another kind too. */
function isWithin(type: Type, kinds: ReadonlySet<string>): boolean {
  if (type.kind === 'number') return type.integer && kinds.has('number')
  if (type.kind === 'string') return kindOf(type) !== 'string' && kinds.has('string')
  if (type.kind !== 'literal') return false
  return kinds.has(typeof type.value) || (Number.isInteger(type.value) && kinds.has('integer'))
}

/** Without the members that another makes needless, as `str` does `Literal['a']`. */
export function essential(members: readonly Member[]): Member[] {
  const kinds = new Set(members.map(({ type }) => kindOf(type)))
  return members.filter(({ type }) => !isWithin(type, kinds))
}

const MAX_SHOWN = 6

function describe(members: readonly Member[]): string {
  const words = new Set(members.map(({ type, name }) => (type.kind === 'object' && name) || kindOf(type)))
  if (words.has('true') && words.delete('false') && words.delete('true')) words.add('boolean')
  const shown = [...words].slice(0, MAX_SHOWN).join(' | ') || 'no value'
  return words.size > MAX_SHOWN ? `${shown} and ${words.size - MAX_SHOWN} more` : shown
}

/**
 * What to say of each side if they allow different kinds of value. `matched` are those known to have a partner,
 * which an object can find in no other way.
 */
export function contrast(
  ours: readonly Member[],
  theirs: readonly Member[],
  matched: ReadonlySet<Type> = new Set(),
): [string, string] | undefined {
  const lacking = (members: readonly Member[], others: readonly Member[]): Member[] => {
    const kinds = new Set(others.map(({ type }) => kindOf(type)))
    return members.filter(
      ({ type }) => !matched.has(type) && (type.kind === 'object' || !kinds.has(kindOf(type))),
    )
  }
  const [extra, missing] = [lacking(ours, theirs), lacking(theirs, ours)]
  if (extra.length === 0 && missing.length === 0) return undefined
  if (ours.length <= MAX_SHOWN && theirs.length <= MAX_SHOWN) return [describe(ours), describe(theirs)]
  const beyond = (members: readonly Member[]): string =>
    members.length > 0 ? `also ${describe(members)}` : 'fewer choices'
  return [beyond(extra), beyond(missing)]
}

export const presence = (optional: boolean): string => (optional ? 'optional' : 'required')
