/** The option `app`: the modules that an entry point reaches, and the applications that it names. */

import { getAttribute } from '../interpret/attributes.js'
import { invoke } from '../interpret/calls.js'
import { modulesImportedBy } from '../interpret/effects.js'
import { globalIn } from '../interpret/globals.js'
import type { Module } from '../interpret/module.js'
import { type Program, programOf, quietly } from '../interpret/program.js'
import { isTypeChecking } from '../interpret/statements.js'
import { Term, force, peek, siteOf } from '../interpret/terms.js'
import { optionsOf } from '../interpret/unknown.js'
import { type Instance, type Site, type Slot, is } from '../interpret/values.js'
import { projectsOf } from '../libraries/django/settings-module.js'
import { folderOf } from '../modules/finder.js'
import { type Batch, memo, memoByText } from '../query/memo.js'
import { mayMention, walk } from '../syntax/index.js'
import { type Framework, type Run, STAND_IN, callAlone, isTestFile, tracesOf, tryOut } from './set-up.js'

export interface Application {
  readonly router: Instance
  readonly run: Run
  /** The middleware that adds routes to it while it runs, if it has one. */
  readonly growsBy: Term | undefined
}

/** The files that Python runs when it imports a module: its packages, and what it imports outside functions. */
export const filesNeededBy = memo((module: Module): string[] => {
  const { finder } = module.program
  const files = [folderOf(module.file), folderOf(folderOf(module.file))].flatMap(
    (folder) => finder.moduleAt(folder, '')?.file ?? [],
  )
  const scan = (part: object): void =>
    walk(part, (node) => {
      if (node.kind === 'import' || node.kind === 'from')
        for (const [{ file }] of modulesImportedBy(node, module)) if (file !== undefined) files.push(file)
      if (node.kind !== 'if' || !isTypeChecking(node.test))
        return node.kind === 'if' || node.kind === 'try' || node.kind === 'with'
      scan(node.otherwise)
      return false
    })
  quietly(module, () => scan(module.summary.body))
  return files
})

const MARKS = ['py-interfaces', 'py_interfaces']

function hasMark(bytes: Uint8Array | undefined): boolean {
  const buffer = bytes && Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)
  return MARKS.some((mark) => buffer?.includes(mark))
}

const markedFiles = ({ queries, finder }: Program): ((file: string) => boolean) =>
  memoByText(queries, (file) => hasMark(finder.bytes(file)))

/** Those of the included files that the entry points import, and any other that may mark a type. */
export function reachedFiles(
  entries: readonly string[],
  program: Program,
  files: readonly string[],
): string[] {
  const reached = new Set(entries.flatMap((entry) => program.entryModule(entry, files)?.file ?? []))
  const included = new Set(files)
  for (const file of reached) {
    const module = program.load(file)
    for (const each of module ? filesNeededBy(module) : [])
      if (included.has(each) || program.finder.isOwn(each)) reached.add(each)
  }
  const isMarked = program.state(markedFiles)
  return [...reached, ...files.filter((file) => !reached.has(file) && isMarked(file))]
}

/** An application may be wrapped in middleware, or in a server for sockets. */
function appsIn(slot: Slot, framework: Framework, depth = 0): Instance[] {
  return optionsOf(slot).flatMap((value) => {
    if (framework.routerIn(value)) return [value as Instance]
    if (!is(value, 'instance') || depth > 3) return []
    return [...value.args, ...value.keywords.values()].flatMap((part) =>
      is(peek(part), 'instance') || part.node.kind === 'name' ? appsIn(part, framework, depth + 1) : [],
    )
  })
}

/** What the server calls before it answers may add routes too. */
function start(app: Instance, at: Site, framework: Framework): void {
  const hook = force(framework.startOf(app))
  if (!is(hook, 'function') || hook.node.kind !== 'function') return
  const { summary, program } = hook.scope.module
  const handsOn = new RegExp(String.raw`\(\s*${hook.node.params[0]?.name}\s*[,)]`)
  if (
    [program.natives.setUp, handsOn].some(
      (words) => hook.node.kind === 'function' && mayMention(summary, words, hook.node),
    )
  )
    force(invoke(hook, [app], at))
}

/** Middleware that is given the app, and whose module includes routers, most likely adds them on demand. */
function lateAdder(app: Instance, framework: Framework): Term | undefined {
  const keeper = framework.keeperOf(app)
  const cls = force(keeper)
  return is(cls, 'class') && mayMention(cls.scope.module.summary, programOf(cls).natives.setUp)
    ? keeper
    : undefined
}

/** Gives what finds the applications of one entry point. It finds none if the entry point is wrong. */
export function entryPointsOf(framework: Framework): (entry: string, program: Program) => Application[] {
  const named = memo((module: Module) =>
    memoByText(
      module.program.queries,
      (path): Application[] => {
        const [name = '', ...attributes] = path.split('.')
        tracesOf(module)
        const first = quietly(module, () => globalIn(module, name, Infinity))
        if (first === undefined) return []
        const at = siteOf({
          node: module.definitions.get(name)?.at(-1)?.statement.node ?? { at: 0 },
          scope: module.scope,
        })
        const [run, routers = []] = quietly(module, () =>
          tryOut(at, framework, () => {
            const value = force(
              attributes.reduce<Slot>((object, each) => getAttribute(force(object), each, at), first),
            )
            const isFactory = is(value, 'function') || is(value, 'method') || is(value, 'class')
            const apps = appsIn(isFactory ? callAlone(value, at, framework) : value, framework)
            for (const app of apps) start(app, at, framework)
            return apps.flatMap((app) => {
              const router = framework.routerIn(app)
              return router ? { router, growsBy: lateAdder(app, framework) } : []
            })
          }),
        )
        return routers.map((each) => ({ ...each, run }))
      },
      () => [],
      true,
    ),
  )
  return (entry, program) => {
    const module = projectsOf(program).some((each) => each.entry === entry)
      ? undefined
      : program.entryModule(entry)
    return module ? named(module)(entry.split(':')[1]?.replace('()', '') ?? 'app') : []
  }
}

/** Gives what lists the values that `app` could have. */
export function suggestionsOf(framework: Framework): (program: Program, runs: readonly Run[]) => string[] {
  const makesApp = ({ recorders }: Run): boolean =>
    [...recorders].some((each) => each.label !== STAND_IN && framework.isApp(each))
  const variables = memo(({ items }: Batch<Module>) =>
    items
      .filter((module) => module.hasEffects && !isTestFile(module.file) && tracesOf(module).some(makesApp))
      .flatMap((module) =>
        [...module.definitions].flatMap(([name, definitions]) => {
          const slot = definitions.some(({ statement: { node } }) => node.kind === 'assign')
            ? quietly(module, () => globalIn(module, name, Infinity))
            : undefined
          const value = slot === undefined ? undefined : peek(slot)
          const router = is(value, 'instance') ? framework.routerIn(value) : undefined
          return router && framework.isApp(router) ? [`${module.name}:${name}`] : []
        }),
      ),
  )
  return ({ batches }, runs) => {
    const made = new Set(runs.flatMap(({ uncalled, recorders }) => (uncalled ? [] : [...recorders])))
    const isFactory = (run: Run): boolean =>
      makesApp({ ...run, recorders: new Set([...run.recorders].filter((each) => !made.has(each))) })
    return [
      ...batches.flatMap(variables),
      ...runs.flatMap((run) => (run.entry !== undefined && isFactory(run) ? run.entry : [])),
    ]
  }
}
