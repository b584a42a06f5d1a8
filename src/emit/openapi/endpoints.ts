/** The routes that OpenAPI can describe, each under an id of its own. */

import type { Content, Method, Route } from '../../model/declarations.js'

export interface Endpoint {
  readonly route: Route
  readonly method: Method
  /** The framework's operation id, made unique. */
  readonly id: string
}

export const JSON_MEDIA = /[/+]json\s*(?:;|$)/i

export const isFormMedia = (mediaType: string): boolean =>
  /^(?:multipart\/form-data|application\/x-www-form-urlencoded)/i.test(mediaType)

/** The body in each media type that the route accepts. */
export const bodiesOf = ({ body, operation }: Route): Content[] =>
  body ? [body, ...(operation?.otherBodies ?? [])] : []

/** `name`, or else `name` and the lowest number from 2 that makes it free. It is then taken. */
export function claim(name: string, taken: Set<string>, separator = ''): string {
  let free = name
  for (let count = 2; taken.has(free); count++) free = `${name}${separator}${count}`
  taken.add(free)
  return free
}

/** Of two routes with one path and method, the first answers. An entry of a route table has no method. */
export function endpointsOf(routes: readonly Route[]): Endpoint[] {
  const served = new Map<string, Endpoint>()
  for (const route of routes) {
    const { method, path, operation } = route
    if (!method || served.has(`${method} ${path}`)) continue
    const id = operation?.id ?? `${path.replace(/\W/g, '_')}_${method}`.replace(/^_+/, '')
    served.set(`${method} ${path}`, { route, method, id })
  }
  // FastAPI gives every method of one route the same id, which OpenAPI forbids.
  const taken = new Set([...served.values()].map(({ id }) => id))
  const seen = new Set<string>()
  return [...served.values()].map((endpoint) => {
    const { id, method } = endpoint
    if (seen.has(id)) return { ...endpoint, id: claim(`${id}_${method}`, taken, '_') }
    seen.add(id)
    return endpoint
  })
}
