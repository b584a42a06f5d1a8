/** A term is an expression with its scope and, once that is known, with what it gave. */

import type { Reference } from '../../model/types.js'
import { type Key, memo } from '../query/memo.js'
import type { Cell } from '../query/queries.js'
import type { Assignment, Expression, TypeStatement } from '../syntax/summary.js'
import { evaluate } from './expressions.js'
import { type Import, resolveImport } from './imports.js'
import { lookup } from './names.js'
import { programOf } from './program.js'
import type { Scope } from './scopes.js'
import { runTask } from './tasks.js'
import { unknown } from './unknown.js'
import { ELLIPSIS, type Place, type Site, type Slot, type Value, is } from './values.js'

/** A name that the top of a module or the body of a class gives to a value. It can become a declaration. */
export interface Variable extends Key, Place {
  readonly kind: 'variable'
  readonly name: string
  readonly node: Assignment | TypeStatement
  readonly value: Term
  /** Set by the layer that declares it. */
  reference: Reference | undefined
}

/**
 * Terms form a chain from the place where a value is used back to where it was written. Declarations follow that chain
 * to name aliases, to place warnings, and to tell text that stands in place from a value of the backend.
 */
export class Term implements Site, Key {
  readonly kind = 'term'
  readonly node: Expression
  readonly scope: Scope
  readonly owner: Cell
  cells: Cell | undefined = undefined
  /** The next link, unless the term has been put off. */
  held: Slot | undefined
  /** How to get the next link: by an import, by a function, or else by evaluating the node. */
  source: Import | (() => Slot) | undefined = undefined
  /** The operands of an f-string or a `+`. */
  parts: readonly Term[] | undefined = undefined
  variable: Variable | undefined = undefined
  /** For work that is put off because it lies in an installed package: the module that leads there. */
  package: string | undefined = undefined
  /** An `argument` was passed to a call. A `kept` term is evaluated once, whatever its kind. */
  role: 'argument' | 'kept' | 'import' | undefined = undefined
  /** For work of a request that is put off: the clock when it was due. */
  born = 0

  constructor(node: Expression, scope: Scope, held?: Slot, owner = scope.module.program.queries.active) {
    this.node = node
    this.scope = scope
    this.held = held
    this.owner = owner
  }
}

const STATEMENTS = new Set([
  'class',
  'function',
  'assign',
  'field',
  'type',
  'for',
  'with',
  'import',
  'from',
  'augment',
  'delete',
])

function nodeAt({ node }: Place): Expression {
  return 'kind' in node && !STATEMENTS.has(node.kind as string)
    ? (node as Expression)
    : { kind: 'opaque', at: node.at }
}

export const siteOf = (at: Place): Site => ({ node: nodeAt(at), scope: at.scope })

/** A value as if it were written at a place. */
export function termAt(at: Place, slot: Slot): Term {
  if (is(slot, 'term')) return slot
  return new Term(nodeAt(at), at.scope, slot)
}

/** An expression that is evaluated when it is first needed. */
export function postponed(node: Expression, scope: Scope, owner?: Cell): Term {
  const term = new Term(node, scope, constantOf(node), owner)
  term.role = 'kept'
  return term
}

/** Work that is done when its result is first needed. */
export function deferred(at: Place, work: () => Slot, from?: string, owner?: Cell): Term {
  const term = new Term(nodeAt(at), at.scope, undefined, owner)
  term.package = from
  term.source = work
  return term
}

export function constantOf(node: Expression): Value | undefined {
  switch (node.kind) {
    case 'string':
    case 'boolean':
      return node.value
    case 'number':
      return node.float || !Number.isFinite(node.value) ? node.value : BigInt(node.value)
    case 'none':
      return null
    case 'ellipsis':
      return ELLIPSIS
    default:
      return undefined
  }
}

const circular = (at: Place): Value => unknown(at, 'cycle')

const computed = memo(
  (term: Term): Slot => {
    const { source } = term
    return runTask('value', term, () =>
      typeof source === 'function' ? source() : evaluate(term.node, term.scope),
    )
  },
  circular,
  true,
)

/** The next link of the chain. */
export function step(term: Term): Slot {
  if (term.held !== undefined) return term.held
  const { node, scope, source } = term
  if (typeof source === 'object') return resolveImport(term, source)
  if (source) return term.born > 0 ? (term.held = source()) : computed(term)
  if (node.kind === 'name') return lookup(node.id, term)
  if (term.role === 'kept') return computed(term)
  return programOf(term).task ? evaluate(node, scope) : runTask('value', term, () => evaluate(node, scope))
}

/** A chain of aliases can be long, and each of them is asked for its value. */
const valueOfVariable = memo((variable: Variable): Value => force(variable.value), circular)

export function force(slot: Slot): Value
export function force(slot: Slot | undefined): Value | undefined
/** The last overload is the one that `map(force)` takes. */
export function force(slot: Slot): Value
export function force(slot: Slot | undefined): Value | undefined {
  let next = slot
  for (let hops = 0; next instanceof Term; hops++) {
    if (next.variable && (next.variable.value.held ?? next) instanceof Term)
      return valueOfVariable(next.variable)
    if (hops > MAX_HOPS) return circular(next)
    next = next.held === undefined ? step(next) : next.held
  }
  return next
}

/** Imports and attributes can lead round in a circle without passing a variable. */
const MAX_HOPS = 100_000

/** The end of the chain as far as it is known without doing any work. */
export function peek(slot: Slot): Slot {
  let next = slot
  while (next instanceof Term && next.held !== undefined) next = next.held
  return next
}

/** The last term of the chain, which is where the value was written. */
export function originOf(first: Term): Term {
  let term = first
  for (let next = step(term), hops = 0; is(next, 'term') && hops < 1000; next = step(term), hops++)
    term = next
  return term
}
