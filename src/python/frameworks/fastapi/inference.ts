/** Completes a route's declared responses with what its handler is seen to send. */

import { STRING } from '../../../model/build.js'
import type { Content, RouteResponse } from '../../../model/declarations.js'
import type { Type } from '../../../model/types.js'
import { children } from '../../../model/walk.js'
import { PYDANTIC_ENCODER } from '../../infer/json.js'
import { joinTypes } from '../../infer/unions.js'
import { programOf } from '../../interpret/program.js'
import type { Signature } from '../../interpret/signatures.js'
import { type Term, force } from '../../interpret/terms.js'
import { byDefault } from '../../interpret/unknown.js'
import type { Instance } from '../../interpret/values.js'
import { type Answer, answersOf } from './answers.js'
import { JSONABLE } from './encoding.js'
import { responseClassOf } from './response-classes.js'
import type { Settings } from './settings.js'

const isJson = ({ mediaType }: { readonly mediaType: string | undefined }): boolean =>
  !!mediaType?.endsWith('json')
const isSuccess = (status: Answer['status'] | string): boolean =>
  typeof status === 'number' && status >= 200 && status < 300

/** Whether an annotation is just `dict`, `list` or the like, with nothing that makes Pydantic drop or change a part. */
const isLoose = (type: Type): boolean =>
  /^(unknown|map|array|union|null)$/.test(type.kind) &&
  (type.kind === 'map' ? [type.values] : children(type)).every(isLoose)

function contentOf(answers: readonly Pick<Answer, 'mediaType' | 'type'>[]): Content[] {
  const mediaTypes = new Set(answers.flatMap(({ mediaType }) => mediaType ?? []))
  return [...mediaTypes].map((mediaType) => {
    const types = answers.flatMap((each) => (each.mediaType === mediaType ? [each.type] : []))
    const type = types.length === 1 && types[0] ? types[0] : joinTypes(types)
    return {
      mediaType,
      type: isJson({ mediaType }) ? type : STRING,
      inferred: type.kind !== 'unknown' || undefined,
    }
  })
}

/** The first of `declared` is the usual response. */
export function withInferred(
  declared: readonly RouteResponse[],
  route: Instance,
  settings: Settings,
  signature: Signature,
  model: Term | undefined,
): readonly RouteResponse[] {
  const { infer = 'responses' } = programOf(route).options
  const [usual, ...others] = declared
  const first = usual?.content[0]
  const stated = first?.item ?? (first && isJson(first) ? first.type : undefined)
  const chosen = responseClassOf(
    settings.responseClass === undefined ? undefined : byDefault(settings.responseClass),
  )
  const isEvents = !!chosen?.events && first?.item === undefined && !model
  const wantsType = stated ? stated.kind === 'unknown' || (infer === 'all' && isLoose(stated)) : isEvents
  if (!infer || !usual || (!wantsType && infer !== 'all') || chosen?.renders) return declared

  const answers = answersOf(
    {
      endpoint: force(route.keywords.get('endpoint') ?? null),
      signature,
      encoder: model ? PYDANTIC_ENCODER : JSONABLE,
      errors: infer === 'all' ? settings : undefined,
    },
    route,
  ).map((each) => ({
    ...each,
    status: each.status ?? usual.status,
    type: each.isPlain && stated && (!wantsType || each.type.kind === 'unknown') ? stated : each.type,
  }))
  const isListed = (status: Answer['status'] | string): boolean =>
    declared.some((each) => each.status === status)
  // A client takes any success for the usual one, unless the others are listed.
  const isUsual = ({ status, isError }: (typeof answers)[number]): boolean =>
    !isError &&
    (status === usual.status ||
      status === 'default' ||
      (infer !== 'all' && isSuccess(status) && !isListed(status)))
  const own = answers.filter(isUsual)

  let { content } = usual
  if (first && (first.item || isEvents)) {
    const type = wantsType && own.every(({ isPlain }) => isPlain) ? contentOf(own)[0]?.type : undefined
    if (type && type.kind !== 'unknown') content = [{ ...first, item: type, inferred: true }]
  } else if (wantsType && (own.length > 0 || answers.some((each) => !each.isError && !isJson(each))))
    content = contentOf(own).map((each) => (each.type === stated ? { ...each, inferred: undefined } : each))
  const responses = new Map([{ ...usual, content }, ...others].map((each) => [each.status, each]))
  const further =
    infer === 'all' ? answers.filter((each) => each.isError || each.status !== usual.status) : []
  for (const status of new Set(further.map((each) => each.status))) {
    const old = responses.get(status)
    const found = further.filter((each) => each.status === status && !(each.isPlain && !stated))
    const isTyped = old?.content.some(({ type }) => type.kind !== 'unknown')
    // FastAPI's own answer to invalid input has the same status as a handler's.
    if (status === usual.status || (isTyped && status !== 422)) continue
    const earlier = isTyped ? (old?.content ?? []) : []
    const hasBody = status !== 204 && status !== 304
    responses.set(status, {
      status,
      inferred: true,
      ...old,
      content: hasBody ? contentOf([...earlier, ...found]) : [],
    })
  }
  return [...responses.values()]
}
