/** What `Count`, `Sum` and the like give in `annotate` and `aggregate`. */

import { BOOLEAN, FLOAT, INTEGER } from '../../../model/build.js'
import { textOf } from '../../declare/values.js'
import { AS_HELD, valueOfType } from '../../infer/wire-types.js'
import { force } from '../../interpret/terms.js'
import { choice, typed, unknown } from '../../interpret/unknown.js'
import { type Call, type Instance, type Site, type Slot, is } from '../../interpret/values.js'
import { columnType } from './columns.js'
import { MODELS, type ModelField } from './fields.js'

export const AGGREGATES = ['Count', 'Exists', 'Sum', 'Avg', 'Min', 'Max'].map((name) => `${MODELS}.${name}`)

/** The column that a path such as `author__age` leads to. */
type Lookup = (path: string) => ModelField | undefined

function aggregateIn(slot: Slot): Instance | undefined {
  const value = force(slot)
  return is(value, 'instance') && AGGREGATES.includes(value.name ?? '') ? value : undefined
}

const titleOf = ({ name = '' }: Instance): string => name.slice(MODELS.length + 1)

function resultOf(expression: Instance | undefined, lookup: Lookup, at: Site): Slot {
  if (!expression || expression.open || expression.keywords.has('output_field')) return unknown(at)
  const title = titleOf(expression)
  if (title === 'Count') return typed(at, INTEGER)
  if (title === 'Exists') return typed(at, BOOLEAN)
  const field = lookup(textOf(expression.args[0]) ?? '')
  // A custom field may make any object of its column.
  if (!field || field.doubt || field.object.cls.kind === 'class') return unknown(at)
  const type = columnType(field)
  const isNumber = type.kind === 'number' || field.kind === 'DecimalField'
  if ((title === 'Sum' || title === 'Avg') && !isNumber) return unknown(at)
  const result = type.kind !== 'number' ? type : type.integer && title !== 'Avg' ? INTEGER : FLOAT
  const value = valueOfType(result, AS_HELD, at)
  // Over no rows the result is `None`, or else the default, which the database casts to the column's type.
  const fallback = force(expression.keywords.get('default') ?? null)
  return fallback === null || is(fallback, 'unknown') ? choice([value, null], unknown(at, 'input')) : value
}

/** The keys that a call adds, with their values, or `undefined` if a key is not known. `Sum("price")` alone is `price__sum`. */
export function aggregatesIn(call: Call, lookup: Lookup, at: Site): [string, Slot][] | undefined {
  if (call.open) return undefined
  const named: [string, Instance | undefined][] = []
  for (const term of call.args) {
    const expression = aggregateIn(term)
    const path = textOf(expression?.args[0])
    if (!expression || path === undefined) return undefined
    named.push([`${path}__${titleOf(expression).toLowerCase()}`, expression])
  }
  for (const [name, term] of call.keywords) named.push([name, aggregateIn(term)])
  return named.map(([name, expression]) => [name, resultOf(expression, lookup, at)])
}
