/** Runs the code that sets a backend up: each included module, and then the factories that only a server calls. */

import { unquote } from '../declare/annotations.js'
import { getAttribute } from '../interpret/attributes.js'
import { call, callWith, invoke } from '../interpret/calls.js'
import { behavioursOf } from '../interpret/classes.js'
import { runModule } from '../interpret/effects.js'
import { type Parameter, functionOf } from '../interpret/functions.js'
import { outcomeOf } from '../interpret/globals.js'
import { packageBehind } from '../interpret/laziness.js'
import type { Module } from '../interpret/module.js'
import { Program, quietly, spell } from '../interpret/program.js'
import { headOf } from '../interpret/scopes.js'
import { signatureOf } from '../interpret/signatures.js'
import { type Trace, runTask, traceOf } from '../interpret/tasks.js'
import { Term, force, siteOf, termAt } from '../interpret/terms.js'
import { unknown } from '../interpret/unknown.js'
import {
  type Func,
  type Instance,
  type Site,
  type Slot,
  type Unknown,
  type Value,
  is,
  known,
  nameOf,
} from '../interpret/values.js'
import { type Batch, type Key, memo } from '../query/memo.js'
import { mayMention, parseBody, walk } from '../syntax/index.js'
import type { Expression, ExpressionOf, FunctionStatement } from '../syntax/summary.js'

/** What tells a function that sets up routes of some framework. */
export interface Framework {
  /** The dotted names of the classes of its apps and routers. */
  readonly routers: readonly string[]
  /** The methods by which they are given routes and other routers. */
  readonly methods: readonly string[]
  /** Those that other objects have too, such as `get`. They count where they are given a path. */
  readonly verbs: readonly string[]
  /** The router that holds the routes of an app or a router. */
  routerIn(value: Value): Instance | undefined
  /** Whether a router is that of an app. */
  isApp(router: Instance): boolean
  /** The function that a server calls with an app as it starts. */
  startOf(app: Instance): Slot | undefined
  /** A class that holds on to an app, and so may add routes to it while it runs. */
  keeperOf(app: Instance): Term | undefined
  /** What is in a router now. */
  entriesOf(router: Instance): readonly Slot[]
}

/** What some code did. */
export interface Run extends Trace {
  /** The function that was tried, though no code calls it. */
  readonly uncalled?: FunctionStatement
  /** That function as an entry point, if it could be one. */
  readonly entry?: string | undefined
  /** For such a trial, whose changes are taken back: how it left the routers. */
  readonly left?: ReadonlyMap<
    Instance,
    { readonly entries: readonly Slot[]; readonly open: Unknown | undefined }
  >
}

export const isTestFile = (file: string): boolean => /\/(test_[^/]*|[^/]*_test|conftest)\.py$/.test(file)

const matters = ({ recorders, gaps, notes }: Trace): boolean =>
  recorders.size + gaps.length + notes.length > 0

/** What the statements of a module did, once it has run. */
export const tracesOf = memo(
  (module: Module): Trace[] =>
    quietly(module, () => {
      runModule(module)
      return module.statements.flatMap((statement) =>
        statement.inert && statement.node.kind !== 'class' ? [] : (outcomeOf(statement).trace ?? []),
      )
    }),
  () => [],
  true,
)

/** An entry point also reaches modules that are not included. Those run only if they may set something up. */
function runsForItself({ hasEffects, program, file, summary }: Module): boolean {
  return (
    hasEffects &&
    (program.finder.isIncluded(file) ||
      mayMention(summary, program.natives.setUp) ||
      mayMention(summary, NAMES_APP))
  )
}

const NAMES_APP = /\bapp\b|\.(mount|routes)\b/

const importTime = memo(({ items }: Batch<Module>) => {
  const traces = items.flatMap((module) => (runsForItself(module) ? tracesOf(module) : []))
  return { traces: traces.filter(matters), entered: new Set(traces.flatMap(({ entered }) => [...entered])) }
})

interface Factory extends Key {
  readonly module: Module
  readonly node: FunctionStatement
  /** The name of the class that it is a method of. */
  readonly within: string | undefined
  /** The parameters that it uses as routers. */
  readonly routers: ReadonlySet<string | undefined>
}

