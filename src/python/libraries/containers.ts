/** The rules for lists, sets, dicts and tuples, which several modules offer under their own names. */

import { INTEGER, STRING, UNKNOWN, array, constrain, map } from '../../model/build.js'
import type { TupleElement, Type } from '../../model/types.js'
import { convert, unsupported } from '../declare/convert.js'
import type { Context } from '../declare/library.js'
import { externalName, listedIn } from '../declare/values.js'
import { Term, force } from '../interpret/terms.js'
import { ELLIPSIS, is } from '../interpret/values.js'

export const listType = (args: readonly Term[], context: Context): Type => array(convert(args[0], context))

/** Input may repeat an item: the set drops it. */
export function setType(args: readonly Term[], context: Context): Type {
  const type = listType(args, context)
  return context.view === 'output' ? constrain(type, { uniqueItems: true }) : type
}

function keysOf(term: Term | undefined, context: Context): Type {
  const keys = convert(term, context)
  return keys.kind === 'unknown' ? STRING : keys
}

export const dictType = (args: readonly Term[], context: Context): Type =>
  map(keysOf(args[0], context), convert(args[1], context))

export const counterType = ([keys]: readonly Term[], context: Context): Type =>
  map(keysOf(keys, context), INTEGER)

/** What `*x` or `Unpack[x]` spreads. */
function unpacked(term: Term): Term | undefined {
  const value = force(term)
  return is(value, 'subscripted') && externalName(value.origin) === 'typing.Unpack'
    ? value.args[0]
    : undefined
}

export function tupleType(args: readonly Term[], context: Context, term: Term): Type {
  const [first, second] = args
  if (!first || externalName(second) === ELLIPSIS.name) return listType(args, context)
  if (listedIn(first)?.length === 0) return { kind: 'tuple', elements: [] }
  const elements = args.flatMap((arg): readonly TupleElement[] => {
    const inner = unpacked(arg)
    const type = convert(inner ?? arg, context)
    if (!inner) return [{ type }]
    return type.kind === 'tuple'
      ? type.elements
      : [{ type: type.kind === 'array' ? type.items : UNKNOWN, rest: true }]
  })
  return elements.filter(({ rest }) => rest).length > 1 ? unsupported(term) : { kind: 'tuple', elements }
}
