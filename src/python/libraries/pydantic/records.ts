/** How Pydantic makes fields of members: in its own models, and in dataclasses and TypedDicts. */

import {
  BOOLEAN,
  FLOAT,
  INTEGER,
  NULL,
  STRING,
  UNKNOWN,
  array,
  map,
  nullable,
  membersOf,
} from '../../../model/build.js'
import type { Field, Type } from '../../../model/types.js'
import { mayBeLeftOut } from '../../declare/annotations.js'
import { convert, convertSymbol, unsupported } from '../../declare/convert.js'
import { deprecationIn, deprecationOf, docText } from '../../declare/docs.js'
import { type Read, sharingByForm } from '../../declare/forms.js'
import { reference } from '../../declare/generics.js'
import type { Context, FieldRule, RecordRules } from '../../declare/library.js'
import { type Draft, annotatedMembers, basicField } from '../../declare/records.js'
import { evaluate, flagOf } from '../../evaluate/evaluate.js'
import { isMember, toJson } from '../../evaluate/values.js'
import { type Member, asMember } from '../../resolve/bodies.js'
import { type Call, directCall, entriesOf, isNone } from '../../resolve/calls.js'
import { type Class, inherited } from '../../resolve/classes.js'
import { quietly } from '../../resolve/memo.js'
import { externalName } from '../../resolve/names.js'
import { termFor } from '../../resolve/scopes.js'
import { type FunctionSymbol, type Term, pathOf } from '../../resolve/symbols.js'
import { admitting } from '../constraints.js'
import { type Aliaser, aliaserOf, namingConfig, placeAt } from './aliases.js'
import { type Config, configIn, configOf, shapesAlike } from './config.js'
import { configuredContext, extraOf } from './effects.js'
import { type FieldInfo, fieldInfo } from './field-info.js'
import { decoratorsOf, hookedType, hooksOf } from './hooks.js'
import { applyField } from './metadata.js'
import { returnType } from './returns.js'

/** What the annotation and the default of a member say of its field. */
export interface Reading extends Pick<FieldInfo, 'qualifiers' | 'metadata' | 'settings' | 'defaulted'> {
  /** `undefined` when it is no field in this view. */
  type: Type | undefined
  /** Pydantic 1 gives it a default that is not written. */
  readonly implied: boolean
  readonly mayBeAbsent: boolean
}

/** What sets one kind of class apart from the others that Pydantic reads. */
export interface Flavour {
  members(owner: Class): readonly Member[]
  /** `undefined` for a class that is not Pydantic's own. */
  dialect?(cls: Class): 1 | 2 | undefined
  /** Whether annotating a name again, without a value, leaves this member's default in force. */
  inheritsDefault?(shadowed: Member): boolean
  adjust?(field: Draft, member: Member, reading: Reading, context: Context): Field | undefined
}

/** Of a dataclass or TypedDict. */
export const configurableMembers = (owner: Class): readonly Member[] =>
  owner.plain
    ? owner.attributes
    : annotatedMembers(owner).filter(({ name }) => name !== '__pydantic_config__')

const computing = (method: FunctionSymbol): Call | undefined =>
  decoratorsOf(method).find(({ name }) => name === 'pydantic.computed_field')

const NO_CALLS: ReadonlyMap<string, Call> = new Map()

/** The `computed_field` decorators of a class and its bases, by the name of the property. */
const computedCalls: (cls: Class) => ReadonlyMap<string, Call> = inherited(
  NO_CALLS,
  ({ methods }) => methods.length > 0,
  (cls) => {
    const own = cls.methods.flatMap((method): [string, Call][] => {
      const call = computing(method)
      return call ? [[method.name, call]] : []
    })
    const above = cls.parents.map(computedCalls)
    if (own.length === 0 && above.length < 2) return above[0] ?? NO_CALLS
    return new Map([...above.toReversed().flatMap((calls) => [...calls]), ...own])
  },
)

/** A property that overrides a computed field is sent in its place, even without the decorator. */
function computedMembers(owner: Class): Member[] {
  return (
    owner.methods
      // A setter has the same name, and comes later.
      .filter(
        ({ name }, index, all) =>
          computedCalls(owner).has(name) && all.findIndex((each) => each.name === name) === index,
      )
      .map((method) => ({
        name: method.name,
        node: method.node,
        scope: method.scope,
        annotation: undefined,
        value: undefined,
        doc: method.node.doc,
        method,
        owner,
      }))
  )
}

