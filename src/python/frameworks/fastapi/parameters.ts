/** What FastAPI makes of one parameter of a handler or a dependency. */

import { NONE, UNKNOWN } from '../../../model/build.js'
import type { Field, Type } from '../../../model/types.js'
import { mapChildren } from '../../../model/walk.js'
import { aliasedTerm } from '../../declare/aliases.js'
import { type Peeled, peel, unquote } from '../../declare/annotations.js'
import { convert } from '../../declare/convert.js'
import { deprecationOf, docIn, docText } from '../../declare/docs.js'
import { freeContext } from '../../declare/generics.js'
import { kindOf } from '../../declare/kinds.js'
import type { Context } from '../../declare/library.js'
import { type Described, callOf, classAt, isNone, listedIn, textOf } from '../../declare/values.js'
import type { Parameter } from '../../interpret/functions.js'
import { packageBehind } from '../../interpret/laziness.js'
import { each } from '../../interpret/natives.js'
import { Program, positionOf, programOf } from '../../interpret/program.js'
import { Term, force, siteOf, termAt } from '../../interpret/terms.js'
import { doubtOf, optionsOf } from '../../interpret/unknown.js'
import { type Place, type Unknown, type Value, argument, is, nameOf } from '../../interpret/values.js'
import { PARAMETER_CALLS, fieldInfo } from '../../libraries/pydantic/field-info.js'
import { applyField } from '../../libraries/pydantic/metadata.js'
import { withMetadataRules } from '../../libraries/typing.js'
import { flag } from '../../routing/objects.js'
import { dashed, keyOf, warnOfUnplaced } from '../../routing/parameters.js'
import { type Input, LOCATIONS, type Location } from '../../routing/request.js'
import { alternatives, fieldsOf } from '../../routing/shapes.js'
import { FROM_DISHKA } from '../dishka.js'
import { responseClassOf } from './response-classes.js'
import { option } from './routers.js'

export interface Dependency extends Place {
  readonly kind: 'dependency'
  readonly callable: Value
  readonly scopes: readonly string[]
  /** It is there only under a condition that is not known. */
  readonly uncertain: boolean
}

const DEPENDS = each('fastapi', 'Depends Security')
const INJECTED = [
  ...each('fastapi', 'Request WebSocket HTTPConnection BackgroundTasks SecurityScopes'),
  FROM_DISHKA,
]

const MARKERS = new Set([...DEPENDS, ...PARAMETER_CALLS])

const isMarker = (call: Described | undefined): call is Described => MARKERS.has(call?.name ?? '')

/** Unlike Pydantic, FastAPI looks inside a `type` statement for its markers. */
function opened(annotation: Term): Term {
  const value = force(annotation)
  const inner = aliasedTerm(is(value, 'subscripted') ? value.origin : annotation)
  if (
    inner === annotation ||
    (is(value, 'subscripted') && inner === value.origin) ||
    !peel(inner).metadata.some(isMarker)
  )
    return annotation
  return is(value, 'subscripted') ? termAt(siteOf(annotation), { ...value, origin: inner }) : inner
}

function isInjected(core: Term): boolean {
  const value = force(core)
  const head = is(value, 'subscripted') ? force(value.origin) : value
  const names = is(head, 'class') ? head.externals : new Set([nameOf(head)])
  return INJECTED.some((name) => names.has(name)) || responseClassOf(head) !== undefined
}

const holdsFile = (type: Type, view: (inner: Type) => readonly Type[]): boolean =>
  view(type).some((member) =>
    (member.kind === 'array' ? view(member.items) : [member]).some(({ kind }) => kind === 'file'),
  )

/** Containers and models come in the body, and single values in the query. */
function inferLocation(type: Type, core: Term | undefined, program: Program): Location {
  const members = (inner: Type): readonly Type[] => alternatives(inner, 'input', program)
  if (holdsFile(type, members)) return 'file'
  const cls = classAt(core)
  const complex = (member: Type): boolean =>
    /^(array|tuple|map|object|intersection)$/.test(member.kind) ||
    fieldsOf(member, 'input', program) !== undefined
  return (cls && kindOf(cls).record) || members(type).some(complex) ? 'body' : 'query'
}

const asUpload = (type: Type): Type =>
  type.kind === 'string' && type.format === 'binary' ? { kind: 'file' } : mapChildren(type, asUpload)

/** An alias that holds a marker is wiring, so its name stays out of the types. */
function typeOf(
  annotation: Term | undefined,
  peeled: Peeled | undefined,
  assigned: Described | undefined,
  context: Context,
): Type {
  const wired = peeled?.metadata.some(isMarker) ? peeled : undefined
  const type = (): Type =>
    wired ? withMetadataRules(wired.core, wired.metadata, context) : convert(annotation, context)
  return assigned ? applyField(assigned, type, context) : type()
}

/** The fields of a parameter model, each of which is optional if the model is. */
function spreadOf(field: Field, program: Program): readonly Field[] | undefined {
  const [model, other] = alternatives(field.type, 'input', program).filter(({ kind }) => kind !== 'null')
  const fields = model && !other ? fieldsOf(model, 'input', program) : undefined
  return field.optional && field.type.kind === 'union'
    ? fields?.map((one) => ({ ...one, optional: true }))
    : fields
}

