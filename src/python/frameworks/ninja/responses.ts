/** What an operation answers: `response=` in each of its forms, and the refusal of a request. */

import { INTEGER, STRING, UNKNOWN, array, map, ref, union } from '../../../model/build.js'
import { type Content, EVENT_STREAM, JSON_LINES, type RouteResponse } from '../../../model/declarations.js'
import type { Type } from '../../../model/types.js'
import { convert } from '../../declare/convert.js'
import { docText } from '../../declare/docs.js'
import { freeContext } from '../../declare/generics.js'
import { externalName, isNone, textOf } from '../../declare/values.js'
import { type Class, findMember, mro } from '../../interpret/classes.js'
import { sequenceOf } from '../../interpret/heap.js'
import { within } from '../../interpret/natives.js'
import { programOf } from '../../interpret/program.js'
import { type Term, force, termAt } from '../../interpret/terms.js'
import { byDefault, doubtOf, present, unknown } from '../../interpret/unknown.js'
import {
  ELLIPSIS,
  type Instance,
  type Site,
  type Value,
  is,
  isSequence,
  known,
  nameOf,
} from '../../interpret/values.js'
import { memo } from '../../query/memo.js'
import { methodsOf, warningOf } from '../../routing/rewriters.js'
import { collectionIn } from '../../libraries/ninja/annotations.js'
import { inPythonMode } from '../../libraries/pydantic/effects.js'
import { field, madeDeclarations } from '../../routing/made.js'
import { isA, flagOrWarn } from '../../routing/objects.js'
import { statedType, statusIn, tableIn, warnOfGap } from '../../routing/stated.js'
import { type Change, varyBy } from '../../routing/variants.js'
import type { Pagination } from './pagination.js'
import { handlersOf, option, stated } from './routers.js'

export const JSON_MEDIA = 'application/json'

const codes =
  (first: number, last: number, ...more: number[]) =>
  (at: Site): Value =>
    sequenceOf(
      'set',
      [...Array.from({ length: last - first + 1 }, (_, index) => first + index), ...more].map(BigInt),
      at,
    )

export const STATUS_SETS = within('ninja', {
  codes_1xx: codes(100, 101),
  codes_2xx: codes(200, 206),
  codes_3xx: codes(300, 308),
  codes_4xx: codes(400, 412, 416, 418, 425, 429, 451),
  codes_5xx: codes(500, 504),
})

const STREAMS: Partial<Record<string, string>> = { 'ninja.JSONL': JSON_LINES, 'ninja.SSE': EVENT_STREAM }

/** What `response=` says of one status. */
export interface Declared {
  readonly status: number | string
  /** `undefined` for no body. */
  readonly type: Type | undefined
  /** The media type, if `type` is that of the items of a stream. */
  readonly stream?: string | undefined
}

function modelsIn(response: Term): Map<number | string, Term> {
  const table = byDefault(response)
  if (!is(table, 'dict')) return new Map([[200, response]])
  const models = new Map<number | string, Term>()
  for (const [key, slot] of table.entries.values()) {
    for (const code of isSequence(key) ? key.items.map((each) => force(present(each))) : [key]) {
      const status = nameOf(code) === ELLIPSIS.name ? 'default' : statusIn(code)
      if (status === undefined) warnOfGap(doubtOf(code, response) ?? unknown(response), response)
      else models.set(status, termAt(response, present(slot)))
    }
  }
  return models
}

/** `undefined` without `response=`. The return annotation means nothing to Ninja. */
export function declaredBy(operation: Instance, pagination: Pagination | undefined): Declared[] | undefined {
  const response = stated(operation, 'response')
  if (!response) return undefined
  const context = inPythonMode(freeContext(programOf(operation), 'output'))
  const models = [...modelsIn(response)]
  // Only the first list is paged.
  const paged = pagination && models.find(([, model]) => collectionIn(model))?.[0]
  return models.map(([status, model]): Declared => {
    const value = force(model)
    if (isNone(value)) return { status, type: undefined }
    if (nameOf(value) === 'ninja.NOT_SET') return { status, type: UNKNOWN }
    const stream = is(value, 'subscripted') ? STREAMS[externalName(value.origin) ?? ''] : undefined
    if (stream && is(value, 'subscripted')) return { status, stream, type: convert(value.args[0], context) }
    const [item = termAt(model, known('typing.Any'))] = collectionIn(model) ?? []
    const sent = status === paged ? pagination?.pageOf(model, item) : model
    // A model may depend on a setting, and is then any of those that it can be.
    const options = sent && sent.node.kind !== 'name' && is(value, 'unknown') && value.options
    return {
      status,
      type: options
        ? union(options.map((each) => convert(termAt(sent, each), context)))
        : convert(sent, context),
    }
  })
}

interface Renderer {
  readonly mediaType: string
  /** It is Ninja's own, which sends the member of a plain enum as `str` spells it. */
  readonly isUsual: boolean
}

const changesBy = memo((cls: Class) =>
  methodsOf(cls, /^render$/).flatMap((fn) => {
    const data = fn.node.params[2]
    return data ? warningOf(`The renderer ${cls.name}`, [fn], data.name) : []
  }),
)

