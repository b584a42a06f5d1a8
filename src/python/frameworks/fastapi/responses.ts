/** What a route answers: its usual response, and those that `responses=` adds. */

import { STRING, UNKNOWN, union } from '../../../model/build.js'
import type { Content, RouteResponse } from '../../../model/declarations.js'
import type { Type } from '../../../model/types.js'
import { peel } from '../../declare/annotations.js'
import { convert } from '../../declare/convert.js'
import { docText } from '../../declare/docs.js'
import { freeContext } from '../../declare/generics.js'
import { isNone } from '../../declare/values.js'
import { programOf, spell, warn } from '../../interpret/program.js'
import type { Signature } from '../../interpret/signatures.js'
import { Term, force, termAt } from '../../interpret/terms.js'
import { byDefault, doubtOf, present, unknown } from '../../interpret/unknown.js'
import { type Func, type Instance, is } from '../../interpret/values.js'
import { statedType, statusIn, tableIn, warnOfGap } from '../../routing/stated.js'
import { filtered } from './filters.js'
import { JSON_RESPONSE, type ResponseClass, responseClassOf } from './response-classes.js'
import { option } from './routers.js'
import type { Settings } from './settings.js'
import { streamOf } from './streams.js'

const allowsBody = (status: number): boolean => status >= 200 && ![204, 205, 304].includes(status)

/** A model may depend on a setting, and is then any of those that it can be. */
function modelType(term: Term): Type {
  const context = freeContext(programOf(term), 'output')
  const value = force(term)
  const options = is(value, 'unknown') && term.node.kind !== 'name' ? value.options : undefined
  return options
    ? union(options.map((each) => (isNone(each) ? UNKNOWN : convert(termAt(term, each), context))))
    : convert(term, context)
}

/** `response_model`, or else the return annotation. */
export function responseModel(route: Instance, { returns }: Signature): Term | undefined {
  if (isNone(route.keywords.get('response_model'))) return undefined
  const model = option(route, 'response_model') ?? returns
  return model && !responseClassOf(force(peel(model).core)) ? model : undefined
}

function usualContent(
  route: Instance,
  chosen: ResponseClass | undefined,
  model: Term | undefined,
  handler: Func | undefined,
): Content[] {
  const stream = streamOf(route, chosen, model, handler)
  if (stream) return [stream]
  const { mediaType, json } = chosen ?? JSON_RESPONSE
  return mediaType
    ? [{ mediaType, type: !json ? STRING : model ? filtered(modelType(model), route) : UNKNOWN }]
    : []
}

function addedResponse(
  status: number | string,
  term: Term,
  mediaType: string,
  usual?: RouteResponse,
): RouteResponse {
  const entries = tableIn(term)
  const content = new Map(usual?.content.map((each) => [each.mediaType, each.type]))
  for (const [name, media] of tableIn(entries.get('content'))) {
    const stated = statedType(media, 'output')
    if ((content.get(name) ?? UNKNOWN) === UNKNOWN) content.set(name, stated)
  }
  const model = entries.get('model')
  if (model && !isNone(model)) content.set(mediaType, modelType(model))
  return {
    status,
    doc: docText(entries.get('description')) ?? usual?.doc,
    content: [...content].map(([name, type]) => ({
      ...usual?.content.find((each) => each.mediaType === name),
      mediaType: name,
      type,
    })),
  }
}

function usualStatus(route: Instance, fallback = 200): number {
  const given = option(route, 'status_code')
  const status = given && statusIn(force(given))
  if (given && typeof status !== 'number') {
    const problem = `Cannot work out the status ${spell(given.node)} without running the code, so ${fallback} is assumed`
    warn('dynamic-route', given, `${problem}. Give it as a number or a constant.`)
  }
  return typeof status === 'number' ? status : fallback
}

export function responsesOf(
  route: Instance,
  settings: Settings,
  model: Term | undefined,
  handler: Func | undefined,
): RouteResponse[] {
  const chosen = responseClassOf(
    settings.responseClass === undefined ? undefined : byDefault(settings.responseClass),
  )
  const status = usualStatus(route, chosen?.status)
  const usual: RouteResponse = {
    status,
    doc: docText(option(route, 'response_description')),
    content: allowsBody(status) ? usualContent(route, chosen, model, handler) : [],
  }
  const added = new Map<number | string, Term>()
  for (const [key, slot] of settings.responses) {
    const code = statusIn(key)
    if (code === undefined) warnOfGap(doubtOf(key, route) ?? unknown(route))
    else added.set(code, termAt(route, present(slot)))
  }
  const extra = [...tableIn(tableIn(option(route, 'openapi_extra')).get('responses'))].map(
    ([key, term]) => [statusIn(key) ?? key, term] as const,
  )
  const responses = new Map([[usual.status, usual]])
  for (const [code, term] of [...added, ...extra])
    responses.set(
      code,
      addedResponse(code, term, chosen?.mediaType ?? JSON_RESPONSE.mediaType, responses.get(code)),
    )
  return [...responses.values()]
}
