/** What an API and its routers hand down to an operation. */

import { NONE } from '../../../model/build.js'
import { textOf } from '../../declare/values.js'
import { type Term, force } from '../../interpret/terms.js'
import { type Instance, is } from '../../interpret/values.js'
import { usualItems } from '../../libraries/django/settings.js'
import { flag, isA } from '../../routing/objects.js'
import { prefixOf } from '../../routing/paths.js'
import type { Mount } from '../django/urlconf.js'
import { API, DECORATORS, OWNER, listIn, option, stated } from './routers.js'

export interface Settings {
  /** Where the URLconf has `api.urls`. */
  readonly mount: Pick<Mount, 'path' | 'parameters'>
  readonly api: Instance | undefined
  readonly prefix: string
  /** What the prefix was written as. */
  readonly written: readonly Term[]
  /** The `add_router` call that leads here, whose options go before those of the router. */
  readonly inclusion: Instance | undefined
  readonly auth: Term | undefined
  readonly tags: readonly string[]
  /** A router has a decorator round all its handlers. */
  readonly decorated: boolean
  readonly hidden: boolean
}

export const NO_SETTINGS: Settings = {
  mount: { path: '/', parameters: NONE },
  api: undefined,
  prefix: '',
  written: NONE,
  inclusion: undefined,
  auth: undefined,
  tags: NONE,
  decorated: false,
  hidden: false,
}

export const joinPaths = (parts: readonly string[]): string =>
  parts.join('/').replace(/\/+/g, '/').replace(/^\//, '')

function tagsOf(owner: Instance | undefined): string[] | undefined {
  const term = owner && option(owner, 'tags')
  return term && usualItems(term).flatMap((tag) => textOf(tag) ?? [])
}

function ownerOf(entry: Instance): Instance {
  const owner = force(entry.keywords.get(OWNER))
  return is(owner, 'instance') ? owner : entry
}

/** `auth=None` counts as given, and lets anyone in. */
const inside = (owner: Instance, outer: Settings): Settings => ({
  ...outer,
  auth: (outer.inclusion && stated(outer.inclusion, 'auth')) ?? stated(owner, 'auth') ?? outer.auth,
  decorated: outer.decorated || listIn(owner, DECORATORS).length > 0,
})

export function belowInclusion(inclusion: Instance, outer: Settings): Settings {
  const owner = ownerOf(inclusion)
  const written = inclusion.keywords.get('prefix')
  const prefix = written ? prefixOf(written) : ''
  const isTop = isA(owner, API)
  return {
    ...inside(owner, outer),
    api: isTop ? owner : outer.api,
    prefix: isTop ? prefix : joinPaths([outer.prefix, prefix]),
    written: written ? [...outer.written, written] : outer.written,
    inclusion,
    tags: tagsOf(isTop ? inclusion : owner) ?? outer.tags,
  }
}

export function atOperation(operation: Instance, outer: Settings): Settings {
  const router = ownerOf(operation)
  const settings = inside(router, outer)
  return {
    ...settings,
    auth: stated(operation, 'auth') ?? settings.auth,
    tags: tagsOf(operation) ?? tagsOf(outer.inclusion) ?? [...outer.tags, ...(tagsOf(router) ?? NONE)],
    hidden: flag(operation, 'include_in_schema') === false,
  }
}
