/** Decides which bases an interface can extend. The fields of the others are copied into it. */

import { sameType } from '../../model/build.js'
import type { Definition, ObjectShape } from '../../model/declarations.js'
import type { Field, Reference, Type } from '../../model/types.js'
import { bind, substitute } from '../../model/walk.js'
import { readsAlikeWhenCopied } from '../presentation.js'
import { asObject } from '../resolver.js'
import { assignability, type Assignability } from './assignable.js'
import { indexType } from './members.js'
import type { PrintScope } from './scope.js'

/** An interface as it is written. */
export interface Layout {
  readonly bases: readonly Reference[]
  readonly fields: readonly Field[]
  readonly index: Type | undefined
}

/** Climbs only as far as the field is, so that a long line of descent is not flattened at each step. */
function inheritedField(base: Reference, key: string, scope: PrintScope): Field | undefined {
  const seen = new Set<string>()
  for (let current = base; !seen.has(current.id);) {
    seen.add(current.id)
    const parent = scope.definition(current.id)
    if (parent.kind !== 'object') break
    const bindings = bind(parent.params, current.args)
    const field = parent.fields.find((each) => each.key === key)
    if (field) return { ...field, type: substitute(field.type, bindings) }
    const [next, ...others] = parent.bases
    if (!next || others.length > 0) return asObject(current, scope)?.fields.find((each) => each.key === key)
    current = { ...next, args: next.args.map((arg) => substitute(arg, bindings)) }
  }
  return undefined
}

function indexOfBase(base: Reference, scope: PrintScope): Type | undefined {
  const parent = scope.definition(base.id)
  if (parent.kind !== 'object') return undefined
  const index = indexType(parent.extra, () => scope.fields(parent), scope)
  return index && substitute(index, bind(parent.params, base.args))
}

function overridesFit(shape: ObjectShape, base: Reference, scope: PrintScope, fits: Assignability): boolean {
  return shape.fields.every((field) => {
    const inherited = field.overrides && inheritedField(base, field.key, scope)
    return !inherited || fits.field(field, inherited)
  })
}

const identical = (a: Field, b: Field): boolean =>
  a.optional === b.optional && !a.readonly === !b.readonly && sameType(a.type, b.type)

/** With several bases, each must take the final fields, and what they disagree on is stated again. */
function mergeBases(
  shape: ObjectShape,
  candidates: readonly Reference[],
  scope: PrintScope,
  fits: Assignability,
): Omit<Layout, 'index'> {
  const final = new Map(scope.fields(shape).map((field) => [field.key, field]))
  const restated = new Set(shape.fields.map((field) => field.key))
  const provided = new Set<string>()
  const bases = candidates.filter((base) => {
    const pairs = (asObject(base, scope)?.fields ?? []).map((field) => ({
      inherited: field,
      field: final.get(field.key) ?? field,
    }))
    if (!pairs.every(({ field, inherited }) => fits.field(field, inherited))) return false
    for (const { field, inherited } of pairs) {
      provided.add(field.key)
      if (!identical(field, inherited)) restated.add(field.key)
    }
    return true
  })
  return { bases, fields: [...final.values()].filter(({ key }) => restated.has(key) || !provided.has(key)) }
}

export function layOut(id: string, shape: Definition & ObjectShape, scope: PrintScope): Layout {
  const index = indexType(shape.extra, () => scope.fields(shape), scope)
  if (shape.bases.length === 0) return { bases: [], fields: shape.fields, index }

  const only = shape.bases.length === 1 ? shape.bases[0] : undefined
  const parent = only?.args.length === 0 ? scope.definition(only.id) : undefined
  if (
    parent?.kind === 'object' &&
    typeof parent.extra !== 'object' &&
    !shape.fields.some(({ overrides }) => overrides)
  )
    return { bases: shape.bases, fields: shape.fields, index }

  const fits = assignability(scope, scope.keepsBounds(id) ? shape.params : [])
  // An index signature is inherited, wanted or not.
  const candidates = shape.bases.filter((base) => {
    const inherited = indexOfBase(base, scope)
    return (
      readsAlikeWhenCopied(base, scope.options, scope) &&
      (!inherited || (index && fits.type(index, inherited)))
    )
  })
  const { bases, fields } =
    shape.bases.length > 1
      ? mergeBases(shape, candidates, scope, fits)
      : candidates.some((base) => overridesFit(shape, base, scope, fits))
        ? shape
        : { bases: [], fields: scope.fields(shape) }
  const isInherited = index?.kind === 'unknown' && bases.some((base) => indexOfBase(base, scope))
  return { bases, fields, index: isInherited ? undefined : index }
}
