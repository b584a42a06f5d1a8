/** What a route answers: its usual response, and those that `responses=` adds. */

import { STRING, UNKNOWN } from '../../../model/build.js'
import type { Content, RouteResponse, View } from '../../../model/declarations.js'
import type { Type } from '../../../model/types.js'
import { peel } from '../../declare/annotations.js'
import { convert, convertSymbol } from '../../declare/convert.js'
import { docText } from '../../declare/docs.js'
import { freeContext } from '../../declare/generics.js'
import { evaluate } from '../../evaluate/evaluate.js'
import { toJson } from '../../evaluate/values.js'
import { type Call, type Entries, bodyOf, bodyText, entriesOf, reduce, isNone } from '../../resolve/calls.js'
import { resolve } from '../../resolve/names.js'
import { follow, instanceIn } from '../../resolve/objects.js'
import { emptyScope, fill } from '../../resolve/scopes.js'
import { type FunctionSymbol, type Term, positionOf, spell, warn } from '../../resolve/symbols.js'
import { typeOfSchema } from '../pydantic/json-schema.js'
import { filtered } from './filters.js'
import { JSON_RESPONSE, type ResponseClass, isResponseClass, responseClassOf } from './response-classes.js'
import { type Settings, option } from './routers.js'
import { allowsBody, settleResponses, statusOf } from './statuses.js'

const YIELD = /^[ \t]*(\w+ *= *)?yield\b/gm

/** Whether the function itself yields, and not just one inside it. */
function isGenerator(fn: FunctionSymbol): boolean {
  const offsets = [...bodyText(fn).matchAll(YIELD)].map(({ index }) => fn.node.body.from + index)
  if (offsets.length === 0) return false
  const { statements } = fill(emptyScope('function', fn.scope), bodyOf(fn) ?? [])
  const inner = statements.flatMap(({ node }) =>
    (node.kind === 'class' ? node.body : [node]).flatMap((each) =>
      each.kind === 'function' ? [each.body] : [],
    ),
  )
  return offsets.some((at) => !inner.some(({ from, to }) => at >= from - 1 && at < to))
}

/** A model can depend on a setting, or be an attribute of the object that makes the routes. */
function modelType(term: Term): Type {
  const indirect = /attribute|conditional/.test(term.node.kind) && resolve(term).kind === 'expression'
  const held = indirect ? follow(term) : undefined
  const context = freeContext('output')
  if (held?.kind === 'class' || held?.kind === 'external') return convertSymbol(held, [], term, context)
  return convert(held?.kind === 'expression' ? held : term, context)
}

/** `response_model`, or else the return annotation. */
export function responseModel(call: Call, handler: FunctionSymbol | undefined): Term | undefined {
  const given = call.keywords.get('response_model')
  if (isNone(given)) return undefined
  const returns = handler?.node.returns && { node: handler.node.returns, scope: handler.scope }
  const model = given && instanceIn(follow(given))?.name !== 'fastapi.Default' ? given : returns
  return model && !isResponseClass(peel(model).core) ? model : undefined
}

function jsonType(call: Call, handler: FunctionSymbol | undefined): Type {
  const model = responseModel(call, handler)
  return model ? filtered(modelType(model), call) : UNKNOWN
}

function usualContent(
  call: Call,
  chosen: ResponseClass | undefined,
  handler: FunctionSymbol | undefined,
): Content[] {
  // A client gets a stream as text, and cuts it into items itself.
  if (!chosen && handler && isGenerator(handler)) return [{ mediaType: 'application/jsonl', type: STRING }]
  const { mediaType, json } = chosen ?? JSON_RESPONSE
  return mediaType ? [{ mediaType, type: json ? jsonType(call, handler) : STRING }] : []
}

export function dictOf(term: Term | undefined): Entries['entries'] {
  if (!term) return new Map()
  const found = entriesOf(term, settleResponses)
  if (!found || found.open) {
    const name = spell(term.node)
    const what = name === '…' ? `the dict on line ${positionOf(term).line}` : name
    const problem = `Source cannot tell all of ${what}, so a route lacks what it says`
    warn('dynamic-route', term, `${problem}. Write it out as a dict.`)
  }
  return found?.entries ?? new Map()
}

/** The `schema` of a part of OpenAPI that is written out. */
export function statedType(owner: Term, view: View): Type {
  const schema = entriesOf(owner)?.entries.get('schema')
  const call = schema && reduce(schema)
  const method = call?.node.kind === 'call' ? call.node.callee : undefined
  if (call && method?.kind === 'attribute' && /^(model_json_)?schema$/.test(method.name))
    return convert({ node: method.object, scope: call.scope }, freeContext(view))
  // Key by key, so that an example that source cannot tell does not hide the type.
  const known = [...((schema && entriesOf(schema)?.entries) ?? [])].flatMap(([key, term]) => {
    const value = toJson(evaluate(term))
    return value === undefined ? [] : [[key, value] as const]
  })
  return typeOfSchema(Object.fromEntries(known))
}

function addedResponse(
  status: number | string,
  term: Term,
  mediaType: string,
  usual?: RouteResponse,
): RouteResponse {
  const entries = dictOf(term)
  const content = new Map(usual?.content.map((each) => [each.mediaType, each.type]))
  for (const [name, media] of dictOf(entries.get('content'))) {
    const stated = statedType(media, 'output')
    if ((content.get(name) ?? UNKNOWN) === UNKNOWN) content.set(name, stated)
  }
  const model = entries.get('model')
  if (model && !isNone(model)) content.set(mediaType, modelType(model))
  return {
    status,
    doc: docText(entries.get('description')) ?? usual?.doc,
    content: [...content].map(([name, type]) => ({ mediaType: name, type })),
  }
}

function usualStatus(call: Call, fallback = 200): number {
  const given = option(call, 'status_code')
  const status = given && statusOf(given)
  if (given && status === undefined) {
    const problem = `Source cannot tell the status ${spell(given.node)}, so ${fallback} stands for it`
    warn('dynamic-route', given, `${problem}. Give it as a number or a constant.`)
  }
  return status ?? fallback
}

export function responsesOf(
  call: Call,
  settings: Settings,
  handler: FunctionSymbol | undefined,
): RouteResponse[] {
  const chosen = settings.responseClass && responseClassOf(settings.responseClass)
  const status = usualStatus(call, chosen?.status)
  const usual: RouteResponse = {
    status,
    doc: docText(option(call, 'response_description')),
    content: allowsBody(status) ? usualContent(call, chosen, handler) : [],
  }
  const responses = new Map([[usual.status, usual]])
  const added = new Map(settings.responses.flatMap((each) => [...dictOf(each)]))
  for (const [key, term] of [...added, ...dictOf(dictOf(option(call, 'openapi_extra')).get('responses'))]) {
    const code = /^\d+$/.test(key) ? Number(key) : key.toUpperCase().replace('DEFAULT', 'default')
    responses.set(
      code,
      addedResponse(code, term, chosen?.mediaType ?? JSON_RESPONSE.mediaType, responses.get(code)),
    )
  }
  return [...responses.values()]
}
