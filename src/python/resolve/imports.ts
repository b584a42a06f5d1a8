/** Follows imports to what they name. */

import { evaluate } from '../evaluate/evaluate.js'
import { memoByText, report } from './memo.js'
import { lookupIn } from './names.js'
import {
  type External,
  type Import,
  type Module,
  type ModuleSymbol,
  type Symbol,
  memoise,
  missing,
} from './symbols.js'
import { type ModulePlace, type World, folderOf } from './world.js'

/** The names that one question has passed through. It is not memoised midway, so cycles cannot skew it. */
export type Trail = Set<string>

const MAX_TRAIL_DEPTH = 200
let trailDepth = 0

/** The same for every backend, since the libraries are. Most annotations ask for one. */
const builtins = new Map<string, External>()

export function builtinNamed(world: World, name: string): External | undefined {
  let symbol = builtins.get(name)
  if (!symbol && world.libraries.has(`builtins.${name}`))
    builtins.set(name, (symbol = world.libraries.external('builtins', name)))
  return symbol
}

const moduleSymbol = (
  name: string,
  { file, folder }: ModulePlace,
  importer: Module | undefined,
): ModuleSymbol => ({
  kind: 'module',
  name,
  file,
  folder,
  importer,
})

export function findModule(importer: Module, dotted: string): ModuleSymbol | External {
  const { world } = importer
  if (world.libraries.covers(dotted)) return world.libraries.external(dotted)
  let namespace: ModuleSymbol | undefined
  for (const root of world.importRoots(folderOf(importer.file))) {
    const found = world.moduleAt(root, dotted)
    // `import redis` in redis.py means the installed one.
    if (!found || (found.file === importer.file && !found.folder && !dotted.includes('.'))) continue
    const symbol = moduleSymbol(dotted, found, importer)
    if (found.file) return symbol
    namespace ??= symbol
  }
  if (!namespace) reportMissingPackage(importer, dotted, 'info')
  return namespace ?? missing(dotted)
}

/**
 * Becomes `Reading.missingPackages`, and is never shown. An `info` counts only if the reading has
 * a warning, which the package may be the cause of.
 */
export function reportMissingPackage(
  { world, file }: Module,
  dotted: string,
  severity: 'info' | 'warning',
): void {
  const [top = dotted] = dotted.split('.')
  if (world.libraries.covers(top)) return
  const places = world.importRoots(folderOf(file)).map((root) => world.moduleAt(root, top))
  // A folder without __init__.py counts as the package only for the files in it.
  if (places.some((place) => place && (place.file ?? file.startsWith(`${place.folder}/`)))) return
  report({ severity, code: 'missing-package', message: top })
}

function moduleOf({ scope, level, module: dotted, climb }: Import): ModuleSymbol | External {
  const { module } = scope
  if (level === 0) return findModule(module, climb ? (dotted.split('.')[0] ?? dotted) : dotted)
  let folder = module.file
  for (let step = 0; step < level; step++) folder = folderOf(folder)
  let parent = module.world.moduleName(module.file)
  for (let step = module.file.endsWith('/__init__.py') ? 1 : 0; step < level; step++)
    parent = parent.slice(0, Math.max(parent.lastIndexOf('.'), 0))
  const name = parent && dotted ? `${parent}.${dotted}` : parent || dotted
  const found = module.world.moduleAt(folder, dotted)
  return found ? moduleSymbol(name, found, undefined) : missing(name)
}

function submodule(world: World, parent: ModuleSymbol, name: string): Symbol {
  const dotted = parent.name ? `${parent.name}.${name}` : name
  const found = parent.folder === undefined ? undefined : world.moduleAt(parent.folder, name)
  if (found) return moduleSymbol(dotted, found, parent.importer)
  return parent.importer && parent.folder ? findModule(parent.importer, dotted) : missing(dotted)
}

const stepOf = (module: Module, name: string): string => `${name} ${module.file}`

/** Names that are missing only because the search for them came back to where it had been. */
const circular = new WeakSet<Symbol>()

