/** FastAPI's apps and routers, as objects that set-up code can use. Each route and each inclusion is an item of `routes`. */

import { NONE } from '../../../model/build.js'
import { getAttribute } from '../../interpret/attributes.js'
import { call } from '../../interpret/calls.js'
import { append, dictOf, instanceOf, listOf, objectOf } from '../../interpret/heap.js'
import { itemsOf, pairsOf } from '../../interpret/iteration.js'
import { packageBehind } from '../../interpret/laziness.js'
import { operate } from '../../interpret/operators.js'
import { programOf } from '../../interpret/program.js'
import { forEachOption } from '../../interpret/subscripts.js'
import { traceOf } from '../../interpret/tasks.js'
import { Term, force, termAt } from '../../interpret/terms.js'
import { optionsOf } from '../../interpret/unknown.js'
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
import { type Methods, flag, isA, termsOf } from '../../routing/objects.js'

export const VERBS = ['get', 'put', 'post', 'delete', 'options', 'head', 'patch', 'trace']
export const ROUTE = 'fastapi.APIRoute'
export const INCLUDED = 'fastapi._IncludedRouter'
export const MOUNT = 'fastapi.Mount'

/** Keys of ours among the attributes. The first two hold what a route was made with, which later changes leave alone. */
export const MADE_PATH = '<path>'
export const MADE_DEPENDENCIES = '<dependencies>'
/** Of a copy of an included route: the inclusions that it came by, the outermost first. */
export const CAME_BY = '<inclusions>'
/** Of a router: the list of routes that it was made with. */
const FIRST_LIST = '<routes>'
/** Of the router of an app. */
export const OF_APP = '<app>'

/** An option, unless it is `None` or FastAPI's placeholder for one that is not given. */
export function option({ keywords }: Pick<Call, 'keywords'>, name: string): Term | undefined {
  const term = keywords.get(name)
  const value = term && packageBehind(term) === undefined ? force(term) : undefined
  return value === null || (is(value, 'instance') && value.name === 'fastapi.Default') ? undefined : term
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
  const entries = isSequence(routes) ? routes.items : [routes]
  // What takes the place of a list and is not known most likely holds the same routes.
  const first = force(router.keywords.get(FIRST_LIST))
  const isLost = entries.some((entry) => is(entry, 'unknown') && !entry.options)
  return isLost && isSequence(first) && first !== routes ? [...first.items, ...entries] : entries
}

function add(router: Instance, entry: Slot, site: Call): null {
  programOf(site).budget.spend(40)
  traceOf(site).recorders.add(router)
  forEachOption(
    router.keywords.get('routes') ?? null,
    site,
    (routes) => is(routes, 'list') && append(routes, entry, site),
  )
  return null
}

/** Its `parts` keep what each half was written as, for `routePrefixes` and for warnings. */
export function joinedPath(first: Term | undefined, second: Term | undefined, at: Site): Term {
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

export const UNSET =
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

export const ROUTER_METHODS: Methods = {
  __init__(self, site) {
    const listed = option(site, 'routes')
    const list = (name: string): Slot =>
      listOf(option(site, name) ? itemsOf(site.keywords.get(name) ?? null, site) : [], site)
    const responses = option(site, 'responses')
    const routes = listOf(listed ? itemsOf(listed, listed) : [], site)
    const own = {
      routes,
      [FIRST_LIST]: routes,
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
