/** Follows imports to what they name. */

import { folderOf, topOf } from '../modules/finder.js'
import { memo, memoByText } from '../query/memo.js'
import type { StatementOf } from '../syntax/summary.js'
import { invoke } from './calls.js'
import { globalIn } from './globals.js'
import type { Module } from './module.js'
import { programOf } from './program.js'
import type { Scope } from './scopes.js'
import { runTask } from './tasks.js'
import { Term, force, siteOf } from './terms.js'
import { type External, type ModuleValue, type Site, type Slot, is, isSequence, missing } from './values.js'

export interface Import {
  readonly level: number
  readonly module: string
  /** What is taken from the module, if not the module itself. */
  readonly name: string | undefined
  /** `import a.b` binds `a`. */
  readonly bindsTop: boolean
}

/** The names that one search has passed through. It is not memoised midway, so cycles cannot skew it. */
export type Trail = Set<string>

const MAX_TRAIL = 5000

/** Gives `bind` each name of an import statement, with `*` for a star, and the term that stands for it. */
export function importsOf(
  node: StatementOf<'import' | 'from'>,
  scope: Scope,
  bind: (name: string, term: Term) => void,
): void {
  const { natives } = scope.module.program
  for (const { name, alias } of node.names) {
    const id = alias ?? (node.kind === 'import' ? topOf(name) : name)
    // No file has a say in what a library offers, and those are most of all imports.
    const offered =
      node.kind === 'from' && node.level === 0 && name !== '*' && natives.covers(node.module)
        ? natives.external(node.module, name)
        : undefined
    const held = offered && !natives.values.has(offered.name) ? offered : undefined
    const term = new Term({ kind: 'name', at: node.at, id }, scope, held)
    term.role = 'import'
    if (!held) {
      term.source =
        node.kind === 'import'
          ? { level: 0, module: name, name: undefined, bindsTop: alias === undefined }
          : { level: node.level, module: node.module, name: name === '*' ? undefined : name, bindsTop: false }
    }
    bind(id, term)
  }
}

/**
 * Becomes `Reading.missingPackages`, and is never shown. An `info` counts only if the reading has
 * a warning, which the package may be the cause of.
 */
export function reportMissingPackage(
  { program, file }: Module,
  dotted: string,
  severity: 'info' | 'warning',
): void {
  const top = topOf(dotted)
  const found = program.natives.covers(top) ? true : program.finder.findModule(file, top)
  // A folder without __init__.py counts as the package only for the files in it.
  if (found === true || (found && (found.file ?? file.startsWith(`${found.folder}/`)))) return
  program.queries.report({ severity, code: 'missing-package', message: top })
}

/** The module that a name with `level` leading dots means in a module. Nothing is parsed. */
export function findModule(
  { program, file, name: own }: Module,
  dotted: string,
  level = 0,
): ModuleValue | External {
  const { natives, finder } = program
  if (level === 0) {
    if (natives.covers(dotted)) return natives.external(dotted)
    const found = finder.findModule(file, dotted)
    return found
      ? { kind: 'module', name: dotted, file: found.file, folder: found.folder, importer: file }
      : missing(dotted)
  }
  let folder = file
  for (let step = 0; step < level; step++) folder = folderOf(folder)
  let parent = own
  for (let step = file.endsWith('/__init__.py') ? 1 : 0; step < level; step++)
    parent = parent.slice(0, Math.max(parent.lastIndexOf('.'), 0))
  const name = parent && dotted ? `${parent}.${dotted}` : parent || dotted
  if (natives.coversAlone(name)) return natives.external(name)
  const found = finder.moduleAt(folder, dotted)
  return found
    ? { kind: 'module', name, file: found.file, folder: found.folder, importer: undefined }
    : missing(name)
}

export function submodule(
  parent: ModuleValue,
  name: string,
  { scope }: Pick<Site, 'scope'>,
): ModuleValue | undefined {
  if (parent.folder === undefined) return undefined
  const { finder } = scope.module.program
  const { importer } = parent
  const dotted = parent.name ? `${parent.name}.${name}` : name
  const found =
    finder.moduleAt(parent.folder, name) ??
    (importer === undefined ? undefined : finder.findModule(importer, dotted))
  return found && { kind: 'module', name: dotted, file: found.file, folder: found.folder, importer }
}

export function memberOfLibrary(parent: External, name: string, at: Site): Slot {
  if (!parent.known) return missing(`${parent.name}.${name}`)
  const { natives } = programOf(at)
  const member = natives.external(parent.name, name)
  const value = natives.values.get(member.name)
  return value ? value(at) : member
}

function boundIn(module: Module, name: string, trail: Trail): Slot | undefined {
  const step = `${name} ${module.file}`
  const { budget } = module.program
  if (trail.has(step) || trail.size > MAX_TRAIL || budget.depth > 600) return undefined
  trail.add(step)
  budget.depth += 2
  try {
    return globalIn(module, name, Infinity, trail)
  } finally {
    budget.depth -= 2
  }
}

