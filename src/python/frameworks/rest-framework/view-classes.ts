/** The tree of REST Framework's view classes, and the actions that each brings. */

import type { Value } from '../../interpret/values.js'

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
