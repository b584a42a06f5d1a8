/** The parameters and the body that `openapi_extra` states for a handler that reads the request itself. */

import type { RouteParameter } from '../../../model/declarations.js'
import { docText } from '../../declare/docs.js'
import { flagOf, listedIn, textOf } from '../../declare/values.js'
import { warn } from '../../interpret/program.js'
import { Term } from '../../interpret/terms.js'
import type { Call } from '../../interpret/values.js'
import type { Request } from '../../routing/request.js'
import { PARAMETER_LOCATIONS } from './parameters.js'
import { statedType, tableIn } from './responses.js'
import { option } from './routers.js'

function parameterOf(term: Term): RouteParameter[] {
  const entries = tableIn(term)
  const name = textOf(entries.get('name'))
  const location = PARAMETER_LOCATIONS.find((each) => each === textOf(entries.get('in')))
  if (name === undefined || !location) {
    const problem = 'Cannot work out a parameter in openapi_extra, so it is missing'
    warn('dynamic-route', term, `${problem}. Write out its "name" and "in".`)
    return []
  }
  const optional = !flagOf(entries.get('required'))
  const doc = docText(entries.get('description'))
  return [{ key: name, name, in: location, type: statedType(term, 'input'), optional, doc }]
}

export function withExtra(request: Request, call: Call): Request {
  const extra = tableIn(option(call, 'openapi_extra'))
  const list = extra.get('parameters')
  const stated = (list ? (listedIn(list) ?? [list]) : []).flatMap(parameterOf)
  const others = request.parameters.filter(
    (each) => !stated.some((one) => one.in === each.in && one.key === each.key),
  )
  const given = tableIn(extra.get('requestBody'))
  const [first, ...rest] = tableIn(given.get('content'))
  const required = flagOf(given.get('required')) ?? false
  const body =
    request.body ?? (first && { mediaType: first[0], type: statedType(first[1], 'input'), required })
  const otherBodies = (request.body && first ? [first, ...rest] : rest)
    .filter(([mediaType]) => mediaType !== body?.mediaType)
    .map(([mediaType, term]) => ({ mediaType, type: statedType(term, 'input') }))
  return { ...request, parameters: [...others, ...stated], body, otherBodies }
}