function inputOf(
  slot: Parameter,
  annotation: Term | undefined,
  peeled: Peeled | undefined,
  marker: Described | undefined,
): Input {
  const program = programOf(slot)
  const { settings, assigned, defaulted, metadata } = fieldInfo(annotation, slot.default)
  const type = typeOf(annotation, peeled, assigned, freeContext(program, 'input'))
  const stated = LOCATIONS.find((name) => `fastapi.${name}` === marker?.name?.toLowerCase())
  const location = stated ?? inferLocation(type, peeled?.core, program)
  const field: Field = {
    key: keyOf(slot, settings),
    name: slot.name,
    type: location !== 'file' ? type : type === UNKNOWN ? { kind: 'file' } : asUpload(type),
    optional: defaulted || !!slot.uncertain,
    doc: docText(settings.get('description')) ?? slot.doc ?? docIn(metadata),
    deprecated: deprecationOf(settings.get('deprecated')),
    position: positionOf(slot),
  }
  if (!marker) return { kind: 'input', field, in: location, inferred: true }
  const keyed =
    location === 'header' && flag(marker, 'convert_underscores') !== false ? dashed : (one: Field) => one
  const embed = flag(marker, 'embed')
  return {
    kind: 'input',
    field: keyed(field),
    in: location,
    inferred: false,
    spread: location === 'body' || embed ? undefined : spreadOf(field, program)?.map(keyed),
    embed,
    mediaType: textOf(option(marker, 'media_type')),
    hidden: flag(marker, 'include_in_schema') === false,
  }
}

/** Why a default or a piece of metadata may be a marker that cannot be read. A setting is none. */
function unreadMarker(term: Term): Unknown | undefined {
  const doubt = optionsOf(term)
    .map((value) => doubtOf(value, term))
    .find((each) => each && each.reason !== 'input' && each.reason !== 'library')
  return doubt && !programOf(term).natives.isHarmless(doubt.missing ?? '') ? doubt : undefined
}

function dependencyOf(marker: Described, core: Term | undefined, uncertain: boolean): Dependency[] {
  const given = argument(marker, 0, 'dependency')
  const term = given && !isNone(given) ? given : core
  if (!term || programOf(term).natives.isHarmless(packageBehind(term) ?? '')) return []
  const callable = force(unquote(term) ?? term)
  if (programOf(term).natives.isHarmless(doubtOf(callable, term)?.missing ?? '')) return []
  const scopes = (listedIn(marker.keywords.get('scopes')) ?? NONE).flatMap((each) => textOf(each) ?? [])
  return [{ kind: 'dependency', node: term.node, scope: term.scope, callable, scopes, uncertain }]
}

/** Nothing for what FastAPI passes in by itself, such as the `Request`. With `onlyDependency`, nothing else is looked for. */
export function classify(slot: Parameter, onlyDependency = false): (Input | Dependency)[] {
  const { queries } = programOf(slot)
  const given = slot.default && optionsOf(slot.default).map((value) => callOf(termAt(siteOf(slot), value)))
  const isDependency = (call: Described | undefined): call is Described => DEPENDS.includes(call?.name ?? '')
  const isNamed = (call: Described): boolean => !isNone(argument(call, 0, 'dependency') ?? null)
  // The annotation of what a named dependency gives is of no concern, and may lead into a large package.
  const needsAnnotation = !given?.some(isDependency) || !given.filter(isDependency).every(isNamed)
  const annotation = needsAnnotation ? slot.annotation && opened(slot.annotation) : undefined
  const peeled = annotation && peel(annotation)
  const markers = given?.some(isMarker)
    ? given.filter(isMarker)
    : (peeled?.metadata.filter(isMarker).slice(-1) ?? [])
  if (markers.some(isDependency))
    return markers
      .filter(isDependency)
      .flatMap((marker) => dependencyOf(marker, peeled?.core, (given?.length ?? 1) > 1 || !!slot.uncertain))
  if (onlyDependency || (peeled && isInjected(peeled.core))) return []

  const [marker] = markers
  const chosen = marker && given?.includes(marker) ? { ...slot, default: termAt(marker, marker.value) } : slot
  const [input, diagnostics] = queries.capture(() => inputOf(chosen, annotation, peeled, marker))
  for (const one of diagnostics) if (!input.hidden || one.severity === 'error') queries.report(one)
  if (marker) return [input]
  const isPlainDefault = input.in === 'query' && slot.default?.node.kind !== 'call'
  const cause = [
    ...(slot.default && !isPlainDefault ? [slot.default] : []),
    ...(peeled?.metadata ?? NONE).map((each) => termAt(each, each.value)),
  ]
    .map(unreadMarker)
    .find(Boolean)
  if (cause) warnOfUnplaced(slot, cause)
  const isUnknown =
    diagnostics.length > 0 &&
    alternatives(input.field.type, 'input', programOf(slot)).includes(UNKNOWN) &&
    input.in === 'query'
  return [cause || isUnknown ? { ...input, unsure: true } : input]
}
