/** Django's applications: their labels, their models, and the model that a string names. */

import { lastPart } from '../../../model/naming.js'
import { classAt, textOf } from '../../declare/values.js'
import { type Class, descendsInto, findMember, mro } from '../../interpret/classes.js'
import { finalBinding } from '../../interpret/globals.js'
import { findModule, submodule } from '../../interpret/imports.js'
import type { Module } from '../../interpret/module.js'
import { quietly } from '../../interpret/program.js'
import { force } from '../../interpret/terms.js'
import { byDefault } from '../../interpret/unknown.js'
import { type ModuleValue, type Place, type Site, type Slot, is, known } from '../../interpret/values.js'
import { memo, memoByText } from '../../query/memo.js'
import { mayMention } from '../../syntax/index.js'
import { ANY_USER, BUILT_IN_MODELS } from './built-in-models.js'
import { MODELS, type Model } from './fields.js'
import { type InstalledApp, appNamed, installedApps, topOfModule, usualSetting } from './settings.js'

export const isModelClass = ({ externals }: Class): boolean =>
  externals.has(`${MODELS}.Model`) || [...externals].some((name) => BUILT_IN_MODELS.has(name))

/** A class whose base cannot be found may well be a model. */
export function modelAt(slot: Slot | undefined): Model | undefined {
  const value = slot === undefined ? undefined : byDefault(slot)
  if (is(value, 'class')) return isModelClass(value) || value.lostBase !== undefined ? value : undefined
  return is(value, 'external') && BUILT_IN_MODELS.has(value.name) ? value : undefined
}

export const titleOf = (model: Model): string => (model.kind === 'class' ? model.title : lastPart(model.name))

export const textSetting = (at: Place, name: string): string | undefined => textOf(usualSetting(name, at))

export const configText = (config: Class | undefined, name: string): string | undefined =>
  config && textOf(findMember(config, name)?.value)

const moduleIn = (place: ModuleValue | undefined, near: Module): Module | undefined =>
  place?.file === undefined ? undefined : near.program.load(place.file)

const classesIn = (module: Module): Class[] =>
  [...module.definitions].flatMap(([name, definitions]) =>
    definitions.some(({ statement }) => /^(class|if|try)$/.test(statement.node.kind))
      ? (classAt(finalBinding(module, name)) ?? [])
      : [],
  )

/** Outside the installed apps, the package that holds `models` counts as one. */
export function appAround(module: Module): InstalledApp {
  const [app] = installedApps(module)
    .filter(({ name }) => `${module.name}.`.startsWith(`${name}.`))
    .toSorted((a, b) => b.name.length - a.name.length)
  return app ?? appNamed(module.name.replace(/\.models(\..*)?$|\.\w+$/, ''), topOfModule(module))
}

/** `Meta`, which a model without one has from an abstract base. */
export function metaOf(cls: Class): Class | undefined {
  const owner = mro(cls).find(({ members }) => members.has('Meta'))
  const meta = classAt(owner?.members.get('Meta')?.value)
  return owner === cls || (owner && isAbstract(owner)) ? meta : undefined
}

/** It is not inherited. */
export function isAbstract(model: Model): boolean {
  if (model.kind === 'external') return BUILT_IN_MODELS.get(model.name)?.label === undefined
  return force(classAt(model.members.get('Meta')?.value)?.members.get('abstract')?.value) === true
}

export function labelOf(model: Model): string {
  if (model.kind === 'external') return BUILT_IN_MODELS.get(model.name)?.label ?? 'auth'
  return configText(metaOf(model), 'app_label') ?? appAround(model.scope.module).label
}

/** A module and, if it is a package, all below it. */
function modulesAt(place: ModuleValue | undefined, near: Module, depth = 0): Module[] {
  const names = place?.folder === undefined || depth > 3 ? [] : near.program.finder.namesIn(place.folder)
  const below = (names ?? []).flatMap((name) =>
    place && /^[a-z]\w*(\.py)?$/i.test(name)
      ? modulesAt(submodule(place, name.replace(/\.py$/, ''), near), near, depth + 1)
      : [],
  )
  return [moduleIn(place, near) ?? [], below].flat()
}

const modulesOfApp = ({ module }: Pick<InstalledApp, 'module'>, near: Module): Module[] =>
  module.kind === 'module' ? modulesAt(submodule(module, 'models', near), near) : []

const DEFINES_MODELS = /^[ \t]+\w+ = models\.\w+(Field|Key)\(/m

/** The included modules that may define a model. */
const modelModules = ({ program }: Module): Module[] =>
  program
    .included()
    .filter(
      ({ name, summary }) =>
        /(^|\.)models(\.|$)/.test(name) ||
        (!/\.migrations\./.test(name) && mayMention(summary, DEFINES_MODELS)),
    )

/** The modules that may define a model and that the backend may have loaded, as seen from one of them. */
export function allModelModules(near: Module): Module[] {
  const listed = [appAround(near), ...installedApps(near)].flatMap((app) => modulesOfApp(app, near))
  return [...new Set([near, ...listed, ...modelModules(near)])]
}

export const modelsIn: (module: Module) => readonly Class[] = memo(
  (module: Module) =>
    quietly(module, () => classesIn(module)).filter(
      (cls) =>
        cls.scope.module === module && (descendsInto(cls, 'django.') ? isModelClass(cls) : cls.lostBase),
    ),
  () => [],
)

/** Django does not tell the case of a model's name. */
function definedIn(module: Module, title: string): Model | undefined {
  const name = module.definitions.has(title)
    ? title
    : [...module.definitions.keys()].find(
        (each) => each.toLowerCase() === title.toLowerCase() && /^[A-Z]/.test(each),
      )
  return name === undefined ? undefined : modelAt(finalBinding(module, name))
}

function search(label: string, title: string, near: Module): Model | undefined {
  const within = (modules: readonly Module[]): Model | undefined => {
    for (const module of modules) {
      const model = definedIn(module, title)
      if (model && !isAbstract(model) && labelOf(model) === label) return model
    }
    return undefined
  }
  const own = appAround(near)
  // The likely places come first, so that few modules are read.
  const guessed = [own.name.replace(/\w+$/, label), label].map((name) => ({ module: findModule(near, name) }))
  let found = within([near])
  for (const app of [...[own, ...installedApps(near)].filter((each) => each.label === label), ...guessed])
    found ??= within(modulesOfApp(app, near))
  const builtIn = [...BUILT_IN_MODELS].find(
    ([name, each]) => each.label === label && lastPart(name).toLowerCase() === title.toLowerCase(),
  )
  return found ?? (builtIn && known(builtIn[0])) ?? within(allModelModules(near))
}

const modelsByName = memo((near: Module) =>
  memoByText(
    near.program.queries,
    (dotted) => quietly(near, () => search(dotted.replace(/\.[^.]*$/, ''), lastPart(dotted), near)),
    () => undefined,
  ),
)

/** `'shop.Book'`. */
export function modelNamed(dotted: string, at: Site): Model | undefined {
  if (dotted === ANY_USER) return modelNamed(textSetting(at, 'AUTH_USER_MODEL') ?? 'auth.User', at)
  return modelsByName(at.scope.module)(dotted)
}
