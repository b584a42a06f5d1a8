/** Makes the routes of one decorator or `add_api_route`, under the settings of the routers above it. */

import { type Method, type Route, VIEWS } from '../../../model/declarations.js'
import { typesOf, typesOfRoute } from '../../../model/walk.js'
import { entitiesIn, inView } from '../../declare/declarations.js'
import { docText } from '../../declare/docs.js'
import type { Routing } from '../../declare/library.js'
import { evaluate } from '../../evaluate/evaluate.js'
import { unwrap } from '../../evaluate/values.js'
import { argument } from '../../resolve/calls.js'
import { follow } from '../../resolve/objects.js'
import {
  type FunctionSymbol,
  type Scope,
  memoiseWeakly,
  positionOf,
  spell,
  warn,
} from '../../resolve/symbols.js'
import { inputsOf } from './dependencies.js'
import { withExtra } from './extra.js'
import { pathOf, template } from './paths.js'
import { requestOf } from './request.js'
import { responseModel, responsesOf } from './responses.js'
import { type Settings, option, sameSettings } from './routers.js'
import { INVALID_REQUEST } from './validation-error.js'
import { variantsIn } from './variants.js'
import type { Registration } from './wiring.js'

const METHODS: readonly Method[] = ['get', 'put', 'post', 'delete', 'options', 'head', 'patch', 'trace']
const NOTHING: Routing = { routes: [], needs: [], made: [] }

function methodsOf({ verb, call }: Registration): Method[] {
  const given = option(call, 'methods')
  if (!given) return [METHODS.find((method) => method === verb) ?? 'get']
  const value = evaluate(given, { defaults: true })
  if (!Array.isArray(value)) {
    const problem = `Source cannot tell the methods in ${spell(given.node)}, so the route is left out`
    warn('dynamic-route', given, `${problem}. List them as strings.`)
    return []
  }
  const names = value.map(unwrap).map((each) => typeof each === 'string' && each.toLowerCase())
  return METHODS.filter((method) => names.includes(method))
}

/** A form feed ends the part of a docstring that is meant for clients. */
function docOf({ call }: Registration, handler: FunctionSymbol | undefined): string | undefined {
  const description = docText(option(call, 'description')) ?? handler?.node.doc?.split('\f')[0]?.trim()
  return [docText(option(call, 'summary')), description].filter(Boolean).join('\n\n') || undefined
}

interface Placed {
  readonly step: Registration
  readonly settings: Settings
  readonly scope: Scope
}

const build = memoiseWeakly(({ step, settings }: Placed): Routing => {
  const { call, endpoint, scope } = step
  const written = argument(call, 0, 'path')
  const own = written ? pathOf(written) : call.open ? undefined : ''
  if (own === undefined) return NOTHING
  const path = template(settings.prefix + own)
  const target = follow(endpoint)
  const handler = target.kind === 'callee' ? target.fn : undefined
  const { world } = scope.module

  const { parameters, body, validates } = inView('input', () =>
    withExtra(requestOf(inputsOf(step, settings, responseModel(call, handler)), path), call),
  )
  const declared = inView('output', () => responsesOf(call, settings, handler))
  const covered = declared.some(({ status }) => [422, '4XX', 'default'].includes(status))
  const routes = methodsOf(step).map((method): Route => ({
    path,
    method,
    parameters,
    body: method === 'options' || method === 'trace' ? undefined : body,
    responses: validates && !covered ? [...declared, INVALID_REQUEST] : declared,
    doc: docOf(step, handler),
    deprecated: settings.deprecated ? '' : undefined,
    position: positionOf(handler ?? call),
  }))
  const types = routes.flatMap((route) =>
    VIEWS.flatMap((view) => typesOfRoute({ ...route, responses: declared }, view)),
  )
  const made = variantsIn(types, world)
  return {
    routes,
    made,
    needs: entitiesIn([...types, ...made.flatMap(({ output }) => typesOf(output))], world),
  }
})

/** By prefix, since a router can be included in several places. */
const placements = new WeakMap<Registration, Map<string, Placed>>()

/** The same routes as before, if neither the step nor anything that it inherits has changed. */
export function operationsOf(step: Registration, settings: Settings): Routing {
  const known = placements.get(step) ?? new Map<string, Placed>()
  let placed = known.get(settings.prefix)
  if (!placed || !sameSettings(placed.settings, settings)) {
    placed = { step, settings, scope: step.scope }
    placements.set(step, known.set(settings.prefix, placed))
  }
  return build(placed)
}