function keyed(field: Draft, settings: FieldInfo['settings'], aliaser: Aliaser, { view }: Context): Draft {
  const path = aliaser(field.name, settings)
  if (settings.size > 0) {
    field.doc = docText(settings.get('description')) ?? field.doc
    field.deprecated = deprecationOf(settings.get('deprecated')) ?? field.deprecated
    field.optional ||= view === 'output' && settings.has('exclude_if') && !isNone(settings.get('exclude_if'))
  }
  if (path) placeAt(field, path)
  return field
}

function computedField(member: Member, method: FunctionSymbol, cls: Class, context: Context): Field {
  const decorators = decoratorsOf(method)
  const settings = new Map(computedCalls(member.owner).get(member.name)?.keywords)
  const alias = settings.get('alias')
  if (alias) settings.set('serialization_alias', alias)
  const returns = settings.get('return_type')
  const own = (): Type =>
    returns ? convert(returns, context) : returnType(termFor(method), pathOf(method), context)
  const field = basicField(member, hookedType(member.name, cls, own, context), false, context)
  field.readonly = true
  field.deprecated = deprecationIn(decorators)
  return keyed(
    field,
    settings,
    aliaserOf(namingConfig(settings, member.owner, cls, context), context.view),
    context,
  )
}

/** `Decimal(1)`, or what a class's own method makes, as `datetime.now()`. */
function madeType(term: Term | undefined, context: Context): Type | undefined {
  const name = (term && directCall(term)?.name)
    ?.replace(/\.(now|utcnow|today)$/, '')
    .replace(/uuid\d$/, 'UUID')
  if (!term || !name || !term.scope.module.world.libraries.types.has(name)) return undefined
  return convertSymbol({ kind: 'external', name, known: true }, [], term, context)
}

/** A bare `Final`, and in Pydantic 1 a field without an annotation, has the type of its default. */
function typeOfDefault(member: Member, { given }: FieldInfo, context: Context): Type {
  const value = evaluate(given)
  if (isMember(value)) return reference(value.owner, [], context)
  if (Array.isArray(value)) return array(UNKNOWN)
  if (value instanceof Map) return map(STRING, UNKNOWN)
  const scalars: Partial<Record<string, Type>> = {
    string: STRING,
    bigint: INTEGER,
    number: FLOAT,
    boolean: BOOLEAN,
  }
  const made = madeType(given, context)
  if (made) return made
  const place: Term = { node: { kind: 'opaque', at: member.node.at }, scope: member.scope }
  return scalars[typeof value] ?? unsupported(place, `${member.owner.symbol.name}.${member.name}`)
}

/** Pydantic 1's `Config.fields` says what `Field` can. */
function withConfigured(info: FieldInfo, name: string, config: Config): FieldInfo {
  const fields = config.get('fields')
  const term = fields && entriesOf(fields)?.entries.get(name)
  if (!term) return info
  const extra = entriesOf(term)?.entries ?? new Map([['alias', term]])
  const alias = extra.get('alias')
  const aliases = alias
    ? (['validation_alias', 'serialization_alias'] as const).map((key) => [key, alias] as const)
    : []
  const settings = new Map([...extra, ...aliases, ...info.settings])
  return { ...info, settings, given: info.given ?? settings.get('default') }
}

function writtenType(member: Member, info: FieldInfo, context: Context): Type {
  const untyped = !info.core || (info.qualifiers.has('Final') && externalName(info.core) === 'typing.Final')
  return untyped ? typeOfDefault(member, info, context) : convert(info.annotation, context)
}

function declaredType(member: Member, info: FieldInfo, context: Context): Type {
  const { assigned, metadata } = info
  // The assigned limits hold for the value, and say nothing of what a serializer makes of it.
  if (!assigned || (context.view === 'output' && metadata.some(({ name }) => name?.endsWith('Serializer'))))
    return writtenType(member, info, context)
  return applyField(assigned, () => writtenType(member, info, context), context)
}

const isOpen = (type: Type): boolean => type === UNKNOWN || membersOf(type).includes(NULL)

function admitsNone(type: Type, { core }: FieldInfo, context: Context): boolean {
  return (
    isOpen(type) ||
    (type.kind === 'ref' && core !== undefined && isOpen(quietly(() => convert(core, context))))
  )
}

/** Defaults are not validated, so `x: int = None` does send null. Pydantic 1 also accepts it. */
function typeWithDefault(member: Member, info: FieldInfo, old: boolean, context: Context): Type {
  const type = declaredType(member, info, context)
  const { given } = info
  if (!given) return type
  const sends = context.view === 'output'
  if (isNone(given)) return (sends || old) && !admitsNone(type, info, context) ? nullable(type) : type
  const sent =
    sends && (info.assigned || info.metadata[0] || given.node.kind === 'number')
      ? toJson(evaluate(given))
      : undefined
  return sent === undefined ? type : admitting(type, sent)
}

