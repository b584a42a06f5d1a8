/** Looks into type expressions as `typing.get_origin` and `get_args` do. */

import { type Term, force, termAt } from './terms.js'
import { type Site, type Slot, type Value, is, known, nameOf } from './values.js'

const BUILTIN_FORMS = /^typing\.(List|Dict|Set|FrozenSet|Tuple|Type)$/

export function originOfType(type: Value): Value {
  if (is(type, 'union')) return known('types.UnionType')
  if (!is(type, 'subscripted')) return null
  const origin = force(type.origin)
  const name = nameOf(origin) ?? ''
  if (is(origin, 'subscripted') || is(origin, 'union')) return originOfType(origin)
  if (name === 'typing.Optional') return known('typing.Union')
  return BUILTIN_FORMS.test(name) ? known(`builtins.${name.slice('typing.'.length).toLowerCase()}`) : origin
}

const isUnion = (type: Value): boolean =>
  /^(typing\.Union|types\.UnionType)$/.test(nameOf(originOfType(type)) ?? '')

/** With unions and `Annotated` flattened, as Python has them. With `asKey`, `type` is what stands between brackets. */
export function typeArgumentsOf(slot: Slot, at: Site, asKey = false, depth = 0): Term[] {
  const type = force(slot)
  if (asKey) return (is(type, 'tuple') ? type.items : [slot]).map((each) => termAt(at, each))
  if ((!is(type, 'union') && !is(type, 'subscripted')) || depth > 32) return []
  const own = type.kind === 'union' ? type.members : type.args
  const name = type.kind === 'subscripted' ? nameOf(force(type.origin)) : undefined
  if (name === 'typing.Literal') return [...own]
  if (name === 'typing.Annotated' && own[0] && nameOf(originOfType(force(own[0]))) === name)
    return [...typeArgumentsOf(own[0], at, false, depth + 1), ...own.slice(1)]
  const none = termAt(at, known('types.NoneType'))
  const written = (name === 'typing.Optional' ? [...own, none] : own).map((each) =>
    force(each) === null ? none : each,
  )
  if (!isUnion(type)) return written
  const flat = written.flatMap((each) =>
    isUnion(force(each)) ? typeArgumentsOf(each, at, false, depth + 1) : [each],
  )
  return [...new Map(flat.map((each) => [nameOf(force(each)) ?? force(each), each])).values()]
}
