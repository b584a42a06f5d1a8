/** A project's settings, for the reader and as `django.conf.settings`, and the apps that they install. */

import { STRING } from '../../../model/build.js'
import type { Library } from '../../declare/library.js'
import { attributeOf } from '../../interpret/attributes.js'
import { asText, pure } from '../../interpret/builtins/pure.js'
import { type Class, findMember } from '../../interpret/classes.js'
import { runModule } from '../../interpret/effects.js'
import { globalIn } from '../../interpret/globals.js'
import { entryOf, listOf, objectOf } from '../../interpret/heap.js'
import { findModule, memberOfModule, submodule } from '../../interpret/imports.js'
import type { Module } from '../../interpret/module.js'
import { quietly } from '../../interpret/program.js'
import { trial } from '../../interpret/tasks.js'
import { force, siteOf, termAt, type Term } from '../../interpret/terms.js'
import { byDefault, present, setting, unknown } from '../../interpret/unknown.js'
import {
  type External,
  type ModuleValue,
  type Place,
  type Site,
  type Slot,
  type Value,
  is,
  isAbsent,
  isSequence,
  missing,
} from '../../interpret/values.js'
import { memo, memoByText } from '../../query/memo.js'
import { mayMention } from '../../syntax/index.js'
import { SETTINGS_HELPERS } from './settings-helpers.js'
import { environmentSetBy, projectNear } from './settings-module.js'

type Near = Pick<Place, 'scope'>

export const topOfModule = (module: Module): Site => siteOf({ node: { at: 0 }, scope: module.scope })

/** With django-configurations, the settings are the attributes of a class. */
function configurationIn(module: Module): Class | undefined {
  const script = projectNear(module)?.script
  const name = script && environmentSetBy(script, 'DJANGO_CONFIGURATION')
  const value = name === undefined ? undefined : force(globalIn(module, name, Infinity))
  return is(value, 'class') ? value : undefined
}

const writtenIn = memo((module: Module) =>
  memoByText(
    module.program.queries,
    (name): Term | undefined =>
      quietly(module, () => {
        // Its components bind names that no statement of the module shows.
        if (mayMention(module.summary, /\bsplit_settings\b/)) runModule(module)
        const at = topOfModule(module)
        const cls = configurationIn(module)
        const slot = cls ? findMember(cls, name)?.value : globalIn(module, name, Infinity)
        return slot === undefined ? undefined : termAt(at, slot)
      }),
    () => undefined,
  ),
)

/** A setting as the project writes it. `undefined` if it leaves Django's default, or if there is no project. */
export function settingOf(name: string, near: Near): Term | undefined {
  const module = projectNear(near)?.settings
  return module && writtenIn(module)(name)
}

/** Its value where no environment variable is set. */
export function usualSetting(name: string, near: Near): Value | undefined {
  const term = settingOf(name, near)
  return term && byDefault(term)
}

/** An entry of a setting that is a dict, such as `REST_FRAMEWORK`. It is unknown if the dict is. */
export function entryOfSetting(name: string, key: string, near: Near): Term | undefined {
  const term = settingOf(name, near)
  const table = term && byDefault(term)
  if (!term || !is(table, 'dict')) return term && is(table, 'unknown') ? termAt(term, table) : undefined
  const slot = entryOf(table, key)
  if (slot === undefined || (isAbsent(slot) && slot.byDefault === false)) return undefined
  return termAt(term, present(slot))
}

/** The items that a list has where no environment variable is set. One that stands for unknown items is an `Unknown`. */
export function usualItems(slot: Slot | undefined): Slot[] {
  const value = slot === undefined ? null : byDefault(slot)
  if (!isSequence(value)) return value === null ? [] : [value]
  return value.items.flatMap((item) => (isAbsent(item) && item.byDefault === false ? [] : [present(item)]))
}

/** What `import_string` gives for a dotted name. */
export function importString(dotted: string, at: Site): Slot {
  const dot = dotted.lastIndexOf('.')
  const parent = findModule(at.scope.module, dotted.slice(0, Math.max(dot, 0)))
  const found = dot < 0 ? undefined : attributeOf(parent, dotted.slice(dot + 1), at)
  return found === undefined ? missing(dotted) : found
}

export interface InstalledApp {
  /** The dotted name of its package. */
  readonly name: string
  /** What stands before the dot in `"shop.Book"`. */
  readonly label: string
  /** An `External` for one of a known library, such as `django.contrib.auth`, or for one that is not found. */
  readonly module: ModuleValue | External
  /** Its `AppConfig`, if that is read. */
  readonly config: Class | undefined
}

const isConfig = (value: Value | undefined): value is Class =>
  is(value, 'class') && [...value.externals].some((name) => /^django\..*Config$/.test(name))

function textIn(config: Class | undefined, name: string): string | undefined {
  const value = config && force(findMember(config, name)?.value)
  return typeof value === 'string' ? value : undefined
}

