/** `@paginate`, and the parameters that any decorator can give an operation. */

import { classAt, isNone, textOf } from '../../declare/values.js'
import { attributeOf } from '../../interpret/attributes.js'
import { call, callWith } from '../../interpret/calls.js'
import type { Attribute, Class } from '../../interpret/classes.js'
import { type Parameter, copyFunction } from '../../interpret/functions.js'
import { instanceOf, objectOf, store, tupleOf } from '../../interpret/heap.js'
import { type Behaviour, within } from '../../interpret/natives.js'
import { warn } from '../../interpret/program.js'
import { trial } from '../../interpret/tasks.js'
import { type Term, force, termAt } from '../../interpret/terms.js'
import { causeOf, doubtOf, optionsOf, unknown } from '../../interpret/unknown.js'
import {
  type Call,
  type Func,
  type Instance,
  NO_KEYWORDS,
  type Site,
  type Slot,
  type Value,
  is,
  isSequence,
  known,
  missing,
  native,
} from '../../interpret/values.js'
import { makeClass } from '../../libraries/class-calls.js'
import { imported, settingOf } from '../../libraries/django/settings.js'
import { collectionIn, generic } from '../../libraries/ninja/annotations.js'
import { termsOf } from '../../routing/objects.js'

/** Attributes of a handler, which `functools.wraps` carries over. */
const PAGINATED = '<paginated>'
const CONTRIBUTED = '<arguments>'

export const responseIsList = (response: Term | undefined): boolean => !!response && !!collectionIn(response)

/** The function that holds a handler's attributes. Code that cannot be followed most likely keeps them. */
function functionIn(view: Slot): Func | undefined {
  const value = optionsOf(view)[0]
  if (is(value, 'method')) return functionIn(value.fn)
  if (is(value, 'unknown') && value.wraps !== undefined) return functionIn(value.wraps)
  return is(value, 'function') ? value : undefined
}

/** Without a `cls`, the settings name it. */
export function paginated(view: Slot, cls: Term | undefined, site: Site, keywords = NO_KEYWORDS): Slot {
  const value = force(view)
  if (is(value, 'unknown') && value.wraps !== undefined)
    return { ...value, wraps: paginated(value.wraps, cls, site, keywords) }
  if (is(value, 'method')) return { ...value, fn: force(paginated(value.fn, cls, site, keywords)) }
  if (!is(value, 'function') || value.keywords?.has(PAGINATED)) return view
  const note = instanceOf(known('ninja.paginate'), site, { args: cls ? [cls] : [], keywords })
  return copyFunction(value, {
    keywords: new Map([...(value.keywords ?? []), ...termsOf({ [PAGINATED]: note }, site)]),
  })
}

function paginate(site: Call): Slot {
  const [first] = site.args
  if (first && functionIn(first)) return paginated(first, undefined, site)
  return native(({ args }) => paginated(args[0] ?? null, first, site, site.keywords))
}

/** `contribute_operation_args(handler, name, type, source)`. */
function contribute(site: Call): null {
  const fn = functionIn(site.args[0] ?? null)
  const earlier = force(fn?.keywords?.get(CONTRIBUTED))
  const own = instanceOf(known('ninja.FuncParam'), site, site)
  if (fn) store(fn, CONTRIBUTED, tupleOf([...(isSequence(earlier) ? earlier.items : []), own], site), site)
  return null
}

export const PAGINATION_FUNCTIONS = within('ninja', { paginate, contribute_operation_args: contribute })

type Fields = Readonly<Record<string, readonly [annotation: Slot, value?: Slot]>>

function schemaOf(fields: Fields, at: Site, base: Slot = known('ninja.Schema')): Class {
  const attributes = Object.entries(fields).map(([name, [annotation, value]]): Attribute => ({
    name,
    node: at.node,
    scope: at.scope,
    annotation: termAt(at, annotation),
    value: value === undefined ? undefined : termAt(at, value),
  }))
  return makeClass(callWith(at, []), [base], attributes, undefined)
}

const [INT, STR] = [known('builtins.int'), known('builtins.str')]
const optional = (type: Slot, at: Site): Slot => generic('typing.Optional', [type], at)
const from = (least: bigint, at: Site, given: Slot = least): Slot =>
  objectOf('pydantic.Field', at, { default: given, ge: least })

type Attributes = Readonly<Record<string, (at: Site) => Value>>

