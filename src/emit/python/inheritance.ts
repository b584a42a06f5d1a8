/** Which bases a class can keep. The fields of the others are copied into it. */

import type { ObjectShape } from '../../model/declarations.js'
import type { Field, Reference } from '../../model/types.js'
import { referencesIn } from '../../model/walk.js'
import { reach } from '../../model/graph.js'
import { asObject } from '../resolver.js'
import type { Context } from './context.js'

export interface Layout {
  readonly bases: readonly Reference[]
  readonly fields: readonly Field[]
}

function canExtend(context: Context, shape: ObjectShape, base: Reference): boolean {
  const parent = context.definition(base.id)
  if (parent.kind !== 'object' || context.tangled) return false
  // A rule for further keys passes to subclasses, and forbids a TypedDict new fields.
  if (
    parent.extra &&
    (context.flavour === 'typeddict' || parent.extra !== 'forbid' || shape.extra !== 'forbid')
  )
    return false
  // A TypedDict or dataclass may have the quoted names of its base looked up in its own module.
  if (context.isImported(base.id) && [...lineage(context, base.id)].some((id) => context.recursive.has(id)))
    return false
  if (context.flavour === 'dataclass' && !context.module.has('keywordOnlyDataclasses')) {
    // No positional argument without a default may follow one that has one.
    const isRequired = ({ optional }: Field): boolean => !optional
    const inherited = context.fields(parent)
    if (
      !inherited.every(isRequired) &&
      context.fields(shape).filter(isRequired).length > inherited.filter(isRequired).length
    )
      return false
  }
  if (base.args.length === 0) return true
  // Pydantic fills in the type arguments of a base only for its own models, and only complete ones.
  const incomplete =
    context.recursive.has(base.id) || [...referencesIn(base.args)].some((id) => context.cycle.has(id))
  return context.flavour === 'pydantic' && !incomplete
}

function lineage(context: Context, id: string): Set<string> {
  return reach([id], (each) => {
    const shape = context.definition(each)
    return shape.kind === 'object' ? shape.bases.map((base) => base.id) : []
  })
}

/**
 * Python's checkers let no subclass change a field's type, and Python itself refuses some orders of
 * related bases. So a base stays only if it shares no key with the class's own fields and no key or
 * ancestor with another base.
 */
export function layoutOf(context: Context, shape: ObjectShape): Layout {
  const possible = shape.bases.filter((base) => canExtend(context, shape, base))
  const simple =
    shape.bases.length === 1 && possible.length === 1 && !shape.fields.some((field) => field.overrides)
  if (simple || shape.bases.length === 0) return shape
  const own = new Set(shape.fields.map((field) => field.key))
  const inherited = new Set<string>()
  const ancestors = new Set<string>()
  const bases = possible.filter((base) => {
    const keys = asObject(base, context)?.fields.map((field) => field.key) ?? []
    const ids = [...lineage(context, base.id)]
    if (keys.some((key) => own.has(key) || inherited.has(key)) || ids.some((id) => ancestors.has(id)))
      return false
    for (const key of keys) inherited.add(key)
    for (const id of ids) ancestors.add(id)
    return true
  })
  return {
    bases,
    fields: context.fields(shape).filter((field) => !inherited.has(field.key)),
  }
}
