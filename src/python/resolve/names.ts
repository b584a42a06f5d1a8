/** Looks names up as Python does. */

import type { Expression } from '../syntax/summary.js'
import { classMember } from './classes.js'
import { neverRuns, stateOf } from './conditions.js'
import {
  type Trail,
  builtinNamed,
  fromRebuilder,
  fromStar,
  memberOfModule,
  resolveImport,
} from './imports.js'
import { currentResult } from './memo.js'
import { type Binding, type Scope, type Symbol, type Term, expression, missing, warn } from './symbols.js'

function targetOf({ target }: Binding, trail: Trail | undefined): Symbol {
  return target.kind === 'import' ? (target.inLibrary ?? resolveImport(target, trail)) : target
}

const isMissing = (symbol: Symbol): boolean => symbol.kind === 'external' && !symbol.known

/** `Thing = None` or `Thing = "Thing"`: it keeps the name from failing and says nothing about it. */
function isPlaceholder({ target }: Binding): boolean {
  if (target.kind !== 'variable') return false
  const { node } = target.value
  const text = node.kind === 'call' ? node.args[0] : node
  const callee = node.kind === 'call' && node.callee.kind === 'name' ? node.callee.id : 'ForwardRef'
  return (
    node.kind === 'none' || (callee === 'ForwardRef' && text?.kind === 'string' && text.value === target.name)
  )
}

/** A function's variable that is set in several branches, of which source cannot tell the one that runs. */
export const UNDECIDED: Symbol = {
  kind: 'external',
  name: 'a value that depends on a condition',
  known: false,
}

/** Of several bindings in order, the one that holds when the backend runs. */
function choose(scope: Scope, bindings: readonly Binding[], trail: Trail | undefined): Symbol | undefined {
  const last = bindings.at(-1)
  if (!last) return undefined
  if (bindings.length === 1 || (!last.guard && !isPlaceholder(last))) return targetOf(last, trail)

  const states = bindings.map((binding) => stateOf(binding.guard))
  const settled = states.lastIndexOf('live')
  const inState = (state: string): Binding[] => bindings.filter((_, index) => states[index] === state)
  const open = bindings.filter(
    (_, index) => index === settled || (index > settled && states[index] === 'maybe'),
  )
  if (scope.kind === 'function' && open.length > 1) return UNDECIDED

  const telling = open.filter((binding) => !isPlaceholder(binding))
  const [first, second] = telling.map((binding) => binding.target)
  if (second && (first?.kind === 'class' || first?.kind === 'variable')) {
    const problem = `Which definition of ${first.name} holds depends on a condition that source cannot tell`
    warn('dynamic-value', first, `${problem}, so the first is used. Define it once, or map it with typeMap.`)
  }
  // An import that fails gives way to its `except` block; what runs wins over what type checkers see.
  const fallbacks = [...inState('handler'), ...inState('typing').toReversed()]
  let unresolved: Symbol | undefined
  for (const binding of [...telling, ...fallbacks.filter((each) => !isPlaceholder(each))]) {
    if (unresolved && binding.target.kind === 'variable') continue
    const symbol = targetOf(binding, trail)
    if (!isMissing(symbol)) return symbol
    unresolved ??= symbol
  }
  return unresolved ?? targetOf(open[0] ?? last, trail)
}

/** Nothing `earlier` runs, as under `if TYPE_CHECKING`, so a forward reference means the definition in another branch. */
function awaitsDefinition(all: readonly Binding[], earlier: readonly Binding[]): boolean {
  if (earlier.length === 0 || earlier.length === all.length) return false
  return all.at(-1)?.guard !== earlier.at(-1)?.guard && earlier.every(({ guard }) => neverRuns(guard))
}

/** What a name means in one scope, to code at offset `at`. */
export function lookupIn(scope: Scope, name: string, at: number, trail?: Trail): Symbol | undefined {
  const own = scope.bindings.get(name)
  if (scope.stars.length === 0 || name.startsWith('__')) {
    if (!own) return undefined
    if (own.length === 1 && own[0]) return own[0].end <= at ? targetOf(own[0], trail) : undefined
  }
  const bindings = own?.filter((binding) => binding.end <= at) ?? []
  if (own && scope.kind === 'module' && awaitsDefinition(own, bindings))
    return lookupIn(scope, name, Infinity, trail)
  const settled = bindings.findLast((binding) => !binding.guard)?.end ?? -1
  for (const star of name.startsWith('__') ? [] : scope.stars.toReversed()) {
    if (star.end > at || star.end < settled || star.target.kind !== 'import') continue
    const target = fromStar(star.target, name, trail)
    if (!target) continue
    bindings.push({ ...star, target })
    if (!star.guard) break
  }
  return choose(
    scope,
    bindings.toSorted((a, b) => a.end - b.end),
    trail,
  )
}

/** In `date: date = None` and beside `def list(self)`, an annotation still means the outer name. */
function lookupInClass(scope: Scope, name: string, at: number): Symbol | undefined {
  const last = scope.bindings.get(name)?.at(-1)?.target
  if (!last || last.kind === 'function') return undefined
  if (last.kind !== 'variable' || last.node.kind === 'type') return lookupIn(scope, name, Infinity)
  return last.node.annotation ? undefined : lookupIn(scope, name, at)
}

