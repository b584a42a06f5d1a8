/** Calls a handler with any arguments that a request can bring, and notes how Ninja answers for it. */

import { NONE, STRING } from '../../../model/build.js'
import type { RequestRules } from '../../declare/library.js'
import { textOf } from '../../declare/values.js'
import { aside, valueOfAnnotation } from '../../infer/annotations.js'
import type { Encoder } from '../../infer/json.js'
import { attributeOf } from '../../interpret/attributes.js'
import { call, callWith, invoke } from '../../interpret/calls.js'
import { mro } from '../../interpret/classes.js'
import { valueUnder } from '../../interpret/conditions.js'
import type { Parameter } from '../../interpret/functions.js'
import { dictOf, objectOf } from '../../interpret/heap.js'
import { programOf } from '../../interpret/program.js'
import { lazily } from '../../interpret/requests.js'
import type { Signature } from '../../interpret/signatures.js'
import { type Term, force, siteOf, termAt } from '../../interpret/terms.js'
import { optionsOf, typed, unknown } from '../../interpret/unknown.js'
import {
  type Instance,
  type Site,
  type Slot,
  type Value,
  argument,
  is,
  isAbsent,
  nameOf,
  native,
} from '../../interpret/values.js'
import { type Answer, type Pending, statusesOf } from '../../routing/answers.js'
import { followHandler, validatedArgument, viewArgument } from '../../routing/handlers.js'
import { isA } from '../../routing/objects.js'
import { varyBy } from '../../routing/variants.js'
import { mayMention } from '../../syntax/index.js'
import { annotationOf } from './parameters.js'
import { JSON_MEDIA } from './responses.js'
import { API, type Handler } from './routers.js'

const RESPONSE = 'ninja.Response'

const namesOf = ({ cls }: Instance): string[] => (cls.kind === 'class' ? [...cls.externals] : [cls.name])

/** The class of Django's or Ninja's that a response is of, without its module. */
const responseKind = (value: Value): string | undefined =>
  is(value, 'instance')
    ? namesOf(value)
        .map(
          (name) => /^(?:ninja|django\.(?:http|template)(?:\.response)?)\.(\w*Response\w*)$/.exec(name)?.[1],
        )
        .find(Boolean)
    : undefined

