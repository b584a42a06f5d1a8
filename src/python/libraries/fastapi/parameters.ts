/** What FastAPI makes of one parameter of a handler or a dependency. */

import { STRING, UNKNOWN, literal, nullable } from '../../../model/build.js'
import type { RouteParameter } from '../../../model/declarations.js'
import type { Field, Type } from '../../../model/types.js'
import { mapChildren } from '../../../model/walk.js'
import { type Peeled, peel } from '../../declare/annotations.js'
import { convert } from '../../declare/convert.js'
import { deprecationOf, docIn, docText } from '../../declare/docs.js'
import { type TypeVariable, bindVariables, freeContext, variablesOf } from '../../declare/generics.js'
import { kindOf } from '../../declare/kinds.js'
import { type Context, each } from '../../declare/library.js'
import { textOf } from '../../evaluate/evaluate.js'
import type { Call } from '../../resolve/calls.js'
import { classAt } from '../../resolve/classes.js'
import { capture, report } from '../../resolve/memo.js'
import { externalName, original, resolve } from '../../resolve/names.js'
import { follow, instanceIn } from '../../resolve/objects.js'
import {
  type Place,
  type Term,
  type VariableSymbol,
  positionOf,
  termsOf,
  warn,
} from '../../resolve/symbols.js'
import type { World } from '../../resolve/world.js'
import { FROM_DISHKA } from '../dishka.js'
import { aliaserOf } from '../pydantic/aliases.js'
import { PARAMETER_CALLS, fieldInfo } from '../pydantic/field-info.js'
import { applyField } from '../pydantic/metadata.js'
import { isResponseClass } from './response-classes.js'
import { flag, option } from './routers.js'
import { alternatives, fieldsOf } from './shapes.js'

export type Location = RouteParameter['in'] | 'body' | 'form' | 'file'

/** A parameter as it is written. */
export interface Slot extends Place {
  readonly name: string
  readonly annotation: Term | undefined
  readonly value: Term | undefined
}

/** A value that a request supplies. */
export interface Input {
  readonly kind: 'input'
  readonly field: Field
  readonly in: Location
  /** Nothing says where it comes from, so it is in the path if the path has its name. */
  readonly inferred: boolean
  /** A model whose fields are parameters of their own. */
  readonly spread?: readonly Field[] | undefined
  readonly embed?: boolean | undefined
  readonly mediaType?: string | undefined
  readonly hidden?: boolean | undefined
}

export interface Dependency {
  readonly kind: 'dependency'
  readonly callable: Term
}

export const PARAMETER_LOCATIONS = ['path', 'query', 'header', 'cookie'] as const
const LOCATIONS: readonly Location[] = [...PARAMETER_LOCATIONS, 'body', 'form', 'file']
const DEPENDS = each('fastapi', 'Depends Security')
const INJECTED = [
  ...each('fastapi', 'Request WebSocket HTTPConnection BackgroundTasks SecurityScopes'),
  FROM_DISHKA,
]

const MARKERS = new Set([...DEPENDS, ...PARAMETER_CALLS])

const isMarker = (call: Call | undefined): call is Call => MARKERS.has(call?.name ?? '')

/** The `Depends(…)`, `Query(…)` or the like that a value comes to. */
export function markerIn(value: Term | undefined): Call | undefined {
  const call = value && instanceIn(follow(value))
  return isMarker(call) ? call : undefined
}

/** Unlike Pydantic, FastAPI looks inside a `type` statement for its markers. */
function opened(annotation: Term): Term {
  const symbol = original(resolve(annotation))
  return symbol.kind === 'variable' &&
    symbol.node.kind === 'type' &&
    peel(symbol.value).metadata.some(isMarker)
    ? symbol.value
    : annotation
}

/** For `Alias[A, B]`: the alias and its arguments. */
function genericAlias(annotation: Term | undefined): [VariableSymbol, Term[]] | undefined {
  if (annotation?.node.kind !== 'subscript') return undefined
  const { node, scope } = annotation
  const head = original(resolve({ node: node.object, scope }))
  return head.kind === 'variable' ? [head, termsOf(node.args, scope)] : undefined
}

/** Where a generic alias only marks its argument, as `Annotated[T, Depends()]` does, that argument is the core. */
function peelParameter(annotation: Term): Peeled {
  const peeled = peel(annotation)
  const [alias, args] = genericAlias(annotation) ?? []
  const isCore = ({ symbol }: TypeVariable): boolean =>
    symbol.kind === 'variable' && symbol.value.node === peeled.core.node
  const given = alias && args?.[variablesOf(alias).findIndex(isCore)]
  return given && peeled.metadata.some(isMarker) ? { ...peeled, core: given } : peeled
}

function isInjected(core: Term): boolean {
  const head = core.node.kind === 'subscript' ? { node: core.node.object, scope: core.scope } : core
  const names = classAt(head)?.externals ?? new Set([externalName(head)])
  return INJECTED.some((name) => names.has(name)) || isResponseClass(head)
}

const holdsFile = (type: Type, view: (inner: Type) => readonly Type[]): boolean =>
  view(type).some((member) =>
    (member.kind === 'array' ? view(member.items) : [member]).some(({ kind }) => kind === 'file'),
  )

