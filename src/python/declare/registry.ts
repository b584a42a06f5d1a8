/** Merges the libraries' tables. */

import type { External } from '../resolve/symbols.js'
import { kindOf } from './kinds.js'
import type { Library, Registry } from './library.js'

export function createRegistry(all: readonly Library[]): Registry {
  const table = <Entry>(
    pick: (library: Library) => Readonly<Record<string, Entry>> | undefined,
  ): Map<string, Entry> => new Map(all.flatMap((library) => Object.entries(pick(library) ?? {})))
  const owners = new Map(all.flatMap((library) => library.packages.map((name) => [name, library])))
  function ownerOf(dotted: string): Library | undefined {
    const dot = dotted.indexOf('.')
    return owners.get(dot < 0 ? dotted : dotted.slice(0, dot))
  }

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
  // Each name gives the table's own string, which a look-up matches without comparing characters.
  const names = new Map(
    [...listed, ...all.flatMap((library) => library.names ?? [])].map((name) => [name, name]),
  )

  const canonical = (name: string): string => ownerOf(name)?.canonical?.(name) ?? name

  /** Every module imports much the same. */
  const externals = new Map<string, Map<string, External>>()
  function external(parent: string, member = ''): External {
    let members = externals.get(parent)
    if (!members) externals.set(parent, (members = new Map()))
    let symbol = members.get(member)
    if (!symbol) {
      const name = canonical(member ? `${parent}.${member}` : parent)
      members.set(member, (symbol = { kind: 'external', name: names.get(name) ?? name, known: true }))
    }
    return symbol
  }

  return {
    ...tables,
    settings: new Set(all.flatMap((library) => library.settings ?? [])),
    kinds: all.flatMap((library) => library.kind ?? []),
    markers: all.filter((library) => library.marks ?? library.marksByCall),
    covers: (dotted) => ownerOf(dotted) !== undefined,
    canonical,
    external,
    has: (name) => names.has(name),
    value: (name, module) => (values.has(name) ? values.get(name) : environment.get(name)?.(module)),
    kindOf,
  }
}
