/** How a body crosses the wire, and so what type a caller sees. The run-time code follows the same rules. */

import { STRING, UNKNOWN, union } from '../../model/build.js'
import { EVENT_STREAM, type Content, type RouteResponse } from '../../model/declarations.js'
import type { Type } from '../../model/types.js'
import { JSON_MEDIA, isFormMedia, type Endpoint } from '../openapi/endpoints.js'
import { UNDEFINED } from '../typescript/members.js'

export const TEXT_MEDIA = /^text\/|[/+](?:xml|yaml|jsonl|x-ndjson|json-seq)\s*(?:;|$)/i

/** Stands for the media type of a body of which nothing is known. The value that is given decides. */
export const ANY_BODY = 'any'

const BLOB: Type = { kind: 'file' }

type Reading = 'json' | 'text' | 'blob'

const readingOf = ({ mediaType }: Content): Reading =>
  JSON_MEDIA.test(mediaType) ? 'json' : TEXT_MEDIA.test(mediaType) ? 'text' : 'blob'

const typeAsRead = (content: Content): Type =>
  ({ json: content.type, text: STRING, blob: BLOB })[readingOf(content)]

export const isSuccess = ({ status }: RouteResponse): boolean => String(status).startsWith('2')

const hasBody = ({ method }: Endpoint, { status }: RouteResponse): boolean =>
  method !== 'head' && !['204', '205', '304'].includes(String(status))

/** The type of an answer that is read as its `Content-Type` says. */
function answerType(endpoint: Endpoint, response: RouteResponse): Type {
  if (!hasBody(endpoint, response)) return UNDEFINED
  return response.content.length > 0 ? union(response.content.map(typeAsRead)) : UNKNOWN
}

/** openapi-fetch reads a failure as JSON if it can, and otherwise as text, whatever its media type. */
export function failureType(endpoint: Endpoint, response: RouteResponse): Type {
  const isBinary = response.content.some((content) => readingOf(content) === 'blob')
  return isBinary ? UNKNOWN : answerType(endpoint, response)
}

export interface Result {
  readonly type: Type
  /** Absent where the answer's `Content-Type` decides. */
  readonly read?: Reading | undefined
  /** Set if the function gives the items of a stream. `type` is then that of one item. */
  readonly stream?: Stream | undefined
}

/** JSON Lines, the JSON in each event, or whole events. */
type Stream = 'lines' | 'data' | 'events'

function streamOf({ mediaType, item }: Content): Stream | undefined {
  if (mediaType.split(';')[0]?.trim() === EVENT_STREAM) return item ? 'data' : 'events'
  return item && 'lines'
}

/** What a route's function resolves with. */
export function resultOf(endpoint: Endpoint): Result {
  const successes = endpoint.route.responses.filter(isSuccess)
  // The route redirects, and fetch follows it to an answer of which nothing is known.
  if (successes.length === 0) return { type: UNKNOWN }
  const filled = successes.filter((response) => hasBody(endpoint, response))
  const contents = filled.flatMap(({ content }) => content)
  // A `FileResponse` or `StreamingResponse` chooses its media type at run time.
  if (filled.length > 0 && contents.length === 0)
    return { type: filled.length < successes.length ? union([BLOB, UNDEFINED]) : BLOB, read: 'blob' }
  const [stream, ...rest] = new Set(contents.map(streamOf))
  if (stream && rest.length === 0) return { type: union(contents.map(({ item }) => item ?? UNKNOWN)), stream }
  const type = union(successes.map((response) => answerType(endpoint, response)))
  const [read, other] = new Set(contents.map(readingOf))
  return { type, read: type.kind === 'unknown' || other ? undefined : read }
}

/** A body that is neither JSON nor a form is sent as it is given. */
export function requestType({ mediaType, type }: Content): Type {
  if (JSON_MEDIA.test(mediaType) || isFormMedia(mediaType)) return type
  return type.kind === 'string' || type.kind === 'unknown' || type.kind === 'file'
    ? union([STRING, BLOB])
    : type
}
