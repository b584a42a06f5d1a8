/** Comprehensions and generator expressions. A generator runs to its end at once. */

import { walk } from '../syntax/index.js'
import type { Expression, ExpressionOf } from '../syntax/summary.js'
import { assignTo } from './assignments.js'
import { decide, valueUnder } from './conditions.js'
import { evaluate, termOf, valueOf } from './expressions.js'
import { repeatUntilStable } from './fixed-points.js'
import { append, dictOf, listOf, sequenceOf, setEntry } from './heap.js'
import { itemsOf, withItem } from './iteration.js'
import { whileNarrowed } from './narrowing.js'
import { requestOf } from './requests.js'
import { type Scope, headOf } from './scopes.js'
import { many, present } from './unknown.js'
import { type Slot, is, isAbsent } from './values.js'

/** The variables that one turn may change for the next: those that it assigns, or whose methods it calls. */
function changedBy({ key, element, loops }: ExpressionOf<'comprehension'>): Set<string> {
  const names = new Set<string>()
  walk([key, element, loops.map(({ conditions }) => conditions)], (node) => {
    const isMethodCall = node.kind === 'call' && node.callee.kind === 'attribute'
    const name = node.kind === 'walrus' ? node.name : isMethodCall ? headOf(node.callee) : undefined
    if (name !== undefined) names.add(name)
  })
  return names
}

export function comprehend(node: ExpressionOf<'comprehension'>, outer: Scope): Slot {
  const scope = outer.child('block')
  const at = { node, scope: outer }
  const result = node.makes === 'dict' ? dictOf(at) : listOf([], at)
  const emit = (): void => {
    if (result.kind !== 'dict') return append(result, termOf(node.element, scope), at)
    const key = valueOf(node.key ?? node, scope)
    setEntry(result, is(key, 'unknown') ? many(key, key) : key, termOf(node.element, scope), at)
  }
  const test = (conditions: readonly Expression[], then: () => void): void => {
    const [condition, ...others] = conditions
    const truth = condition ? decide(evaluate(condition, scope), { node: condition, scope }) : undefined
    if (truth === undefined) then()
    else if (truth === true) test(others, then)
    else if (truth)
      valueUnder(
        truth,
        at,
        () => (whileNarrowed(condition ?? node, true, scope, () => test(others, then)), null),
      )
  }
  const turn = (level: number): void => {
    const loop = node.loops[level]
    scope.module.program.budget.spend(8)
    if (!loop) return emit()
    for (const item of itemsOf(termOf(loop.iterable, scope), { node: loop.iterable, scope })) {
      const body = (): null => {
        assignTo(loop.target, present(item), scope)
        test(loop.conditions, () => turn(level + 1))
        return null
      }
      if (isAbsent(item) && requestOf(at)) {
        const once = (): void => void withItem(item, body)
        if (item.options) once()
        else repeatUntilStable(outer.home, item, once, changedBy(node))
        continue
      }
      if (!isAbsent(item)) body()
      else if (item.options ?? item.byDefault === undefined)
        valueUnder({ cause: item, likely: item.byDefault as boolean | undefined }, at, body)
      if (!isAbsent(item) || item.options) continue
      if (result.kind === 'dict') setEntry(result, item, item, at)
      else append(result, item, at)
    }
  }
  turn(0)
  if (result.kind === 'dict' || node.makes === 'list') return result
  return sequenceOf(node.makes === 'set' ? 'set' : 'iterator', result.items, at)
}
