/** The parameters and the body that `openapi_extra` states for a handler that reads the request itself. */

import type { RouteParameter } from '../../../model/declarations.js'
import { docText } from '../../declare/docs.js'
import { flagOf, textOf } from '../../evaluate/evaluate.js'
import type { Call } from '../../resolve/calls.js'
import { elementsOf } from '../../resolve/loops.js'
import { type Term, warn } from '../../resolve/symbols.js'
import { PARAMETER_LOCATIONS } from './parameters.js'
import type { Request } from './request.js'
import { dictOf, statedType } from './responses.js'
import { option } from './routers.js'

function parameterOf(term: Term): RouteParameter[] {
  const entries = dictOf(term)
  const name = textOf(entries.get('name'))
  const location = PARAMETER_LOCATIONS.find((each) => each === textOf(entries.get('in')))
  if (name === undefined || !location) {
    const problem = 'Source cannot tell a parameter in openapi_extra, so it is missing'
    warn('dynamic-route', term, `${problem}. Write out its "name" and "in".`)
    return []
  }
  const optional = !flagOf(entries.get('required'))
  const doc = docText(entries.get('description'))
  return [{ key: name, name, in: location, type: statedType(term, 'input'), optional, doc }]
}

export function withExtra(request: Request, call: Call): Request {
  const extra = dictOf(option(call, 'openapi_extra'))
  const list = extra.get('parameters')
  const stated = (list ? (elementsOf(list) ?? [list]) : []).flatMap(parameterOf)
  const others = request.parameters.filter(
    (each) => !stated.some((one) => one.in === each.in && one.key === each.key),
  )
  const given = dictOf(extra.get('requestBody'))
  const [first] = dictOf(given.get('content'))
  const required = flagOf(given.get('required')) ?? false
  const body =
    request.body ?? (first && { mediaType: first[0], type: statedType(first[1], 'input'), required })
  return { ...request, parameters: [...others, ...stated], body }
}
