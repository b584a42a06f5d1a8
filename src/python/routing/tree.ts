/** Goes down the trees of routers that set-up has built, and lists the routes at their leaves. */

import type { Route } from '../../model/declarations.js'
import type { Diagnostic } from '../../model/diagnostics.js'
import { Program, positionOf, warning } from '../interpret/program.js'
import { causeOf } from '../interpret/unknown.js'
import { type Instance, type Place, type Slot, type Unknown, isAbsent } from '../interpret/values.js'
import type { FunctionStatement } from '../syntax/summary.js'
import { type Framework, type Run, STAND_IN, isTestFile, tracesOf } from './set-up.js'

/** One thing in a router, with the settings that hold at it. */
export type Entry<Settings> =
  | { readonly kind: 'route'; readonly route: Instance; readonly settings: Settings }
  | { readonly kind: 'router'; readonly router: Instance; readonly settings: Settings; readonly at: Place }

/** How the routers of one framework nest. */
export interface TreeRules<Settings> extends Pick<Framework, 'entriesOf' | 'isApp'> {
  readonly top: Settings
  /** What a router itself adds to the settings that it is reached with. */
  within?(router: Instance, outer: Settings): Settings
  /** Reports what it cannot read. */
  read(slot: Slot, outer: Settings): Entry<Settings>[]
  /** The routers that an entry leads to, whatever the settings. */
  childrenOf(slot: Slot): Instance[]
  /** Whether nothing below these settings is listed. */
  isHidden(settings: Settings): boolean
  /** The handler of a route, by which it is known again when another run has added it too. */
  handlerOf(route: Instance): object | undefined
  /** Whether a default of this function is part of the path under these settings. */
  usesDefaultOf(settings: Settings, fn: FunctionStatement): boolean
}

export interface Leaf<Settings> {
  readonly route: Instance
  readonly settings: Settings
}

/** Routers that include one another twice over double the routes at each level. */
const MAX_ENTRIES = 200_000
const MAX_DEPTH = 100

export function lostRoutes(cause: Unknown, at: Place = cause): Diagnostic {
  const remedy =
    cause.missing === undefined
      ? 'Assign each router to a variable, and pass that to include_router'
      : 'Install its package, or add the folder that holds it to pythonPath'
  return warning(
    'dynamic-route',
    at,
    `${upperFirstWord(causeOf(cause))}, so routes may be missing or lack their prefix. ${remedy}.`,
  )
}

const upperFirstWord = (text: string): string => text.replace(/^the /, 'The ')

interface Top {
  readonly router: Instance
  readonly run: Run
  /** Apps that are made at import time come first, since of two routes with one path the first counts. */
  readonly rank: number
}

function entriesIn<Settings>(router: Instance, run: Run, rules: TreeRules<Settings>): readonly Slot[] {
  return run.left?.get(router)?.entries ?? rules.entriesOf(router)
}

function reachedFrom<Settings>(
  starts: readonly Pick<Top, 'router' | 'run'>[],
  rules: TreeRules<Settings>,
): Set<Instance> {
  const reached = new Set<Instance>()
  const pending = [...starts]
  for (let next = pending.pop(); next; next = pending.pop()) {
    for (const slot of entriesIn(next.router, next.run, rules)) {
      for (const router of rules.childrenOf(slot)) {
        if (!reached.has(router)) pending.push({ router, run: next.run })
        reached.add(router)
      }
    }
  }
  return reached
}

/** A module that is not included may put a router of its own, to which the included ones add, into an app. */
function hostsOf<Settings>(own: readonly Top[], rules: TreeRules<Settings>): Top[] {
  const touched = new Set(own.map(({ router }) => router))
  const homes = new Set(
    [...touched]
      .map(({ scope }) => scope.module)
      .filter(({ file, program }) => !program.finder.isIncluded(file) && program.finder.isOwn(file)),
  )
  const others = [...homes]
    .flatMap(tracesOf)
    .flatMap((run) =>
      [...run.recorders].map((router) => ({ router, run, rank: rules.isApp(router) ? 0 : 2 })),
    )
  return others.filter(
    (top) => !touched.has(top.router) && [...reachedFrom([top], rules)].some((each) => touched.has(each)),
  )
}

function topsOf<Settings>(runs: readonly Run[], rules: TreeRules<Settings>): Top[] {
  const seen = new Set<Instance>()
  const own = runs.flatMap((run) =>
    [...run.recorders].flatMap((router): Top[] => {
      if (!run.uncalled && seen.has(router)) return []
      const isApp = rules.isApp(router) && router.label !== STAND_IN && (!run.uncalled || !seen.has(router))
      if (!run.uncalled) seen.add(router)
      return [{ router, run, rank: (isApp ? 0 : 2) + (run.uncalled ? 1 : 0) }]
    }),
  )
  const all = [...own, ...hostsOf(own, rules)]
  const below = reachedFrom(all, rules)
  const tops = all.filter(({ router }) => !below.has(router))
  const placed = reachedFrom(tops, rules)
  const onCycles = all.filter(({ router }) => below.has(router) && !placed.has(router))
  return [...tops.toSorted((a, b) => a.rank - b.rank), ...onCycles.map((top) => ({ ...top, rank: 4 }))]
}

