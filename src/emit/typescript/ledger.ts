/** Remembers what was written for each declaration, and forgets what a new model makes stale. */

import { VIEWS, type Declaration, type Model, type Route } from '../../model/declarations.js'
import { referencesIn, typesOf, typesOfRoute } from '../../model/walk.js'
import { reach } from '../graph.js'
import type { Surroundings } from './scope.js'

export interface Entry<Written> {
  readonly declaration: Declaration
  readonly name: string
  readonly references: ReadonlySet<string>
  readonly written: Written
  /** Whether the views differ, in it or in anything that it leads to. */
  differs: boolean
}

export interface Scribe<Written, WrittenRoute> {
  declaration(declaration: Declaration): Written
  /** Whether the text itself is not the same in both views. */
  differs(written: Written): boolean
  route(route: Route): WrittenRoute
}

export interface Ledger<Written, WrittenRoute> {
  /** Passes questions on, and notes the answers that the written text rests on. */
  observe(surroundings: Surroundings): Surroundings
  /** Whether those answers still hold. If not, nothing that was written can be trusted. */
  holdsIn(surroundings: Surroundings): boolean
  update(
    model: Model,
    scribe: Scribe<Written, WrittenRoute>,
  ): { entries: Entry<Written>[]; routes: ReadonlyMap<Route, { written: WrittenRoute }> }
}

function referencesOf({ output, input }: Declaration): Set<string> {
  const found = referencesIn(typesOf(output))
  return input === output ? found : referencesIn(typesOf(input), found)
}

function noting(ask: (key: string) => boolean, answers: Map<string, boolean>): (key: string) => boolean {
  return (key) => {
    const answer = ask(key)
    answers.set(key, answer)
    return answer
  }
}

export function createLedger<Written, WrittenRoute>(): Ledger<Written, WrittenRoute> {
  const entries = new Map<string, Entry<Written>>()
  const users = new Map<string, Set<string>>()
  const answers = { isDeclared: new Map<string, boolean>(), keepsBounds: new Map<string, boolean>() }
  let routes = new Map<Route, { references: readonly string[]; written: WrittenRoute }>()
  const usersOf = (id: string): Iterable<string> => users.get(id) ?? []

  /** Drops the entries that changed and all that lead to them, and returns their ids. */
  function forgetStale(model: Model): Set<string> {
    const changed: string[] = []
    for (const [id, { declaration, name }] of entries) {
      if (model.declarations.get(id) !== declaration || model.names.get(id) !== name) changed.push(id)
    }
    const stale = reach(changed, usersOf)
    for (const id of stale) {
      for (const target of entries.get(id)?.references ?? []) users.get(target)?.delete(id)
      entries.delete(id)
      users.delete(id)
    }
    return stale
  }

  function record(
    declaration: Declaration,
    name: string,
    scribe: Scribe<Written, WrittenRoute>,
  ): Entry<Written> {
    const references = referencesOf(declaration)
    const written = scribe.declaration(declaration)
    const entry = { declaration, name, references, written, differs: scribe.differs(written) }
    for (const target of references)
      users.set(target, (users.get(target) ?? new Set<string>()).add(declaration.id))
    entries.set(declaration.id, entry)
    return entry
  }

  /** Whatever uses a fresh entry is fresh too, so this stays among them. */
  function spreadDifferences(fresh: readonly Entry<Written>[]): void {
    const differing = fresh.filter(
      ({ differs, references }) => differs || [...references].some((id) => entries.get(id)?.differs),
    )
    const ids = differing.map(({ declaration }) => declaration.id)
    for (const id of reach(ids, usersOf)) {
      const entry = entries.get(id)
      if (entry) entry.differs = true
    }
  }

  return {
    observe: (surroundings) => ({
      isDeclared: noting(surroundings.isDeclared, answers.isDeclared),
      keepsBounds: noting(surroundings.keepsBounds, answers.keepsBounds),
    }),
    holdsIn: (surroundings) =>
      [...answers.isDeclared].every(([name, answer]) => surroundings.isDeclared(name) === answer) &&
      [...answers.keepsBounds].every(([id, answer]) => surroundings.keepsBounds(id) === answer),
    update(model, scribe) {
      const stale = forgetStale(model)
      const fresh: Entry<Written>[] = []
      const all = [...model.declarations.values()].map((declaration) => {
        const known = entries.get(declaration.id)
        if (known) return known
        const entry = record(declaration, model.names.get(declaration.id) ?? declaration.name, scribe)
        fresh.push(entry)
        return entry
      })
      spreadDifferences(fresh)
      routes = new Map(
        model.routes.map((route) => {
          const known = routes.get(route)
          if (known && !known.references.some((id) => stale.has(id))) return [route, known]
          const references = [...referencesIn(VIEWS.flatMap((view) => typesOfRoute(route, view)))]
          return [route, { references, written: scribe.route(route) }]
        }),
      )
      return { entries: all, routes }
    },
  }
}
