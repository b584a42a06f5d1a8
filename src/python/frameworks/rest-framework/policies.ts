/** The classes that a view works with, such as its parsers, and the defaults that `REST_FRAMEWORK` gives them. */

import { entriesOf } from '../../declare/values.js'
import { listOf } from '../../interpret/heap.js'
import type { Behaviour } from '../../interpret/natives.js'
import { byDefault, setting, unknown } from '../../interpret/unknown.js'
import { type Site, type Slot, type Value, is, known, native } from '../../interpret/values.js'
import { keepArguments } from '../../libraries/django/families.js'
import { entryOfSetting, importString, usualItems } from '../../libraries/django/settings.js'

const DEFAULTS: Readonly<Record<string, string | null | readonly string[]>> = {
  DEFAULT_RENDERER_CLASSES: ['renderers.JSONRenderer', 'renderers.BrowsableAPIRenderer'],
  DEFAULT_PARSER_CLASSES: ['parsers.JSONParser', 'parsers.FormParser', 'parsers.MultiPartParser'],
  DEFAULT_AUTHENTICATION_CLASSES: [
    'authentication.SessionAuthentication',
    'authentication.BasicAuthentication',
  ],
  DEFAULT_PERMISSION_CLASSES: ['permissions.AllowAny'],
  DEFAULT_THROTTLE_CLASSES: [],
  DEFAULT_FILTER_BACKENDS: [],
  DEFAULT_PAGINATION_CLASS: null,
  DEFAULT_VERSIONING_CLASS: null,
  DEFAULT_VERSION: null,
  EXCEPTION_HANDLER: null,
  PAGE_SIZE: null,
  SEARCH_PARAM: 'search',
  ORDERING_PARAM: 'ordering',
  VERSION_PARAM: 'version',
  URL_FORMAT_OVERRIDE: 'format',
  URL_FIELD_NAME: 'url',
  NON_FIELD_ERRORS_KEY: 'non_field_errors',
}

/** `api_settings.NAME`, where no environment variable is set. Dotted names are imported. */
export function apiSetting(name: string, at: Site): Value {
  const term = entryOfSetting('REST_FRAMEWORK', name, at)
  const usual = DEFAULTS[name]
  if (!term) {
    if (usual === undefined) return unknown(at, 'library')
    return typeof usual === 'string' || usual === null
      ? usual
      : listOf(
          usual.map((each) => known(`rest_framework.${each}`)),
          at,
        )
  }
  const load = (slot: Slot): Value => {
    const value = byDefault(slot)
    return typeof value === 'string' ? byDefault(importString(value, term)) : value
  }
  if (typeof usual === 'object' && usual !== null) return listOf(usualItems(term).map(load), at)
  return /_(CLASS|HANDLER)$/.test(name) ? load(term) : byDefault(term)
}

/** Other packages make such objects too, with the project's dict and their own defaults. */
export const API_SETTINGS: Behaviour = {
  attribute(self, name, at) {
    if (name === '__init__')
      return native((site) => (keepArguments(self, site, ['user_settings', 'defaults']), null))
    if (!/^[A-Z]/.test(name)) return undefined
    if (!self.keywords.has('defaults')) return apiSetting(name, at)
    const found = ['user_settings', 'defaults']
      .map((table) => entriesOf(self.keywords.get(table))?.entries.get(name))
      .find(Boolean)
    return found ? setting(at, found) : unknown(at, 'library')
  },
}

/** The names in libraries of a class, or of the class of an object, and of its ancestors. */
export function libraryNamesOf(value: Value): string[] {
  const cls = is(value, 'instance') ? value.cls : value
  return is(cls, 'class') ? [...cls.externals] : is(cls, 'external') ? [cls.name] : []
}

export const derivesFrom = (value: Value, pattern: RegExp): boolean =>
  libraryNamesOf(value).some((name) => pattern.test(name))
