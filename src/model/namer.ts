/** Most saves change fields and no name, so the names of the save before can be kept. */

import type { Declaration } from './declarations.js'
import { assignNames } from './naming.js'

/** All that `assignNames` looks at. The id stands for the file and the path in it. */
const namedAlike = (a: Declaration, b: Declaration | undefined): boolean =>
  a.id === b?.id && a.name === b.name && a.module === b.module && a.output.kind === b.output.kind

const sameIds = (a: ReadonlySet<string> | undefined, b: ReadonlySet<string> | undefined): boolean =>
  a === b || (!!a && a.size === b?.size && [...a].every((id) => b.has(id)))

/** Gives the results of `assignNames`, and calls it only when they could differ from the last. */
export function createNamer(): typeof assignNames {
  let last: { args: Parameters<typeof assignNames>; result: ReturnType<typeof assignNames> } | undefined

  function stillHolds(...[declarations, roots, rename, secondary]: Parameters<typeof assignNames>): boolean {
    if (!last) return false
    const [before, rootsBefore, renameBefore, secondaryBefore] = last.args
    if (rename !== renameBefore || declarations.length !== before.length) return false
    if (!sameIds(roots, rootsBefore) || !sameIds(secondary, secondaryBefore)) return false
    // A diagnostic points at a declaration, which an edit of its file may have moved.
    const reported = new Set(last.result.diagnostics.map(({ position }) => position?.file))
    return declarations.every(
      (each, index) =>
        each === before[index] || (namedAlike(each, before[index]) && !reported.has(each.position.file)),
    )
  }

  return (...args) => {
    last = { args, result: last && stillHolds(...args) ? last.result : assignNames(...args) }
    return last.result
  }
}