/** Containers and models come in the body, and single values in the query. */
function inferLocation(type: Type, core: Term | undefined, world: World): Location {
  const members = (inner: Type): readonly Type[] => alternatives(inner, 'input', world)
  if (holdsFile(type, members)) return 'file'
  const cls = core && classAt(core)
  const complex = (member: Type): boolean =>
    /^(array|tuple|map|object|intersection)$/.test(member.kind) ||
    fieldsOf(member, 'input', world) !== undefined
  return (cls && kindOf(cls).record) || members(type).some(complex) ? 'body' : 'query'
}

const asUpload = (type: Type): Type =>
  type.kind === 'string' && type.format === 'binary' ? { kind: 'file' } : mapChildren(type, asUpload)

/** For `Alias[A, B]`: the context in which the alias's type variables stand for those. */
function withArgumentsOf(annotation: Term | undefined, context: Context): Context {
  const [alias, args] = genericAlias(annotation) ?? []
  if (!alias || !args) return context
  const types = args.map((arg) => convert(arg, context))
  return { ...context, variables: bindVariables(alias, types, context) }
}

/** An alias that holds a marker is wiring, so its name stays out of the types. */
function typeOf(annotation: Term | undefined, peeled: Peeled | undefined, assigned: Call | undefined): Type {
  const context = freeContext('input')
  const wired = peeled?.metadata.some(isMarker) ? peeled : undefined
  const inside = wired ? withArgumentsOf(annotation, context) : context
  let type = (): Type => convert(wired?.core ?? annotation, inside)
  for (const call of wired?.metadata ?? []) {
    const rule = call.scope.module.world.libraries.metadata.get(call.name ?? '')
    const inner = type
    if (rule) type = () => rule(call, inner, context)
  }
  return assigned ? applyField(assigned, type, context) : type()
}

/** The fields of a parameter model, each of which is optional if the model is. */
function spreadOf(field: Field, world: World): readonly Field[] | undefined {
  const [model, other] = alternatives(field.type, 'input', world).filter(({ kind }) => kind !== 'null')
  const fields = model && !other ? fieldsOf(model, 'input', world) : undefined
  return field.optional && field.type.kind === 'union'
    ? fields?.map((one) => ({ ...one, optional: true }))
    : fields
}

const dashed = (field: Field): Field =>
  field.key === field.name ? { ...field, key: field.key.replaceAll('_', '-') } : field

function keyOf(slot: Slot, settings: ReadonlyMap<string, Term>): string {
  // The remedy for a model's fields is none for a parameter.
  const [keys, problems] = capture(() => aliaserOf(new Map(), 'input')(slot.name, settings))
  if (problems.length > 0) {
    const problem = `Source cannot tell the alias of the parameter ${slot.name}, so that name stands for it`
    warn('dynamic-alias', slot, `${problem}. Give the alias as a string.`)
  }
  return keys?.[0] ?? slot.name
}

function inputOf(
  slot: Slot,
  annotation: Term | undefined,
  peeled: Peeled | undefined,
  marker: Call | undefined,
): Input {
  const { world } = slot.scope.module
  const { settings, assigned, defaulted, metadata } = fieldInfo(
    annotation,
    markerIn(slot.value) ?? slot.value,
  )
  const type = typeOf(annotation, peeled, assigned)
  const stated = LOCATIONS.find((name) => `fastapi.${name}` === marker?.name?.toLowerCase())
  const location = stated ?? inferLocation(type, peeled?.core, world)
  const field: Field = {
    key: keyOf(slot, settings),
    name: slot.name,
    type: location !== 'file' ? type : type === UNKNOWN ? { kind: 'file' } : asUpload(type),
    optional: defaulted,
    doc: docText(settings.get('description')) ?? docIn(metadata),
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
    spread: location === 'body' || embed ? undefined : spreadOf(field, world)?.map(keyed),
    embed,
    mediaType: textOf(option(marker, 'media_type')),
    hidden: flag(marker, 'include_in_schema') === false,
  }
}

/** `undefined` for what FastAPI passes in by itself, such as the `Request`. */
export function classify(slot: Slot): Input | Dependency | undefined {
  const annotation = slot.annotation && opened(slot.annotation)
  const peeled = annotation && peelParameter(annotation)
  const marker = markerIn(slot.value) ?? peeled?.metadata.findLast(isMarker)
  if (marker && DEPENDS.includes(marker.name ?? '')) {
    const callable = option(marker, 'dependency') ?? marker.args[0] ?? peeled?.core
    return callable && { kind: 'dependency', callable }
  }
  if (peeled && isInjected(peeled.core)) return undefined
  const [input, diagnostics] = capture(() => inputOf(slot, annotation, peeled, marker))
  for (const one of diagnostics) if (!input.hidden || one.severity === 'error') report(one)
  return input
}

/** The form of FastAPI's `OAuth2PasswordRequestForm`, which is known without reading it. */
export function passwordForm(strict: boolean): Input[] {
  const text = (key: string, optional: boolean, type = STRING): Input => ({
    kind: 'input',
    field: { key, name: key, type, optional },
    in: 'form',
    inferred: false,
  })
  return [
    text('grant_type', !strict, strict ? literal('password') : nullable(literal('password'))),
    text('username', false),
    text('password', false),
    text('scope', true),
    text('client_id', true, nullable(STRING)),
    text('client_secret', true, nullable(STRING)),
  ]
}
