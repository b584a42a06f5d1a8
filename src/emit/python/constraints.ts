/** Constraints as arguments of Pydantic's `Field`. */

import type { Type } from '../../model/types.js'
import type { PythonModule } from './module.js'
import { stringLiteral, valueLiteral } from './text.js'

/** Pydantic refuses a fractional bound on an `int`, so each has the rounding that keeps its meaning. */
const NUMERIC = [
  ['minimum', 'ge', Math.ceil],
  ['exclusiveMinimum', 'gt', Math.floor],
  ['maximum', 'le', Math.floor],
  ['exclusiveMaximum', 'lt', Math.ceil],
  ['multipleOf', 'multiple_of', (step: number) => (Number.isInteger(step) ? step : undefined)],
  ['maxDigits', 'max_digits', Math.floor],
  ['decimalPlaces', 'decimal_places', Math.floor],
  ['minLength', 'min_length', Math.ceil],
  ['maxLength', 'max_length', Math.floor],
] as const

/** What Pydantic's default engine lacks: lookaround, backreferences, `\Z`, and `{` or `[` as plain characters. */
const NEEDS_RE = /\(\?<?[=!]|\(\?P=|\\[1-9kZ]|(?<!\\[pPxu]?)\{(?!\d+(,\d*)?\})|\[[^\]\\]*\[/

function patternArgument(module: PythonModule, pattern: string): string {
  if (!NEEDS_RE.test(pattern)) return stringLiteral(pattern)
  const python = pattern.replace(/\(\?<(?=\w)/g, '(?P<').replace(/\\k<(\w+)>/g, '(?P=$1)')
  return `${module.useModule('re')}.compile(${stringLiteral(python)})`
}

export function fieldArguments(module: PythonModule, type: Type): string[] {
  const { constraints = {} } = type
  const whole = type.kind === 'number' && type.integer
  const numeric = NUMERIC.flatMap(([key, keyword, round]) => {
    // Pydantic counts the digits of a `Decimal` only.
    if (type.kind === 'number' && (key === 'maxDigits' || key === 'decimalPlaces')) return []
    const given = constraints[key]
    const value = whole && given !== undefined ? round(given) : given
    return value === undefined || !Number.isFinite(value) ? [] : [`${keyword}=${valueLiteral(value)}`]
  })
  return constraints.pattern === undefined
    ? numeric
    : [...numeric, `pattern=${patternArgument(module, constraints.pattern)}`]
}
