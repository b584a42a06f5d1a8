/** Subclasses of `APIRouter` that change a route on its way in, as those do that trim a trailing slash. */

import { evaluate } from '../../evaluate/evaluate.js'
import { type Call, argument, directCall } from '../../resolve/calls.js'
import { mro } from '../../resolve/classes.js'
import { stateOf } from '../../resolve/conditions.js'
import { enter, methodOf } from '../../resolve/instances.js'
import { type Scope, type Term, spell } from '../../resolve/symbols.js'
import { type Router, flag } from './routers.js'

/** The call of `super().name(…)` by which the route stays in the schema. */
function passedOn(scope: Scope, name: string): Call | undefined {
  const calls = scope.statements.flatMap(({ node, guard }) => {
    const value = 'value' in node ? node.value : undefined
    const upward = value?.kind === 'call' && spell(value.callee) === `super(…).${name}`
    return (upward && stateOf(guard) !== 'dead' && directCall({ node: value, scope })) || []
  })
  return calls.find((call) => flag(call, 'include_in_schema') !== false) ?? calls[0]
}

/** The call as FastAPI gets it. Of what an override changes, only the plain values that source tells count. */
export function afterOverrides({ instance }: Router, verb: string, written: Call, endpoint: Term): Call {
  const owners = instance.cls ? mro(instance.cls) : []
  let call = written
  for (const name of new Set([verb, verb === 'add_api_route' ? verb : 'api_route', 'add_api_route'])) {
    for (const method of owners.flatMap(
      ({ methods }) => methods.findLast((each) => each.name === name) ?? [],
    )) {
      const path = argument(call, 0, 'path')
      if (!path) return call
      const keywords = new Map([...call.keywords].filter(([key]) => key !== 'path' && key !== 'endpoint'))
      const args = name === 'add_api_route' ? [path, endpoint] : [path]
      const next = passedOn(enter(methodOf(method, instance), { ...call, args, keywords }), name)
      const given = new Map(next?.keywords).set('path', (next && argument(next, 0, 'path')) ?? path)
      for (const [key, term] of given) {
        if (/^(string|boolean|bigint)$/.test(typeof evaluate(term))) keywords.set(key, term)
      }
      call = { ...call, args: [path], keywords }
    }
  }
  return call
}
