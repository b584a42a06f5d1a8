/** Mistakes in options and arguments, as opposed to faults in source. */

import { editDistance } from '../../model/suggest.js'

export class UsageError extends Error {
  override readonly name = 'UsageError'
}

const letters = (name: string): string => name.toLowerCase().replace(/[-_]/g, '')

/** ` Did you mean "x"?` for the nearest of `known`, or nothing when none is near. */
export function suggestion(given: string, known: readonly string[]): string {
  const word = letters(given)
  const [nearest] = known
    .map((name) => {
      const other = letters(name)
      const begins =
        Math.min(word.length, other.length) > 2 && (other.startsWith(word) || word.startsWith(other))
      return { name, distance: Math.min(editDistance(word, other), begins ? 2 : Infinity) }
    })
    .filter(({ distance }) => distance <= Math.max(2, word.length / 2))
    .toSorted((a, b) => a.distance - b.distance)
  return nearest ? ` Did you mean "${nearest.name}"?` : ''
}
