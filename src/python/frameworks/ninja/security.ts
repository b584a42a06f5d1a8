/** Ninja's ways to check who is calling, as security schemes. */

import { isJsonArray } from '../../../model/build.js'
import type { RouteSecurity } from '../../../model/declarations.js'
import { textOf, toJson } from '../../declare/values.js'
import { findMember } from '../../interpret/classes.js'
import { objectOf } from '../../interpret/heap.js'
import { all, within } from '../../interpret/natives.js'
import { type Term } from '../../interpret/terms.js'
import { byDefault } from '../../interpret/unknown.js'
import { type Site, type Value, is } from '../../interpret/values.js'
import { usualItems } from '../../libraries/django/settings.js'
import { isA } from '../../routing/objects.js'

type Scheme = Readonly<Record<string, string>>

const apiKey = (place: string, name = 'key'): Scheme => ({ type: 'apiKey', in: place, name })

export const SCHEMES: Readonly<Record<string, Scheme>> = {
  ...all('ninja', 'SessionAuth SessionAuthSuperUser SessionAuthIsStaff', apiKey('cookie', 'sessionid')),
  ...within('ninja', {
    APIKeyHeader: apiKey('header'),
    APIKeyQuery: apiKey('query'),
    APIKeyCookie: apiKey('cookie'),
    HttpBearer: { type: 'http', scheme: 'bearer' },
    HttpBasicAuth: { type: 'http', scheme: 'basic' },
  }),
}

export const SESSION_AUTHS = within<(at: Site) => Value>('ninja', {
  django_auth: (at) => objectOf('ninja.SessionAuth', at),
  django_auth_superuser: (at) => objectOf('ninja.SessionAuthSuperUser', at),
  django_auth_is_staff: (at) => objectOf('ninja.SessionAuthIsStaff', at),
})

/** The attribute of a subclass that changes a part of its scheme. */
const ATTRIBUTES: Partial<Scheme> = { name: 'param_name', scheme: 'openapi_scheme' }

function schemeOf(auth: Value): RouteSecurity[] {
  if (!is(auth, 'instance')) return []
  const cls = auth.cls.kind === 'class' ? auth.cls : undefined
  const attribute = (name = ''): Term | undefined =>
    auth.keywords.get(name) ?? (cls && findMember(cls, name)?.value)
  const stated = toJson(attribute('openapi_security_schema'))
  if (cls && stated && typeof stated === 'object' && !isJsonArray(stated))
    return [{ name: cls.title, scheme: stated, scopes: [] }]
  const [base, usual] = Object.entries(SCHEMES).find(([name]) => isA(auth, name)) ?? []
  if (!base || !usual) return []
  const scheme = Object.entries(usual).map(
    ([key, value]) => [key, textOf(attribute(ATTRIBUTES[key])) ?? value] as const,
  )
  return [{ name: cls?.title ?? base.slice('ninja.'.length), scheme: Object.fromEntries(scheme), scopes: [] }]
}

export const securityOf = (auth: Term | undefined): RouteSecurity[] =>
  usualItems(auth).map(byDefault).flatMap(schemeOf)
