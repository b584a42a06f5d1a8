import { braces, quote } from '../javascript.js'

const MAX_INLINE_WIDTH = 80

/** Sorted, and one name a line when there are many, so that a change shows as a small diff. */
export function printImport(names: Iterable<string>, from: string, indent: string): string {
  const sorted = [...names].toSorted()
  const inline = sorted.join(', ')
  const list =
    inline.length <= MAX_INLINE_WIDTH
      ? `{ ${inline} }`
      : braces(
          sorted.map((name) => `${indent}  ${name},`),
          indent,
        )
  return `${indent}import type ${list} from ${quote(from)}`
}
