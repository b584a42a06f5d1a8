/** Compares a type of the model with one of the document, at any depth. */

import type { View } from '../model/declarations.js'
import type { Position } from '../model/diagnostics.js'
import type { Field, ObjectType, Type } from '../model/types.js'
import { variantSuffix } from '../model/variants.js'
import { children, referencesIn } from '../model/walk.js'
import { contrast, essential, kindOf, presence } from './kinds.js'
import { isNamedAfter, pairObjects, type ObjectMember } from './pairing.js'
import { COMPARED_LIMITS } from './schemas.js'
import type { Member, Side } from './sides.js'

export interface Place {
  /** `GET /jars`. */
  readonly route: string
  /** The part of the route or of a class: `query shelf`, `Jar.label`. */
  readonly subject: string
  readonly position: Position | undefined
  /** `null` is never on the wire here, as in a query or a form, so it makes no difference. */
  readonly withoutNull?: boolean
  /** The document has the rules for input in responses too, and the limits of the database. */
  readonly isLoose?: boolean | undefined
}

export interface Comparison {
  readonly view: View
  readonly ours: Side
  readonly theirs: Side
  /** Says what each side has at a place. */
  readonly report: (place: Place, ours: string, theirs: string) => void
}

interface Walk extends Comparison {
  /** Puts off a comparison, because a chain of models can be longer than the call stack is deep. */
  readonly later: (ours: readonly Type[], theirs: readonly Type[], place: Place) => void
  readonly areNewObjects: (ours: Type, theirs: Type) => boolean
}

const within = (place: Place, suffix: string): Place => ({ ...place, subject: place.subject + suffix })

/** A difference in a class belongs to the class, whichever field led there. */
const placeOf = ({ declaration, name = '' }: Member, outer: Place): Place =>
  declaration ? { ...outer, subject: name, position: declaration.position } : outer

const isObject = (member: Member): member is ObjectMember => member.type.kind === 'object'

/** A default is always sent, and the tag of a union is needed even if it has a default. */
const isRequiredOnPurpose = (field: Field, { view, ours }: Walk): boolean =>
  !!field.defaulted && (view === 'output' || ours(field.type).every(({ type }) => type.kind === 'literal'))

const otherKeys = ({ extra }: ObjectType): string =>
  `other keys ${extra === 'forbid' ? 'refused' : 'allowed'}`

function compareObjects(ours: ObjectMember, theirs: ObjectMember, outer: Place, walk: Walk): void {
  const { view, report, later } = walk
  const { declaration } = ours
  const own = placeOf(ours, outer)
  // The document shows a class whole, whatever the route's `response_model_…` options make of it.
  const variant = declaration ? variantSuffix(declaration) : ''
  const isFiltered = view === 'output' && !declaration && theirs.name !== undefined
  const isRenamed = variant.includes('ByName')
  // Older versions of FastAPI list fewer keys of a validation error than they send.
  const mayAdd = isRenamed || declaration?.module === 'fastapi'
  const others = new Map(theirs.type.fields.map((field) => [field.key, field]))
  for (const field of ours.type.fields) {
    const place = { ...within(own, `.${field.key}`), position: field.position ?? own.position }
    const other = others.get(field.key)
    others.delete(field.key)
    if (!other) {
      if (!mayAdd) report(place, 'this key', 'no such key')
      continue
    }
    const dropsNull = field.optional && (isFiltered || variant.includes('NonNull'))
    const isDeliberate = field.optional
      ? dropsNull || (!!field.defaulted && variant.includes('Sparse'))
      : isRequiredOnPurpose(field, walk) || (view === 'output' && !!place.isLoose)
    if (field.optional !== other.optional && !isDeliberate)
      report(place, presence(field.optional), presence(other.optional))
    later([field.type], [other.type], dropsNull ? { ...place, withoutNull: true } : place)
  }
  if (!isFiltered && !isRenamed)
    for (const key of others.keys()) report(within(own, `.${key}`), 'no such key', 'this key')
  const [a, b] = [ours.type.extra, theirs.type.extra]
  if (typeof a === 'object' && typeof b === 'object') later([a], [b], within(own, '.*'))
  else if (view === 'input' && !outer.withoutNull && otherKeys(ours.type) !== otherKeys(theirs.type))
    report(own, otherKeys(ours.type), otherKeys(theirs.type))
}

/** Compares each enum that both sides name, and gives its members. */
function compareEnums(ours: readonly Member[], theirs: readonly Member[], outer: Place, walk: Walk): Type[] {
  const values = ours.filter(({ declaration }) => declaration?.[walk.view].kind === 'enum')
  return [...new Map(values.map((member) => [member.declaration, member])).values()].flatMap((first) => {
    const a = values.filter(({ declaration }) => declaration === first.declaration)
    const b = theirs.filter(({ name }) => isNamedAfter(name, first.name))
    if (b.length === 0) return []
    const words = contrast(a, b)
    if (words) walk.report(placeOf(first, outer), ...words)
    return [...a, ...b].map(({ type }) => type)
  })
}

