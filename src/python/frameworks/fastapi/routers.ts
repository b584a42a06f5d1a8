/** FastAPI's apps and routers, as objects that set-up code can use. Each route and each inclusion is an item of `routes`. */

import { NONE } from '../../../model/build.js'
import { flagOf, listedIn } from '../../declare/values.js'
import { attributeOf, getAttribute } from '../../interpret/attributes.js'
import { call, invoke, withArgs } from '../../interpret/calls.js'
import {
  append,
  dictOf,
  escape,
  instanceOf,
  listOf,
  objectOf,
  sequenceOf,
  tupleOf,
  willChange,
} from '../../interpret/heap.js'
import { itemsOf, mapItems, pairsOf } from '../../interpret/iteration.js'
import { packageBehind } from '../../interpret/laziness.js'
import type { Behaviour } from '../../interpret/natives.js'
import { operate } from '../../interpret/operators.js'
import { programOf } from '../../interpret/program.js'
import { forEachOption } from '../../interpret/subscripts.js'
import { traceOf } from '../../interpret/tasks.js'
import { Term, deferred, force, termAt } from '../../interpret/terms.js'
import { byDefault, optionsOf, present, unknown } from '../../interpret/unknown.js'
import {
  type Call,
  type Instance,
  type Place,
  type Site,
  type Slot,
  type Unknown,
  type Value,
  argument,
  is,
  isAbsent,
  isSequence,
  known,
  native,
} from '../../interpret/values.js'
import { copyOf } from '../../libraries/initialisers.js'

export const VERBS = ['get', 'put', 'post', 'delete', 'options', 'head', 'patch', 'trace']
export const ROUTE = 'fastapi.APIRoute'
export const INCLUDED = 'fastapi._IncludedRouter'
export const MOUNT = 'fastapi.Mount'

/** Keys of ours among the attributes. The first two hold what a route was made with, which later changes leave alone. */
export const MADE_PATH = '<path>'
export const MADE_DEPENDENCIES = '<dependencies>'
/** Of a copy of an included route: the inclusions that it came by, the outermost first. */
export const CAME_BY = '<inclusions>'
/** Of the router of an app. */
export const OF_APP = '<app>'

export const isA = (value: Value | undefined, name: string): value is Instance =>
  is(value, 'instance') &&
  (value.name === name || (value.cls.kind === 'class' && value.cls.externals.has(name)))

/** An option, unless it is `None` or FastAPI's placeholder for one that is not given. */
export function option({ keywords }: Pick<Call, 'keywords'>, name: string): Term | undefined {
  const term = keywords.get(name)
  const value = term && packageBehind(term) === undefined ? force(term) : undefined
  return value === null || (is(value, 'instance') && value.name === 'fastapi.Default') ? undefined : term
}

/** A switch counts as it is by default. `undefined` when it is not given, or not known. */
export function flag(call: Pick<Call, 'keywords'>, name: string): boolean | undefined {
  const term = call.keywords.get(name)
  return term && flagOf(byDefault(term))
}

/** The router that holds the routes of an app or a router. */
export function routerIn(value: Value | undefined): Instance | undefined {
  if (!is(value, 'instance')) return undefined
  const inner = APPS.some((name) => isA(value, name)) ? force(value.keywords.get('router')) : undefined
  return [value, inner].find((each) => isA(each, 'fastapi.APIRouter'))
}

export const APPS = ['fastapi.FastAPI', 'fastapi.Starlette']

export function entriesOfRouter(router: Instance): readonly Slot[] {
  const routes = force(router.keywords.get('routes'))
  if (routes === undefined) return NONE
  return isSequence(routes) ? routes.items : [routes]
}

function add(router: Instance, entry: Slot, site: Call): null {
  traceOf(site).recorders.add(router)
  forEachOption(
    router.keywords.get('routes') ?? null,
    site,
    (routes) => is(routes, 'list') && append(routes, entry, site),
  )
  return null
}

/** Its `parts` keep what each half was written as, for `routePrefixes` and for warnings. */
function joinedPath(first: Term | undefined, second: Term | undefined, at: Site): Term {
  const parts = [first, second].filter((each) => each !== undefined)
  const term = new Term(
    { kind: 'opaque', at: (second ?? at).node.at },
    (second ?? at).scope,
    parts.reduce<Slot>((sum, each) => operate('+', force(sum), force(each), each), ''),
  )
  term.parts = parts
  return term
}

