/** Walks the code that sets a backend up, and notes each thing that it does to a router. */

import type { Diagnostic } from '../../../model/diagnostics.js'
import { textOf } from '../../evaluate/evaluate.js'
import { budget } from '../../resolve/budget.js'
import { type Call, argument, bodyText, directCall } from '../../resolve/calls.js'
import { classScope } from '../../resolve/class-scope.js'
import { type Class, classOf, findMethod, mro } from '../../resolve/classes.js'
import { inLoop, stateOf } from '../../resolve/conditions.js'
import { type Callee, constructionOf, enter, methodOf } from '../../resolve/instances.js'
import { elementsOf, unroll } from '../../resolve/loops.js'
import { quietly } from '../../resolve/memo.js'
import { type Target, follow, instanceIn } from '../../resolve/objects.js'
import { termFor } from '../../resolve/scopes.js'
import { type FunctionSymbol, type Scope, type Term, warning } from '../../resolve/symbols.js'
import type { Expression, FunctionStatement, Statement } from '../../syntax/summary.js'
import { accessIn, behindPartial } from './access.js'
import { type Adjustment, adjustmentIn } from './adjustments.js'
import { afterOverrides } from './overrides.js'
import { type Router, routerOf } from './routers.js'
import { editOfRoutes, lostRouter, mayBeRouter, unknownMethod } from './unseen.js'

interface Done<Kind extends string> {
  readonly kind: Kind
  readonly router: Router
  readonly call: Call
  readonly scope: Scope
}

export interface Registration extends Done<'route'> {
  /** The router's method that was called: `get`, `api_route` and so on. */
  readonly verb: string
  readonly endpoint: Term
  /** The class in whose body the decorator stands. */
  readonly view: Class | undefined
}

export interface Attachment extends Done<'include_router' | 'mount'> {
  readonly target: Term
  /** `undefined` when source cannot tell, or when something else is mounted. */
  readonly child: Router | undefined
}

export type Step = Registration | Attachment | Adjustment

export interface Wiring {
  readonly steps: Step[]
  /** The functions that were walked on the way. */
  readonly entered: Set<FunctionStatement>
  /** What could not be followed. It matters only if this code runs as it was walked. */
  readonly problems: Diagnostic[]
  /** Objects that source cannot tell, and that are given routes as a router is. */
  readonly strangers: Diagnostic[]
}

const VERBS = 'get|put|post|delete|options|head|patch|trace|api_route'
const DECORATOR = new RegExp(`^(${VERBS})$`)
/** Text without any of this is not worth a parse, or a look into the files that it names. */
const WIRES = new RegExp(
  String.raw`(FastAPI|Router|_app|_application)\(|\.(include_router|add_api_route|mount)\(|(@[\w.]+|\bapp|router)\.(${VERBS})\(|@[\w.]+\(\s*f?["']/|getattr\([\w.]*(router|app),`,
)

export const wires = (fn: FunctionSymbol): boolean => WIRES.test(bodyText(fn))
const classWires = (cls: Class | undefined): boolean =>
  !!cls && mro(cls).some(({ methods }) => methods.some(wires))

