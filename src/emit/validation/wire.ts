/** What Zod and JSON Schema both need to work out before they can check a value. */

import {
  STRING,
  UNKNOWN,
  array,
  constrain,
  formatted,
  literal,
  map,
  union,
  BOOLEAN,
  FLOAT,
  NULL,
  membersOf,
} from '../../model/build.js'
import type { Constraints, Type } from '../../model/types.js'
import { alternatives, splitBoolean, type Resolver } from '../resolver.js'

const matching = (pattern: string): Type => ({ kind: 'string', constraints: { pattern } })

const INTEGER_KEY = matching('^-?[0-9]+$')
const FLOAT_KEY = matching(String.raw`^-?(?:[0-9]+(?:\.[0-9]+)?(?:[eE][+-]?[0-9]+)?|inf|nan)$`)

/** The keys of a map as the text that JSON makes of them. */
export function keysAsText(keys: Type, resolver: Resolver): Type {
  const members = alternatives(keys, resolver)
    .flatMap(splitBoolean)
    .map((key): Type => {
      if (key.kind === 'string') return key
      if (key.kind === 'number') return key.integer ? INTEGER_KEY : FLOAT_KEY
      if (key.kind !== 'literal') return STRING
      const isFraction = typeof key.value === 'number' && !Number.isSafeInteger(key.value)
      return isFraction ? FLOAT_KEY : literal(String(key.value))
    })
  return members.length === 0 || members.includes(STRING) ? STRING : union(members)
}

const ANY_ARRAY = array(UNKNOWN)
const ANY_MAP = map(STRING, UNKNOWN)
const EVERY_KIND = [STRING, FLOAT, BOOLEAN, ANY_ARRAY, ANY_MAP, NULL]

function bareKinds(type: Type): readonly Type[] {
  switch (type.kind) {
    case 'string':
      if (type.format === 'decimal') return [formatted('decimal')]
      return [constrain(STRING, { stripWhitespace: type.constraints?.stripWhitespace })]
    case 'number':
      return [FLOAT]
    case 'literal':
      return [typeof type.value === 'string' ? STRING : typeof type.value === 'number' ? FLOAT : BOOLEAN]
    case 'boolean':
    case 'null':
      return [type]
    case 'array':
    case 'tuple':
      return [ANY_ARRAY]
    case 'map':
      return [ANY_MAP]
    default:
      return EVERY_KIND
  }
}

/**
 * The constraints on a reference as a type of their own, to be checked beside what it refers to.
 * It names no declaration, so a constrained alias that holds itself still ends.
 */
export function addedLimits(type: Type, resolver: Resolver): Type | undefined {
  if (!type.constraints || (type.kind !== 'ref' && type.kind !== 'param')) return undefined
  const limits = constrain(union(alternatives(type, resolver).flatMap(bareKinds)), type.constraints)
  const members = membersOf(limits)
  return members.some((member) => member.constraints) ? limits : undefined
}

/** Whether a validator must strip a string. What the backend sends is stripped already, and limits alone can tell. */
export function stripsFirst({ constraints = {} }: Type, { view }: Resolver): boolean {
  const { stripWhitespace = false, minLength, maxLength, pattern } = constraints
  return view === 'input' && stripWhitespace && (minLength ?? maxLength ?? pattern) !== undefined
}

/** The numeric constraints that are set, each under the name that `names` gives it. */
export function numericLimits(
  constraints: Constraints | undefined,
  names: readonly (readonly [keyof Constraints, string])[],
): [string, number][] {
  return names.flatMap(([key, name]): [string, number][] => {
    const value = constraints?.[key]
    if (typeof value !== 'number' || !Number.isFinite(value)) return []
    if (key !== 'multipleOf') return [[name, value]]
    return value === 0 ? [] : [[name, Math.abs(value)]]
  })
}
