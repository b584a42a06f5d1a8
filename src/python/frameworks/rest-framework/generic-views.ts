/** The methods of generic views and mixins. They call one another as the real ones do, so an override counts. */

import { STRING } from '../../../model/build.js'
import { classAt } from '../../declare/values.js'
import { attributeOf, getAttribute } from '../../interpret/attributes.js'
import { call, callWith, invoke } from '../../interpret/calls.js'
import { findMember, mro } from '../../interpret/classes.js'
import { valueUnder } from '../../interpret/conditions.js'
import { dictOf, instanceOf, store } from '../../interpret/heap.js'
import { programOf } from '../../interpret/program.js'
import { outsideRequest } from '../../interpret/requests.js'
import { traceOf } from '../../interpret/tasks.js'
import { deferred, force, termAt } from '../../interpret/terms.js'
import { byDefault, choice, derived, doubtOf, optionsOf, typed, unknown } from '../../interpret/unknown.js'
import {
  type Call,
  type Func,
  type Instance,
  type Site,
  type Slot,
  type Value,
  is,
  isAbsent,
  missing,
} from '../../interpret/values.js'
import { modelBehind, querySetOf, rowOf } from '../../libraries/django/querysets.js'
import type { Model } from '../../libraries/django/models.js'
import { isKind, ofField, ours } from '../../libraries/rest-framework/fields.js'
import { type Methods, termsOf } from '../../routing/objects.js'
import { mayMention } from '../../syntax/index.js'
import { layersOf } from './decorators.js'
import { STATED, note, responseOf } from './exchange.js'
import { pageIf, styleOf } from './pagination.js'
import { isGeneric } from './view-classes.js'

export const ask = (
  view: Instance,
  name: string,
  args: readonly Slot[],
  at: Site,
  keywords: Record<string, Slot> = {},
): Slot => call(getAttribute(view, name, at), callWith(at, args, new Map(termsOf(keywords, at))))

const ownMethods = ({ cls }: Instance, name: string): Func[] =>
  (cls.kind === 'class' ? mro(cls) : []).flatMap(({ members }) => layersOf(members.get(name)?.value))

const BEARINGS: Readonly<Record<string, RegExp>> = {
  get_serializer_context: /query_params|\.GET\b/,
  initial: /_class *= /,
  dispatch: /_class *= /,
}

/** Whether a method whose result is of no use has to be followed, since it may read parameters or replace a class. */
export const readsRequest = (view: Instance, name: string): boolean =>
  ownMethods(view, name).some(
    ({ node, scope }) =>
      node.kind === 'function' &&
      mayMention(scope.module.summary, BEARINGS[name] ?? /\brequest\b(?!\.user)|_class *= /, node),
  )

/** What only tells the model and the parameters that are read may be given up early. */
const briefly = (view: Instance, name: string, args: readonly Slot[], at: Site): Slot =>
  outsideRequest(at, () =>
    programOf(at).budget.share({ steps: 3000, guesses: 30 }, () =>
      valueUnder({ cause: unknown(at), likely: undefined }, at, () => ask(view, name, args, at)),
    ),
  )

/** Runs what comes before a handler. */
export function prepare(view: Instance, at: Site): void {
  for (const name of ['dispatch', 'initial'])
    if (readsRequest(view, name)) briefly(view, name, [view.keywords.get('request') ?? null], at)
}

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
  const found =
    ownMethods(view, 'get_queryset').length > 0
      ? modelBehind(briefly(view, 'get_queryset', [], at))
      : undefined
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

export function stated(slot: Slot, at: Site): Slot {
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

export const ACTIONS: Methods = {
  list(view, site) {
    if (readsRequest(view, 'get_queryset')) briefly(view, 'get_queryset', [], site)
    const model = statedModel(view, site)
    const rows = model ? querySetOf(model, site) : unknown(site, 'library')
    if (readsRequest(view, 'filter_queryset')) briefly(view, 'filter_queryset', [rows], site)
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

/** `ObtainAuthToken.post`, whose serializer a subclass may replace. */
export function issueToken(view: Instance, site: Call): Slot {
  if (view.cls.kind === 'class' && findMember(view.cls, 'serializer_class')) saved(view, [], 200n, site)
  return stated(responseOf(dictOf(site, [['token', typed(site, STRING)]]), 200n, site), site)
}

export function paginatorOf(view: Instance, at: Site): Slot {
  const given = force(getAttribute(view, 'pagination_class', at))
  const classes = optionsOf(is(given, 'unknown') && given.options ? given : byDefault(given))
  const make = (): Slot =>
    choice(
      classes.map((cls) => (cls === null ? null : invoke(cls, [], at))),
      unknown(at, 'input'),
    )
  const paginator = view.keywords.get('_paginator') ?? termAt(at, make())
  view.keywords.set('_paginator', paginator)
  return paginator
}

/** Each paginator that the view may have. */
const paginatorsOf = (view: Instance, at: Site): Value[] => optionsOf(getAttribute(view, 'paginator', at))

function pageBy(paginator: Value, view: Instance, site: Call): Slot {
  if (!is(paginator, 'instance'))
    return paginator === null ? null : pageIf(lose('pagination class', paginator, site), site)
  if (paginator.cls.kind === 'class' && paginator.cls.lostBase && !styleOf(paginator))
    lose('pagination class', missing(paginator.cls.lostBase), site)
  const args = [site.args[0] ?? null, getAttribute(view, 'request', site)]
  const run = (): Slot => ask(paginator, 'paginate_queryset', args, site, { view })
  const page = outsideRequest(site, () => valueUnder({ cause: unknown(site), likely: undefined }, site, run))
  return pageIf(page, site, paginator)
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

function lose(what: string, value: Value, at: Site): Slot {
  const cause = doubtOf(value, at) ?? unknown(at)
  note({ did: 'lose', what, cause: value === null ? undefined : cause }, at)
  return derived(cause)
}

export const GENERIC_METHODS: Methods = {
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
    if (readsRequest(view, 'get_serializer_context')) briefly(view, 'get_serializer_context', [], site)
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
    // A way on which there is no class ends in an error.
    const classes = optionsOf(is(cls, 'unknown') && cls.options ? cls : byDefault(cls)).filter(
      (each) => each !== null,
    )
    if (classes.length === 0) return lose('serializer', null, site)
    const made = classes.map((each) =>
      is(each, 'class') || isKind(each, 'BaseSerializer') || is(each, 'function')
        ? serializerOf(each, { ...site, keywords })
        : lose('serializer', each, site),
    )
    return choice(made, unknown(site, 'input'))
  },
  paginate_queryset: (view, site) =>
    pageIf(
      choice(
        paginatorsOf(view, site).map((each) => pageBy(each, view, site)),
        unknown(site, 'input'),
      ),
      site,
    ),
  get_paginated_response: (view, site) =>
    choice(
      paginatorsOf(view, site).map((each) =>
        each === null
          ? unknown(site, 'raised')
          : call(getAttribute(each, 'get_paginated_response', site), site),
      ),
      unknown(site, 'input'),
    ),
}
