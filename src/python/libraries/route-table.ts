/** Routes without a framework: a module-level dict from URLs to `def handler(request: In) -> Out`. */

import type { Route, View } from '../../model/declarations.js'
import type { Type } from '../../model/types.js'
import { convert } from '../declare/convert.js'
import { entitiesIn, inView } from '../declare/declarations.js'
import { freeContext } from '../declare/generics.js'
import type { Library, RouteFinder } from '../declare/library.js'
import { inBatches } from '../resolve/batches.js'
import { entriesOf } from '../resolve/calls.js'
import { stateOf } from '../resolve/conditions.js'
import { quietly } from '../resolve/memo.js'
import { meaning } from '../resolve/names.js'
import { type Entity, type Module, type Term, memoise, positionOf } from '../resolve/symbols.js'
import type { Expression } from '../syntax/summary.js'

const JSON_TYPE = 'application/json'

/** Judged by form alone, so that other dicts cause no look into other files. */
function mayBeTable(node: Expression): boolean {
  if (node.kind === 'binary') return node.operator === '|' && node.operands.some(mayBeTable)
  return (
    node.kind === 'dict' &&
    node.entries.some(
      ({ key, value }) =>
        (value.kind === 'name' || value.kind === 'attribute') &&
        (key?.kind !== 'string' || key.value.includes('/')),
    )
  )
}

/** A framework's request object, which says nothing of what is sent. */
function isPlumbing(annotation: Term): boolean {
  const symbol = meaning(annotation)
  return symbol.kind === 'external' && symbol.name.endsWith('Request') && symbol.known
}

function entryOf(path: string, handler: Term): { route: Route; needs: readonly Entity[] } | undefined {
  const fn = path.includes('/') ? quietly(() => meaning(handler)) : undefined
  if (fn?.kind !== 'function') return undefined
  const { node, scope } = fn
  // Without a leading slash the key may be a media type, so only the parameter's name tells.
  const request =
    node.params.find(({ name }) => name === 'request') ??
    (/^(https?:\/)?\//.test(path) ? node.params.find(({ annotation }) => annotation) : undefined)
  if (!request?.annotation || !node.returns || isPlumbing({ node: request.annotation, scope }))
    return undefined
  const typeOf = (annotation: Expression, view: View): Type =>
    inView(view, () => convert({ node: annotation, scope }, freeContext(view)))
  const [input, output] = [typeOf(request.annotation, 'input'), typeOf(node.returns, 'output')]
  const route: Route = {
    path,
    method: undefined,
    parameters: [],
    body: { mediaType: JSON_TYPE, type: input, required: true },
    responses: [{ status: 200, content: [{ mediaType: JSON_TYPE, type: output }] }],
    doc: node.doc,
    position: positionOf(fn),
  }
  return { route, needs: entitiesIn([input, output], scope.module.world) }
}

const entriesIn = memoise(({ scope }: Module) =>
  [...scope.bindings.values()].flatMap((bindings) => {
    const { target, guard } = bindings.at(-1) ?? {}
    if (target?.kind !== 'variable' || !mayBeTable(target.value.node)) return []
    if (target.node.directive === 'ignore' || stateOf(guard) === 'dead') return []
    const entries = quietly(() => entriesOf(target.value))?.entries ?? []
    return [...entries].flatMap(([path, handler]) => entryOf(path, handler) ?? [])
  }),
)

const entriesAmong = inBatches((batch) => batch.flatMap((module) => entriesIn(module)))

const findRoutes: RouteFinder = (modules) => {
  const entries = entriesAmong(modules).flat()
  return {
    routes: entries.map(({ route }) => route),
    needs: entries.flatMap(({ needs }) => needs),
    made: [],
  }
}

export const routeTable: Library = { packages: [], routes: () => Promise.resolve(findRoutes) }
