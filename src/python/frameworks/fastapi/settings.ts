/** What routers and inclusions hand down to a route. */

import { NONE } from '../../../model/build.js'
import type { Diagnostic } from '../../../model/diagnostics.js'
import { textOf } from '../../declare/values.js'
import { programOf, spell, warn } from '../../interpret/program.js'
import { Term, force } from '../../interpret/terms.js'
import { causeOf, present } from '../../interpret/unknown.js'
import { type Instance, type Slot, type Value, is, isSequence, nameOf } from '../../interpret/values.js'
import { memo, sameItems } from '../../query/memo.js'
import { prefixOf } from '../../routing/paths.js'
import { flag } from '../../routing/objects.js'
import { listedDependencies } from './dependencies.js'
import type { ExceptionHandler } from './exceptions.js'
import type { Dependency } from './parameters.js'
import { INCLUDED, MADE_DEPENDENCIES, option } from './routers.js'

/** Lists run from the outermost router inwards. */
export interface Settings {
  readonly prefix: string
  /** What the prefix was written as. */
  readonly written: readonly Term[]
  /** The path of the mounted app that the route lies in. */
  readonly mount: string | undefined
  /** Whether some `include_router` lies above, which makes a route anew from its attributes. */
  readonly included: boolean
  readonly dependencies: readonly Dependency[]
  /** Further responses, by status. A key that is unknown stands for any number. */
  readonly responses: readonly (readonly [Value, Slot])[]
  readonly responseClass: Value | undefined
  /** Those of the app. They are read only if statuses are inferred. */
  readonly exceptionHandlers: readonly ExceptionHandler[]
  readonly uniqueId: Value | undefined
  readonly tags: readonly string[]
  readonly deprecated: boolean
  readonly hidden: boolean
  /** These matter only if a route comes of it. */
  readonly problems: readonly Diagnostic[]
}

export const NO_SETTINGS: Settings = {
  prefix: '',
  written: [],
  mount: undefined,
  included: false,
  dependencies: [],
  responses: [],
  responseClass: undefined,
  exceptionHandlers: NONE,
  uniqueId: undefined,
  tags: [],
  deprecated: false,
  hidden: false,
  problems: [],
}

const itemsIn = (term: Term | undefined): readonly Slot[] => {
  const list = force(term)
  return isSequence(list) ? list.items : list === undefined || list === null ? NONE : [list]
}

/** Of an inclusion, or of a route without its path. `dependencies` names the attribute that holds those. */
function read(entry: Instance, dependencies: string): Settings {
  const responses = force(option(entry, 'responses'))
  const given = entry.name === INCLUDED ? entry.keywords.get('prefix') : undefined
  const [[prefix, needed], problems] = programOf(entry).queries.capture(() => {
    if (entry.open) {
      const problem = `Cannot work out all arguments of ${spell(entry.node)}: ${causeOf(entry.open)}`
      warn('dynamic-route', entry, `${problem}. Its routes may differ. Write the arguments out as keywords.`)
    }
    return [
      given ? prefixOf(given) : '',
      itemsIn(entry.keywords.get(dependencies)).flatMap((item) => listedDependencies(item, entry)),
    ] as const
  })
  return {
    ...NO_SETTINGS,
    prefix,
    written: given ? [given] : NONE,
    included: entry.name === INCLUDED,
    dependencies: needed,
    responses: is(responses, 'dict')
      ? [...responses.entries.values()]
      : is(responses, 'unknown')
        ? [[responses, responses]]
        : NONE,
    responseClass: force(option(entry, 'response_class') ?? option(entry, 'default_response_class')),
    uniqueId: force(option(entry, 'generate_unique_id_function')),
    tags: itemsIn(option(entry, 'tags')).flatMap((tag) => textOf(present(tag)) ?? []),
    deprecated: flag(entry, 'deprecated') ?? false,
    hidden: flag(entry, 'include_in_schema') === false,
    problems,
  }
}

export const settingsOf = memo((entry: Instance) => read(entry, 'dependencies'))
/** A route that lies in the app itself keeps the dependencies that it was made with. */
export const settingsAsMade = memo((route: Instance) => read(route, MADE_DEPENDENCIES))

const both = <Item>(a: readonly Item[], b: readonly Item[]): readonly Item[] =>
  b.length === 0 ? a : a.length === 0 ? b : a.concat(b)

export const nest = (outer: Settings, inner: Settings): Settings => ({
  prefix: outer.prefix + inner.prefix,
  written: both(outer.written, inner.written),
  mount: inner.mount ?? outer.mount,
  included: outer.included || inner.included,
  dependencies: both(outer.dependencies, inner.dependencies),
  responses: both(outer.responses, inner.responses),
  responseClass: inner.responseClass ?? outer.responseClass,
  exceptionHandlers: outer.exceptionHandlers,
  uniqueId: inner.uniqueId ?? outer.uniqueId,
  tags: both(outer.tags, inner.tags),
  deprecated: outer.deprecated || inner.deprecated,
  hidden: outer.hidden || inner.hidden,
  problems: both(outer.problems, inner.problems),
})

const sameValue = (a: Value | undefined, b: Value | undefined): boolean =>
  a === b || (is(a, 'external') && nameOf(b) === a.name)

/** Whether a route comes out the same under both. */
export const sameSettings = (a: Settings, b: Settings): boolean =>
  a.prefix === b.prefix &&
  a.mount === b.mount &&
  a.included === b.included &&
  a.deprecated === b.deprecated &&
  sameValue(a.responseClass, b.responseClass) &&
  sameItems(a.exceptionHandlers, b.exceptionHandlers, (x, y) => sameValue(x[0], y?.[0]) && x[1] === y?.[1]) &&
  sameValue(a.uniqueId, b.uniqueId) &&
  sameItems(a.tags, b.tags, (x, y) => x === y) &&
  sameItems(a.responses, b.responses, (x, y) => x[0] === y?.[0] && x[1] === y[1]) &&
  sameItems(
    a.dependencies,
    b.dependencies,
    (x, y) =>
      x.callable === y?.callable &&
      x.node === y.node &&
      x.uncertain === y.uncertain &&
      x.scopes.join() === y.scopes.join(),
  )
