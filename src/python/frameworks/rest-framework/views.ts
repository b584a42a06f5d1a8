/** What code sees of a view: its attributes, with their defaults, and `as_view`. */

import { attributeOf, getAttribute } from '../../interpret/attributes.js'
import { call, withArgs } from '../../interpret/calls.js'
import { Class } from '../../interpret/classes.js'
import { conditionOn, dictOf, listOf, objectOf, store } from '../../interpret/heap.js'
import type { Behaviour } from '../../interpret/natives.js'
import { outsideRequest } from '../../interpret/requests.js'
import { force, peek, termAt } from '../../interpret/terms.js'
import { choice, present, unknown } from '../../interpret/unknown.js'
import {
  type Call,
  type Instance,
  type Site,
  type Slot,
  type Value,
  is,
  known,
  native,
} from '../../interpret/values.js'
import { boundIn } from '../../routing/objects.js'
import { CLASS_VIEW } from '../django/index.js'
import { ACTIONS, GENERIC_METHODS, issueToken, paginatorOf } from './generic-views.js'
import { apiSetting, libraryNamesOf } from './policies.js'
import { LINES, builtInAction, hasBase, isGeneric, outranks } from './view-classes.js'

const FROM_SETTINGS: Readonly<Record<string, string>> = {
  renderer_classes: 'DEFAULT_RENDERER_CLASSES',
  parser_classes: 'DEFAULT_PARSER_CLASSES',
  authentication_classes: 'DEFAULT_AUTHENTICATION_CLASSES',
  permission_classes: 'DEFAULT_PERMISSION_CLASSES',
  throttle_classes: 'DEFAULT_THROTTLE_CLASSES',
  versioning_class: 'DEFAULT_VERSIONING_CLASS',
  pagination_class: 'DEFAULT_PAGINATION_CLASS',
  filter_backends: 'DEFAULT_FILTER_BACKENDS',
}

export const HTTP_METHODS = ['get', 'post', 'put', 'patch', 'delete', 'head', 'options', 'trace'] as const

function asView(cls: Class, site: Call): Slot {
  const actions = site.args[0] ?? site.keywords.get('actions')
  const initkwargs = dictOf(
    site,
    [...site.keywords].filter(([key]) => key !== 'actions'),
  )
  return objectOf(CLASS_VIEW, site, { cls, view_class: cls, actions, initkwargs })
}

function usualAttribute(view: Value, name: string, at: Site): Slot | undefined {
  const setting = Object.hasOwn(FROM_SETTINGS, name) ? FROM_SETTINGS[name] : undefined
  if (
    /^(pagination_class|filter_backends|queryset|serializer_class|lookup_field|lookup_url_kwarg)$/.test(name)
  ) {
    if (!isGeneric(view)) return undefined
    if (!setting) return name === 'lookup_field' ? 'pk' : null
  }
  if (setting) return apiSetting(setting, at)
  if (name === 'http_method_names') return listOf([...HTTP_METHODS], at)
  return name === 'schema' && libraryNamesOf(view).includes('rest_framework.routers.APIRootView')
    ? null
    : undefined
}

function methodOf(view: Instance, name: string): Slot | undefined {
  const action = builtInAction(view, name)
  if (action === name) return boundIn(ACTIONS, view, name)
  if (action) return native((site) => call(getAttribute(view, action, site), site))
  if (name === '__init__')
    return native((site) => (site.keywords.forEach((term, key) => store(view, key, term, site)), null))
  if (name === 'finalize_response')
    return native((site) => site.args[1] ?? site.keywords.get('response') ?? null)
  const isToken = hasBase(view, 'authtoken.views.ObtainAuthToken')
  if (isToken && name === 'post') return native((site) => issueToken(view, site))
  return isGeneric(view) || (isToken && name.startsWith('get_serializer'))
    ? boundIn(GENERIC_METHODS, view, name)
    : undefined
}

const VIEW: Behaviour = {
  // Set under a condition, an attribute may still be the class's.
  assigned(view, name, at) {
    if (!name.endsWith('_class') || view.cls.kind !== 'class' || !conditionOn(at, view)) return
    const [usual, held] = [attributeOf(view.cls, name, at), view.keywords.get(name)]
    if (usual !== undefined && held)
      view.keywords.set(name, termAt(at, choice([usual, present(peek(held))], unknown(at, 'input'))))
  },
  outranks,
  attribute(view, name, at) {
    if (view.keywords.has(name)) return undefined
    if (name === 'paginator') return outsideRequest(at, () => paginatorOf(view, at))
    const found = methodOf(view, name) ?? usualAttribute(view, name, at)
    // `initial` or `dispatch`, which are not run, may have set what code takes for granted. `getattr` is answered truly.
    const isTaken = at.node.kind === 'attribute' && at.node.name === name && !name.startsWith('__')
    return found === undefined && isTaken && !(view.cls.kind === 'class' && view.cls.lostBase)
      ? unknown(at, 'library')
      : found
  },
  classAttribute(cls, name, at) {
    if (name === 'as_view') return native((site) => asView(cls, site))
    if (!builtInAction(cls, name)) return usualAttribute(cls, name, at)
    return native((site) => {
      const view = force(site.args[0])
      const method = is(view, 'instance') ? methodOf(view, name) : undefined
      return method === undefined
        ? unknown(site, 'library')
        : call(method, withArgs(site, site.args.slice(1)))
    })
  },
}

export const VIEW_BEHAVIOURS = Object.fromEntries([...LINES.keys()].map((name) => [name, VIEW]))

/** `ListAPIView.as_view(queryset=…)`, with no subclass. */
export const plainView = (name: string, site: Call): Value =>
  force(asView(new Class(name.replace(/.*\./, ''), site, [known(name)]), site))

export const VIEW_FUNCTIONS = Object.fromEntries(
  [...LINES.keys()].map((name) => [`${name}.as_view`, (site: Call) => plainView(name, site)]),
)

/** As in `[*GenericAPIView.filter_backends, Mine]`. */
export const VIEW_VALUES = Object.fromEntries(
  [...LINES.keys()].flatMap((name) =>
    Object.entries(FROM_SETTINGS).map(([attribute, key]) => [
      `${name}.${attribute}`,
      (at: Site) => apiSetting(key, at),
    ]),
  ),
)
