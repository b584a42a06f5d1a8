/** What a handler that yields sends: JSON Lines, or server-sent events. */

import { STRING, UNKNOWN } from '../../../model/build.js'
import { type Content, EVENT_STREAM, JSON_LINES } from '../../../model/declarations.js'
import type { Type } from '../../../model/types.js'
import { isVariable } from '../../declare/aliases.js'
import { partsOf, peel } from '../../declare/annotations.js'
import { convert } from '../../declare/convert.js'
import { freeContext } from '../../declare/generics.js'
import { externalName } from '../../declare/values.js'
import { bodyOf, isGenerator } from '../../interpret/functions.js'
import { programOf } from '../../interpret/program.js'
import { type Term, force, postponed } from '../../interpret/terms.js'
import { type Func, type Instance, type Value, is, nameOf } from '../../interpret/values.js'
import { walk } from '../../syntax/walk.js'
import { filtered } from './filters.js'
import type { ResponseClass } from './response-classes.js'

const EVENT = 'fastapi.ServerSentEvent'

const isEvent = (value: Value): boolean =>
  nameOf(value) === EVENT || (is(value, 'class') && value.externals.has(EVENT))

/** The `T` of `AsyncIterable[T]` and its kin. */
function itemIn(annotation: Term | undefined): Term | undefined {
  const value = annotation && force(peel(annotation).core)
  return is(value, 'subscripted') &&
    /^typing\.(Async)?(Iterable|Iterator|Generator)$/.test(externalName(value.origin) ?? '')
    ? value.args[0]
    : undefined
}

/** FastAPI sends the data of a `ServerSentEvent` unchecked, whatever the annotation says. */
function makesEvents(handler: Func): boolean {
  let found = false
  walk(bodyOf(handler), (node) => {
    if (node.kind !== 'call' || found) return
    const { callee, args, keywords } = node
    const hasData = args.length > 0 || keywords.some(({ name }) => !/^(comment|retry)$/.test(name ?? ''))
    // Only what is named like an event is looked up, as a look-up may read a module.
    const name = callee.kind === 'name' ? callee.id : callee.kind === 'attribute' ? callee.name : ''
    found = hasData && /event|sse/i.test(name) && isEvent(force(postponed(callee, handler.scope)))
  })
  return found
}

/** `undefined` if the route is no such stream. */
export function streamOf(
  route: Instance,
  chosen: ResponseClass | undefined,
  returns: Term | undefined,
  handler: Func | undefined,
): Content | undefined {
  if ((chosen && !chosen.events) || !handler || !isGenerator(handler)) return undefined
  // With a `response_model`, even `None`, FastAPI does not look at the annotation.
  const item = route.keywords.has('response_model') ? undefined : itemIn(returns)
  const declared = (term: Term): Type =>
    filtered(convert(term, freeContext(programOf(term), 'output')), route)
  if (!chosen) return { mediaType: JSON_LINES, type: STRING, item: item ? declared(item) : UNKNOWN }
  const hasEvents =
    (item && partsOf(item).some((part) => isEvent(isVariable(part) ? force(part.value) : part))) ||
    makesEvents(handler)
  const type = item && !hasEvents ? declared(item) : undefined
  // An item that may be anything may be an event too.
  return { mediaType: EVENT_STREAM, type: STRING, item: type?.kind === 'unknown' ? undefined : type }
}
