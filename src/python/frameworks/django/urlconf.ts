/** Goes down a project's URLconf, and lists what is at the end of each path. */

import { INTEGER, STRING, formatted, literal, union } from '../../../model/build.js'
import type { Diagnostic } from '../../../model/diagnostics.js'
import type { Type } from '../../../model/types.js'
import { classAt, textOf } from '../../declare/values.js'
import { findMember } from '../../interpret/classes.js'
import { globalIn } from '../../interpret/globals.js'
import { findModule } from '../../interpret/imports.js'
import { packageBehind } from '../../interpret/laziness.js'
import type { Module } from '../../interpret/module.js'
import { type Program, programOf, quietly, warning } from '../../interpret/program.js'
import { Term, force, termAt } from '../../interpret/terms.js'
import { byDefault, causeOf, doubtOf, optionsOf, present, unknown } from '../../interpret/unknown.js'
import {
  type Instance,
  type Site,
  type Slot,
  type Unknown,
  type Value,
  argument,
  is,
  isAbsent,
  isSequence,
  missing,
  moduleValue,
} from '../../interpret/values.js'
import { projectsOf } from '../../libraries/django/settings-module.js'
import { settingOf, topOfModule } from '../../libraries/django/settings.js'
import { type Batch, memo } from '../../query/memo.js'
import { isA } from '../../routing/objects.js'
import { prefixOf } from '../../routing/paths.js'
import { type Run, isTestFile } from '../../routing/set-up.js'
import { CLASS_VIEW, INCLUDES, REGEX_PATTERNS, ROUTE_PATTERNS, type Registered } from './index.js'
import {
  EMPTY,
  type Placeholder,
  type Template,
  joinTemplates,
  templateOfRoute,
  templatesOfRegex,
} from './patterns.js'
import { runWiring } from './set-up.js'

export interface PathParameter {
  readonly name: string
  /** `undefined` if its pattern takes any text. */
  readonly type: Type | undefined
}

export interface Mount {
  /** A view, or the object of another framework that stands in the place of `include()`. */
  readonly target: Value
  /** The call of `path()` or `re_path()`. */
  readonly pattern: Instance
  /** With a slash at the start, and parameters in braces. Empty if its pattern is no path. */
  readonly path: string
  readonly parameters: readonly PathParameter[]
  /** What is wrong with the path. Whoever lists a route under it reports these. */
  readonly problems: readonly Diagnostic[]
  /** An earlier view has the very same pattern, and Django asks only that, whatever the method. */
  readonly shadowed: boolean
}

export interface Urlconf {
  /** In Django's order, except that those which a setting switches off come last. */
  readonly mounts: readonly Mount[]
  /** The root first. */
  readonly modules: readonly Module[]
  /** What the modules of the URLconf did. */
  readonly runs: readonly Run[]
  /** Why there may be more. */
  readonly problems: readonly Diagnostic[]
}

interface Position {
  /** Empty below a regular expression that is no path. */
  readonly templates: readonly Template[]
  readonly problems: readonly Diagnostic[]
  readonly pattern: Instance | undefined
  readonly likely: boolean | undefined
}

const MAX_PATTERNS = 100_000
const MAX_DEPTH = 40

const CONVERTERS: Readonly<Record<string, Type>> = {
  int: INTEGER,
  uuid: formatted('uuid'),
  str: STRING,
  slug: STRING,
  path: STRING,
}

function typeOfRegex(regex: string): Type | undefined {
  if (/^(\\d|\[0-9\])\+$/.test(regex)) return INTEGER
  const words = /^(?:\((?:\?:)?)?([\w-]+(?:\|[\w-]+)*)\)?$/.exec(regex)?.[1]
  return words === undefined ? undefined : union(words.split('|').map(literal))
}

const isRegistered = (note: object): note is Registered => 'converter' in note

function parameterOf({ name, converter, regex }: Placeholder, runs: readonly Run[]): PathParameter {
  if (converter === undefined) return { name, type: regex === undefined ? undefined : typeOfRegex(regex) }
  if (Object.hasOwn(CONVERTERS, converter)) return { name, type: CONVERTERS[converter] }
  const registration = runs
    .flatMap(({ notes }) => notes.filter(isRegistered))
    .find((note) => textOf(argument(note.converter, 1, 'type_name')) === converter)
  const cls = registration && classAt(argument(registration.converter, 0, 'converter'))
  return { name, type: typeOfRegex(textOf(cls && findMember(cls, 'regex')?.value) ?? '') ?? STRING }
}

