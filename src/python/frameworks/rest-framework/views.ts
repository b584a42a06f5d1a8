/** Views, generic views, viewsets and mixins. Their methods call one another as the real ones do, so an override counts. */

import { STRING } from '../../../model/build.js'

import { classAt } from '../../declare/values.js'
import { attributeOf, getAttribute } from '../../interpret/attributes.js'
import { call, callWith, invoke, withArgs } from '../../interpret/calls.js'
import { Class, findMember, mro } from '../../interpret/classes.js'
import { valueUnder } from '../../interpret/conditions.js'
import { dictOf, instanceOf, listOf, objectOf, store } from '../../interpret/heap.js'
import type { Behaviour } from '../../interpret/natives.js'
import { programOf } from '../../interpret/program.js'
import { outsideRequest } from '../../interpret/requests.js'
import { traceOf } from '../../interpret/tasks.js'
import { deferred, force, termAt } from '../../interpret/terms.js'
import { byDefault, choice, optionsOf, typed, unknown } from '../../interpret/unknown.js'
import {
  type Call,
  type Func,
  type Instance,
  type Site,
  type Slot,
  type Value,
  is,
  isAbsent,
  known,
  native,
} from '../../interpret/values.js'
import { modelBehind, querySetOf, rowOf } from '../../libraries/django/querysets.js'
import type { Model } from '../../libraries/django/models.js'
import { isKind, ofField, ours } from '../../libraries/rest-framework/fields.js'
import { type Methods, boundIn, termsOf } from '../../routing/objects.js'
import { mayMention } from '../../syntax/index.js'
import { CLASS_VIEW } from '../django/index.js'
import { layersOf } from './decorators.js'
import { STATED, note, responseOf } from './exchange.js'
import { pageIf } from './pagination.js'
import { apiSetting, libraryNamesOf } from './policies.js'

const ACTIONS_OF_MIXINS = {
  List: 'list',
  Create: 'create',
  Retrieve: 'retrieve',
  Update: 'update partial_update',
  Destroy: 'destroy',
}
const VERBS: Readonly<Record<string, string>> = {
  list: 'get',
  create: 'post',
  retrieve: 'get',
  update: 'put',
  partial_update: 'patch',
  destroy: 'delete',
}

const [API, GENERIC, VIEW_SET] = ['views.APIView', 'generics.GenericAPIView', 'viewsets.ViewSetMixin']
const mixins = (words: string): string[] =>
  (words.match(/[A-Z][a-z]+/g) ?? []).map((word) => `mixins.${word}ModelMixin`)

/** Each class with all its ancestors. */
const LINES = new Map(
  Object.entries({
    [API]: [],
    [GENERIC]: [API],
    [VIEW_SET]: [],
    'routers.APIRootView': [API],
    'authtoken.views.ObtainAuthToken': [API],
    'viewsets.ViewSet': [VIEW_SET, API],
    'viewsets.GenericViewSet': [VIEW_SET, GENERIC, API],
    ...Object.fromEntries(
      Object.entries({ ReadOnlyModel: 'ListRetrieve', Model: 'ListCreateRetrieveUpdateDestroy' }).map(
        ([name, words]) => [
          `viewsets.${name}ViewSet`,
          [...mixins(words), 'viewsets.GenericViewSet', VIEW_SET, GENERIC, API],
        ],
      ),
    ),
    ...Object.fromEntries(mixins('ListCreateRetrieveUpdateDestroy').map((name) => [name, []])),
    ...Object.fromEntries(
      'List Create Retrieve Update Destroy ListCreate RetrieveUpdate RetrieveDestroy RetrieveUpdateDestroy'
        .split(' ')
        .map((words) => [`generics.${words}APIView`, [...mixins(words), GENERIC, API]]),
    ),
  }).map(([name, line]) => [`rest_framework.${name}`, line.map((each) => `rest_framework.${each}`)]),
)

export const VIEW_ANCESTORS = Object.fromEntries(LINES)

const actionsIn = (name: string): string[] =>
  Object.entries(ACTIONS_OF_MIXINS).flatMap(([word, actions]) =>
    [name, ...(LINES.get(name) ?? [])].includes(`rest_framework.mixins.${word}ModelMixin`)
      ? actions.split(' ')
      : [],
  )

const ACTIONS_BY_CLASS = new Map([...LINES.keys()].map((name) => [name, actionsIn(name)]))

function hasBase(view: Value, base: string): boolean {
  const wanted = `rest_framework.${base}`
  return libraryNamesOf(view).some((name) => name === wanted || LINES.get(name)?.includes(wanted))
}

