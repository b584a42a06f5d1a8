/** Helps to write natives that have no effects and need their arguments known. */

import type { Type } from '../../../model/types.js'
import { itemsOf } from '../iteration.js'
import { force } from '../terms.js'
import { MAX_LENGTH } from '../text.js'
import { derived, lifted, unknown } from '../unknown.js'
import { type Call, type Native, type Slot, type Unknown, type Value, isAbsent, unwrap } from '../values.js'

/** Thrown where a native meets what it does not model. It is no `Error`, whose stack trace would be of no use. */
class Unsupported {
  readonly cause: Unknown | undefined

  constructor(cause: Unknown | undefined) {
    this.cause = cause
  }
}

export function notModelled(cause?: Unknown): never {
  throw new Unsupported(cause)
}

export type Pure = (
  args: readonly (Value | undefined)[],
  site: Call,
  keywords: ReadonlyMap<string, Value>,
) => Slot

/** If an argument is unknown, so is the result, which then has the `type`. */
export function pure(fn: Pure, type?: Type): Native['call'] {
  return (site) => {
    const { args, keywords, open } = site
    if (open) return derived(open, { type })
    const names = [...keywords.keys()]
    return lifted(
      [...args, ...keywords.values()].map(force),
      site,
      (values) => {
        try {
          const result = fn(
            values.slice(0, args.length),
            site,
            new Map(names.map((name, index) => [name, values[args.length + index] ?? null])),
          )
          if (typeof result === 'string') site.scope.module.program.budget.spend(result.length >> 5)
          return typeof result === 'string' && result.length > MAX_LENGTH ? notModelled() : result
        } catch (error) {
          if (!(error instanceof Unsupported)) throw error
          return derived(error.cause ?? unknown(site), { type })
        }
      },
      type,
    )
  }
}

export function asText(slot: Slot | undefined): string {
  const value = unwrap(force(slot))
  return typeof value === 'string'
    ? value
    : notModelled(value && typeof value === 'object' && value.kind === 'unknown' ? value : undefined)
}

export function asIndex(slot: Slot | undefined): number {
  const value = unwrap(force(slot))
  return typeof value === 'bigint' || typeof value === 'boolean' ? Number(value) : notModelled()
}

/** The items of a container, all of which must be there for sure. */
export function asItems(slot: Slot | undefined, site: Call): Slot[] {
  const items = slot === undefined ? notModelled() : itemsOf(slot, site)
  const gap = items.find(isAbsent)
  return gap ? notModelled(gap) : items
}

/** For a function that gives back what it is given. */
export const firstArgument = ({ args }: Call): Slot => args[0] ?? null

/** The items of a positional argument, or none if it is not given. */
export const itemsAt = (site: Call, index = 0): Slot[] =>
  site.args[index] ? itemsOf(site.args[index], site) : []
