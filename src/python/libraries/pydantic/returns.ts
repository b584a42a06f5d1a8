/** What a serializer returns. */

import { BOOLEAN, FLOAT, INTEGER, NULL, STRING, UNKNOWN, union } from '../../../model/build.js'
import type { Type } from '../../../model/types.js'
import { convert } from '../../declare/convert.js'
import type { Context } from '../../declare/library.js'
import { bodyOf } from '../../resolve/calls.js'
import { externalName, meaning } from '../../resolve/names.js'
import { emptyScope, fill } from '../../resolve/scopes.js'
import { type FunctionSymbol, type Place, type Term, warn } from '../../resolve/symbols.js'

const FUNCTIONS = new Map([
  ['builtins.str', STRING],
  ['builtins.repr', STRING],
  ['builtins.int', INTEGER],
  ['builtins.len', INTEGER],
  ['builtins.float', FLOAT],
  ['builtins.bool', BOOLEAN],
  ['json.dumps', STRING],
])

/** Methods that return the same type whatever has them. */
const METHODS = new Map([
  ...'isoformat strftime lower upper strip join format decode as_posix'
    .split(' ')
    .map((name) => [name, STRING] as const),
  ['timestamp', FLOAT],
  ['total_seconds', FLOAT],
])

function resultOf(callee: Term): Type | undefined {
  const { node } = callee
  return (
    FUNCTIONS.get(externalName(callee) ?? '') ??
    (node.kind === 'attribute' ? METHODS.get(node.name) : undefined)
  )
}

export function allKnown(types: readonly (Type | undefined)[]): Type | undefined {
  return types.length > 0 && types.every((type) => type !== undefined) ? union(types) : undefined
}

/** The type of an expression that has one whatever goes into it, such as `str(value)`. */
function evidentType({ node, scope }: Term): Type | undefined {
  switch (node.kind) {
    case 'string':
    case 'fstring':
      return STRING
    case 'none':
      return NULL
    case 'call':
      return resultOf({ node: node.callee, scope })
    case 'conditional':
      return allKnown([node.whenTrue, node.whenFalse].map((branch) => evidentType({ node: branch, scope })))
    default:
      return undefined
  }
}

function evidentReturn(fn: FunctionSymbol): Type | undefined {
  const scope = fill(emptyScope('function', fn.scope), bodyOf(fn) ?? [])
  const returns = scope.statements.flatMap(({ node, guard }) =>
    node.kind === 'return' ? [{ node, guard }] : [],
  )
  const types = returns.map(({ node }) => (node.value ? evidentType({ node: node.value, scope }) : NULL))
  // Unless the last `return` is sure to be reached, the function may run off its end.
  return returns.some(({ guard }) => !guard) ? allKnown(types) : undefined
}

/** By its annotation or, failing that, by what it evidently returns. */
export function knownReturnType(fn: Term, context: Context): Type | undefined {
  const symbol = meaning(fn)
  if (symbol.kind === 'function') {
    const { returns } = symbol.node
    return returns ? convert({ node: returns, scope: symbol.scope }, context) : evidentReturn(symbol)
  }
  if (symbol.kind === 'expression' && symbol.node.kind === 'lambda')
    return evidentType({ node: symbol.node.body, scope: symbol.scope })
  return resultOf(fn)
}

export function warnOfUntyped(place: Place, what: string, outcome = 'the type is unknown'): void {
  warn(
    'untyped-serializer',
    place,
    `Source cannot tell what ${what} returns, so ${outcome}. Annotate its return type, or pass return_type.`,
  )
}

export function returnType(fn: Term, what: string, context: Context): Type {
  const type = knownReturnType(fn, context)
  if (!type) warnOfUntyped(fn, what)
  return type ?? UNKNOWN
}
