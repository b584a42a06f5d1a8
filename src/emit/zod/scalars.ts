/** Zod schemas of strings, numbers and literals. */

import type { LiteralType, NumberType, StringType, Type } from '../../model/types.js'
import { escapeUnsafe, quote, valueLiteral } from '../javascript.js'
import { stringAs } from '../presentation.js'
import { NAIVE_DATE_TIME, formatPattern } from '../validation/formats.js'
import { translatePattern, type Pattern } from '../validation/pattern.js'
import { numericLimits, stripsFirst } from '../validation/wire.js'
import type { Context } from './context.js'
import { fitsZodEnum } from './signatures.js'

const calls = (limits: readonly [string, number][]): string =>
  limits.map(([method, value]) => `.${method}(${value})`).join('')

export const lengthChecks = ({ constraints }: Type): string =>
  calls(
    numericLimits(constraints, [
      ['minLength', 'min'],
      ['maxLength', 'max'],
    ]),
  )

function stringLengthChecks(type: StringType, context: Context): string {
  if (!context.options.zodCountsUnits) return lengthChecks(type)
  const checks = (['minLength', 'maxLength'] as const).flatMap((name) =>
    numericLimits(type.constraints, [[name, name]]).map(
      ([, limit]) => `.check(${context.helper(name)}(${limit}))`,
    ),
  )
  return checks.join('')
}

const regexLiteral = ({ source, flags }: Pattern): string =>
  `/${escapeUnsafe(new RegExp(source, 'u').source)}/${flags}u`

function formatSchema(type: StringType, { z, resolver }: Context): string {
  const matching = (source: string): string =>
    `${z}.string().regex(${regexLiteral({ source, flags: '' })}, ${quote(`Invalid ${type.format}`)})`
  switch (type.format) {
    case 'date':
      return `${z}.iso.date()`
    case 'date-time':
      if (type.offset === false) return matching(NAIVE_DATE_TIME)
      return `${z}.iso.datetime({ offset: true${type.offset ? '' : ', local: true'} })`
    case 'uuid':
      // Python takes any 128 bits, where `z.uuid()` asks for a known version.
      return `${z}.guid()`
    case 'ipv4':
    case 'ipv6':
      return `${z}.${type.format}()`
    default: {
      const pattern = formatPattern(type, resolver.view)
      return pattern === undefined ? `${z}.string()` : matching(pattern)
    }
  }
}

const valueChecks = ({ constraints }: Type): string =>
  calls(
    numericLimits(constraints, [
      ['minimum', 'gte'],
      ['maximum', 'lte'],
      ['exclusiveMinimum', 'gt'],
      ['exclusiveMaximum', 'lt'],
      ['multipleOf', 'multipleOf'],
    ]),
  )

function digitChecks({ constraints }: Type, context: Context): string {
  const { maxDigits = Infinity, decimalPlaces = Infinity } = constraints ?? {}
  const limits = numericLimits(constraints, [
    ['maxDigits', 'digits'],
    ['decimalPlaces', 'decimal places'],
  ])
  if (limits.length === 0) return ''
  const whole = limits.length > 1 ? Math.max(maxDigits - decimalPlaces, 0) : Infinity
  const message = `Expected at most ${limits.map(([unit, count]) => `${count} ${unit}`).join(', with room for ')}`
  // A module may declare a value called `Infinity`.
  const args = [maxDigits, decimalPlaces, whole].map((count) => (Number.isFinite(count) ? count : '1 / 0'))
  return `.refine(${context.helper('digits')}(${args.join(', ')}), ${quote(message)})`
}

function decimalChecks(type: StringType, context: Context): string {
  const checks = valueChecks(type)
  return (
    (checks && `.check(${context.helper('asNumber')}(${context.z}.number()${checks}))`) +
    digitChecks(type, context)
  )
}

export function stringSchema(type: StringType, context: Context): string {
  const presented = stringAs(type, context.options)
  if (presented === 'number') return `${context.z}.number()`
  const given = type.constraints?.pattern
  const pattern = given === undefined ? undefined : translatePattern(given)
  const schema =
    formatSchema(type, context) +
    (stripsFirst(type, context.resolver) ? '.trim()' : '') +
    stringLengthChecks(type, context) +
    (pattern ? `.regex(${regexLiteral(pattern)})` : '') +
    decimalChecks(type, context)
  return presented === 'Date' ? `${context.helper('asDate')}(${schema})` : schema
}

export function numberSchema(type: NumberType, context: Context): string {
  const schema = type.integer ? `${context.helper('integer')}()` : `${context.z}.number()`
  return schema + valueChecks(type) + digitChecks(type, context)
}

export function literalsSchema(literals: readonly LiteralType[], { z }: Context): string {
  const values = [...new Set(literals.map(({ value }) => value))]
  const list = values.map(valueLiteral).join(', ')
  if (values.length === 1) return `${z}.literal(${list})`
  return `${z}.${values.every(fitsZodEnum) ? 'enum' : 'literal'}([${list}])`
}