/** What a router hands down to a route or an inclusion, together with what that has of its own. */
function inherit(router: Instance, site: Call, responseClass: string): Record<string, Slot | undefined> {
  const both = (name: string): Term[] =>
    [option(router, name), option(site, name)].filter((each) => each !== undefined)
  const list = (name: string): Slot =>
    listOf(
      both(name).flatMap((each) =>
        itemsOf(each, each).map((item) => (isAbsent(item) ? item : termAt(each, item))),
      ),
      site,
    )
  return {
    dependencies: list('dependencies'),
    tags: list('tags'),
    responses: dictOf(
      site,
      both('responses').flatMap((each) => pairsOf(each, each)),
    ),
    deprecated: (flag(router, 'deprecated') ?? false) ? true : (site.keywords.get('deprecated') ?? null),
    include_in_schema:
      flag(router, 'include_in_schema') === false ? false : (site.keywords.get('include_in_schema') ?? true),
    [responseClass]: option(site, responseClass) ?? option(router, 'default_response_class'),
    generate_unique_id_function:
      option(site, 'generate_unique_id_function') ?? option(router, 'generate_unique_id_function'),
  }
}

const termsOf = (slots: Readonly<Record<string, Slot | undefined>>, at: Site): [string, Term][] =>
  Object.entries(slots).flatMap(([name, slot]) => (slot === undefined ? [] : [[name, termAt(at, slot)]]))

const UNSET =
  'status_code tags dependencies summary description responses deprecated operation_id name callbacks openapi_extra response_model_include response_model_exclude'.split(
    ' ',
  )

/** FastAPI hands every option on, so an override in a subclass may count on any. */
function withDefaults(self: Pick<Instance, 'cls'>, site: Call): Map<string, Term> {
  if (self.cls.kind === 'external') return new Map(site.keywords)
  const placeholder = objectOf('fastapi.Default', site, { value: null })
  const defaults = {
    ...Object.fromEntries(UNSET.map((name) => [name, null])),
    response_model: placeholder,
    response_class: placeholder,
    include_in_schema: true,
  }
  return new Map([...termsOf(defaults, site), ...site.keywords])
}

const without = (keywords: Map<string, Term>, ...names: string[]): Map<string, Term> =>
  new Map([...keywords].filter(([name]) => !names.includes(name)))

function addRoute(router: Instance, site: Call): Slot {
  const named = force(option(site, 'route_class_override') ?? option(router, 'route_class'))
  const cls = is(named, 'class') && named.externals.has(ROUTE) ? named : known(ROUTE)
  const keywords = new Map([
    ...without(withDefaults({ cls }, site), 'path', 'route_class_override'),
    ...termsOf(inherit(router, site, 'response_class'), site),
  ])
  const endpoint = argument(site, 1, 'endpoint')
  if (endpoint) keywords.set('endpoint', endpoint)
  const written = argument(site, 0, 'path') ?? termAt(site, site.open ?? '')
  const made = { ...site, args: [joinedPath(option(router, 'prefix'), written, site)], keywords }
  const route = force(call(cls, made))
  return add(
    router,
    isA(route, ROUTE) && route.keywords.has('endpoint') ? route : call(known(ROUTE), made),
    site,
  )
}

/** `@router.api_route(path)`. The route is added by way of the object, whose class may have its own `add_api_route`. */
const decorator = (self: Instance, outer: Call): Slot =>
  native((site) => {
    const [endpoint = termAt(site, null)] = site.args
    const path = argument(outer, 0, 'path') ?? termAt(outer, outer.open ?? '')
    call(getAttribute(self, 'add_api_route', outer), {
      ...outer,
      scope: outer.scope,
      args: [path, endpoint],
      keywords: without(withDefaults(self, outer), 'path'),
    })
    return endpoint
  })

function includeRouter(router: Instance, site: Call): Slot {
  const given = argument(site, 0, 'router') ?? termAt(site, site.open ?? null)
  // What is included is run now, as Python has run it by now.
  optionsOf(given)
  const entry = objectOf(INCLUDED, site, {
    original_router: given,
    prefix: joinedPath(option(router, 'prefix'), option(site, 'prefix'), site),
    ...inherit(router, site, 'default_response_class'),
  })
  entry.open = site.open
  return add(router, entry, site)
}

type Methods = Readonly<Record<string, (self: Instance, site: Call) => Slot>>