/** What the module's `__getattr__` gives. */
function askHook(module: Module, name: string, at: Site): Slot | undefined {
  const hook = boundIn(module, '__getattr__', new Set())
  const given = hook === undefined ? undefined : runTask('trial', at, () => invoke(hook, [name], at))
  return is(given, 'unknown') && given.reason === 'raised' ? undefined : given
}

/** A package that imports lazily is asked for the same few names all the time. */
const hookAnswers = memo((module: Module) => {
  const { queries, budget } = module.program
  const node = module.definitions.get('__getattr__')?.at(-1)?.statement.node ?? { at: 0 }
  const at = siteOf({ node, scope: module.scope })
  const ask = (name: string): Slot | undefined => budget.afresh(() => askHook(module, name, at))
  return memoByText(queries, ask, () => undefined, true)
})

/** `parent.name`, or `undefined` if the module has no such thing. */
export function memberOfModule(
  parent: ModuleValue,
  name: string,
  at: Site,
  trail: Trail = new Set(),
): Slot | undefined {
  const { load, natives } = programOf(at)
  const module = parent.file === undefined ? undefined : load(parent.file)
  const bound = module && boundIn(module, name, trail)
  if (bound !== undefined) return bound
  const dotted = `${parent.name}.${name}`
  if (natives.coversAlone(dotted)) return natives.external(dotted)
  const below = submodule(parent, name, at)
  if (below || !module?.definitions.has('__getattr__') || name.startsWith('__')) return below
  return module.running ? askHook(module, name, at) : hookAnswers(module)(name)
}

/** `undefined` if the search has come back to where it has been, or finds nothing. */
export function followImport(term: Term, source: Import, trail: Trail): Slot | undefined {
  const { level, module, name, bindsTop } = source
  const parent = findModule(term.scope.module, bindsTop ? topOf(module) : module, level)
  if (name === undefined) return parent
  if (parent.kind === 'external') return memberOfLibrary(parent, name, term)
  const cameBack = trail.has(`${name} ${parent.file}`)
  const member = memberOfModule(parent, name, term, trail)
  return member !== undefined || cameBack ? member : missing(parent.name ? `${parent.name}.${name}` : name)
}

function resolve(term: Term): Slot {
  const source = term.source as Import
  const slot = followImport(term, source, new Set())
  return slot === undefined ? missing([source.module, source.name].filter(Boolean).join('.')) : slot
}

/** A statement that an import sets off may need that import too. The search holds no state, so it is just done again. */
const imported = memo(resolve, resolve)

export const resolveImport = (term: Term, source: Import): Slot =>
  source.name === undefined && source.level === 0 && programOf(term).natives.covers(source.module)
    ? resolve(term)
    : imported(term)

const publicNames = memo(
  (module: Module): ReadonlySet<unknown> | undefined => {
    const names = module.definitions.has('__all__') ? force(globalIn(module, '__all__', Infinity)) : undefined
    const listed = isSequence(names) ? names.items.map(force) : undefined
    return listed?.every((name) => typeof name === 'string') ? new Set(listed) : undefined
  },
  () => undefined,
)

/** What a module has bound so far, also by star imports of modules that can be read. */
export function globalNames({ file }: ModuleValue, at: Site, seen = new Set<Module>()): string[] {
  const module = file === undefined ? undefined : programOf(at).load(file)
  if (!module || seen.has(module)) return []
  seen.add(module)
  const limit = module.running?.index ?? Infinity
  const starred = module.stars.flatMap(({ term }) => {
    const source = force(term)
    const other =
      is(source, 'module') && source.file !== undefined ? module.program.load(source.file) : undefined
    if (!other || !is(source, 'module')) return []
    const listed = publicNames(other)
    return globalNames(source, at, seen).filter((name) => listed?.has(name) ?? !name.startsWith('_'))
  })
  const own = [...module.definitions].filter(([, [first]]) => first && first.statement.index < limit)
  return [...starred, ...own.map(([name]) => name)]
}

/** What `from module import *` binds to a name, if anything. */
export function fromStar(star: Term, name: string, trail: Trail = new Set()): Slot | undefined {
  const { natives, load } = programOf(star)
  const source = force(star)
  if (is(source, 'external')) {
    const full = natives.external(source.name, name).name
    return source.known && natives.has(full) && !natives.unlisted.has(`${source.name}.${name}`)
      ? memberOfLibrary(source, name, star)
      : undefined
  }
  const module = is(source, 'module') && source.file !== undefined ? load(source.file) : undefined
  if (!module || !is(source, 'module')) return undefined
  const listed = publicNames(module)
  if (listed) return listed.has(name) ? memberOfModule(source, name, star, trail) : undefined
  return name.startsWith('_') ? undefined : boundIn(module, name, trail)
}