export const isApiView = (view: Value): boolean => hasBase(view, API)
export const isGeneric = (view: Value): boolean => hasBase(view, GENERIC)

/** The action that a method of this name is, or that a generic view hands it to. */
export function builtInAction(view: Value, name: string): string | undefined {
  for (const base of libraryNamesOf(view)) {
    const actions = ACTIONS_BY_CLASS.get(base) ?? []
    const found = actions.find(
      (action) => action === name || (VERBS[action] === name && base.includes('.generics.')),
    )
    if (found) return found
  }
  return undefined
}

export const ask = (
  view: Instance,
  name: string,
  args: readonly Slot[],
  at: Site,
  keywords: Record<string, Slot> = {},
): Slot => call(getAttribute(view, name, at), callWith(at, args, new Map(termsOf(keywords, at))))

const ownMethods = ({ cls }: Instance, name: string): Func[] =>
  (cls.kind === 'class' ? mro(cls) : []).flatMap(({ members }) => layersOf(members.get(name)?.value))

/** Whether a view's `get_queryset` has to be followed, since it may read parameters. */
export const readsRequest = (view: Instance): boolean =>
  ownMethods(view, 'get_queryset').some(
    ({ node, scope }) =>
      node.kind === 'function' && mayMention(scope.module.summary, /\brequest\b(?!\.user)/, node),
  )

/** What only tells the model and the parameters that are read may be given up early. */
const briefQueryset = (view: Instance, at: Site): Slot =>
  programOf(at).budget.share({ steps: 3000, guesses: 30 }, () =>
    outsideRequest(at, () =>
      valueUnder({ cause: unknown(at), likely: undefined }, at, () => ask(view, 'get_queryset', [], at)),
    ),
  )

export const statedModel = (view: Instance, at: Site): Model | undefined =>
  outsideRequest(at, () => modelBehind(attributeOf(view, 'queryset', at)))

export function modelOf(view: Instance, at: Site): Model | undefined {
  const inMeta = (): Slot | undefined => {
    const meta = force(attributeOf(byDefault(getAttribute(view, 'serializer_class', at)), 'Meta', at))
    return meta && attributeOf(meta, 'model', at)
  }
  const model = statedModel(view, at)
  if (model || !isGeneric(view)) return model
  const { notes } = traceOf(at)
  const before = notes.length
  const found = ownMethods(view, 'get_queryset').length > 0 ? modelBehind(briefQueryset(view, at)) : undefined
  notes.length = before
  return found ?? outsideRequest(at, () => modelBehind(inMeta()))
}

export function noteObject(at: Site): void {
  note({ did: 'look-up' }, at)
  note({ did: 'detail' }, at)
}

function row(view: Instance, at: Site): Slot {
  noteObject(at)
  const model = modelOf(view, at)
  return model ? rowOf(model, at) : unknown(at, 'library')
}

const dataOf = (serializer: Slot, at: Site): Slot => getAttribute(force(serializer), 'data', at)

function stated(slot: Slot, at: Site): Slot {
  for (const each of optionsOf(slot)) if (is(each, 'instance')) store(each, STATED, true, at)
  return slot
}

function saved(view: Instance, instance: readonly Slot[], status: bigint, site: Call): Slot {
  const data = getAttribute(force(site.args[0] ?? getAttribute(view, 'request', site)), 'data', site)
  const partial = site.keywords.get('partial')
  const serializer = force(ask(view, 'get_serializer', instance, site, { data, ...(partial && { partial }) }))
  call(
    getAttribute(serializer, 'is_valid', site),
    callWith(site, [], new Map(termsOf({ raise_exception: true }, site))),
  )
  return stated(responseOf(dataOf(serializer, site), status, site), site)
}

const ACTIONS: Methods = {
  list(view, site) {
    if (readsRequest(view)) briefQueryset(view, site)
    const model = statedModel(view, site)
    const rows = model ? querySetOf(model, site) : unknown(site, 'library')
    note({ did: 'filter' }, site)
    const data = dataOf(ask(view, 'get_serializer', [rows], site, { many: true }), site)
    const answers = optionsOf(pageIf(ask(view, 'paginate_queryset', [rows], site), site)).map((page) =>
      page === null ? responseOf(data, 200n, site) : ask(view, 'get_paginated_response', [data], site),
    )
    return stated(choice(answers, unknown(site, 'input')), site)
  },
  retrieve: (view, site) =>
    stated(responseOf(dataOf(ask(view, 'get_serializer', [row(view, site)], site), site), 200n, site), site),
  create: (view, site) => saved(view, [], 201n, site),
  update: (view, site) => saved(view, [row(view, site)], 200n, site),
  partial_update: (view, site) =>
    call(getAttribute(view, 'update', site), {
      ...site,
      keywords: new Map([...site.keywords, ['partial', termAt(site, true)]]),
    }),
  destroy: (_, site) => (noteObject(site), stated(responseOf(null, 204n, site), site)),
}

