/** How an app answers an exception: by a handler of its own, or as FastAPI answers an `HTTPException`. */

import { STRING } from '../../../model/build.js'
import { invoke, withArgs } from '../../interpret/calls.js'
import { findMember, mro } from '../../interpret/classes.js'
import { valueUnder } from '../../interpret/conditions.js'
import { append, dictOf, instanceOf, listOf, store, tupleOf } from '../../interpret/heap.js'
import { pairsOf } from '../../interpret/iteration.js'
import { force } from '../../interpret/terms.js'
import { choice, optionsOf, present, typed, unknown } from '../../interpret/unknown.js'
import {
  type Call,
  type Instance,
  type Site,
  type Slot,
  type Value,
  argument,
  is,
  isSequence,
  known,
  nameOf,
  native,
} from '../../interpret/values.js'
import { type Pending, statusesOf } from '../../routing/answers.js'
import { HTTP_EXCEPTION } from './encoding.js'
import { JSON_RESPONSE, responseClassOf } from './response-classes.js'
import { answersOfResponse } from './response-objects.js'

/** Among the attributes of an app's router: pairs of a class or a status, and its handler. */
const HANDLERS = '<exception handlers>'

export type ExceptionHandler = readonly [key: Value, handler: Value]

export function startHandlers(router: Instance, site: Call): void {
  const given = site.keywords.get('exception_handlers')
  const pairs = given && is(force(given), 'dict') ? pairsOf(given, site) : []
  store(
    router,
    HANDLERS,
    listOf(
      pairs.map((pair) => tupleOf([...pair], site)),
      site,
    ),
    site,
  )
}

/** `add_exception_handler`, and the decorator `exception_handler`. */
export function handlerMethod(router: Instance, name: string): Slot | undefined {
  const add = (site: Call): Slot => {
    const [list, handler] = [force(router.keywords.get(HANDLERS)), argument(site, 1, 'handler') ?? null]
    if (isSequence(list))
      append(list, tupleOf([argument(site, 0, 'exc_class_or_status_code') ?? null, handler], site), site)
    return handler
  }
  if (name === 'add_exception_handler') return native((site) => (add(site), null))
  if (name !== 'exception_handler') return undefined
  return native(({ args }) => native((site) => add(withArgs(site, [...args, ...site.args]))))
}

/** `undefined` for a router that is no app's. */
export function handlersOf(router: Instance): ExceptionHandler[] | undefined {
  const list = force(router.keywords.get(HANDLERS))
  if (!isSequence(list)) return undefined
  return list.items.map((pair) => {
    const [key = null, handler = null] = (force(present(pair)) as { items?: Slot[] }).items?.map(force) ?? []
    return [key, handler]
  })
}

function handlerFor(
  exception: Instance,
  handlers: readonly ExceptionHandler[],
  status: unknown,
): Value | undefined {
  const { cls } = exception
  const line = cls.kind === 'class' ? [...mro(cls), ...cls.externals] : [cls.name]
  const isHttp = line.includes(HTTP_EXCEPTION)
  // FastAPI's own handler comes before one for `Exception`.
  for (const wanted of [
    ...(isHttp && typeof status === 'number' ? [BigInt(status)] : []),
    ...line,
    ...(isHttp ? [] : ['builtins.Exception']),
  ]) {
    const found = handlers.findLast(([key]) => key === wanted || nameOf(key) === wanted)
    if (found) return found[1]
    if (wanted === HTTP_EXCEPTION) return undefined
  }
  return undefined
}

/** Must be called during the request. An exception that nothing handles gives a 500 in plain text, which is not listed. */
export function answersToException(
  raised: Value,
  handlers: readonly ExceptionHandler[],
  at: Site,
): Pending[] {
  const exception = is(raised, 'class') || is(raised, 'external') ? force(invoke(raised, [], at)) : raised
  if (!is(exception, 'instance')) return []
  const { cls, keywords } = exception
  const isHttp = cls.kind === 'class' ? cls.externals.has(HTTP_EXCEPTION) : cls.name === HTTP_EXCEPTION
  const given = (name: string): Slot | undefined =>
    keywords.get(name) ?? (cls.kind === 'class' ? findMember(cls, name)?.value : undefined)
  // One that was caught and is raised again has been noted where it arose.
  if (isHttp && (exception.any || !given('status_code'))) return []
  return statusesOf(isHttp ? given('status_code') : undefined).flatMap((status): Pending[] => {
    const handler = handlerFor(exception, handlers, status)
    if (handler === undefined) {
      const details = optionsOf(given('detail') ?? null).map((each) =>
        each === null ? typed(at, STRING) : each,
      )
      const body = dictOf(at, [['detail', exception.open ? unknown(at) : choice(details, unknown(at))]])
      return isHttp
        ? [{ status: status ?? 'default', mediaType: JSON_RESPONSE.mediaType, body, isError: true }]
        : []
    }
    const result = valueUnder({ cause: unknown(at), likely: undefined }, at, () =>
      invoke(handler, [instanceOf(known('fastapi.Request'), at), exception], at),
    )
    return optionsOf(result)
      .flatMap((each): Pending[] =>
        is(each, 'instance') && responseClassOf(each.cls)
          ? answersOfResponse(each, at)
          : [{ status: undefined, mediaType: JSON_RESPONSE.mediaType }],
      )
      .map((each) => ({ ...each, status: each.status ?? status ?? 'default', isError: true }))
  })
}
