/** Reads Python files into the model, and on later reads does again only what a change touched. */

import type { Declaration, Reading } from '../model/declarations.js'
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

export function createPythonReader(fs: FileSystem, options: PythonOptions): PythonReader {
  const world = createWorld(fs, options, createRegistry(LIBRARIES))
  return {
    read(files) {
      world.include(files)
      const [found, diagnostics] = capture(() => {
        const modules = files.toSorted().flatMap((file) => world.load(file) ?? [])
        const roots = rootsOf(modules, options)
        return { declarations: closure(roots), roots: new Set(roots.map(idOf)), routes: [] }
      })
      return { ...found, diagnostics }
    },
    invalidate: (path) => world.invalidate(path),
  }
}
