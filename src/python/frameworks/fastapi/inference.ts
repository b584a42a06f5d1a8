/** Completes a route's declared responses with what its handler is seen to send. */

import type { RouteResponse } from '../../../model/declarations.js'
import type { Type } from '../../../model/types.js'
import { children } from '../../../model/walk.js'
import { PYDANTIC_ENCODER } from '../../infer/json.js'
import { programOf } from '../../interpret/program.js'
import type { Signature } from '../../interpret/signatures.js'
import { type Term, force } from '../../interpret/terms.js'
import { byDefault } from '../../interpret/unknown.js'
import { type Func, type Instance, is } from '../../interpret/values.js'
import { memo } from '../../query/memo.js'
import { completeResponses, isJson } from '../../routing/answers.js'
import { answersOf } from './answers.js'
import { signatureIn } from './dependencies.js'
import { JSONABLE } from './encoding.js'
import { responseClassOf } from './response-classes.js'
import { option } from './routers.js'
import type { Settings } from './settings.js'

/** Whether an annotation is just `dict`, `list` or the like, with nothing that makes Pydantic drop or change a part. */
const isLoose = (type: Type): boolean =>
  /^(unknown|map|array|union|null)$/.test(type.kind) &&
  (type.kind === 'map' ? [type.values] : children(type)).every(isLoose)

const FILTERS = ['include', 'exclude', 'exclude_unset', 'exclude_defaults', 'exclude_none', 'by_alias']

/** One function often serves several routes. */
const answersOfFunction = memo((endpoint: Func) =>
  answersOf({ endpoint, signature: signatureIn(endpoint), encoder: JSONABLE, errors: undefined }, endpoint),
)

/** The first of `declared` is the usual response. */
export function withInferred(
  declared: readonly RouteResponse[],
  route: Instance,
  settings: Settings,
  signature: Signature,
  model: Term | undefined,
): readonly RouteResponse[] {
  const { infer = 'responses', hidesRoutes } = programOf(route).options
  const [usual] = declared
  const first = usual?.content[0]
  const stated = first?.item ?? (first && isJson(first) ? first.type : undefined)
  const chosen = responseClassOf(
    settings.responseClass === undefined ? undefined : byDefault(settings.responseClass),
  )
  const isEvents = !!chosen?.events && first?.item === undefined && !model
  // These options reach any model that is returned, but no dict.
  const isFiltered = !!model && FILTERS.some((name) => option(route, `response_model_${name}`) !== undefined)
  const wantsType =
    !isFiltered && (stated ? stated.kind === 'unknown' || (infer === 'all' && isLoose(stated)) : isEvents)
  if (!infer || hidesRoutes || !usual || (!wantsType && infer !== 'all') || chosen?.renders) return declared

  const endpoint = force(route.keywords.get('endpoint') ?? null)
  const encoder = model ? PYDANTIC_ENCODER : JSONABLE
  const answers =
    infer !== 'all' && !model && is(endpoint, 'function')
      ? answersOfFunction(endpoint)
      : answersOf({ endpoint, signature, encoder, errors: infer === 'all' ? settings : undefined }, route)
  return completeResponses(declared, answers, { stated, wantsType, isEvents, infer })
}
