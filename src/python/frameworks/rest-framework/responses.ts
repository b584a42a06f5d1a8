/** The responses of an endpoint: those that it states, or else those that its handler was seen to make. */

import { BOOLEAN, STRING, UNKNOWN, union } from '../../../model/build.js'
import type { Content, RouteResponse } from '../../../model/declarations.js'
import type { Type } from '../../../model/types.js'
import { docText } from '../../declare/docs.js'
import { callOf, flagOf, textOf } from '../../declare/values.js'
import { jsonOf } from '../../infer/json.js'
import { duringRequest } from '../../infer/request.js'

import { findMember, mro } from '../../interpret/classes.js'
import { dictOf, instanceOf } from '../../interpret/heap.js'
import { pairsOf } from '../../interpret/iteration.js'
import { programOf, warn } from '../../interpret/program.js'
import { outsideRequest } from '../../interpret/requests.js'
import { traceOf } from '../../interpret/tasks.js'
import { type Term, force, termAt } from '../../interpret/terms.js'
import { byDefault, doubtOf, optionsOf, present, typed, unknown } from '../../interpret/unknown.js'
import { type Func, type Instance, type Value, argument, is, isSequence } from '../../interpret/values.js'
import { isCamelByDefault } from '../../libraries/rest-framework/camel-case.js'
import { ENCODER, sentValue } from '../../libraries/rest-framework/returns.js'
import { isSerializer } from '../../libraries/rest-framework/types.js'
import { statusIn, warnOfGap } from '../../routing/stated.js'
import { vary } from '../../routing/variants.js'
import { mayMention } from '../../syntax/index.js'
import type { PathParameter } from '../django/urlconf.js'
import { UTILS, isNothing, typeAt } from './annotations.js'
import { type Endpoint, objectFor } from './endpoints.js'
import { type Note, responseOf } from './exchange.js'
import { FILE, type Format, isJson } from './formats.js'
import { ask } from './generic-views.js'
import { type Answer, answersIn } from './handlers.js'

/** An endpoint, and what is needed to run parts of its view. */
export interface Subject {
  readonly endpoint: Endpoint
  readonly parameters: readonly PathParameter[]
  readonly view: Instance
  readonly renderers: readonly Format[]
}

export interface Stated extends Omit<Answer, 'status'> {
  /** `undefined` if only the type is stated. */
  readonly status: number | string | undefined
  readonly doc?: string | undefined
  /** It is stated with a serializer, of which a list view sends many. */
  readonly isItem?: boolean | undefined
}

export interface Settled extends Stated {
  readonly status: number | string
  /** The framework's own document does not list the status. */
  readonly inferred?: boolean | undefined
}

function statedAt(written: Term, status: Stated['status'], mediaType?: string): Stated {
  const call = callOf(written)
  const isYasg = call?.name === 'drf_yasg.openapi.Response'
  const wrapper = isYasg || call?.name === `${UTILS}.OpenApiResponse` ? call : undefined
  const term = wrapper ? argument(wrapper, isYasg ? 1 : 0, isYasg ? 'schema' : 'response') : written
  const doc = wrapper && docText(argument(wrapper, isYasg ? 0 : 1, 'description'))
  // A description alone does not say that there is no body.
  if (!term || typeof force(term) === 'string')
    return { status, doc: doc ?? docText(term), type: UNKNOWN, mediaType }
  if (isNothing(term)) return { status, doc, type: undefined }
  const value = force(term)
  const cls = is(value, 'instance') ? value.cls : value
  const isSingle =
    is(cls, 'class') &&
    mro(cls).some(({ decorators }) =>
      decorators.some(({ keywords }) => flagOf(keywords.get('many')) === false),
    )
  const type = typeAt(term, 'output')
  return { status, doc, type, mediaType, isItem: isSerializer(term) && type.kind !== 'array' && !isSingle }
}

/** From `responses=`. */
export function statedResponses(term: Term | undefined): Stated[] {
  if (!term) return []
  if (!is(byDefault(term), 'dict')) return [statedAt(term, undefined)]
  return pairsOf(byDefault(term), term).flatMap(([key, slot]) => {
    const [code = null, ...mediaTypes] = isSequence(key) ? key.items.map(force) : [key]
    const status = statusIn(code)
    if (status === undefined) return (warnOfGap(doubtOf(code, term) ?? unknown(term), term), [])
    const each = termAt(term, present(slot))
    return mediaTypes.length > 0
      ? mediaTypes.map((name) => statedAt(each, status, textOf(name)))
      : [statedAt(each, status)]
  })
}