const BASE: Attributes = {
  Input: (at) => schemaOf({}, at),
  InputSource: (at) => objectOf('ninja.Query', at),
  Output: (at) => schemaOf({ items: [known('builtins.list')], count: [INT] }, at),
  items_attribute: () => 'items',
}

const PAGINATORS = within<Attributes>('ninja', {
  PaginationBase: BASE,
  AsyncPaginationBase: BASE,
  LimitOffsetPagination: {
    ...BASE,
    Input: (at) => schemaOf({ limit: [INT, from(1n, at)], offset: [INT, from(0n, at)] }, at),
  },
  PageNumberPagination: {
    ...BASE,
    Input: (at) =>
      schemaOf({ page: [INT, from(1n, at)], page_size: [optional(INT, at), from(1n, at, null)] }, at),
  },
  CursorPagination: {
    ...BASE,
    Input: (at) => schemaOf({ page_size: [optional(INT, at), null], cursor: [optional(STR, at), null] }, at),
    Output: (at) =>
      schemaOf(
        { previous: [optional(STR, at)], next: [optional(STR, at)], results: [known('builtins.list')] },
        at,
      ),
    items_attribute: () => 'results',
  },
})

/** A class of the user's may derive its `Input` from that of a built-in one. */
export const PAGINATOR_VALUES = Object.fromEntries(
  Object.entries(PAGINATORS).flatMap(([name, attributes]) => Object.entries(within(name, attributes))),
)

export const PAGINATOR_BEHAVIOURS = Object.fromEntries(
  Object.entries(PAGINATORS).map(([name, attributes]): [string, Behaviour] => {
    const get = (_: unknown, key: string, at: Site): Slot | undefined =>
      key === '__init__'
        ? native(() => null)
        : Object.hasOwn(attributes, key)
          ? attributes[key]?.(at)
          : undefined
    return [name, { classAttribute: get, attribute: get }]
  }),
)

export interface Pagination {
  /** `undefined` if it is not known. */
  readonly parameter: Parameter | undefined
  /** What is sent in place of a list of these items. `undefined` if that is not known. */
  pageOf(list: Term, item: Term): Term | undefined
}

const parameterOf = (name: string, type: Slot, source: Slot, at: Site): Parameter => ({
  node: at.node,
  scope: at.scope,
  name,
  kind: 'keyword',
  annotation: termAt(at, type),
  default: termAt(at, source),
})

function paginationBy(note: Instance): Pagination {
  const named =
    note.args[0] ?? settingOf('NINJA_PAGINATION_CLASS', note) ?? known('ninja.LimitOffsetPagination')
  const cls = imported(named, note)
  const found = trial(note, () => {
    const paginator = force(call(cls, callWith(note, [], note.keywords)))
    return Object.keys(BASE).map((name) => force(attributeOf(paginator, name, note)))
  })
  const [input, source, output, key] = Array.isArray(found) ? found : []
  const [items, lost] = [textOf(key), classAt(cls)?.lostBase]
  if (
    lost ||
    !is(input, 'class') ||
    source === undefined ||
    items === undefined ||
    !(is(output, 'class') || isNone(output))
  ) {
    const cause = [lost ? missing(lost) : cls, input, output, key]
      .map((each) => doubtOf(each, note))
      .find(Boolean)
    const problem = `Cannot work out the pagination of a route, because ${causeOf(cause ?? unknown(note))}`
    warn(
      'dynamic-route',
      note,
      `${problem}. So its page is unknown. Give @paginate a class whose source can be read.`,
    )
    return { parameter: undefined, pageOf: () => undefined }
  }
  return {
    parameter: parameterOf('ninja_pagination', input, source, note),
    pageOf: (list, item) =>
      is(output, 'class')
        ? termAt(list, schemaOf({ [items]: [generic('builtins.list', [item], list)] }, note, output))
        : list,
  }
}

export function paginationOf(view: Slot): Pagination | undefined {
  const note = force(functionIn(view)?.keywords?.get(PAGINATED))
  return is(note, 'instance') ? paginationBy(note) : undefined
}

export function contributedTo(view: Slot): Parameter[] {
  const notes = force(functionIn(view)?.keywords?.get(CONTRIBUTED))
  return (isSequence(notes) ? notes.items : []).flatMap((each) => {
    const note = force(each)
    if (!is(note, 'instance')) return []
    const part = (index: number, name: string): Slot => note.args[index] ?? note.keywords.get(name) ?? null
    return parameterOf(textOf(part(1, 'arg_name')) ?? '', part(2, 'arg_type'), part(3, 'arg_source'), note)
  })
}
