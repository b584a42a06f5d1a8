/** Helps to read the calls that make a class from a list of names and types. */

import { evaluate, textOf } from '../evaluate/evaluate.js'
import { type Call, entriesOf, itemsOf } from '../resolve/calls.js'
import type { Attribute, ClassBody } from '../resolve/classes.js'
import { termAt } from '../resolve/scopes.js'
import type { Term } from '../resolve/symbols.js'

/** A name, and whatever follows it. */
export type Row = readonly [name: string, at: Term, ...rest: Term[]]

/** Reads `"a b"`, `["a", "b"]`, `[("a", x)]` and `{"a": x}`. `undefined` when source cannot tell them all. */
export function rowsOf(term: Term | undefined): Row[] | undefined {
  if (!term) return []
  const items = itemsOf(term)
  if (items) {
    const rows = items.map((item): Row | undefined => {
      const [first, ...rest] = itemsOf(item) ?? [item]
      const name = textOf(first)
      return name === undefined ? undefined : [name, item, ...rest]
    })
    return rows.every((row) => row !== undefined) ? rows : undefined
  }
  const dict = entriesOf(term)
  if (dict && !dict.open) return keywordRows(dict.entries)
  const value = evaluate(term)
  const names = typeof value === 'string' ? value.split(/[\s,]+/).filter(Boolean) : value
  if (names instanceof Map) {
    const rows = [...names.keys()].map((name): Row | undefined => {
      if (typeof name !== 'string') return undefined
      const { at } = term.node
      const args = [{ kind: 'string', at, value: name } as const]
      return [name, term, { node: { kind: 'subscript', at, object: term.node, args }, scope: term.scope }]
    })
    return rows.every((row) => row !== undefined) ? rows : undefined
  }
  return Array.isArray(names) && names.every((name) => typeof name === 'string')
    ? names.map((name) => [name, term])
    : undefined
}

export const keywordRows = (keywords: Iterable<[string, Term]>): Row[] =>
  [...keywords].map(([name, term]) => [name, term, term])

/** Rows of a name, a type and perhaps a default. */
export function fieldBody(
  call: Call,
  bases: ClassBody['bases'],
  rows: readonly Row[] | undefined,
): ClassBody {
  const attributes = (rows ?? []).map(([name, at, annotation, value]): Attribute => ({
    name,
    node: at.node,
    scope: at.scope,
    annotation: annotation ?? termAt(at, { kind: 'external', name: 'typing.Any', known: true }),
    value,
  }))
  return { bases, attributes, keywords: call.keywords, open: !rows || call.open }
}

/** `bases=(A, B)` or `__base__=A`. */
export const basesIn = (term: Term | undefined): Term[] =>
  !term || term.node.kind === 'none' ? [] : (itemsOf(term) ?? [term])
