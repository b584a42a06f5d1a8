/** Describes one route, under the settings of the routers above it. */

import { type Method, type Route, VIEWS } from '../../../model/declarations.js'
import { typesOf, typesOfRoute } from '../../../model/walk.js'
import { entitiesIn, inView } from '../../declare/declarations.js'
import { docText } from '../../declare/docs.js'
import type { Routing } from '../../declare/library.js'
import { resultOf, textOf } from '../../declare/values.js'
import { title } from '../../interpret/builtins/strings.js'
import { listOf } from '../../interpret/heap.js'
import { positionOf, programOf } from '../../interpret/program.js'
import { termAt } from '../../interpret/terms.js'
import { type Func, type Instance } from '../../interpret/values.js'
import { copyOf } from '../../libraries/initialisers.js'
import { type Key, memo } from '../../query/memo.js'
import { pathText, template } from '../../routing/paths.js'
import { sortInputs } from '../../routing/request.js'
import { methodsIn, withExtra } from '../../routing/stated.js'
import { variantsIn } from '../../routing/variants.js'
import { demandsOf, handlerNeeds } from './dependencies.js'
import { withInferred } from './inference.js'
import { responseModel, responsesOf } from './responses.js'
import { warnOfRewriters } from './rewriters.js'
import { MADE_PATH, option } from './routers.js'
import { type Settings, sameSettings } from './settings.js'
import { INVALID_REQUEST } from './validation-error.js'

const NOTHING: Routing = { routes: [], needs: [], made: [] }

/** A form feed ends the part of a docstring that is meant for clients. */
function descriptionOf(route: Instance, handler: Func | undefined): string | undefined {
  const doc = handler?.node.kind === 'function' ? handler.node.doc : undefined
  return docText(option(route, 'description')) ?? (doc?.split('\f')[0]?.trim() || undefined)
}

function operationId(
  route: Instance,
  { uniqueId, tags, mount = '' }: Settings,
  name: string,
  whole: string,
  method: Method,
): string {
  const path = whole.slice(mount.length)
  const stated = textOf(option(route, 'operation_id'))
  if (stated !== undefined) return stated
  const asServed = (): Instance =>
    copyOf(
      route,
      Object.entries({ path, path_format: path, tags: listOf([...tags], route) }).map(([key, slot]) => [
        key,
        termAt(route, slot),
      ]),
    )
  const custom = uniqueId === undefined ? undefined : textOf(resultOf(termAt(route, uniqueId), [asServed()]))
  return custom ?? `${(name + path).replace(/[^\p{L}\p{N}_]/gu, '_')}_${method}`
}

interface Placed extends Key {
  readonly route: Instance
  readonly settings: Settings
}

const build = memo(({ route, settings }: Placed): Routing => {
  const program = programOf(route)
  const written = route.keywords.get(settings.included ? 'path' : MADE_PATH)
  const own = written && pathText(written)
  if (own === undefined) return NOTHING
  const path = template(settings.prefix + own)
  const { signature } = inView('input', program, () => handlerNeeds(route))
  const handler = signature.fn
  const model = responseModel(route, signature)

  const demands = inView('input', program, () => demandsOf(route, settings, model))
  const { parameters, body, otherBodies, validates, open } = inView('input', program, () =>
    withExtra(sortInputs(demands.inputs, path), option(route, 'openapi_extra')),
  )
  const declared = inView('output', program, () => responsesOf(route, settings, model, handler))
  inView('output', program, () => warnOfRewriters(route, settings))
  const covered = declared.some(({ status }) => [422, '4XX', 'default'].includes(status))
  const stated = validates && !covered ? [...declared, INVALID_REQUEST] : declared
  const responses = withInferred(stated, route, settings, signature, model)
  const name = textOf(route.keywords.get('name')) ?? handler?.name ?? 'endpoint'
  const [summary, description] = [docText(option(route, 'summary')), descriptionOf(route, handler)]
  const routes = methodsIn(route.keywords.get('methods') ?? termAt(route, null)).map((method): Route => ({
    path,
    method,
    parameters,
    body: method === 'options' || method === 'trace' ? undefined : body,
    responses,
    open: open || demands.open || undefined,
    doc: [summary, description].filter(Boolean).join('\n\n') || undefined,
    deprecated: settings.deprecated ? '' : undefined,
    position: positionOf(handler ?? route),
    operation: {
      id: operationId(route, settings, name, path, method),
      handler: name,
      summary: summary ?? title(name.replaceAll('_', ' ')),
      description,
      tags: settings.tags,
      security: demands.security,
      otherBodies,
      mount: settings.mount,
    },
  }))
  const types = routes.flatMap((each) =>
    VIEWS.flatMap((view) => typesOfRoute({ ...each, responses: declared }, view)),
  )
  const made = variantsIn(types, program)
  return {
    routes,
    made,
    inferred:
      responses === stated
        ? undefined
        : entitiesIn(
            routes.flatMap((each) => typesOfRoute(each, 'output')),
            program,
          ),
    needs: entitiesIn([...types, ...made.flatMap(({ output }) => typesOf(output))], program),
  }
})

/** By prefix, since a router can be included in several places. */
const placements = (): WeakMap<Instance, Map<string, Placed[]>> => new WeakMap()

/** The same routes as before, if neither the route nor anything that it inherits has changed. */
export function operationsOf(route: Instance, settings: Settings): Routing {
  const { queries } = programOf(route)
  const all = programOf(route).state(placements)
  const byPrefix = all.get(route) ?? new Map<string, Placed[]>()
  const earlier = byPrefix.get(settings.prefix) ?? []
  let placed = earlier.find((each) => sameSettings(each.settings, settings))
  if (!placed) {
    placed = { route, settings, owner: queries.createCell(undefined, undefined), cells: undefined }
    queries.link(route.owner, placed.owner)
    // A few apps may include a router alike. More than that are versions that edits have left behind.
    if (earlier.length >= 4) earlier.splice(0, 1).forEach(({ owner }) => queries.drop(owner))
    all.set(route, byPrefix.set(settings.prefix, [...earlier, placed]))
  }
  return build(placed)
}
