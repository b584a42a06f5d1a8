/** `try` in a request, where any statement may raise and so each handler may run. */

import { walk } from '../syntax/index.js'
import type { Handler, Statement, StatementOf } from '../syntax/summary.js'
import { findMember } from './classes.js'
import { type Doubt, type Signal, copyVariables, fork, restore, under } from './conditions.js'
import type { Raised } from './errors.js'
import { catches } from './exceptions.js'
import { valueOf } from './expressions.js'
import { bodyOf } from './functions.js'
import { isNote } from './narrowing.js'
import { requestOf } from './requests.js'
import type { Scope } from './scopes.js'
import { executeAll } from './statements.js'
import { type Term, force, peek } from './terms.js'
import { choice, optionsOf, unknown } from './unknown.js'
import { type Slot, is, isSequence } from './values.js'

type Node = Parameters<Parameters<typeof walk>[1]>[0]

function holds(part: object | undefined, test: (node: Node) => boolean): boolean {
  let found = false
  walk(part, (node) => !(found ||= test(node)))
  return found
}

/** Whether each way through a block ends in a statement of one of these kinds. */
export function endsIn(body: readonly Statement[], kinds: RegExp): boolean {
  const last = body.at(-1)
  if (last?.kind === 'if') return endsIn(last.body, kinds) && endsIn(last.otherwise, kinds)
  return last !== undefined && kinds.test(last.kind)
}

const alwaysRaises = ({ body }: Handler): boolean =>
  endsIn(body, /raise/) && !holds(body, ({ kind }) => /^(return|break|continue)$/.test(kind))

/** Whether a handler may pass on the exception that it caught. */
const raisesAgain = ({ body, name }: Handler): boolean =>
  holds(
    body,
    (node) =>
      node.kind === 'raise' && (!node.value || (node.value.kind === 'name' && node.value.id === name)),
  )

/** Whether an object that the body has only half built is out of the handlers' reach. */
function isIsolated({ body, handlers, final }: StatementOf<'try'>, scope: Scope): boolean {
  if (!handlers.every((each) => endsIn(each.body, /raise|return/))) return false
  const used = new Set<string>()
  walk([handlers.map((each) => each.body), final], (node) => void (node.kind === 'name' && used.add(node.id)))
  const isContainer = (slot: Slot | undefined): boolean =>
    slot !== undefined &&
    !is(peek(slot), 'term') &&
    optionsOf(slot).some((each) => is(each, 'dict') || isSequence(each))
  return (
    ![...used].some((name) => isContainer(scope.get(name))) &&
    !holds(
      body,
      (node) =>
        node.kind === 'assign' && holds(node.targets, (part) => part.kind === 'name' && used.has(part.id)),
    )
  )
}

/** Makes each variable anything that it has been since `start`. */
function widenSince(start: number, scope: Scope, { cause }: Doubt): void {
  for (const [name, { time }] of scope.variables ?? [])
    if (time > start) scope.set(name, isNote(name) ? undefined : choice(scope.since(name, start), cause))
}

/** A `finally` also runs after an early `return`, with the variables as they were then. */
export function finishEarlyExits(node: StatementOf<'try'>, scope: Scope, start: number): void {
  const wasSet = (each: Node): boolean => each.kind === 'name' && scope.since(each.id, start).length > 1
  if (!holds(node.final, wasSet)) return
  const doubt: Doubt = { cause: unknown({ node, scope }), likely: undefined }
  const after = copyVariables(scope)
  widenSince(start, scope, doubt)
  under(doubt, { scope }, () => executeAll(node.final, scope))
  restore(scope, after)
}

export function attemptInRequest(node: StatementOf<'try'>, scope: Scope): Signal {
  const { body, handlers, otherwise } = node
  const { task, clock: start } = scope.module.program
  const request = requestOf({ scope })
  if (!task || !request || handlers.length === 0) return executeAll(body, scope)
  const doubt: Doubt = { cause: unknown({ node, scope }), likely: undefined }
  const isSwallowed = (error: Raised): boolean => {
    const handler = !error.implicit && handlers.find((each) => catches(each, error.exception, scope, true))
    return !!handler && !raisesAgain(handler)
  }
  const attempt = (mayFail: Doubt | undefined): Signal => {
    const [count, outer] = [task.handlers.push(isSwallowed) - 1, scope.mayFail]
    let signal: Signal
    scope.mayFail ??= mayFail
    try {
      signal = executeAll(body, scope)
    } finally {
      task.handlers.length = count
      scope.mayFail = outer
    }
    return signal ?? executeAll(otherwise, scope)
  }
  const recover = ([handler, ...others]: readonly Handler[]): Signal => {
    const run = (): Signal => {
      const at = { node: handler?.caught ?? { kind: 'opaque' as const, at: node.at }, scope }
      if (handler?.name) scope.set(handler.name, request.anyOf(valueOf(at.node, scope), at))
      return executeAll(handler?.body ?? [], scope)
    }
    return others.length === 0 ? run() : fork(doubt, scope, run, () => recover(others))
  }
  const recoverWith = (some: readonly Handler[]): Signal => {
    widenSince(start, scope, doubt)
    return recover(some)
  }
  if (!handlers.every(alwaysRaises)) {
    const mayFail = isIsolated(node, scope) ? undefined : doubt
    const relevant = request.raised ? handlers : handlers.filter((each) => !alwaysRaises(each))
    return fork(
      doubt,
      scope,
      () => attempt(mayFail),
      () => recoverWith(relevant),
    )
  }
  try {
    return attempt(undefined)
  } finally {
    const after = request.raised && copyVariables(scope)
    if (after) {
      under(doubt, { scope }, () => recoverWith(handlers))
      restore(scope, after)
    }
  }
}

/** Whether a context manager of the backend's may end an exception. */
export function maySwallow(manager: Term): boolean {
  const value = force(manager)
  if (is(value, 'iterator')) {
    const { node, scope } = manager
    const callee = node.kind === 'call' && node.callee.kind === 'name' ? valueOf(node.callee, scope) : null
    return (
      is(callee, 'function') &&
      holds(bodyOf(callee), (each) => each.kind === 'try' && !each.handlers.every(alwaysRaises))
    )
  }
  const cls = is(value, 'instance') ? value.cls : undefined
  const exit = is(cls, 'class') && force((findMember(cls, '__exit__') ?? findMember(cls, '__aexit__'))?.value)
  const mayBeTrue = (each: Node): boolean =>
    each.kind === 'return' &&
    !!each.value &&
    each.value.kind !== 'none' &&
    !(each.value.kind === 'boolean' && !each.value.value)
  return is(exit, 'function') && holds(bodyOf(exit), mayBeTrue)
}
