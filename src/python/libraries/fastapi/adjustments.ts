/** Settings that a router is given after it was made. They hold for the routes that are added from then on. */

import type { Diagnostic } from '../../../model/diagnostics.js'
import type { Call } from '../../resolve/calls.js'
import { originOf } from '../../resolve/instances.js'
import { type Scope, spell } from '../../resolve/symbols.js'
import type { Expression, Statement } from '../../syntax/summary.js'
import { followsRoutes, replacing } from './own-settings.js'
import { type Router, type Settings, nest, routerOf, settingsOf } from './routers.js'
import { changedLater } from './unseen.js'

export interface Adjustment {
  readonly kind: 'set' | 'add'
  readonly router: Router
  /** Has the prefix or the dependencies, as the constructor would take them. */
  readonly call: Call
  readonly scope: Scope
}

/** What a statement sets or adds to, and with what. */
function changeIn(node: Statement): [target?: Expression | undefined, value?: Expression | undefined] {
  if (node.kind === 'assign') return [node.targets[0], node.value]
  if (node.kind === 'augment') return [node.target, node.value]
  if (node.kind !== 'expression' || node.value.callee.kind !== 'attribute') return []
  const { args, callee, at } = node.value
  if (callee.name === 'extend') return [callee.object, args[0]]
  const addsOne = callee.name === 'append' || callee.name === 'insert'
  return addsOne ? [callee.object, { kind: 'list', at, items: args.slice(-1) }] : []
}

/**
 * For a statement that changes `router.prefix` or `router.dependencies`. It is followed only where it
 * is `sure` to run, and as the router's own module does, since the order in which others run is not known.
 */
export function adjustmentIn(
  node: Statement,
  scope: Scope,
  sure: boolean,
): Adjustment | Diagnostic | undefined {
  const [target, value] = changeIn(node)
  if (target?.kind !== 'attribute' || !value || !/^(prefix|dependencies)$/.test(target.name)) return undefined
  const { name, object } = target
  const kind = node.kind === 'assign' ? 'set' : 'add'
  if (kind === 'set' && spell(object) === 'self' && !followsRoutes(scope, node.at)) return undefined
  const router = routerOf({ node: object, scope })
  // An app has these only in its `router`.
  const isInner = object.kind === 'attribute' && object.name === 'router'
  if (!router || (router.call.name === 'fastapi.FastAPI' && !isInner)) return undefined
  const buildsOnItself = replacing(value, spell(target), '*') !== value
  if (!sure || buildsOnItself || router.module !== originOf({ node, scope }).module)
    return changedLater({ node: target, scope })
  const keywords = new Map([[name, { node: value, scope }]])
  return {
    kind,
    router,
    scope,
    call: { ...router.call, node: target, scope, args: [], keywords, open: false },
  }
}

/** A router's own settings after such a statement. */
export function adjusted(settings: Settings, { kind, call }: Adjustment): Settings {
  const emptied = call.keywords.has('prefix') ? { prefix: '' } : { dependencies: [] }
  return nest(kind === 'set' ? { ...settings, ...emptied } : settings, settingsOf(call))
}
