/** Functions: their definition, their parameters, and running their bodies. */

import { sameItems } from '../query/memo.js'
import { NONE } from '../../model/build.js'
import { topOf } from '../modules/finder.js'
import { ALLOWANCES, type Allowance, EXHAUSTED } from '../query/budget.js'
import type { Cell } from '../query/queries.js'
import { mayMention, parseBody, walk } from '../syntax/index.js'
import type { FunctionStatement, Lambda, Statement, TypeParameter } from '../syntax/summary.js'
import { bindArguments } from './arguments.js'
import { Raised, isCaught } from './errors.js'
import { escape } from './escapes.js'
import { termOf } from './expressions.js'
import { holdsRecorder, objectOf, sequenceOf, willChange } from './heap.js'
import { decorateLazily } from './laziness.js'
import { type Module, isRemote } from './module.js'
import { programOf } from './program.js'
import { requestOf } from './requests.js'
import type { Frame, Scope } from './scopes.js'
import { executeAll } from './statements.js'
import { traceOf } from './tasks.js'
import { type Term, deferred, peek, postponed, siteOf, termAt } from './terms.js'
import { choice, perhaps, unknown } from './unknown.js'
import {
  type Call,
  type Func,
  type Place,
  type Slot,
  type Unknown,
  argumentsOf,
  is,
  isPrimitive,
} from './values.js'

export interface Parameter extends Place {
  readonly name: string
  readonly kind: 'position' | 'either' | '*' | 'keyword' | '**'
  readonly annotation: Term | undefined
  readonly default: Term | undefined
  readonly doc?: string | undefined
  /** It is there only under a condition that is not known. */
  readonly uncertain?: boolean | undefined
}

/** How often a function may be running at once. Start-up code seldom recurses, and never deeply. */
const MAX_RECURSION = 12

/** The scope that holds `[T, U]` of a class, function or alias, or the outer one if there are none. */
export function withTypeParameters(params: readonly TypeParameter[], outer: Scope): Scope {
  if (params.length === 0) return outer
  const scope = outer.child('block')
  for (const { name, at, star, bound, default: fallback } of params) {
    const site = siteOf({ node: { at }, scope })
    const late = (node: TypeParameter['bound']): Term | undefined => node && postponed(node, scope)
    const isList = bound?.kind === 'tuple'
    const variable = objectOf(star ? 'typing.TypeVarTuple' : 'typing.TypeVar', site, {
      bound: isList ? undefined : late(bound),
      default: late(fallback),
    })
    scope.set(
      name,
      Object.assign(variable, {
        args: [termAt(site, name), ...(isList ? bound.items.map((each) => postponed(each, scope)) : [])],
      }),
    )
  }
  return scope
}

export function functionOf(
  node: FunctionStatement | Lambda,
  outer: Scope,
  owner: Cell = programOf({ scope: outer }).queries.active,
): Func {
  const scope = node.kind === 'function' ? withTypeParameters(node.typeParams, outer) : outer
  const name = node.kind === 'function' ? node.name : '<lambda>'
  const role = name === '__init_subclass__' || name === '__class_getitem__' ? 'classmethod' : undefined
  return {
    kind: 'function',
    name,
    node,
    scope: scope.frozen(),
    keywords: undefined,
    decorators: NONE,
    role,
    parameters: undefined,
    owner,
    born: ++scope.module.program.clock,
    cells: undefined,
  }
}

export function defineFunction(node: FunctionStatement, scope: Scope): Slot {
  const decorators = node.decorators.map((each) => termOf(each, scope))
  return decorators.reduceRight<Slot>(
    (target, decorator) => decorateLazily(decorator, target),
    functionOf(node, scope),
  )
}

export const copyFunction = (fn: Func, changes: Partial<Func>): Func => ({
  ...fn,
  keywords: fn.keywords && new Map(fn.keywords),
  owner: programOf(fn).queries.active,
  born: ++programOf(fn).clock,
  cells: undefined,
  ...changes,
})

/** The scope of annotations that stand beside a function's name. */
function annotationScope(fn: Func): Scope {
  const view = fn.scope.forAnnotation()
  view.time = fn.scope.time
  return view
}

/** As they are written. Defaults and annotations are evaluated when they are needed. */
export function writtenParameters(fn: Func): readonly Parameter[] {
  if (fn.parameters) return fn.parameters
  const { scope, owner } = fn
  const annotations = annotationScope(fn)
  return (fn.parameters = fn.node.params.map((node) => ({
    name: node.name,
    node,
    scope,
    kind: node.star ?? node.only ?? 'either',
    annotation: node.annotation && postponed(node.annotation, annotations, owner),
    default: node.default && postponed(node.default, scope, owner),
  })))
}

/** The return annotation as it is written. */
export const returnsOf = (fn: Func): Term | undefined =>
  fn.node.kind === 'function' && fn.node.returns
    ? postponed(fn.node.returns, annotationScope(fn), fn.owner)
    : undefined

export const bodyOf = ({ node, scope }: Func): readonly Statement[] | undefined =>
  node.kind === 'function'
    ? parseBody(scope.module.summary, node)
    : [{ kind: 'return', at: node.at, value: node.body }]

const YIELD = /\byield\b/

export function isGenerator(fn: Func): boolean {
  if (fn.node.kind !== 'function' || !mayMention(fn.scope.module.summary, YIELD, fn.node)) return false
  let found = false
  walk(bodyOf(fn), ({ kind }) => !(found ||= kind === 'yield') && kind !== 'lambda')
  return found
}

