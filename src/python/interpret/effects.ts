/** Runs top-level statements for their effects: those that may change one object, or all up to some point. */

import { NONE } from '../../model/build.js'
import { memo, memoByText } from '../query/memo.js'
import type { Cell } from '../query/queries.js'
import { mayMention, parseBody, walk } from '../syntax/index.js'
import type { FunctionStatement, StatementOf } from '../syntax/summary.js'
import { outcomeOf } from './globals.js'
import { noteRead } from './heap.js'
import { findModule, submodule } from './imports.js'
import type { Module, TopLevel } from './module.js'
import { headOf } from './scopes.js'
import { packageBehind } from './laziness.js'
import { optionsOf } from './unknown.js'
import { type ModuleValue, type Slot, type Value, is } from './values.js'

/** A list of statements, and how far it has been run. Its cell depends on each statement that has been. */
interface Progress {
  readonly module: Module
  readonly statements: readonly TopLevel[]
  readonly cell: Cell
  done: number
}

const progressOf = (module: Module, statements: readonly TopLevel[]): Progress => ({
  module,
  statements,
  cell: module.program.queries.active,
  done: 0,
})

interface Uses {
  readonly used: ReadonlySet<string>
  readonly called: ReadonlySet<string | undefined>
}

function scanUses({ module, node }: TopLevel, intoBodies: boolean): Uses {
  const used = new Set<string>()
  const called = new Set<string | undefined>()
  const scan = (part: object | undefined, inBodies: boolean): void =>
    walk(part, (each) => {
      if (each.kind === 'name') used.add(each.id)
      else if (each.kind === 'call') called.add(headOf(each.callee))
      else if (each.kind === 'global') for (const name of each.names) used.add(name)
      else if (each.kind === 'class' || each.kind === 'function') {
        scan(each.decorators, false)
        for (const decorator of each.decorators) called.add(headOf(decorator))
        if (each.kind === 'class')
          scan(
            each.body.filter(({ kind }) => kind !== 'field' && kind !== 'assign'),
            inBodies,
          )
        else if (inBodies) scan(parseBody(module.summary, each), true)
        return false
      }
      return true
    })
  scan(node, intoBodies)
  return { used, called }
}

const usesWhenCalled = memo((definition: TopLevel) => scanUses(definition, true))

/** The names that a statement uses when it runs, also by way of the module's own functions that it calls. */
function namesUsedBy(statement: TopLevel): Set<string> {
  const own = scanUses(statement, false)
  const [used, called] = [new Set(own.used), new Set(own.called)]
  for (const name of called) {
    for (const { statement: definition } of statement.module.definitions.get(name ?? '') ?? NONE) {
      if (definition.node.kind !== 'function' && definition.node.kind !== 'class') continue
      const inner = usesWhenCalled(definition)
      for (const each of inner.used) used.add(each)
      for (const each of inner.called) called.add(each)
    }
  }
  return used
}

/** By name, those of the statements that use it. */
function indexByUse(statements: readonly TopLevel[]): ReadonlyMap<string, readonly TopLevel[]> {
  const uses = new Map<string, TopLevel[]>()
  for (const statement of statements) {
    for (const name of namesUsedBy(statement)) {
      const earlier = uses.get(name)
      if (earlier) earlier.push(statement)
      else uses.set(name, [statement])
    }
  }
  return uses
}

const usesIn = memo(({ statements }: Module) =>
  indexByUse(statements.filter(({ inert, node }) => !inert || node.kind === 'assign')),
)

/** A statement that is there for what it does, and not for a name that it binds. */
const isCommand = ({ node, inert }: TopLevel): boolean =>
  !inert &&
  node.kind !== 'class' &&
  node.kind !== 'function' &&
  (node.kind !== 'assign' || node.targets.some(({ kind }) => kind !== 'name'))

const hasCommands = memo((module: Module) => module.statements.some(isCommand))

