import { NONE } from '../../model/build.js'
import type { Expression, Statement } from './summary.js'

type Node = Expression | Statement
type Pending = (object | undefined)[]

/**
 * Visits every statement and expression in a part of a tree, outer ones first. `visit` returns `false` to
 * pass over what a node holds. The bodies of functions are not entered.
 */
export function walk(part: object | undefined, visit: (node: Node) => boolean | void): void {
  const pending = [part]
  while (pending.length > 0) {
    const next = pending.pop()
    if (Array.isArray(next)) addItems(next, pending)
    else if (!next) continue
    else if (!('kind' in next)) addItems('parsed' in next ? NONE : Object.values(next), pending)
    else if (visit(next as Node) !== false) addChildren(next as Node, pending)
  }
}

function addItems(items: readonly unknown[], pending: Pending): void {
  for (let index = items.length - 1; index >= 0; index--) {
    const item = items[index]
    if (typeof item === 'object' && item !== null) pending.push(item)
  }
}

/** The last goes first. The commonest kinds are spelt out, which saves making a list of their values. */
function addChildren(node: Node, pending: Pending): void {
  switch (node.kind) {
    case 'name':
    case 'string':
    case 'number':
    case 'boolean':
    case 'none':
    case 'import':
    case 'from':
      return
    case 'attribute':
      return void pending.push(node.object)
    case 'subscript':
      return void pending.push(node.args, node.object)
    case 'call':
      for (let index = node.keywords.length - 1; index >= 0; index--)
        pending.push(node.keywords[index]?.value)
      return void pending.push(node.args, node.callee)
    case 'assign':
      return void pending.push(node.value, node.annotation, node.targets)
    default:
      return addItems(Object.values(node), pending)
  }
}
