/** The `context` that a view gives a serializer, for a request of which little is known. */

import { BOOLEAN, STRING } from '../../../model/build.js'
import type { View } from '../../../model/declarations.js'
import { textOf } from '../../declare/values.js'
import { fail } from '../../interpret/errors.js'
import { listOf, objectOf } from '../../interpret/heap.js'
import type { Behaviour } from '../../interpret/natives.js'
import { programOf } from '../../interpret/program.js'
import { choice, perhaps, setting, typed, unknown } from '../../interpret/unknown.js'
import { type Instance, type Site, type Slot, argument, native } from '../../interpret/values.js'

export interface Occasion {
  readonly view: View
  /** The request has no query. */
  readonly plain: boolean
  /** Set when code has looked at the query. */
  asked: boolean
}

const TABLE = 'rest_framework.(table)'
const REQUEST = 'rest_framework.(request)'
/** For the table that is the query. The context is one too, to which a view may have added anything. */
const occasions = new WeakMap<Instance, Occasion>()

/** It may be the anonymous one, which has no columns. */
function ofAnyUser(name: string, at: Site): Slot | undefined {
  if (/^is_(staff|superuser|active|authenticated|anonymous)$/.test(name)) return typed(at, BOOLEAN)
  return /^has_perms?$/.test(name) ? native((site) => typed(site, BOOLEAN)) : undefined
}

export function contextFor(occasion: Occasion, at: Site): Instance {
  const query = objectOf(TABLE, at)
  occasions.set(query, occasion)
  const methods = occasion.view === 'input' ? ['POST', 'PUT', 'PATCH'] : ['GET', 'POST', 'PUT', 'PATCH']
  const request = objectOf(REQUEST, at, {
    method: choice(methods, unknown(at, 'input')),
    query_params: query,
    GET: query,
    user: { ...unknown(at, 'library'), isNotNone: true, attribute: (name: string) => ofAnyUser(name, at) },
    accepted_media_type: 'application/json',
    build_absolute_uri: native((site) => typed(site, STRING)),
  })
  return objectOf(TABLE, at, { request, view: { ...unknown(at, 'library'), isNotNone: true }, format: null })
}

function ofTable(self: Instance, name: string): Slot | undefined {
  const occasion = occasions.get(self)
  const entry = (site: { args: readonly Slot[] }): Slot | undefined =>
    self.keywords.get(textOf(site.args[0]) ?? '')
  // A package that reads the query is one that lets a client pick and expand fields.
  const isPlain = (site: Site): boolean =>
    !!occasion && (occasion.plain || !programOf(site).finder.isOwn(site.scope.module.file))
  /** `usual` is the answer where there is no other entry. */
  const other = (site: Site, usual: Slot, open: Slot = setting(site, usual)): Slot => {
    if (occasion) occasion.asked = true
    return isPlain(site) ? usual : open
  }
  switch (name) {
    case 'get':
      return native((site) => entry(site) ?? other(site, argument(site, 1, 'default') ?? null))
    case 'getlist':
      return native((site) => other(site, argument(site, 1, 'default') ?? listOf([], site)))
    case '__getitem__':
      return native(
        (site) =>
          entry(site) ?? (isPlain(site) ? fail('KeyError', site) : other(site, null, unknown(site, 'input'))),
      )
    case '__contains__':
      return native((site) => entry(site) !== undefined || other(site, false))
    case '__bool__':
      return native((site) => self.keywords.size > 0 || other(site, false))
    case '__iter__':
    case 'keys':
    case 'items':
    case 'lists':
      return native((site) =>
        other(site, listOf([], site), listOf([perhaps(undefined, unknown(site, 'input'))], site)),
      )
    case 'copy':
    case 'dict':
      return native(() => self)
    default:
      return undefined
  }
}

export const CONTEXT_BEHAVIOURS: Record<string, Behaviour> = {
  [TABLE]: { attribute: ofTable },
  [REQUEST]: {},
}
export const CONTEXT_ANCESTORS = { [TABLE]: ['builtins.dict'], [REQUEST]: ['rest_framework.request.Request'] }
