/** Mistakes in options and arguments, as opposed to faults in source. */

export class UsageError extends Error {
  override readonly name = 'UsageError'
}

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, index) => index)
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1]
    for (let j = 0; j < b.length; j++) {
      const replace = (row[j] ?? 0) + Number(a[i] !== b[j])
      next.push(Math.min(replace, (row[j + 1] ?? 0) + 1, (next[j] ?? 0) + 1))
    }
    row = next
  }
  return row[b.length] ?? 0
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
