/** The names of HTTP statuses, in `fastapi.status` and in `http.HTTPStatus`. */

import { evaluate } from '../../evaluate/evaluate.js'
import { type Value, unwrap } from '../../evaluate/values.js'
import { follow } from '../../resolve/objects.js'
import { type Term, spell } from '../../resolve/symbols.js'

const STATUSES = `100_CONTINUE 101_SWITCHING_PROTOCOLS 102_PROCESSING 103_EARLY_HINTS 200_OK 201_CREATED
  202_ACCEPTED 203_NON_AUTHORITATIVE_INFORMATION 204_NO_CONTENT 205_RESET_CONTENT 206_PARTIAL_CONTENT
  207_MULTI_STATUS 208_ALREADY_REPORTED 226_IM_USED 300_MULTIPLE_CHOICES 301_MOVED_PERMANENTLY 302_FOUND
  303_SEE_OTHER 304_NOT_MODIFIED 305_USE_PROXY 306_RESERVED 307_TEMPORARY_REDIRECT 308_PERMANENT_REDIRECT
  400_BAD_REQUEST 401_UNAUTHORIZED 402_PAYMENT_REQUIRED 403_FORBIDDEN 404_NOT_FOUND 405_METHOD_NOT_ALLOWED
  406_NOT_ACCEPTABLE 407_PROXY_AUTHENTICATION_REQUIRED 408_REQUEST_TIMEOUT 409_CONFLICT 410_GONE
  411_LENGTH_REQUIRED 412_PRECONDITION_FAILED 413_CONTENT_TOO_LARGE 413_REQUEST_ENTITY_TOO_LARGE
  414_URI_TOO_LONG 414_REQUEST_URI_TOO_LONG 415_UNSUPPORTED_MEDIA_TYPE 416_RANGE_NOT_SATISFIABLE
  416_REQUESTED_RANGE_NOT_SATISFIABLE 417_EXPECTATION_FAILED 418_IM_A_TEAPOT 421_MISDIRECTED_REQUEST
  422_UNPROCESSABLE_CONTENT 422_UNPROCESSABLE_ENTITY 423_LOCKED 424_FAILED_DEPENDENCY 425_TOO_EARLY
  426_UPGRADE_REQUIRED 428_PRECONDITION_REQUIRED 429_TOO_MANY_REQUESTS 431_REQUEST_HEADER_FIELDS_TOO_LARGE
  451_UNAVAILABLE_FOR_LEGAL_REASONS 500_INTERNAL_SERVER_ERROR 501_NOT_IMPLEMENTED 502_BAD_GATEWAY
  503_SERVICE_UNAVAILABLE 504_GATEWAY_TIMEOUT 505_HTTP_VERSION_NOT_SUPPORTED 506_VARIANT_ALSO_NEGOTIATES
  507_INSUFFICIENT_STORAGE 508_LOOP_DETECTED 510_NOT_EXTENDED 511_NETWORK_AUTHENTICATION_REQUIRED`

export const STATUS_VALUES: Readonly<Record<string, Value>> = Object.fromEntries(
  STATUSES.split(/\s+/).flatMap((status) => {
    const member = `http.HTTPStatus.${status.slice(4)}`
    const names = [`fastapi.status.HTTP_${status}`, member, `${member}.value`]
    return names.map((name) => [name, BigInt(status.slice(0, 3))])
  }),
)

/** `undefined` when source cannot tell. A wrapper around `status` keeps the number in the name. */
export function statusOf(term: Term): number | undefined {
  const held = follow(term)
  const value = unwrap(evaluate(term) ?? (held.kind === 'expression' ? evaluate(held) : undefined))
  const digits = typeof value === 'bigint' ? value : /\bHTTP_(\d{3})_\w+$/.exec(spell(term.node))?.[1]
  return digits === undefined ? undefined : Number(digits)
}

/** A dict with numbers for the keys that name a status. */
function withStatusKeys({ node, scope }: Term): Term {
  if (node.kind !== 'dict') return { node, scope }
  const entries = node.entries.map(({ key, value }) => {
    const status = key?.kind === 'attribute' ? statusOf({ node: key, scope }) : undefined
    return {
      key: status ? ({ kind: 'number', at: value.at, value: status, float: false } as const) : key,
      value,
    }
  })
  return { node: { ...node, entries }, scope }
}

/** What a dict of responses comes to, which may be in an attribute or a method of some object. */
export function settleResponses(term: Term): Term {
  const target = follow(term)
  return target.kind === 'expression' ? withStatusKeys(target) : term
}

export const allowsBody = (status: number): boolean => status >= 200 && ![204, 205, 304].includes(status)