function makesRouter(callee: Expression, module: Module, framework: Framework): boolean {
  const name = headOf(callee) ?? ''
  const last = callee.kind === 'attribute' ? callee.name : name
  // A class that is imported in the function goes by its usual name.
  if (framework.routers.some((each) => each.endsWith(`.${last}`))) return true
  if (callee.kind !== 'name' || !module.definitions.has(name) || !/^[A-Z]/.test(name)) return false
  const term = new Term(callee, module.scope)
  const value = packageBehind(term) === undefined ? force(term) : undefined
  return framework.routers.some(
    (each) => nameOf(value) === each || (is(value, 'class') && value.externals.has(each)),
  )
}

/** The names of the objects that a function gives routes to, if it does that or makes a router. */
function wiringIn(
  node: FunctionStatement,
  module: Module,
  framework: Framework,
): Set<string | undefined> | undefined {
  let receivers: Set<string | undefined> | undefined
  const isRouteMaker = (maker: Expression): maker is ExpressionOf<'call'> =>
    maker.kind === 'call' && maker.callee.kind === 'attribute' && framework.verbs.includes(maker.callee.name)
  walk(parseBody(module.summary, node), (each) => {
    const makers = each.kind === 'function' ? each.decorators : each.kind === 'call' ? [each.callee] : []
    const adds =
      each.kind === 'call' && each.callee.kind === 'attribute' && framework.methods.includes(each.callee.name)
    for (const call of adds ? [each] : makers.filter(isRouteMaker))
      (receivers ??= new Set()).add(
        call.callee.kind === 'attribute' && call.callee.object.kind === 'name'
          ? call.callee.object.id
          : undefined,
      )
    if (each.kind === 'call' && makesRouter(each.callee, module, framework)) receivers ??= new Set()
  })
  return receivers
}

function callsAny(node: FunctionStatement, module: Module, names: readonly string[]): boolean {
  let found = false
  if (mayMention(module.summary, new RegExp(names.join('|')), node))
    walk(
      parseBody(module.summary, node),
      (each) =>
        !(found ||= each.kind === 'call' && each.callee.kind === 'name' && names.includes(each.callee.id)),
    )
  return found
}

/** Decorators that have nothing called. */
const ONLY_BINDS = /(property|staticmethod|classmethod|abstractmethod|\.setter)$/

function factoriesIn(module: Module, framework: Framework, words: RegExp): Factory[] {
  const { summary, program } = module
  const { app } = program.options
  if (isTestFile(module.file) || (!app && !mayMention(summary, words))) return []
  // Beside an entry point, only a decorator can have a function called, as for an event at start-up.
  const mayRun = (node: FunctionStatement): boolean =>
    !app || node.decorators.some((each) => !ONLY_BINDS.test(spell(each)))
  const factories = new Map<FunctionStatement, Factory>()
  const add = (
    node: FunctionStatement,
    within: string | undefined,
    routers: Factory['routers'] | undefined,
  ): void => {
    if (routers && !factories.has(node))
      factories.set(node, { module, node, within, routers, owner: program.queries.active, cells: undefined })
  }
  const functions = summary.body.filter((node) => node.kind === 'function')
  for (const node of summary.body) {
    for (const each of node.kind === 'class' ? node.body : [node])
      if (each.kind === 'function' && mayRun(each) && mayMention(summary, words, each))
        add(each, node.kind === 'class' ? node.name : undefined, wiringIn(each, module, framework))
  }
  // One that only hands its arguments to a factory beside it is the one that a server calls.
  for (let count = 0; !app && count < factories.size;) {
    const names = [...factories.values()]
      .slice(count)
      .flatMap(({ node, within }) => (within ? [] : node.name))
    count = factories.size
    for (const node of names.length > 0 ? functions : [])
      if (node.decorators.length === 0 && callsAny(node, module, names)) add(node, undefined, new Set())
  }
  return [...factories.values()]
}

/** For a parameter that nothing gives a value. One that asks for a router gets a new one, and one that asks for settings their defaults. */
function standIn(param: Parameter, routers: Factory['routers'], framework: Framework): Slot {
  const at: Site = { node: { kind: 'name', id: param.name, at: param.node.at }, scope: param.scope }
  const { annotation } = param
  const type =
    annotation && packageBehind(annotation) === undefined
      ? force(unquote(annotation) ?? annotation)
      : undefined
  if (framework.routers.includes(nameOf(type) ?? '') || routers.has(param.name)) {
    const made = invoke(known(framework.routers[0] ?? ''), [], at)
    if (is(made, 'instance')) made.label = STAND_IN
    return made
  }
  return is(type, 'class') && behavioursOf(type).some(({ holdsSettings }) => holdsSettings)
    ? invoke(type, [], at)
    : unknown(at, 'input')
}

