/** Tells the views of REST Framework among the targets of a URLconf, and makes the object that answers a request. */

import type { Method } from '../../../model/declarations.js'
import { textOf } from '../../declare/values.js'
import { attributeOf, getAttribute } from '../../interpret/attributes.js'
import { callWith, construct } from '../../interpret/calls.js'
import { type Class, findMember, mro } from '../../interpret/classes.js'
import { dictOf, instanceOf, listOf, objectOf, store, tupleOf } from '../../interpret/heap.js'
import { pairsOf } from '../../interpret/iteration.js'
import { programOf, warn } from '../../interpret/program.js'
import { type Term, force, siteOf, termAt } from '../../interpret/terms.js'
import { byDefault, causeOf, doubtOf, present, typed, unknown } from '../../interpret/unknown.js'
import {
  type Func,
  type Instance,
  type Site,
  type Slot,
  type Value,
  argument,
  is,
  isAbsent,
} from '../../interpret/values.js'
import { usualItems } from '../../libraries/django/settings.js'
import { isA, termsOf } from '../../routing/objects.js'
import { CLASS_VIEW } from '../django/index.js'
import type { PathParameter } from '../django/urlconf.js'
import { DECORATORS, decoratorsOf, layersOf } from './decorators.js'
import { requestFor } from './exchange.js'
import { INITIAL_STATES } from './requests.js'
import { builtInAction, isApiView, ownMember } from './view-classes.js'
import { HTTP_METHODS } from './views.js'

/** What `as_view()` or `@api_view` gave. */
export type View = Instance | Func

export interface Endpoint {
  readonly view: View
  readonly cls: Class | undefined
  readonly method: Method
  /** The name of the method that handles it. */
  readonly name: string
  /** Whether that is a viewset's action. */
  readonly isAction: boolean
  /** The handler, if the backend has its own. */
  readonly handler: Slot | undefined
  readonly at: Site
}

const API_VIEW = `${DECORATORS}.api_view`

export function viewAt(target: Value): View | undefined {
  if (isA(target, CLASS_VIEW))
    return isApiView(force(target.keywords.get('cls') ?? null)) ? target : undefined
  const layers = layersOf(target)
  const own = layers.find(({ decorators }) => decorators.some(({ name }) => name === API_VIEW))
  if (own) return is(target, 'function') ? target : own
  // A decorator of the backend may wrap what `as_view()` gave.
  const last = layers.at(-1)
  const given = [last?.keywords?.get('__wrapped__'), ...(last?.scope.home.frame?.site.args ?? [])].map(
    (each) => force(each),
  )
  const inner = given.find((each) => isA(each, CLASS_VIEW))
  return inner && viewAt(inner)
}

function methodNamed(slot: Slot, at: Site): Method | undefined {
  const value = byDefault(slot)
  const text = is(value, 'external') && value.known ? value.name.replace(/.*\./, '') : textOf(value)
  if (text === undefined) {
    const cause = causeOf(doubtOf(value, at) ?? unknown(at))
    warn(
      'dynamic-route',
      at,
      `Cannot work out the methods of a view, so it is left out: ${cause}. List them as strings.`,
    )
  }
  return HTTP_METHODS.find((each) => each === text?.toLowerCase())
}

const initialValues = (view: Instance): [string, Term][] =>
  pairsOf(view.keywords.get('initkwargs') ?? null, view).flatMap(([key, slot]): [string, Term][] =>
    typeof key === 'string' ? [[key, termAt(view, present(slot))]] : [],
  )

function warnOfLostBase(cls: Class): void {
  const base = mro(cls)
    .flatMap(({ bases }) => bases)
    .find(({ target }) => target.kind === 'external' && !target.known)
  const name = base?.target.name ?? ''
  if (!base || programOf(cls).natives.isHarmless(name)) return
  const cause = causeOf(base.doubt ?? { ...unknown(base, 'missing'), missing: name })
  const remedy = 'Install its package, or add the folder that holds it to pythonPath'
  warn(
    'unresolved-base',
    base,
    `Views may have other routes and responses than are listed, since ${cause}. ${remedy}.`,
  )
}

