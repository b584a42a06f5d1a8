/** Runs a handler with any request, to see what it reads, validates and answers. */

import { STRING, UNKNOWN } from '../../../model/build.js'
import type { Type } from '../../../model/types.js'
import { textOf } from '../../declare/values.js'
import { bound, getAttribute } from '../../interpret/attributes.js'
import { call, callWith } from '../../interpret/calls.js'
import { pairsOf } from '../../interpret/iteration.js'
import { trial, traceOf } from '../../interpret/tasks.js'
import { force, termAt } from '../../interpret/terms.js'
import { optionsOf } from '../../interpret/unknown.js'
import { type Instance, type Site, type Slot, type Value, is } from '../../interpret/values.js'
import { valueType } from '../../libraries/rest-framework/returns.js'
import { statusIn } from '../../routing/stated.js'
import type { PathParameter } from '../django/urlconf.js'
import { typeAt } from './annotations.js'
import { layersOf } from './decorators.js'
import { type Endpoint, objectFor } from './endpoints.js'
import { type Note, RESPONSE, STATED, bodyIn } from './exchange.js'
import { FILE } from './formats.js'
import { libraryNamesOf } from './policies.js'

export interface Answer {
  /** `undefined` where it is not known. */
  readonly status: number | undefined
  /** `undefined` where there is no body. */
  readonly type: Type | undefined
  /** Set for one of Django's own responses, which no renderer sees. It is empty where it is not known. */
  readonly mediaType?: string | undefined
  /** REST Framework's own code made it. */
  readonly stated?: boolean | undefined
}

export interface Validated {
  readonly type: Type
  readonly from: 'body' | 'query'
  readonly partial: boolean
}

export interface Observed {
  readonly answers: readonly Answer[]
  readonly validated: readonly Validated[]
  readonly notes: readonly Note[]
}

const NOT_KNOWN: Answer = { status: undefined, type: UNKNOWN }

export function answersIn(result: Slot, at: Site): Answer[] {
  return optionsOf(result).flatMap((value): Answer[] => {
    // Django refuses `None`, so no client sees that.
    if (value === null || (is(value, 'unknown') && value.reason === 'raised' && isRaise(value))) return []
    const kind = libraryNamesOf(value).find((name) => name === RESPONSE || name.startsWith('django.http.'))
    if (!is(value, 'instance') || !kind) return [NOT_KNOWN]
    const data = value.keywords.get('data') ?? termAt(at, null)
    const statuses = optionsOf(getAttribute(value, 'status_code', at)).map(statusIn)
    const mediaType = textOf(value.keywords.get('content_type'))?.split(';')[0]
    const body: Omit<Answer, 'status'> =
      kind === RESPONSE
        ? { type: force(data) === null ? undefined : valueType(data, at), stated: value.keywords.has(STATED) }
        : kind.endsWith('.JsonResponse')
          ? { type: valueType(data, at), mediaType: 'application/json' }
          : /Redirect|NotModified/.test(kind) ||
              (force(data) === null && !mediaType && !/File|Streaming/.test(kind))
            ? { type: undefined, mediaType: '' }
            : {
                type: mediaType?.endsWith('json') ? UNKNOWN : mediaType?.startsWith('text/') ? STRING : FILE,
                mediaType: mediaType ?? '',
              }
    return statuses.map((status) => ({ status: typeof status === 'number' ? status : undefined, ...body }))
  })
}

const isRaise = ({ node }: { node: object }): boolean => (node as { kind?: string }).kind === 'raise'

function validatedBy(serializer: Instance, request: Instance): Validated[] {
  const options = optionsOf(serializer.keywords.get('initial_data') ?? null)
  const states = options.map((value) => bodyIn(value, request))
  const isQuery = options.includes(force(request.keywords.get('<query>')) as Value)
  if (!isQuery && !states.some(Boolean)) return []
  const partial =
    states.includes('edited') || optionsOf(serializer.keywords.get('partial') ?? false).some(Boolean)
  return [
    { type: typeAt(termAt(serializer, serializer), 'input'), from: isQuery ? 'query' : 'body', partial },
  ]
}

function callHandler({ handler, cls, name, at }: Endpoint, view: Instance): Slot {
  const keywords = new Map(
    pairsOf(getAttribute(view, 'kwargs', at), at).flatMap(([key, slot]) =>
      typeof key === 'string' ? [[key, termAt(at, slot)] as const] : [],
    ),
  )
  // A decorator that cannot be followed most likely only guards the handler.
  const own = is(force(handler), 'unknown') ? layersOf(handler)[0] : undefined
  const callee = !cls
    ? (own ?? handler ?? null)
    : own
      ? bound(own, view, cls, at)
      : getAttribute(view, name, at)
  return call(callee, callWith(at, [getAttribute(view, 'request', at)], keywords))
}

export function observe(endpoint: Endpoint, parameters: readonly PathParameter[]): Observed {
  const { at } = endpoint
  let notes: Note[] = []
  let request: Instance | undefined
  const answers = trial(at, () => {
    const view = objectFor(endpoint, parameters)
    request = force(view.keywords.get('request')) as Instance
    notes = traceOf(at).notes as Note[]
    return answersIn(callHandler(endpoint, view), at)
  })
  const serializers = new Set(
    notes.flatMap((each) =>
      each.did === undefined && is(each.validated, 'instance') ? [each.validated] : [],
    ),
  )
  const validated = trial(at, () =>
    [...serializers].flatMap((each) => (request ? validatedBy(each, request) : [])),
  )
  return {
    answers: Array.isArray(answers) ? answers : [NOT_KNOWN],
    validated: Array.isArray(validated) ? validated : [],
    notes,
  }
}