/** Whether a class names itself in an annotation that is read later, when an earlier namesake no longer counts. */
function isSelfReference({ kind, prefix, module }: Scope, name: string, use: number): boolean {
  if (kind !== 'class' || prefix.length !== name.length + 1 || !prefix.startsWith(name)) return false
  const { text } = module.summary
  // All that a forward reference holds is placed at its quote.
  if (text[use] === '"' || text[use] === "'") return true
  const before = text.slice(text.lastIndexOf('\n', use) + 1, use)
  return module.scope.bindings.has('annotations') && /^\s*\w+\s*:[^=]*$/.test(before)
}

export function lookup(start: Scope, name: string, use: number): Symbol {
  let at = isSelfReference(start, name, use) ? Infinity : use
  for (let scope: Scope | undefined = start; scope; scope = scope.parent) {
    if (scope.plain) continue
    let symbol: Symbol | undefined
    if (scope.kind !== 'class') symbol = lookupIn(scope, name, at)
    else if (scope === start || (start.kind === 'header' && scope === start.parent))
      symbol = lookupInClass(scope, name, at)
    if (symbol) return symbol
    // A function runs after the module around it has finished.
    if (scope.kind === 'function') at = Infinity
  }
  // What is left can only be a forward reference or a built-in.
  const { world } = start.module
  const builtin = builtinNamed(world, name)
  if (builtin && world.libraries.types.has(builtin.name)) return builtin
  for (let scope: Scope | undefined = start; scope; scope = scope.parent) {
    if (builtin && scope.kind !== 'module') continue
    const later = scope.bindings.get(name)?.at(-1)?.target
    // A built-in that is no data type cannot be what an annotation means, if the name is defined below.
    const below = (later?.kind === 'class' || later?.kind === 'variable') && use < later.node.at
    if (builtin && !below) continue
    const symbol = lookupIn(scope, name, Infinity)
    if (symbol) return symbol
  }
  return builtin ?? (start.kind === 'class' ? fromRebuilder(start.module, name) : undefined) ?? missing(name)
}

/** `owner.name`, or `undefined` when the owner is neither a module nor a class. */
function memberOf(owner: Symbol, name: string, scope: Scope): Symbol | undefined {
  if (owner.kind === 'module' || owner.kind === 'external')
    return memberOfModule(scope.module.world, owner, name)
  return owner.kind === 'class' ? classMember(owner, name) : undefined
}

const MAX_RESOLVE_DEPTH = 400
/** The dotted names that are being resolved. `a = a.b` across two modules comes back to its own. */
const resolving: Term[] = []
/** Those that the outermost has passed through. A chain of `c = A.b.b` would double the work at each link. */
const passed = new Map<Expression, { scope: Scope; owner: object | undefined; symbol: Symbol }>()

/** What a name or a dotted name is bound to. Any other expression stands for itself. */
export function resolve(term: Term): Symbol {
  const { node, scope } = term
  if (node.kind === 'name') return lookup(scope, node.id, node.at)
  if (node.kind !== 'attribute' || resolving.length >= MAX_RESOLVE_DEPTH) return expression(term)
  const known = passed.get(node)
  if (known?.scope === scope && known.owner === currentResult()) return known.symbol
  if (resolving.some((each) => each.node === node && each.scope === scope)) return expression(term)
  resolving.push(term)
  try {
    const symbol = memberOf(meaning({ node: node.object, scope }), node.name, scope) ?? expression(term)
    if (resolving.length > 1) passed.set(node, { scope, owner: currentResult(), symbol })
    return symbol
  } finally {
    resolving.pop()
    if (resolving.length === 0 && passed.size > 0) passed.clear()
  }
}

export const isName = (node: Expression): boolean => node.kind === 'name' || node.kind === 'attribute'

/** Passes through `A = B`, and stops at the variable that holds anything else. */
export function original(first: Symbol): Symbol {
  if (first.kind !== 'variable' && first.kind !== 'expression') return first
  let symbol: Symbol = first
  let seen: Set<Symbol> | undefined
  for (;;) {
    const term = symbol.kind === 'variable' ? symbol.value : symbol.kind === 'expression' ? symbol : undefined
    if (!term || !isName(term.node) || seen?.has(symbol)) return symbol
    const next = resolve(term)
    if (next.kind === 'expression' && next.node === term.node) return symbol
    seen ??= new Set()
    seen.add(symbol)
    symbol = next
  }
}

/** What a term stands for in the end: a class, function, module, library name or expression. */
export function meaning(term: Term): Exclude<Symbol, { kind: 'variable' }> {
  const symbol = isName(term.node) ? original(resolve(term)) : expression(term)
  return symbol.kind === 'variable' ? expression(symbol.value) : symbol
}

/** The dotted name of a term that leads into a library. */
export function externalName(term: Term): string | undefined {
  if (!isName(term.node)) return undefined
  const symbol = meaning(term)
  return symbol.kind === 'external' ? symbol.name : undefined
}
