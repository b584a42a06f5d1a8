/** Comprehensions and generator expressions. A generator runs to its end at once. */

import type { Expression, ExpressionOf } from '../syntax/summary.js'
import { assignTo } from './assignments.js'
import { decide, valueUnder } from './conditions.js'
import { evaluate, termOf, valueOf } from './expressions.js'
import { append, dictOf, listOf, sequenceOf, setEntry } from './heap.js'
import { itemsOf } from './iteration.js'
import { whileNarrowed } from './narrowing.js'
import { requestOf } from './requests.js'
import type { Scope } from './scopes.js'
import { many, present } from './unknown.js'
import { type Slot, is, isAbsent } from './values.js'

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
        valueUnder({ cause: item, likely: undefined, repeats: !item.options }, at, body)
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
