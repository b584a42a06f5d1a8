/** Rewrites the uses of generic aliases on a cycle that Pydantic cannot build. It works on lowered declarations. */

import { UNKNOWN, constrain, fingerprint, ref } from '../../model/build.js'
import type { Declaration, Definition } from '../../model/declarations.js'
import { findCycles } from '../../model/graph.js'
import type { Reference, Type } from '../../model/types.js'
import { bind, children, mapChildren, referencesIn, substitute, typesOf } from '../../model/walk.js'

const hasParameter = (type: Type): boolean => type.kind === 'param' || children(type).some(hasParameter)

/** Whether Python gives the same object each time that it evaluates the type. */
const isOneObject = (type: Type): boolean =>
  type.kind !== 'literal' &&
  type.kind !== 'tuple' &&
  children(type).length === 0 &&
  !('constraints' in type && type.constraints)

function withTypes(written: Definition, change: (type: Type) => Type): Definition {
  const params = written.params.map((param) => ({
    ...param,
    default: param.default && change(param.default),
  }))
  const shape = { ...written, params }
  if (shape.kind === 'alias') return { ...shape, type: change(shape.type) }
  if (shape.kind !== 'object') return shape
  return {
    ...shape,
    fields: shape.fields.map((field) => ({ ...field, type: change(field.type) })),
    extra: typeof shape.extra === 'object' ? change(shape.extra) : shape.extra,
  }
}

export function steadyAliasCycles(lowered: ReadonlyMap<string, Declaration>): Map<string, Declaration> {
  const cycles = findCycles((id) => {
    const shape = lowered.get(id)?.output
    return referencesIn(shape ? typesOf(shape) : [])
  })
  const result = new Map(lowered)

  /** Pydantic tells the uses of an alias apart by the identity of their arguments, so each needs a name. */
  function named(arg: Type, alias: Declaration): Reference {
    const id = `${alias.id}[${fingerprint(arg)}]`
    const shape: Definition = { kind: 'alias', type: arg, params: [] }
    const name = `${alias.name}Argument`
    result.set(id, { ...alias, id, name, doc: undefined, output: shape, input: shape })
    return ref(id)
  }

  function steady(written: Type, owner: string): Type {
    const type = mapChildren(written, (child) => steady(child, owner))
    const alias = type.kind === 'ref' && type.args.length > 0 ? lowered.get(type.id) : undefined
    if (type.kind !== 'ref' || alias?.output.kind !== 'alias') return type
    const { type: body, params } = alias.output
    // Pydantic takes an alias that only renames a recursive type for one that is defined as itself.
    const renames = body.kind === 'ref' || body.kind === 'param'
    const renamed = renames ? substitute(body, bind(params, type.args)) : undefined
    const cycle = renamed?.kind === 'ref' ? cycles.through(renamed.id) : undefined
    if (renamed?.kind === 'ref' && cycle?.size && (renamed.args.length === 0 || !cycle.has(owner)))
      return constrain(renamed, type.constraints ?? {})
    if (!cycles.through(type.id).has(owner)) return type
    return {
      ...type,
      args: type.args.map((arg) => {
        if (isOneObject(arg)) return arg
        if (!hasParameter(arg)) return named(arg, alias)
        // An alias that gives itself a larger argument at each level has no end.
        return owner === type.id ? UNKNOWN : arg
      }),
    }
  }

  for (const [id, declaration] of lowered) {
    const shape = withTypes(declaration.output, (type) => steady(type, id))
    result.set(id, { ...declaration, output: shape, input: shape })
  }
  return result
}