/** Those that may change the object that a name holds, also under another name that a plain assignment gives it. */
const changesTo = memo((module: Module) =>
  memoByText(module.program.queries, (name): Progress => {
    const names = new Set([name])
    const found = new Set<TopLevel>()
    for (const each of names) {
      for (const statement of usesIn(module).get(each) ?? NONE) {
        found.add(statement)
        const { node, inert } = statement
        if (inert && node.kind === 'assign')
          for (const target of node.targets) names.add(headOf(target) ?? name)
      }
    }
    return progressOf(
      module,
      [...found].toSorted((a, b) => a.index - b.index),
    )
  }),
)

/** A class or function is used by many statements and changed by few, so only commands count for those. */
const commandsOn = memo((module: Module) => {
  const uses = indexByUse(module.statements.filter(isCommand))
  return memoByText(module.program.queries, (name) => progressOf(module, uses.get(name) ?? NONE))
})

function advance(progress: Progress, index: number): void {
  const { module, statements, cell } = progress
  const limit = Math.min(index, module.running?.index ?? Infinity)
  if ((statements[progress.done]?.index ?? Infinity) >= limit) return
  module.program.queries.continueIn(cell, () => {
    for (let next = statements[progress.done]; next && next.index < limit; next = statements[progress.done]) {
      progress.done++
      outcomeOf(next)
    }
  })
}

function demandsFor(listOf: typeof changesTo): (module: Module, name: string, index: number) => void {
  const byName = memo((module: Module) =>
    memoByText(module.program.queries, (name) =>
      module.program.demands.create((index) => advance(listOf(module)(name), index)),
    ),
  )
  return (module, name, index) =>
    module.program.queries.tracking
      ? module.program.demands.make(byName(module)(name), Math.min(index, module.running?.index ?? Infinity))
      : advance(listOf(module)(name), index)
}

const [runChanges, runCommands] = [demandsFor(changesTo), demandsFor(commandsOn)]

function holdsState(value: Value, { program }: Module): boolean {
  if (is(value, 'instance')) return value.name === undefined || program.natives.behaviours.has(value.name)
  return is(value, 'list') || is(value, 'dict') || is(value, 'set') || is(value, 'iterator')
}

/** Runs what the statements before `index` do to the value of a name. */
export function runChangesTo(
  module: Module,
  name: string,
  slot: Slot | undefined,
  index: number,
  assignable: boolean,
): void {
  const kind = module.definitions.get(name)?.at(-1)?.statement.node.kind
  const defined = kind === 'class' || kind === 'function'
  if ((defined || is(slot, 'class')) && !hasCommands(module)) return
  if (is(slot, 'term') && is(slot.held, 'external')) return
  // What an installed package gives is not looked at before it is needed.
  const putOff = slot !== undefined && packageBehind(slot) !== undefined
  if (putOff && (kind === 'import' || kind === 'from')) return
  const values = slot === undefined || putOff ? [] : optionsOf(slot)
  if (assignable || putOff || values.some((value) => holdsState(value, module)))
    runChanges(module, name, index)
  else if (values.some((value) => is(value, 'class') || is(value, 'function')))
    runCommands(module, name, index)
  for (const value of values) {
    if (is(value, 'instance') && module.program.natives.behaviours.get(value.name ?? '')?.notesReads) continue
    if (typeof value === 'object' && value && 'born' in value) noteRead(value, module)
  }
}

/** The names that stand in a part of a module, and the functions there, whose bodies may hold more. */
function namesIn(part: object | undefined): { names: Set<string>; functions: FunctionStatement[] } {
  const names = new Set<string>()
  const functions: FunctionStatement[] = []
  walk(part, (node) => {
    if (node.kind === 'name') names.add(node.id)
    else if (node.kind === 'function') functions.push(node)
  })
  // The shortest first, since one use is enough and each has to be parsed.
  return { names, functions: functions.sort(({ body: a }, { body: b }) => a.to - a.from - (b.to - b.from)) }
}

const namesAtTop = memo(({ summary }: Module) => namesIn(summary.body))

