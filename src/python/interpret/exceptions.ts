/** `try` and `with`. */

import type { Handler, Statement, StatementOf } from '../syntax/summary.js'
import { assignTo } from './assignments.js'
import { specialMethod } from './attributes.js'
import { invoke } from './calls.js'
import { type Signal, fork, valueUnder } from './conditions.js'
import { Raised } from './errors.js'
import { termOf, valueOf } from './expressions.js'
import { findModule, memberOfModule } from './imports.js'
import { packageBehind } from './laziness.js'
import { bind } from './names.js'
import { attemptInRequest, finishEarlyExits, maySwallow } from './recovery.js'
import { requestOf } from './requests.js'
import type { Scope } from './scopes.js'
import { executeAll } from './statements.js'
import { deferred, force, siteOf } from './terms.js'
import { isSubclass } from './truth.js'
import { choice, derived, doubtOf, present, spread, unknown } from './unknown.js'
import {
  type Instance,
  type Site,
  type Slot,
  type Unknown,
  type Value,
  is,
  isSequence,
  known,
  missing,
  nameOf,
} from './values.js'

const BROAD = /^builtins\.(Base)?Exception$/

export function catches({ caught }: Handler, exception: Value, scope: Scope, broadly: boolean): boolean {
  if (!caught) return broadly
  const value = valueOf(caught, scope)
  const classes = isSequence(value) ? value.items.map(force) : [value]
  const raised = is(exception, 'instance') ? exception.cls : exception
  return classes.some((cls) =>
    BROAD.test(nameOf(cls) ?? '') ? broadly : isSubclass(raised, cls, { node: caught, scope }) === true,
  )
}

/** The first import of a block that cannot be found here. Where the backend runs, it may well be. */
function missingImport({ body, handlers }: StatementOf<'try'>, scope: Scope): Unknown | undefined {
  // Looking for a name means reading its module, which is worth it only if a handler has another source for it.
  const hasOther = handlers.some((each) => each.body.some(({ kind }) => kind === 'from'))
  for (const node of body) {
    const names =
      node.kind === 'import' ? node.names.map(({ name }) => name) : node.kind === 'from' ? [node.module] : []
    for (const name of names) {
      const found = findModule(scope.module, name, node.kind === 'from' ? node.level : 0)
      if (found.kind === 'external' && !found.known) return doubtOf(found, { node, scope })
      if (!hasOther || found.kind !== 'module' || node.kind !== 'from') continue
      const lost = node.names.find(
        (each) =>
          each.name !== '*' && memberOfModule(found, each.name, siteOf({ node, scope })) === undefined,
      )
      if (lost) return doubtOf(missing(`${found.name}.${lost.name}`), { node, scope })
    }
  }
  return undefined
}

const defines = ({ kind }: Statement): boolean =>
  kind === 'import' || kind === 'from' || kind === 'class' || kind === 'function'

function attempt({ body, handlers, otherwise }: StatementOf<'try'>, scope: Scope): Signal {
  const { task, budget } = scope.module.program
  const [depth, count] = [budget.depth, task?.handlers.length ?? 0]
  // An error of an operation counts only where the code names it: a broad handler would hide a fault of ours.
  const handlerOf = (error: Raised): Handler | undefined =>
    handlers.find((each) => catches(each, error.exception, scope, !error.implicit))
  let signal: Signal
  task?.handlers.push((error) => handlerOf(error) !== undefined)
  try {
    signal = executeAll(body, scope)
  } catch (error) {
    task?.handlers.splice(count)
    const handler = error instanceof Raised && handlerOf(error)
    if (!handler) throw error
    budget.depth = depth
    if (handler.name) bind(scope, handler.name, error.exception)
    return executeAll(handler.body, scope)
  }
  task?.handlers.splice(count)
  return signal ?? executeAll(otherwise, scope)
}

function guarded(node: StatementOf<'try'>, scope: Scope): Signal {
  if (requestOf({ scope })) return attemptInRequest(node, scope)
  const cause = node.handlers.length > 0 ? missingImport(node, scope) : undefined
  const fallback =
    cause && node.handlers.find((each) => catches(each, known('builtins.ModuleNotFoundError'), scope, true))
  if (!cause || !fallback) return attempt(node, scope)
  // A handler that only offers stand-ins settles what the names are.
  if (fallback.body.length > 0 && fallback.body.every(defines))
    return attempt(node, scope) ?? executeAll(fallback.body, scope)
  return fork(
    { cause, likely: false },
    scope,
    () => attempt(node, scope),
    () => executeAll(fallback.body, scope),
  )
}

export function executeTry(node: StatementOf<'try'>, scope: Scope): Signal {
  const [start, exits] = [scope.module.program.clock, scope.exits?.length ?? 0]
  let signal: Signal
  try {
    signal = guarded(node, scope)
  } catch (error) {
    if (error instanceof Raised) executeAll(node.final, scope)
    throw error
  }
  if (requestOf({ scope }) && (scope.exits?.length ?? 0) > exits) finishEarlyExits(node, scope, start)
  return executeAll(node.final, scope) ?? signal
}

function entered(manager: Value, at: Site): Slot {
  // A function under `@contextmanager` has run already, and gives what it yielded.
  if (is(manager, 'iterator'))
    return requestOf(at) ? choice(manager.items.map(present), unknown(at)) : present(manager.items[0] ?? null)
  if (is(manager, 'unknown') && manager.options && requestOf(at))
    return spread(manager, (option) => entered(option, at))
  const enter = is(manager, 'instance')
    ? (specialMethod(manager, '__enter__', at) ?? specialMethod(manager, '__aenter__', at))
    : undefined
  return enter === undefined
    ? derived(doubtOf(manager, at) ?? unknown(at, 'library'))
    : force(invoke(enter, [], at))
}

function leave(manager: Instance, at: Site): void {
  const exit = specialMethod(manager, '__exit__', at)
  if (!requestOf(at)) return void (exit !== undefined && invoke(exit, [null, null, null], at))
  const method = exit ?? specialMethod(manager, '__aexit__', at)
  const cause = unknown(at)
  if (method !== undefined && !manager.any)
    valueUnder({ cause, likely: undefined }, at, () => invoke(method, [cause, cause, cause], at))
}

export function executeWith({ items, body, at }: StatementOf<'with'>, scope: Scope): Signal {
  const managers = items.map(({ manager, target }) => {
    const term = termOf(manager, scope)
    const from = packageBehind(term)
    const value =
      from === undefined ? entered(force(term), term) : deferred(term, () => entered(force(term), term), from)
    if (target) assignTo(target, value, scope)
    return from === undefined ? term : undefined
  })
  const suppressed = managers
    .map((each) => force(each))
    .flatMap((each) => (is(each, 'instance') && each.name === 'contextlib.suppress' ? each.args : []))
  const handlers: Handler[] = suppressed.map(({ node }) => ({ caught: node, name: undefined, body: [] }))
  if (requestOf({ scope }) && managers.some((each) => each && maySwallow(each)))
    handlers.push({ caught: { kind: 'opaque', at }, name: undefined, body: [] })
  const signal = guarded({ kind: 'try', at, body, handlers, otherwise: [], final: [] }, scope)
  for (const term of managers.toReversed()) {
    const value = force(term)
    if (term && is(value, 'instance')) leave(value, term)
  }
  return signal
}