/** The text of a pattern, and what is not known of it. */
const textOfPattern = memo((pattern: Instance): [string, readonly Diagnostic[]] => {
  const route = argument(pattern, 0, 'route') ?? pattern.keywords.get('regex')
  // A translated pattern counts in the language of the source.
  const value = force(route)
  const written = is(value, 'instance') && /gettext/.test(value.name ?? '') ? value.args[0] : route
  return programOf(pattern).queries.capture(() => (written ? prefixOf(written) : ''))
})

function below(pattern: Instance, outer: Position): Position {
  const [text, problems] = textOfPattern(pattern)
  const unnamed = outer.templates[0]?.placeholders.filter(({ name }) => /^arg\d/.test(name)).length
  const own = ROUTE_PATTERNS.includes(pattern.name ?? '')
    ? [templateOfRoute(text)]
    : templatesOfRegex(text, unnamed)
  const message =
    'This regular expression matches many paths outside its groups, so its routes are left out. Put that part in a named group.'
  return {
    templates: joinTemplates(outer.templates, own ?? []),
    problems: [...outer.problems, ...problems, ...(own ? [] : [warning('dynamic-route', pattern, message)])],
    pattern,
    likely: outer.likely,
  }
}

/** Whether a call may have been a decorator's, which has a view or patterns as its first argument. */
function wrappedBy(value: Value): Slot | undefined {
  if (is(value, 'unknown') && value.wraps !== undefined) return value.wraps
  if (is(value, 'instance')) return value.name?.startsWith('django.') ? value.args[0] : undefined
  if (!is(value, 'unknown') || !('kind' in value.node)) return undefined
  const node = value.node as Site['node']
  const [first] = node.kind === 'call' ? node.args : []
  return first && /^(call|name|attribute)$/.test(first.kind) ? new Term(first, value.scope) : undefined
}

function lost(cause: Unknown, at: Site): Diagnostic {
  const remedy =
    cause.missing === undefined
      ? 'List each pattern and view by its name'
      : 'Install its package, or add the folder that holds it to pythonPath'
  return warning('dynamic-route', at, `Routes may be missing here: ${causeOf(cause)}. ${remedy}.`)
}