/** Whether a name stands anywhere in a module, other than in its import. */
function isUsed(module: Module, name: string): boolean {
  const { summary } = module
  const word = new RegExp(`\\b${name}\\b`)
  const isIn = ({ names, functions }: ReturnType<typeof namesIn>): boolean =>
    names.has(name) ||
    functions.some((node) => mayMention(summary, word, node) && isIn(namesIn(parseBody(summary, node))))
  return isIn(namesAtTop(module))
}

/** The modules that an import statement names, each with the name under which it binds the module itself. */
export function modulesImportedBy(
  node: StatementOf<'import' | 'from'>,
  module: Module,
): [ModuleValue, string | undefined][] {
  const found: [ModuleValue, string | undefined][] = []
  const add = (target: Value | undefined, name: string | undefined): void =>
    void (is(target, 'module') && found.push([target, name]))
  if (node.kind === 'import')
    for (const { name, alias } of node.names) add(findModule(module, name), alias ?? name)
  else {
    const parent = findModule(module, node.module, node.level)
    add(parent, undefined)
    if (parent.kind === 'module' && parent.folder !== undefined)
      for (const { name, alias } of node.names) add(submodule(parent, name, module), alias ?? name)
  }
  return found
}

/** The included modules that a statement imports, and any other of the backend that it imports only for its effects. */
const importedFiles = memo(({ node, module }: TopLevel): string[] => {
  if (node.kind !== 'import' && node.kind !== 'from') return []
  const { finder } = module.program
  return modulesImportedBy(node, module).flatMap(([{ file }, name]) => {
    const runs =
      file !== undefined &&
      (finder.isIncluded(file) ||
        (name !== undefined && finder.isOwn(file) && (name.includes('.') || !isUsed(module, name))))
    return runs ? file : []
  })
})

/** Functions and plain assignments do nothing until they are used. A class may set off a hook of its base. */
const mayAct = ({ node, inert }: TopLevel): boolean =>
  !inert || node.kind === 'class' || node.kind === 'import' || node.kind === 'from'

const wholeOf = memo((module: Module): Progress => progressOf(module, module.statements.filter(mayAct)))

/** Runs a module up to a statement, with the modules that it imports on the way, in Python's order. */
export function runModule(first: Module, index = Infinity): void {
  const { queries, load } = first.program
  // A stack, because a chain of imports can be deeper than that of the engine.
  const open = [{ progress: wholeOf(first), limit: index, waiting: [] as string[] }]
  for (let top = open[0]; top; top = open.at(-1)) {
    const { progress, limit, waiting } = top
    const { module, statements, cell } = progress
    const file = waiting.shift()
    const next = statements[progress.done]
    if (file !== undefined) {
      if (open.some((each) => each.progress.module.file === file)) continue
      queries.continueIn(cell, () => {
        const imported = load(file)
        if (imported) open.push({ progress: wholeOf(imported), limit: Infinity, waiting: [] })
      })
    } else if (!next || next.index >= Math.min(limit, module.running?.index ?? Infinity)) open.pop()
    else {
      progress.done++
      queries.continueIn(cell, () => {
        if (next.node.kind === 'import' || next.node.kind === 'from') waiting.push(...importedFiles(next))
        else outcomeOf(next)
      })
    }
  }
}

const demandForWhole = memo((module: Module) =>
  module.program.demands.create((index) => runModule(module, index)),
)

/** Runs what may add to a registry, which is most of a backend. */
export function runBeforeReading(registry: Cell, module: Module, index: number): void {
  module.program.queries.link(registry)
  module.program.demands.make(demandForWhole(module), Math.min(index, module.running?.index ?? Infinity))
}

/** For an import that code makes on its way: a module of the backend runs then. */
export function runImported({ file }: ModuleValue, { program }: Module): void {
  const module = file !== undefined && program.finder.isOwn(file) ? program.load(file) : undefined
  if (module) runModule(module)
}
