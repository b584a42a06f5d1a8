/** Caches the text of each declaration and route, and drops the entries that a new model makes stale. */

import { VIEWS, type Declaration, type Model, type Route } from '../../model/declarations.js'
import { differingIds } from '../../model/difference.js'
import { referencesIn, typesOf, typesOfRoute } from '../../model/walk.js'
import { reach } from '../../model/graph.js'
import type { WriterOptions } from '../options.js'
import type { Block } from './blocks.js'
import { findUnprovenBounds, involvesGenerics } from './bounds.js'
import type { Surroundings } from './scope.js'

export interface Entry {
  readonly declaration: Declaration
  readonly name: string
  readonly references: readonly string[]
  readonly involvesGenerics: boolean
  /** Its text in each module, for the writer to fill in. */
  readonly blocks: Record<
    'output' | 'input' | 'outputSchema' | 'inputSchema' | 'jsonSchema',
    Block | undefined
  >
  /** Whether the views differ, in it or in anything that it leads to. See `markDifferences`. */
  differs: boolean
}

export interface RouteEntry {
  readonly references: readonly string[]
  readonly blocks: { operation?: Block; api?: Block }
}

export interface CachedModel {
  /** In the model's order. */
  readonly entries: readonly Entry[]
  readonly routes: ReadonlyMap<Route, RouteEntry>
  /** It is made anew whenever the declaration changes, or any that it leads to. */
  readonly entryOf: (id: string) => Entry | undefined
  /** Text must be printed with these. They record their answers, and a changed answer empties the cache. */
  readonly surroundings: Surroundings
  /** Settles `differs` for the new entries, given a test of whether an entry's own text differs. */
  markDifferences(differsItself: (entry: Entry) => boolean): void
}

function createEntry(declaration: Declaration, name: string): Entry {
  return {
    declaration,
    name,
    references: [...referencesIn(typesOf(declaration.input), referencesIn(typesOf(declaration.output)))],
    involvesGenerics: involvesGenerics(declaration),
    blocks: {
      output: undefined,
      input: undefined,
      outputSchema: undefined,
      inputSchema: undefined,
      jsonSchema: undefined,
    },
    differs: false,
  }
}

type Ask = (key: string) => boolean

/** A yes-or-no question whose answers are kept, to find out later whether they still hold. */
function createQuestion(): { holds(ask: Ask): boolean; noting(ask: Ask): Ask; clear(): void } {
  const answers = new Map<string, boolean>()
  return {
    holds: (ask) => [...answers].every(([key, answer]) => ask(key) === answer),
    noting: (ask) => (key) => {
      const answer = ask(key)
      answers.set(key, answer)
      return answer
    },
    clear: () => answers.clear(),
  }
}

/** Each call passes quickly over the model; the real work is in proportion to what changed. */
export function createRenderCache(options: WriterOptions): (model: Model) => CachedModel {
  const entries = new Map<string, Entry>()
  const users = new Map<string, Set<string>>()
  const names = new Set<string>()
  const [declared, bounded] = [createQuestion(), createQuestion()]
  let routes = new Map<Route, RouteEntry>()
  let last: Model | undefined
  const usersOf = (id: string): Iterable<string> => users.get(id) ?? []

  /** Drops these entries and all that lead to them, and returns their ids. */
  function forget(ids: Iterable<string>): Set<string> {
    const stale = reach(ids, usersOf)
    for (const id of stale) {
      const entry = entries.get(id)
      for (const target of entry?.references ?? []) users.get(target)?.delete(id)
      if (entry) names.delete(entry.name)
      entries.delete(id)
      users.delete(id)
    }
    return stale
  }

  function addEntry(id: string, declaration: Declaration, model: Model): Entry {
    const entry = createEntry(declaration, model.names.get(id) ?? declaration.name)
    for (const target of entry.references) users.set(target, (users.get(target) ?? new Set<string>()).add(id))
    entries.set(id, entry)
    names.add(entry.name)
    return entry
  }

  function routeEntry(route: Route, stale: ReadonlySet<string>): RouteEntry {
    const known = routes.get(route)
    if (known && !known.references.some((id) => stale.has(id))) return known
    return { references: [...referencesIn(VIEWS.flatMap((view) => typesOfRoute(route, view)))], blocks: {} }
  }

  /** Whatever uses a new entry is new too, so this stays among them. */
  function markDifferences(fresh: readonly Entry[], differsItself: (entry: Entry) => boolean): void {
    const differing = fresh.filter(
      (entry) => entry.references.some((id) => entries.get(id)?.differs) || differsItself(entry),
    )
    const ids = differing.map(({ declaration }) => declaration.id)
    for (const id of reach(ids, usersOf)) {
      const entry = entries.get(id)
      if (entry) entry.differs = true
    }
  }

  function update(model: Model, changed: Iterable<string>): CachedModel {
    const stale = forget(changed)
    const all: Entry[] = []
    const fresh: Entry[] = []
    model.declarations.forEach((declaration, id) => {
      const known = entries.get(id)
      const entry = known ?? addEntry(id, declaration, model)
      if (!known) fresh.push(entry)
      all.push(entry)
    })
    routes = new Map(model.routes.map((route) => [route, routeEntry(route, stale)]))

    const generic = all.filter((entry) => entry.involvesGenerics).map((entry) => entry.declaration)
    const unproven = findUnprovenBounds(model, options, generic)
    const isDeclared: Ask = (name) => names.has(name)
    const keepsBounds: Ask = (id) => !unproven.has(id)
    if (!declared.holds(isDeclared) || !bounded.holds(keepsBounds)) {
      // Rare, as when a model called Record arrives, so everything is simply written again.
      for (const store of [declared, bounded, routes]) store.clear()
      return update(model, entries.keys())
    }
    return {
      entries: all,
      routes,
      entryOf: (id) => entries.get(id),
      surroundings: { isDeclared: declared.noting(isDeclared), keepsBounds: bounded.noting(keepsBounds) },
      markDifferences: (differsItself) => markDifferences(fresh, differsItself),
    }
  }

  return (model) => {
    const changed = last ? differingIds(last, model) : []
    last = model
    return update(model, changed)
  }
}
