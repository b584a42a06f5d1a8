/** The pagination classes. A subclass's own `get_paginated_response` runs on top of these. */

import { BOOLEAN, INTEGER, STRING, formatted, nullable } from '../../../model/build.js'
import type { Type } from '../../../model/types.js'
import { getAttribute } from '../../interpret/attributes.js'
import { invoke } from '../../interpret/calls.js'
import { dictOf, objectOf } from '../../interpret/heap.js'
import { type Behaviour, all } from '../../interpret/natives.js'
import { byDefault, choice, optionsOf, typed, unknown } from '../../interpret/unknown.js'
import { type Instance, type Site, type Slot, native } from '../../interpret/values.js'
import { type Methods, boundIn } from '../../routing/objects.js'
import { note, responseOf } from './exchange.js'
import { apiSetting, derivesFrom } from './policies.js'

export type Style = 'number' | 'offset' | 'cursor' | undefined

export const styleOf = (paginator: Instance): Style =>
  derivesFrom(paginator, /\.PageNumberPagination$/)
    ? 'number'
    : derivesFrom(paginator, /\.LimitOffsetPagination$/)
      ? 'offset'
      : derivesFrom(paginator, /\.CursorPagination$/)
        ? 'cursor'
        : undefined

/** The rows of one page. */
const rowsAt = (at: Site): Slot => ({ ...unknown(at, 'library'), isNotNone: true })

const sizeOf = (self: Instance, at: Site): Slot => {
  const [size, parameter] =
    styleOf(self) === 'offset'
      ? ['default_limit', 'limit_query_param']
      : ['page_size', 'page_size_query_param']
  const number = { ...typed(at, INTEGER), isNotNone: true }
  if (byDefault(getAttribute(self, size, at))) return number
  // Without a size of its own it makes pages only for a request that gives one.
  return byDefault(getAttribute(self, parameter, at)) ? choice([number, null], unknown(at, 'input')) : null
}

const LINK = nullable(formatted('uri'))

const METHODS: Methods = {
  get_page_size: sizeOf,
  get_limit: sizeOf,
  get_offset: (_, site) => typed(site, INTEGER),
  get_count: (_, site) => typed(site, INTEGER),
  get_next_link: (_, site) => typed(site, LINK),
  get_previous_link: (_, site) => typed(site, LINK),
  paginate_queryset(self, site) {
    const getter = getAttribute(self, styleOf(self) === 'offset' ? 'get_limit' : 'get_page_size', site)
    return pageIf(invoke(getter, [site.args[1] ?? site.keywords.get('request') ?? null], site), site, self)
  },
  get_paginated_response(self, site) {
    note({ did: 'paginate', paginator: self }, site)
    const link = (name: string): Slot => invoke(getAttribute(self, `get_${name}_link`, site), [], site)
    const entries: [string, Slot][] = [
      ['count', typed(site, INTEGER)],
      ['next', link('next')],
      ['previous', link('previous')],
      ['results', site.args[0] ?? site.keywords.get('data') ?? null],
    ]
    return responseOf(dictOf(site, entries.slice(styleOf(self) === 'cursor' ? 1 : 0)), 200n, site)
  },
}

/** Rows where a value is anything but `None`, and `None` where it is that. */
export function pageIf(slot: Slot, at: Site, paginator?: Instance): Slot {
  const options = optionsOf(slot)
  if (paginator && options.some((each) => each !== null)) note({ did: 'paginate', paginator }, at)
  const pages = [
    ...(options.some((each) => each !== null) ? [rowsAt(at)] : []),
    ...(options.includes(null) ? [null] : []),
  ]
  return choice(pages, unknown(at, 'input'))
}

const ATTRIBUTES: Readonly<Record<string, Slot>> = {
  page_query_param: 'page',
  page_size_query_param: null,
  limit_query_param: 'limit',
  offset_query_param: 'offset',
  cursor_query_param: 'cursor',
  max_page_size: null,
  max_limit: null,
}

const typedObject = (types: Readonly<Record<string, Type | ((at: Site) => Slot)>>): Behaviour => ({
  attribute(_, name, at) {
    const type = Object.hasOwn(types, name) ? types[name] : undefined
    return typeof type === 'function' ? type(at) : type && typed(at, type)
  },
})

const gives = (type: Type) => (): Slot => native((site) => typed(site, type))

const PAGINATION: Behaviour = {
  attribute(self, name, at) {
    if (self.keywords.has(name) || !styleOf(self)) return undefined
    if (name === 'page')
      return styleOf(self) === 'number' ? objectOf('django.core.paginator.Page', at) : rowsAt(at)
    if (/^(count|limit|offset)$/.test(name)) return typed(at, INTEGER)
    if (/^has_(next|previous)$/.test(name)) return typed(at, BOOLEAN)
    if (name === 'base_url') return typed(at, STRING)
    if (name === 'page_size' || name === 'default_limit') return apiSetting('PAGE_SIZE', at)
    if (Object.hasOwn(ATTRIBUTES, name)) return ATTRIBUTES[name]
    return boundIn(METHODS, self, name) ?? (name.startsWith('__') ? undefined : unknown(at, 'library'))
  },
  classAttribute: (_, name, at) =>
    name === 'page_size' || name === 'default_limit' ? apiSetting('PAGE_SIZE', at) : undefined,
}

export const PAGINATION_BEHAVIOURS: Record<string, Behaviour> = {
  ...all(
    'rest_framework.pagination',
    'BasePagination PageNumberPagination LimitOffsetPagination CursorPagination',
    PAGINATION,
  ),
  'django.core.paginator.Page': typedObject({
    number: INTEGER,
    paginator: (at) => objectOf('django.core.paginator.Paginator', at),
    ...Object.fromEntries(
      ['has_next', 'has_previous', 'has_other_pages'].map((name) => [name, gives(BOOLEAN)]),
    ),
    ...Object.fromEntries(
      ['next_page_number', 'previous_page_number', 'start_index', 'end_index', '__len__'].map((name) => [
        name,
        gives(INTEGER),
      ]),
    ),
  }),
  'django.core.paginator.Paginator': typedObject({
    count: INTEGER,
    num_pages: INTEGER,
    per_page: INTEGER,
    page: () => native((site) => objectOf('django.core.paginator.Page', site)),
    get_page: () => native((site) => objectOf('django.core.paginator.Page', site)),
  }),
}