function answersOfResponse(self: Instance, kind: string, at: Site): Pending[] {
  const isSeen = !self.any && !self.open && self.args.length + self.keywords.size > 0
  if (!isSeen && !/Redirect|File|Template/.test(kind)) return [{ status: undefined, mediaType: JSON_MEDIA }]
  const stated = self.keywords.get('content_type')
  const isJson = kind === 'JsonResponse' || kind === 'Response'
  // Code may give a response its content, or another media type, after it is made.
  const mayDiffer =
    (kind === 'HttpResponse' &&
      !stated &&
      force(self.keywords.get('data') ?? null) === null &&
      !self.keywords.has('content')) ||
    mayMention(self.scope.module.summary, /['"]content-type['"]/i)
  const usual =
    isJson || mayDiffer
      ? JSON_MEDIA
      : /^(HttpResponse|TemplateResponse)$/.test(kind)
        ? 'text/html'
        : undefined
  const mediaType = stated ? (textOf(stated)?.split(';')[0] ?? JSON_MEDIA) : usual
  const body = isJson && !self.keywords.has('encoder') ? argument(self, 0, 'data') : undefined
  const status =
    self.keywords.get('status_code') ?? self.keywords.get('status') ?? attributeOf(self, 'status_code', at)
  const isGiven = self.name !== RESPONSE || self.keywords.has('status') || self.keywords.has('status_code')
  return statusesOf(isGiven ? status : 200n).map((each) => ({
    status: each,
    mediaType,
    ...(body && { body }),
  }))
}

/** `Status(200, value)`, and any tuple of two, name a status. */
function answersOfResult(value: Value, at: Site): Pending[] {
  const kind = responseKind(value)
  if (kind && is(value, 'instance')) return answersOfResponse(value, kind, at)
  const plain = (body: Slot): Pending => ({ status: undefined, mediaType: JSON_MEDIA, body, isPlain: true })
  if (is(value, 'tuple') && value.items.some(isAbsent)) return [plain(unknown(at))]
  const [status, body] = isA(value, 'ninja.Status')
    ? [argument(value, 0, 'status_code'), argument(value, 1, 'value')]
    : is(value, 'tuple') && value.items.length === 2
      ? value.items
      : [200n, value]
  // Ninja fails on a status that `response=` does not list.
  const isSent = statusesOf(status).some((each) => each === 200 || each === 'default')
  return isSent ? [plain(body === undefined ? unknown(at) : body)] : []
}

const USUAL_STATUSES: Partial<Record<string, bigint>> = {
  'ninja.AuthenticationError': 401n,
  'ninja.AuthorizationError': 403n,
  'ninja.Throttled': 429n,
  'django.http.Http404': 404n,
  'django.http.response.Http404': 404n,
}

/** An exception that nothing handles gives a 500 that is no JSON, which is not listed. */
function answersToException(raised: Value, handlers: readonly Handler[], at: Site): Pending[] {
  const exception = is(raised, 'class') || is(raised, 'external') ? force(invoke(raised, [], at)) : raised
  if (!is(exception, 'instance')) return []
  const names = namesOf(exception)
  const own = names.find((name) => name === 'ninja.HttpError' || name in USUAL_STATUSES)
  // Ninja's own handlers come before one for `Exception`.
  const last = !own ? 'builtins.Exception' : own.startsWith('ninja.') ? 'ninja.HttpError' : own
  const handler = [...(exception.cls.kind === 'class' ? mro(exception.cls) : NONE), ...names, last]
    .map((wanted) => handlers.findLast(([key]) => key === wanted || nameOf(key) === wanted))
    .find(Boolean)?.[1]
  if (handler !== undefined) {
    const result = valueUnder({ cause: unknown(at), likely: undefined }, at, () =>
      invoke(handler, [unknown(at, 'library'), exception], at),
    )
    return optionsOf(result)
      .flatMap((each): Pending[] =>
        responseKind(each) ? answersOfResult(each, at) : [{ status: undefined, mediaType: JSON_MEDIA }],
      )
      .map((each) => ({ ...each, status: each.status ?? 'default', isError: true }))
  }
  if (!own) return []
  const status = own.endsWith('Error') ? argument(exception, 0, 'status_code') : undefined
  const body = dictOf(at, [['detail', typed(at, STRING)]])
  return statusesOf(status ?? USUAL_STATUSES[own] ?? unknown(at)).map((each) => ({
    status: each,
    mediaType: JSON_MEDIA,
    body,
    isError: true,
  }))
}

function argumentFor(param: Parameter, signature: Signature, at: Site): Slot {
  if (param.name === 'request') return valueOfAnnotation(param.annotation, at)
  const annotation = (): Term | undefined => aside(at, () => annotationOf(param))
  return viewArgument(param, signature, at) ?? validatedArgument(param, annotation(), at)
}

/** With `handlers`, exceptions count. */
export function answersOf(
  operation: Instance,
  signature: Signature,
  handlers: readonly Handler[] | undefined,
): Answer[] {
  const [at, program] = [siteOf(operation), programOf(operation)]
  const view = force(operation.keywords.get('view_func') ?? null)
  const encoder: Encoder = { classes: {}, objects: (type) => varyBy(type, ['ByName', 'Spelt'], program) }
  const respond = (): Pending[] => {
    const given = signature.parameters
      .filter(({ kind }) => kind !== '*' && kind !== '**')
      .map(
        (param) =>
          [
            param.name,
            termAt(
              at,
              lazily(at, () => argumentFor(param, signature, at)),
            ),
          ] as const,
      )
    // Ninja passes the request by position, and the rest by name.
    const site = callWith(
      at,
      given.slice(0, 1).map(([, term]) => term),
      new Map(given.slice(1)),
    )
    const result = valueUnder({ cause: unknown(at), likely: undefined }, at, () => call(view, site))
    return optionsOf(result).flatMap((each) => answersOfResult(each, at))
  }
  return followHandler(
    {
      endpoint: view,
      signature,
      exceptionHandlers: handlers?.map(([, fn]) => fn),
      respond,
      recover: (exception) => answersToException(exception, handlers ?? NONE, at),
      encoderFor: () => encoder,
    },
    operation,
  )
}

export const NINJA_REQUESTS: RequestRules = {
  mayChange: (value) => responseKind(value) !== undefined,
  attribute: (value, name) =>
    name === 'create_response' && isA(value, API)
      ? native((site) =>
          objectOf(RESPONSE, site, { data: argument(site, 1, 'data'), status: site.keywords.get('status') }),
        )
      : undefined,
}
