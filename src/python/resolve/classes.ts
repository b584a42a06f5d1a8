/** Classes, however they are written, with their bases and method resolution order. */

import { NONE } from '../../model/build.js'
import type { Assignment, Expression } from '../syntax/summary.js'
import { type ClassBody, type Member, asMember, statementBody } from './bodies.js'
import { budget } from './budget.js'
import { NO_KEYWORDS, callOf, reduce } from './calls.js'
import { classScope, nameInPlainBody } from './class-scope.js'
import { stateOf } from './conditions.js'
import { type Holder, memoOnKey } from './memo.js'
import { lookupIn, original, resolve } from './names.js'
import {
  type ClassSymbol,
  type Entity,
  type External,
  type FunctionSymbol,
  type Symbol,
  type Term,
  inFunction,
  memoise,
  missing,
  positionOf,
  spell,
  termsOf,
  variable,
} from './symbols.js'

export interface Base extends Term {
  readonly target: Class | External
  /** The type arguments, as in `Page[User]`. */
  readonly args: readonly Term[]
}

export interface Class extends Required<Omit<ClassBody, 'bases' | 'doc'>>, Holder {
  readonly attributes: readonly Member[]
  /** Its body has only methods, and annotated names that are public and hold neither settings nor a hook. */
  readonly plain: boolean
  readonly doc: string | undefined
  readonly kind: 'class'
  readonly symbol: Entity
  readonly bases: readonly Base[]
  /** Those of the bases whose source was read. */
  readonly parents: readonly Class[]
  /** The dotted names of all ancestors in libraries, and of those that lead nowhere. */
  readonly externals: ReadonlySet<string>
  /** The name of an ancestor that cannot be found, if there is one. */
  readonly lostBase: string | undefined
  /** Its line of descent runs in a circle, so its bases are not used. */
  readonly circular: boolean
}

const NO_NAMES: ReadonlySet<string> = new Set()

/** The body of `Point = NamedTuple(…)` and its kin. */
function callBody(value: Term): ClassBody | undefined {
  const call = value.node.kind === 'call' ? callOf(value) : undefined
  return call?.name ? value.scope.module.world.libraries.classCalls.get(call.name)?.(call) : undefined
}

/** In `class Point(NamedTuple(…))` the base has no name, so its fields are written into the class. */
function unnamed(value: Term): Entity {
  const { node, scope } = value
  const statement: Assignment = {
    kind: 'assign',
    at: node.at,
    targets: [],
    annotation: undefined,
    value: node,
    directive: 'ignore',
  }
  return variable(`${spell(node)} on line ${positionOf(value).line}`, statement, scope, value)
}

function resolveBase(written: Term): Base {
  const { node, scope } = written
  let term = written
  let args: readonly Term[] = NONE
  // Each turn passes one `Alias = Page[User]`.
  for (let turns = 0; turns < 16; turns++) {
    if (term.node.kind === 'subscript') {
      if (args.length === 0) args = termsOf(term.node.args, term.scope)
      term = { node: term.node.object, scope: term.scope }
    }
    const symbol = original(resolve(term))
    if (symbol.kind === 'external') return { node, scope, target: symbol, args }
    const target = classOf(symbol.kind === 'expression' ? unnamed(symbol) : symbol)
    if (target) return { node, scope, target, args }
    const value =
      symbol.kind === 'variable' ? symbol.value : symbol.kind === 'expression' ? symbol : undefined
    const next = value && reduce(value)
    if (!next || next.node === term.node) break
    term = next
  }
  return { node, scope, target: missing(spell(node)), args }
}

/**
 * Each ancestor takes up to three levels of the memo, and together they must stay within its limit:
 * past that it starts over, with classes that are new again.
 */
const bounded = budget(12, 100)

/** Each call makes its classes anew, so the memo sees neither a cycle among them nor a repeat. */
function baseOf(symbol: Entity, written: Term): Base {
  if (!inFunction(symbol.scope)) return resolveBase(written)
  const { node, scope } = written
  return bounded(() => resolveBase(written)) ?? { node, scope, target: missing(spell(node)), args: NONE }
}

const soleNames = new WeakMap<External, ReadonlySet<string>>()

function externalsOf({ target }: Base): ReadonlySet<string> {
  if (target.kind === 'class') return target.externals
  let names = soleNames.get(target)
  if (!names) soleNames.set(target, (names = new Set([target.name])))
  return names
}

function assemble(symbol: Entity, body: ClassBody, bases: readonly Base[], circular: boolean): Class {
  let parents: readonly Class[] = NONE
  let externals = NO_NAMES
  let lostBase: string | undefined
  for (const base of bases) {
    const { target } = base
    if (target.kind === 'class') parents = parents === NONE ? [target] : [...parents, target]
    externals = externals.size === 0 ? externalsOf(base) : new Set([...externals, ...externalsOf(base)])
    lostBase ??= target.kind === 'class' ? target.lostBase : target.known ? undefined : target.name
  }
  const cls = {
    kind: 'class' as const,
    symbol,
    doc: body.doc,
    decorators: body.decorators ?? NONE,
    keywords: body.keywords ?? NO_KEYWORDS,
    attributes: NONE as readonly Member[],
    methods: body.methods ?? NONE,
    open: body.open ?? false,
    plain: symbol.kind === 'class' && classScope(symbol).plain,
    bases,
    parents,
    externals,
    lostBase,
    circular,
    cells: undefined,
  }
  cls.attributes = body.attributes.map((attribute) => asMember(attribute, cls))
  return cls
}