/** Whether a method leads, by calls on `self`, to one that wires. */
function callsWiring(first: FunctionSymbol, cls: Class | undefined): boolean {
  const reached = new Set([first])
  for (const fn of reached) {
    if (wires(fn)) return true
    for (const [, name = ''] of bodyText(fn).matchAll(/\bself\.(\w+)\(/g)) {
      const method = cls && findMethod(cls, name)
      if (method) reached.add(method)
    }
  }
  return false
}

const MAX_SCOPES = 20_000
const bounded = budget(24, MAX_SCOPES)

/** Makes all walks in `run` draw on one budget, and not each on its own. */
export const onOneBudget = <Item>(run: () => Item[]): Item[] => bounded(run) ?? []

/** The router and the method's name, for a call of the form `router.name(…)`. */
function routerMethod(callee: Term, names: RegExp): [Router, string] | undefined {
  // An override of one of these methods is not run as other code is: see `afterOverrides`.
  const { owner, name } = accessIn(callee) ?? {}
  const router = owner && name !== undefined && names.test(name) && routerOf(owner)
  return router ? [router, name] : undefined
}

/** The `router.get(…)` that a decorator comes to, which may be inside a helper. */
function registrar(decorator: Term): [Router, string, Call] | undefined {
  const attempt = ({ node, scope }: Term): [Router, string, Call] | undefined => {
    const found = node.kind === 'call' && routerMethod(behindPartial({ node: node.callee, scope }), DECORATOR)
    const call = found && directCall({ node, scope })
    return call ? [...found, call] : undefined
  }
  const direct = attempt(decorator)
  const target = direct ? undefined : follow(decorator)
  return target?.kind === 'expression' && target.node !== decorator.node ? attempt(target) : direct
}

function walkCall(callee: Callee, call: Call, wiring: Wiring): void {
  const worthwhile =
    wires(callee.fn) ||
    (callee.self && callsWiring(callee.fn, instanceIn(follow(callee.self))?.cls)) ||
    [call, ...call.args, ...call.keywords.values()].some(routerOf)
  if (!worthwhile) return
  wiring.entered.add(callee.fn.node)
  walk(enter(callee, call), wiring)
}

/** `thing.get("/…")(handler)` or `thing.include_router(router)`, where source cannot tell the thing. */
function noteStranger({ node, scope }: Term, { args: [first] }: Call, wiring: Wiring): void {
  const method = node.kind === 'call' ? node.callee : node
  if (method.kind !== 'attribute' || !first) return
  const startsPath = (path: Expression | undefined): boolean =>
    !!path && /^(\/|$)/.test(textOf({ node: path, scope }) ?? '')
  const routes =
    node.kind === 'call'
      ? DECORATOR.test(method.name) && startsPath(node.args[0] ?? node.keywords[0]?.value)
      : method.name === 'add_api_route' || (method.name === 'include_router' && routerOf(first))
  const owner = { node: method.object, scope }
  if (routes && mayBeRouter(owner)) wiring.strangers.push(lostRouter(owner))
}

/** To call an instance is to call its `__call__`. */
function calledIn(target: Target): Target {
  const instance = instanceIn(target)
  const method = instance?.cls && findMethod(instance.cls, '__call__')
  return method ? methodOf(method, instance) : target
}

/** `callee(…)`, which is also what a decorator does with its function. */
function invoke(callee: Term, call: Call, wiring: Wiring, view?: Class): void {
  const register = (router: Router, verb: string, written: Call, endpoint: Term | undefined): void => {
    if (!endpoint) return
    const passed = afterOverrides(router, verb, written, endpoint)
    wiring.steps.push({ kind: 'route', router, call: passed, scope: written.scope, verb, endpoint, view })
  }
  const decorating = registrar(callee)
  if (decorating) return register(...decorating, call.args[0])
  const [router, verb] = routerMethod(callee, /^(add_api_route|include_router|mount)$/) ?? []
  if (router && verb === 'add_api_route') {
    register(router, verb, call, argument(call, 1, 'endpoint'))
  } else if (router) {
    const kind = verb === 'mount' ? verb : 'include_router'
    const target = kind === 'mount' ? argument(call, 1, 'app') : argument(call, 0, 'router')
    if (target) wiring.steps.push({ kind, router, call, scope: call.scope, target, child: routerOf(target) })
  } else if (!routerMethod(callee, DECORATOR)) {
    const target = calledIn(follow(callee))
    const unknown = unknownMethod(callee)
    if (unknown) wiring.problems.push(unknown)
    else if (target.kind === 'callee') walkCall(target, call, wiring)
    else if (target.kind === 'class') construct(classOf(target), call, wiring)
    else noteStranger(callee, call, wiring)
  }
}

export function construct(cls: Class | undefined, call: Call, wiring: Wiring): void {
  if (!cls || !classWires(cls)) return
  for (const { name, node } of mro(cls).flatMap(({ methods }) => methods))
    if (name === '__init__') wiring.entered.add(node)
  for (const scope of constructionOf({ ...call, cls }).scopes.toReversed()) walk(scope, wiring)
}

function operandsOf(node: Expression): readonly Expression[] {
  switch (node.kind) {
    case 'call':
      return [node.callee, ...node.args, ...node.keywords.map(({ value }) => value)]
    case 'attribute':
      return [node.object]
    case 'list':
    case 'tuple':
      return node.items
    case 'dict':
      return node.entries.map(({ value }) => value)
    case 'conditional':
      return [node.whenTrue, node.whenFalse]
    case 'binary':
      return node.operands
    default:
      return []
  }
}

/** Comprehensions inside one another multiply their turns. */
const turns = budget(48, 50_000)

function visitElements(term: Term, wiring: Wiring): void {
  const visitOne = (element: Term): true | undefined =>
    turns(() => {
      visit(element, wiring)
      return true
    })
  const finished = turns(() => (elementsOf(term) ?? []).every(visitOne))
  if (!finished) wiring.problems.push(warning('dynamic-route', term, TOO_DEEP))
}

function visit(term: Term, wiring: Wiring): void {
  const { node, scope } = term
  if (node.kind === 'comprehension') visitElements(term, wiring)
  for (const operand of operandsOf(node)) visit({ node: operand, scope }, wiring)
  if (node.kind !== 'call') return
  const call = directCall(term)
  // A library's own functions do nothing to a router.
  if (call && !(call.callee.kind === 'external' && call.callee.known))
    invoke({ node: node.callee, scope }, call, wiring)
}

function decorate(fn: FunctionSymbol, wiring: Wiring, view?: Class): void {
  const { scope } = fn
  for (const node of fn.node.decorators.toReversed()) {
    const applied = { node, scope, callee: fn, name: undefined, open: false }
    invoke({ node, scope }, { ...applied, args: [termFor(fn)], keywords: new Map() }, wiring, view)
  }
}

function perform(node: Statement, scope: Scope, sure: boolean, wiring: Wiring): void {
  const edit = editOfRoutes(node, scope)
  if (edit) wiring.problems.push(edit)
  const adjustment = adjustmentIn(node, scope, sure)
  if (adjustment && 'severity' in adjustment) wiring.problems.push(adjustment)
  else if (adjustment) wiring.steps.push(adjustment)
  switch (node.kind) {
    case 'assign':
    case 'augment':
    case 'expression':
    case 'return':
      return node.value && visit({ node: node.value, scope }, wiring)
    case 'for':
      visit({ node: node.iterable, scope }, wiring)
      for (const turn of unroll(node, scope)) walk(turn, wiring)
      return
    case 'function':
      if (node.decorators[0] && mentionsWiring(scope))
        decorate({ kind: 'function', name: node.name, node, scope }, wiring)
      return
    case 'class': {
      const symbol = mentionsWiring(scope) ? scope.bindings.get(node.name)?.at(-1)?.target : undefined
      if (symbol?.kind !== 'class') return
      const body = classScope(symbol)
      for (const { node: each } of body.statements) {
        if (each.kind === 'function' && each.decorators[0])
          decorate({ kind: 'function', name: each.name, node: each, scope: body }, wiring, classOf(symbol))
      }
      return
    }
    default:
  }
}

const mentions = new WeakMap<object, boolean>()

export function mentionsWiring({ module: { summary } }: Scope): boolean {
  let found = mentions.get(summary)
  if (found === undefined) mentions.set(summary, (found = WIRES.test(summary.text)))
  return found
}

const TOO_DEEP =
  'Set-up takes too many nested calls or loops to follow, so routes may be missing. Flatten them.'

/** The scopes being walked. A function that calls itself is walked once. */
const open: Scope[] = []

export function walk(scope: Scope, wiring: Wiring): void {
  const first = scope.statements[0]?.node
  if (!first || open.some((each) => each.statements[0]?.node === first)) return
  open.push(scope)
  try {
    const finished = bounded(() => {
      for (const { node, guard } of scope.statements) {
        // A loop's body is walked once for each turn, in a scope of its own.
        const state = inLoop(guard) ? 'dead' : stateOf(guard)
        if (state === 'live' || state === 'maybe') perform(node, scope, state === 'live', wiring)
        if (state === 'live' && node.kind === 'return') break
      }
      return true
    })
    if (!finished) wiring.problems.push(warning('dynamic-route', { node: first, scope }, TOO_DEEP))
  } finally {
    open.pop()
  }
}

export function record(run: (wiring: Wiring) => void): Wiring {
  const wiring: Wiring = { steps: [], entered: new Set(), problems: [], strangers: [] }
  quietly(() => run(wiring))
  return wiring
}
