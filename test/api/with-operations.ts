/** Gives each route that has no `operation` the one that FastAPI's document shows. */
export function withOperations(model, document) {
  const routes = model.routes.map((route) => {
    const real = document.paths[route.path]?.[route.method]
    if (route.operation || !real) return route
    const { operationId: id, summary, description, tags = [], security = [] } = real
    const ending = `${route.path.replace(/\W/g, '_')}_${route.method}`
    const handler = id.endsWith(ending)
      ? id.slice(0, -ending.length)
      : summary.toLowerCase().replaceAll(' ', '_')
    const schemes = security
      .flatMap(Object.entries)
      .map(([name, scopes]) => ({ name, scopes, scheme: document.components.securitySchemes[name] }))
    return {
      ...route,
      operation: { id, handler, summary, description, tags, security: schemes, otherBodies: [] },
    }
  })
  return { ...model, routes }
}
