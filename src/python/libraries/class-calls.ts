/** Helps with the calls that make a class from a list of names and types. */

import { isNone, listedIn, plainOf, textOf } from '../declare/values.js'
import { completeClass, throughMetaclass } from '../interpret/class-hooks.js'
import { type Attribute, Class, memberOf } from '../interpret/classes.js'
import { instanceOf, tupleOf } from '../interpret/heap.js'
import { entriesAs, itemsOf } from '../interpret/iteration.js'
import { Term, force, termAt } from '../interpret/terms.js'
import { doubtOf, present, unknown } from '../interpret/unknown.js'
import { type Call, type Slot, type Unknown, is, isAbsent, known } from '../interpret/values.js'

/** A name, and whatever follows it. */
export type Row = readonly [name: string, at: Term, ...rest: Term[]]

export interface Rows {
  readonly rows: readonly Row[]
  /** Why there may be others. */
  readonly open: Unknown | undefined
}

/** Reads `"a b"`, `["a", "b"]`, `[("a", x)]` and `{"a": x}`. */
export function rowsOf(term: Term | undefined): Rows {
  const value = plainOf(term)
  if (!term || value === undefined || value === null) return { rows: [], open: undefined }
  if (typeof value === 'string')
    return {
      rows: value
        .split(/[\s,]+/)
        .filter(Boolean)
        .map((name) => [name, term]),
      open: undefined,
    }
  const items = is(value, 'dict')
    ? entriesAs(value, term, (key, slot) => tupleOf([key, slot], term))
    : itemsOf(term, term)
  let open = items.find(isAbsent)
  const rows = items.flatMap((item): Row[] => {
    const whole = termAt(term, present(item))
    const [first, ...rest] = listedIn(whole) ?? [whole]
    const name = textOf(first)
    if (name === undefined) open ??= doubtOf(force(first), term) ?? unknown(term)
    return name === undefined ? [] : [[name, is(value, 'dict') ? (rest[0] ?? whole) : whole, ...rest]]
  })
  return { rows, open }
}

export const keywordRows = ({ keywords, open }: Pick<Call, 'keywords' | 'open'>): Rows => ({
  rows: [...keywords].map(([name, term]) => [name, term, term]),
  open,
})

/** `bases=(A, B)` or `__base__=A`. */
export const basesIn = (term: Term | undefined): Term[] =>
  !term || isNone(term) ? [] : (listedIn(term) ?? [term])

/** The class that a call makes. It has no name in the types until a variable gives it one. */
export function makeClass(
  call: Call,
  bases: readonly Slot[],
  attributes: readonly Attribute[],
  open: Unknown | undefined,
  keywords = call.keywords,
): Class {
  const cls = new Class(textOf(call.args[0]) ?? 'Made', call, bases)
  Object.assign(cls, { anonymous: true, keywords, open, node: { at: call.node.at } })
  for (const attribute of attributes) cls.members.set(attribute.name, memberOf(attribute, cls))
  return throughMetaclass(cls, completeClass)
}

/** From rows of a name, a type and perhaps a default. */
export function classOfRows(
  call: Call,
  bases: readonly Slot[],
  { rows, open }: Rows,
  keywords?: Call['keywords'],
): Class {
  const attributes = rows.map(([name, at, annotation, value]): Attribute => ({
    name,
    node: at.node,
    scope: at.scope,
    annotation: annotation ?? termAt(at, known('typing.Any')),
    value,
  }))
  return makeClass(call, bases, attributes, open ?? call.open, keywords)
}

/** The call as a decorator of the class that it has made. */
export function decoratedBy(name: string, call: Call, cls: Class): Class {
  cls.decorators = [instanceOf(known(name), call, call)]
  return cls
}
