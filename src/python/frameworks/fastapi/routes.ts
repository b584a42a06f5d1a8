/** Finds FastAPI's routes: runs the set-up, goes down the routers that it built, and describes each route. */

import { NONE } from '../../../model/build.js'
import type { Declaration } from '../../../model/declarations.js'
import type { Diagnostic } from '../../../model/diagnostics.js'
import type { Routing } from '../../declare/library.js'
import { listedIn } from '../../declare/values.js'
import { objectOf } from '../../interpret/heap.js'
import type { Module } from '../../interpret/module.js'
import { Program, programOf, quietly } from '../../interpret/program.js'
import { force, peek } from '../../interpret/terms.js'
import { doubtOf, optionsOf, present, unknown } from '../../interpret/unknown.js'
import { type Instance, type Slot, type Value, argument, is, missing } from '../../interpret/values.js'
import { type Batch, memo } from '../../query/memo.js'
import { entryPointsOf, suggestionsOf } from '../../routing/entry-points.js'
import { passesThrough, prefixOf } from '../../routing/paths.js'
import { type Framework, type Run, STAND_IN, isTestFile, setUpOf } from '../../routing/set-up.js'
import { type Entry, type TreeRules, answering, leavesOf, lostRoutes } from '../../routing/tree.js'
import { isA } from '../../routing/objects.js'
import { KEEPER } from './attributes.js'
import { handlersOf } from './exceptions.js'
import { operationsOf } from './operations.js'
import { middlewareWarnings } from './rewriters.js'
import {
  CAME_BY,
  INCLUDED,
  MOUNT,
  OF_APP,
  ROUTE,
  type Stranger,
  VERBS,
  entriesOfRouter,
  option,
  routerIn,
} from './routers.js'
import { NO_SETTINGS, type Settings, nest, settingsAsMade, settingsOf } from './settings.js'
import { validationErrors } from './validation-error.js'

const FASTAPI: Framework = {
  routers: ['fastapi.FastAPI', 'fastapi.APIRouter', 'fastapi.Starlette'],
  methods: ['include_router', 'add_api_route', 'mount'],
  verbs: [...VERBS, 'api_route'],
  routerIn,
  isApp: ({ keywords }) =>
    keywords.has(OF_APP) && (force(keywords.get(OF_APP)) as Partial<Instance>).label !== STAND_IN,
  keeperOf: (app) => app.keywords.get(KEEPER),
  startOf: (app) => option(app, 'lifespan'),
  entriesOf: entriesOfRouter,
}

interface Target {
  readonly routers: readonly Instance[]
  /** Why there may be others. */
  readonly lost: Diagnostic | undefined
  readonly settings: Settings
}

function mountPoint(mount: Instance): Settings {
  const path = argument(mount, 0, 'path')
  const [prefix, problems] = programOf(mount).queries.capture(() =>
    path ? prefixOf(path).replace(/\/+$/, '') : '',
  )
  return { ...NO_SETTINGS, prefix, written: path ? [path] : [], problems }
}

/** What an inclusion or a mount leads to. */
const targetOf = memo((entry: Instance): Target => {
  const isMount = entry.name === MOUNT
  const listed = isMount ? option(entry, 'routes') : undefined
  const term = isMount ? argument(entry, 1, 'app') : entry.keywords.get('original_router')
  const values = listed
    ? [objectOf('fastapi.APIRouter', entry, { routes: listed })]
    : term
      ? quietly(entry, () => optionsOf(term))
      : []
  // What a call makes is mounted for static files, metrics and sockets, far more often than for routes.
  const isLost = (value: Value): boolean =>
    isMount ? is(value, 'external') && !value.known : value !== null && !routerIn(value)
  const lost = term && values.find(isLost)
  const cause =
    lost === undefined
      ? undefined
      : is(lost, 'instance') && lost.cls.kind === 'class' && lost.cls.lostBase
        ? missing(lost.cls.lostBase)
        : lost
  return {
    routers: values.flatMap((value) => routerIn(value) ?? []),
    lost: term && cause !== undefined ? lostRoutes(doubtOf(cause, term) ?? unknown(term), term) : undefined,
    settings: isMount ? mountPoint(entry) : settingsOf(entry),
  }
})

const leadsOn = (value: Value): value is Instance =>
  is(value, 'instance') && (value.name === INCLUDED || value.name === MOUNT)

function ownSettings(route: Instance, outer: Settings): Settings {
  // A copy has the prefixes and tags of its inclusions in it already.
  const inclusions = (listedIn(route.keywords.get(CAME_BY)) ?? NONE).map(force).filter(leadsOn)
  const above = inclusions.reduce(
    (sum, each) => nest(sum, { ...settingsOf(each), prefix: '', tags: NONE, included: false }),
    outer,
  )
  return nest(above, outer.included ? settingsOf(route) : settingsAsMade(route))
}

