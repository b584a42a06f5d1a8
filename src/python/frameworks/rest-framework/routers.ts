/** Routers, also the nested ones of drf-nested-routers. Their `urls` are patterns like those that are written by hand. */

import { textOf } from '../../declare/values.js'
import { attributeOf, getAttribute, setAttribute } from '../../interpret/attributes.js'
import { call, callWith } from '../../interpret/calls.js'
import { append, dictOf, listOf, objectOf, store, tupleOf } from '../../interpret/heap.js'
import { itemsOf, mapItems, pairsOf } from '../../interpret/iteration.js'
import { type Behaviour, all } from '../../interpret/natives.js'
import { programOf } from '../../interpret/program.js'
import { Term, force, termAt } from '../../interpret/terms.js'
import { byDefault, derived, doubtOf, perhaps, present, unknown } from '../../interpret/unknown.js'
import {
  type Call,
  type Instance,
  type Site,
  type Slot,
  type Value,
  argument,
  is,
  isAbsent,
  isSequence,
  known,
  missing,
  native,
} from '../../interpret/values.js'
import { send } from '../../libraries/rest-framework/serializers.js'
import { type Methods, boundIn, termsOf } from '../../routing/objects.js'
import { patternOf } from '../django/index.js'
import { actionsOf } from './decorators.js'
import { derivesFrom } from './policies.js'
import { isApiView } from './view-classes.js'

const ROUTERS = 'rest_framework.routers'
const [ROUTE, DYNAMIC_ROUTE] = [`${ROUTERS}.Route`, `${ROUTERS}.DynamicRoute`]
const PARTS: Readonly<Record<string, readonly string[]>> = {
  [ROUTE]: ['url', 'mapping', 'name', 'detail', 'initkwargs'],
  [DYNAMIC_ROUTE]: ['url', 'name', 'detail', 'initkwargs'],
}

/** The start of a nested router's paths, and whether a router's patterns are regular expressions. */
const [PARENT, REGEX] = ['<parent>', '_use_regex']

export function usualRoutes(at: Site): Value {
  const routes = [false, true].flatMap((detail) => {
    const start = detail ? '^{prefix}/{lookup}' : '^{prefix}'
    const mapping = detail
      ? { get: 'retrieve', put: 'update', patch: 'partial_update', delete: 'destroy' }
      : { get: 'list', post: 'create' }
    const route = (kind: string, url: string, name: string, more = {}): Instance =>
      objectOf(kind, at, {
        url: `${url}{trailing_slash}$`,
        name: `{basename}-${name}`,
        detail,
        initkwargs: dictOf(at),
        ...more,
      })
    return [
      route(ROUTE, start, detail ? 'detail' : 'list', { mapping: dictOf(at, Object.entries(mapping)) }),
      route(DYNAMIC_ROUTE, `${start}/{url_path}`, '{url_name}'),
    ]
  })
  return listOf(routes, at)
}

const ROUTE_BEHAVIOUR: Behaviour = {
  attribute(self, name, at) {
    const names = PARTS[self.name ?? ''] ?? []
    const parts = (): [string, Slot][] =>
      names.map((each, index) => [each, argument(self, index, each) ?? null])
    if (name === '_asdict') return native(() => dictOf(at, parts()))
    if (name === '_replace')
      return native((site) =>
        objectOf(self.name ?? '', site, Object.fromEntries([...parts(), ...site.keywords])),
      )
    return names.includes(name) ? argument(self, names.indexOf(name), name) : undefined
  },
}

/** Texts one after another. The parts stay apart, so that a warning can name the one that is not known. */
function joined(slots: readonly Slot[], at: Site): Term {
  const texts = slots.map((slot) => textOf(slot))
  const term = new Term(
    { kind: 'opaque', at: at.node.at },
    at.scope,
    texts.includes(undefined) ? unknown(at) : texts.join(''),
  )
  term.parts = slots.map((slot) => termAt(at, slot))
  return term
}

/** Fills the names in braces that `values` has. */
const filled = (template: string, values: Readonly<Record<string, Slot | undefined>>): Slot[] =>
  template
    .split(/(\{\{|\}\}|\{\w+\})/)
    .map((part) =>
      /^(\{\{|\}\})$/.test(part) ? part.charAt(0) : (values[/^\{(\w+)\}$/.exec(part)?.[1] ?? ''] ?? part),
    )

