/** `components` and `operations`, as openapi-typescript names them. Each entry is one line that points at a type. */

import { VIEWS, type Route, type View } from '../../model/declarations.js'
import { compareText } from '../../model/link.js'
import { braces, propertyName, quote } from '../javascript.js'
import { componentsOf, type Instance, type Versions } from '../openapi/components.js'
import { endpointsOf, type Endpoint } from '../openapi/endpoints.js'
import { nameInView } from '../openapi/names.js'
import { createBlock, type Block } from './blocks.js'
import type { Printers } from './routes.js'
import { printType } from './types.js'

const OTHER_COMPONENTS = ['responses', 'parameters', 'requestBodies', 'headers', 'pathItems']

const inPaths = ({ route, method }: Endpoint): string => `paths[${quote(route.path)}]['${method}']`

function schemaEntries(
  endpoints: readonly Endpoint[],
  printers: Printers,
  indent: string,
  versionOf?: Versions,
): string[] {
  const { schemas, bodies } = componentsOf(
    endpoints,
    {
      input: printers.input.scope,
      output: printers.output.scope,
    },
    versionOf,
  )
  const print = ({ reference, view }: Instance): string => printType(reference, printers[view], indent)
  const entries = new Map<string, string>()
  const views = new Map<string, Partial<Record<View, Instance>>>()
  for (const [name, instances] of schemas) {
    const inOrder = instances.toSorted((a, b) => a.rank - b.rank)
    const [output, input] = VIEWS.map((wanted) => inOrder.find(({ view }) => view === wanted))
    const main = output ?? input
    if (main) entries.set(name, print(main))
    const stem = name.replace(/-(?:In|Out)put$/, '')
    views.set(stem, { output: output ?? views.get(stem)?.output, input: input ?? views.get(stem)?.input })
  }
  // Whether a class that goes both ways has one name or two varies with Pydantic's version, so it gets all three.
  for (const [stem, { output, input }] of views) {
    if (!output || !input || (entries.has(stem) && output.type.kind !== 'object')) continue
    if (!entries.has(stem)) entries.set(stem, print(output))
    for (const instance of [output, input]) entries.set(nameInView(stem, instance.view), print(instance))
  }
  for (const [endpoint, name] of bodies) {
    const mediaType = quote(endpoint.route.body?.mediaType ?? '')
    entries.set(name, `NonNullable<${inPaths(endpoint)}['requestBody']>['content'][${mediaType}]`)
  }
  return [...entries]
    .sort(([a], [b]) => compareText(a, b))
    .map(([name, type]) => `${indent}${propertyName(name)}: ${type}`)
}

/** Both declarations, which go beside `paths`. */
export function printLookups(
  printers: Printers,
  indent: string,
  exported: boolean,
  versionOf?: Versions,
): string {
  const endpoints = endpointsOf(printers.output.scope.model.routes)
  const inner = `${indent}  `
  const components = [
    `${inner}schemas: ${braces(schemaEntries(endpoints, printers, `${inner}  `, versionOf), inner)}`,
    ...OTHER_COMPONENTS.map((name) => `${inner}${name}: never`),
  ]
  const operations = endpoints.map((endpoint) => `${inner}${propertyName(endpoint.id)}: ${inPaths(endpoint)}`)
  const start = `${indent}${exported ? 'export ' : ''}interface`
  return `${start} components ${braces(components, indent)}\n\n${start} operations ${braces(operations, indent)}`
}

const written = new WeakMap<object, { readonly keys: readonly object[]; readonly block: Block }>()

/** The same for the ambient file. `routes` has an object for each route, and the text is reused while all stay. */
export function lookupsBlock(
  routes: ReadonlyMap<Route, object>,
  printers: Printers,
  indent: string,
  versionOf: Versions,
): Block {
  const keys = [...routes.values()]
  const first = keys[0] ?? keys
  const known = written.get(first)
  if (known?.keys.length === keys.length && known.keys.every((key, index) => key === keys[index]))
    return known.block
  const block = createBlock(() => printLookups(printers, indent, true, versionOf))
  written.set(first, { keys, block })
  return block
}