/** `settings` may also be the URLconf itself, which is then its `root`. */
function walkFrom(settings: Module, root = settingOf('ROOT_URLCONF', settings)): Urlconf {
  const { natives, finder, load } = settings.program
  const found: { target: Value; position: Position }[] = []
  const problems: Diagnostic[] = []
  const [modules, wired] = [new Set<Module>(), new Set<Module>()]
  const runs: Run[] = []
  const trail = new Set<Value | Module>()
  let count = 0

  function visitModule(file: string | undefined, at: Site, position: Position): void {
    const module = file === undefined ? undefined : load(file)
    if (!module || trail.has(module) || (natives.isHarmless(module.name) && !finder.isOwn(module.file)))
      return
    modules.add(module)
    // A module that it imports may add to its routers.
    runs.push(...runWiring(module, wired))
    const patterns = quietly(module, () => globalIn(module, 'urlpatterns', Infinity))
    trail.add(module)
    visit(patterns ?? missing(`${module.name}.urlpatterns`), patterns ? topOfModule(module) : at, position)
    trail.delete(module)
  }

  function visitValue(value: Value, at: Site, position: Position, isView: boolean): void {
    const name = is(value, 'instance') ? (value.name ?? '') : ''
    if (typeof value === 'string') visit(findModule(at.scope.module, value), at, position)
    else if (is(value, 'module')) visitModule(value.file, at, position)
    else if (isSequence(value)) {
      // A tuple may hold the patterns, and then the names of their app and namespace.
      const isNamed =
        value.kind === 'tuple' && value.items.length < 4 && !is(force(value.items[0]), 'instance')
      for (const item of isNamed ? value.items.slice(0, 1) : value.items) visit(item, at, position)
    } else if (is(value, 'instance') && INCLUDES.includes(name))
      visit(argument(value, 0, 'arg') ?? null, value, position)
    else if (is(value, 'instance') && (ROUTE_PATTERNS.includes(name) || REGEX_PATTERNS.includes(name)))
      visit(argument(value, 1, 'view') ?? null, value, below(value, position), true)
    else {
      const [inner, before] = [wrappedBy(value), found.length + problems.length]
      if (inner !== undefined && (isView || !is(value, 'unknown'))) visit(inner, at, position, isView)
      if (found.length + problems.length > before) return
      const doubt = is(value, 'unknown') || is(value, 'external') ? doubtOf(value, at) : undefined
      if (!doubt) return void (value !== null && found.push({ target: value, position }))
      const isPlain =
        doubt.reason === 'library' || natives.isHarmless(doubt.missing ?? doubt.scope.module.name)
      if (isPlain && is(value, 'external')) found.push({ target: value, position })
      else if (!isPlain && position.likely !== false) problems.push(lost(doubt, at))
    }
  }

  function visit(slot: Slot, near: Site, outer: Position, isView = false): void {
    if (natives.isHarmless(packageBehind(slot) ?? '')) return
    const held = is(slot, 'term') && isAbsent(slot.held) ? slot.held : slot
    const at = is(slot, 'term') ? slot : near
    const whole = force(present(held))
    const usual = byDefault(whole)
    const options = is(whole, 'unknown') && !whole.options ? [usual] : optionsOf(whole)
    for (const value of options.toSorted((a, b) => Number(b === usual) - Number(a === usual))) {
      if (trail.has(value)) continue
      if (++count > MAX_PATTERNS || trail.size > MAX_DEPTH * 4) {
        if (count < Infinity) problems.push(lost(unknown(at, 'budget'), at))
        count = Infinity
        return
      }
      const isOff = (isAbsent(held) && held.byDefault === false) || (value !== usual && !is(usual, 'unknown'))
      const isSure = !isAbsent(held) && options.length === 1
      const likely = isOff || outer.likely === false ? false : isSure ? outer.likely : undefined
      trail.add(value)
      visitValue(value, at, { ...outer, likely }, isView)
      trail.delete(value)
    }
  }

  const top = { templates: [{ ...EMPTY, text: '/' }], problems: [], pattern: undefined, likely: true }
  if (root) quietly(settings, () => visit(root, root, top))
  else {
    const message =
      'These settings have no ROOT_URLCONF, so there are no routes. Set app to the settings that the server uses.'
    problems.push(warning('dynamic-route', topOfModule(settings), message))
  }

  const taken = new Set<string>()
  const mounts = found
    .toSorted((a, b) => Number(a.position.likely === false) - Number(b.position.likely === false))
    .flatMap(({ target, position: { templates, pattern, likely, problems: own } }): Mount[] => {
      if (!pattern) return []
      // One that has no path is still listed, so that its framework can say why it is left out.
      if (templates.length === 0)
        return [{ target, pattern, path: '', parameters: [], problems: own, shadowed: false }]
      return templates.map(({ text, placeholders }) => {
        const key = JSON.stringify([text, placeholders])
        const shadowed = taken.has(key)
        if (likely && own.length === 0 && (is(target, 'function') || isA(target, CLASS_VIEW))) taken.add(key)
        const parameters = placeholders.map((each) => parameterOf(each, runs))
        return { target, pattern, path: text, parameters, problems: own, shadowed }
      })
    })
  return { mounts, modules: [...modules], runs, problems }
}

const havingPatterns = memo(({ items }: Batch<Module>) =>
  items.filter(({ definitions, file }) => definitions.has('urlpatterns') && !isTestFile(file)),
)

/** Where no settings are in sight: the included URLconfs that no other includes. */
function urlconfsWithoutSettings(program: Program): Urlconf[] {
  const urlconfs = program.batches.flatMap(havingPatterns).map((module) => {
    const value = moduleValue(module)
    return walkFrom(module, termAt(topOfModule(module), value))
  })
  const included = new Set(urlconfs.flatMap(({ modules }) => modules.slice(1)))
  return urlconfs.filter(({ modules: [root] }) => !root || !included.has(root))
}

const lastWalk = (): { pass: number; urlconfs: Urlconf[] } => ({ pass: -1, urlconfs: [] })

/** The URLconf of each project that is served, walked once in a pass for all frameworks. Nothing is reported. */
export function urlconfsOf(program: Program): Urlconf[] {
  const latest = program.state(lastWalk)
  if (latest.pass !== program.queries.pass) {
    const projects = projectsOf(program)
    latest.urlconfs =
      projects.length === 0 && !program.options.app
        ? urlconfsWithoutSettings(program)
        : projects.flatMap((project) => (project.serves ? [walkFrom(project.settings)] : []))
    latest.pass = program.queries.pass
  }
  return latest.urlconfs
}
