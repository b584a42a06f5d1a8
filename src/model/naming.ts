/** Gives each declaration its exported name. The result never depends on the order of files. */

import { pascalCase } from './case.js'
import type { Declaration } from './declarations.js'
import type { Diagnostic } from './diagnostics.js'
import { installedPath } from './installed.js'
import { memoize } from './memoize.js'

/** Words that TypeScript refuses as the name of a type or of a constant. */
const RESERVED = new Set(
  `any arguments as asserts await bigint boolean break case catch class const continue debugger default
  delete do else enum eval export extends false finally for function globalThis if implements import in
  infer instanceof interface keyof let never new null number object package private protected public
  readonly return static string super switch symbol this throw true try typeof undefined unique unknown
  var void while with yield`.split(/\s+/),
)

export function identifier(name: string): string {
  if (/^[A-Za-z_]\w*$/.test(name) && !RESERVED.has(name)) return name
  const clean = name.replace(/[^\p{ID_Continue}$]/gu, '_').replace(/^(?![\p{ID_Start}$_])/u, '_')
  return RESERVED.has(clean) ? `${clean}_` : clean
}

/** `name`, with as many underscores after it as make it free. */
export function freeName(name: string, isTaken: (name: string) => boolean): string {
  let free = name
  while (isTaken(free)) free += '_'
  return free
}

/** The folders and file that lead to a module, as Python would spell them. */
function moduleSegments(file: string): string[] {
  return file
    .replace(/(\/__init__)?(\.d)?\.\w+$/, '')
    .split('/')
    .filter(Boolean)
}

/**
 * Whether a user's dotted name means `path` in `file`. Any tail of the file's path serves as the
 * module, because source does not tell where a namespace package starts.
 */
export function answersTo(dotted: string, file: string, path: string): boolean {
  if (dotted === path) return true
  return dotted.endsWith(`.${path}`) && `.${moduleSegments(file).join('.')}.${path}`.endsWith(`.${dotted}`)
}

const dottedName = (declaration: Declaration): string => `${declaration.module}.${declaration.path}`

/** Thousands of namesakes share a few files, and those share a few folders. */
const segmentsOf = memoize(50_000, moduleSegments)
const wordOf = memoize(50_000, pascalCase)

/**
 * Leaves out the folders that differ from one machine to the next: those of an environment, and those
 * that the other files share above their packages.
 */
function ownSegments(group: readonly Declaration[]): string[][] {
  const local = group.filter(({ position }) => !installedPath(position.file))
  const paths = local.map(({ position }) => segmentsOf(position.file))
  const isShared = (at: number): boolean =>
    paths.every((path) => path.length > at + 1 && path[at] === paths[0]?.[at])
  let shared = 0
  while (paths.length > 0 && isShared(shared)) shared++
  return group.map(({ position, module }) => {
    const installed = installedPath(position.file)
    if (installed) return segmentsOf(installed).slice()
    const path = segmentsOf(position.file)
    return path.slice(-Math.max(path.length - shared, module.split('.').length))
  })
}

/** For each of several namesakes, its prefixes from the shortest that tells it apart to the longest. */
function prefixes(group: readonly Declaration[]): string[][] {
  const paths = ownSegments(group)
  // In billing/models.py against support/models.py, "models" tells nothing apart.
  while (paths.every((path) => path.length > 1 && path.at(-1) === paths[0]?.at(-1))) {
    if (group.every((member) => member.position.file === group[0]?.position.file)) break
    for (const path of paths) path.pop()
  }
  const uses = new Map<string, number>()
  const tails = paths.map((path) => {
    let tail = ''
    return path.reverse().map((segment) => {
      tail = wordOf(segment) + tail
      uses.set(tail, (uses.get(tail) ?? 0) + 1)
      return tail
    })
  })
  const isUnique = (tail: string): boolean => uses.get(tail) === 1
  return tails.map((own) => own.slice(Math.max(own.findIndex(isUnique), 0)))
}

interface Choices {
  readonly group: readonly Declaration[]
  readonly prefixes: readonly (readonly string[])[]
  /** The name that each would like best. */
  readonly best: readonly string[]
}

/** By the first of each group. A large backend has thousands of namesakes, and a save touches few. */
const knownGroups = new WeakMap<Declaration, Choices>()

/** What those that want `name` can take instead. */
function choicesFor(name: string, group: readonly Declaration[]): Choices {
  const first = group[0]
  const known = first && knownGroups.get(first)
  if (known?.group.length === group.length && known.group.every((each, index) => each === group[index]))
    return known
  const all = prefixes(group)
  const choices = { group, prefixes: all, best: all.map((own) => identifier((own[0] ?? '') + name)) }
  if (first) knownGroups.set(first, choices)
  return choices
}

