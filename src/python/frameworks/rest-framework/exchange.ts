/** The request that a handler is given and the responses that it makes. They note what the handler does with them. */

import { BOOLEAN, INTEGER, STRING, array } from '../../../model/build.js'
import type { Method } from '../../../model/declarations.js'
import { textOf } from '../../declare/values.js'
import { listOf, objectOf, store } from '../../interpret/heap.js'
import type { Behaviour } from '../../interpret/natives.js'

import { traceOf } from '../../interpret/tasks.js'
import { force } from '../../interpret/terms.js'
import { choice, many, typed, unknown } from '../../interpret/unknown.js'
import {
  type Call,
  type Instance,
  type Site,
  type Slot,
  type Unknown,
  type Value,
  argument,
  is,
  native,
} from '../../interpret/values.js'
import { modelNamed } from '../../libraries/django/apps.js'
import { ANY_USER } from '../../libraries/django/built-in-models.js'
import { rowOf } from '../../libraries/django/querysets.js'

export const REQUEST = 'rest_framework.request.Request'
export const RESPONSE = 'rest_framework.response.Response'
export const QUERY = 'rest_framework.request.QueryParams'
const FILES = 'rest_framework.request.Files'

/** Set on a response that REST Framework's own code has made, which is therefore no inference. */
export const STATED = '<stated>'

export type Note =
  /** It reads a query parameter, or without a `key` any of them. */
  | { readonly did: 'query'; readonly key: string | undefined; readonly many: boolean }
  | { readonly did: 'body' | 'filter' }
  /** Likewise, an upload. */
  | {
      readonly did: 'file'
      readonly key: string | undefined
      readonly many: boolean
      readonly optional: boolean
    }
  /** A class that it works with cannot be worked out or, without a `cause`, is not given. */
  | { readonly did: 'lose'; readonly what: string; readonly cause: Unknown | undefined }
  /** It may answer 404. With `detail`, for the view's own object, to which filters mean little. */
  | { readonly did: 'look-up' | 'detail' }
  | { readonly did: 'paginate'; readonly paginator: Instance }
  /** A renderer of the backend has handed this to the JSON renderer. */
  | { readonly did: 'render'; readonly data: Slot }
  /** From a serializer's `is_valid`. */
  | { readonly did?: undefined; readonly validated: Instance }

export const note = (what: Note, at: Site): void => void traceOf(at).notes.push(what)

/** The request's body, or an item of it. One that the handler has `edited` need not bring every key itself. */
export interface Part {
  readonly isItem: boolean
  edited: boolean
}

const parts = new WeakMap<object, Part>()

function partOfBody(at: Site, part: Part): Unknown {
  const attribute = (name: string): Slot | undefined => {
    if (name === 'copy' || name === 'dict') return native((site) => partOfBody(site, { ...part }))
    if (/^(__setitem__|update|setdefault|setlist)$/.test(name))
      return native((site) => ((part.edited = true), unknown(site, 'library')))
    if (name !== '__iter__' || part.isItem) return undefined
    return native((site) =>
      listOf([many(partOfBody(site, { isItem: true, edited: false }), unknown(site, 'library'))], site),
    )
  }
  parts.set(attribute, part)
  return { ...unknown(at, 'library'), isNotNone: true, attribute }
}

/** What a value is of the request's body. A dict that a handler has made of all of it counts too. */
export function bodyIn(value: Value, request: Instance): Part | undefined {
  if (is(value, 'unknown')) return value.attribute && parts.get(value.attribute)
  const { node } = force(request.keywords.get('<data>')) as Unknown
  const hasAll =
    is(value, 'dict') && [...value.entries.values()].some(([key]) => is(key, 'unknown') && key.node === node)
  return hasAll ? { isItem: false, edited: true } : undefined
}

export function requestFor(method: Method, at: Site): Instance {
  // Its own node, by which what is derived from it can be told.
  const origin: Site = { node: { kind: 'opaque', at: at.node.at }, scope: at.scope }
  return objectOf(REQUEST, at, {
    method: method.toUpperCase(),
    accepted_media_type: 'application/json',
    '<data>': partOfBody(origin, { isItem: false, edited: false }),
    '<query>': objectOf(QUERY, at),
  })
}

