/** What an enum's `_missing_` does with a value that is no member's. */

import { type Class, type Member, findMember } from '../interpret/classes.js'
import { bodyOf } from '../interpret/functions.js'
import { force } from '../interpret/terms.js'
import { is } from '../interpret/values.js'
import type { Expression } from '../syntax/summary.js'
import { walk } from '../syntax/walk.js'

export interface Fallback {
  readonly at: Member
  /** It makes a new member of the value, gives a listed member for any value, or gives one for some. */
  readonly takes: 'as new' | 'all' | 'some'
}

const isRefusal = (node: Expression | undefined): boolean =>
  !node ||
  node.kind === 'none' ||
  (node.kind === 'call' && node.callee.kind === 'attribute' && node.callee.name === '_missing_')

/** `cls.OTHER`, or a lookup that has it as its default. */
const isMember = (node: Expression | undefined): boolean =>
  node?.kind === 'call' ? node.args.length === 2 && isMember(node.args[1]) : node?.kind === 'attribute'

export function fallbackOf(cls: Class): Fallback | undefined {
  const at = findMember(cls, '_missing_')
  const fn = force(at?.value)
  const body = is(fn, 'function') ? bodyOf(fn) : undefined
  if (!at || !body) return undefined
  let [makes, gives, refuses] = [false, false, false]
  walk(body, (node) => {
    makes ||= node.kind === 'attribute' && node.name === '__new__'
    gives ||= node.kind === 'return' && !isRefusal(node.value)
    refuses ||= node.kind === 'raise' || (node.kind === 'return' && isRefusal(node.value))
  })
  const last = body.at(-1)
  const takesAll = !refuses && last?.kind === 'return' && isMember(last.value)
  return gives ? { at, takes: makes ? 'as new' : takesAll ? 'all' : 'some' } : undefined
}
