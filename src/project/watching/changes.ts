/** Says in one short line how two models differ. */

import type { Declaration, Definition, Model, Route } from '../../model/declarations.js'
import { differingIds } from '../../model/difference.js'

export interface Changes {
  /** The exported names that were added, removed or altered. */
  readonly names: readonly string[]
  /** Such as `User: +email -nick; +Order`. Empty when nothing changed. */
  readonly summary: string
}

const MAX_ITEMS = 5

const isPosition = (value: unknown): boolean => typeof value === 'object' && value !== null && 'line' in value

/** A line added above a class moves it and changes nothing. */
const essence = (value: unknown): string =>
  JSON.stringify(value, (key, inner: unknown) =>
    key === 'position' && isPosition(inner) ? undefined : inner,
  )

const same = (a: unknown, b: unknown): boolean => a === b || essence(a) === essence(b)

const shorten = (items: readonly string[], separator: string): string =>
  items.slice(0, MAX_ITEMS).join(separator) +
  (items.length > MAX_ITEMS ? ` and ${items.length - MAX_ITEMS} more` : '')

/** Each name that differs, with its label: `+added`, `-removed`, or whatever `altered` says. */
function compare<T>(
  before: ReadonlyMap<string, T>,
  after: ReadonlyMap<string, T>,
  altered = (name: string, _before: T, _after: T): string => `~${name}`,
): Map<string, string> {
  const labels = new Map<string, string>()
  for (const [name, value] of after) {
    const old = before.get(name)
    if (old === undefined) labels.set(name, `+${name}`)
    else if (!same(old, value)) labels.set(name, altered(name, old, value))
  }
  for (const name of before.keys()) if (!after.has(name)) labels.set(name, `-${name}`)
  return labels
}

function membersOf(definition: Definition): Map<string, unknown> {
  if (definition.kind === 'object') return new Map(definition.fields.map((field) => [field.key, field]))
  return new Map(definition.kind === 'enum' ? definition.members.map((member) => [member.name, member]) : [])
}

function describe(name: string, before: Declaration, after: Declaration): string {
  const sent = compare(membersOf(before.output), membersOf(after.output))
  const members = sent.size > 0 ? sent : compare(membersOf(before.input), membersOf(after.input))
  return members.size > 0 ? `${name}: ${shorten([...members.values()], ' ')}` : `~${name}`
}

function byName({ declarations, names }: Model, ids: Iterable<string>): Map<string, Declaration> {
  const found = new Map<string, Declaration>()
  for (const id of ids) {
    const declaration = declarations.get(id)
    if (declaration) found.set(names.get(id) ?? declaration.name, declaration)
  }
  return found
}

const byAddress = ({ routes }: Model): Map<string, Route> =>
  new Map(routes.map((route) => [`${route.method?.toUpperCase() ?? ''} ${route.path}`.trim(), route]))

export function describeChanges(before: Model, after: Model): Changes {
  const ids = differingIds(before, after)
  const types = compare(byName(before, ids), byName(after, ids), describe)
  const routes = compare(byAddress(before), byAddress(after))
  const line = shorten([...types.values(), ...routes.values()], '; ')
  // A key or a path may hold anything, and this goes to a terminal.
  return { names: [...types.keys()], summary: line.replace(/[\p{Cc}\u2028\u2029]/gu, '?') }
}
