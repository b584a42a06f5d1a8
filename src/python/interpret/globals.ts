/** The variables at the top of a module. A look-up runs just the statements that have a say in the value. */

import { memo, memoByText } from '../query/memo.js'
import { assignName } from './assignments.js'
import { runChangesTo } from './effects.js'
import { dictOf, entryOf, setEntry } from './heap.js'
import { type Trail, followImport, fromStar } from './imports.js'
import { type Definition, type Module, type TopLevel, isAssignable, namesBoundBy } from './module.js'
import { Scope } from './scopes.js'
import { execute } from './statements.js'
import { type Trace, runTask, traceOf } from './tasks.js'
import { peek, siteOf } from './terms.js'
import { choice, present, unknown } from './unknown.js'
import { type Place, type Slot, is, isAbsent } from './values.js'

export interface Outcome {
  /** Holds what the statement bound. */
  readonly scope: Scope
  readonly trace: Trace | undefined
}

const scopeOf = ({ module, index }: TopLevel): Scope => new Scope('module', module, undefined, index, '')

function run(statement: TopLevel): Outcome {
  const { module, node } = statement
  const scope = scopeOf(statement)
  const outer = module.running
  let trace: Trace | undefined
  statement.running = scope
  if (!outer || outer.index > scope.index) module.running = scope
  try {
    const failure = runTask('statement', { node, scope }, (task) => {
      try {
        execute(node, scope)
      } finally {
        trace = task.trace
      }
    })
    if (failure) {
      for (const name of namesBoundBy(node))
        if (scope.get(name) === undefined)
          assignName(name, failure, siteOf({ node, scope }), node.kind === 'assign' ? node : undefined)
      if (failure.reason === 'budget')
        trace = { ...(trace ?? traceOf({ scope })), gaps: [...(trace?.gaps ?? []), failure] }
    }
    return { scope, trace }
  } finally {
    module.running = outer
    statement.running = undefined
  }
}

function needsItself(statement: TopLevel): Outcome {
  const scope = scopeOf(statement)
  for (const name of namesBoundBy(statement.node))
    scope.set(name, statement.running?.get(name) ?? unknown({ node: statement.node, scope }, 'cycle'))
  return { scope, trace: undefined }
}

const runInert = memo(run, needsItself)
const runActive = memo(run, needsItself, true)

/** Runs a top-level statement, once. */
export const outcomeOf = (statement: TopLevel): Outcome =>
  statement.inert ? runInert(statement) : runActive(statement)

/** For each name, a dict that holds what functions and other modules have set it to. */
const assignments = memo(({ program, scope }: Module) => memoByText(program.queries, () => dictOf({ scope })))

export function assignGlobal(module: Module, name: string, slot: Slot, at: Place): void {
  const earlier = globalIn(module, name, module.running?.index ?? Infinity)
  const held = assignments(module)(name)
  module.assignable = true
  if (module.running?.get(name) !== undefined) module.running.set(name, slot)
  setEntry(held, name, slot, siteOf(at), earlier)
}

/** `Thing = None` or `Thing = "Thing"`: it keeps the name from failing and says nothing about it. */
export function isPlaceholder(slot: Slot, name: string): boolean {
  const value = peek(slot)
  if (is(value, 'instance')) return value.name === 'typing.ForwardRef'
  return value === null || value === name
}

function boundBy(
  { statement, term }: Definition,
  name: string,
  isStar: boolean,
  trail: Trail | undefined,
): Slot | undefined {
  if (!isStar) return term ?? outcomeOf(statement).scope.get(name)
  for (const star of term ? [term] : (outcomeOf(statement).scope.extras?.stars.toReversed() ?? [])) {
    const slot = fromStar(star, name, trail)
    if (slot !== undefined) return slot
  }
  return undefined
}

/** What the statements before `index` leave a name bound to. With a `trail`, imports are followed to their end. */
function boundIn(module: Module, name: string, index: number, trail: Trail | undefined): Slot | undefined {
  const own = module.definitions.get(name)
  const { stars } = module
  let ownAt = own ? own.length - 1 : -1
  let starAt = name.startsWith('__') ? -1 : stars.length - 1
  let weak: Slot | undefined
  let placeholder: Slot | undefined
  while (ownAt >= 0 || starAt >= 0) {
    const isStar =
      starAt >= 0 &&
      (ownAt < 0 || (stars[starAt]?.statement.index ?? 0) > (own?.[ownAt]?.statement.index ?? 0))
    const definition = isStar ? stars[starAt--] : own?.[ownAt--]
    if (!definition || definition.statement.index >= index) continue
    let slot = boundBy(definition, name, isStar, trail)
    const { kind } = definition.statement.node
    if (!isStar && (kind === 'if' || kind === 'try'))
      weak ??= outcomeOf(definition.statement).scope.extras?.weak.get(name)
    if (isStar && !definition.term)
      for (const star of outcomeOf(definition.statement).scope.extras?.unlikely ?? [])
        weak ??= fromStar(star, name, trail && new Set(trail))
    if (trail && is(slot, 'term') && typeof slot.source === 'object')
      slot = followImport(slot, slot.source, trail)
    if (slot === undefined) continue
    // What runs wins over what type checkers see, unless it only holds the place.
    if (placeholder !== undefined) break
    if (!isPlaceholder(slot, name)) return slot
    placeholder = slot
  }
  if (trail && is(weak, 'term') && typeof weak.source === 'object')
    weak = followImport(weak, weak.source, trail)
  return weak ?? placeholder
}

/** What a name is bound to at the end of its module. Nothing is run that only changes the value. */
export const finalBinding = (module: Module, name: string): Slot | undefined =>
  boundIn(module, name, Infinity, undefined)

/** What a name means to the top-level statement at `index`, once the earlier ones have done their work on it. */
export function globalIn(module: Module, name: string, index: number, trail?: Trail): Slot | undefined {
  const slot = boundIn(module, name, index, trail)
  const kind = module.definitions.get(name)?.at(-1)?.statement.node.kind
  const assignable =
    kind !== 'class' &&
    kind !== 'function' &&
    kind !== 'from' &&
    kind !== 'import' &&
    (kind !== undefined || !module.program.natives.builtins.has(name)) &&
    isAssignable(module)
  if (module.hasEffects && (slot !== undefined || assignable))
    runChangesTo(module, name, slot, index, assignable)
  if (!assignable) return slot
  const held = assignments(module)(name)
  module.program.queries.read(held.owner, module.program.task?.scope.module)
  const assigned = entryOf(held, name)
  if (assigned === undefined) return slot
  return isAbsent(assigned) && slot !== undefined
    ? choice([slot, present(assigned)], assigned)
    : present(assigned)
}
