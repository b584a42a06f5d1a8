/** Helps to read the calls that make a class from a list of names and types. */

import { evaluate, textOf } from '../evaluate/evaluate.js'
import { type Value, asItems } from '../evaluate/values.js'
import type { Attribute, ClassBody } from '../resolve/bodies.js'
import { type Call, entriesOf, itemsOf } from '../resolve/calls.js'
import { termAt } from '../resolve/scopes.js'
import type { Term } from '../resolve/symbols.js'
import type { Expression } from '../syntax/summary.js'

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
  const listed = typeof value === 'string' ? value.split(/[\s,]+/).filter(Boolean) : value
  const { at } = term.node
  const part = (...keys: (string | number)[]): Term => ({
    node: keys.reduce<Expression>((object, key) => {
      const index: Expression =
        typeof key === 'string'
          ? { kind: 'string', at, value: key }
          : { kind: 'number', at, value: key, float: false }
      return { kind: 'subscript', at, object, args: [index] }
    }, term.node),
    scope: term.scope,
  })
  const row = (item: Value, index: number): Row | undefined => {
    if (typeof item === 'string') return listed instanceof Map ? [item, term, part(item)] : [item, term]
    return Array.isArray(item) && typeof item[0] === 'string' ? [item[0], term, part(index, 1)] : undefined
  }
  const rows = Array.isArray(listed) || listed instanceof Map ? asItems(listed).map(row) : [undefined]
  return rows.every((each) => each !== undefined) ? rows : undefined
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