/** What a view answers with for a list of these, a page at a time if it has pages. */
export function pageOf(list: Type, { endpoint, parameters }: Subject): Type {
  const { at } = endpoint
  const answers = duringRequest(at, {}, () => {
    const view = outsideRequest(at, () => objectFor(endpoint, parameters))
    return optionsOf(ask(view, 'paginate_queryset', [unknown(at, 'library')], at)).flatMap((page) =>
      page === null
        ? [{ status: 200, type: list }]
        : answersIn(ask(view, 'get_paginated_response', [sentValue(list, at)], at), at),
    )
  })
  return answers?.length ? union(answers.map(({ type }) => type ?? UNKNOWN)) : UNKNOWN
}

function overrides(object: Value, name: string, words: RegExp): Func | undefined {
  const cls = is(object, 'instance') ? object.cls : object
  const fn = is(cls, 'class') ? force(findMember(cls, name)?.value) : undefined
  const does =
    is(fn, 'function') && fn.node.kind === 'function' && mayMention(fn.scope.module.summary, words, fn.node)
  return does ? fn : undefined
}

/** A view's `finalize_response` and a renderer's `render` may put the data in an envelope. */
function wrapped(
  type: Type,
  status: number,
  { cls }: Format,
  { endpoint, parameters, view: own }: Subject,
): Type {
  const [finalizer, renderer] = [
    overrides(own, 'finalize_response', /\.data\b/),
    overrides(cls, 'render', /./),
  ]
  if (!finalizer && !renderer) return type
  const { at } = endpoint
  const run = (): Type => {
    const view = outsideRequest(at, () => objectFor(endpoint, parameters))
    const request = view.keywords.get('request') ?? null
    const made = responseOf(type.kind === 'null' ? null : sentValue(type, at), BigInt(status), at)
    made.keywords.set('exception', termAt(at, status >= 400 && typed(at, BOOLEAN)))
    const responses = finalizer ? optionsOf(ask(view, 'finalize_response', [request, made], at)) : [made]
    const sent = responses.flatMap((response) => {
      const data = (is(response, 'instance') && response.keywords.get('data')) || unknown(at)
      if (!renderer || !is(cls, 'class')) return [data]
      const context = dictOf(at, Object.entries({ view, request, response }))
      force(ask(instanceOf(cls, at), 'render', [data, 'application/json', context], at))
      const rendered = (traceOf(at).notes as Note[]).flatMap((each) =>
        each.did === 'render' ? [each.data] : [],
      )
      return rendered.length > 0 ? rendered : [unknown(at)]
    })
    return jsonOf(sent, ENCODER, at)
  }
  const found = duringRequest(at, { handlers: [finalizer, renderer] }, run) ?? UNKNOWN
  if (found.kind === 'unknown' && type.kind !== 'unknown') {
    const problem =
      'Cannot work out how this changes the data, so the responses that pass through it are unknown'
    warn(
      'untyped-serializer',
      renderer ?? finalizer ?? at,
      `${problem}. Pass a dict to the method that it overrides.`,
    )
  }
  return found
}

function contentOf(
  { type, mediaType, isInferred }: Omit<Stated, 'status'>,
  status: number | string,
  subject: Subject,
): Content[] {
  const { renderers, view } = subject
  if (!type || status === 204 || status === 304 || mediaType === '') return []
  const isBinary = type.kind === 'string' && type.format === 'binary'
  if (mediaType !== undefined) return [{ mediaType, type: isBinary ? FILE : type, inferred: isInferred }]
  const renderer = renderers.find((each) => isJson(each.mediaType))
  if (!renderer || isBinary) {
    const other =
      renderers.find((each) => !isJson(each.mediaType) && !each.mediaType.includes('*'))?.mediaType ??
      'application/octet-stream'
    return [{ mediaType: other, type: other.startsWith('text/') ? STRING : FILE }]
  }
  const program = programOf(view)
  const whole = wrapped(type, Number(status) || 400, renderer, subject)
  const change = renderer.isCamel ? 'Camel' : isCamelByDefault('output', program) ? 'ByName' : undefined
  return [
    {
      mediaType: renderer.mediaType,
      type: change ? vary(whole, change, program) : whole,
      inferred: isInferred,
    },
  ]
}

/** One for each status. */
export function responsesOf(answers: readonly Settled[], subject: Subject): RouteResponse[] {
  return [...new Set(answers.map(({ status }) => status))]
    .toSorted((a, b) => String(a).localeCompare(String(b), 'en'))
    .map((status) => {
      const own = answers.filter((each) => each.status === status)
      const contents = own.flatMap((each) => contentOf(each, status, subject))
      const content = [...new Set(contents.map(({ mediaType }) => mediaType))].map((mediaType) => ({
        mediaType,
        type: union(contents.flatMap((each) => (each.mediaType === mediaType ? [each.type] : []))),
        inferred: contents.some((each) => each.inferred && each.type.kind !== 'unknown') || undefined,
      }))
      return {
        status,
        doc: own.find(({ doc }) => doc)?.doc,
        content,
        inferred: own.every(({ inferred }) => inferred) || undefined,
      }
    })
}
