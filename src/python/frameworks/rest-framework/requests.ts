/** What a view and its serializers do while a handler is followed. */

import { freeContext } from '../../declare/generics.js'
import type { RequestRules } from '../../declare/library.js'
import { aside } from '../../infer/annotations.js'
import { programOf } from '../../interpret/program.js'
import { lazily, outsideRequest } from '../../interpret/requests.js'
import { type Term, force, termAt } from '../../interpret/terms.js'
import { type Instance, type Site, type Slot, is } from '../../interpret/values.js'
import { querySetOf } from '../../libraries/django/querysets.js'
import { sentValue } from '../../libraries/rest-framework/returns.js'
import { isSerializer, schemaType } from '../../libraries/rest-framework/types.js'
import { errorsOf } from './errors.js'
import { QUERY, REQUEST } from './exchange.js'
import { noteObject, readsRequest, statedModel } from './generic-views.js'
import { isGeneric } from './view-classes.js'

function errorsOfSerializer(serializer: Instance, at: Site): Slot {
  const read = () => errorsOf(schemaType(termAt(at, serializer), freeContext(programOf(at), 'input')), at)
  return lazily(at, () => sentValue(aside(at, read), at))
}

/** What each view started its request with. */
export const INITIAL_STATES = new WeakMap<Instance, ReadonlyMap<string, Term>>()

export const VIEW_REQUESTS: RequestRules = {
  attribute(value, name, at) {
    if (name === 'errors' && is(value, 'instance') && isSerializer(value))
      return errorsOfSerializer(value, at)
    // Code that cannot be followed is often given the view, and leaves its request and its action alone.
    const state = is(value, 'instance') && value.any ? INITIAL_STATES.get(value) : undefined
    if (state) Object.assign(value ?? {}, { any: undefined, open: undefined, keywords: new Map(state) })
    return undefined
  },
  call(callee, site, usual) {
    const view = is(callee, 'function') && callee.name.startsWith('get_') ? force(site.args[0]) : undefined
    if (!is(callee, 'function') || !is(view, 'instance') || !isGeneric(view)) return undefined
    // A table of classes by action is no state that requests change.
    if (callee.name === 'get_serializer_class') return outsideRequest(site, usual)
    if (callee.name === 'get_object') noteObject(site)
    const model =
      callee.name === 'get_queryset' && !readsRequest(view, callee.name) ? statedModel(view, site) : undefined
    return model && querySetOf(model, site)
  },
  effects: ['is_valid', 'query_params', 'FILES'],
  // A helper that is given the request or a serializer may validate its body.
  mayChange: (value) =>
    is(value, 'instance') && (value.name === REQUEST || value.name === QUERY || isSerializer(value)),
}
