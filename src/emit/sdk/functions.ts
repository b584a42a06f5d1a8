/** One route as a function of the SDK. */

import type { RouteResponse } from '../../model/declarations.js'
import type { Field } from '../../model/types.js'
import { braces, docComment, inlineBraces, propertyName, quote } from '../javascript.js'
import type { Endpoint } from '../openapi/endpoints.js'
import { acceptedBodies, parameterGroup } from '../typescript/requests.js'
import type { Printers } from '../typescript/routes.js'
import { compactBraces, printType } from '../typescript/types.js'
import { ANY_BODY, failureType, isSuccess, requestType, resultOf } from './bodies.js'

/** A script cannot set the cookies of a request, so those parameters are left to the browser. */
const LOCATIONS = ['path', 'query', 'header'] as const

/** What a caller passes, beside the settings. */
function partsOf({ route }: Endpoint): Pick<Field, 'key' | 'type' | 'optional'>[] {
  const parts = LOCATIONS.flatMap((key) => {
    const group = parameterGroup(route, key)
    return group ? [{ key, ...group }] : []
  })
  const [body] = acceptedBodies(route)
  return body ? [...parts, { key: 'body', type: requestType(body), optional: !route.body?.required }] : parts
}

/** With its comment, and without a body. */
export function printSignature(endpoint: Endpoint, name: string, printers: Printers, indent: string): string {
  const { input, output } = printers
  const { route } = endpoint
  const parts = partsOf(endpoint)
  const inner = `${indent}  `
  const lines = parts.map(
    ({ key, type, optional }) => `${inner}${key}${optional ? '?' : ''}: ${printType(type, input, inner)}`,
  )
  const type = parts.length > 0 ? `${compactBraces(lines, indent)} & CallOptions` : 'CallOptions'
  const options = `options${parts.every(({ optional }) => optional) ? '?' : ''}: ${type}`
  const { type: read, stream } = resultOf(endpoint)
  const one = stream === 'events' ? 'ServerEvent' : printType(read, output, indent)
  const result = stream ? `AsyncGenerator<${one}, void>` : one
  const start = `${docComment(route, indent)}${indent}export function ${output.mark(route.position)}${name}`
  return `${start}(${options}): Promise<${result}>`
}

/** The function's body, with its braces. */
export function printBody(endpoint: Endpoint, name: string): string {
  const { route, method } = endpoint
  const send = route.body?.mediaType ?? (acceptedBodies(route).length > 0 ? ANY_BODY : undefined)
  const { read, stream } = resultOf(endpoint)
  const facts = { name, method, path: route.path, send, read }
  const entries = Object.entries(facts).flatMap(([key, value]) =>
    value === undefined ? [] : [`${key}: ${quote(value)}`],
  )
  // JSON cannot hold a file, so a body that has one goes as a form where the route takes that too.
  if (route.operation?.otherBodies.some(({ mediaType }) => mediaType === 'multipart/form-data'))
    entries.push('upload: true')
  // Named here, so that a bundle without streams does not hold their code.
  if (stream) entries.push(`stream: $${stream}`)
  return braces([`  return $call(${inlineBraces(entries, ', ')}, options)`], '')
}

/** As in OpenAPI, a status goes before its range, and that before `default`. */
function statusType(status: RouteResponse['status'], all: readonly RouteResponse[]): string {
  const key = String(status)
  if (/^\d+$/.test(key)) return key
  const range = /^\dXX$/.test(key) ? key.charAt(0) : undefined
  const narrower = all
    .map((response) => String(response.status))
    .filter((other) => other !== key && /^\d(?:\d\d|XX)$/.test(other) && other.startsWith(range ?? ''))
    .map((other) => statusType(other, []))
  const whole = `$Range<${range ?? '3 | 4 | 5'}>`
  return narrower.length > 0 ? `Exclude<${whole}, ${narrower.join(' | ')}>` : whole
}

/** The function's entry in `$Errors`: a pair of status and body for each failure that its route declares. */
export function printErrors(endpoint: Endpoint, name: string, { output }: Printers, indent: string): string {
  const failures = endpoint.route.responses.filter((response) => !isSuccess(response))
  const pairs = failures.map((response) => {
    const body = printType(failureType(endpoint, response), output, indent)
    return `[${statusType(response.status, failures)}, ${body}]`
  })
  return `${indent}${propertyName(name)}: ${pairs.join(' | ') || 'never'}`
}
