/** What set-up code sees of FastAPI's apps, routers and routes. */

import { NONE } from '../../../model/build.js'
import { listedIn } from '../../declare/values.js'
import { attributeOf, getAttribute } from '../../interpret/attributes.js'
import { call, invoke } from '../../interpret/calls.js'
import {
  dictOf,
  listOf,
  noteRead,
  objectOf,
  sequenceOf,
  store,
  tupleOf,
  willChange,
} from '../../interpret/heap.js'
import { escape } from '../../interpret/escapes.js'
import { itemsOf, mapItems } from '../../interpret/iteration.js'
import { packageBehind } from '../../interpret/laziness.js'
import type { Behaviour } from '../../interpret/natives.js'
import { programOf } from '../../interpret/program.js'
import { traceOf } from '../../interpret/tasks.js'
import { deferred, force, termAt } from '../../interpret/terms.js'
import { byDefault, present } from '../../interpret/unknown.js'
import {
  type Call,
  type Instance,
  type Site,
  type Slot,
  argument,
  argumentsOf,
  is,
  known,
  native,
} from '../../interpret/values.js'
import { copyOf } from '../../libraries/initialisers.js'
import { isA, termsOf, boundIn, unmodelledAttribute } from '../../routing/objects.js'
import { handlerMethod, startHandlers } from './exceptions.js'
import { addMiddleware, startMiddleware } from './rewriters.js'
import {
  APPS,
  CAME_BY,
  INCLUDED,
  MADE_DEPENDENCIES,
  MADE_PATH,
  OF_APP,
  ROUTE,
  ROUTER_METHODS,
  UNSET,
  entriesOfRouter,
  joinedPath,
  option,
  routerIn,
} from './routers.js'

/** Before FastAPI 0.137, `include_router` copied each route. Code that goes through `routes` may count on that. */
function copiesRoutes({ scope: { module } }: Site): boolean {
  const { finder } = module.program
  const installed = finder.findModule(module.file, 'fastapi')?.file
  const minor = /^__version__ = "0\.(\d+)/m.exec((installed && finder.text(installed)) ?? '')?.[1]
  return installed === undefined || Number(minor) < 137
}

function flattened(entry: Slot, at: Site, depth = 0): Slot[] {
  const inclusion = force(present(entry))
  const child =
    isA(inclusion, INCLUDED) && depth < 16
      ? routerIn(force(inclusion.keywords.get('original_router')))
      : undefined
  if (!child || child.open || !is(inclusion, 'instance')) return [entry]
  noteRead(child, at)
  return entriesOfRouter(child)
    .flatMap((each) => flattened(each, at, depth + 1))
    .map((each) => {
      const route = force(present(each))
      programOf(at).budget.spend(20)
      if (!isA(route, ROUTE))
        return objectOf(INCLUDED, inclusion, {
          ...Object.fromEntries(inclusion.keywords),
          original_router: objectOf('fastapi.APIRouter', at, { routes: listOf([each], at) }),
        })
      const path = joinedPath(inclusion.keywords.get('prefix'), route.keywords.get('path'), route)
      const tags = listOf(
        [inclusion, route].flatMap(({ keywords }) => itemsOf(keywords.get('tags') ?? null, at)),
        at,
      )
      const cameBy = tupleOf([inclusion, ...(listedIn(route.keywords.get(CAME_BY)) ?? NONE)], at)
      return copyOf(
        route,
        termsOf({ path, path_format: path, [MADE_PATH]: path, tags, [CAME_BY]: cameBy }, at),
      )
    })
}

function routesOf(router: Instance, at: Site): Slot | undefined {
  const routes = force(router.keywords.get('routes'))
  if (
    is(routes, 'list') &&
    routes.items.some((each) => isA(force(present(each)), INCLUDED)) &&
    copiesRoutes(at)
  ) {
    const items = routes.items.flatMap((each) => flattened(each, at))
    willChange(routes, at)
    routes.items = items
  }
  // Whoever asks for the list may change it.
  traceOf(at).recorders.add(router)
  return router.keywords.get('routes')
}