export function rendererOf(api: Instance | undefined): Renderer {
  const given = api && option(api, 'renderer')
  const renderer = given && byDefault(given)
  if (!given || (is(renderer, 'instance') && renderer.name === 'ninja.JSONRenderer'))
    return { mediaType: JSON_MEDIA, isUsual: true }
  const cls = is(renderer, 'instance') && renderer.cls.kind === 'class' ? renderer.cls : undefined
  for (const each of cls ? changesBy(cls) : []) programOf(given).queries.report(each)
  const overrides = (name: string): boolean => !!cls && !!findMember(cls, name)
  return {
    mediaType: textOf(cls && findMember(cls, 'media_type')?.value) ?? JSON_MEDIA,
    isUsual: isA(renderer, 'ninja.JSONRenderer') && !overrides('render') && !overrides('encoder_class'),
  }
}

/** A type as an operation's options have it dumped. */
function dumped(type: Type, operation: Instance, isUsual: boolean): Type {
  const program = programOf(operation)
  const isOn = (name: string): boolean | undefined => flagOrWarn(option(operation, name), name)
  const wanted: (Change | false | undefined)[] = [
    (isOn('exclude_unset') || isOn('exclude_defaults')) && 'Sparse',
    isOn('exclude_none') && 'NonNull',
    // `fieldCase` is the user's word on what the names are sent as.
    isOn('by_alias') ? 'ByAlias' : program.options.fieldCase === 'preserve' && 'ByName',
    isUsual && 'Spelt',
  ]
  return varyBy(type, wanted, program)
}

export function responseOf(
  { status, type, stream }: Declared,
  operation: Instance,
  renderer: Renderer,
): RouteResponse {
  const { mediaType, isUsual } = renderer
  const content: Content[] =
    !type || status === 204 || status === 304
      ? []
      : stream
        ? [{ mediaType: stream, type: STRING, item: dumped(type, operation, true) }]
        : /[/+]json$/.test(mediaType)
          ? [{ mediaType, type: dumped(type, operation, isUsual) }]
          : [{ mediaType, type: mediaType.startsWith('text/') ? STRING : UNKNOWN }]
  // Ninja's document has no entry for `...`.
  return { status, content, inferred: status === 'default' || undefined }
}

/** Adds the responses that `openapi_extra` states. What `response=` says of a type goes first. */
export function withExtraResponses(
  responses: readonly RouteResponse[],
  operation: Instance,
): RouteResponse[] {
  const all = new Map(responses.map((each) => [each.status, each]))
  for (const [key, term] of tableIn(tableIn(option(operation, 'openapi_extra')).get('responses'))) {
    const [status, entries] = [statusIn(key) ?? key, tableIn(term)]
    const media = [...tableIn(entries.get('content'))]
    const added = media.map(([mediaType, each]): Content => ({ mediaType, type: statedType(each, 'output') }))
    const own = (all.get(status)?.content ?? []).filter(({ type }) => type !== UNKNOWN || added.length === 0)
    const content = [
      ...own,
      ...added.filter((each) => !own.some(({ mediaType }) => mediaType === each.mediaType)),
    ]
    all.set(status, { status, doc: docText(entries.get('description')), content })
  }
  return [...all.values()]
}

const REFUSAL = ref('ninja#ValidationErrors')

/** Ninja sends it, but its document does not list it. */
const INVALID_REQUEST: RouteResponse = {
  status: 422,
  content: [{ mediaType: JSON_MEDIA, type: REFUSAL }],
  inferred: true,
}

const REFUSAL_TYPES = {
  ValidationErrors: [field('detail', array(ref('ninja#ValidationError')))],
  ValidationError: [
    field('loc', array(union([STRING, INTEGER]))),
    field('msg', STRING),
    field('type', STRING),
    field('ctx', map(STRING, UNKNOWN), true),
  ],
}

export const validationErrors = madeDeclarations('ninja', REFUSAL_TYPES)

function refusesInItsOwnWay(api: Instance): boolean {
  const overrides =
    /^(validation_error_from_error_contexts|on_exception|create_response|set_default_exception_handlers)$/
  const { cls } = api
  return (
    handlersOf(api).some(([key]) => nameOf(key) === 'ninja.ValidationError') ||
    (cls.kind === 'class' &&
      mro(cls).some(({ members }) => [...members.keys()].some((name) => overrides.test(name))))
  )
}

/** A 422 that the operation declares does not replace Ninja's own. */
export function withRefusal(
  responses: readonly RouteResponse[],
  api: Instance | undefined,
): readonly RouteResponse[] {
  if ((api && refusesInItsOwnWay(api)) || rendererOf(api).mediaType !== JSON_MEDIA) return responses
  const own = responses.find(({ status }) => status === 422)
  if (!own) return [...responses, INVALID_REQUEST]
  const type = union([...own.content.map((each) => each.type), REFUSAL])
  return responses.map((each) =>
    each === own ? { ...own, content: [{ mediaType: JSON_MEDIA, type }] } : each,
  )
}
