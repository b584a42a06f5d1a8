/**
 * Gives a function that remembers what `make` gave for each text. When it is full it starts afresh,
 * so a process that runs all day holds no more than `limit` results. `keyOf` gives the equal text that is kept.
 */
export function remembering<Value>(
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
