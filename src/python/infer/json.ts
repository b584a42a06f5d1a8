/** The type of the JSON that a value becomes. */

import { NEVER, NULL, STRING, UNKNOWN, array, literal, map, sameType, union } from '../../model/build.js'
import type { Field, Type } from '../../model/types.js'
import { kindOf } from '../declare/kinds.js'
import { mro } from '../interpret/classes.js'
import { dictOf } from '../interpret/heap.js'
import { programOf } from '../interpret/program.js'
import { typeOfPrimitive } from '../interpret/requests.js'
import { scalarClassOf } from '../interpret/scalars.js'
import { force, originOf, peek } from '../interpret/terms.js'
import { present } from '../interpret/unknown.js'
import {
  type Dict,
  type Func,
  type Instance,
  type Sequence,
  type Site,
  type Slot,
  type Value,
  is,
  isAbsent,
  isPrimitive,
  isSequence,
  unwrap,
} from '../interpret/values.js'
import { aside, declaredType } from './annotations.js'
import { isEnumMember } from './lasting.js'
import { TAGS, joinTypes } from './unions.js'
import { ORIGINS, isSentAsDeclared, opened } from './wire-types.js'

/** How a framework makes JSON of what is no model. */
export interface Encoder {
  /** The classes that it sends in another way than Pydantic does, by dotted name. */
  readonly classes: Readonly<Record<string, Type>>
  /** It sends the attributes of any other object. */
  readonly sendsAttributes?: boolean
  /** Keys that it leaves out of a dict. */
  readonly skips?: RegExp
  /** What it sends of a model or of an enum's member, where that is not the declared type. */
  objects?(declared: Type): Type
}

export const PYDANTIC_ENCODER: Encoder = { classes: {} }

const MAX_DEPTH = 12
const TAG = /^[\w.:-]{1,32}$/

interface Walk {
  readonly encoder: Encoder
  readonly at: Site
  /** The function whose strings may become tags. */
  readonly handler: Func | undefined
  readonly above: readonly Value[]
}

/** A short string or a flag that stands in the handler itself. It stays a literal only if it tells a union's members apart. */
function tagOf(slot: Slot, { handler }: Walk): Type | undefined {
  const value = peek(slot)
  if (!is(slot, 'term') || !(typeof value === 'boolean' || (typeof value === 'string' && TAG.test(value))))
    return undefined
  const { node, scope } = originOf(slot)
  if (
    (node.kind !== 'string' && node.kind !== 'boolean') ||
    scope.home.frame?.fn.node !== handler?.node ||
    !handler
  )
    return undefined
  const type = literal(value)
  TAGS.add(type)
  return type
}

function keyOf(key: Value): string | undefined {
  const plain = is(key, 'instance') && isEnumMember(key) ? force(key.keywords.get('_value_')) : unwrap(key)
  return isPrimitive(plain) && typeof plain !== 'number' ? String(plain) : undefined
}

/** A dict that is as its declaration says goes by that name. */
function named(type: Type & { kind: 'object' }, dict: Dict, { at }: Walk): Type {
  const origin = ORIGINS.get(dict)?.type
  const shape = origin?.kind === 'ref' ? opened(origin, at) : undefined
  if (!origin || shape?.kind !== 'object' || shape.fields.length !== type.fields.length) return type
  const isSame = (field: Field, index: number): boolean => {
    const own = type.fields[index]
    return own?.key === field.key && own.optional === field.optional && sameType(own.type, field.type)
  }
  return shape.fields.every(isSame) && (!type.extra || type.extra === shape.extra) ? origin : type
}

function ofDict(dict: Dict, walk: Walk): Type {
  const fields = new Map<string, Field>()
  const others: Type[] = []
  for (const [key, slot] of dict.entries.values()) {
    const held = isAbsent(peek(slot)) ? peek(slot) : slot
    const name = keyOf(key)
    if (name !== undefined && walk.encoder.skips?.test(name)) continue
    const type = tagOf(held, walk) ?? ofSlot(present(held), walk)
    if (name === undefined) others.push(type)
    else fields.set(name, { key: name, name, type, optional: isAbsent(held) })
  }
  const extra = others.length > 0 ? union(others) : undefined
  const addsNothing = ({ type, optional }: Field): boolean =>
    !!dict.annotated && optional && sameType(type, extra ?? NULL)
  if (extra && [...fields.values()].every(addsNothing)) return map(STRING, extra)
  // In TypeScript, `{}` is anything but `null`.
  if (fields.size === 0 && !ORIGINS.has(dict)) return map(STRING, NEVER)
  const all = [...fields.values()].map((field) =>
    extra && field.optional && !ORIGINS.has(dict) ? { ...field, type: union([field.type, extra]) } : field,
  )
  return named({ kind: 'object', fields: all, extra }, dict, walk)
}

