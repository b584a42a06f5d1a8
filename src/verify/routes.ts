/** Compares the model's routes with the operations of a document. */

import { JSON_MEDIA, bodiesOf, endpointsOf, isFormMedia, type Endpoint } from '../emit/openapi/endpoints.js'
import { EVENT_STREAM, type Content, type Model, type Route, type View } from '../model/declarations.js'
import type { Position } from '../model/diagnostics.js'
import type { Type } from '../model/types.js'
import { checkDocument, entriesOf, isNode, listOf, nodeOf, type Node } from './document.js'
import { presence } from './kinds.js'
import { typeOfSchema } from './schemas.js'
import { documentSide, modelSide } from './sides.js'
import { createComparer, type Compare, type Comparison, type Place } from './types.js'

export interface Difference {
  /** `GET /jars`. A difference in a class names the first route that leads to it. */
  readonly route: string
  /** One line, which starts with the route. */
  readonly message: string
  /** Absent for a route that only the document has. */
  readonly position?: Position | undefined
}

export interface Verdict {
  readonly differences: readonly Difference[]
  /** How many operations both sides have. */
  readonly compared: number
  /** A line for each thing that could not be compared. These are no differences, but the user should see them. */
  readonly skipped: readonly string[]
}

interface Context {
  readonly document: Node
  readonly compare: Readonly<Record<View, Compare>>
  readonly report: Comparison['report']
}

const METHODS = ['get', 'put', 'post', 'delete', 'options', 'head', 'patch', 'trace']

/** Neither side's text may steer a terminal. */
const oneLine = (text: string): string => text.replace(/[\p{Cc}\u2028\u2029]/gu, ' ')

const routeName = (method: string, path: string): string => `${method.toUpperCase()} ${path}`
const at = (place: Place, subject: string): Place => ({ ...place, subject })

/** By route name, each with the parameters of its path added. */
function operationsOf(document: Node): Map<string, Node> {
  const operations = new Map<string, Node>()
  for (const [path, given] of entriesOf(document.paths).filter(([key]) => !key.startsWith('x-'))) {
    const item = nodeOf(document, given, `the path ${path}`)
    for (const method of METHODS.filter((each) => each in item)) {
      const operation = nodeOf(document, item[method], routeName(method, path))
      const parameters = [...listOf(item.parameters), ...listOf(operation.parameters)]
      operations.set(routeName(method, path), { ...operation, parameters })
    }
  }
  return operations
}

const contentOf = ({ content }: Node): Map<string, Type> =>
  new Map(
    entriesOf(content).map(([name, media]) => [name, typeOfSchema(isNode(media) ? media.schema : media)]),
  )

/** The JSON in each line or event of a stream, where the document says what that is. */
function itemOf({ content }: Node, mediaType: string): Type | undefined {
  const inside = (node: unknown, key: string): unknown => (isNode(node) ? node[key] : undefined)
  const media = inside(content, mediaType)
  const item = inside(media, 'itemSchema') ?? inside(media, 'x-oai-itemSchema')
  const schema =
    mediaType === EVENT_STREAM ? ['properties', 'data', 'contentSchema'].reduce(inside, item) : item
  const type = schema === undefined ? undefined : typeOfSchema(schema)
  return type?.kind === 'unknown' ? undefined : type
}

function compareParameters(route: Route, operation: Node, outer: Place, context: Context): void {
  const nameOf = (location: unknown, key: unknown): string =>
    `${String(location)} ${location === 'header' ? String(key).toLowerCase() : String(key)}`
  const listed = listOf(operation.parameters).map((each) =>
    nodeOf(context.document, each, `a parameter of ${outer.route}`),
  )
  const others = new Map(listed.map((each) => [nameOf(each.in, each.name), each]))
  for (const parameter of route.parameters) {
    const subject = nameOf(parameter.in, parameter.key)
    const place = { ...outer, subject, position: parameter.position ?? outer.position, withoutNull: true }
    const other = others.get(subject)
    others.delete(subject)
    if (!other) {
      // A placeholder has to be filled in even if no function asks for it.
      if (parameter.in !== 'path') context.report(place, 'this parameter', 'no such parameter')
      continue
    }
    const optional = other.required !== true && parameter.in !== 'path'
    if (parameter.optional !== optional)
      context.report(place, presence(parameter.optional), presence(optional))
    context.compare.input(parameter.type, typeOfSchema(other.schema), place)
  }
  for (const subject of others.keys())
    context.report(at(outer, subject), 'no such parameter', 'this parameter')
}

function compareContent(
  ours: readonly Content[],
  given: Node,
  view: View,
  place: Place,
  context: Context,
): void {
  const theirs = contentOf(given)
  // FastAPI lists untyped JSON, or nothing, for a response of which it knows nothing.
  const isUntyped = [...theirs].every(([name, { kind }]) => JSON_MEDIA.test(name) && kind === 'unknown')
  if (view === 'output' && (isUntyped || ours.some(({ inferred }) => inferred))) return
  const [a = '', b = ''] = [ours.map(({ mediaType }) => mediaType), [...theirs.keys()]].map(
    (names) => names.toSorted().join(', ') || 'no content',
  )
  if (a !== b) context.report(place, a, b)
  for (const { mediaType, type, item } of ours) {
    const otherItem = item && itemOf(given, mediaType)
    if (item && otherItem) context.compare[view](item, otherItem, place)
    const other = theirs.get(mediaType)
    // A stream as a whole is text, whatever the document says.
    const isText = view === 'output' && type.kind === 'string' && !JSON_MEDIA.test(mediaType)
    if (other && !isText)
      context.compare[view](type, other, { ...place, withoutNull: isFormMedia(mediaType) })
  }
}