/** The only configuration in a package's `apps` module, or the one that is marked as the default. */
function configOf(app: ModuleValue, at: Site): Class | undefined {
  const apps = submodule(app, 'apps', at)
  const module = apps?.file === undefined ? undefined : at.scope.module.program.load(apps.file)
  const configs = (module?.summary.body ?? []).flatMap((node) => {
    const value = apps && node.kind === 'class' ? force(memberOfModule(apps, node.name, at)) : undefined
    return isConfig(value) && force(findMember(value, 'default')?.value) !== false ? [value] : []
  })
  return configs.length === 1 ? configs[0] : configs.find((each) => force(findMember(each, 'default')?.value))
}

export function appNamed(written: string, at: Site): InstalledApp {
  const isClass = /\.[A-Z]\w*$/.test(written)
  const named = isClass ? force(importString(written, at)) : findModule(at.scope.module, written)
  const config = isConfig(named) ? named : is(named, 'module') ? configOf(named, at) : undefined
  const name = isClass ? (textIn(config, 'name') ?? written.replace(/(\.apps)?\.\w+$/, '')) : written
  const label = textIn(config, 'label') ?? name.replace(/.*\./, '')
  return { name, label, module: findModule(at.scope.module, name), config }
}

const appsOf = memo(
  (module: Module): readonly InstalledApp[] =>
    quietly(module, () => {
      const listed = usualSetting('INSTALLED_APPS', module)
      return (isSequence(listed) ? listed.items : [])
        .map((item) => byDefault(present(item)))
        .flatMap((name) => (typeof name === 'string' ? [appNamed(name, topOfModule(module))] : []))
    }),
  () => [],
)

/** Also those that are installed only under some condition. Empty if there is no project. */
export function installedApps(near: Near): readonly InstalledApp[] {
  const module = projectNear(near)?.settings
  return module ? appsOf(module) : []
}

const DEFAULTS: Readonly<Record<string, (at: Site) => Value>> = {
  AUTH_USER_MODEL: () => 'auth.User',
  INSTALLED_APPS: (at) => listOf([], at),
  DEBUG: (at) => setting(at, false),
  APPEND_SLASH: () => true,
  MEDIA_URL: (at) => setting(at, ''),
}

/** How the names of Django's own settings start. It has a default for each. */
const OF_DJANGO =
  /^(ADMINS|ALLOWED_HOSTS|AUTH_PASSWORD|AUTHENTICATION_BACKENDS|CACHES|CSRF_|DATA_UPLOAD|DATABASE(S|_ROUTERS)|(SHORT_)?DATE(TIME)?_(INPUT_)?FORMAT|DEFAULT_(AUTO|CHARSET|FROM)|EMAIL_(BACKEND|HOST|PORT|USE|SUBJECT)|FILE_UPLOAD|FORCE_SCRIPT|INTERNAL_IPS|LANGUAGE(S|_CODE|_COOKIE)|LOG(GING|IN_URL|IN_REDIRECT|OUT_REDIRECT)|MEDIA_ROOT|MIDDLEWARE|SECRET_KEY|SECURE_|SESSION_(COOKIE|ENGINE)|STATIC(_URL|_ROOT|FILES)|STORAGES|TEMPLATES|TIME_(ZONE|FORMAT)|USE_(I18N|TZ|X_))/

/** Whether a text is the dotted name of a class or function, or the label of a model. */
const namesCode = (text: string, { scope }: Site): boolean =>
  /^\w+\.[A-Z][a-z]\w*$/.test(text) ||
  (/^\w+(\.\w+)+$/.test(text) && findModule(scope.module, text.replace(/\.\w+$/, '')).kind === 'module')

/** Text may be a secret, so it counts as a default, which reaches no output but a path. */
function shownSetting(name: string, at: Site): Slot | undefined {
  if (!/^[A-Z]/.test(name)) return unknown(at, 'library')
  const term = settingOf(name, at)
  if (!term)
    return (
      DEFAULTS[name]?.(at) ?? (OF_DJANGO.test(name) || !projectNear(at) ? unknown(at, 'input') : undefined)
    )
  const value = force(term)
  const mayBeSecret = typeof value === 'string' && value !== '' && !namesCode(value, term)
  return mayBeSecret ? { ...setting(at, value), type: STRING, isNotNone: true } : term
}

const SETTINGS = 'django.conf.LazySettings'

/** A dotted name in a setting, or a list of them, as what it names. */
export function imported(slot: Slot, at: Site): Value {
  const value = byDefault(slot)
  if (typeof value !== 'string') return value
  return trial(at, () => byDefault(importString(value, at)))
}

export const djangoSettings: Library = {
  ...SETTINGS_HELPERS,
  values: { ...SETTINGS_HELPERS.values, 'django.conf.settings': (at) => objectOf(SETTINGS, at) },
  behaviours: {
    ...SETTINGS_HELPERS.behaviours,
    [SETTINGS]: { closed: true, attribute: (_, name, at) => shownSetting(name, at) },
  },
  functions: {
    ...SETTINGS_HELPERS.functions,
    'django.utils.module_loading.import_string': pure(([dotted], site) => importString(asText(dotted), site)),
  },
}
