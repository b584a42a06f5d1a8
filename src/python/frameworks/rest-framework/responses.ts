/** The responses of an endpoint: those that it states, or else those that its handler was seen to make. */

import { STRING, UNKNOWN, union } from '../../../model/build.js'
import type { Content, RouteResponse } from '../../../model/declarations.js'
import type { Type } from '../../../model/types.js'
import { docText } from '../../declare/docs.js'
import { callOf, flagOf, textOf } from '../../declare/values.js'
import { findMember, mro } from '../../interpret/classes.js'
import { dictOf, instanceOf } from '../../interpret/heap.js'
import { pairsOf } from '../../interpret/iteration.js'
import { programOf, warn } from '../../interpret/program.js'
import { traceOf, trial } from '../../interpret/tasks.js'
import { type Term, force, siteOf, termAt } from '../../interpret/terms.js'
import { byDefault, doubtOf, optionsOf, present, unknown } from '../../interpret/unknown.js'
import { type Instance, type Site, type Value, argument, is, isSequence } from '../../interpret/values.js'
import { isCamelByDefault } from '../../libraries/rest-framework/camel-case.js'
import { sentValue, valueType } from '../../libraries/rest-framework/returns.js'
import { isSerializer } from '../../libraries/rest-framework/types.js'
import { statusIn, warnOfGap } from '../../routing/stated.js'
import { vary } from '../../routing/variants.js'
import { mayMention } from '../../syntax/index.js'
import { UTILS, isNothing, typeAt } from './annotations.js'
import { type Note, responseOf } from './exchange.js'
import { FILE, type Format, isJson } from './formats.js'
import { type Answer, answersIn } from './handlers.js'
import { ask } from './views.js'

export interface Stated extends Omit<Answer, 'status'> {
  /** `undefined` if only the type is stated. */
  readonly status: number | string | undefined
  readonly doc?: string | undefined
  /** It is stated with a serializer, of which a list view sends many. */
  readonly isItem?: boolean | undefined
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

const sentBy = (result: readonly Answer[] | Value): Type =>
  Array.isArray(result) ? union((result as Answer[]).map(({ type }) => type ?? UNKNOWN)) : UNKNOWN

/** What a view answers with for a list of these, a page at a time if it has pages. */
export function pageOf(list: Type, view: Instance, at: Site): Type {
  return sentBy(
    trial(at, () =>
      optionsOf(ask(view, 'paginate_queryset', [unknown(at, 'library')], at)).flatMap((page) =>
        page === null
          ? [{ status: 200, type: list }]
          : answersIn(ask(view, 'get_paginated_response', [sentValue(list, at)], at), at),
      ),
    ),
  )
}

function overrides(object: Value, name: string, words: RegExp): Site | undefined {
  const cls = is(object, 'instance') ? object.cls : object
  const fn = is(cls, 'class') ? force(findMember(cls, name)?.value) : undefined
  const does =
    is(fn, 'function') && fn.node.kind === 'function' && mayMention(fn.scope.module.summary, words, fn.node)
  return does ? siteOf(fn) : undefined
}

/** A view's `finalize_response` and a renderer's `render` may put the data in an envelope. */
function wrapped(type: Type, status: number, view: Instance, { cls }: Format, at: Site): Type {
  const [finalizer, renderer] = [
    overrides(view, 'finalize_response', /\.data\b/),
    overrides(cls, 'render', /./),
  ]
  if (!finalizer && !renderer) return type
  const request = view.keywords.get('request') ?? null
  const result = trial(at, () => {
    const made = responseOf(sentValue(type, at), BigInt(status), at)
    const response = finalizer ? force(ask(view, 'finalize_response', [request, made], at)) : made
    const data = is(response, 'instance') ? response.keywords.get('data') : undefined
    if (!data || !renderer || !is(cls, 'class')) return { type: data ? valueType(data, at) : UNKNOWN }
    const context = dictOf(at, [
      ['view', view],
      ['request', request],
      ['response', response],
    ])
    ask(instanceOf(cls, at), 'render', [data, 'application/json', context], at)
    const rendered = (traceOf(at).notes as Note[]).flatMap((each) =>
      each.did === 'render' ? [valueType(each.data, at)] : [],
    )
    return { type: rendered.length > 0 ? union(rendered) : UNKNOWN }
  })
  const found = 'kind' in result ? UNKNOWN : result.type
  if (found.kind === 'unknown' && type.kind !== 'unknown') {
    const problem =
      'Cannot work out what this makes of the data, so the responses that pass through it are unknown'
    warn(
      'untyped-serializer',
      renderer ?? finalizer ?? at,
      `${problem}. Have it hand a dict to the method that it overrides.`,
    )
  }
  return found
}

function contentOf(
  { type, mediaType }: Omit<Stated, 'status'>,
  status: number | string,
  view: Instance,
  renderers: readonly Format[],
  at: Site,
): Content[] {
  if (!type || status === 204 || status === 304 || mediaType === '') return []
  const isBinary = type.kind === 'string' && type.format === 'binary'
  if (mediaType !== undefined) return [{ mediaType, type: isBinary ? FILE : type }]
  const renderer = renderers.find((each) => isJson(each.mediaType))
  if (!renderer || isBinary) {
    const other =
      renderers.find((each) => !isJson(each.mediaType) && !each.mediaType.includes('*'))?.mediaType ??
      'application/octet-stream'
    return [{ mediaType: other, type: other.startsWith('text/') ? STRING : FILE }]
  }
  const program = programOf(at)
  const whole = wrapped(type, Number(status) || 400, view, renderer, at)
  const change = renderer.isCamel ? 'Camel' : isCamelByDefault('output', program) ? 'ByName' : undefined
  return [{ mediaType: renderer.mediaType, type: change ? vary(whole, change, program) : whole }]
}

/** One for each status. */
export function responsesOf(
  answers: readonly (Stated & { readonly status: number | string; readonly inferred?: boolean })[],
  view: Instance,
  renderers: readonly Format[],
  at: Site,
): RouteResponse[] {
  return [...new Set(answers.map(({ status }) => status))]
    .toSorted((a, b) => String(a).localeCompare(String(b), 'en'))
    .map((status) => {
      const own = answers.filter((each) => each.status === status)
      const contents = own.flatMap((each) => contentOf(each, status, view, renderers, at))
      const content = [...new Set(contents.map(({ mediaType }) => mediaType))].map((mediaType) => ({
        mediaType,
        type: union(contents.flatMap((each) => (each.mediaType === mediaType ? [each.type] : []))),
      }))
      return {
        status,
        doc: own.find(({ doc }) => doc)?.doc,
        content,
        inferred: own.every(({ inferred }) => inferred) || undefined,
      }
    })
}
