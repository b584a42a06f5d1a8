/** The `openapi` target: the routes as an OpenAPI 3.1 document. */

import {
  EVENT_STREAM,
  type Content,
  type Route,
  type RouteParameter,
  type RouteResponse,
} from '../../model/declarations.js'
import { compareText } from '../../model/link.js'
import { NOTICE } from '../header.js'
import { schemaOf, type Context, type Schema } from '../json-schema/schemas.js'
import type { Writer } from '../options.js'
import { createLens } from '../typescript/scope.js'
import { componentsOf, schemaOfInstance, type Components, type Instance } from './components.js'
import { bodiesOf, endpointsOf, type Endpoint } from './endpoints.js'
import { normalise } from './names.js'

/** Keys whose value is `undefined` drop out when it is written as JSON. */
type Part = Readonly<Record<string, unknown>>

const unlessEmpty = <Item>(items: readonly Item[] | undefined): readonly Item[] | undefined =>
  items?.length ? items : undefined

const contentOf = (contents: readonly Content[], media: (content: Content) => Part): Part =>
  Object.fromEntries(contents.map((content) => [content.mediaType, media(content)]))

const parameterOf = (parameter: RouteParameter, context: Context): Part => ({
  name: parameter.key,
  in: parameter.in,
  required: parameter.in === 'path' || !parameter.optional,
  description: parameter.doc,
  deprecated: parameter.deprecated === undefined ? undefined : true,
  schema: schemaOf(parameter.type, context),
})

/** OpenAPI requires one. */
function descriptionOf({ status, doc }: RouteResponse): string {
  if (doc) return doc
  if (String(status).startsWith('2')) return 'Successful Response'
  return String(status) === '422' ? 'Validation Error' : 'Additional Response'
}

/** In OpenAPI the item of an event stream is the whole event. */
function itemSchemaOf({ mediaType, item }: Content, context: Context): Part | undefined {
  const schema = item && schemaOf(item, context)
  if (!schema || mediaType !== EVENT_STREAM) return schema
  const data = { type: 'string', contentMediaType: 'application/json', contentSchema: schema }
  return { type: 'object', properties: { data }, required: ['data'] }
}

const responseOf = (response: RouteResponse, context: Context): Part => ({
  description: descriptionOf(response),
  content:
    unlessEmpty(response.content) &&
    contentOf(response.content, (content) => ({
      schema: schemaOf(content.type, context),
      // `itemSchema` came with OpenAPI 3.2, and would make this document invalid.
      'x-oai-itemSchema': itemSchemaOf(content, context),
    })),
})

function requestBodyOf(endpoint: Endpoint, { bodies, contexts }: Components): Part | undefined {
  const { body } = endpoint.route
  if (!body) return undefined
  const name = bodies.get(endpoint)
  return {
    required: body.required,
    content: contentOf(bodiesOf(endpoint.route), ({ type }) => ({
      schema:
        name && type === body.type
          ? { $ref: `#/components/schemas/${name}` }
          : schemaOf(type, contexts.input),
    })),
  }
}

/** FastAPI lists each scheme once, with the scopes of all its uses. */
function securityOf({ operation }: Route): Part[] {
  const byName = new Map<string, string[]>()
  for (const { name, scopes } of operation?.security ?? [])
    byName.set(name, [...new Set([...(byName.get(name) ?? []), ...scopes])])
  return [...byName].map(([name, scopes]) => ({ [schemeName(name)]: scopes }))
}

/** Dots are allowed in a name, though Pydantic replaces them in its own. */
const schemeName = (name: string): string => name.split('.').map(normalise).join('.')

function operationOf(endpoint: Endpoint, components: Components): Part {
  const { route, id } = endpoint
  const { input, output } = components.contexts
  const responses = route.responses.map((response) => [response.status, responseOf(response, output)])
  return {
    tags: unlessEmpty(route.operation?.tags),
    summary: route.operation?.summary,
    description: route.operation ? route.operation.description : route.doc,
    operationId: id,
    deprecated: route.deprecated === undefined ? undefined : true,
    'x-incomplete': route.open || undefined,
    security: unlessEmpty(securityOf(route)),
    parameters: unlessEmpty(route.parameters.map((parameter) => parameterOf(parameter, input))),
    requestBody: requestBodyOf(endpoint, components),
    responses: unlessEmpty(responses) && Object.fromEntries(responses),
  }
}

function pathsOf(endpoints: readonly Endpoint[], components: Components): Part {
  const paths = new Map<string, Part>()
  for (const endpoint of endpoints) {
    const { path } = endpoint.route
    // A path lacks its slash where the prefix before it could not be worked out, of which the reader warns.
    const key = path.startsWith('/') ? path : `/${path}`
    paths.set(key, { ...paths.get(key), [endpoint.method]: operationOf(endpoint, components) })
  }
  return Object.fromEntries(paths)
}

const requiredCount = ({ type }: Instance): number =>
  type.kind === 'object' ? type.fields.filter((field) => !field.optional).length : 0

function schemasOf({ schemas, bodies, contexts }: Components): Part {
  const entries: [string, Schema][] = []
  for (const [name, instances] of schemas) {
    // A schema that also serves a request, or a sparse response, must let it leave out what has a default.
    const [instance] = instances.toSorted((a, b) => requiredCount(a) - requiredCount(b))
    if (instance) entries.push([name, schemaOfInstance(instance, contexts)])
  }
  for (const [{ route }, name] of bodies)
    if (route.body) entries.push([name, schemaOf(route.body.type, contexts.input)])
  return Object.fromEntries(entries.sort(([a], [b]) => compareText(a, b)))
}

export const writeOpenApi: Writer = (model, options) => {
  const endpoints = endpointsOf(model.routes)
  const components = componentsOf(endpoints, {
    input: createLens(model, options, 'input'),
    output: createLens(model, options, 'output'),
  })
  const schemes = endpoints
    .flatMap(({ route }) => route.operation?.security ?? [])
    .map(({ name, scheme }) => [schemeName(name), scheme])
  const document = {
    'x-comment': NOTICE,
    openapi: '3.1.0',
    info: { title: 'API', version: '0.0.0' },
    paths: pathsOf(endpoints, components),
    'x-paths-without-method': unlessEmpty(
      model.routes.filter(({ method }) => !method).map(({ path }) => path),
    ),
    components: {
      schemas: schemasOf(components),
      securitySchemes: unlessEmpty(schemes) && Object.fromEntries(schemes),
    },
  }
  return `${JSON.stringify(document, undefined, 2)}\n`
}