const ROUTER: Behaviour = {
  records: true,
  notesReads: true,
  attribute(self, name, at) {
    noteRead(self, at)
    if (name === 'routes') return routesOf(self, at)
    return self.keywords.get(name) ?? boundIn(ROUTER_METHODS, self, name) ?? unmodelledAttribute(name, at)
  },
}

const HANDED_ON =
  'routes dependencies responses deprecated include_in_schema default_response_class generate_unique_id_function'.split(
    ' ',
  )

/** Among the attributes of an app: the class of a middleware that was given the app itself, beside what it wraps. */
export const KEEPER = '<keeper>'

function noteKeeper(app: Instance, site: Call): null {
  const [cls, ...rest] = argumentsOf(site)
  if (
    cls &&
    rest.some((each) => each.node.kind === 'name' && packageBehind(each) === undefined && force(each) === app)
  )
    store(app, KEEPER, cls, site)
  return null
}

const APP: Behaviour = {
  records: true,
  attribute(self, name, at) {
    if (name === '__init__') {
      return native((site) => {
        const keywords = new Map([...site.keywords].filter(([key]) => HANDED_ON.includes(key))).set(
          OF_APP,
          termAt(site, self),
        )
        const own = {
          router: call(known('fastapi.APIRouter'), { ...site, args: NONE, keywords }),
          state: objectOf('types.SimpleNamespace', site),
          dependency_overrides: dictOf(site),
        }
        const router = force(own.router)
        if (is(router, 'instance')) {
          startHandlers(router, site)
          startMiddleware(router, site)
        }
        for (const key of HANDED_ON) self.keywords.delete(key)
        for (const [key, term] of termsOf(own, site)) self.keywords.set(key, term)
        return null
      })
    }
    const router = routerIn(self)
    if (name === 'add_middleware')
      return native((site) => (addMiddleware(router, site), noteKeeper(self, site)))
    if (name === 'middleware')
      return native(() => native((site) => (addMiddleware(router, site), site.args[0] ?? null)))
    const method = router && handlerMethod(router, name)
    if (method) return method
    const isDelegated = name === 'routes' || Object.hasOwn(ROUTER_METHODS, name)
    return (
      self.keywords.get(name) ??
      (router && isDelegated ? attributeOf(router, name, at) : unmodelledAttribute(name, at))
    )
  },
  // What is given an app is given its routes.
  escaped: (self, cause, at) => escape(routerIn(self) ?? null, cause, at),
}

function initialiseRoute(self: Instance, site: Call): null {
  const [path, endpoint] = [argument(site, 0, 'path'), argument(site, 1, 'endpoint')]
  const methods = option(site, 'methods')
  const upper = (item: Slot): Slot => invoke(getAttribute(force(item), 'upper', site), [], site)
  const names =
    methods && force(methods) !== null && !is(byDefault(methods), 'unknown')
      ? mapItems(itemsOf(byDefault(methods), methods), upper)
      : methods
        ? undefined
        : ['GET']
  const dependencies = option(site, 'dependencies')
  const own = {
    path,
    path_format: path,
    [MADE_PATH]: path,
    endpoint,
    methods: names ? sequenceOf('set', names, site) : methods,
    name:
      option(site, 'name') ??
      deferred(site, () => attributeOf(force(endpoint ?? null), '__name__', site) ?? 'endpoint'),
    [MADE_DEPENDENCIES]: tupleOf(dependencies ? itemsOf(dependencies, dependencies) : [], site),
  }
  self.keywords = new Map([...self.keywords, ...site.keywords, ...termsOf(own, site)])
  self.open = site.open
  return null
}

const API_ROUTE: Behaviour = {
  attribute(self, name, at) {
    if (name === '__init__') return native((site) => initialiseRoute(self, site))
    return (
      self.keywords.get(name) ??
      (UNSET.includes(name) || name === 'response_model' ? null : unmodelledAttribute(name, at))
    )
  },
}

export const ROUTER_BEHAVIOURS: Record<string, Behaviour> = {
  'fastapi.APIRouter': ROUTER,
  ...Object.fromEntries(APPS.map((name) => [name, APP])),
  [ROUTE]: API_ROUTE,
  [INCLUDED]: { closed: true },
}