const usesRegex = (router: Instance): boolean => byDefault(router.keywords.get(REGEX) ?? true) !== false

/** The modules that add to a router have run before its URLconf does, so there is no need to run all that came earlier. */
function registeredWith(router: Instance, at: Site): Slot[] {
  const registry = force(getAttribute(router, 'registry', at))
  if (!isSequence(registry)) return itemsOf(registry, at)
  programOf(at).queries.read(registry.owner, programOf(at).task?.scope.module)
  return [...registry.items]
}

function lookupOf(self: Instance, site: Call): Slot {
  const viewset = force(site.args[0] ?? null)
  const read = (name: string): string | undefined =>
    textOf(byDefault(attributeOf(viewset, name, site) ?? null))
  const name =
    (textOf(argument(site, 1, 'lookup_prefix')) ?? '') +
    (read('lookup_url_kwarg') ?? read('lookup_field') ?? 'pk')
  if (usesRegex(self)) return `(?P<${name}>${read('lookup_value_regex') ?? '[^/.]+'})`
  const converter = read('lookup_value_converter')
  return converter === undefined ? `<${name}>` : `<${converter}:${name}>`
}

function routesFor(self: Instance, site: Call): Slot {
  const viewset = force(site.args[0])
  const actions = is(viewset, 'class') ? actionsOf(viewset) : []
  const routes = itemsOf(getAttribute(self, 'routes', site), site).flatMap((slot): Slot[] => {
    const route = force(slot)
    if (!is(route, 'instance') || route.name !== DYNAMIC_ROUTE) return [slot]
    const detail = force(getAttribute(route, 'detail', site))
    return actions
      .filter((action) => action.detail === detail)
      .map(({ decorator, mapping, urlPath }) => {
        const options = [...decorator.keywords].filter(
          ([key]) => !/^(methods|detail|url_path|url_name)$/.test(key),
        )
        return objectOf(ROUTE, decorator, {
          url: getAttribute(route, 'url', site),
          mapping: dictOf(
            site,
            mapping.map(([verb, name]) => [force(verb), name]),
          ),
          name: getAttribute(route, 'name', site),
          detail,
          initkwargs: dictOf(site, options),
          url_path: urlPath,
        })
      })
  })
  return listOf(routes, site)
}

function patternsFor(self: Instance, entry: Slot, at: Site): Slot[] {
  const [prefix = null, given = null, basename = null] = itemsOf(entry, at)
  const viewset = byDefault(given)
  const place = termAt(at, given)
  if (!is(viewset, 'class')) return [patternOf('path', '', doubtOf(viewset, place) ?? unknown(place), place)]
  if (!isApiView(viewset) && viewset.lostBase)
    return [patternOf('path', '', missing(viewset.lostBase), place)]
  const lookup = send(self, 'get_lookup_regex', [viewset], at)
  const patterns = itemsOf(send(self, 'get_routes', [viewset], at), at).flatMap((slot): Slot[] => {
    const route = force(present(slot))
    const url = textOf(byDefault(getAttribute(route, 'url', at)))
    if (!is(route, 'instance') || url === undefined)
      return [perhaps(undefined, doubtOf(route, at) ?? unknown(at))]
    const part = (name: string): Slot => getAttribute(route, name, at)
    const mapping = force(send(self, 'get_method_map', [viewset, part('mapping')], at))
    if (is(mapping, 'dict') && mapping.entries.size === 0) return []
    // Django has a slash of its own before an empty prefix.
    const isRoot = textOf(prefix) === '' && !self.keywords.has(PARENT)
    const whole = url.replace(/^\^|\$$/g, '')
    const bare = isRoot ? whole.replace(/^\{prefix\}(\/|\{trailing_slash\})/, '') : whole
    const trailing_slash = getAttribute(self, 'trailing_slash', at)
    const parts = filled(bare, { prefix, lookup, trailing_slash, url_path: route.keywords.get('url_path') })
    const options = pairsOf(part('initkwargs'), at).flatMap(([key, value]) =>
      typeof key === 'string' ? [[key, termAt(at, value)] as const] : [],
    )
    const keywords = new Map([...options, ...termsOf({ basename, detail: part('detail') }, at)])
    const view = call(getAttribute(viewset, 'as_view', place), callWith(place, [mapping], keywords))
    const text = joined([self.keywords.get(PARENT) ?? '', ...parts], place)
    return [patternOf(usesRegex(self) ? 're_path' : 'path', text, view, place)]
  })
  return patterns
}