function compareBody(route: Route, operation: Node, outer: Place, context: Context): void {
  const place = at(outer, 'body')
  const { body } = route
  if (!body || !operation.requestBody) {
    if (body || operation.requestBody) context.report(place, body ? 'one' : 'none', body ? 'none' : 'one')
    return
  }
  const other = nodeOf(context.document, operation.requestBody, `the body of ${outer.route}`)
  if (body.required !== (other.required === true))
    context.report(place, presence(!body.required), presence(body.required))
  compareContent(bodiesOf(route), other, 'input', place, context)
}

function compareResponses(route: Route, operation: Node, outer: Place, context: Context): void {
  const others = new Map(entriesOf(operation.responses).filter(([key]) => !key.startsWith('x-')))
  for (const { status, content, inferred } of route.responses) {
    const place = at(outer, `response ${status}`)
    const other = others.get(String(status))
    if (others.delete(String(status)))
      compareContent(
        content,
        nodeOf(context.document, other, `${place.subject} of ${outer.route}`),
        'output',
        place,
        context,
      )
    else if (!inferred) context.report(place, 'this status', 'no such status')
  }
  for (const status of others.keys())
    context.report(at(outer, `response ${status}`), 'no such status', 'this status')
}

function compareLabels(
  { route, method }: Endpoint,
  other: Node,
  place: Place,
  { report, document }: Context,
): void {
  const same = (subject: string, ours: readonly unknown[], theirs: readonly unknown[]): void => {
    const [a = '', b = ''] = [ours, theirs].map(
      (list) => [...new Set(list.map(String))].sort().join(', ') || 'none',
    )
    if (a !== b) report(at(place, subject), a, b)
  }
  same('deprecated', [route.deprecated !== undefined], [other.deprecated === true])
  const { operation } = route
  if (!operation) return
  // The id of a route with several methods ends in whichever of them Python's set gives first.
  const stem = (id: unknown): string =>
    String(id).replace(new RegExp(`_(?:${METHODS.join('|')})$`), `_${method}`)
  if (other.operationId !== undefined) same('operation id', [stem(operation.id)], [stem(other.operationId)])
  same('tags', operation.tags, listOf(other.tags))
  const withScopes = (name: string, scopes: readonly unknown[]): string[] => [
    name,
    ...scopes.map((scope) => `${name}:${String(scope)}`),
  ]
  same(
    'security',
    operation.security.flatMap(({ name, scopes }) => withScopes(name, scopes)),
    listOf(other.security ?? document.security)
      .flatMap(entriesOf)
      .flatMap(([name, scopes]) => withScopes(name, listOf(scopes))),
  )
}

/** Throws a `DocumentError` if `given` is not a sound OpenAPI document. */
export function compareWithDocument(model: Model, given: unknown): Verdict {
  const document = checkDocument(given)
  const differences = new Map<string, Difference>()
  const report: Context['report'] = ({ route, subject, position }, ours, theirs) => {
    const detail = `${subject && `, ${subject}`}: ${ours} in the source, ${theirs} in the document.`
    // Both views of a class can show one difference, and so can each route that shares a parameter.
    const key = position && subject ? JSON.stringify(position) + detail : route + detail
    if (!differences.has(key)) differences.set(key, { route, message: oneLine(route + detail), position })
  }
  const dangling = new Set<string>()
  const theirs = documentSide(document, dangling)
  const comparerOf = (view: View): Compare =>
    createComparer({ view, ours: modelSide(model, view), theirs, report })
  const context = { document, report, compare: { input: comparerOf('input'), output: comparerOf('output') } }

  const operations = operationsOf(document)
  const total = operations.size
  const mounts = new Set<string>()
  for (const endpoint of endpointsOf(model.routes)) {
    const { route, method } = endpoint
    const place = {
      route: routeName(method, route.path),
      subject: '',
      position: route.position,
      isLoose: route.operation?.looselyDocumented,
    }
    const operation = operations.get(place.route)
    operations.delete(place.route)
    if (operation) {
      compareLabels(endpoint, operation, place, context)
      for (const step of [compareParameters, compareBody, compareResponses])
        step(route, operation, place, context)
    } else if (route.operation?.mount !== undefined) mounts.add(route.operation.mount)
    else report(place, 'this route', 'no such route')
  }
  for (const route of operations.keys())
    report({ route, subject: '', position: undefined }, 'no such route', 'this route')
  const skipped = [
    ...[...mounts].map(
      (path) => `Not compared: the application mounted at ${path || '/'}, which has a document of its own.`,
    ),
    ...[...dangling].map(
      (pointer) => `Not compared: ${pointer}, which the document refers to but does not hold.`,
    ),
  ].map(oneLine)
  return { differences: [...differences.values()], compared: total - operations.size, skipped }
}