function paginatorOf(view: Instance, at: Site): Slot {
  const cls = byDefault(getAttribute(view, 'pagination_class', at))
  const paginator = view.keywords.get('_paginator') ?? (cls === null ? null : invoke(cls, [], at))
  return (store(view, '_paginator', paginator, at), paginator)
}

/** With the usual arguments it is as its class is declared, so its `__init__` need not run again for each route. */
function serializerOf(cls: Value, site: Call): Slot {
  const isUsual = [...site.keywords].every(
    ([key, term]) =>
      /^(instance|data|partial|context)$/.test(key) || (key === 'many' && force(term) === true),
  )
  const meta = is(cls, 'class') ? classAt(findMember(cls, 'Meta')?.value) : undefined
  const hasOwnList =
    is(cls, 'class') && (findMember(cls, 'many_init') ?? (meta && findMember(meta, 'list_serializer_class')))
  const many = site.keywords.has('many')
  if (!is(cls, 'class') || !isKind(cls, 'Serializer') || !isUsual || (many && hasOwnList))
    return call(cls, site)
  return outsideRequest(site, () => {
    const self = instanceOf(cls, site)
    const rest = new Map([...site.keywords].filter(([key]) => key !== 'many'))
    call(ofField(self, '__init__', site) ?? null, many ? callWith(site, []) : site)
    return many
      ? call(ours('ListSerializer'), { ...site, keywords: rest.set('child', termAt(site, self)) })
      : self
  })
}

const GENERIC_METHODS: Methods = {
  get_queryset: (view, site) => getAttribute(view, 'queryset', site),
  get_object: row,
  filter_queryset: (_, site) => (note({ did: 'filter' }, site), site.args[0] ?? null),
  get_serializer_class: (view, site) => getAttribute(view, 'serializer_class', site),
  get_serializer_context: (view, site) =>
    dictOf(site, [
      ['request', getAttribute(view, 'request', site)],
      ['format', null],
      ['view', view],
    ]),
  get_serializer(view, site) {
    // A view that also takes a list is typed for one object, which is answered with one.
    const keywords = new Map(
      [...site.keywords].filter(([key, term]) => key !== 'many' || !isAbsent(term.held)),
    )
    if (!keywords.has('context'))
      keywords.set(
        'context',
        deferred(site, () => GENERIC_METHODS.get_serializer_context?.(view, site) ?? null),
      )
    const cls = outsideRequest(site, () =>
      force(
        isGeneric(view)
          ? ask(view, 'get_serializer_class', [], site)
          : getAttribute(view, 'serializer_class', site),
      ),
    )
    const make = (each: Value): Slot =>
      each === null ? unknown(site) : serializerOf(each, { ...site, keywords })
    return is(cls, 'unknown') && cls.options ? choice(optionsOf(cls).map(make), cls) : make(byDefault(cls))
  },
  paginate_queryset(view, site) {
    const paginator = force(getAttribute(view, 'paginator', site))
    if (!is(paginator, 'instance')) return paginator === null ? null : pageIf(paginator, site)
    note({ did: 'paginate', paginator }, site)
    const args = [site.args[0] ?? null, getAttribute(view, 'request', site)]
    return pageIf(
      outsideRequest(site, () =>
        valueUnder({ cause: unknown(site), likely: undefined }, site, () =>
          ask(paginator, 'paginate_queryset', args, site, { view }),
        ),
      ),
      site,
    )
  },
  get_paginated_response(view, site) {
    const paginator = force(getAttribute(view, 'paginator', site))
    return paginator === null
      ? unknown(site, 'raised')
      : call(getAttribute(paginator, 'get_paginated_response', site), site)
  },
}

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
  if (isToken && name === 'post')
    return native((site) =>
      stated(responseOf(dictOf(site, [['token', typed(site, STRING)]]), 200n, site), site),
    )
  return isGeneric(view) || (isToken && name.startsWith('get_serializer'))
    ? boundIn(GENERIC_METHODS, view, name)
    : undefined
}

const VIEW: Behaviour = {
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
