/** In a request, a loop of unknown length is run until one more turn would teach nothing. */

import { fingerprint } from '../../model/build.js'
import { escape } from './escapes.js'
import { isNote } from './narrowing.js'
import { programOf } from './program.js'
import { contentsOf } from './requests.js'
import type { Scope } from './scopes.js'
import { peek, siteOf } from './terms.js'
import { derived } from './unknown.js'
import { type Slot, type Unknown, isAbsent, isPrimitive } from './values.js'

const MAX_TURNS = 5
const MAX_DEPTH = 12

/** Equal for values that later code would treat alike. Repeats among items and options do not count. */
function outline(slot: Slot, near: Unknown, depth: number): string {
  const value = peek(slot)
  if (isPrimitive(value)) return `${typeof value} ${value}`
  if (depth > MAX_DEPTH) return ''
  programOf(near).budget.spend()
  const all = (parts: readonly Slot[]): string[] => parts.map((part) => outline(part, near, depth + 1))
  const distinct = (texts: readonly string[]): string => [...new Set(texts)].sort().join()
  switch (value.kind) {
    case 'dict':
      return `{${distinct([...value.entries.values()].map((entry) => all(entry).join(':')))}}`
    case 'instance':
      return value.any || value.name !== undefined
        ? `<${value.cls.name}>`
        : `<${all([...value.keywords.values()]).join()}>`
    case 'unknown':
      return `?${isAbsent(value)}${value.type ? fingerprint(value.type) : ''}(${distinct(all(contentsOf(value)))})`
    default:
      return `${value.kind}[${distinct(all(contentsOf(value)))}]`
  }
}

/** `watched` are the variables that a turn may change. */
export function repeatUntilStable(
  scope: Scope,
  cause: Unknown,
  turn: () => void,
  watched: Iterable<string> = scope.variables?.keys() ?? [],
): void {
  const names = [...watched].filter((name) => !isNote(name) && scope.get(name) !== undefined)
  const outlines = (): string[] => names.map((name) => outline(scope.get(name) ?? null, cause, 0))
  let before = outlines()
  for (let turns = 1; ; turns++) {
    turn()
    const after = outlines()
    const changed = names.filter((_, index) => after[index] !== before[index])
    if (changed.length === 0) return
    before = after
    if (turns < MAX_TURNS) continue
    for (const name of changed) {
      escape(scope.get(name) ?? null, cause, siteOf(cause))
      scope.set(name, derived(cause, { reason: 'unsupported', missing: undefined }))
    }
  }
}