function compareLimits(ours: Type, theirs: Type, place: Place, { report, view }: Walk): void {
  // Pydantic gives every URL lengths of its own.
  if (theirs.kind === 'string' && theirs.format === 'uri') return
  for (const name of COMPARED_LIMITS) {
    const [a, b] = [ours, theirs].map(
      ({ constraints }) => constraints?.[name] ?? (name === 'minLength' ? 0 : 'unset'),
    )
    const isMoot =
      place.isLoose &&
      (view === 'output' ||
        [a, b].some((limit) => limit === 'unset' || (limit === 0 && name === 'minLength')))
    if (a !== b && !isMoot) report(place, `${name} ${a}`, `${name} ${b}`)
  }
}

/** Compares the insides of types that are all of one kind. Several lists on a side count as one of all their items. */
function compareInsides(ours: readonly Type[], theirs: readonly Type[], place: Place, walk: Walk): void {
  const [[first, second], [other, another]] = [ours, theirs]
  if (!first || !other) return
  if (!second && !another) compareLimits(first, other, place, walk)
  const descend = (index: number, suffix: string): void => {
    const pick = (type: Type): Type[] => children(type).slice(index, index + 1)
    walk.later(ours.flatMap(pick), theirs.flatMap(pick), within(place, suffix))
  }
  if (first.kind === 'array') descend(0, '[]')
  else if (first.kind === 'map') descend(1, '.*')
  else if (first.kind === 'tuple') first.elements.forEach((_, index) => descend(index, `[${index}]`))
}

/** A tuple where the document has a bare `list`, or an object where it has a bare `dict`, with that partner. */
function narrowings(ours: readonly Member[], theirs: readonly Member[], walk: Walk): Type[] {
  return theirs.flatMap(({ type }) => {
    const inside = type.kind === 'array' ? type.items : type.kind === 'map' ? type.values : undefined
    if (!inside || !walk.theirs(inside).some((each) => each.type.kind === 'unknown')) return []
    const narrower = ours.filter((each) => each.type.kind === (type.kind === 'array' ? 'tuple' : 'object'))
    return narrower.flatMap((each) => [each.type, type])
  })
}

function compareMembers(ours: readonly Member[], theirs: readonly Member[], place: Place, walk: Walk): void {
  // A type is welcome where the document has none, and nothing can be said of what `typeMap` supplies.
  if (theirs.some(({ type }) => type.kind === 'unknown') || ours.some(({ type }) => type.kind === 'custom'))
    return
  const matched = new Set([...compareEnums(ours, theirs, place, walk), ...narrowings(ours, theirs, walk)])
  for (const [a, b] of pairObjects(ours.filter(isObject), theirs.filter(isObject), walk)) {
    matched.add(a.type).add(b.type)
    if (walk.areNewObjects(a.type, b.type)) compareObjects(a, b, place, walk)
  }
  const words = contrast(ours, theirs, matched)
  if (words) walk.report(place, ...words)
  for (const kind of new Set(
    ours.filter(({ type }) => type.kind !== 'literal').map(({ type }) => kindOf(type)),
  )) {
    const ofKind = (members: readonly Member[]): Type[] =>
      members.map(({ type }) => type).filter((type) => kindOf(type) === kind)
    compareInsides(ofKind(ours), ofKind(theirs), place, walk)
  }
}

/** A framework's document lists an enum's members, also where `_missing_` or a flag's combinations allow more. */
function asListed(ours: Member, theirs: readonly Member[], walk: Walk): Member[] {
  if (!ours.listed || theirs.some(({ type }) => type.kind === ours.type.kind)) return [ours]
  return walk.ours(ours.listed).map(({ type }) => ({ ...ours, type }))
}

/** Gives a function that is true the first time that it meets a pair. */
function createPairSet(): (ours: Type, theirs: Type) => boolean {
  const seen = new Map<Type, Set<Type>>()
  return (ours, theirs) => {
    const partners = seen.get(ours) ?? new Set()
    seen.set(ours, partners)
    return partners.size < partners.add(theirs).size
  }
}

export type Compare = (ours: Type, theirs: Type, place: Place) => void

/** Each pair of classes is compared once, so its differences are reported for the first route that has it. */
export function createComparer(comparison: Comparison): Compare {
  const pending: Parameters<Walk['later']>[] = []
  const walk: Walk = {
    ...comparison,
    later: (...work) => void pending.push(work),
    areNewObjects: createPairSet(),
  }
  const isNew = createPairSet()
  return (ours, theirs, start) => {
    pending.push([[ours], [theirs], start])
    for (const [a, b, place] of pending) {
      // Only a reference can lead back. Types without one are shared, and a repeat is then another place.
      const news = a.flatMap((x) => b.map((y) => referencesIn([x]).size === 0 || isNew(x, y)))
      if (!news.includes(true)) continue
      const onWire = (members: readonly Member[]): Member[] =>
        essential(members).filter(({ type }) => !place.withoutNull || type.kind !== 'null')
      const theirSide = onWire(b.flatMap(walk.theirs))
      const ourSide = onWire(a.flatMap(walk.ours).flatMap((each) => asListed(each, theirSide, walk)))
      // A decimal is accepted as a number too.
      const isDecimal =
        place.isLoose &&
        ourSide.some(({ type }) => type.kind === 'string' && type.format === 'decimal') &&
        !theirSide.some(({ type }) => type.kind === 'number')
      compareMembers(
        isDecimal ? ourSide.filter(({ type }) => type.kind !== 'number') : ourSide,
        theirSide,
        place,
        walk,
      )
    }
    pending.length = 0
  }
}