/** It must run in a task. */
export function endpointsOf(view: View): Endpoint[] {
  if (view.kind === 'function') {
    const decorator = decoratorsOf(view).find(({ name }) => name === API_VIEW)
    const listed = decorator ? usualItems(argument(decorator, 0, 'http_method_names')) : []
    const { name, node, scope } = layersOf(view).at(-1) ?? view
    const at = siteOf({ node, scope })
    return (listed.length > 0 ? listed : ['get']).flatMap((each) => {
      const method = methodNamed(each, decorator ?? at)
      return method ? [{ view, cls: undefined, method, name, isAction: false, handler: view, at }] : []
    })
  }
  const cls = force(view.keywords.get('cls'))
  if (!is(cls, 'class')) return []
  warnOfLostBase(cls)
  const actions = view.keywords.get('actions')
  const given = new Map(initialValues(view)).get('http_method_names')
  const allowed = usualItems(given ?? getAttribute(cls, 'http_method_names', view)).map((each) =>
    textOf(each),
  )
  const pairs = actions
    ? pairsOf(actions, view).flatMap(([key, name]) =>
        isAbsent(name) && name.byDefault === false
          ? []
          : [[methodNamed(key, view), textOf(present(name))] as const],
      )
    : HTTP_METHODS.map((method) => [method, method] as const)
  return pairs.flatMap(([method, name]): Endpoint[] => {
    if (!method || name === undefined || !(allowed.includes(method) || allowed.includes(undefined))) return []
    const member = ownMember(cls, name)
    const isBuiltIn = builtInAction(cls, name) !== undefined || (name === 'post' && isTokenView(cls))
    if (member ? force(member.value) === null : !isBuiltIn && !actions) return []
    return [
      { view, cls, method, name, isAction: !!actions, handler: member?.value, at: siteOf(member ?? cls) },
    ]
  })
}

export const isTokenView = ({ externals }: Class): boolean =>
  externals.has('rest_framework.authtoken.views.ObtainAuthToken')

function functionView({ view, at }: Endpoint): Instance {
  const policies = decoratorsOf(view).flatMap(({ name = '', args: [first] }) =>
    name.startsWith(DECORATORS) && name !== API_VIEW && first
      ? [[name.replace(/.*\./, ''), first] as const]
      : [],
  )
  return objectOf('rest_framework.views.APIView', at, Object.fromEntries(policies))
}

function classView({ view, cls, at }: Endpoint): Instance | undefined {
  if (!cls || view.kind !== 'instance') return undefined
  const keywords = new Map(initialValues(view))
  const made = findMember(cls, '__init__') ? force(construct(cls, callWith(at, [], keywords))) : undefined
  const self = is(made, 'instance') ? made : instanceOf(cls, at)
  for (const [key, term] of keywords) if (!self.keywords.has(key)) self.keywords.set(key, term)
  return self
}

/** The view as it is when its handler is called. */
export function objectFor(endpoint: Endpoint, parameters: readonly PathParameter[]): Instance {
  const { method, name, isAction, at, view } = endpoint
  const self = classView(endpoint) ?? functionView(endpoint)
  const kwargs = dictOf(
    at,
    parameters.map((each) => [
      each.name,
      { ...typed(at, each.type?.kind === 'number' ? undefined : each.type), isNotNone: true },
    ]),
  )
  const state = {
    request: requestFor(method, at),
    kwargs,
    args: tupleOf([], at),
    format_kwarg: null,
    headers: dictOf(at),
  }
  const ofViewSet = isAction ? { action: name, action_map: view.keywords?.get('actions') } : {}
  for (const [key, term] of termsOf({ ...state, ...ofViewSet }, at)) store(self, key, term, at)
  INITIAL_STATES.set(self, new Map(self.keywords))
  return self
}

/** An attribute of a view where no environment variable is set, or `undefined` if it has none. */
export function policyOf(view: Value, name: string, at: Site): Value | undefined {
  const found = attributeOf(view, name, { node: { kind: 'opaque', at: at.node.at }, scope: at.scope })
  return found === undefined ? undefined : byDefault(found)
}

/** Likewise, for one that lists classes. */
export const classesOf = (view: Instance, name: string, at: Site): Value[] =>
  usualItems(policyOf(view, name, at) ?? listOf([], at)).map(byDefault)
