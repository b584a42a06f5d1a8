/** Settings that a router is given after it was made. They hold for the routes that are added from then on. */

import type { Call } from '../../resolve/calls.js'
import type { Scope } from '../../resolve/symbols.js'
import type { Expression, Statement } from '../../syntax/summary.js'
import { type Router, type Settings, nest, routerOf, settingsOf } from './routers.js'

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

/** For a statement that changes `router.prefix` or `router.dependencies`. */
export function adjustmentIn(node: Statement, scope: Scope): Adjustment | undefined {
  const [target, value] = changeIn(node)
  if (target?.kind !== 'attribute' || !value || !/^(prefix|dependencies)$/.test(target.name)) return undefined
  const { name, object } = target
  const kind = node.kind === 'assign' ? 'set' : 'add'
  // What a subclass sets is read with its constructor, since FastAPI's own may overwrite it.
  if (kind === 'set' && object.kind === 'name' && object.id === 'self') return undefined
  const router = routerOf({ node: object, scope })
  // An app has these only in its `router`.
  const isInner = object.kind === 'attribute' && object.name === 'router'
  if (!router || (router.call.name === 'fastapi.FastAPI' && !isInner)) return undefined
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
