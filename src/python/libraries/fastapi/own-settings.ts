/** What a subclass of `APIRouter` sets on itself once FastAPI's constructor has run, and before it adds a route. */

import type { Call } from '../../resolve/calls.js'
import { type Construction, assignedIn } from '../../resolve/instances.js'
import { bind, emptyScope } from '../../resolve/scopes.js'
import { type Scope, type Term, expression, spell } from '../../resolve/symbols.js'
import type { Expression } from '../../syntax/summary.js'

/** Whether a method may have added routes before this offset. */
export const followsRoutes = ({ statements }: Scope, at: number): boolean =>
  statements.some(
    ({ node }) =>
      node.at < at &&
      (node.kind === 'function' ||
        (node.kind === 'expression' && spell(node.value.callee).startsWith('self.'))),
  )

const isAttribute = (node: object): node is Expression => 'kind' in node && node.kind === 'attribute'

/** The same expression with a name in place of an attribute, or the very same if it has none. */
export function replacing<Node>(node: Node, attribute: string, id: string): Node {
  if (typeof node !== 'object' || node === null) return node
  if (isAttribute(node) && spell(node) === attribute) return { kind: 'name', id, at: node.at } as Node
  const before = Object.entries(node)
  const after = before.map(([key, part]) => [key, replacing<unknown>(part, attribute, id)] as const)
  if (after.every(([, part], index) => part === before[index]?.[1])) return node
  return (Array.isArray(node) ? after.map(([, part]) => part) : Object.fromEntries(after)) as Node
}

/** In `self.prefix = "/v1" + self.prefix` the second means what the constructor was given. */
function buildingOn(given: Term, name: string, earlier: Term | undefined): Term {
  const { at } = given.node
  const node = replacing(given.node, `self.${name}`, '*')
  if (node === given.node) return given
  const scope = emptyScope('header', given.scope)
  const empty: Expression =
    name === 'prefix' ? { kind: 'string', at, value: '' } : { kind: 'list', at, items: [] }
  bind(scope, '*', expression(earlier ?? { node: empty, scope }))
  return { node, scope }
}

export function withOwnSettings({ scopes, passed }: Construction): Call {
  if (scopes.length === 0 || passed.name === 'fastapi.FastAPI') return passed
  const keywords = new Map(passed.keywords)
  for (const name of ['prefix', 'dependencies']) {
    const given = scopes.map((scope) => assignedIn(scope, `self.${name}`)).find(Boolean)
    const isLater = given && (given.scope !== passed.scope || given.node.at > passed.node.at)
    if (isLater && !followsRoutes(given.scope, given.node.at))
      keywords.set(name, buildingOn(given, name, keywords.get(name)))
  }
  return { ...passed, keywords }
}
