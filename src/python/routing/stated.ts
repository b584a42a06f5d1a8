/** What a route's options state of it: its methods, statuses, and parts of OpenAPI that are written out. */

import { UNKNOWN } from '../../model/build.js'
import type { Method, RouteParameter, View } from '../../model/declarations.js'
import type { Type } from '../../model/types.js'
import { docText } from '../declare/docs.js'
import { freeContext } from '../declare/generics.js'
import { entriesOf, flagOf, listedIn, plainOf, textOf } from '../declare/values.js'
import { programOf, warn } from '../interpret/program.js'
import { Term, force, termAt } from '../interpret/terms.js'
import { byDefault, causeOf, doubtOf, optionsOf, present, setting, unknown } from '../interpret/unknown.js'
import {
  NO_KEYWORDS,
  type Place,
  type Unknown,
  type Value,
  is,
  isSequence,
  nameOf,
} from '../interpret/values.js'
import { typeOfStated } from '../libraries/pydantic/custom-types.js'
import { PARAMETER_LOCATIONS, type SortedInputs } from './request.js'

const METHODS: readonly Method[] = ['get', 'put', 'post', 'delete', 'options', 'head', 'patch', 'trace']

export function methodsIn(given: Term): Method[] {
  const value = byDefault(given)
  const names = isSequence(value)
    ? value.items.map((each) => textOf(byDefault(present(each)))?.toLowerCase())
    : [undefined]
  if (names.includes(undefined)) {
    const cause = (isSequence(value) ? value.items.map((each) => force(present(each))) : [value])
      .map((each) => doubtOf(each, given))
      .find(Boolean)
    warn(
      'dynamic-route',
      given,
      `Cannot work out the methods of a route, so it is left out: ${causeOf(cause ?? unknown(given))}. List them as strings.`,
    )
  }
  return METHODS.filter((method) => names.includes(method))
}

/** A wrapper around `status` that is not installed keeps the number in the name. */
export function statusIn(value: Value): number | string | undefined {
  const plain = plainOf(value)
  const text =
    typeof plain === 'bigint' || typeof plain === 'string'
      ? String(plain)
      : /\bHTTP_(\d{3})_\w+$/.exec(nameOf(value) ?? '')?.[1]
  return text !== undefined && /^\d+$/.test(text)
    ? Number(text)
    : text?.toUpperCase().replace('DEFAULT', 'default')
}

export function warnOfGap(cause: Unknown, at: Place = cause): void {
  warn(
    'dynamic-route',
    at,
    `Part of this route's description is missing, because ${causeOf(cause)}. Write the dict as a literal.`,
  )
}

/** The entries of a dict that describes a part of a route. One that is there only under a condition counts. */
export function tableIn(term: Term | undefined): ReadonlyMap<string, Term> {
  const value = term && byDefault(present(term.held ?? term))
  if (!term || value === null) return NO_KEYWORDS
  const options = optionsOf(value ?? null).map((each) => entriesOf(termAt(term, each)))
  const cause = options.find((each) => each?.open)?.open
  if (options.includes(undefined) || cause) warnOfGap(cause ?? doubtOf(value, term) ?? unknown(term), term)
  // What a setting holds stays in the backend.
  const isSecret = is(force(term), 'unknown') && (force(term) as Unknown).options === undefined
  return new Map(
    options
      .flatMap((each) => [...(each?.entries ?? [])])
      .map(([key, item]) => [key, isSecret ? termAt(term, setting(term, item)) : item]),
  )
}

/** The `schema` of a part of OpenAPI that is written out. */
export function statedType(owner: Term, view: View): Type {
  const context = freeContext(programOf(owner), view)
  return (
    typeOfStated(entriesOf(owner)?.entries.get('schema'), {
      context,
      source: null,
      sourceType: () => undefined,
    }) ?? UNKNOWN
  )
}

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

/** Adds the parameters and the body that `openapi_extra` states for a handler that reads the request itself. */
export function withExtra(request: SortedInputs, written: Term | undefined): SortedInputs {
  const extra = tableIn(written)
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
