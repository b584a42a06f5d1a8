/** `json_encoders`, which say by type what a model sends. */

import { idOf } from '../../declare/ids.js'
import { type Override, each } from '../../declare/library.js'
import { reduce } from '../../resolve/calls.js'
import { meaning } from '../../resolve/names.js'
import { type Term, termsOf, warn } from '../../resolve/symbols.js'
import { returnType } from './returns.js'

/** The types that an encoder for the key also serves, since their values are instances of it. */
const SUBTYPES: Partial<Record<string, string[]>> = {
  'datetime.date': ['datetime.datetime'],
  'decimal.Decimal': each('pydantic', 'condecimal ConstrainedDecimal'),
  'uuid.UUID': each('pydantic', 'UUID1 UUID3 UUID4 UUID5'),
}

const MAX_DEPTH = 8

/** The name or id of each type, with its function. */
function encodersIn(term: Term, depth = 0): [string, Term][] {
  const { node, scope } = reduce(term)
  const merged = (parts: readonly Term[]): [string, Term][] =>
    depth < MAX_DEPTH ? parts.flatMap((part) => encodersIn(part, depth + 1)) : []
  if (node.kind === 'binary' && node.operator === '|') return merged(termsOf(node.operands, scope))
  if (node.kind === 'none') return []
  if (node.kind !== 'dict') {
    warn(
      'dynamic-value',
      term,
      'Source cannot tell these json_encoders, so they are passed over. Write them as a dict.',
    )
    return []
  }
  return node.entries.flatMap(({ key, value }): [string, Term][] => {
    if (!key) return merged([{ node: value, scope }])
    const symbol = meaning({ node: key, scope })
    const name = symbol.kind === 'external' ? symbol.name : symbol.kind === 'class' ? idOf(symbol) : undefined
    return name ? [[name, { node: value, scope }]] : []
  })
}

/** Later dicts win over earlier ones, and a type's own encoder over that of its base. */
export function encoderOverrides(dicts: readonly Term[]): [string, Override][] {
  const exact = dicts
    .flatMap((term) => encodersIn(term))
    .map(([name, fn]): [string, Override] => {
      const what = `the encoder for ${name.slice(name.lastIndexOf('#') + 1)}`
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
