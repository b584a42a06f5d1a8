/** Limits on values, which Pydantic, annotated-types and msgspec spell in the same way. */

import { FLOAT, STRING, constrain, nullable, union } from '../../model/build.js'
import type { Constraints, Json, Type } from '../../model/types.js'
import { mapChildren } from '../../model/walk.js'
import type { Context } from '../declare/library.js'
import { callOf, flagOf, numberOf, textOf } from '../declare/values.js'
import { Term } from '../interpret/terms.js'
import { patternOf } from './text-patterns.js'

/** A later keyword wins over an earlier one for the same limit. */
const NUMBERS = Object.entries({
  gt: 'exclusiveMinimum',
  ge: 'minimum',
  lt: 'exclusiveMaximum',
  le: 'maximum',
  multiple_of: 'multipleOf',
  max_digits: 'maxDigits',
  decimal_places: 'decimalPlaces',
  min_length: 'minLength',
  max_length: 'maxLength',
  min_items: 'minLength',
  max_items: 'maxLength',
} as const).map(([keyword, name]) => ({ keyword, name }))

/** Keys of `Context.overrides` that name no type, and say how the class being read treats limits. */
export const STRIPS_WHITESPACE = '(strips white space)'
export const IGNORES_REGEX = '(ignores regex)'
/** Likewise, where a model is dumped in Pydantic's Python mode. */
export const DUMPS_OBJECTS = '(dumps objects)'

function decimalOf(term: Term): number | undefined {
  const call = callOf(term)
  const value =
    call?.name === 'decimal.Decimal' ? Number(textOf(call.args[0]) ?? numberOf(call.args[0])) : NaN
  return Number.isFinite(value) ? value : undefined
}

/** One that is not known is left out: the type stays true, and a validator is only less strict. */
function constraintsIn(keywords: ReadonlyMap<string, Term>, { overrides }: Context): Constraints | undefined {
  let found: { -readonly [Key in keyof Constraints]: Constraints[Key] } | undefined
  NUMBERS.forEach(({ keyword, name }) => {
    const term = keywords.get(keyword)
    const value = term && (numberOf(term) ?? decimalOf(term))
    if (value !== undefined) (found ??= {})[name] = value
  })
  const pattern = patternOf(keywords.get('pattern') ?? keywords.get('regex'))
  if (pattern !== undefined) (found ??= {}).pattern = pattern
  const strips = flagOf(keywords.get('strip_whitespace')) ?? (!!found && overrides.has(STRIPS_WHITESPACE))
  if (strips) (found ??= {}).stripWhitespace = true
  return found
}

/** Lengths of these are of the value, and not of the text on the wire. */
const isEncoded = (type: Type, { view }: Context): boolean =>
  type.kind === 'string' && (type.format === 'binary' || (type.format === 'password' && view === 'output'))

export function constrained(type: Type, keywords: ReadonlyMap<string, Term>, context: Context): Type {
  const limits = keywords.size > 0 ? constraintsIn(keywords, context) : undefined
  if (!limits) return type
  const limit = (each: Type): Type => {
    if (each.kind === 'union') return { ...each, members: each.members.map(limit) }
    if (isEncoded(each, context)) return each
    return constrain(
      each,
      each.kind === 'string' && each.format ? { ...limits, stripWhitespace: undefined } : limits,
    )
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

function breaksDecimal(value: Json, limits: Constraints): boolean {
  if (typeof value !== 'string') return false
  const { maxDigits = Infinity, decimalPlaces } = limits
  const [, whole, places = ''] = /^[+-]?0*(\d*)\.?(\d*?)0*$/.exec(value) ?? []
  if (whole === undefined || breaks(Number(value), limits)) return true
  return (
    places.length > (decimalPlaces ?? Infinity) ||
    Math.max(whole.length, 1) + (decimalPlaces ?? places.length) > maxDigits
  )
}

/** A default is sent without being validated, so it lifts the limits and the format that it breaks, and `Decimal = 0` is a number. */
export function admitting(type: Type, value: Json): Type {
  if (type.kind === 'union') return mapChildren(type, (member) => admitting(member, value))
  if (type.kind === 'string' && type.format === 'decimal' && typeof value === 'number')
    return union([type, FLOAT])
  // JSON has no NaN or infinity, so Pydantic sends null.
  if (type.kind === 'number' && typeof value === 'number' && !Number.isFinite(value)) return nullable(type)
  if (type.kind === 'string' && value === '' && /^(email|uri|uuid)$/.test(type.format ?? '')) return STRING
  const isDecimal = type.kind === 'string' && type.format === 'decimal'
  return type.constraints && (isDecimal ? breaksDecimal : breaks)(value, type.constraints)
    ? { ...type, constraints: undefined }
    : type
}
