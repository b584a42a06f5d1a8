/** What a caller may pass to a route. An open route takes more than is known of it. */

import { UNKNOWN } from '../../model/build.js'
import type { Content, Route, RouteParameter } from '../../model/declarations.js'
import type { Type } from '../../model/types.js'
import { bodiesOf } from '../openapi/endpoints.js'

/** The parameters of one location as an object, or `undefined` when the route takes none there. */
export function parameterGroup(
  route: Route,
  location: RouteParameter['in'],
): { type: Type; optional: boolean } | undefined {
  const fields = route.parameters.filter((parameter) => parameter.in === location)
  // The path itself shows all its parameters.
  const extra = route.open && location !== 'path' ? UNKNOWN : undefined
  if (fields.length === 0 && !extra) return undefined
  return { type: { kind: 'object', fields, extra }, optional: fields.every((field) => field.optional) }
}

/** The body in each media type, the main one first. */
export function acceptedBodies(route: Route): Content[] {
  if (!route.open) return bodiesOf(route)
  // `fetch` refuses to send a body with these two.
  if (!route.body && route.method !== 'get' && route.method !== 'head')
    return [{ mediaType: 'application/json', type: UNKNOWN }]
  return bodiesOf(route).map(({ mediaType, type }) => ({
    mediaType,
    type: type.kind === 'object' ? { ...type, extra: UNKNOWN } : type,
  }))
}
