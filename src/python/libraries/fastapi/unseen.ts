/** Warnings for what set-up does to routes in ways that source cannot follow. */

import type { Diagnostic } from '../../../model/diagnostics.js'
import { argument, bodyText, decoratorCall, directCall } from '../../resolve/calls.js'
import { classOf } from '../../resolve/classes.js'
import { assignedIn } from '../../resolve/instances.js'
import { elementsOf } from '../../resolve/loops.js'
import { quietly } from '../../resolve/memo.js'
import { follow, instanceIn, lostIn } from '../../resolve/objects.js'
import { emptyScope, fill } from '../../resolve/scopes.js'
import {
  type FunctionSymbol,
  type Place,
  type Scope,
  type Term,
  memoiseWeakly,
  spell,
  warn,
  warning,
} from '../../resolve/symbols.js'
import type { Expression, Statement } from '../../syntax/summary.js'
import { accessIn } from './access.js'
import { routerOf } from './routers.js'

/** Where it can, this names the missing import, so that all its routers share one warning. */
export function lostRouter(term: Term): Diagnostic {
  const lost = lostIn(term)
  const message = lost?.includes('.')
    ? `${lost} cannot be found, so the routes that come of it are missing or lack their prefix. Add the folder that holds it to pythonPath.`
    : `Source cannot tell which router ${spell(term.node)} is, so its routes are missing or lack their prefix. Make and include each router by its name.`
  return warning('dynamic-route', term, message)
}

export const changedLater = (part: Term): Diagnostic =>
  warning(
    'dynamic-route',
    part,
    `${spell(part.node)} is changed at run time, so the routes are listed as they were before. Declare them as they are to be served.`,
  )

/** Starlette's own routes, and a mount of static files, are in no OpenAPI document. */
function hasNoOperations(item: Term): boolean {
  const call = directCall(item)
  if (call?.name !== 'fastapi.Mount') return /^fastapi\.(Route|\w*WebSocketRoute)$/.test(call?.name ?? '')
  const app = argument(call, 1, 'app')
  return !!app && !routerOf(app)
}

/** For the `routes` argument of an app or a router. */
export function listedRoutes(list: Term): Diagnostic | undefined {
  if (elementsOf(list)?.every(hasNoOperations)) return undefined
  const problem = 'The routes in a routes= argument are not read, so they are missing or lack their prefix'
  return warning('dynamic-route', list, `${problem}. Add them with include_router or mount.`)
}

/** Neither an object of a library that is known, nor one of a class that source shows in full. */
export function mayBeRouter(term: Term): boolean {
  const target = follow(term)
  const instance = instanceIn(target)
  if (instance?.cls) return instance.cls.lostBase !== undefined
  const maker = instance?.callee ?? target
  return maker.kind !== 'external' || !maker.known
}

/** For a call of `getattr(router, name)`, or a decorator made by one, when source cannot tell the name. */
export function unknownMethod(callee: Term): Diagnostic | undefined {
  const { node, scope } = callee
  const access =
    accessIn(callee) ?? (node.kind === 'call' ? accessIn({ node: node.callee, scope }) : undefined)
  if (!access || access.name !== undefined || !routerOf(access.owner)) return undefined
  const problem = `Source cannot tell which method of ${spell(access.owner.node)} this is, so its routes are missing`
  return warning('dynamic-route', access.owner, `${problem}. Call the method by its name.`)
}

const CHANGE = /^(append|extend|insert|remove|pop|clear|update)$/
/** Loops that only name or tag routes are common, and change no type. */
const ROUTE_SHAPE =
  /^(path|path_format|methods|include_in_schema|dependencies|status_code|responses|response_model\w*)$/

/** What a statement assigns to, or changes in place. */
function changedBy(node: Statement): readonly Expression[] {
  if (node.kind === 'assign')
    return node.targets.map((each) => (each.kind === 'subscript' ? each.object : each))
  if (node.kind === 'augment') return [node.target]
  const callee = node.kind === 'expression' ? node.value.callee : undefined
  return callee?.kind === 'attribute' && CHANGE.test(callee.name) ? [callee.object] : []
}

/** Attributes of a router that decide its routes, and whose new value is not read. */
const ROUTER_PART = /^(routes|get|put|post|delete|patch|api_route|add_api_route|responses|include_in_schema)$/

/** For a statement that changes such a part of a router, or the routes in it. */
export function editOfRoutes(node: Statement, scope: Scope): Diagnostic | undefined {
  const list = (node.kind === 'for' ? [node.iterable] : changedBy(node)).find(
    (each) =>
      each.kind === 'attribute' && ROUTER_PART.test(each.name) && routerOf({ node: each.object, scope }),
  )
  if (!list) return undefined
  if (node.kind === 'for') {
    const changed = fill(emptyScope('header', scope), node.body).statements.flatMap((each) =>
      changedBy(each.node),
    )
    if (!changed.some((each) => each.kind === 'attribute' && ROUTE_SHAPE.test(each.name))) return undefined
  }
  return changedLater({ node: list, scope })
}

/** Most decorators that set a signature only hand on that of the function which they wrap. */
const changesSignature = (text: string): boolean =>
  text.includes('__signature__') && /\.replace\(\s*parameters\s*=|\bSignature\(/.test(text)

/** For a handler or dependency whose parameters its factory or one of its decorators replaces. */
export const warnOfNewSignature = memoiseWeakly((fn: FunctionSymbol): void => {
  const tell = (place: Place, what: string): void =>
    warn(
      'unresolved-dependency',
      place,
      `${what} at run time, so its routes may take other parameters. Declare them on the function.`,
    )
  if (fn.scope.parent && assignedIn(fn.scope, `${fn.name}.__signature__`))
    tell(fn, `The signature of ${fn.name} is replaced`)
  for (const node of fn.node.decorators) {
    const call = quietly(() => decoratorCall({ node, scope: fn.scope }))
    const { callee } = call
    if (callee.kind !== 'function' && callee.kind !== 'class') continue
    const bodies = callee.kind === 'function' ? [callee] : (quietly(() => classOf(callee))?.methods ?? [])
    if (changesSignature(bodies.map(bodyText).join(''))) tell(call, `@${callee.name} replaces a signature`)
  }
})
