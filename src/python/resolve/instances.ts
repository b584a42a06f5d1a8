/** Instances of classes: which call made one, how its constructors run, and what its attributes hold. */

import type { Expression } from '../syntax/summary.js'
import { type Arguments, type Call, callOf, callScope, directCall } from './calls.js'
import { type Class, findMethod, mro } from './classes.js'
import { stateOf } from './conditions.js'
import { type FunctionSymbol, type Module, type Place, type Scope, type Term, spell } from './symbols.js'

/** The call that made an object stands for the object. */
export interface Instance extends Call {
  /** `undefined` when a library's class or function was called. */
  readonly cls: Class | undefined
}

/** A function, and the object that it is a method of. */
export interface Callee {
  readonly kind: 'callee'
  readonly fn: FunctionSymbol
  readonly self: Term | undefined
}

/** Tells one run of a piece of code from another, since a function's scope is made anew on each look. */
export interface Origin {
  readonly key: string
  /** The module whose statements led here. */
  readonly module: Module
}

const origins = new WeakMap<Scope, Origin>()

export function originOf({ node, scope }: Place): Origin {
  let outer = scope
  while (outer.parent && !origins.has(outer)) outer = outer.parent
  const { key, module } = origins.get(outer) ?? { key: scope.module.file, module: scope.module }
  return { key: `${key}:${node.at}`, module }
}

/** Notes that `scope` is the run that `site` starts. `label` tells apart several from one site. */
export function startedAt(scope: Scope, site: Place, label: string | number): Scope {
  const { key, module } = originOf(site)
  origins.set(scope, { key: `${key}>${label}`, module })
  return scope
}

export const hasDecorator = (fn: FunctionSymbol, name: RegExp): boolean =>
  fn.node.decorators.some((node) => name.test(spell(node.kind === 'call' ? node.callee : node)))

/** The scope of one call. Every call of a cached function is the same run. */
export function enter({ fn, self }: Callee, call: Arguments & Place): Scope {
  const scope = callScope(fn, self ? { ...call, args: [self, ...call.args] } : call)
  return startedAt(scope, !self && hasDecorator(fn, /\b(lru_)?cache$/) ? fn : call, scope.prefix)
}

export const methodOf = (fn: FunctionSymbol, self: Term): Callee => ({
  kind: 'callee',
  fn,
  self: hasDecorator(fn, /^staticmethod$/) ? undefined : self,
})

/** The calls of the form `object.name(…)` that stand as statements. */
function methodCalls(scope: Scope): { call: Term; object: Expression; name: string }[] {
  return scope.statements.flatMap(({ node, guard }) => {
    if (node.kind !== 'expression' || node.value.callee.kind !== 'attribute') return []
    const { object, name } = node.value.callee
    return stateOf(guard) === 'dead' ? [] : [{ call: { node: node.value, scope }, object, name }]
  })
}

export interface Construction {
  /** Of each `__init__` that runs, the outermost first. */
  readonly scopes: readonly Scope[]
  /** The arguments that reach the constructor of a library's base class. */
  readonly passed: Call
}

export function constructionOf(instance: Instance): Construction {
  const scopes: Scope[] = []
  let passed: Call = instance
  for (const owner of instance.cls ? mro(instance.cls) : []) {
    const init = owner.methods.findLast(({ name }) => name === '__init__')
    if (!init) continue
    const scope = enter(methodOf(init, instance), passed)
    scopes.push(scope)
    const upward = methodCalls(scope).find(({ name }) => name === '__init__')
    const next = upward && directCall(upward.call)
    if (!next) break
    // `**kwargs` that was changed on the way most likely still holds what it was given.
    const keywords = next.open ? new Map([...passed.keywords, ...next.keywords]) : next.keywords
    const args = upward.object.kind === 'call' ? next.args : next.args.slice(1)
    passed = { ...next, args, keywords, open: next.open && passed.open }
  }
  return { scopes, passed }
}

/** What a scope last assigns to a target such as `self.router`, before offset `at`. */
export function assignedIn(scope: Scope, target: string, at = Infinity): Term | undefined {
  const { node } =
    scope.statements.findLast(
      ({ node: each, guard }) =>
        each.kind === 'assign' &&
        each.value !== undefined &&
        each.value.kind !== 'none' &&
        each.at < at &&
        each.targets.some((one) => one.kind === 'attribute' && spell(one) === target) &&
        stateOf(guard) !== 'dead',
    ) ?? {}
  return node?.kind === 'assign' && node.value ? { node: node.value, scope } : undefined
}

/** The constructors, and the methods that they call. */
function setUpScopes(instance: Instance, cls: Class): Scope[] {
  const late = findMethod(cls, '__post_init__')
  const first = [...constructionOf(instance).scopes]
  if (late) first.push(enter(methodOf(late, instance), { ...instance, args: [], keywords: new Map() }))
  const called = first.flatMap(methodCalls).flatMap(({ call, object, name }) => {
    const fn = spell(object) === 'self' ? findMethod(cls, name) : undefined
    const given = fn && directCall(call)
    return given ? [enter(methodOf(fn, instance), given)] : []
  })
  return [...first, ...called]
}

/** The default inside `Field(…)` or `field(…)`, or else the value itself. */
function defaultIn(value: Term): Term | undefined {
  const call = callOf(value)
  if (!call?.name || !/\.field$/i.test(call.name)) return value
  const factory = call.keywords.get('default_factory')
  if (!factory) return call.keywords.get('default') ?? call.args[0]
  const { node, scope } = factory
  if (node.kind === 'lambda') return { node: node.body, scope }
  return { node: { kind: 'call', at: node.at, callee: node, args: [], keywords: [] }, scope }
}

/** What an attribute holds if nothing outside the source, such as the environment, has a say. */
export function attributeOf(instance: Instance, name: string): Term | Callee | undefined {
  const { cls } = instance
  if (!cls) return undefined
  for (const scope of setUpScopes(instance, cls)) {
    const assigned = assignedIn(scope, `self.${name}`)
    if (assigned) return assigned
  }
  const method = findMethod(cls, name)
  if (method) return methodOf(method, instance)
  const line = mro(cls)
  const fields = line.toReversed().flatMap(({ attributes }) => attributes.filter((each) => each.annotation))
  const index = findMethod(cls, '__init__') ? -1 : [...new Set(fields.map((each) => each.name))].indexOf(name)
  const given = instance.keywords.get(name) ?? instance.args[index]
  const value = line.flatMap(({ attributes }) => attributes).find((each) => each.name === name)?.value
  return given ?? (value && defaultIn(value))
}
