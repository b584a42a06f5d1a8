/** What becomes of the objects that are given to code which cannot be followed. */

import { walk } from '../syntax/index.js'
import { behavioursOfObject } from './attributes.js'
import { bodyOf } from './functions.js'
import { append, gapIn, records, setEntry, willChange } from './heap.js'
import { programOf } from './program.js'
import { contentsOf, requestOf } from './requests.js'
import { traceOf } from './tasks.js'
import { peek } from './terms.js'
import { derived, forgetType, optionsOf, perhaps } from './unknown.js'
import { type Func, type Site, type Slot, type Unknown, is, isAbsent, isSequence } from './values.js'

/** The one class of a library whose objects hold nothing but what the backend puts in them. */
export const NAMESPACE = 'types.SimpleNamespace'

/** At import, such code is taken to add to a container, and to leave what is in it alone. */
export function escape(slot: Slot, cause: Unknown, near: Site, nested = false): void {
  if (requestOf(near)) return optionsOf(slot).forEach((value) => spoil(value, cause, near, new Set()))
  for (const value of optionsOf(slot)) {
    if (is(value, 'instance') && records(value, near)) {
      const handler = behavioursOfObject(value, near).find(({ escaped }) => escaped)
      if (handler) return handler.escaped?.(value, cause, near)
      if (value.open) continue
      willChange(value, near)
      value.open = cause
      traceOf(near).recorders.add(value)
    } else if (is(value, 'method')) escapeKnown(value.self, cause, near)
    else if (nested) continue
    else if (is(value, 'unknown')) forgetType(value)
    else if (is(value, 'instance') && value.name === undefined)
      for (const part of value.keywords.values()) escapeKnown(part, cause, near)
    else if (is(value, 'dict')) {
      if (!gapIn(value)) setEntry(value, perhaps(undefined, cause), perhaps(undefined, cause), near)
    } else if (isSequence(value)) {
      for (const item of value.items) escapeKnown(item, cause, near)
      if (value.kind !== 'tuple' && !value.items.some((item) => isAbsent(item) && !item.options))
        append(value, perhaps(undefined, cause), near)
    }
  }
}

/** Inside an object, work that has been put off stays so. */
function escapeKnown(slot: Slot, cause: Unknown, near: Site): void {
  const inner = peek(slot)
  if (!is(inner, 'term') || (inner.node.kind === 'name' && !inner.source)) escape(inner, cause, near, true)
}

/** A function may be called at any time, and then changes what it sees of the functions round it. */
function spoilClosure(fn: Func, cause: Unknown, near: Site, seen: Set<Slot>): void {
  const { home } = fn.scope
  walk(bodyOf(fn), (node) => {
    if (node.kind === 'nonlocal') for (const name of node.names) home.set(name, derived(cause))
    else if (node.kind === 'name') spoil(home.get(node.id) ?? null, cause, near, seen)
  })
}

/** In a request, such code may do anything to an object. Code that is merely too long is taken to keep to annotations. */
function spoil(slot: Slot, cause: Unknown, near: Site, seen: Set<Slot>): void {
  const value = peek(slot)
  if (typeof value !== 'object' || value === null || seen.has(value)) return
  seen.add(value)
  if (value.kind === 'term') return
  if ('owner' in value && value.owner !== programOf(near).task?.cell) return
  if (value.kind === 'method') return spoil(value.self, cause, near, seen)
  if (value.kind === 'function') return spoilClosure(value, cause, near, seen)
  if (value.kind === 'instance' && value.name !== undefined && value.name !== NAMESPACE) return
  for (const part of contentsOf(value)) spoil(part, cause, near, seen)
  const gap = perhaps(undefined, cause)
  if (value.kind === 'unknown') forgetType(value)
  else if (value.kind === 'instance') {
    value.open = cause
    value.keywords.clear()
    value.any ??= { exact: true, assigned: [] }
  } else if (value.kind === 'dict') {
    const isKept = value.annotated && cause.reason === 'budget'
    for (const [hash, [key, old]] of value.entries)
      value.entries.set(hash, [key, perhaps(isKept ? old : derived(cause), cause)])
    if (!isKept) value.entries.set(gap, [gap, gap])
  } else if (isSequence(value) && value.kind !== 'tuple' && !(value.annotated && cause.reason === 'budget'))
    value.items = [gap]
}