/** The label of a router that was made up for a helper. */
export const STAND_IN = '<stand-in>'

/** Calls something with the arguments that it needs. */
export function callAlone(
  callee: Slot,
  at: Site,
  framework: Framework,
  routers: Factory['routers'] = new Set(),
): Value {
  const needed = signatureOf(callee, at).parameters.filter(
    (param) => !param.default && param.kind !== '*' && param.kind !== '**',
  )
  const given = (param: Parameter): Term => termAt(param, standIn(param, routers, framework))
  const args = needed.filter(({ kind }) => kind === 'position').map(given)
  const keywords = new Map(
    needed.filter(({ kind }) => kind !== 'position').map((param) => [param.name, given(param)]),
  )
  return force(call(callee, callWith(at, args, keywords)))
}

/** Follows some code, and takes back what it did to the routers that were there before. */
export function tryOut<Result>(
  at: Site,
  framework: Framework,
  work: () => Result,
): [Run, Result | undefined] {
  const run = runTask('trial', at, (): [Run, Result] => {
    const result = work()
    const trace = traceOf(at)
    return [
      {
        ...trace,
        left: new Map(
          [...trace.recorders].map((router) => [
            router,
            { entries: [...framework.entriesOf(router)], open: router.open },
          ]),
        ),
      },
      result,
    ]
  })
  return Array.isArray(run)
    ? run
    : [{ ...traceOf(at), gaps: run.reason === 'budget' ? [run] : [] }, undefined]
}

function tryFactory({ module, node, within, routers }: Factory, framework: Framework): Run {
  const at = siteOf({ node, scope: module.scope })
  const [run] = tryOut(at, framework, () => {
    const owner = force(new Term({ kind: 'name', id: within ?? node.name, at: node.at }, module.scope))
    if (within === undefined)
      return callAlone(
        is(owner, 'function') && owner.node === node ? owner : functionOf(node, module.scope),
        at,
        framework,
        routers,
      )
    const role = is(owner, 'class')
      ? (force(owner.members.get(node.name)?.value) as Partial<Func> | null)?.role
      : undefined
    const self =
      role === 'classmethod' || role === 'staticmethod' ? owner : callAlone(owner, at, framework, routers)
    if (traceOf(at).entered.has(node)) return self
    const method = getAttribute(self, node.name, at)
    return role === 'property' ? method : callAlone(method, at, framework, routers)
  })
  return { ...run, uncalled: node, entry: within === undefined ? `${module.name}:${node.name}` : undefined }
}

/** Gives what finds the runs that concern a framework: first those at import time, and then those of uncalled functions. */
export function setUpOf(framework: Framework): (program: Program) => Run[] {
  const names = framework.routers.map((name) => name.replace(/.*\./, ''))
  const words = new RegExp(
    `${[...names, ...framework.methods].join('|')}|Router\\(|@[\\w.]+\\.(${framework.verbs.join('|')})\\(|\\.(${framework.verbs.join('|')})\\([^\\n]*\\)\\(`,
  )
  const factoriesOf = memo((module: Module) => quietly(module, () => factoriesIn(module, framework, words)))
  const factoriesAmong = memo(({ items }: Batch<Module>) => items.flatMap(factoriesOf))
  const tried = memo(
    (factory: Factory) => quietly(factory.module, () => tryFactory(factory, framework)),
    undefined,
    true,
  )
  return ({ batches }) => {
    const real = batches.map(importTime)
    const trials: Run[] = []
    // A caller mostly stands below what it calls, which then needs no trial of its own.
    for (const factory of batches.flatMap(factoriesAmong).toReversed()) {
      const { node } = factory
      if (![...real, ...trials].some(({ entered }) => entered.has(node))) trials.unshift(tried(factory))
    }
    const isCalled = (run: Run): boolean =>
      trials.some(
        (other) =>
          other !== run &&
          !!run.uncalled &&
          other.entered.has(run.uncalled) &&
          !(other.uncalled && run.entered.has(other.uncalled)),
      )
    return [
      ...real.flatMap(({ traces }) => traces),
      ...trials.filter((run) => matters(run) && !isCalled(run)),
    ]
  }
}