function boundIn(module: Module, name: string, trail: Trail): Symbol | undefined {
  const { bindings, stars } = module.scope
  const own = stars.length === 0 ? bindings.get(name) : undefined
  // What a module defines once leads no further.
  if (own?.length === 1 && own[0] && own[0].target.kind !== 'import') return own[0].target
  const step = stepOf(module, name)
  if (trail.has(step) || trailDepth >= MAX_TRAIL_DEPTH) return undefined
  trail.add(step)
  trailDepth++
  try {
    return lookupIn(module.scope, name, Infinity, trail)
  } finally {
    trailDepth--
  }
}

const globals = memoise((module: Module) =>
  memoByText(
    (name) => {
      module.world.load(module.file)
      return boundIn(module, name, new Set())
    },
    () => undefined,
  ),
)

/** Only a search that starts here is remembered, since what a later step finds depends on its trail. */
const globalIn = (module: Module, name: string, trail: Trail | undefined): Symbol | undefined =>
  trail ? boundIn(module, name, trail) : globals(module)(name)

/** `parent.name`, for a module or a library. */
export function memberOfModule(
  world: World,
  parent: ModuleSymbol | External,
  name: string,
  trail?: Trail,
): Symbol {
  if (parent.kind === 'external') {
    return parent.known ? world.libraries.external(parent.name, name) : missing(`${parent.name}.${name}`)
  }
  const module = parent.file === undefined ? undefined : world.load(parent.file)
  const cameBack = module && trail?.has(stepOf(module, name))
  const bound = module && globalIn(module, name, trail)
  if (bound) return bound
  const below = submodule(world, parent, name)
  if (cameBack && below.kind === 'external' && !below.known) circular.add(below)
  return below
}

function follow(target: Import, trail?: Trail): Symbol {
  const parent = moduleOf(target)
  return target.name === undefined
    ? parent
    : memberOfModule(target.scope.module.world, parent, target.name, trail)
}

const imported = memoise(
  (target: Import) => follow(target, new Set()),
  (target) => missing(target.name ?? target.module),
)

export function resolveImport(target: Import, trail?: Trail): Symbol {
  if (target.inLibrary) return target.inLibrary
  if (target.level > 0 || !target.scope.module.world.libraries.covers(target.module)) {
    return trail || target.scope.kind === 'function' ? follow(target, trail) : imported(target)
  }
  // No file has a say in these, and they are most of all imports.
  return (target.inLibrary = follow(target))
}

const publicNames = memoise(
  (module: Module): ReadonlySet<unknown> | undefined => {
    if (!module.scope.bindings.has('__all__')) return undefined
    const names = evaluate({ node: { kind: 'name', id: '__all__', at: Infinity }, scope: module.scope })
    return Array.isArray(names) ? new Set(names) : undefined
  },
  () => undefined,
)

const starSource = memoise(moduleOf)

/** What `from module import *` binds to a name, if anything. */
export function fromStar(target: Import, name: string, trail?: Trail): Symbol | undefined {
  const { world } = target.scope.module
  const source = starSource(target)
  if (source.kind === 'external') {
    const symbol = source.known ? world.libraries.external(source.name, name) : undefined
    return symbol && world.libraries.has(symbol.name) ? symbol : undefined
  }
  const module = source.file === undefined ? undefined : world.load(source.file)
  if (!module) return undefined
  const listed = publicNames(module)
  if (listed ? !listed.has(name) : name.startsWith('_')) return undefined
  const symbol = listed ? memberOfModule(world, source, name, trail) : globalIn(module, name, trail)
  // The module took the name from the one that asks, which must have had it from elsewhere.
  return symbol && circular.has(symbol) ? undefined : symbol
}

const REBUILDS = /\.(model_rebuild|update_forward_refs)\(/

/** A forward reference that its own module cannot resolve, but that a package above it does by rebuilding the model. */
export function fromRebuilder({ world, file }: Module, name: string): Symbol | undefined {
  for (let folder = folderOf(file); folder; folder = folderOf(folder)) {
    const init = world.moduleAt(folder, '')?.file
    if (!init) break
    const module = init !== file && REBUILDS.test(world.text(init) ?? '') ? world.load(init) : undefined
    const symbol = module && globals(module)(name)
    if (symbol?.kind === 'class' || symbol?.kind === 'variable') return symbol
  }
  return undefined
}
