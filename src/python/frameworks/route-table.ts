/** Routes without a framework: a module-level dict from URLs to `def handler(request: In) -> Out`. */

import type { Route, View } from '../../model/declarations.js'
import type { Type } from '../../model/types.js'
import { convert } from '../declare/convert.js'
import { entitiesIn, inView } from '../declare/declarations.js'
import type { Entity } from '../declare/entities.js'
import { freeContext } from '../declare/generics.js'
import type { RouteFinder } from '../declare/library.js'
import { entriesOf } from '../declare/values.js'
import type { Module } from '../interpret/module.js'
import { positionOf, programOf, quietly } from '../interpret/program.js'
import { type Signature, signatureOf } from '../interpret/signatures.js'
import { trial } from '../interpret/tasks.js'
import { Term, force } from '../interpret/terms.js'
import { present } from '../interpret/unknown.js'
import { is } from '../interpret/values.js'
import { type Batch, memo } from '../query/memo.js'
import type { Expression } from '../syntax/summary.js'

const JSON_TYPE = 'application/json'

/** Judged by form alone, so that other dicts cause no look into other files. */
function mayBeTable(node: Expression | undefined): boolean {
  if (node?.kind === 'binary') return node.operator === '|' && node.operands.some(mayBeTable)
  return (
    node?.kind === 'dict' &&
    node.entries.some(
      ({ key, value }) =>
        (value.kind === 'name' || value.kind === 'attribute') &&
        (key?.kind !== 'string' || key.value.includes('/')),
    )
  )
}

/** A framework's request object, which says nothing of what is sent. */
function isPlumbing(annotation: Term): boolean {
  const value = force(annotation)
  return is(value, 'external') && value.name.endsWith('Request') && value.known
}

function routeOf(path: string, handler: Term): { route: Route; needs: readonly Entity[] } | undefined {
  const program = programOf(handler)
  const value = path.includes('/')
    ? quietly(handler, () => force(present(handler.held ?? handler)))
    : undefined
  if (!is(value, 'function') && !is(value, 'unknown')) return undefined
  const {
    parameters = [],
    returns,
    fn,
  } = trial(handler, () => signatureOf(value, handler)) as Partial<Signature>
  // Without a leading slash the key may be a media type, so only the parameter's name tells.
  const request =
    parameters.find(({ name }) => name === 'request') ??
    (/^(https?:\/)?\//.test(path) ? parameters.find(({ annotation }) => annotation) : undefined)
  if (!request?.annotation || !returns || fn?.node.kind !== 'function' || isPlumbing(request.annotation))
    return undefined
  const typeOf = (annotation: Term, view: View): Type =>
    inView(view, program, () => convert(annotation, freeContext(program, view)))
  const [input, output] = [typeOf(request.annotation, 'input'), typeOf(returns, 'output')]
  const route: Route = {
    path,
    method: undefined,
    parameters: [],
    body: { mediaType: JSON_TYPE, type: input, required: true },
    responses: [{ status: 200, content: [{ mediaType: JSON_TYPE, type: output }] }],
    doc: fn.node.doc,
    position: positionOf(fn),
  }
  return { route, needs: entitiesIn([input, output], program) }
}

const routesIn = memo((module: Module) =>
  [...module.definitions].flatMap(([id, definitions]) => {
    const node = definitions.at(-1)?.statement.node
    if (node?.kind !== 'assign' || !mayBeTable(node.value) || node.directive === 'ignore') return []
    const entries =
      quietly(module, () => entriesOf(new Term({ kind: 'name', id, at: node.at }, module.scope)))?.entries ??
      []
    return [...entries].flatMap(([path, handler]) => routeOf(path, handler) ?? [])
  }),
)

const routesAmong = memo(({ items }: Batch<Module>) => items.flatMap(routesIn))

export const readRouteTables: RouteFinder = ({ batches }) => {
  const entries = batches.flatMap(routesAmong)
  return { routes: entries.map(({ route }) => route), needs: entries.flatMap(({ needs }) => needs), made: [] }
}
