/** What an edit changed, in one short line for the terminal. */

import { VIEWS, type Declaration, type Definition, type Model, type Route } from '../model/declarations.js'

const MAX_ITEMS = 6
const MAX_MEMBERS = 5

/** Equal for what reads the same in every output: a declaration that only moved has not changed. */
const meaning = (value: unknown): string =>
  JSON.stringify(value, (key, part: unknown) => (key === 'position' && isPosition(part) ? undefined : part))

const isPosition = (value: unknown): boolean => typeof value === 'object' && value !== null && 'line' in value

function capped(items: readonly string[], limit: number, separator: string): string {
  const shown = items.slice(0, limit).join(separator)
  return items.length > limit ? `${shown} and ${items.length - limit} more` : shown
}

/** Added, removed and changed keys, in that order. `describe` returns nothing for no change. */
function compare<Value>(
  before: ReadonlyMap<string, Value>,
  after: ReadonlyMap<string, Value>,
  describe: (key: string, old: Value, now: Value) => string | undefined,
): { added: string[]; removed: string[]; changed: string[] } {
  const added: string[] = []
  const changed: string[] = []
  for (const [key, now] of after) {
    const old = before.get(key)
    if (old === undefined) added.push(`+${key}`)
    const change = old !== undefined && old !== now && describe(key, old, now)
    if (change) changed.push(change)
  }
  return {
    added,
    changed,
    removed: [...before.keys()].filter((key) => !after.has(key)).map((key) => `-${key}`),
  }
}

const partsOf = (definition: Definition): readonly { readonly name: string }[] =>
  definition.kind === 'object' ? definition.fields : definition.kind === 'enum' ? definition.members : []

/** Fields or enum members by their names in the source, with what they are in both views. */
function members(declaration: Declaration): Map<string, string> {
  const found = new Map<string, string>()
  for (const view of VIEWS) {
    for (const part of partsOf(declaration[view])) {
      found.set(part.name, `${found.get(part.name) ?? ''}${view}${meaning(part)}`)
    }
  }
  return found
}

function describeDeclaration(name: string, old: Declaration, now: Declaration): string | undefined {
  if (meaning(old) === meaning(now)) return undefined
  const { added, removed, changed } = compare(members(old), members(now), (key) => `~${key}`)
  const details = [...added, ...removed, ...changed]
  return details.length > 0 ? `${name}: ${capped(details, MAX_MEMBERS, ' ')}` : `~${name}`
}

/** Leaves out what is the same object under the same name in `other`, which is nearly everything. */
function declarationsByName(model: Model, other: Model): Map<string, Declaration> {
  const found = new Map<string, Declaration>()
  for (const [id, declaration] of model.declarations) {
    const name = model.names.get(id) ?? declaration.name
    if (other.declarations.get(id) !== declaration || other.names.get(id) !== name)
      found.set(name, declaration)
  }
  return found
}

const routesByName = ({ routes }: Model): Map<string, Route> =>
  new Map(
    routes.map((route) => [route.method ? `${route.method.toUpperCase()} ${route.path}` : route.path, route]),
  )

/** Such as `User: +email -nick ~age, +Order, -Cart`. Empty if nothing changed. */
export function describeChanges(before: Model, after: Model): string {
  const groups = [
    compare(declarationsByName(before, after), declarationsByName(after, before), describeDeclaration),
    compare(routesByName(before), routesByName(after), (name, old, now) =>
      meaning(old) === meaning(now) ? undefined : `~${name}`,
    ),
  ]
  const items = groups.flatMap(({ added, removed, changed }) => [...changed, ...added, ...removed])
  // A key or a path may hold anything, and this goes to a terminal.
  return capped(items, MAX_ITEMS, ', ').replace(/[\p{Cc}\u2028\u2029]/gu, '?')
}
