import type { Expression, Statement } from './summary.js'

type Node = Expression | Statement

/**
 * Visits every statement and expression in a part of a tree, outer ones first. `visit` returns `false` to
 * pass over what a node holds. The bodies of functions are not entered.
 */
export function walk(part: object | undefined, visit: (node: Node) => boolean | void): void {
  const pending = [part]
  while (pending.length > 0) {
    const next = pending.pop()
    if (!next || 'parsed' in next || ('kind' in next && visit(next as Node) === false)) continue
    const children: unknown[] = Array.isArray(next) ? next : Object.values(next)
    for (let index = children.length - 1; index >= 0; index--) {
      const child = children[index]
      if (typeof child === 'object' && child !== null) pending.push(child)
    }
  }
}
