/** Ninja's APIs and routers, as objects that set-up code can use. */

import { NONE } from '../../../model/build.js'
import { externalName, isNone, listedIn } from '../../declare/values.js'
import { getAttribute } from '../../interpret/attributes.js'
import { call, invoke, withArgs } from '../../interpret/calls.js'
import { findMember } from '../../interpret/classes.js'
import { append, listOf, objectOf, tupleOf } from '../../interpret/heap.js'
import { programOf } from '../../interpret/program.js'
import { traceOf } from '../../interpret/tasks.js'
import { type Term, force, termAt } from '../../interpret/terms.js'
import { byDefault, optionsOf, present } from '../../interpret/unknown.js'
import {
  type Call,
  type Instance,
  type Site,
  type Slot,
  type Value,
  argument,
  is,
  known,
  native,
} from '../../interpret/values.js'
import { importString } from '../../libraries/django/settings.js'
import { type Methods, isA, termsOf } from '../../routing/objects.js'
import { mayMention } from '../../syntax/index.js'
import { paginated, responseIsList } from './pagination.js'

export const VERBS = ['get', 'put', 'post', 'delete', 'patch']
export const API = 'ninja.NinjaAPI'
export const ROUTERS = ['ninja.Router', 'ninja.RouterPaginated']
export const OPERATION = 'ninja.Operation'
export const INCLUSION = 'ninja.RouterMount'
/** What `api.urls` gives. */
export const URLS = 'ninja.Urls'
const NOT_SET = known('ninja.NOT_SET')

/** Keys of ours among the attributes. An operation and an inclusion know their `OWNER`, and the others are lists. */
export const OWNER = '<owner>'
const HANDLED = '<exceptions>'
export const DECORATORS = '<decorators>'
export const OPERATIONS = '<operations>'
export const INCLUSIONS = '<inclusions>'

/** Marks an operation of a class of the backend's, which may do anything to what the handler returns. */
export const FOREIGN = '<foreign>'

const DUMP_OPTIONS = ['by_alias', 'exclude_unset', 'exclude_defaults', 'exclude_none']

/** An option that is given, even as `None`. */
export function stated({ keywords }: Pick<Call, 'keywords'>, name: string): Term | undefined {
  const term = keywords.get(name)
  return externalName(term) === NOT_SET.name ? undefined : term
}

export function option(owner: Pick<Call, 'keywords'>, name: string): Term | undefined {
  const term = stated(owner, name)
  return isNone(term) ? undefined : term
}

export function listIn(owner: Instance, key: string): readonly Slot[] {
  const list = force(owner.keywords.get(key))
  return is(list, 'list') ? list.items : NONE
}

export const entriesOfRouter = (router: Instance): readonly Slot[] => [
  ...listIn(router, OPERATIONS),
  ...listIn(router, INCLUSIONS),
]

function add(owner: Instance, key: string, entry: Slot, site: Site): null {
  programOf(site).budget.spend(40)
  traceOf(site).recorders.add(owner)
  const list = force(owner.keywords.get(key))
  if (is(list, 'list')) append(list, entry, site)
  return null
}

const DEFAULTS = {
  auth: NOT_SET,
  throttle: NOT_SET,
  ...Object.fromEntries(['tags', ...DUMP_OPTIONS].map((name) => [name, null])),
}

/** Ninja hands every option on, so an override in a subclass may count on any. */
function optionsAt(site: Call, ...without: string[]): Map<string, Term> {
  const unset = 'operation_id summary description deprecated url_name openapi_extra'.split(' ')
  const defaults = {
    ...DEFAULTS,
    ...Object.fromEntries(unset.map((name) => [name, null])),
    response: NOT_SET,
    include_in_schema: true,
  }
  return new Map([...termsOf(defaults, site), ...site.keywords].filter(([name]) => !without.includes(name)))
}

const required = (site: Call, index: number, name: string): Term =>
  argument(site, index, name) ?? termAt(site, site.open ?? null)

function initialise(self: Instance, site: Call, defaults: Readonly<Record<string, Slot>>): null {
  const lists = [OPERATIONS, INCLUSIONS, HANDLED, DECORATORS].map(
    (key) => [key, termAt(site, listOf([], site))] as const,
  )
  for (const [name, term] of [...termsOf(defaults, site), ...site.keywords, ...lists])
    self.keywords.set(name, term)
  traceOf(site).recorders.add(self)
  return null
}

