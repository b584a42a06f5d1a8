/** In a branch of `if x`, `if x is None` or `if isinstance(x, C)`, a value has just the options that lead there. */

import type { Expression } from '../syntax/summary.js'
import { evaluate, valueOf } from './expressions.js'
import { requestOf } from './requests.js'
import type { Scope } from './scopes.js'
import { force, peek } from './terms.js'
import { isInstance, truthOf } from './truth.js'
import { choice, doubtOf, optionsOf } from './unknown.js'
import { type Site, type Slot, type Value, is } from './values.js'

/** The options that one option of the subject leaves. */
type Filter = (option: Slot, at: Site) => readonly Slot[]

/** The variables that were narrowed, with what they were before. */
type Changes = [name: string, old: Slot | undefined][]

const keeping =
  (test: (value: Value, at: Site) => boolean): Filter =>
  (option, at) =>
    optionsOf(option).some((each) => test(each, at)) ? [option] : []

function filterOf(test: Expression, holds: boolean, scope: Scope): [Expression | undefined, Filter] {
  if (test.kind === 'binary' && /^is( not)?$/.test(test.operator) && test.operands[1]?.kind === 'none') {
    const wantsNone = holds === (test.operator === 'is')
    const mayBeNone = (value: Value, at: Site): boolean =>
      doubtOf(value, at) !== undefined && !(is(value, 'unknown') && value.isNotNone)
    return [test.operands[0], keeping((value, at) => mayBeNone(value, at) || (value === null) === wantsNone)]
  }
  const request = requestOf({ scope })
  const [subject, wanted] = test.kind === 'call' ? test.args : []
  if (!request || test.kind !== 'call' || pathOf(test.callee) !== 'isinstance' || !wanted)
    return [test, keeping((value, at) => truthOf(value, at) !== !holds)]
  return [
    subject,
    (option, at) => {
      const cls = valueOf(wanted, scope)
      const truth = isInstance(force(option), cls, at)
      if (typeof truth === 'boolean') return truth === holds ? [option] : []
      return [holds ? request.anyOf(cls, at) : option]
    },
  ]
}

/** The text of a name, or of a chain of attributes. */
function pathOf(node: Expression): string | undefined {
  if (node.kind === 'name') return node.id
  const object = node.kind === 'attribute' ? pathOf(node.object) : undefined
  return node.kind === 'attribute' && object !== undefined ? `${object}.${node.name}` : undefined
}

/** An attribute or an outer name that was found not to be `None` is noted as a variable that no code can name. */
const noteFor = (path: string): string => `.${path}`
export const isNote = (name: string): boolean => name.startsWith('.')

/** What an attribute or an outer name is here. A note holds for as long as they give the value that was tested. */
export function narrowed(node: Expression, slot: Slot, scope: Scope): Slot {
  const value = peek(slot)
  if (!is(value, 'unknown') || !value.options) return slot
  const note = noteFor(pathOf(node) ?? '')
  let tested: Slot | undefined
  for (let each: Scope | undefined = scope; each && tested === undefined; each = each.parent)
    tested = each.get(note)
  const options = tested === value && value.options.filter((option) => peek(option) !== null)
  return options ? choice(options, value) : slot
}

function narrowInto(test: Expression, holds: boolean, scope: Scope, changes: Changes): void {
  if (test.kind === 'unary' && test.operator === 'not')
    return narrowInto(test.operand, !holds, scope, changes)
  const request = requestOf({ scope })
  if (request && test.kind === 'binary' && test.operator === (holds ? 'and' : 'or'))
    return test.operands.forEach((operand) => narrowInto(operand, holds, scope, changes))
  const [subject, filter] = filterOf(test, holds, scope)
  const name = subject?.kind === 'walrus' ? subject.name : subject && pathOf(subject)
  if (!subject || name === undefined) return
  const at = { node: test, scope }
  const set = (key: string, slot: Slot): void => {
    changes.push([key, scope.get(key)])
    scope.set(key, slot)
  }
  const own = scope.get(name) ?? (request && scope.home.get(name))
  if (own === undefined || (request && is(own, 'term') && own.role === 'import')) {
    // A call may set it at any time, so it is never taken to stay `None`.
    const value = request && filter(null, at).length === 0 ? force(evaluate(subject, scope)) : undefined
    if (is(value, 'unknown') && value.options?.some((option) => peek(option) === null))
      set(noteFor(name), value)
    return
  }
  const value = request ? force(own) : peek(own)
  const options = is(value, 'unknown') && value.options ? value.options : request ? [value] : []
  const kept = options.flatMap((option) => filter(option, at))
  if (kept.length === 0 || (kept.length === options.length && kept.every((each, i) => each === options[i])))
    return
  set(name, is(value, 'unknown') && value.options ? choice(kept, value, value.byDefault) : (kept[0] ?? null))
}

export const narrow = (test: Expression, holds: boolean, scope: Scope): void =>
  narrowInto(test, holds, scope, [])

/** For a part of an expression, after which the variables are as they were. */
export function whileNarrowed<T>(test: Expression, holds: boolean, scope: Scope, run: () => T): T {
  if (!requestOf({ scope })) return run()
  const changes: Changes = []
  narrowInto(test, holds, scope, changes)
  try {
    return run()
  } finally {
    for (const [name, old] of changes.toReversed()) scope.set(name, old)
  }
}
