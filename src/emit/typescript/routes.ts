/** `paths`, in the shape that openapi-fetch reads, and the `Apis` union. */

import { union } from '../../model/build.js'
import type { Content, Route, RouteParameter, RouteResponse, View } from '../../model/declarations.js'
import type { Type } from '../../model/types.js'
import { braces, docComment, propertyName, quote } from '../javascript.js'
import { UNDEFINED } from './members.js'
import type { Printer } from './printer.js'
import { acceptedBodies, parameterGroup } from './requests.js'
import { compactBraces, printAnnotation, printType } from './types.js'

/** The namespaces through which routes name the types of each view. */
export const NAMESPACES: Readonly<Record<View, string>> = { output: 'Output', input: 'Input' }

export type Printers = Readonly<Record<View, Printer>>

const LOCATIONS: readonly RouteParameter['in'][] = ['query', 'header', 'path', 'cookie']

function printParameters(route: Route, printer: Printer, indent: string): string {
  const inner = `${indent}  `
  const lines = LOCATIONS.map((location) => {
    const group = parameterGroup(route, location)
    // `never` makes the client refuse parameters that the route does not take.
    if (!group) return `${inner}${location}?: never`
    return `${inner}${location}${group.optional ? '?' : ''}: ${printType(group.type, printer, inner)}`
  })
  return `${indent}parameters: ${compactBraces(lines, indent)}`
}

const INFERRED = 'Inferred from the handler.'

function printContent(content: readonly Content[], printer: Printer, indent: string): string {
  if (content.length === 0) return '{ content?: never }'
  const fields = content.map(({ mediaType, type, inferred }) => ({
    key: mediaType,
    name: '',
    type,
    optional: false,
    doc: inferred ? INFERRED : undefined,
  }))
  const items = content.flatMap(({ item }) => item ?? [])
  const item = items.length > 0 ? `; item: ${printType(union(items), printer, indent)}` : ''
  return `{ content: ${printType({ kind: 'object', fields }, printer, indent)}${item} }`
}

function printResponse(
  { status, doc, content, inferred }: RouteResponse,
  printer: Printer,
  indent: string,
): string {
  // openapi-fetch looks for 200, which the key '200' is not.
  const key = /^\d+$/.test(String(status)) ? Number(status) : propertyName(String(status))
  return `${docComment({ doc: inferred ? [doc, INFERRED].filter(Boolean).join('\n\n') : doc }, indent)}${indent}${key}: ${printContent(content, printer, indent)}`
}

/** A route's entry under its path. `indent` is that of the `paths` declaration. */
export function printOperation(route: Route, { input, output }: Printers, indent: string): string {
  const own = `${indent}    `
  const inner = `${own}  `
  const bodies = acceptedBodies(route)
  const responses = route.responses.map((response) => printResponse(response, output, `${inner}  `))
  const lines = [
    printParameters(route, input, inner),
    bodies.length > 0
      ? `${inner}requestBody${route.body?.required ? '' : '?'}: ${printContent(bodies, input, inner)}`
      : `${inner}requestBody?: never`,
    `${inner}responses: ${braces(responses, inner)}`,
  ]
  return `${docComment(route, own)}${own}${output.mark(route.position)}${route.method}: ${braces(lines, own)}`
}

function requestType(route: Route): Type {
  const [body] = acceptedBodies(route)
  if (body) return route.body?.required ? body.type : union([body.type, UNDEFINED])
  const query = parameterGroup(route, 'query')
  if (!query) return UNDEFINED
  return route.open && query.optional ? union([query.type, UNDEFINED]) : query.type
}

function responseType(route: Route): Type {
  const types = route.responses
    .filter(({ status }) => String(status).startsWith('2'))
    .flatMap(({ content }) => (content.length > 0 ? content.map(({ type }) => type) : [UNDEFINED]))
  return types.length > 0 ? union(types) : UNDEFINED
}

/** A route's member of `Apis`. `indent` is that of the declaration. */
export function printApi(route: Route, { input, output }: Printers, indent: string): string {
  const inner = `${indent}      `
  const lines = [
    `${inner}${output.mark(route.position)}url: ${quote(route.path)}`,
    route.method ? `${inner}method: ${quote(route.method)}` : `${inner}method?: undefined`,
    `${inner}request:${printAnnotation(requestType(route), input, inner)}`,
    `${inner}response:${printAnnotation(responseType(route), output, inner)}`,
  ]
  return `${indent}  | ${compactBraces(lines, `${indent}    `)}`
}

export interface RouteParts<Part> {
  operation(route: Route): Part
  api(route: Route): Part
}

/** The lines of both declarations. Of two routes with one path and method, the first answers. */
export function arrangeRoutes<Part>(
  routes: readonly Route[],
  parts: RouteParts<Part>,
  indent: string,
  exported: boolean,
): (string | Part)[] {
  const byPath = new Map<string, Route[]>()
  for (const route of routes) {
    const group = byPath.get(route.path) ?? []
    if (!group.some(({ method }) => method === route.method)) byPath.set(route.path, [...group, route])
  }
  const start = exported ? `${indent}export ` : indent
  const paths = [...byPath].flatMap(([path, group]) => {
    const operations = group.filter((route) => route.method).map((route) => parts.operation(route))
    return operations.length > 0 ? [`${indent}  ${quote(path)}: {`, ...operations, `${indent}  }`] : []
  })
  return [
    `${start}interface paths {`,
    ...paths,
    `${indent}}`,
    '',
    `${start}type Apis =${routes.length > 0 ? '' : ' never'}`,
    ...[...byPath.values()].flat().map((route) => parts.api(route)),
  ]
}
