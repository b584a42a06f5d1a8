/** Descriptions and deprecation notes. */

import { localIn } from '../interpret/names.js'
import { Term } from '../interpret/terms.js'
import { type Site, is } from '../interpret/values.js'
import type { Expression } from '../syntax/summary.js'
import { type Described, callOf, flagOf } from './values.js'

function written({ node, scope }: Site, depth: number): string | undefined {
  const inner = (part: Expression | undefined): string | undefined =>
    part && depth < 32 ? written({ node: part, scope }, depth + 1) : undefined
  if (node.kind === 'string') return node.value
  if (node.kind === 'fstring') return node.parts.map((part) => inner(part) ?? '…').join('')
  if (node.kind === 'binary' && node.operator === '+')
    return node.operands.map((part) => inner(part) ?? '…').join('')
  if (node.kind === 'name') {
    const given = scope.inFunction ? localIn(scope, node.id, node.at) : undefined
    return is(given, 'term') && (given.role === 'argument' || given.role === 'kept') && depth < 32
      ? written(given, depth + 1)
      : undefined
  }
  if (node.kind !== 'call') return undefined
  const name =
    node.callee.kind === 'name' ? node.callee.id : node.callee.kind === 'attribute' ? node.callee.name : ''
  if (node.callee.kind === 'attribute' && name === 'strip') return inner(node.callee.object)
  return /^(_|dedent|cleandoc|u?gettext(_lazy)?)$/.test(name) ? inner(node.args[0]) : undefined
}

/** Text that is written in place. Variables are not followed: their values stay in the backend. */
export function docText(term: Term | undefined): string | undefined {
  const text = term && written(term, 0)
  if (!text?.includes('\n')) return text?.trim() || undefined
  const [first = '', ...rest] = text.split('\n')
  const indent = rest.reduce(
    (least, line) => (line.trim() ? Math.min(least, line.search(/\S/)) : least),
    Infinity,
  )
  return [first, ...rest.map((line) => line.slice(indent))].join('\n').trim() || undefined
}

/** From `@deprecated("why")` among decorators or metadata. */
export function deprecationIn(calls: readonly Pick<Described, 'name' | 'args'>[]): string | undefined {
  if (calls.length === 0) return undefined
  const call = calls.find(({ name }) => name === 'typing.deprecated')
  return call && (docText(call.args[0]) ?? '')
}

/** From `deprecated=`, which takes a flag, a reason or a `deprecated(…)`. */
export function deprecationOf(term: Term | undefined): string | undefined {
  if (!term) return undefined
  const call = callOf(term)
  return docText(term) ?? (call && deprecationIn([call])) ?? (flagOf(term) ? '' : undefined)
}

export const docIn = (metadata: readonly Described[]): string | undefined =>
  metadata.length > 0 ? docText(metadata.findLast(({ name }) => name === 'typing.Doc')?.args[0]) : undefined