const describe = memoise(
  (symbol: Entity): Class | undefined => {
    const body = symbol.kind === 'class' ? statementBody(symbol) : callBody(symbol.value)
    if (!body) return undefined
    const bases = body.bases.map((base): Base => {
      if (typeof base !== 'string') return baseOf(symbol, base)
      const node: Expression = { kind: 'opaque', at: symbol.node.at }
      return { node, scope: symbol.scope, target: { kind: 'external', name: base, known: true }, args: [] }
    })
    const circular = bases.some(({ target }) => target.kind === 'class' && target.circular)
    return assemble(symbol, body, circular ? [] : bases, circular)
  },
  (symbol) => assemble(symbol, { bases: [], attributes: [] }, [], true),
)

export function classOf(symbol: Symbol): Class | undefined {
  if (symbol.kind === 'class') return describe(symbol)
  return symbol.kind === 'variable' && symbol.value.node.kind === 'call' ? describe(symbol) : undefined
}

/** Whether a function makes the class out of its arguments, so that each call gives another. */
export function isMadeToOrder({ symbol: { name, node, scope } }: Class): boolean {
  if (scope.kind !== 'function') return false
  const end = scope.bindings.get(name)?.find((binding) => binding.end > node.at)?.end
  const words = scope.module.summary.text.slice(node.at, end).match(/(?<![\w.])\w+(?!\w|:|=)/g) ?? []
  return words.some((word) => scope.bindings.get(word)?.[0]?.target.kind === 'expression')
}

/** Whether an ancestor lies in a library: `prefix` is its package, with the dot. */
export function descendsInto({ externals }: Class, prefix: string): boolean {
  for (const name of externals) if (name.startsWith(prefix)) return true
  return false
}

export const classAt = (term: Term): Class | undefined => classOf(original(resolve(term)))

/** Memoises by class, for as long as the class and its ancestry stay as they are. */
export function perClass<Value>(
  compute: (cls: Class) => Value,
  onCycle?: () => Value,
): (cls: Class) => Value {
  return memoOnKey((cls: Class) => {
    // This ties the result to the version of the class.
    describe(cls.symbol)
    return compute(cls)
  }, onCycle)
}

/**
 * As `perClass`, for what a class has from its one parent unless it `addsTo` it. That is most
 * classes, and they need no result of their own. `none` is for one without a parent, and for cycles.
 */
export function inherited<Value>(
  none: Value,
  addsTo: (cls: Class) => boolean,
  compute: (cls: Class) => Value,
): (cls: Class) => Value {
  const memo = perClass(compute, () => none)
  return (cls) => {
    const { parents } = cls
    if (parents.length > 1 || addsTo(cls)) return memo(cls)
    return parents[0] ? memo(parents[0]) : none
  }
}

/** C3. Where Python would refuse the order, the leftmost base goes first. */
const mergedOrder = perClass((cls): readonly Class[] => {
  const lines = [...cls.parents.map(mro), [...cls.parents]]
  const order: Class[] = []
  for (;;) {
    const heads = lines.flatMap((line) => line[0] ?? [])
    const next = heads.find((head) => lines.every((line) => !line.includes(head, 1))) ?? heads[0]
    if (!next) return order
    order.push(next)
    for (const line of lines) if (line.includes(next)) line.splice(line.indexOf(next), 1)
  }
})

/** The class and those of its ancestors whose source was read, nearest first. */
export function mro(cls: Class): Class[] {
  const order = [cls]
  let last = cls
  while (last.parents.length === 1 && last.parents[0]) order.push((last = last.parents[0]))
  return last.parents.length > 1 ? order.concat(mergedOrder(last)) : order
}

export function findMethod(cls: Class, name: string): FunctionSymbol | undefined {
  for (const owner of mro(cls)) {
    const method = owner.methods.findLast((each) => each.name === name)
    if (method) return method
  }
  return undefined
}

/** What a class body itself binds to a name in the end. */
export function ownMember({ symbol }: Pick<Class, 'symbol'>, name: string): Symbol | undefined {
  if (symbol.kind !== 'class') return undefined
  const scope = classScope(symbol)
  if (scope.plain && !symbol.node.body.some((node) => nameInPlainBody(node) === name)) return undefined
  const bindings = scope.bindings.get(name)
  return bindings?.some(({ guard }) => stateOf(guard) !== 'dead')
    ? lookupIn(scope, name, Infinity)
    : undefined
}

/** `Class.name`, inherited or not. */
export function classMember(symbol: ClassSymbol, name: string): Symbol | undefined {
  const own = ownMember({ symbol }, name)
  const cls = own ? undefined : describe(symbol)
  for (const owner of cls ? mro(cls) : []) {
    const found = ownMember(owner, name)
    if (found) return found
  }
  return own
}
