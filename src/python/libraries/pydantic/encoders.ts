/** `json_encoders`, which say by type what a model sends. */

import { idOf } from '../../declare/entities.js'
import type { Override } from '../../declare/library.js'
import { gapIn } from '../../interpret/heap.js'
import { each } from '../../interpret/natives.js'
import { warn } from '../../interpret/program.js'
import { Term, force, termAt } from '../../interpret/terms.js'
import { present } from '../../interpret/unknown.js'
import { is, nameOf } from '../../interpret/values.js'
import { returnType } from './returns.js'

/** The types that an encoder for the key also serves, since their values are instances of it. */
const SUBTYPES: Partial<Record<string, string[]>> = {
  'datetime.date': ['datetime.datetime'],
  'decimal.Decimal': each('pydantic', 'condecimal ConstrainedDecimal'),
  'uuid.UUID': each('pydantic', 'UUID1 UUID3 UUID4 UUID5'),
}

/** The name or id of each type, with its function. */
function encodersIn(term: Term): [string, Term][] {
  const dict = force(term)
  if (dict !== null && (!is(dict, 'dict') || gapIn(dict)))
    warn(
      'dynamic-value',
      term,
      'Cannot work out all of these json_encoders, so some are ignored. Write them as a dict.',
    )
  return [...(is(dict, 'dict') ? dict.entries.values() : [])].flatMap(([key, fn]): [string, Term][] => {
    const name = is(key, 'class') ? idOf(key) : nameOf(key)
    return name ? [[name, termAt(term, present(fn))]] : []
  })
}

/** Later dicts win over earlier ones, and a type's own encoder over that of its base. */
export function encoderOverrides(dicts: readonly Term[]): [string, Override][] {
  const exact = dicts
    .flatMap((term) => encodersIn(term))
    .map(([name, fn]): [string, Override] => {
      const what = `the encoder for ${name.slice(name.lastIndexOf('#') + 1).replace(/~.*/, '')}`
      return [
        name,
        (context, usual) => returnType(fn, what, { ...context, overrides: new Map() }, { type: usual }),
      ]
    })
  const inherited = exact.flatMap(([name, override]) =>
    (SUBTYPES[name] ?? []).map((subtype): [string, Override] => [subtype, override]),
  )
  return [...inherited, ...exact]
}
