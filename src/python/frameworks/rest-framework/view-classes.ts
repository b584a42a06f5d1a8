/** The tree of REST Framework's view classes, and the actions that each brings. */

import { type Class, type Member, findMember } from '../../interpret/classes.js'
import type { Value } from '../../interpret/values.js'
import { memo } from '../../query/memo.js'

import { libraryNamesOf } from './policies.js'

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
export const LINES = new Map(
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

export function hasBase(view: Value, base: string): boolean {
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

const OF_GENERIC =
  /^(queryset|serializer_class|lookup_(field|url_kwarg)|filter_backends|pagination_class|paginator|get_(queryset|object|serializer(_class|_context)?|paginated_response)|(filter|paginate)_queryset)$/
const OF_API =
  /^((renderer|parser|authentication|permission)_classes|finalize_response|http_method_names|schema)$/

/** Whether one of REST Framework's classes has a name in its own body. */
function defines(base: string, name: string): boolean {
  if (base.endsWith(API) || base.endsWith(GENERIC))
    return (base.endsWith(API) ? OF_API : OF_GENERIC).test(name)
  const actions = ACTIONS_BY_CLASS.get(base) ?? []
  return base.includes('.mixins.')
    ? actions.includes(name)
    : base.includes('.generics.') && actions.some((action) => VERBS[action] === name)
}

/** The order of resolution with the library's classes in it. An ancestor that two bases share comes after both. */
const lineOf: (cls: Class) => readonly (Class | string)[] = memo((cls: Class) => {
  const all = cls.bases.flatMap(({ target }): readonly (Class | string)[] =>
    target.kind === 'class' ? lineOf(target) : [target.name, ...(LINES.get(target.name) ?? [])],
  )
  return [cls, ...all.filter((each, index) => all.lastIndexOf(each) === index)]
})

/** A mixin that is listed after a viewset has no say in what the viewset has. */
export function outranks(cls: Class, owner: Class, name: string): boolean {
  if (owner === cls || !owner.members.has(name)) return false
  const line = lineOf(cls)
  return line.slice(0, line.indexOf(owner)).some((each) => typeof each === 'string' && defines(each, name))
}

/** What the backend gives a view under this name, if that counts. */
export function ownMember(cls: Class, name: string): Member | undefined {
  const member = findMember(cls, name)
  return member && !outranks(cls, member.owner, name) ? member : undefined
}
