/** Values of which only the class is known, such as any `str` or any `datetime`. */

import { BOOLEAN, FLOAT, INTEGER, STRING, formatted } from '../../model/build.js'
import type { Type } from '../../model/types.js'
import { typeOfPrimitive } from './requests.js'
import { optionsOf, typed } from './unknown.js'
import { type Place, type Value, is, isPrimitive, unwrap } from './values.js'

const TYPES = new Map<string, Type>([
  ['builtins.str', STRING],
  ['builtins.int', INTEGER],
  ['builtins.float', FLOAT],
  ['builtins.bool', BOOLEAN],
  ['builtins.bytes', formatted('binary')],
  ['decimal.Decimal', formatted('decimal')],
  ['datetime.datetime', formatted('date-time')],
  ['datetime.date', formatted('date')],
  ['datetime.time', formatted('time')],
  ['datetime.timedelta', formatted('duration')],
  ['uuid.UUID', formatted('uuid')],
])

const keyOf = (type: Type): unknown =>
  type.kind === 'string' ? (type.format ?? 'text') : type.kind === 'number' ? type.integer : type.kind
const CLASSES = new Map([...TYPES].map(([name, type]) => [keyOf(type), name]))

/** The dotted name of the class of a string, a number, a date or the like. */
export function scalarClassOf(whole: Value): string | undefined {
  const value = unwrap(whole)
  if (is(value, 'unknown') && value.cls) return value.cls
  const type = isPrimitive(value) ? typeOfPrimitive(value) : is(value, 'unknown') ? value.type : undefined
  return type && CLASSES.get(keyOf(type))
}

const NUMBERS = ['builtins.bool', 'builtins.int', 'builtins.float', 'decimal.Decimal']
const [STR, DATE_TIME, DATE, SPAN] = [
  'builtins.str',
  'datetime.datetime',
  'datetime.date',
  'datetime.timedelta',
]

function classOfResult(operator: string, a: string | undefined, b: string | undefined): string | undefined {
  const ranks = [a, b].map((name) => NUMBERS.indexOf(name ?? ''))
  const rank = Math.max(...ranks)
  if (!ranks.includes(-1)) {
    if (rank === 0 && '|&^'.includes(operator)) return NUMBERS[0]
    return NUMBERS[Math.max(rank, operator === '/' || operator === '**' ? 2 : 1)]
  }
  if (operator === '+' && (a === STR || b === STR)) return STR
  if (a === STR && (operator === '%' || operator === '*')) return STR
  if (operator === '/' && a?.startsWith('pathlib.')) return a
  if (a === DATE_TIME || a === DATE) return operator === '+' || b === SPAN ? a : b === a ? SPAN : undefined
  if (a !== SPAN && b !== SPAN) return undefined
  if (a === b) return operator === '/' || operator === '//' ? NUMBERS[2] : SPAN
  return rank >= 0 ? SPAN : b === DATE_TIME || b === DATE ? b : undefined
}

/** What an operator gives, by the classes of its operands. `None` would raise, so it does not count. */
export function resultsByClass(operator: string, left: Value, right: Value, at: Place): Value[] {
  const classes = (value: Value): (string | undefined)[] => [
    ...new Set(optionsOf(value).flatMap((option) => (option === null ? [] : [scalarClassOf(option)]))),
  ]
  const names = classes(left).flatMap((a) => classes(right).map((b) => classOfResult(operator, a, b)))
  return [...new Set(names)].map((name) =>
    name === undefined ? typed(at, undefined) : { ...typed(at, TYPES.get(name) ?? STRING), cls: name },
  )
}
