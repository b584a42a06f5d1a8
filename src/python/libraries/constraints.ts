/** Limits on values, which Pydantic, annotated-types and msgspec spell in the same way. */

import { FLOAT, STRING, constrain, union } from '../../model/build.js'
import type { Constraints, Json, Type } from '../../model/types.js'
import { mapChildren } from '../../model/walk.js'
import type { Context } from '../declare/library.js'
import { callOf, numberOf, textOf } from '../declare/values.js'
import { Term } from '../interpret/terms.js'

/** A later keyword wins over an earlier one for the same limit. */
const NUMBERS = Object.entries({
  gt: 'exclusiveMinimum',
  ge: 'minimum',
  lt: 'exclusiveMaximum',
  le: 'maximum',
  multiple_of: 'multipleOf',
  min_length: 'minLength',
  max_length: 'maxLength',
  min_items: 'minLength',
  max_items: 'maxLength',
} as const).map(([keyword, name]) => ({ keyword, name }))

function patternOf(term: Term | undefined): string | undefined {
  return term && textOf(callOf(term)?.keywords.get('pattern') ?? term)
}

/** One that is not known is left out: the type stays true, and a validator is only less strict. */
function constraintsIn(keywords: ReadonlyMap<string, Term>): Constraints | undefined {
  let found: { -readonly [Key in keyof Constraints]: Constraints[Key] } | undefined
  NUMBERS.forEach(({ keyword, name }) => {
    const term = keywords.get(keyword)
    const value = term && numberOf(term)
    if (value !== undefined) (found ??= {})[name] = value
  })
  const pattern = patternOf(keywords.get('pattern') ?? keywords.get('regex'))
  if (pattern !== undefined) (found ??= {}).pattern = pattern
  return found
}

/** Lengths of these are of the value, and not of the text on the wire. */
const isEncoded = (type: Type, { view }: Context): boolean =>
  type.kind === 'string' && (type.format === 'binary' || (type.format === 'password' && view === 'output'))

export function constrained(type: Type, keywords: ReadonlyMap<string, Term>, context: Context): Type {
  const limits = keywords.size > 0 ? constraintsIn(keywords) : undefined
  if (!limits) return type
  const limit = (each: Type): Type => {
    if (each.kind === 'union') return { ...each, members: each.members.map(limit) }
    return isEncoded(each, context) ? each : constrain(each, limits)
  }
  return limit(type)
}

function breaks(value: Json, limits: Constraints): boolean {
  if (typeof value === 'number') {
    const {
      minimum = -Infinity,
      maximum = Infinity,
      exclusiveMinimum = -Infinity,
      exclusiveMaximum = Infinity,
    } = limits
    const inside =
      value >= minimum && value <= maximum && value > exclusiveMinimum && value < exclusiveMaximum
    return !inside || (limits.multipleOf !== undefined && value % limits.multipleOf !== 0)
  }
  if (value === null || typeof value === 'boolean') return false
  const size = typeof value === 'string' ? Array.from(value).length : Object.keys(value).length
  return (
    size < (limits.minLength ?? 0) ||
    size > (limits.maxLength ?? Infinity) ||
    (value === '' && limits.pattern !== undefined)
  )
}

/** A default is sent without being validated, so it lifts the limits and the format that it breaks, and `Decimal = 0` is a number. */
export function admitting(type: Type, value: Json): Type {
  if (type.kind === 'union') return mapChildren(type, (member) => admitting(member, value))
  if (type.kind === 'string' && type.format === 'decimal' && typeof value === 'number')
    return union([type, FLOAT])
  if (type.kind === 'string' && value === '' && /^(email|uri|uuid)$/.test(type.format ?? '')) return STRING
  return type.constraints && breaks(value, type.constraints) ? { ...type, constraints: undefined } : type
}