/** With `only`, just the routes of these applications. */
export function leavesOf<Settings>(
  program: Program,
  runs: readonly Run[],
  rules: TreeRules<Settings>,
  only?: readonly (Pick<Top, 'router' | 'run'> & { readonly growsBy: Place | undefined })[],
): Leaf<Settings>[] {
  const { queries } = program
  const leaves: Leaf<Settings>[] = []
  /** Those under a condition that is not known to hold by default. They give way to a route with the same path. */
  const switchedOff: Leaf<Settings>[] = []
  const visited = new Set<Instance>()
  const trail = new Set<Instance>()
  /** The handlers that applications serve, and what uncalled functions add to routers that are there already. */
  const served = new Map<object | undefined, number>()
  const additions = new Map<Instance, { readonly slot: Slot; readonly run: Run }[]>()
  let count = 0

  /** A function that nothing calls adds routes, but it moves none that an application has. */
  function isMoved(route: Instance, settings: Settings, { rank }: Top, { uncalled }: Run): boolean {
    const owner = served.get(rules.handlerOf(route))
    if (!uncalled || owner === undefined) return false
    return rank === 1 ? owner === 0 && rules.usesDefaultOf(settings, uncalled) : true
  }

  function descend(router: Instance, given: Settings, top: Top, run: Run, unlikely = false): void {
    const outer = rules.within?.(router, given) ?? given
    visited.add(router)
    trail.add(router)
    const open = run.left?.get(router)?.open ?? router.open
    if (open && !isTestFile(open.scope.module.file)) queries.report(lostRoutes(open))
    const own = entriesIn(router, run, rules)
    const added = (additions.get(router) ?? []).filter(({ slot }) => !own.includes(slot))
    for (const [slot, by] of [
      ...own.map((each) => [each, run] as const),
      ...added.map((each) => [each.slot, each.run] as const),
    ]) {
      const isOff = unlikely || (isAbsent(slot) && slot.byDefault !== true)
      for (const entry of count < Infinity ? rules.read(slot, outer) : []) {
        if (rules.isHidden(entry.settings)) continue
        if (++count > MAX_ENTRIES || trail.size > MAX_DEPTH) {
          const message = 'These routers include one another too often or too deeply. Flatten them.'
          if (count < Infinity)
            queries.report({
              severity: 'error',
              code: 'limit-exceeded',
              message,
              position: positionOf(router),
            })
          count = Infinity
        } else if (entry.kind === 'router') {
          if (!trail.has(entry.router)) descend(entry.router, entry.settings, top, by, isOff)
        } else if (!isMoved(entry.route, entry.settings, top, by)) {
          ;(isOff ? switchedOff : leaves).push(entry)
          const handler = rules.handlerOf(entry.route)
          if (top.rank < 2 && handler && !served.has(handler)) served.set(handler, top.rank)
        }
      }
    }
    trail.delete(router)
  }

  const real = new Set(runs.flatMap(({ uncalled, recorders }) => (uncalled ? [] : [...recorders])))
  for (const run of runs) {
    for (const [router, { entries }] of run.left ?? []) {
      const before = new Set(real.has(router) ? rules.entriesOf(router) : entries)
      const fresh = entries.filter((slot) => !before.has(slot)).map((slot) => ({ slot, run }))
      if (fresh.length > 0) additions.set(router, [...(additions.get(router) ?? []), ...fresh])
    }
  }
  const growing = only?.find(({ growsBy }) => growsBy)?.growsBy
  if (growing) {
    const message =
      'This middleware may add routers while the app runs, so every router that no app includes is listed, under its own prefix. Use exclude for those that are not served.'
    queries.report(warning('dynamic-route', growing, message))
  }
  const found = !only || growing ? topsOf(runs, rules).filter(({ rank }) => !only || rank === 2) : []
  for (const top of [...(only ?? []).map((each) => ({ ...each, rank: 0 })), ...found])
    if (!visited.has(top.router)) descend(top.router, rules.top, top, top.run)
  return [...leaves, ...switchedOff]
}

/** Of the routes with one method and path, only the first is ever reached. */
export function answering(routes: readonly Route[]): Route[] {
  const first = new Map<string, Route>()
  for (const route of routes) {
    const key = `${route.method} ${route.path}`
    if (!first.has(key)) first.set(key, route)
  }
  return [...first.values()]
}
