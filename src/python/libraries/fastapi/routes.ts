/** Puts the steps of set-up together into trees of routers, and lists the routes at their leaves. */

import type { Declaration, Route } from '../../../model/declarations.js'
import type { Routing } from '../../declare/library.js'
import { argument } from '../../resolve/calls.js'
import { originOf } from '../../resolve/instances.js'
import { capture, report } from '../../resolve/memo.js'
import { follow } from '../../resolve/objects.js'
import { type Module, memoiseWeakly, positionOf } from '../../resolve/symbols.js'
import { type Adjustment, adjusted } from './adjustments.js'
import { type Steps, stepsOf } from './entries.js'
import { operationsOf } from './operations.js'
import { prefixOf } from './paths.js'
import { NO_SETTINGS, type Router, type Settings, nest, option, settingsOf } from './routers.js'
import { listedRoutes, lostRouter } from './unseen.js'
import { validationErrors } from './validation-error.js'
import type { Attachment, Step } from './wiring.js'

/** Routers that include one another twice over double the routes at each level. */
const MAX_STEPS = 200_000
const MAX_DEPTH = 100

interface Node {
  readonly router: Router
  readonly steps: Step[]
  readonly parents: Node[]
}

/** The routers by key, and those to start from: the tops of the trees that the included files have a part in. */
function forest({ own, foreign, included }: Steps): { nodes: Map<string, Node>; tops: Node[] } {
  const nodes = new Map<string, Node>()
  const nodeOf = (router: Router): Node => {
    const node = nodes.get(router.key) ?? { router, steps: [], parents: [] }
    nodes.set(router.key, node)
    return node
  }
  const steps = [...own, ...foreign]
  // The module that makes a router has run before any that imports it.
  const atHome = ({ call: { node }, scope, router }: Step): boolean =>
    originOf({ node, scope }).module === router.module
  for (const step of [...steps.filter(atHome), ...steps.filter((each) => !atHome(each))]) {
    const node = nodeOf(step.router)
    node.steps.push(step)
    if ('child' in step && step.child) nodeOf(step.child).parents.push(node)
  }
  const theirs = new Set(foreign)
  const concerned = new Set(
    steps
      .filter((step) => !theirs.has(step) || included.has(step.router.module))
      .map(({ router }) => nodeOf(router)),
  )
  for (const node of concerned) for (const parent of node.parents) concerned.add(parent)
  // Apps come first, since of two routes with one path the first counts.
  const rank = ({ router, parents }: Node): number =>
    parents[0] ? 2 : router.call.name === 'fastapi.APIRouter' ? 1 : 0
  return { nodes, tops: [...concerned].toSorted((a, b) => rank(a) - rank(b)) }
}

const mountPoint = memoiseWeakly(({ call }: Attachment): Settings => {
  const path = argument(call, 0, 'path')
  const [prefix, problems] = capture(() => (path ? prefixOf(path).replace(/\/+$/, '') : ''))
  return { ...NO_SETTINGS, prefix, problems }
})

/** A mounted app takes nothing from its host but the start of its paths. */
function settingsBelow(step: Attachment, outer: Settings): Settings {
  if (step.kind === 'include_router') return nest(outer, settingsOf(step.call))
  return nest({ ...NO_SETTINGS, prefix: outer.prefix, problems: outer.problems }, mountPoint(step))
}

/** What a call makes is mounted for static files, metrics and sockets, more often than for routes. */
function isLost({ kind, target }: Attachment): boolean {
  const symbol = kind === 'mount' ? follow(target) : undefined
  return !symbol || (symbol.kind === 'external' && !symbol.known)
}

const isAdjustment = (step: Step): step is Adjustment => step.kind === 'set' || step.kind === 'add'

/** Of the routes with one method and path, only the first is ever reached. */
function answering(routes: readonly Route[]): Route[] {
  const first = new Map<string, Route>()
  for (const route of routes) {
    const key = `${route.method} ${route.path}`
    if (!first.has(key)) first.set(key, route)
  }
  return [...first.values()]
}

export function readRoutes(modules: readonly Module[]): Routing {
  const { nodes, tops } = forest(stepsOf(modules))
  const found: Routing[] = []
  const visited = new Set<Node>()
  const trail = new Set<Node>()
  let count = 0

  const descend = (node: Node, outer: Settings): void => {
    visited.add(node)
    trail.add(node)
    // As its own module saw it, so that an edit to an includer does not make its settings anew.
    const { call } = (node.steps[0] ?? node).router
    const listed = option(call, 'routes')
    const unread = listed && listedRoutes(listed)
    if (unread) report(unread)
    let its = settingsOf(call)
    let settings = nest(outer, its)
    for (const step of node.steps) {
      if (++count > MAX_STEPS || trail.size > MAX_DEPTH) {
        const message = 'These routers include one another too often or too deeply. Flatten them.'
        if (count < Infinity)
          report({ severity: 'error', code: 'limit-exceeded', message, position: positionOf(step.call) })
        count = Infinity
        break
      }
      if (isAdjustment(step)) {
        its = adjusted(its, step)
        settings = nest(outer, its)
        continue
      }
      if (step.kind === 'route') {
        const own = nest(settings, settingsOf(step.call))
        if (own.hidden) continue
        own.problems.forEach(report)
        found.push(operationsOf(step, own))
        continue
      }
      const child = step.child && nodes.get(step.child.key)
      const below = settingsBelow(step, settings)
      if (child && !trail.has(child)) descend(child, below)
      else if (!child && !below.hidden && isLost(step)) report(lostRouter(step.target))
    }
    trail.delete(node)
  }
  // One that has a parent and is still not visited lies on a cycle.
  for (const node of tops) if (!visited.has(node)) descend(node, NO_SETTINGS)

  const routes = answering(found.flatMap((each) => each.routes))
  const made = new Map<string, Declaration>(
    found.flatMap((each) => each.made.map((one) => [one.id, one] as const)),
  )
  return {
    routes,
    needs: found.flatMap(({ needs }) => needs),
    made: [...validationErrors(routes), ...made.values()],
  }
}
