/** The pattern that a `pattern=` argument stands for, as text with its flags inline. */

import { callOf, numberOf, textOf } from '../declare/values.js'
import { Term } from '../interpret/terms.js'
import type { NativeLibrary } from '../interpret/natives.js'

/** The short name of a flag is also its inline letter. */
const FLAGS = [
  ['I', 'IGNORECASE', 2],
  ['L', 'LOCALE', 4],
  ['M', 'MULTILINE', 8],
  ['S', 'DOTALL', 16],
  ['U', 'UNICODE', 32],
  ['X', 'VERBOSE', 64],
  ['A', 'ASCII', 256],
] as const

export const FLAG_VALUES: NonNullable<NativeLibrary['values']> = Object.fromEntries(
  FLAGS.flatMap(([short, long, bit]) => [short, long].map((name) => [`re.${name}`, () => BigInt(bit)])),
)

export function patternOf(term: Term | undefined): string | undefined {
  if (!term) return undefined
  const compiled = callOf(term)?.keywords
  const text = textOf(compiled?.get('pattern') ?? term)
  const bits = compiled?.has('flags') ? numberOf(compiled.get('flags')) : 0
  if (text === undefined || bits === undefined) return undefined
  const letters = FLAGS.map(([short, , bit]) => (bits & bit ? short.toLowerCase() : '')).join('')
  return letters ? `(?${letters})${text}` : text
}