/** In Pydantic 1 a field that may be `None` is so by default, unless `...` demands it. */
function isImplicitlyOptional({ value }: Member, info: FieldInfo, type: Type, context: Context): boolean {
  const { assigned } = info
  const demanded = value && (!assigned || assigned.args.length > 0 || assigned.keywords.has('default'))
  return !demanded && admitsNone(type, info, context)
}

/** The member with what it takes over from the one that it replaces. */
function completed(member: Member, shadowed: Member, flavour: Flavour): Member {
  const value = member.value ?? (flavour.inheritsDefault?.(shadowed) ? shadowed.value : undefined)
  // In Pydantic 1 a bare assignment gives an inherited field a new default.
  return { ...asMember(member, member.owner), value, annotation: member.annotation ?? shadowed.annotation }
}

const isFrozen = (settings: Config): boolean =>
  settings.size > 0 &&
  (flagOf(settings.get('frozen')) === true || flagOf(settings.get('allow_mutation')) === false)

/** `cls` is given if it has hooks, and `configs` if it is Pydantic 1's. */
function readMember(member: Member, context: Context, cls?: Class, configs?: readonly Config[]): Reading {
  const sends = context.view === 'output'
  const old = configs !== undefined
  const found = fieldInfo(member.annotation, member.value)
  const info = old ? configs.reduce((known, each) => withConfigured(known, member.name, each), found) : found
  const { qualifiers, metadata, settings, defaulted } = info
  let type: Type | undefined
  if (!qualifiers.has('ClassVar') && !(sends && evaluate(settings.get('exclude')) === true)) {
    type = cls
      ? hookedType(member.name, cls, () => typeWithDefault(member, info, old, context), context)
      : typeWithDefault(member, info, old, context)
  }
  const implied = old && !defaulted && !!type && isImplicitlyOptional(member, info, type, context)
  const mayBeAbsent = sends && !!type && mayBeLeftOut(info.core, info.given)
  return { qualifiers, metadata, settings, defaulted, type, implied, mayBeAbsent }
}

const sharedReading = sharingByForm((member, context) => readMember(member, context))

function fieldRule(cls: Class, flavour: Flavour, outer: Context): FieldRule {
  const { view } = outer
  const old = flavour.dialect?.(cls) === 1
  const config = configIn(cls, outer)
  const frozen = isFrozen(config)
  const hooked = hooksOf(cls).length > 0 ? cls : undefined
  const aliaser = aliaserOf(config, view)
  // An inherited field keeps what the config of its own class said of it.
  const read: Read<Reading> =
    old || hooked
      ? (member, context) =>
          readMember(member, context, hooked, old ? [config, configOf(member.owner)] : undefined)
      : sharedReading(outer)

  return (written, context, shadowed) => {
    if (written.method)
      return view === 'output' ? computedField(written, written.method, cls, context) : undefined
    const member = shadowed ? completed(written, shadowed, flavour) : written
    const reading = read(member, context)
    const { type, settings } = reading
    if (!type) return undefined
    const field = basicField(member, type, reading.defaulted || reading.implied, context, reading.metadata)
    field.optional ||= reading.mayBeAbsent
    field.readonly = frozen || isFrozen(settings) || undefined
    // A default that stays in its class makes the field anew in each heir.
    const isHandedDown = !old && member.owner !== cls && !(flavour.inheritsDefault?.(member) && member.value)
    const naming = isHandedDown ? namingConfig(settings, member.owner, cls, context) : config
    keyed(field, settings, naming === config ? aliaser : aliaserOf(naming, view), context)
    return flavour.adjust ? flavour.adjust(field, member, reading, context) : field
  }
}

export function pydanticRules(flavour: Flavour): RecordRules {
  return {
    winner: 'first base',
    members(owner) {
      const computed = owner.methods.length > 0 ? computedMembers(owner) : undefined
      return computed?.length ? flavour.members(owner).concat(computed) : flavour.members(owner)
    },
    inheritsAlike: (cls, base) =>
      shapesAlike(configOf(cls), configOf(base)) &&
      flavour.dialect?.(cls) === flavour.dialect?.(base) &&
      hooksOf(cls) === hooksOf(base),
    context: (cls, context) => configuredContext(cls, flavour.dialect?.(cls), context),
    fields: (cls, context) => fieldRule(cls, flavour, context),
    extra: extraOf,
  }
}
