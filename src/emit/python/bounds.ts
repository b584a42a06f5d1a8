/** Which bounds of type parameters Python's checkers will agree with. */

import { fingerprint, sameType } from '../../model/build.js'
import type { TypeParameter } from '../../model/declarations.js'
import type { Type } from '../../model/types.js'
import { children, typesOf } from '../../model/walk.js'
import { type Resolver, alternatives } from '../resolver.js'
import { mixinOf } from './enums.js'

export const isScalar = (resolver: Resolver, type: Type): boolean =>
  alternatives(type, resolver).every(
    (each) => !['param', 'ref', 'object'].includes(each.kind) && children(each).length === 0,
  )

/** An enum whose members are neither all `str` nor all `int` is a subclass of neither. */
function isOtherThanItsValues(resolver: Resolver, type: Type): boolean {
  const shape = type.kind === 'ref' ? resolver.definition(type.id) : undefined
  return shape?.kind === 'enum' && (shape.open !== undefined || mixinOf(shape) === undefined)
}

function fits(value: Type, limit: Type): boolean {
  if (sameType(value, limit)) return true
  if (limit.kind === 'string')
    return !limit.format && value.kind === 'literal' && typeof value.value === 'string'
  if (limit.kind !== 'number') return false
  return value.kind === 'number' ? !limit.integer : value.kind === 'literal' && Number.isInteger(value.value)
}

/**
 * Python compares classes by descent and not by keys, and a backend may ignore its own bounds. So a
 * bound stays only if it is made of scalars and every argument given for such a bound plainly fits.
 */
export function createBoundFilter(resolver: Resolver): (bound: Type) => boolean {
  const broken = new Set<string>()
  function check({ bound }: TypeParameter, arg: Type | undefined, scope: readonly TypeParameter[]): void {
    if (!bound || !arg) return
    const limits = alternatives(bound, resolver)
    const isWithin = (value: Type): boolean => {
      if (value.kind !== 'param')
        return value.kind === 'unknown' || limits.some((limit) => fits(value, limit))
      return scope.some((param) => param.name === value.name && param.bound && sameType(param.bound, bound))
    }
    const isApart = (value: Type): boolean => !sameType(value, bound) && isOtherThanItsValues(resolver, value)
    const named = alternatives(arg, resolver, ({ id }) => resolver.definition(id).kind === 'alias')
    if (!alternatives(arg, resolver).every(isWithin) || named.some(isApart)) broken.add(fingerprint(bound))
  }
  function visit(type: Type, scope: readonly TypeParameter[]): void {
    if (type.kind === 'ref') {
      for (const [index, param] of resolver.definition(type.id).params.entries())
        check(param, type.args[index], scope)
    }
    for (const child of children(type)) visit(child, scope)
  }
  for (const id of resolver.model.declarations.keys()) {
    const definition = resolver.definition(id)
    for (const param of definition.params) check(param, param.default, definition.params)
    for (const type of typesOf(definition)) visit(type, definition.params)
  }
  return (bound) => isScalar(resolver, bound) && !broken.has(fingerprint(bound))
}
