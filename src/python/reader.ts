/** Reads Python files into the model, and on later reads does again only what a change touched. */

import type { Declaration, Placement, Reading } from '../model/declarations.js'
import type { FileSystem } from '../model/files.js'
import { declare } from './declare/declarations.js'
import { idOf } from './declare/ids.js'
import { createRegistry } from './declare/registry.js'
import { offerOf } from './declare/select.js'
import { LIBRARIES } from './libraries/index.js'
import type { PythonOptions } from './options.js'
import { capture, report } from './resolve/memo.js'
import { type Entity, type Module, positionOf } from './resolve/symbols.js'
import { createWorld } from './resolve/world.js'

export interface PythonReader {
  /** `files` are the included ones, by their real paths. */
  read(files: readonly string[], what: { readonly routes: boolean }): Reading
  /** Says that what the file system tells of exactly this path may have changed. */
  invalidate(path: string): void
}

function rootsOf(modules: readonly Module[], { select }: PythonOptions): Entity[] {
  const offers = modules.map(offerOf)
  const marked = offers.flatMap((offer) => offer.marked)
  if (select === 'auto' && marked[0]) {
    const message =
      "Only marked types, and what they refer to, are exported. Set select: 'all' to export every data type."
    report({ severity: 'info', code: 'marked-selection', message, position: positionOf(marked[0]) })
  }
  const onlyMarked = select === 'marked' || (select === 'auto' && marked.length > 0)
  return offers.flatMap((offer) => [...(onlyMarked ? offer.marked : offer.all), ...offer.constants])
}

const placementsIn = (module: Module): Placement[] =>
  offerOf(module).marks.flatMap(({ entity, file }) => (file ? { id: idOf(entity), file } : []))

/** The declarations of these, and of all that they refer to. */
function closure(entities: readonly Entity[]): Declaration[] {
  const reached = new Set(entities)
  const declarations = new Map<string, Declaration>()
  for (const entity of reached) {
    const { declaration, needs } = declare(entity)
    declarations.set(declaration.id, declaration)
    for (const need of needs) reached.add(need)
  }
  return [...declarations.values()]
}

/** What the user did not write must not push a type of theirs from its name. */
function givingWay(made: readonly Declaration[], written: readonly Declaration[]): Declaration[] {
  const taken = new Set(made.length > 0 ? written.map(({ name }) => name) : [])
  return made.map((declaration) => {
    let { name } = declaration
    while (taken.has(name)) name += '_'
    taken.add(name)
    return name === declaration.name ? declaration : { ...declaration, name }
  })
}

export function createPythonReader(fs: FileSystem, options: PythonOptions): PythonReader {
  const world = createWorld(fs, options, createRegistry(LIBRARIES))
  return {
    read(files, what) {
      world.include(files)
      const [found, diagnostics] = capture(() => {
        const modules = files.toSorted().flatMap((file) => world.load(file) ?? [])
        const roots = rootsOf(modules, options)
        const routings = what.routes ? LIBRARIES.flatMap((library) => library.routes?.(modules) ?? []) : []
        const declarations = closure([...roots, ...routings.flatMap(({ needs }) => needs)])
        const made = routings.flatMap((routing) => routing.made)
        return {
          declarations: [...declarations, ...givingWay(made, declarations)],
          roots: new Set(roots.map(idOf)),
          placements: modules.flatMap(placementsIn),
          routes: routings.flatMap(({ routes }) => routes),
        }
      })
      return { ...found, diagnostics }
    },
    invalidate: (path) => world.invalidate(path),
  }
}