const REQUEST_BEHAVIOUR: Behaviour = {
  attribute(self, name, at) {
    if (/^(data|POST|body|stream)$/.test(name)) note({ did: 'body' }, at)
    if (name === 'FILES') return objectOf(FILES, at)
    if (name === 'data' || name === 'POST') return self.keywords.get('<data>')
    if (name === 'query_params' || name === 'GET') return self.keywords.get('<query>')
    if (name === '_request') return self
    if (self.keywords.has(name) || name.startsWith('__')) return undefined
    if (name === 'path' || name === 'content_type') return typed(at, STRING)
    if (name === 'build_absolute_uri' || name === 'get_full_path' || name === 'get_host')
      return native((site) => typed(site, STRING))
    const user = name === 'user' ? modelNamed(ANY_USER, at) : undefined
    return user ? rowOf(user, at) : unknown(at, 'library')
  },
}

const QUERY_BEHAVIOUR: Behaviour = {
  attribute(self, name, at) {
    const reading = (result: (site: Call) => Slot): Slot =>
      native(
        (site) => (
          note({ did: 'query', key: textOf(site.args[0]), many: name === 'getlist' }, site),
          result(site)
        ),
      )
    switch (name) {
      case 'get':
        return reading((site) =>
          choice([typed(site, STRING), argument(site, 1, 'default') ?? null], unknown(site, 'input')),
        )
      case '__getitem__':
        return reading((site) => typed(site, STRING))
      case 'getlist':
        return reading((site) => typed(site, array(STRING)))
      case '__contains__':
        return reading((site) => typed(site, BOOLEAN))
      case '__bool__':
        return native((site) => typed(site, BOOLEAN))
      case 'copy':
        return native(() => self)
      default:
        if (name.startsWith('__') && name !== '__iter__') return undefined
        note({ did: 'query', key: undefined, many: false }, at)
        return unknown(at, 'library')
    }
  },
}

function uploadAt(at: Site): Slot {
  const attribute = (name: string): Slot | undefined =>
    name === 'size'
      ? typed(at, INTEGER)
      : name === 'name' || name === 'content_type'
        ? typed(at, STRING)
        : undefined
  return { ...unknown(at, 'library'), isNotNone: true, attribute }
}

const FILES_BEHAVIOUR: Behaviour = {
  attribute(_, name, at) {
    if (name.startsWith('__') && !/^__(getitem|contains|bool|iter)__$/.test(name)) return undefined
    return native((site) => {
      const key = /^(get|getlist|__getitem__|__contains__)$/.test(name) ? textOf(site.args[0]) : undefined
      if (name !== '__bool__')
        note({ did: 'file', key, many: name === 'getlist', optional: name !== '__getitem__' }, site)
      if (name === 'get') return choice([uploadAt(site), null], unknown(site, 'input'))
      return name === '__getitem__' ? uploadAt(site) : unknown(at, 'library')
    })
  },
}

export const responseOf = (data: Slot, status: Slot, at: Site): Instance =>
  objectOf(RESPONSE, at, { data, status_code: status })

/** `statusAt` is the position of `status` among its arguments. */
const responseBehaviour = (statusAt: number, usual: bigint): Behaviour => ({
  attribute(self, name, at) {
    if (name === '__init__')
      return native((site) => {
        const status = argument(site, statusAt, 'status')
        const rest = site.open && unknown(site, 'input')
        store(self, 'data', argument(site, 0, 'data') ?? rest ?? null, site)
        if (status && force(status) !== null) store(self, 'status_code', status, site)
        return null
      })
    if (self.keywords.has(name)) return undefined
    if (name === 'status_code') return usual
    return name.startsWith('__') && !/^__(set|get|del)item__$/.test(name) ? undefined : unknown(at, 'library')
  },
})

const HTTP_STATUSES: Readonly<Record<string, bigint>> = {
  HttpResponse: 200n,
  JsonResponse: 200n,
  FileResponse: 200n,
  StreamingHttpResponse: 200n,
  HttpResponseRedirect: 302n,
  HttpResponsePermanentRedirect: 301n,
  HttpResponseNotModified: 304n,
  HttpResponseBadRequest: 400n,
  HttpResponseForbidden: 403n,
  HttpResponseNotFound: 404n,
  HttpResponseNotAllowed: 405n,
  HttpResponseGone: 410n,
  HttpResponseServerError: 500n,
}

export const EXCHANGE_BEHAVIOURS: Record<string, Behaviour> = {
  [REQUEST]: REQUEST_BEHAVIOUR,
  [QUERY]: QUERY_BEHAVIOUR,
  [FILES]: FILES_BEHAVIOUR,
  [RESPONSE]: responseBehaviour(1, 200n),
  ...Object.fromEntries(
    ['django.http', 'django.http.response'].flatMap((module) =>
      Object.entries(HTTP_STATUSES).map(([name, status]) => [
        `${module}.${name}`,
        responseBehaviour(name === 'HttpResponse' ? 2 : 9, status),
      ]),
    ),
  ),
}