function addOperation(router: Instance, site: Call): Slot {
  const view = required(site, 2, 'view_func')
  const pages = isA(router, 'ninja.RouterPaginated') && responseIsList(stated(site, 'response'))
  const operation = objectOf(OPERATION, site, {
    ...Object.fromEntries(site.keywords),
    ...Object.fromEntries(DUMP_OPTIONS.map((name) => [name, option(site, name) ?? option(router, name)])),
    path: required(site, 0, 'path'),
    methods: required(site, 1, 'methods'),
    view_func: pages ? paginated(view, undefined, site) : view,
    [OWNER]: router,
  })
  operation.open = site.open
  return add(router, OPERATIONS, operation, site)
}

/** Whether an override builds its operations from Ninja's inner classes, which are not modelled. */
function keepsOperations({ cls }: Instance): boolean {
  const fn = cls.kind === 'class' ? force(findMember(cls, 'add_api_operation')?.value) : undefined
  return (
    is(fn, 'function') &&
    fn.node.kind === 'function' &&
    mayMention(fn.scope.module.summary, /\.add_operation\(/, fn.node)
  )
}

function addRouter(owner: Instance, site: Call): Slot {
  const given = required(site, 1, 'router')
  const dotted = byDefault(given)
  const router = typeof dotted === 'string' ? termAt(given, importString(dotted, given)) : given
  // What is added is run now, as Python has run it by now.
  optionsOf(router)
  const inclusion = objectOf(INCLUSION, site, {
    ...Object.fromEntries(site.keywords),
    prefix: required(site, 0, 'prefix'),
    router,
    [OWNER]: owner,
  })
  return add(owner, INCLUSIONS, inclusion, site)
}

function addDecorator(owner: Instance, site: Call): null {
  const mode = argument(site, 1, 'mode')
  // One on the whole view never sees what the handler returns.
  return force(mode) === 'view' ? null : add(owner, DECORATORS, required(site, 0, 'decorator'), site)
}

function addHandler(api: Instance, cls: Term, handler: Term, site: Site): Slot {
  add(api, HANDLED, tupleOf([cls, handler], site), site)
  return handler
}

export type Handler = readonly [exception: Value, fn: Value]

export const handlersOf = (api: Instance): Handler[] =>
  listIn(api, HANDLED).flatMap((each) => {
    const [cls, fn] = listedIn(termAt(api, present(each))) ?? NONE
    return cls && fn ? optionsOf(cls).map((key): Handler => [key, force(fn)]) : []
  })

const byVerb = (method: (verb: string) => Methods[string]): Methods =>
  Object.fromEntries(VERBS.map((verb) => [verb, method(verb)]))

/** Each step goes by way of the object, whose class may override it. */
export const ROUTER_METHODS: Methods = {
  __init__(self, site) {
    self.open = site.open
    return initialise(self, site, DEFAULTS)
  },
  ...byVerb(
    (verb) => (self, site) =>
      call(getAttribute(self, 'api_operation', site), {
        ...withArgs(site, [listOf([verb.toUpperCase()], site), required(site, 0, 'path')]),
        keywords: optionsAt(site, 'path'),
      }),
  ),
  api_operation: (self, outer) =>
    native((site) => {
      const view = required(site, 0, 'view_func')
      const args = [required(outer, 1, 'path'), required(outer, 0, 'methods'), view]
      const adding = { ...withArgs(outer, args), keywords: optionsAt(outer, 'path', 'methods') }
      if (keepsOperations(self))
        addOperation(self, { ...adding, keywords: adding.keywords.set(FOREIGN, view) })
      else call(getAttribute(self, 'add_api_operation', outer), adding)
      return view
    }),
  add_api_operation: addOperation,
  add_router: addRouter,
  add_decorator: addDecorator,
}

const handOn =
  (name: string): Methods[string] =>
  (self, site) =>
    call(getAttribute(force(self.keywords.get('default_router') ?? null), name, site), site)

export const API_METHODS: Methods = {
  __init__(self, site) {
    const router = option(site, 'default_router') ?? termAt(site, invoke(known('ninja.Router'), [], site))
    const { auth, throttle } = DEFAULTS
    initialise(self, site, { auth, throttle, title: 'NinjaAPI', version: '1.0.0' })
    self.keywords.set('default_router', router)
    return add(self, INCLUSIONS, objectOf(INCLUSION, site, { prefix: '', router, [OWNER]: self }), site)
  },
  ...byVerb(handOn),
  api_operation: handOn('api_operation'),
  add_router: addRouter,
  add_decorator: addDecorator,
  add_exception_handler: (self, site) =>
    addHandler(self, required(site, 0, 'exc_class'), required(site, 1, 'handler'), site),
  exception_handler: (self, outer) =>
    native((site) => addHandler(self, required(outer, 0, 'exc_class'), required(site, 0, 'func'), site)),
}