const ROUTER_METHODS: Methods = {
  __init__(self, site) {
    const listed = option(site, 'routes')
    const list = (name: string): Slot =>
      listOf(option(site, name) ? itemsOf(site.keywords.get(name) ?? null, site) : [], site)
    const responses = option(site, 'responses')
    const own = {
      routes: listOf(listed ? itemsOf(listed, listed) : [], site),
      dependencies: list('dependencies'),
      tags: list('tags'),
      responses: dictOf(site, responses && pairsOf(responses, responses)),
    }
    const defaults = { prefix: '', deprecated: null, include_in_schema: true, route_class: known(ROUTE) }
    for (const [name, term] of [...termsOf(defaults, site), ...site.keywords, ...termsOf(own, site)])
      self.keywords.set(name, term)
    // An app has no prefix, and its options are mostly about its docs.
    if (!site.keywords.has(OF_APP)) self.open = site.open
    traceOf(site).recorders.add(self)
    return null
  },
  add_api_route: addRoute,
  api_route: decorator,
  ...Object.fromEntries(
    VERBS.map((verb): [string, Methods[string]] => [
      verb,
      (self, site) => {
        const keywords = withDefaults(self, site).set(
          'methods',
          termAt(site, listOf([verb.toUpperCase()], site)),
        )
        return call(getAttribute(self, 'api_route', site), { ...site, keywords })
      },
    ]),
  ),
  include_router: includeRouter,
  mount: (self, site) => add(self, instanceOf(known(MOUNT), site, site), site),
}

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

const boundIn = (methods: Methods, self: Instance, name: string): Slot | undefined => {
  const method = Object.hasOwn(methods, name) ? methods[name] : undefined
  if (!method) return undefined
  if (name === '__init__') return native((site) => method(self, site))
  return { kind: 'method', self, fn: native((site) => method(self, withArgs(site, site.args.slice(1)))) }
}

/** The rest of what they offer, such as middleware and WebSockets, changes no operation. */
const other = (name: string, at: Site): Slot | undefined =>
  name.startsWith('_') ? undefined : unknown(at, 'library')

const ROUTER: Behaviour = {
  records: true,
  attribute: (self, name, at) =>
    name === 'routes'
      ? routesOf(self, at)
      : (self.keywords.get(name) ?? boundIn(ROUTER_METHODS, self, name) ?? other(name, at)),
}

const HANDED_ON =
  'routes dependencies responses deprecated include_in_schema default_response_class generate_unique_id_function'.split(
    ' ',
  )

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
        for (const key of HANDED_ON) self.keywords.delete(key)
        for (const [key, term] of termsOf(own, site)) self.keywords.set(key, term)
        return null
      })
    }
    const router = routerIn(self)
    const isDelegated = name === 'routes' || Object.hasOwn(ROUTER_METHODS, name)
    return (
      self.keywords.get(name) ?? (router && isDelegated ? attributeOf(router, name, at) : other(name, at))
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
      self.keywords.get(name) ?? (UNSET.includes(name) || name === 'response_model' ? null : other(name, at))
    )
  },
}

export const ROUTER_BEHAVIOURS: Record<string, Behaviour> = {
  'fastapi.APIRouter': ROUTER,
  ...Object.fromEntries(APPS.map((name) => [name, APP])),
  [ROUTE]: API_ROUTE,
  [INCLUDED]: { closed: true },
}

/** A call on an unknown object that looks like one on a router. */
export interface Stranger {
  readonly stranger: Unknown
  readonly at: Place
}

/** Notes `thing.get("/…")(handler)` and `thing.add_api_route(…)`, where the thing is unknown. */
export function noteStranger(callee: Unknown, site: Call): void {
  const { node, scope, args } = site
  if (node.kind !== 'call') return
  const maker = node.callee.kind === 'call' ? node.callee : node
  const name = maker.callee.kind === 'attribute' ? maker.callee.name : ''
  const decorates =
    [...VERBS, 'api_route'].includes(name) &&
    args.length === 1 &&
    args[0]?.node === (maker === node ? node : node.args[0])
  const path = maker.args[0] ?? maker.keywords[0]?.value
  const isPath = path?.kind === 'string' ? /^(\/|$)/.test(path.value) : path !== undefined
  const note: Stranger = { stranger: callee, at: { node: maker, scope } }
  if (name === 'add_api_route' || (decorates && isPath)) traceOf(site).notes.push(note)
}
