/** Packages that settings are written with. A variable of the environment is unknown, and has the default that source shows. */

import type { Library } from '../../declare/library.js'
import { invoke } from '../../interpret/calls.js'
import { assignGlobal, globalIn } from '../../interpret/globals.js'
import { objectOf } from '../../interpret/heap.js'
import { globalNames } from '../../interpret/imports.js'
import type { Module } from '../../interpret/module.js'
import { type Behaviour, all } from '../../interpret/natives.js'
import { Scope } from '../../interpret/scopes.js'
import { executeAll } from '../../interpret/statements.js'
import { deferred, force } from '../../interpret/terms.js'
import { byDefault, setting, unknown } from '../../interpret/unknown.js'
import {
  type Call,
  type Instance,
  type Slot,
  argument,
  is,
  isSequence,
  nameOf,
  native,
  moduleValue,
} from '../../interpret/values.js'
import { folderOf } from '../../modules/finder.js'

const TRUE = /^(true|on|ok|y|yes|t|1)$/i

/** django-environ also takes defaults when it is made, as in `Env(DEBUG=(bool, False))`. */
function fromEnv(env: Instance, site: Call, position: number): Slot {
  const name = force(site.args[0])
  const scheme = typeof name === 'string' ? force(env.keywords.get(name)) : undefined
  return setting(
    site,
    argument(site, position, 'default') ?? (isSequence(scheme) ? scheme.items[1] : undefined),
  )
}

/** `position` is that of the default in a call of the object itself. */
const envBehaviour = (position: number): Behaviour => ({
  attribute(self, name, at) {
    if (name === '__call__' || name === 'get_value') return native((site) => fromEnv(self, site, position))
    if (name === 'list' || name === 'tuple' || name === 'dict')
      return native((site) => fromEnv(self, site, position))
    if (/^(str|bool|int|float|json)$/.test(name)) return native((site) => fromEnv(self, site, 1))
    return name.startsWith('_') ? undefined : unknown(at, 'library')
  },
})

/** python-decouple casts the default too. */
function decoupled(site: Call): Slot {
  const [given, cast] = [argument(site, 1, 'default'), argument(site, 2, 'cast')]
  if (!given || !cast) return setting(site, given)
  const value = byDefault(given)
  const isFlag = nameOf(force(cast)) === 'builtins.bool' && typeof value === 'string'
  return setting(site, isFlag ? TRUE.test(value) : invoke(cast, [value], site))
}

const DECOUPLE: Behaviour = { attribute: (_, name) => (name === '__call__' ? native(decoupled) : undefined) }

function componentsAt(slot: Slot, { file, program: { finder, load } }: Module): Module[] {
  const value = byDefault(slot)
  const path = is(value, 'instance') && value.args[0] ? byDefault(value.args[0]) : value
  if (typeof path !== 'string') return []
  const whole = `${folderOf(file)}/${path.replace(/^\.\//, '')}`
  const [folder, name] = [folderOf(whole), whole.replace(/.*\//, '')]
  const pattern = new RegExp(`^${name.replace(/[^\w*]/g, '\\$&').replaceAll('*', '.*')}$`)
  const names = name.includes('*')
    ? (finder.namesIn(folder) ?? []).filter((each) => pattern.test(each))
    : [name]
  return names.flatMap((each) =>
    finder.kindOf(`${folder}/${each}`) === 'file' ? (load(`${folder}/${each}`) ?? []) : [],
  )
}

/** django-split-settings runs files among the variables of the module that calls it. */
function includeComponents(site: Call): Slot {
  const { module, index } = site.scope
  const host = moduleValue(module)
  let scope = new Scope('module', module, undefined, index, '')
  for (const name of globalNames(host, site))
    scope.set(
      name,
      deferred(site, () => globalIn(module, name, index) ?? null),
    )
  for (const component of site.args.flatMap((each) => componentsAt(each, module))) {
    scope = new Scope('module', component, scope, 0, '')
    executeAll(component.summary.body, scope)
    scope.variables?.forEach(({ slot }, name) => slot !== undefined && assignGlobal(module, name, slot, site))
  }
  return null
}

export const SETTINGS_HELPERS: Library = {
  packages: ['environ', 'environs', 'decouple', 'split_settings'],
  canonical: (name) => name.replace(/^environ\.(environ\.)?(FileAware)?Env$/, 'environ.Env'),
  values: { 'decouple.config': (at) => objectOf('decouple.AutoConfig', at) },
  behaviours: {
    'environ.Env': envBehaviour(2),
    'environs.Env': envBehaviour(1),
    ...all('decouple', 'AutoConfig Config', DECOUPLE),
  },
  functions: {
    'split_settings.tools.include': includeComponents,
  },
}
