/** The little that a snapshot keeps of where things came from: what the names of components and functions are made of. */

import type { Declaration, Model, Route } from '../../model/declarations.js'
import type { Type } from '../../model/types.js'
import { children, referencesIn, typesOf, typesOfRoute } from '../../model/walk.js'

/** Each is left out where it says nothing. */
export interface Origin {
  readonly module?: string | undefined
  readonly path?: string | undefined
  /** What the id has after a `?`, for a class as a route's response options send it. */
  readonly variant?: string | undefined
}

export const allTypes = (
  declarations: Iterable<Pick<Declaration, 'input' | 'output'>>,
  routes: readonly Route[],
): Type[] => [
  ...[...declarations].flatMap(({ output, input }) => [...typesOf(output), ...typesOf(input)]),
  ...routes.flatMap((route) => [...typesOfRoute(route, 'input'), ...typesOfRoute(route, 'output')]),
]

/** OpenAPI tells namesakes apart by their modules, and then spells out those of a generic and its arguments too. */
function withModules({ declarations, routes }: Model): Set<string> {
  const groups = new Map<string, string[]>()
  for (const { id, path } of routes.length > 0 ? declarations.values() : []) {
    const name = path.slice(path.lastIndexOf('.') + 1)
    groups.set(name, [...(groups.get(name) ?? []), id])
  }
  const ids = new Set([...groups.values()].filter((group) => group.length > 1).flat())
  const namesakes = new Set(ids)
  const types = new Set(ids.size > 0 ? allTypes(declarations.values(), routes) : [])
  for (const type of types) {
    const used = type.kind === 'ref' ? [...referencesIn([type])] : []
    if (used.some((id) => namesakes.has(id))) for (const id of used) ids.add(id)
    for (const child of children(type)) types.add(child)
  }
  return ids
}

export function originsIn(model: Model): (declaration: Declaration) => Origin {
  const needModule = withModules(model)
  return ({ id, module, path }) => ({
    module: needModule.has(id) ? module : undefined,
    path: path === model.names.get(id) ? undefined : path,
    variant: /#.*\?(\w+)$/s.exec(id)?.[1],
  })
}

export const idFor = (name: string, { variant }: Origin): string => `#${name}${variant ? `?${variant}` : ''}`

/** A route with, in place of its position, which of several handlers of one name it has, counted from 0. */
export type NumberedRoute = Route & { readonly namesake?: number | undefined }

export function numberHandlers(routes: readonly Route[]): NumberedRoute[] {
  const places = new Map<string, string[]>()
  return routes.map((route) => {
    if (!route.operation) return route
    const place = JSON.stringify(route.position)
    const known = places.get(route.operation.handler) ?? []
    places.set(route.operation.handler, known)
    if (!known.includes(place)) known.push(place)
    return { ...route, namesake: known.indexOf(place) || undefined }
  })
}

/** Gives two routes the same position exactly when they had the same handler. */
export const placeHandlers = (routes: readonly NumberedRoute[], file: string): Route[] =>
  routes.map(({ namesake = 0, ...route }, index) => ({
    ...route,
    position: { file: `${file}#${route.operation?.handler ?? index}`, line: namesake + 1, column: 1 },
  }))
