/** Names each function of the SDK after its handler, with a prefix only where handlers share a name. */

import { camelCase, pascalCase, upperFirst } from '../../model/case.js'
import { addTo } from '../../model/groups.js'
import { freeName, identifier } from '../../model/naming.js'
import { claim, type Endpoint } from '../openapi/endpoints.js'

/** The SDK's own exports, the names of CommonJS, and `then`, which a dynamic import would call. */
const RESERVED = new Set(['configure', 'isApiError', 'responseOf', 'exports', 'require', 'then'])

/** It never starts with a capital or a `$`, so it hides nothing that the run-time code uses. */
function functionName(words: string): string {
  const name = words.replace(/^\p{Lu}+(?=\p{Lu}\p{Ll})|^\p{Lu}+/u, (capitals) => capitals.toLowerCase())
  return freeName(identifier(name.replaceAll('$', '_')), (each) => RESERVED.has(each))
}

const segmentsOf = ({ route }: Endpoint): string[] => route.path.split('/').filter(Boolean)
const isFixed = (segment: string): boolean => !segment.startsWith('{')
const wordsOf = (segments: readonly string[]): string =>
  segments.map((segment) => (isFixed(segment) ? '' : 'By') + pascalCase(segment)).join('')

function handlerOf(endpoint: Endpoint): string {
  const handler = endpoint.route.operation?.handler
  return handler ? camelCase(handler) : endpoint.method + wordsOf(segmentsOf(endpoint))
}

/** For each of several namesakes, its possible prefixes, best first. */
function prefixesOf(group: readonly Endpoint[]): string[][] {
  const paths = group.map(segmentsOf)
  const shared = new Set(paths[0]?.filter((segment) => paths.every((path) => path.includes(segment))))
  return group.map((endpoint) => {
    const own = segmentsOf(endpoint).filter((segment) => !shared.has(segment))
    return [
      pascalCase(endpoint.route.operation?.tags[0] ?? ''),
      wordsOf(own.filter(isFixed)),
      endpoint.method,
      wordsOf(own),
      endpoint.method + wordsOf(own),
    ]
  })
}

function namesFor(group: readonly Endpoint[], taken: Set<string>): [Endpoint, string][] {
  // Only one handler under several paths may keep its bare name: a new namesake must not take over old calls.
  const isOneHandler = new Set(group.map(({ route }) => JSON.stringify(route.position))).size === 1
  const prefixes = prefixesOf(group)
  const tellsApart = (prefix: string, level: number): boolean =>
    (prefix !== '' || isOneHandler) && prefixes.filter((other) => other[level] === prefix).length === 1
  return group.map((endpoint, index) => {
    const named = (prefix: string): string => functionName(prefix + upperFirst(handlerOf(endpoint)))
    const own = prefixes[index] ?? []
    const chosen = own.find((prefix, level) => tellsApart(prefix, level) && !taken.has(named(prefix)))
    return [endpoint, claim(named(chosen ?? (isOneHandler ? '' : endpoint.method)), taken)]
  })
}

/** In the order of `endpoints`. */
export function nameFunctions(endpoints: readonly Endpoint[]): Map<Endpoint, string> {
  const names = new Map(endpoints.map((endpoint) => [endpoint, functionName(handlerOf(endpoint))]))
  const groups = new Map<string, Endpoint[]>()
  for (const [endpoint, name] of names) addTo(groups, name, endpoint)
  const taken = new Set([...groups].filter(([, group]) => group.length === 1).map(([name]) => name))
  for (const group of groups.values()) {
    if (group.length > 1) for (const [endpoint, name] of namesFor(group, taken)) names.set(endpoint, name)
  }
  return names
}
