/** Finds Ninja's routes: runs the set-up, goes down from each API, and describes each operation. */

import type { Routing } from '../../declare/library.js'
import type { Module } from '../../interpret/module.js'
import { type Program, programOf, quietly } from '../../interpret/program.js'
import { traceOf } from '../../interpret/tasks.js'
import { force, peek } from '../../interpret/terms.js'
import { doubtOf, optionsOf, present, unknown } from '../../interpret/unknown.js'
import { type Instance, type Slot, type Value, is, missing } from '../../interpret/values.js'
import { type Batch, memo } from '../../query/memo.js'
import { type Application, entryPointsOf, suggestionsOf } from '../../routing/entry-points.js'
import { isA } from '../../routing/objects.js'
import { passesThrough } from '../../routing/paths.js'
import { type Framework, STAND_IN, setUpOf } from '../../routing/set-up.js'
import { type Entry, type TreeRules, answering, leavesOf, lostRoutes } from '../../routing/tree.js'
import { mayMention } from '../../syntax/index.js'
import { type Mount, type Urlconf, urlconfsOf } from '../django/urlconf.js'
import { routesOf } from './operations.js'
import { validationErrors } from './responses.js'
import { API, INCLUSION, OPERATION, ROUTERS, URLS, VERBS, entriesOfRouter } from './routers.js'
import { NO_SETTINGS, type Settings, atOperation, belowInclusion } from './settings.js'

const routerIn = (value: Value): Instance | undefined =>
  [API, ...ROUTERS].some((name) => isA(value, name)) ? (value as Instance) : undefined

const NINJA: Framework = {
  // A helper's parameter gets the first, which has all methods that one may call.
  routers: [...ROUTERS, API],
  methods: ['add_router', 'add_api_operation'],
  verbs: [...VERBS, 'api_operation'],
  routerIn,
  isApp: (router) => isA(router, API) && router.label !== STAND_IN,
  startOf: () => undefined,
  keeperOf: () => undefined,
  entriesOf: entriesOfRouter,
}

const targetsOf = (inclusion: Instance): Value[] =>
  quietly(inclusion, () => optionsOf(inclusion.keywords.get('router') ?? null))

function read(slot: Slot, outer: Settings): Entry<Settings>[] {
  return optionsOf(present(slot)).flatMap((value): Entry<Settings>[] => {
    if (isA(value, OPERATION)) return [{ kind: 'route', route: value, settings: atOperation(value, outer) }]
    if (!isA(value, INCLUSION)) return []
    const settings = belowInclusion(value, outer)
    const at = value.keywords.get('router') ?? value
    return targetsOf(value).flatMap((target): Entry<Settings>[] => {
      const router = routerIn(target)
      if (router) return [{ kind: 'router', router, settings, at: value }]
      const base = is(target, 'instance') && target.cls.kind === 'class' ? target.cls.lostBase : undefined
      if (target !== null)
        programOf(value).queries.report(
          lostRoutes(doubtOf(base ? missing(base) : target, at) ?? unknown(at), at),
        )
      return []
    })
  })
}

const RULES: TreeRules<Settings> = {
  top: NO_SETTINGS,
  entriesOf: NINJA.entriesOf,
  isApp: NINJA.isApp,
  read,
  childrenOf: (slot) =>
    optionsOf(present(slot)).flatMap((value) =>
      isA(value, INCLUSION) ? targetsOf(value).flatMap((each) => routerIn(each) ?? []) : [],
    ),
  isHidden: ({ hidden }) => hidden,
  handlerOf(operation) {
    const view = peek(operation.keywords.get('view_func') ?? null)
    return is(view, 'function') && !view.keywords?.has('__wrapped__') ? view.node : operation
  },
  usesDefaultOf: ({ written }, { params }) =>
    written.some((term) =>
      passesThrough(
        term,
        params.flatMap((param) => param.default ?? []),
      ),
    ),
}

const setUp = setUpOf(NINJA)
const applicationsAt = entryPointsOf(NINJA)
const suggestions = suggestionsOf(NINJA)

const usesNinja = memo(({ items }: Batch<Module>) =>
  items.some(({ summary }) => mayMention(summary, /\bninja/)),
)

/** Each place where a URLconf has the `urls` of an API. */
function mountedIn(urlconfs: readonly Urlconf[]): (Application & { readonly mount: Mount })[] {
  return urlconfs.flatMap(({ mounts }) =>
    mounts.flatMap((mount) => {
      const router = isA(mount.target, URLS)
        ? routerIn(force(mount.target.keywords.get('api') ?? null))
        : undefined
      return router ? { router, run: traceOf(router), mount, growsBy: undefined } : []
    }),
  )
}

export function readNinjaRoutes(program: Program): Routing {
  const isUsed = program.batches.some(usesNinja)
  const mounted = mountedIn(urlconfsOf(program))
  if (mounted.length === 0 && !isUsed) return { routes: [], needs: [], made: [] }
  const entered = program.options.app?.map((entry) => ({ entry, apps: applicationsAt(entry, program) }))
  const named = entered
    ?.flatMap(({ apps }) => apps)
    .filter((app) => !mounted.some(({ router }) => router === app.router))
  const runs = setUp(program)
  const leaves = mounted.flatMap((app) => {
    for (const problem of app.mount.problems) program.queries.report(problem)
    return app.mount.path
      ? leavesOf(program, runs, { ...RULES, top: { ...NO_SETTINGS, mount: app.mount } }, [app])
      : []
  })
  // With no word on what is served, every API and router is listed, from the root.
  if (named || mounted.length === 0) leaves.push(...leavesOf(program, runs, RULES, named))
  const found = leaves.map(({ route, settings }) => routesOf(route, settings))
  const routes = answering(found.flatMap((each) => each.routes))
  const made = new Map(found.flatMap((each) => each.made.map((one) => [one.id, one] as const)))
  return {
    routes,
    entered: entered?.flatMap(({ entry, apps }) => (apps.length > 0 ? entry : [])),
    applications: () => suggestions(program, runs),
    needs: found.flatMap(({ needs }) => needs),
    made: [...validationErrors(routes, program), ...made.values()],
  }
}
