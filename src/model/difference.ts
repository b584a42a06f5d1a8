import type { Model } from './declarations.js'

/** The ids that only one of two models has, or that stand for another object or name in each. */
export function differingIds(before: Model, after: Model): Set<string> {
  const ids = new Set<string>()
  if (before.names === after.names && before.declarations.size === after.declarations.size) {
    // After most saves all stays in its place, and going in step is much quicker than looking each one up.
    const others = after.declarations.values()
    for (const declaration of before.declarations.values()) {
      const other = others.next().value
      if (other && other !== declaration) ids.add(declaration.id).add(other.id)
    }
    return ids
  }
  before.declarations.forEach((declaration, id) => {
    if (after.declarations.get(id) !== declaration || after.names.get(id) !== before.names.get(id))
      ids.add(id)
  })
  for (const id of after.declarations.keys()) if (!before.declarations.has(id)) ids.add(id)
  return ids
}
