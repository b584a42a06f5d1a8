/** Bounds the work of one question, whatever cycles or doublings the source has. */

/** Gives `undefined` in place of computing, once the outermost call has gone too deep or too far. */
export type Bounded = <T>(compute: () => T | undefined) => T | undefined

export function budget(maxDepth: number, maxSteps: number): Bounded {
  let steps = 0
  let depth = 0
  return (compute) => {
    if (depth === 0) steps = 0
    if (depth >= maxDepth || ++steps > maxSteps) return undefined
    depth++
    try {
      return compute()
    } finally {
      depth--
    }
  }
}
