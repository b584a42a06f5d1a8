/** What a handler is seen to answer, and how that completes the responses that its route declares. */

import { STRING } from '../../model/build.js'
import type { Content, RouteResponse } from '../../model/declarations.js'
import type { Type } from '../../model/types.js'
import { joinTypes } from '../infer/unions.js'
import { optionsOf } from '../interpret/unknown.js'
import { type Slot, is } from '../interpret/values.js'

/** One way in which a route answers, with its body still a value. */
export interface Pending {
  /** `undefined` for the route's usual status, and `default` for one that is not known. */
  readonly status: number | 'default' | undefined
  /** `undefined` if there is no body, or one that is no JSON and whose kind is not known. */
  readonly mediaType: string | undefined
  /** `undefined` if it is not known. */
  readonly body?: Slot
  /** The handler returned a plain value, which the route's response class sends. */
  readonly isPlain?: boolean
  readonly isError?: boolean
}

export function statusesOf(given: Slot | undefined): Pending['status'][] {
  return optionsOf(given ?? null).map((each) => {
    const value = is(each, 'instance') ? each.primitive : each
    return typeof value === 'bigint' ? Number(value) : value === null ? undefined : 'default'
  })
}

export interface Answer extends Omit<Pending, 'body'> {
  readonly type: Type
}

export const isJson = ({ mediaType }: { readonly mediaType: string | undefined }): boolean =>
  !!mediaType?.endsWith('json')
const isSuccess = (status: Answer['status'] | string): boolean =>
  typeof status === 'number' && status >= 200 && status < 300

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

export interface Wanted {
  /** The type that the usual response declares. */
  readonly stated: Type | undefined
  /** That type is to give way to what is inferred. */
  readonly wantsType: boolean
  /** The usual response is a stream of events, whose items are not declared. */
  readonly isEvents?: boolean
  readonly infer: 'responses' | 'all'
}

/** The first of `declared` is the usual response. */
export function completeResponses(
  declared: readonly RouteResponse[],
  seen: readonly Answer[],
  { stated, wantsType, isEvents, infer }: Wanted,
): readonly RouteResponse[] {
  const [usual, ...others] = declared
  if (!usual) return declared
  const [first] = usual.content
  const answers = seen.map((each) => ({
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
    // A framework's own answer to invalid input has the same status as a handler's.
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
