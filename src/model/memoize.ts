/**
 * Caches the result of `make` for each text. A full cache is emptied, so a process that runs all day
 * holds no more than `limit` results. `keyOf` gives the copy of the text that is stored as the key.
 */
export function memoize<Value>(
  limit: number,
  make: (text: string) => Value,
  keyOf = (text: string): string => text,
): (text: string) => Value {
  const known = new Map<string, Value>()
  return (text) => {
    let value = known.get(text)
    if (value === undefined) {
      const key = keyOf(text)
      if (known.size === limit) known.clear()
      known.set(key, (value = make(key)))
    }
    return value
  }
}
