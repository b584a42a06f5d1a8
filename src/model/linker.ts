/** Most saves change fields, and neither names nor order, so the model of the save before needs only patching. */

import type { Declaration, Reading } from './declarations.js'
import { type Arrangement, arrange, assemble, compareDeclarations, type Linked, type Rename } from './link.js'

/** All that naming looks at. The id stands for the file and the path in it. */
const namedAlike = (a: Declaration, b: Declaration): boolean =>
  a.id === b.id &&
  a.name === b.name &&
  a.module === b.module &&
  a.output.kind === b.output.kind &&
  a.unreadBase === b.unreadBase

const sameIds = (a: ReadonlySet<string> | undefined, b: ReadonlySet<string> | undefined): boolean =>
  a === b || (!!a && a.size === b?.size && [...a].every((id) => b.has(id)))

/** The declarations that took the place of others, unless more than that has changed. */
function replacements(
  before: Reading | undefined,
  after: Reading,
): Map<Declaration, Declaration> | undefined {
  if (before?.declarations.length !== after.declarations.length) return undefined
  if ((['roots', 'secondary', 'inferred'] as const).some((key) => !sameIds(before[key], after[key])))
    return undefined
  const replaced = new Map<Declaration, Declaration>()
  const fits = after.declarations.every((declaration, index) => {
    const old = before.declarations[index]
    return old === declaration || (!!old && namedAlike(old, declaration) && !!replaced.set(old, declaration))
  })
  return fits ? replaced : undefined
}

/** Each replacement is looked for in the whole list. */
const MAX_REPLACEMENTS = 256

function patched(
  last: Arrangement,
  replaced: readonly [Declaration, Declaration][],
): Arrangement | undefined {
  // A diagnostic points at a declaration, which an edit of its file may have moved.
  const reported = new Set(last.diagnostics.map(({ position }) => position?.file))
  if (replaced.length > MAX_REPLACEMENTS || replaced.some(([old]) => reported.has(old.position.file)))
    return undefined
  const ordered = last.ordered.slice()
  const places = replaced.map(([old, declaration]) => {
    const place = ordered.indexOf(old)
    ordered[place] = declaration
    return place
  })
  const inOrder = (a: Declaration | undefined, b: Declaration | undefined): boolean =>
    !a || !b || compareDeclarations(a, b) < 0
  const holds = places.every(
    (at) => inOrder(ordered[at - 1], ordered[at]) && inOrder(ordered[at], ordered[at + 1]),
  )
  return holds ? { ...last, ordered } : undefined
}

/** Gives what `link` does. */
export function createLinker(rename: Rename): (readings: readonly Reading[]) => Linked {
  let last: { readings: readonly Reading[]; arrangement: Arrangement } | undefined

  function patch(readings: readonly Reading[]): Arrangement | undefined {
    if (last?.readings.length !== readings.length) return undefined
    const changes = readings.map((reading, index) => replacements(last?.readings[index], reading))
    if (!changes.every((each) => each !== undefined)) return undefined
    return patched(
      last.arrangement,
      changes.flatMap((each) => [...each]),
    )
  }

  return (readings) => {
    last = { readings, arrangement: patch(readings) ?? arrange(readings, rename) }
    return assemble(readings, last.arrangement)
  }
}
