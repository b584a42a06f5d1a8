/** Binds the targets of assignments, loops and `with`. */

import type { Assignment, Expression, TypeStatement } from '../syntax/summary.js'
import { setAttribute } from './attributes.js'
import type { Class } from './classes.js'
import { indexesAt, termOf } from './expressions.js'
import { listOf } from './heap.js'
import { itemsOf } from './iteration.js'
import { bind } from './names.js'
import { requestOf } from './requests.js'
import type { Scope } from './scopes.js'
import { setItem } from './subscripts.js'
import { Term, force, peek, termAt } from './terms.js'
import { choice, derived, many, present, spread, unknown } from './unknown.js'
import { type Place, type Site, type Slot, is, isAbsent } from './values.js'

/** Whether a name that is bound here stands for one thing, however often the code runs. */
const bindsOnce = (scope: Scope): boolean =>
  scope.kind !== 'block' && scope.loops === 0 && !scope.frame?.hasArguments

/** A class that a call has just made goes by the name that it is first given. */
export function adopt(
  slot: Slot,
  name: string,
  { node, scope }: Place & { readonly node: Class['node'] },
): void {
  const value = peek(slot)
  if (
    !(is(value, 'class') || is(value, 'instance')) ||
    value.owner !== scope.module.program.queries.active ||
    !bindsOnce(scope)
  )
    return
  if (value.kind === 'instance') value.label ??= name
  else if (value.anonymous)
    Object.assign(value, { anonymous: false, name, node, scope, doc: value.doc ?? node.doc })
}

/** `node` is the statement, if the name may become a declaration by it. */
export function assignName(name: string, slot: Slot, at: Site, node?: Assignment | TypeStatement): void {
  const { scope } = at
  if (!node) return bind(scope, name, slot)
  adopt(slot, name, { node, scope })
  if (scope.inFunction || scope.loops > 0) return bind(scope, name, slot)
  const value = termAt(at, slot)
  const term = new Term(value.node, value.scope, value)
  term.variable = {
    kind: 'variable',
    name,
    node,
    scope,
    value,
    reference: undefined,
    owner: term.owner,
    cells: undefined,
  }
  scope.set(name, term)
}

function unpack(targets: readonly Expression[], slot: Slot, at: Site): Slot[] {
  const value = force(slot)
  if (is(value, 'unknown') && (value.options ?? value.byDefault) !== undefined)
    return targets.map((_, index) => spread(value, (option) => unpack(targets, option, at)[index] ?? null))
  if (value === null) return targets.map(() => unknown(at, 'raised'))
  const items = itemsOf(value, at)
  const star = targets.findIndex(({ kind }) => kind === 'star')
  const after = targets.length - star - 1
  const gap = items.findIndex(isAbsent)
  const cause = items.find(isAbsent) ?? unknown(at, requestOf(at) ? 'unsupported' : 'raised')
  return targets.map((_, index) => {
    if (index === star && gap >= 0 && requestOf(at))
      return listOf(
        items.map((each) => many(each, cause)),
        at,
      )
    if (index === star) return listOf(items.slice(star, Math.max(items.length - after, 0)), at)
    const fromEnd = star >= 0 && index > star
    const item =
      gap >= 0 && (fromEnd || index >= gap)
        ? undefined
        : items[fromEnd ? items.length - targets.length + index : index]
    if (item !== undefined) return item
    return requestOf(at) && gap >= 0 ? choice(items.map(present), cause) : derived(cause)
  })
}

/** Without a `slot`, the target is deleted. */
export function assignTo(target: Expression, slot: Slot | undefined, scope: Scope, node?: Assignment): void {
  const at = { node: target, scope }
  switch (target.kind) {
    case 'name':
      return slot === undefined ? bind(scope, target.id, undefined) : assignName(target.id, slot, at, node)
    case 'attribute':
      return setAttribute(termOf(target.object, scope), target.name, slot, at)
    case 'subscript':
      return setItem(termOf(target.object, scope), indexesAt(target, scope), slot, at)
    case 'star':
      return assignTo(target.value, slot, scope, node)
    case 'tuple':
    case 'list': {
      const parts = slot === undefined ? [] : unpack(target.items, slot, at)
      return target.items.forEach((item, index) => assignTo(item, parts[index], scope, node))
    }
    default:
  }
}