function read(slot: Slot, outer: Settings): Entry<Settings>[] {
  return optionsOf(present(slot)).flatMap((value): Entry<Settings>[] => {
    if (isA(value, ROUTE)) return [{ kind: 'route', route: value, settings: ownSettings(value, outer) }]
    const doubt = is(slot, 'term') ? doubtOf(value, slot) : is(value, 'unknown') ? value : undefined
    if (doubt && !outer.hidden && doubt.reason !== 'library')
      programOf(doubt).queries.report(lostRoutes(doubt))
    if (!leadsOn(value)) return []
    const { routers, lost, settings: own } = targetOf(value)
    const prefix = outer.prefix + own.prefix
    // A mounted app takes nothing from its host but the start of its paths.
    const settings =
      value.name === MOUNT
        ? nest({ ...NO_SETTINGS, prefix: outer.prefix, problems: outer.problems, mount: prefix }, own)
        : nest(outer, own)
    if (lost && !settings.hidden) programOf(value).queries.report(lost)
    return routers.map((router) => ({ kind: 'router', router, settings, at: value }))
  })
}

const handlerOf = memo((route: Instance): object | undefined => {
  let fn = peek(route.keywords.get('endpoint') ?? null)
  for (let hops = 0; hops < 8; hops++)
    fn = is(fn, 'method') ? fn.fn : is(fn, 'function') ? peek(fn.keywords?.get('__wrapped__') ?? fn) : fn
  return is(fn, 'function') ? fn.node : route
})

const RULES: TreeRules<Settings> = {
  top: NO_SETTINGS,
  within(router, outer) {
    const exceptionHandlers = programOf(router).options.infer === 'all' ? handlersOf(router) : undefined
    const problems = [...outer.problems, ...middlewareWarnings(router)]
    return { ...outer, problems, exceptionHandlers: exceptionHandlers ?? outer.exceptionHandlers }
  },
  entriesOf: FASTAPI.entriesOf,
  isApp: FASTAPI.isApp,
  read,
  childrenOf: (slot) =>
    optionsOf(present(slot)).flatMap((value) =>
      leadsOn(value) ? quietly(value, () => targetOf(value).routers) : [],
    ),
  isHidden: ({ hidden }) => hidden,
  handlerOf,
  usesDefaultOf: ({ written }, { params }) =>
    written.some((term) =>
      passesThrough(
        term,
        params.flatMap((param) => param.default ?? []),
      ),
    ),
}

const setUp = setUpOf(FASTAPI)
const applicationsAt = entryPointsOf(FASTAPI)
const suggestions = suggestionsOf(FASTAPI)

const importsFramework = memo(({ items }: Batch<Module>) =>
  items.some(({ summary }) =>
    summary.body.some((node) =>
      (node.kind === 'from'
        ? [node.module]
        : node.kind === 'import'
          ? node.names.map(({ name }) => name)
          : []
      ).some((name) => /^(fastapi|ninja)\b/.test(name)),
    ),
  ),
)

const isStranger = (note: object): note is Stranger => 'stranger' in note

function reportProblems(program: Program, runs: readonly Run[]): void {
  // Flask and others spell their decorators alike.
  if (!runs.some(({ recorders }) => recorders.size > 0) && !program.batches.some(importsFramework)) return
  for (const { gaps, notes } of runs) {
    const problems = [
      ...gaps.slice(0, 1).map((gap) => lostRoutes(gap)),
      ...notes.filter(isStranger).map(({ stranger, at }) => lostRoutes(stranger, at)),
    ]
    for (const problem of problems)
      if (!isTestFile(problem.position?.file ?? '')) program.queries.report(problem)
  }
}

export function readRoutes(program: Program): Routing {
  // The entry points go first, so that modules run in the order that the server gives them.
  const entered = program.options.app?.map((entry) => ({ entry, apps: applicationsAt(entry, program) }))
  const only = entered?.flatMap(({ apps }) => apps)
  // The entry points are another framework's.
  if (only?.length === 0) return { routes: [], needs: [], made: [] }
  const runs = setUp(program)
  reportProblems(program, [...runs, ...(only ?? []).map(({ run }) => run)])
  const found = leavesOf(program, runs, RULES, only).map(({ route, settings }) => {
    for (const problem of settings.problems) program.queries.report(problem)
    return operationsOf(route, settings)
  })
  const routes = answering(found.flatMap((each) => each.routes))
  const made = new Map<string, Declaration>(
    found.flatMap((each) => each.made.map((one) => [one.id, one] as const)),
  )
  return {
    routes,
    entered: entered?.flatMap(({ entry, apps }) => (apps.length > 0 ? entry : [])),
    needsAllFiles: only?.some(({ growsBy }) => growsBy),
    applications: () => suggestions(program, runs),
    needs: found.flatMap(({ needs }) => needs),
    inferred: found.flatMap(({ inferred }) => inferred ?? NONE),
    made: [...validationErrors(routes, program), ...made.values()],
  }
}
