/** The names, tags and security of an endpoint. Ids and tags are those that drf-spectacular gives. */

import type { Operation, RouteSecurity } from '../../../model/declarations.js'
import { docText } from '../../declare/docs.js'
import { textOf } from '../../declare/values.js'
import { findMember } from '../../interpret/classes.js'
import { entryOfSetting, usualItems } from '../../libraries/django/settings.js'
import { type Instance, type Site, type Value, is } from '../../interpret/values.js'
import { stated } from './annotations.js'
import { layersOf } from './decorators.js'
import { type Endpoint, classesOf } from './endpoints.js'
import { libraryNamesOf } from './policies.js'

const WORDS: Readonly<Record<string, string>> = {
  get: 'retrieve',
  post: 'create',
  put: 'update',
  patch: 'partial_update',
  delete: 'destroy',
}

/** A regular expression for the start of a path that says nothing about the route. `shared` is what all paths start with. */
function prefixAt(shared: string, at: Site): RegExp | string {
  const pattern = textOf(entryOfSetting('SPECTACULAR_SETTINGS', 'SCHEMA_PATH_PREFIX', at))
  try {
    return pattern === undefined ? shared : new RegExp(`^(?:${pattern.replaceAll('(?P<', '(?<')})`, 'i')
  } catch {
    return shared
  }
}

function securityOf(cls: Value): RouteSecurity[] {
  const names = libraryNamesOf(cls).join(' ')
  const scheme = (name: string, described: RouteSecurity['scheme']): RouteSecurity[] => [
    { name, scheme: described, scopes: [] },
  ]
  if (/\.SessionAuthentication\b/.test(names))
    return scheme('cookieAuth', { type: 'apiKey', in: 'cookie', name: 'sessionid' })
  if (/\.BasicAuthentication\b/.test(names)) return scheme('basicAuth', { type: 'http', scheme: 'basic' })
  if (/\.TokenAuthentication\b/.test(names)) {
    const isBearer = is(cls, 'class') && textOf(findMember(cls, 'keyword')?.value) === 'Bearer'
    return scheme(
      'tokenAuth',
      isBearer ? { type: 'http', scheme: 'bearer' } : { type: 'apiKey', in: 'header', name: 'Authorization' },
    )
  }
  const isJwt = /\.JWTAuthentication\b/.test(names) || (is(cls, 'class') && cls.title === 'JWTAuthentication')
  return isJwt ? scheme('jwtAuth', { type: 'http', scheme: 'bearer', bearerFormat: 'JWT' }) : []
}

/** `BoatViewSet.list` is `boat_list`. Unlike the id, it stays the same when other routes come and go. */
function handlerName({ cls, name }: Endpoint, path: readonly string[]): string {
  if (!cls) return name
  const stem = cls.title.replace(/(?<=.)(Model)?(ViewSet|Viewset|APIView|ApiView|View|API|Api)$/, '')
  const words = stem.replace(/(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/g, '_').toLowerCase()
  // A generic view with no subclass has no name of its own.
  return `${'kind' in cls.node && cls.node.kind === 'class' ? words : path.join('_')}_${name}`
}

export function labelsOf(
  endpoint: Endpoint,
  view: Instance,
  annotations: readonly Instance[],
  { path, shared, isList }: { readonly path: string; readonly shared: string; readonly isList: boolean },
): Omit<Operation, 'otherBodies'> {
  const { method, at, cls, handler } = endpoint
  const parts = path
    .replace(prefixAt(shared, at), '')
    .replace(/\{[\w-]+\}/g, '')
    .split('/')
    .filter(Boolean)
  const words = parts.length > 0 ? parts.map((part) => part.replaceAll('-', '_')) : ['root']
  const [id, tags, auth] = ['operation_id', 'tags', 'auth'].map((name) => stated(annotations, name))
  const own = layersOf(handler).at(-1)?.node
  return {
    id: textOf(id) ?? [...words, isList && method === 'get' ? 'list' : (WORDS[method] ?? method)].join('_'),
    handler: textOf(id) ?? handlerName(endpoint, words),
    summary: docText(stated(annotations, 'summary')) ?? '',
    description:
      docText(stated(annotations, 'description')) ??
      (own?.kind === 'function' ? own.doc : undefined) ??
      cls?.doc,
    tags: tags ? usualItems(tags).flatMap((each) => textOf(each) ?? []) : parts.slice(0, 1),
    security:
      auth && usualItems(auth).length === 0
        ? []
        : classesOf(view, 'authentication_classes', at).flatMap(securityOf),
  }
}
