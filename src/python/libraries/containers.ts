/** The rules for lists, sets, dicts and tuples, which several modules offer under their own names. */

import { INTEGER, STRING, UNKNOWN, array, constrain, map } from '../../model/build.js'
import type { TupleElement, Type } from '../../model/types.js'
import { convert, unsupported } from '../declare/convert.js'
import type { Context } from '../declare/library.js'
import { externalName } from '../resolve/names.js'
import type { Term } from '../resolve/symbols.js'

export const listOf = (args: readonly Term[], context: Context): Type => array(convert(args[0], context))

/** Input may repeat an item: the set drops it. */
export function setOf(args: readonly Term[], context: Context): Type {
  const type = listOf(args, context)
  return context.view === 'output' ? constrain(type, { uniqueItems: true }) : type
}

function keysOf(term: Term | undefined, context: Context): Type {
  const keys = convert(term, context)
  return keys.kind === 'unknown' ? STRING : keys
}

export const dictOf = (args: readonly Term[], context: Context): Type =>
  map(keysOf(args[0], context), convert(args[1], context))

export const counterOf = ([keys]: readonly Term[], context: Context): Type =>
  map(keysOf(keys, context), INTEGER)

/** What `*x` or `Unpack[x]` spreads. */
function spread({ node, scope }: Term): Term | undefined {
  if (node.kind === 'star') return { node: node.value, scope }
  const unpacks = node.kind === 'subscript' && externalName({ node: node.object, scope }) === 'typing.Unpack'
  return unpacks && node.args[0] ? { node: node.args[0], scope } : undefined
}

export function tupleOf(args: readonly Term[], context: Context, term: Term): Type {
  const [first, second] = args
  if (!first || second?.node.kind === 'ellipsis') return listOf(args, context)
  if (first.node.kind === 'tuple' && first.node.items.length === 0) return { kind: 'tuple', elements: [] }
  const elements = args.flatMap((arg): readonly TupleElement[] => {
    const inner = spread(arg)
    const type = convert(inner ?? arg, context)
    if (!inner) return [{ type }]
    return type.kind === 'tuple'
      ? type.elements
      : [{ type: type.kind === 'array' ? type.items : UNKNOWN, rest: true }]
  })
  return elements.filter(({ rest }) => rest).length > 1 ? unsupported(term) : { kind: 'tuple', elements }
}