/** Marks what a call was working on when it had to be given up. */
function giveUp(fn: Func, cause: Unknown, site: Call, touched: number): void {
  if (requestOf(site)) escape(fn, cause, site)
  const trace = traceOf(site)
  for (const recorder of [...trace.recorders].slice(touched)) {
    willChange(recorder, site)
    recorder.open ??= cause
  }
  for (const term of argumentsOf(site)) escape(term, cause, site, cause.reason === 'raised')
}

function resultOf(scope: Scope, end: Slot | undefined): Slot {
  const exits = scope.exits ?? NONE
  const values = [...exits.map(({ value }) => value), ...(end === undefined ? [] : [end])]
  const cause = exits.find(({ doubt }) => doubt)?.doubt?.cause
  const last = exits.at(-1)
  // A `return` in `finally` takes the place of an earlier one.
  if (!cause) return last ? last.value : (end ?? null)
  const taken = exits.find(({ doubt }) => doubt?.likely !== false)
  return choice(values, cause, !taken ? end : !taken.doubt || taken.doubt.likely ? taken.value : undefined)
}

/** A function may be called thousands of times, and its text is searched once. */
const settingUp = new WeakMap<FunctionStatement, boolean>()

function setsUp(node: FunctionStatement, { summary, program }: Module): boolean {
  let found = settingUp.get(node)
  if (found === undefined) settingUp.set(node, (found = mayMention(summary, program.natives.setUp, node)))
  return found
}

function allowanceFor({ scope: { module }, node }: Func, site: Call): Allowance {
  const { finder } = module.program
  const given = argumentsOf(site).map(peek)
  if (given.some((each) => !is(each, 'term') && holdsRecorder(each, site))) return ALLOWANCES.full
  if (!isRemote(module)) {
    if (node.kind === 'function' && setsUp(node, module)) return ALLOWANCES.full
    return finder.isOwn(module.file) ? ALLOWANCES.own : ALLOWANCES.related
  }
  if (topOf(module.name) === topOf(site.scope.module.name)) return ALLOWANCES.related
  return given.every(isPrimitive) ? ALLOWANCES.remoteOnPrimitives : ALLOWANCES.remote
}

function run(fn: Func, body: readonly Statement[], site: Call): Slot {
  const program = programOf(site)
  const { task, budget } = program
  if (!task) throw new Error('Code is followed outside a task.')
  const trace = traceOf(site)
  const [touched, depth, condition, handlers] = [
    trace.recorders.size,
    budget.depth,
    task.condition,
    task.handlers.length,
  ]
  const scope = fn.scope.child('function', fn.name)
  const yields = isGenerator(fn) ? [] : undefined
  const hasArguments = fn.node.params.length > 0 || (fn.scope.home.frame?.hasArguments ?? false)
  scope.frame = {
    fn,
    self: site.args[0],
    site,
    yields,
    outer: undefined,
    hasArguments,
    owner: task.cell,
    born: ++program.clock,
  }
  if (fn.node.kind === 'function') trace.entered.add(fn.node)
  const request = requestOf(site)
  const allowance = request?.allowanceFor(fn) ?? allowanceFor(fn, site)
  let end: Slot | undefined
  task.calls.push(scope.frame)
  try {
    budget.share(allowance, () => {
      budget.depth += 3
      budget.spend(5)
      bindArguments(writtenParameters(fn), site, scope)
      if (executeAll(body, scope) !== 'return') end = null
    })
  } catch (error) {
    task.handlers.length = handlers
    const passesOn = error instanceof Raised && !scope.exits?.length && (request ? !yields : isCaught(error))
    if (error instanceof Raised ? passesOn : error !== EXHAUSTED) throw error
    end = error instanceof Raised ? error.result : unknown(site, 'budget')
  } finally {
    task.calls.pop()
    task.condition = condition
    budget.depth = depth
  }
  const failure = end !== undefined && end !== null && (end as Unknown)
  if (failure && (failure.reason === 'budget' || !scope.exits?.length))
    budget.afresh(() => giveUp(fn, failure, site, touched))
  if (
    failure &&
    failure.reason === 'budget' &&
    allowance === ALLOWANCES.full &&
    program.finder.isOwn(site.scope.module.file)
  )
    trace.gaps.push(failure)
  if (!yields) return resultOf(scope, end)
  return sequenceOf(
    'iterator',
    failure ? [...(yields as Slot[]).slice(0, 1000), perhaps(undefined, failure)] : yields,
    site,
  )
}

/** With the same arguments, or under a condition that is not known, nothing would ever tell a recursion to stop. */
function recursesBlindly(fn: Func, site: Call): boolean {
  const { calls = NONE, condition } = programOf(site).task ?? {}
  const running = calls.filter((frame) => frame.fn.node === fn.node)
  const given = (each: Call): Slot[] => argumentsOf(each).map(peek)
  const now = given(site)
  const isBlind = (frame: Frame): boolean =>
    frame.fn.scope.home === fn.scope.home &&
    ((condition?.since ?? 0) > frame.born || sameItems(given(frame.site), now))
  return running.length >= MAX_RECURSION || running.some(isBlind)
}

/** A generator runs to its end at once, and at import a coroutine runs when it is awaited. */
export function callFunction(fn: Func, site: Call): Slot {
  const body = bodyOf(fn)
  if (!body || recursesBlindly(fn, site)) {
    const cause = unknown(site, body ? 'cycle' : 'unsupported')
    giveUp(fn, cause, site, Infinity)
    return cause
  }
  const isCoroutine = fn.node.kind === 'function' && fn.node.async && !isGenerator(fn)
  return isCoroutine && !requestOf(site) ? deferred(site, () => run(fn, body, site)) : run(fn, body, site)
}
