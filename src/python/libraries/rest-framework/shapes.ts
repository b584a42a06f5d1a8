/** Runs a serializer, with all that its class overrides, to learn what it sends or accepts. */

import { UNKNOWN, membersOf, sameType, union } from '../../../model/build.js'
import { type Diagnostic } from '../../../model/diagnostics.js'
import type { Field, ObjectType, Type } from '../../../model/types.js'
import { qualifiedName } from '../../declare/entities.js'
import { warnOfGaps } from '../../declare/records.js'
import { listedIn, textOf } from '../../declare/values.js'
import { AS_JSON, valueOfType } from '../../infer/wire-types.js'
import { getAttribute } from '../../interpret/attributes.js'
import { call, callWith } from '../../interpret/calls.js'
import { type Class, mro } from '../../interpret/classes.js'
import { instanceOf } from '../../interpret/heap.js'
import { positionOf, quietly, warn } from '../../interpret/program.js'
import { outsideRequest } from '../../interpret/requests.js'
import { trial } from '../../interpret/tasks.js'
import { siteOf } from '../../interpret/terms.js'
import { causeOf, doubtOf, perhaps, unknown } from '../../interpret/unknown.js'
import { type Func, type Instance, type Site, type Slot, type Unknown } from '../../interpret/values.js'
import { mayMention } from '../../syntax/index.js'
import { modelAt } from '../django/apps.js'
import { termsOf } from '../django/families.js'
import { rowOf } from '../django/querysets.js'
import { prepared } from './bodies.js'
import { type Occasion, contextFor } from './context.js'
import { isKind, setDirectly } from './fields.js'
import { SPECTACULAR } from './hints.js'
import { type Reader, inferredType, returnedType, startUpType, statedType } from './returns.js'
import { dateFields, metaOption, send, usedFields } from './serializers.js'
import { overridesOf } from './sources.js'
import { wireField } from './wire-fields.js'

function warnOfUnknownKeys(self: Instance, cause: Unknown, home: Site): Type {
  const name = self.cls.kind === 'class' ? qualifiedName(self.cls) : 'this serializer'
  const problem = `The fields of ${name} may differ from those that are listed: ${causeOf(cause)}`
  warn('runtime-fields', home, `${problem}. Install what is missing, or supply the fields with typeMap.`)
  return UNKNOWN
}

const homeOf = (self: Instance): Site => siteOf(self.cls.kind === 'class' ? self.cls : self)

/** Before `to_representation` or `to_internal_value` has a say. */
function fieldsShape(self: Instance, reader: Reader): ObjectType {
  const home = homeOf(self)
  const fields: Field[] = []
  let extra: Type | undefined
  for (const [name, slot] of usedFields(self, reader.context.view, home)) {
    if (typeof name !== 'string')
      extra ??= warnOfUnknownKeys(self, doubtOf(name, home) ?? unknown(home), home)
    const field = typeof name === 'string' ? wireField(name, slot, self, reader, home) : undefined
    if (field) fields.push(field)
  }
  return { kind: 'object', fields, extra }
}

/** For a serializer whose `to_representation` is being followed: what its fields give. */
const bases = new WeakMap<Instance, () => ObjectType>()

/** What the built-in `to_representation` gives: a dict of values of which only the types are known. */
export function represent(self: Instance, reader: Reader, at: Site): Slot {
  const shape = outsideRequest(at, bases.get(self) ?? (() => fieldsShape(self, reader)))
  return valueOfType(
    { ...shape, fields: shape.fields.map((field) => ({ ...field, key: field.name })) },
    AS_JSON,
    at,
  )
}

/** The results of `to_representation` that hold nothing but what the fields give. */
const unchanged = new WeakSet<Type>()

/** Gives the keys that come from fields their docs and places back, and warns of what has become unknown. */
function restored(type: ObjectType, base: ObjectType | undefined, self: Instance, at: Site): Type {
  const fields = type.fields.map((field) => {
    const origin = base?.fields.find(({ name }) => name === field.name)
    if (field.type.kind === 'unknown' && origin?.type.kind !== 'unknown') {
      const problem = `Cannot work out what to_representation sends as ${field.name}, so it is unknown`
      warn('untyped-serializer', at, `${problem}. Make it a SerializerMethodField with a return annotation.`)
    }
    return { ...field, doc: origin?.doc, position: origin?.position ?? positionOf(at) }
  })
  if (type.extra === UNKNOWN && !base?.extra) warnOfUnknownKeys(self, unknown(at), at)
  const result = { ...type, fields }
  const isKept = ({ name, optional, type: own }: Field): boolean =>
    base?.fields.some(
      (each) => each.name === name && each.optional === optional && sameType(each.type, own),
    ) ?? false
  if (type.extra === base?.extra && fields.every(isKept)) unchanged.add(result)
  return result
}

