/** Values as text: `str`, `repr` and `format`. Each gives `undefined` where the text is not known. */

import { specialMethod } from './attributes.js'
import { invoke } from './calls.js'
import { force } from './terms.js'
import { type Site, type Value, is, isAbsent, isSequence, unwrap } from './values.js'

/** Bounds a string, so that a few doublings cannot fill the memory. */
export const MAX_LENGTH = 1_000_000

function byMethod(value: Value, names: readonly string[], at: Site): string | undefined | false {
  const method = is(value, 'instance')
    ? names.map((name) => specialMethod(value, name, at)).find((each) => each !== undefined)
    : undefined
  if (method === undefined) return false
  const text = unwrap(force(invoke(method, [], at)))
  return typeof text === 'string' ? text : undefined
}

export function repr(value: Value, at: Site, depth = 0): string | undefined {
  if (typeof value === 'string') return /^[ -&(-[\]-~]*$/.test(value) ? `'${value}'` : undefined
  if (typeof value === 'bigint') return String(value)
  if (typeof value === 'boolean') return value ? 'True' : 'False'
  if (value === null) return 'None'
  if (typeof value === 'number') {
    // Outside this range the two languages spell exponents differently.
    if (value !== 0 && !(Math.abs(value) >= 1e-4 && Math.abs(value) < 1e16)) return undefined
    return Object.is(value, -0) ? '-0.0' : Number.isInteger(value) ? value.toFixed(1) : String(value)
  }
  if (!isSequence(value) || (value.kind !== 'list' && value.kind !== 'tuple'))
    return byMethod(value, ['__repr__'], at) || undefined
  if (depth > 3 || value.items.length > 100) return undefined
  const parts = value.items.map((item) => (isAbsent(item) ? undefined : repr(force(item), at, depth + 1)))
  if (parts.includes(undefined)) return undefined
  return value.kind === 'list'
    ? `[${parts.join(', ')}]`
    : `(${parts.join(', ')}${parts.length === 1 ? ',' : ''})`
}

export function str(value: Value, at: Site): string | undefined {
  const own = byMethod(value, ['__str__'], at)
  if (own !== false) return own
  const plain = unwrap(value)
  return typeof plain === 'string' ? plain : repr(plain, at)
}

const SPEC = /^(?:(.)?([<>]))?(0)?(\d{0,3})(?:\.(\d{1,2}))?([sdfx]?)$/

/** `format` is what follows the value in a hole: `!r`, `:>8` or both. */
export function formatValue(value: Value, format: string, at: Site): string | undefined {
  const [, conversion, spec = ''] = /^(?:!(\w)\s*)?(?::(.*))?$/s.exec(format) ?? []
  const converted = conversion === undefined ? value : conversion === 's' ? str(value, at) : repr(value, at)
  if (converted === undefined || spec === '') return converted === undefined ? undefined : str(converted, at)
  const [matched, fill, align, zero, width, digits, type] = SPEC.exec(spec) ?? []
  const plain = unwrap(converted)
  const isNumber = typeof plain === 'bigint' || typeof plain === 'number'
  if (matched === undefined || (digits && type !== 'f') || (zero && isNumber && plain < 0)) return undefined
  const text =
    type === 'f' && isNumber
      ? Number(plain).toFixed(Number(digits ?? 6))
      : type === 'x' && isNumber
        ? plain.toString(16)
        : str(plain, at)
  const left = align ? align === '>' : isNumber
  return text?.[left ? 'padStart' : 'padEnd'](Number(width), fill ?? zero ?? ' ')
}
