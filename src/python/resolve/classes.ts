/** Classes, however they are written, with their bases and method resolution order. */

import type { Assignment, Expression } from '../syntax/summary.js'
import { type Call, callOf, decoratorCall, decoratorsBehind, entriesOf, itemsIn, reduce } from './calls.js'
import { stateOf } from './conditions.js'
import { memoIn } from './memo.js'
import { lookupIn, original, resolve } from './names.js'
import { classScope, unpack } from './scopes.js'
import {
  type ClassSymbol,
  type Entity,
  type External,
  type FunctionSymbol,
  type Place,
  type Symbol,
  type Term,
  memoise,
  missing,
  positionOf,
  spell,
  termsOf,
} from './symbols.js'

/** A name that a class body annotates or assigns. */
export interface Attribute extends Place {
  readonly name: string
  readonly annotation: Term | undefined
  readonly value: Term | undefined
  readonly doc?: string | undefined
  /** It stands under a condition that source cannot tell. */
  readonly uncertain?: boolean
}

/** What a `class` statement says, or a call that makes a class. */
export interface ClassBody {
  readonly doc?: string | undefined
  readonly decorators?: readonly Call[]
  /** A string is the dotted name of a library's class. */
  readonly bases: readonly (Term | string)[]
  readonly keywords?: ReadonlyMap<string, Term>
  readonly attributes: readonly Attribute[]
  readonly methods?: readonly FunctionSymbol[]
  /** Part of the call that made it cannot be read, so it may have more attributes. */
  readonly open?: boolean
}

export interface Base extends Term {
  readonly target: Class | External
  /** The type arguments, as in `Page[User]`. */
  readonly args: readonly Term[]
}

export interface Class extends Required<Omit<ClassBody, 'bases' | 'doc'>> {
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

function statementBody(symbol: ClassSymbol): ClassBody {
  const scope = classScope(symbol)
  const header = scope.parent ?? symbol.scope
  const attributes = new Map<string, Attribute>()
  const methods: FunctionSymbol[] = []
  for (const { node, guard } of scope.statements) {
    if (node.kind !== 'assign' && node.kind !== 'function') continue
    const state = stateOf(guard)
    if (state !== 'live' && state !== 'maybe') continue
    if (node.kind === 'function') {
      methods.push({ kind: 'function', name: node.name, node, scope })
      continue
    }
    const unset: Expression = { kind: 'opaque', at: node.at }
    for (const [name, value] of node.targets.flatMap((target) => unpack(target, node.value ?? unset))) {
      const earlier = attributes.get(name)
      attributes.set(name, {
        name,
        node,
        scope,
        annotation: node.annotation ? { node: node.annotation, scope } : earlier?.annotation,
        value: node.value ? { node: value, scope } : earlier?.value,
        doc: node.doc ?? earlier?.doc,
        uncertain: state === 'maybe',
      })
    }
  }
  const { node } = symbol
  const entries = node.keywords.map(({ name, value }) => ({
    key: name === undefined ? undefined : ({ kind: 'string', at: value.at, value: name } as const),
    value,
  }))
  const keywords =
    entries[0] && entriesOf({ node: { kind: 'dict', at: node.at, entries }, scope: header })?.entries
  return {
    doc: node.doc,
    decorators: termsOf(node.decorators, symbol.scope)
      .map(decoratorCall)
      .flatMap((call) => [call, ...decoratorsBehind(call)]),
    bases: itemsIn(node.bases, header) ?? termsOf(node.bases, header),
    ...(keywords && { keywords }),
    attributes: [...attributes.values()],
    methods,
  }
}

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
  return {
    kind: 'variable',
    name: `${spell(node)} on line ${positionOf(value).line}`,
    node: statement,
    scope,
    value,
  }
}

function resolveBase(written: Term): Base {
  const { node, scope } = written
  let term = written
  let args: readonly Term[] = []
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

const NO_NAMES: ReadonlySet<string> = new Set()
const NO_KEYWORDS: ReadonlyMap<string, Term> = new Map()

function assemble(symbol: Entity, body: ClassBody, bases: readonly Base[], circular: boolean): Class {
  const parents = bases.flatMap(({ target }) => (target.kind === 'class' ? [target] : []))
  const names = bases.map(({ target }) =>
    target.kind === 'class' ? target.externals : new Set([target.name]),
  )
  return {
    kind: 'class',
    symbol,
    doc: body.doc,
    decorators: body.decorators ?? [],
    keywords: body.keywords ?? NO_KEYWORDS,
    attributes: body.attributes,
    methods: body.methods ?? [],
    open: body.open ?? false,
    bases,
    parents,
    externals: names.length > 1 ? new Set(names.flatMap((each) => [...each])) : (names[0] ?? NO_NAMES),
    lostBase: bases
      .map(({ target }) =>
        target.kind === 'class' ? target.lostBase : target.known ? undefined : target.name,
      )
      .find(Boolean),
    circular,
  }
}

const describe = memoise(
  (symbol: Entity): Class | undefined => {
    const body = symbol.kind === 'class' ? statementBody(symbol) : callBody(symbol.value)
    if (!body) return undefined
    const bases = body.bases.map((base): Base => {
      if (typeof base !== 'string') return resolveBase(base)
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

export const classAt = (term: Term): Class | undefined => classOf(original(resolve(term)))

/** Memoises by class, for as long as the class and its ancestry stay as they are. */
export function perClass<Value>(
  compute: (cls: Class) => Value,
  onCycle?: () => Value,
): (cls: Class) => Value {
  const memo = memoIn(
    new WeakMap(),
    (symbol: Entity) => {
      // This also ties the result to the version of the file.
      const cls = describe(symbol)
      if (!cls) throw new Error(`${symbol.name} is no class.`)
      return compute(cls)
    },
    onCycle,
  )
  return (cls) => memo(cls.symbol)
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
    const inherited = ownMember(owner, name)
    if (inherited) return inherited
  }
  return own
}
