/** What happens under a condition that is not known: both branches run, and what they do is merged. */

import { Raised } from './errors.js'
import { isNote } from './narrowing.js'
import { programOf } from './program.js'
import { type Binding, Scope } from './scopes.js'
import { Term, force, peek } from './terms.js'
import { byDefault, choice, derived, doubtOf } from './unknown.js'
import { truthOf } from './truth.js'
import { type Place, type Site, type Slot, type Unknown, is, isPrimitive } from './values.js'

export interface Doubt {
  readonly cause: Unknown
  /** Whether it holds where no setting is changed, if that is known. */
  readonly likely: boolean | undefined
  /** In a request: the code under it may run any number of times. */
  readonly repeats?: boolean | undefined
}

export interface Condition extends Doubt {
  /** Objects that are younger than this exist only under the condition. */
  readonly since: number
  readonly outer: Condition | undefined
}

export type Signal = 'return' | 'break' | 'continue' | undefined
type Variables = ReadonlyMap<string, Binding>

/** A way out of a function or a loop that a run has taken. */
export interface Exit {
  readonly kind: Signal
  readonly value: Slot
  readonly variables: Variables | undefined
  /** `undefined` if every run that gets there takes it. */
  readonly doubt: Doubt | undefined
}

export const negated = ({ cause, likely }: Doubt): Doubt => ({
  cause,
  likely: likely === undefined ? undefined : !likely,
})

/** Whether a value is true, or else why that is not known. */
export function decide(slot: Slot, at: Site): boolean | Doubt {
  const value = force(slot)
  const truth = truthOf(value, at)
  if (typeof truth === 'boolean') return truth
  const usual = is(value, 'unknown') ? truthOf(byDefault(value), at) : undefined
  return { cause: doubtOf(value, at) ?? truth, likely: typeof usual === 'boolean' ? usual : undefined }
}

/** From here on, until the caller puts the task's condition back. */
export function assume({ cause, likely, repeats }: Doubt, at: Pick<Place, 'scope'>): void {
  const program = programOf(at)
  const { task } = program
  if (task) task.condition = { cause, likely, repeats, since: ++program.clock, outer: task.condition }
}

/** Runs code that may not run. An exception only ends this branch. */
export function under<T>(doubt: Doubt, at: Pick<Place, 'scope'>, run: () => T): T | Raised {
  const { task, budget } = programOf(at)
  const [outer, depth] = [task?.condition, budget.depth]
  assume(doubt, at)
  try {
    return run()
  } catch (error) {
    if (!(error instanceof Raised)) throw error
    budget.depth = depth
    return error
  } finally {
    if (task) task.condition = outer
  }
}

export function valueUnder(doubt: Doubt, at: Pick<Place, 'scope'>, run: () => Slot): Slot {
  const result = under(doubt, at, run)
  return result instanceof Raised ? result.result : result
}

export const either = ({ cause, likely }: Doubt, whenTrue: Slot, whenFalse: Slot): Slot =>
  choice([whenTrue, whenFalse], cause, likely === undefined ? undefined : likely ? whenTrue : whenFalse)

export function copyVariables(scope: Scope): Variables {
  programOf({ scope }).budget.spend((scope.variables?.size ?? 0) >> 3)
  return new Map(scope.variables)
}

export function restore(scope: Scope, saved: Variables): void {
  scope.variables?.forEach(({ slot }, name) => {
    if (slot !== saved.get(name)?.slot) scope.set(name, saved.get(name)?.slot)
  })
}

/** What an earlier statement of the module has bound a name to. */
function boundBefore({ kind, module, index }: Scope, name: string, at: number): Slot | undefined {
  if (kind !== 'module' || (module.definitions.get(name)?.[0]?.statement.index ?? index) >= index)
    return undefined
  return new Term({ kind: 'name', id: name, at }, new Scope('module', module, undefined, index, ''))
}

/** Makes each variable either what it is in `other`, where `doubt` holds, or what it is now. */
export function merge(scope: Scope, other: Variables, doubt: Doubt): void {
  for (const name of scope.variables?.keys() ?? []) {
    let [theirs, ours] = [other.get(name)?.slot, scope.get(name)]
    if (theirs === ours) continue
    if (isNote(name)) {
      scope.set(name, undefined)
      continue
    }
    if (theirs === undefined) theirs = boundBefore(scope, name, doubt.cause.node.at)
    if (ours === undefined) ours = boundBefore(scope, name, doubt.cause.node.at)
    scope.set(name, theirs === undefined ? ours : ours === undefined ? theirs : either(doubt, theirs, ours))
  }
}

/** After a loop of unknown length, a count or a text that it has changed may be anything. */
export function forgetChanges(scope: Scope, before: Variables, cause: Unknown): void {
  scope.variables?.forEach(({ slot }, name) => {
    if (slot === undefined || !before.has(name) || slot === before.get(name)?.slot) return
    const value = peek(slot)
    const options = is(value, 'unknown') ? value.options?.map(peek) : [value]
    if (options?.every(isPrimitive)) scope.set(name, derived(cause))
  })
}

/** The condition under which code still runs once these exits have been passed. */
export function past(exits: readonly Exit[], fallback: Doubt): Doubt {
  const likelihoods = exits.map(({ doubt }) => doubt?.likely)
  const likely = likelihoods.includes(true) ? false : likelihoods.includes(undefined) ? undefined : true
  return { cause: exits[0]?.doubt?.cause ?? fallback.cause, likely }
}

const WEAKEST: readonly Signal[] = [undefined, 'continue', 'break', 'return']

/** Runs both branches of a statement. If one leaves its function or loop, what follows runs only on the other's condition. */
export function fork(doubt: Doubt, scope: Scope, whenTrue: () => Signal, whenFalse: () => Signal): Signal {
  const at = { scope }
  programOf(at).budget.guess()
  const before = copyVariables(scope)
  const exitCount = scope.exits?.length ?? 0
  const first = under(doubt, at, whenTrue)
  const afterFirst = copyVariables(scope)
  restore(scope, before)
  const second = under(negated(doubt), at, whenFalse)
  if (first instanceof Raised && second instanceof Raised) throw first
  if (first === undefined) {
    if (second === undefined) merge(scope, afterFirst, doubt)
    else restore(scope, afterFirst)
  }
  const signal = WEAKEST.find((each) => each === first || each === second)
  const exits = scope.exits?.slice(exitCount) ?? []
  if (signal === undefined && exits.length > 0) assume(past(exits, doubt), at)
  return signal
}
