/** Makes a value from a type of the model: what a `TypedDict` holds, or what a model is dumped to. */

import { STRING, UNKNOWN, membersOf, union } from '../../model/build.js'
import type { Field, Reference, Type } from '../../model/types.js'
import { children } from '../../model/walk.js'
import { aliasedType } from '../declare/aliases.js'
import { entityOf } from '../declare/entities.js'
import { bindVariables, freeContext } from '../declare/generics.js'
import { kindOf } from '../declare/kinds.js'
import { flatFields } from '../declare/records.js'
import { classBehind } from '../declare/tags.js'
import type { Class } from '../interpret/classes.js'
import { dictOf, sequenceOf } from '../interpret/heap.js'
import { programOf } from '../interpret/program.js'
import { lazily } from '../interpret/requests.js'
import { scalarClassOf } from '../interpret/scalars.js'
import { choice, many, perhaps, typed, unknown } from '../interpret/unknown.js'
import type { Site, Slot, Value } from '../interpret/values.js'
import { memo } from '../query/memo.js'
import { anyDict, anyObject, anySequence, aside } from './annotations.js'
import { mayAddFields } from './heirs.js'

/** How a value differs from the JSON that its type describes. */
export interface DumpMode {
  /** Objects have become dicts. */
  readonly dumped: boolean
  /** Dates, decimals and enums have become text and numbers. */
  readonly json: boolean
  readonly byAlias: boolean
  readonly dropsNone?: boolean
  /** A field with a default may be left out. */
  readonly sparse?: boolean
}

export const AS_HELD: DumpMode = { dumped: false, json: false, byAlias: false }
export const AS_JSON: DumpMode = { dumped: true, json: true, byAlias: true }

export interface Origin {
  readonly type: Type
  readonly form: DumpMode
}

/** For a dict, or a part of one that nothing has asked for yet: the type that it was made from. */
export const ORIGINS = new WeakMap<object, Origin>()

function shapeOf(cls: Class, { args }: Pick<Reference, 'args'>): Type | undefined {
  const free = freeContext(programOf(cls), 'output')
  const context = { ...free, variables: bindVariables(cls, args, free) }
  const kind = kindOf(cls)
  const shape = kind.shape?.(cls, context)
  if (shape?.kind === 'object') return { kind: 'object', fields: shape.fields, extra: shape.extra }
  if (shape) return shape.kind === 'alias' ? shape.type : undefined
  if (!kind.record || kind.opaque) return UNKNOWN
  const extra = cls.open || cls.lostBase ? UNKNOWN : kind.record.extra?.(cls, context)
  return { kind: 'object', fields: flatFields(cls, context), extra }
}

const plainShapeOf = memo(
  (cls: Class) => shapeOf(cls, { args: [] }),
  () => UNKNOWN,
)

/** What a reference stands for, or `undefined` for an enum. */
export function opened(type: Reference, at: Site): Type | undefined {
  return aside(at, () => {
    const entity = entityOf(programOf(at), type.id)
    if (entity?.kind === 'class') return type.args.length > 0 ? shapeOf(entity, type) : plainShapeOf(entity)
    return entity ? aliasedType(entity, type.args, freeContext(programOf(at), 'output')) : UNKNOWN
  })
}

/** The class of a reference, if a value in this form is an object of it. */
function heldClass(type: Type, form: DumpMode, at: Site): Class | undefined {
  const cls = form.dumped ? undefined : classBehind(type, programOf(at))
  const isRecord =
    cls && kindOf(cls).record && !/typing\.(TypedDict|NamedTuple)/.test([...cls.externals].join())
  return isRecord ? cls : undefined
}

function member(type: Type, at: Site): Slot {
  const attribute = (name: string): Slot | undefined =>
    name === 'name'
      ? typed(at, STRING)
      : name === 'value'
        ? { ...typed(at, type), isNotNone: true }
        : undefined
  return { ...typed(at, type), isNotNone: true, attribute }
}

