/** Merges the libraries' tables. */

import { kindOf } from './kinds.js'
import type { Library, Registry } from './library.js'

export function createRegistry(all: readonly Library[]): Registry {
  const table = <Entry>(
    pick: (library: Library) => Readonly<Record<string, Entry>> | undefined,
  ): Map<string, Entry> => new Map(all.flatMap((library) => Object.entries(pick(library) ?? {})))
  const owners = new Map(all.flatMap((library) => library.packages.map((name) => [name, library])))
  const ownerOf = (dotted: string): Library | undefined => owners.get(dotted.split('.', 1)[0] ?? '')

  const tables = {
    types: table((library) => library.types),
    forms: table((library) => library.forms),
    typeCalls: table((library) => library.typeCalls),
    classCalls: table((library) => library.classCalls),
    metadata: table((library) => library.metadata),
    wiring: new Set(all.flatMap((library) => library.wiring ?? [])),
    absences: new Set(all.flatMap((library) => library.absences ?? [])),
    dicts: new Set(all.flatMap((library) => library.dicts ?? [])),
  }
  const values = table((library) => library.values)
  const environment = table((library) => library.environment)
  const listed = [...Object.values(tables), values, environment].flatMap((each) => [...each.keys()])
  const names = new Set([...listed, ...all.flatMap((library) => library.names ?? [])])

  const canonicals = new Map<string, string>()
  function canonical(name: string): string {
    let found = canonicals.get(name)
    if (found === undefined) canonicals.set(name, (found = ownerOf(name)?.canonical?.(name) ?? name))
    return found
  }

  return {
    ...tables,
    all,
    covers: (dotted) => ownerOf(dotted) !== undefined,
    canonical,
    has: (name) => names.has(name),
    value: (name, module) => (values.has(name) ? values.get(name) : environment.get(name)?.(module)),
    kindOf,
  }
}