function initialise(self: Instance, site: Call): Slot {
  const isNested = derivesFrom(self, /Nested/)
  const parent = isNested ? force(argument(site, 0, 'parent_router')) : undefined
  const slash = argument(site, isNested ? 2 : 0, 'trailing_slash')
  const inherited = is(parent, 'instance') ? getAttribute(parent, 'trailing_slash', site) : '/'
  store(self, 'trailing_slash', slash ? (byDefault(slash) ? '/' : '') : inherited, site)
  store(self, REGEX, argument(site, isNested ? 3 : 1, 'use_regex_path') ?? true, site)
  store(self, 'registry', listOf([], site), site)
  if (!isNested) return null
  const prefix = argument(site, 1, 'parent_prefix') ?? null
  if (!is(parent, 'instance'))
    return (store(self, PARENT, doubtOf(parent, site) ?? unknown(site), site), null)
  const count = ((force(parent.keywords.get('nest_count')) as bigint | undefined) ?? 0n) + 1n
  const name = `${textOf(site.keywords.get('lookup')) ?? `nested_${count}`}_`
  const [, viewset = null] =
    registeredWith(parent, site)
      .map((entry) => itemsOf(present(entry), site))
      .find(([each]) => textOf(byDefault(each ?? null)) === textOf(byDefault(prefix))) ?? []
  const lookup = send(parent, 'get_lookup_regex', [viewset, name], site)
  const start = textOf(prefix) === '' ? [] : [prefix, '/']
  store(self, 'nest_count', count, site)
  store(self, PARENT, joined([parent.keywords.get(PARENT) ?? '', ...start, lookup, '/'], site), site)
  return null
}

const METHODS: Methods = {
  __init__: initialise,
  register(self, site) {
    const registry = force(getAttribute(self, 'registry', site))
    const parts = ['prefix', 'viewset', 'basename'].map((name, index) => argument(site, index, name) ?? null)
    if (isSequence(registry)) append(registry, tupleOf(parts, site), site)
    return null
  },
  get_lookup_regex: lookupOf,
  get_routes: routesFor,
  get_method_map(_, site) {
    const [viewset = null, mapping = null] = site.args.map(force)
    const has = (name: Slot): boolean => {
      const found = attributeOf(viewset, textOf(present(name)) ?? '', site)
      // What a base that is not read may have is no reason to list a route.
      return found !== undefined && !(is(found, 'unknown') && found.node === site.node)
    }
    return dictOf(
      site,
      pairsOf(mapping, site).filter(([, name]) => has(name)),
    )
  },
  get_urls(self, site) {
    const patterns = registeredWith(self, site).flatMap((entry) =>
      isAbsent(entry) && !entry.options
        ? [entry]
        : mapItems([entry], (each) => listOf(patternsFor(self, each, site), site)),
    )
    const flat = patterns.flatMap((each) => (is(each, 'list') ? each.items : [each]))
    return listOf([...flat, ...(self.open ? [perhaps(undefined, derived(self.open))] : [])], site)
  },
}

const ROUTER: Behaviour = {
  records: true,
  attribute(self, name, at) {
    if (self.keywords.has(name)) return undefined
    if (name === 'urls') return send(self, 'get_urls', [], at)
    if (name === 'routes') {
      // A subclass may change them in place.
      const routes = usualRoutes(at)
      return (setAttribute(self, name, routes, at), routes)
    }
    if (name === 'trailing_slash') return '/'
    const isOther =
      /^(get_default_basename|is_already_registered|get_api_root_view|root_\w+|include_\w+)$/.test(name)
    return boundIn(METHODS, self, name) ?? (isOther ? unknown(at, 'library') : undefined)
  },
  classAttribute: (_, name, at) =>
    name === 'routes' ? usualRoutes(at) : name === 'APIRootView' ? known(`${ROUTERS}.${name}`) : undefined,
}

export const ROUTER_BEHAVIOURS: Record<string, Behaviour> = {
  ...all(ROUTERS, 'BaseRouter SimpleRouter DefaultRouter', ROUTER),
  ...all('rest_framework_nested.routers', 'NestedMixin NestedSimpleRouter NestedDefaultRouter', ROUTER),
  ...all(ROUTERS, 'Route DynamicRoute', ROUTE_BEHAVIOUR),
}
