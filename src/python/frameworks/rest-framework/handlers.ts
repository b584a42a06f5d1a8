/** Runs a handler with any request, to see what it reads, validates and answers. */

import { STRING, UNKNOWN } from '../../../model/build.js'
import type { Type } from '../../../model/types.js'
import { textOf } from '../../declare/values.js'
import { PYDANTIC_ENCODER, jsonOf } from '../../infer/json.js'
import { duringRequest } from '../../infer/request.js'
import { bound, getAttribute } from '../../interpret/attributes.js'
import { call, callWith } from '../../interpret/calls.js'
import { findMember, mro } from '../../interpret/classes.js'
import { valueUnder } from '../../interpret/conditions.js'
import { pairsOf } from '../../interpret/iteration.js'
import { programOf } from '../../interpret/program.js'
import { outsideRequest } from '../../interpret/requests.js'
import { traceOf } from '../../interpret/tasks.js'
import { force, termAt } from '../../interpret/terms.js'
import { optionsOf, unknown } from '../../interpret/unknown.js'
import { type Func, type Instance, type Site, type Slot, is } from '../../interpret/values.js'
import { ENCODER } from '../../libraries/rest-framework/returns.js'
import { statusIn } from '../../routing/stated.js'
import type { PathParameter } from '../django/urlconf.js'
import { typeAt } from './annotations.js'
import { layersOf } from './decorators.js'
import { type Endpoint, objectFor } from './endpoints.js'
import { type Failure, failureOf } from './errors.js'
import { type Note, RESPONSE, STATED, bodyIn } from './exchange.js'
import { FILE, JSON_MEDIA, isJson } from './formats.js'
import { ask, prepare } from './generic-views.js'
import { libraryNamesOf } from './policies.js'

export interface Answer {
  /** `undefined` where it is not known. */
  readonly status: number | undefined
  /** `undefined` where there is no body. */
  readonly type: Type | undefined
  /** Set for one of Django's own responses, which no renderer sees. It is empty where it is not known. */
  readonly mediaType?: string | undefined
  /** The backend's own code made it, and no annotation states it. */
  readonly isInferred?: boolean | undefined
}

export interface Validated {
  readonly type: Type
  /** An `item` is one of a list that the handler goes through itself. */
  readonly from: 'body' | 'item' | 'query'
  readonly partial: boolean
}

export interface Observed {
  readonly answers: readonly Answer[]
  readonly validated: readonly Validated[]
  readonly notes: readonly Note[]
  readonly raised: readonly Failure[]
}

const NOT_KNOWN: Answer = { status: undefined, type: UNKNOWN, isInferred: true }

interface Pending extends Answer {
  /** What is still to be made JSON of. */
  readonly data?: Slot
}

const validatedIn = (notes: readonly Note[]): Instance[] => [
  ...new Set(
    notes.flatMap((each) =>
      each.did === undefined && is(each.validated, 'instance') ? [each.validated] : [],
    ),
  ),
]

/** A view that issues tokens answers with `validated_data`, which is what its serializer's `validate` returns. */
function dataOf({ keywords }: Instance, handlers: Func[]): Slot {
  const data = keywords.get('data')
  if (data?.node.kind !== 'attribute' || data.node.name !== 'validated_data') return data ?? null
  const [only, other] = validatedIn(traceOf(data).notes as Note[])
  if (!only || other || only.cls.kind !== 'class' || !findMember(only.cls, 'validate')) return data
  handlers.push(...mro(only.cls).flatMap(({ members }) => layersOf(members.get('validate')?.value)))
  return valueUnder({ cause: unknown(data), likely: undefined }, data, () =>
    ask(only, 'validate', [unknown(data)], data),
  )
}

function bodyOf(response: Instance, kind: string, handlers: Func[]): Omit<Pending, 'status'> {
  const data = dataOf(response, handlers)
  const mediaType = textOf(response.keywords.get('content_type'))?.split(';')[0]
  if (kind.endsWith('.JsonResponse')) return { type: UNKNOWN, data, mediaType: JSON_MEDIA }
  if (kind === RESPONSE) return force(data) === null ? { type: undefined } : { type: UNKNOWN, data }
  if (/Redirect|NotModified/.test(kind) || mediaType === undefined) return { type: undefined, mediaType: '' }
  return { type: isJson(mediaType) ? UNKNOWN : mediaType.startsWith('text/') ? STRING : FILE, mediaType }
}