function applyRenames(
  declarations: readonly Declaration[],
  renames: readonly [string, string][],
  names: Map<string, string>,
  diagnostics: Diagnostic[],
): void {
  for (const [dotted, name] of renames) {
    const found = declarations.filter(({ position, path }) => answersTo(dotted, position.file, path))
    const exact = found.length > 1 ? found.filter((each) => dottedName(each) === dotted) : found
    const refuse = (severity: 'error' | 'warning', problem: string): void => {
      const message = `rename: "${dotted}" ${problem}`
      diagnostics.push({ severity, code: 'bad-rename', message, position: found[0]?.position })
    }
    if (found.length === 0) {
      // A key that goes by a re-export has the right name and the wrong module.
      const namesake = declarations.find(({ path }) => dotted.endsWith(`.${path}`))
      const remedy = namesake ? `Did you mean "${dottedName(namesake)}"?` : 'Correct the key or remove it.'
      refuse('warning', `names no generated type. ${remedy}`)
    } else if (exact.length !== 1 || !exact[0]) {
      refuse('error', `could be ${found.map(dottedName).join(' or ')}. Give more of the module's name.`)
    } else if (identifier(name) !== name)
      refuse('error', `cannot be "${name}". Choose a TypeScript identifier.`)
    else if ([...names.values()].includes(name))
      refuse('error', `is the second "${name}". Choose another name.`)
    else names.set(exact[0].id, name)
  }
}

function collisionWarning(moved: readonly Declaration[], names: ReadonlyMap<string, string>): Diagnostic {
  const pairs = moved.map((each) => `${dottedName(each)} is ${names.get(each.id)}`)
  const shown = pairs.slice(0, 3)
  const more = moved.length > shown.length ? `, and ${moved.length - shown.length} more` : ''
  return {
    severity: 'warning',
    code: 'name-collision',
    message: `Types that share a name took a module prefix: ${shown.join(', ')}${more}. Choose other names with the rename option.`,
    ...(more && { details: pairs }),
    position: moved[0]?.position,
  }
}

/** A root keeps its name against what is only referred to, and a class against mere aliases. */
function keeperOf(group: readonly Declaration[], roots: ReadonlySet<string>): Declaration | undefined {
  if (group.length === 1) return group[0]
  const selected = group.filter(({ id }) => roots.has(id))
  const claims = selected.length > 0 ? selected : group
  const classes = claims.filter(({ output }) => output.kind === 'object' || output.kind === 'enum')
  return claims.length === 1 ? claims[0] : classes.length === 1 ? classes[0] : undefined
}

/** Adds a name for each that has none yet, and returns those that had to take a prefix. `reserved` go to none. */
function nameAll(
  declarations: readonly Declaration[],
  roots: ReadonlySet<string>,
  names: Map<string, string>,
  reserved: readonly string[] = [],
): Declaration[] {
  const taken = new Set([...names.values(), ...reserved])
  const groups = new Map<string, Declaration[]>()
  declarations.forEach((declaration) => {
    if (names.has(declaration.id)) return
    const name = identifier(declaration.name)
    const group = groups.get(name)
    if (group) group.push(declaration)
    else groups.set(name, [declaration])
  })

  const contested = new Map<string, Declaration[]>()
  groups.forEach((group, name) => {
    const keeper = taken.has(name) ? undefined : keeperOf(group, roots)
    if (keeper) {
      names.set(keeper.id, name)
      taken.add(name)
    }
    if (!keeper || group.length > 1) contested.set(name, group)
  })

  const moved: Declaration[] = []
  contested.forEach((group, name) => {
    const choices = choicesFor(name, group)
    group.forEach((declaration, index) => {
      if (names.has(declaration.id)) return
      const best = choices.best[index] ?? name
      let chosen = taken.has(best)
        ? choices.prefixes[index]?.map((prefix) => identifier(prefix + name)).find((each) => !taken.has(each))
        : best
      for (let count = 2; chosen === undefined || taken.has(chosen); count++) chosen = `${best}${count}`
      names.set(declaration.id, chosen)
      taken.add(chosen)
      moved.push(declaration)
    })
  })
  return moved
}

/**
 * `declarations` must be in the model's order. Those in `secondary` take the names that are left,
 * so that the others are called the same whether or not routes and the input view are read.
 * Classes with an unread base come next: with their package installed they may be no data at all.
 * Those in `inferred` come last, so that an edit to a handler's body renames no other type.
 */
export function assignNames(
  declarations: readonly Declaration[],
  roots: ReadonlySet<string>,
  rename: Readonly<Record<string, string>>,
  secondary?: ReadonlySet<string>,
  inferred?: ReadonlySet<string>,
): { names: Map<string, string>; diagnostics: Diagnostic[] } {
  const diagnostics: Diagnostic[] = []
  const names = new Map<string, string>()
  const first = declarations.filter(({ id }) => !secondary?.has(id))
  const rest = declarations.filter(({ id }) => secondary?.has(id) && !inferred?.has(id))
  const renames = Object.entries(rename)
  const early = renames.filter(([dotted]) =>
    first.some(({ position, path }) => answersTo(dotted, position.file, path)),
  )
  applyRenames(first, early, names, diagnostics)
  const isKnown = ({ unreadBase }: Declaration): boolean => !unreadBase
  const moved = nameAll(first.filter(isKnown), roots, names)
  applyRenames(
    declarations,
    renames.filter((each) => !early.includes(each)),
    names,
    diagnostics,
  )
  moved.push(...nameAll(rest.filter(isKnown), roots, names))
  if (!declarations.every(isKnown)) {
    const contested = moved.map(({ name }) => identifier(name))
    for (const group of [first, rest]) moved.push(...nameAll(group, roots, names, contested))
  }
  nameAll(
    declarations.filter(({ id }) => inferred?.has(id)),
    roots,
    names,
  )
  if (moved.length > 0) diagnostics.push(collisionWarning(moved, names))
  return { names, diagnostics }
}

export const lastPart = (dotted: string): string => dotted.slice(dotted.lastIndexOf('.') + 1)