/** With `trusting`, `to_representation` is followed as start-up code is, and not with all that a request may do. */
function sentShape(self: Instance, reader: Reader, trusting: boolean): Type {
  const [fn, ...others] = overridesOf(self, 'to_representation')
  if (!fn) return fieldsShape(self, reader)
  const at = siteOf(fn)
  const model = modelAt(metaOption(self, 'model', at))
  const run = (): Slot => send(self, 'to_representation', [model ? rowOf(model, at) : unknown(at)], at)
  if (!isKind(self, 'Serializer')) return returnedType(fn, reader, run)
  // `-> dict` says less than the fields do.
  const stated = quietly(at, () => statedType(fn, reader))
  if (stated?.kind === 'ref' || stated?.kind === 'object') return stated
  // They are made first, since in a request nothing that a class says is certain.
  getAttribute(self, 'fields', at)
  const { program } = reader.context
  const { queries } = program
  let [base, reported]: [ObjectType | undefined, readonly Diagnostic[]] = [undefined, []]
  bases.set(self, () => ([base, reported] = queries.capture(() => fieldsShape(self, reader)))[0])
  const runAlone = (): Slot => {
    // No other request sees this object, so a change to its fields is certain.
    dateFields(self, ++program.clock)
    return run()
  }
  const type = trusting ? startUpType(at, runAlone) : inferredType([fn, ...others], runAlone)
  bases.delete(self)
  if (type.kind === 'unknown' || (type.kind === 'map' && type.values.kind === 'unknown' && base)) {
    const { fields } = fieldsShape(self, reader)
    return { kind: 'object', fields, extra: warnOfUnknownKeys(self, unknown(at), at) }
  }
  for (const diagnostic of reported) queries.report(diagnostic)
  return union(
    membersOf(type).map((each) => (each.kind === 'object' ? restored(each, base, self, at) : each)),
  )
}

function acceptedShape(self: Instance, reader: Reader): Type {
  const overrides = overridesOf(self, 'to_internal_value')
  const last = overrides.find(
    ({ node, scope }) =>
      node.kind !== 'function' ||
      !mayMention(scope.module.summary, /\bto_internal_value\b|\.(_writable_)?fields\b/, node),
  )
  if (!last)
    return isKind(self, 'Serializer') ? overrides.reduceRight(prepared, fieldsShape(self, reader)) : UNKNOWN
  const problem =
    'This to_internal_value does not use the fields of its serializer, so what it accepts is unknown'
  warn('untyped-serializer', last, `${problem}. Give the serializer a type with typeMap.`)
  return UNKNOWN
}

function withDeprecations(type: Type, cls: Class): Type {
  const note = cls.decorators.find(({ name }) => name === `${SPECTACULAR}.extend_schema_serializer`)
  const names = listedIn(note?.keywords.get('deprecate_fields'))?.map(textOf)
  if (!names || type.kind !== 'object') return type
  return {
    ...type,
    fields: type.fields.map((field) => (names.includes(field.name) ? { ...field, deprecated: '' } : field)),
  }
}

/** A request does not follow the helpers of a package, and would lose the fields to them. */
const isFromPackage = (self: Pick<Instance, 'cls'>): boolean =>
  overridesOf(self, 'to_representation').some(
    ({ scope: { module } }) => !module.program.finder.isOwn(module.file),
  )

/** For an object as it is now. It needs a task. */
export const shapeOfObject = (self: Instance, reader: Reader, trusting = isFromPackage(self)): Type =>
  reader.context.view === 'output' ? sentShape(self, reader, trusting) : acceptedShape(self, reader)

function runOn(cls: Class, occasion: Occasion, trusting: boolean, reader: Reader): Type {
  const at = siteOf(cls)
  const self = instanceOf(cls, at)
  const result = trial(at, () => {
    const [context, data] = [contextFor(occasion, at), unknown(at, 'library')]
    setDirectly(self, '_context', context, at)
    // The answer to a POST is sent by the object that took its body.
    const given = termsOf(at, {
      context,
      instance: data,
      data: occasion.view === 'input' ? data : perhaps(data, data),
    })
    call(getAttribute(self, '__init__', at), callWith(at, [], given))
    return { type: shapeOfObject(self, reader, trusting) }
  })
  return 'kind' in result ? warnOfUnknownKeys(self, result, at) : result.type
}

const saysLittle = (type: Type): boolean =>
  type.kind === 'union'
    ? type.members.some(saysLittle)
    : type.kind === 'object'
      ? !!type.extra || type.fields.every(({ optional }) => optional)
      : type.kind === 'unknown'

function needsRequest(cls: Class, type: Type): boolean {
  const overrides = overridesOf({ cls }, 'to_representation')
  if (overrides.length === 0 || isFromPackage({ cls })) return false
  const branches = ({ node, scope }: Func): boolean =>
    node.kind === 'function' && mayMention(scope.module.summary, /\b(except|while|suppress)\b/, node)
  return !unchanged.has(type) || overrides.some(branches)
}

/**
 * What depends on the query is optional. Where a client can pick any of the fields, as with `?fields=`, that would say
 * nothing, so the type is then that for a request without a query.
 */
export function shapeOfClass(cls: Class, reader: Reader): Type {
  const { view, program } = reader.context
  mro(cls).forEach(warnOfGaps)
  let asked = false
  const attempt = (plain: boolean, trusting: boolean) => {
    const occasion: Occasion = { view, plain, asked: false }
    const [type, reported] = program.queries.capture(() => runOn(cls, occasion, trusting, reader))
    asked ||= occasion.asked
    return { type, reported }
  }
  let best = attempt(false, true)
  const plain = asked && saysLittle(best.type)
  if (plain) best = attempt(true, true)
  // Most overrides leave the fields alone. Only a request tells all that the others may add.
  if (view === 'output' && needsRequest(cls, best.type)) {
    const sound = attempt(plain, false)
    if (!saysLittle(sound.type) || saysLittle(best.type)) best = sound
  }
  for (const diagnostic of best.reported) program.queries.report(diagnostic)
  return withDeprecations(best.type, cls)
}
