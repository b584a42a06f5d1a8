/** `match`. */

import type { Case, Expression, ExpressionOf } from '../syntax/summary.js'
import { attributeOf } from './attributes.js'
import { type Signal, decide, fork } from './conditions.js'
import { evaluate, valueOf } from './expressions.js'
import { dictOf, entryOf, gapIn, hashOf, listOf } from './heap.js'
import { bind } from './names.js'
import type { Scope } from './scopes.js'
import { executeAll } from './statements.js'
import { force } from './terms.js'
import { type Truth, equal, everyOf, isInstance, someOf } from './truth.js'
import { byDefault, derived, doubtOf, unknown } from './unknown.js'
import { type Slot, type Value, is, isAbsent, isSequence, unwrap } from './values.js'

function matchesSequence(patterns: readonly Expression[], value: Value, scope: Scope): Truth {
  if (!is(value, 'list') && !is(value, 'tuple')) return false
  const { items } = value
  const star = patterns.findIndex(({ kind }) => kind === 'star')
  const extra = items.length - patterns.length
  if (items.some(isAbsent)) return items.find(isAbsent) ?? false
  if (star < 0 ? extra !== 0 : extra < -1) return false
  return everyOf(patterns.entries(), ([index, pattern]) => {
    if (pattern.kind === 'star')
      return matches(pattern.value, listOf(items.slice(index, index + extra + 1), { scope }), scope)
    return matches(pattern, items[star >= 0 && index > star ? index + extra : index] ?? null, scope)
  })
}

function matchesMapping({ entries }: ExpressionOf<'dict'>, value: Value, scope: Scope): Truth {
  if (!is(value, 'dict')) return false
  const keys = entries.map(({ key }) => key && valueOf(key, scope))
  return everyOf(entries.entries(), ([index, { value: pattern }]) => {
    const key = keys[index]
    const rest = (): Slot =>
      dictOf(
        { scope },
        [...value.entries]
          .filter(([hash]) => !keys.some((each) => each !== undefined && hashOf(each) === hash))
          .map(([, entry]) => entry),
      )
    const item = key === undefined ? rest() : entryOf(value, key)
    return item === undefined
      ? (gapIn(value) ?? false)
      : isAbsent(item)
        ? item
        : matches(pattern, item, scope)
  })
}

function matchesClass(node: ExpressionOf<'call'>, value: Value, scope: Scope): Truth {
  const at = { node, scope }
  const cls = valueOf(node.callee, scope)
  const fits = isInstance(value, cls, at)
  if (fits === false) return false
  const names =
    node.args.length > 0 && is(cls, 'class') ? force(attributeOf(cls, '__match_args__', at)) : undefined
  const part = (name: Value | undefined): Slot | undefined =>
    typeof name === 'string' ? attributeOf(value, name, at) : unknown(at)
  const parts = [
    ...node.args.map(
      (pattern, index) =>
        [
          pattern,
          is(cls, 'external') ? value : part(isSequence(names) ? force(names.items[index]) : undefined),
        ] as const,
    ),
    ...node.keywords.map(({ name, value: pattern }) => [pattern, part(name)] as const),
  ]
  const inner = everyOf(parts, ([pattern, slot]) => slot !== undefined && matches(pattern, slot, scope))
  return inner === true ? fits : inner
}

/** Binds the pattern's names on the way. */
function matches(pattern: Expression, slot: Slot, scope: Scope): Truth {
  const at = { node: pattern, scope }
  if (pattern.kind === 'name') {
    if (pattern.id !== '_') bind(scope, pattern.id, slot)
    return true
  }
  if (pattern.kind === 'binary' && pattern.operator === '|') {
    const last = pattern.operands.at(-1)
    // A name after the alternatives is what `as` gives.
    const named = last?.kind === 'name' && last.id !== '_' && matches(last, slot, scope)
    return someOf(named ? pattern.operands.slice(0, -1) : pattern.operands, (each) =>
      matches(each, slot, scope),
    )
  }
  const value = force(slot)
  if (pattern.kind === 'call') return matchesClass(pattern, value, scope)
  if (pattern.kind !== 'list' && pattern.kind !== 'tuple' && pattern.kind !== 'dict')
    return equal(value, evaluate(pattern, scope), at)
  const doubt = doubtOf(value, at)
  if (!doubt)
    return pattern.kind === 'dict'
      ? matchesMapping(pattern, unwrap(value), scope)
      : matchesSequence(pattern.items, unwrap(value), scope)
  const parts = pattern.kind === 'dict' ? pattern.entries.map((each) => each.value) : pattern.items
  for (const part of parts) matches(part.kind === 'star' ? part.value : part, derived(doubt), scope)
  return doubt
}

export function executeCases(cases: readonly Case[], subject: Slot, scope: Scope): Signal {
  for (const [index, { pattern, guard, body }] of cases.entries()) {
    const fits = matches(pattern, subject, scope)
    const holds = fits !== false && (!guard || decide(evaluate(guard, scope), { node: guard, scope }))
    if (fits === false || holds === false) continue
    if (fits === true && holds === true) return executeAll(body, scope)
    const isLiteral = pattern.kind === 'string' || pattern.kind === 'attribute' || pattern.kind === 'number'
    const usual = isLiteral ? matches(pattern, byDefault(subject), scope) : undefined
    const doubt =
      holds === true
        ? {
            cause: fits === true ? unknown({ node: pattern, scope }) : fits,
            likely: typeof usual === 'boolean' ? usual : undefined,
          }
        : holds
    return fork(
      doubt,
      scope,
      () => executeAll(body, scope),
      () => executeCases(cases.slice(index + 1), subject, scope),
    )
  }
  return undefined
}