/** It must run during a request, whose plan has the `handlers`. */
export function answersIn(result: Slot, at: Site, handler?: Func, handlers: Func[] = []): Answer[] {
  const groups = new Map<string, Pending[]>()
  for (const value of optionsOf(result)) {
    // Django refuses `None`, so no client sees that.
    if (value === null || (is(value, 'unknown') && value.reason === 'raised')) continue
    const kind = libraryNamesOf(value).find((name) => name === RESPONSE || name.startsWith('django.http.'))
    const found: Pending[] =
      is(value, 'instance') && kind
        ? optionsOf(outsideRequest(at, () => getAttribute(value, 'status_code', at))).map((each) => {
            const status = statusIn(each)
            const isInferred = !value.keywords.has(STATED)
            return {
              status: typeof status === 'number' ? status : undefined,
              isInferred,
              ...bodyOf(value, kind, handlers),
            }
          })
        : [NOT_KNOWN]
    for (const each of found) {
      const key = `${each.status} ${each.mediaType} ${each.isInferred} ${each.type?.kind} ${'data' in each}`
      groups.set(key, [...(groups.get(key) ?? []), each])
    }
  }
  return [...groups.values()].flatMap((group): Answer[] => {
    const [{ data, ...first }] = group as [Pending]
    if (data === undefined) return [first]
    const encoder = first.mediaType ? PYDANTIC_ENCODER : ENCODER
    const type = jsonOf(
      group.map((each) => each.data ?? null),
      encoder,
      at,
      handler,
    )
    return type.kind === 'never' ? [] : [{ ...first, type }]
  })
}

function validatedBy(serializer: Instance, request: Instance): Validated[] {
  const options = optionsOf(serializer.keywords.get('initial_data') ?? null)
  const states = options.map((value) => bodyIn(value, request))
  const isQuery = options.includes(force(request.keywords.get('<query>') ?? false))
  if (!isQuery && !states.some(Boolean)) return []
  const partial =
    states.some((part) => part?.edited) ||
    optionsOf(serializer.keywords.get('partial') ?? false).some(Boolean)
  const type = typeAt(termAt(serializer, serializer), 'input')
  return [{ type, from: isQuery ? 'query' : states.some((part) => part?.isItem) ? 'item' : 'body', partial }]
}

function callHandler({ handler, cls, name, at }: Endpoint, view: Instance): Slot {
  const keywords = new Map(
    pairsOf(view.keywords.get('kwargs') ?? null, at).flatMap(([key, slot]) =>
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
  return call(callee, callWith(at, [view.keywords.get('request') ?? null], keywords))
}

/** The functions that are followed to their end: the handler, and those that it overrides or is likely to hand on to. */
function handlersOf({ handler, cls, name }: Endpoint): Func[] {
  const names = [name, 'list', 'create', 'retrieve', 'update', 'partial_update', 'destroy']
  const inherited = (cls ? mro(cls) : []).flatMap(({ members }) =>
    names.map((each) => members.get(each)?.value),
  )
  return [handler, ...inherited].flatMap(layersOf)
}

export function observe(endpoint: Endpoint, parameters: readonly PathParameter[]): Observed {
  const { at, handler } = endpoint
  const raised: Failure[] = []
  const plan = {
    handlers: handlersOf(endpoint),
    raised:
      programOf(at).options.infer === 'all'
        ? (exception: Slot) =>
            void raised.push(...optionsOf(exception).flatMap((each) => failureOf(each) ?? []))
        : undefined,
  }
  const observed = duringRequest(at, plan, (): Observed => {
    let request: Instance | undefined
    // The view is made under the condition, so that what the handler sets on it is certain.
    const result = valueUnder({ cause: unknown(at), likely: undefined }, at, () => {
      const view = outsideRequest(at, () => objectFor(endpoint, parameters))
      request = force(view.keywords.get('request')) as Instance
      prepare(view, at)
      return callHandler(endpoint, view)
    })
    const answers = answersIn(result, at, layersOf(handler).at(-1), plan.handlers)
    const notes = traceOf(at).notes as Note[]
    const validated = outsideRequest(at, () =>
      validatedIn(notes).flatMap((each) => (request ? validatedBy(each, request) : [])),
    )
    return { answers: answers.length > 0 ? answers : [NOT_KNOWN], validated, notes, raised }
  })
  return observed ?? { answers: [NOT_KNOWN], validated: [], notes: [], raised }
}