/** The entry that a field gives. */
function entryOf(field: Field, form: DumpMode, at: Site): readonly [Value, Slot] {
  const members = membersOf(field.type)
  const dropped = form.dropsNone && members.some(({ kind }) => /^(null|unknown|ref)$/.test(kind))
  const type = form.dropsNone ? union(members.filter(({ kind }) => kind !== 'null')) : field.type
  const slot = lazily(at, () => valueOfType(type, form, at))
  ORIGINS.set(slot, { type, form })
  const optional = field.optional || dropped || (form.sparse && field.defaulted)
  return [
    form.byAlias ? (field.alias ?? field.key) : field.name,
    optional ? perhaps(slot, unknown(at)) : slot,
  ]
}

const MAX_DEPTH = 8

export function valueOfType(type: Type, form: DumpMode, at: Site, depth = 0): Slot {
  if (depth > MAX_DEPTH) return unknown(at)
  programOf(at).budget.spend()
  const inner = (part: Type): Slot => valueOfType(part, form, at, depth + 1)
  switch (type.kind) {
    case 'null':
      return null
    case 'string':
      return form.json ? { ...typed(at, type), cls: 'builtins.str' } : typed(at, type)
    case 'number':
    case 'boolean':
    case 'custom':
      return typed(at, type)
    case 'literal':
      return type.member && !form.json ? member(type, at) : typed(at, type)
    case 'union':
      return choice(type.members.map(inner), unknown(at))
    case 'array':
      return anySequence('list', inner(type.items), at)
    case 'tuple': {
      const isFixed = !type.elements.some(({ rest, optional }) => rest ?? optional)
      const items = type.elements.map((each) => inner(each.type))
      return sequenceOf('tuple', isFixed ? items : items.map((item) => many(item, unknown(at))), at)
    }
    case 'map':
      return anyDict(inner(type.keys), inner(type.values), at)
    case 'object': {
      const { fields, extra } = type
      const rest = extra && extra !== 'forbid' ? [extra] : []
      return dictOf(at, [
        ...rest.map(
          (each) => [many(typed(at, STRING), unknown(at)), many(inner(each), unknown(at))] as const,
        ),
        ...fields.map((field) => entryOf(field, form, at)),
      ])
    }
    case 'ref': {
      const cls = heldClass(type, form, at)
      if (cls) return type.args.length > 0 ? unknown(at) : anyObject(cls, at)
      const shape = opened(type, at)
      if (!shape) return form.json ? typed(at, type) : member(type, at)
      const value = inner(shape)
      if (shape.kind === 'object' && value !== null && typeof value === 'object')
        ORIGINS.set(value, { type, form })
      return value
    }
    default:
      return unknown(at)
  }
}

/** Whether a value in this form is sent just as its type says. `changes` tells the classes that an encoder treats in its own way. */
export function isSentAsDeclared(
  { type, form }: Origin,
  changes: (cls: string) => boolean,
  at: Site,
): boolean {
  const pending = new Set([type])
  const seen = new Set<string>()
  for (const each of pending) {
    programOf(at).budget.spend()
    if (each.kind === 'string' && !form.json && changes(scalarClassOf(typed(at, each)) ?? '')) return false
    if (each.kind === 'object' && (form.dropsNone || form.sparse)) return false
    if (each.kind === 'object' && !form.byAlias && each.fields.some(({ key, name }) => key !== name))
      return false
    if (each.kind === 'object' && form.byAlias && each.fields.some(({ alias }) => alias)) return false
    const held = heldClass(each, form, at)
    if (held && (kindOf(held).role !== 'data' || mayAddFields(held))) return false
    if (each.kind === 'ref' && !seen.has(each.id)) {
      seen.add(each.id)
      pending.add(opened(each, at) ?? UNKNOWN)
    }
    for (const child of children(each)) pending.add(child)
  }
  return true
}