function ofSequence({ kind, items }: Sequence, walk: Walk): Type {
  const types = items.map((item) => ofSlot(present(item), walk))
  return kind === 'tuple' && items.length > 0 && items.length <= 8 && !items.some(isAbsent)
    ? { kind: 'tuple', elements: types.map((type) => ({ type })) }
    : array(union(types))
}

const PLAIN_BASES = /^(builtins\.object|abc\.ABC|typing\.Generic)$/

const asObject = (type: Type, { encoder, at }: Walk): Type =>
  encoder.objects ? aside(at, () => encoder.objects?.(type) ?? type) : type

function ofInstance(self: Instance, walk: Walk): Type {
  const { cls } = self
  if (cls.kind === 'class' && kindOf(cls).isEnum) return asObject(declaredType(cls), walk)
  for (const library of programOf(walk.at).rules.requests) {
    const type = library.json?.(self, (part) => ofSlot(part, walk), walk.at)
    if (type) return asObject(type, walk)
  }
  if (self.primitive !== undefined) return ofSlot(self.primitive, walk)
  if (cls.kind !== 'class' || self.any || self.open || !walk.encoder.sendsAttributes) return UNKNOWN
  const isPlain =
    [...cls.externals].every((name) => PLAIN_BASES.test(name)) &&
    mro(cls).every(
      ({ members, decorators }) =>
        decorators.length === 0 && !members.has('__iter__') && !members.has('keys'),
    )
  return isPlain ? ofDict(dictOf(walk.at, self.keywords), walk) : UNKNOWN
}

function ofSlot(slot: Slot, outer: Walk): Type {
  const { encoder, at, above } = outer
  const pending = peek(slot)
  const origin = is(pending, 'term') ? ORIGINS.get(pending) : undefined
  const isKept =
    origin && (origin.form.json || !encoder.objects || sameType(asObject(origin.type, outer), origin.type))
  if (isKept && isSentAsDeclared(origin, (cls) => cls in encoder.classes, at)) return origin.type
  const value = force(slot)
  programOf(at).budget.spend()
  if (isPrimitive(value)) return typeOfPrimitive(value) ?? NULL
  const made = ORIGINS.get(value)?.type
  const repeats = (each: Value): boolean =>
    each === value ||
    (made?.kind === 'ref' &&
      typeof each === 'object' &&
      !!each &&
      sameType(ORIGINS.get(each)?.type ?? NULL, made))
  if (above.length > MAX_DEPTH * 2 || above.some(repeats)) return UNKNOWN
  const walk = { ...outer, above: [...above, value] }
  if (is(value, 'dict')) return ofDict(value, walk)
  if (isSequence(value)) return ofSequence(value, walk)
  if (is(value, 'instance')) return ofInstance(value, walk)
  if (!is(value, 'unknown')) return UNKNOWN
  // A model may hold the value of an enum in place of its member.
  if (value.type && value.attribute && encoder.objects) return union([value.type, asObject(value.type, walk)])
  if (value.type) return encoder.classes[scalarClassOf(value) ?? ''] ?? value.type
  if (value.options) return union(value.options.map((option) => ofSlot(option, walk)))
  return value.reason === 'raised' && above.length === 0 ? NEVER : UNKNOWN
}

/** Must be called during the request. It is `never` if none of the values can occur. */
export function jsonOf(slots: readonly Slot[], encoder: Encoder, at: Site, handler?: Func): Type {
  const { budget } = programOf(at)
  const types: Type[] = []
  const encode = (slot: Slot): boolean =>
    types.push(ofSlot(slot, { encoder, at, handler, above: [] })) > 0 && types.at(-1) !== UNKNOWN
  budget.afresh(() => slots.every(encode), ENCODING)
  return joinTypes(types)
}

/** Work that was put off is done now, so this has a budget of its own. */
const ENCODING = { steps: 10_000, guesses: Infinity }
