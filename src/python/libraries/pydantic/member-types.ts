/** What the annotation and the default of one member say of its field. */

import {
  BOOLEAN,
  FLOAT,
  INTEGER,
  NULL,
  STRING,
  UNKNOWN,
  array,
  map,
  membersOf,
  nullable,
} from '../../../model/build.js'
import type { Type } from '../../../model/types.js'
import { mayBeLeftOut } from '../../declare/annotations.js'
import { convert, convertNamed, unsupported } from '../../declare/convert.js'
import type { Context } from '../../declare/library.js'
import { type Read, sharingByForm } from '../../declare/shared-fields.js'
import { callOf, entriesOf, externalName, flagOf, isNone } from '../../declare/values.js'
import { Class, type Member } from '../../interpret/classes.js'
import { quietly, warn } from '../../interpret/program.js'
import { Term, force, originOf, termAt } from '../../interpret/terms.js'
import { causeOf } from '../../interpret/unknown.js'
import { is, isSequence, known } from '../../interpret/values.js'
import { type Config, configIn, configOf } from './config.js'
import { admittingDefault, mayBeNone, warnOfOtherKind } from './defaults.js'
import { type FieldInfo, fieldInfo } from './field-info.js'
import { hookedType, hooksOf } from './hooks.js'
import { applyField } from './metadata.js'

export interface MemberType extends Pick<FieldInfo, 'qualifiers' | 'metadata' | 'settings' | 'defaulted'> {
  /** `undefined` when it is no field in this view. */
  type: Type | undefined
  /** Pydantic 1 gives it a default that is not written. */
  readonly implied: boolean
  readonly mayBeAbsent: boolean
}

/** `Decimal(1)`, or what a class's own method makes, as `datetime.now()`. */
function madeType(term: Term | undefined, context: Context): Type | undefined {
  const name = callOf(term)
    ?.name?.replace(/\.(now|utcnow|today)$/, '')
    .replace(/uuid\d$/, 'UUID')
  if (!term || !name || !context.program.rules.types.has(name)) return undefined
  return convertNamed(known(name), [], term, context)
}

/** A bare `Final`, and in Pydantic 1 a field without an annotation, has the type of its default. */
function typeOfDefault(member: Member, { given }: FieldInfo, context: Context): Type {
  const value = force(given)
  if (is(value, 'instance') && value.cls.kind === 'class' && value.keywords.has('_name_') && given)
    return convertNamed(value.cls, [], given, context)
  if (isSequence(value)) return array(UNKNOWN)
  if (is(value, 'dict')) return map(STRING, UNKNOWN)
  const scalars: Partial<Record<string, Type>> = {
    string: STRING,
    bigint: INTEGER,
    number: FLOAT,
    boolean: BOOLEAN,
  }
  const made = madeType(given, context)
  if (made) return made
  return scalars[typeof value] ?? unsupported(termAt(member, null), `${member.owner.name}.${member.name}`)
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
    (type.kind === 'ref' &&
      core !== undefined &&
      isOpen(quietly(core, () => convert(originOf(core), context))))
  )
}

/** Defaults are not validated, so `x: int = None` does send null. Pydantic 1 also accepts it. */
function typeWithDefault(
  member: Member,
  info: FieldInfo,
  { oldConfig, validatesDefaults }: Influences,
  context: Context,
): Type {
  const old = oldConfig !== undefined
  const type = declaredType(member, info, context)
  if (!info.defaulted && !info.given) return type
  const sends = context.view === 'output'
  const validated = flagOf(info.settings.get('validate_default')) ?? validatesDefaults
  if (isNone(info.given))
    return ((sends && !validated) || old) && !admitsNone(type, info, context) ? nullable(type) : type
  if (!sends || validated) return type
  warnOfOtherKind(member, type, info)
  const sent = admittingDefault(type, info, context)
  const gainsNull =
    !isOpen(type) && quietly(member, () => mayBeNone(info)) && !admitsNone(type, info, context)
  return gainsNull ? nullable(sent) : sent
}

/** In Pydantic 1 a field that may be `None` is so by default, unless `...` demands it. */
function isImplicitlyOptional({ value }: Member, info: FieldInfo, type: Type, context: Context): boolean {
  const { assigned } = info
  const demanded = value && (!assigned || assigned.args.length > 0 || assigned.keywords.has('default'))
  return !demanded && admitsNone(type, info, context)
}

/** What a class adds to what its members say themselves. */
interface Influences {
  /** The class, if it has serializers or validators. */
  readonly hooked?: Class | undefined
  /** The class's config, if it is Pydantic 1's. */
  readonly oldConfig?: Config | undefined
  readonly validatesDefaults: boolean
}

function readMember(member: Member, context: Context, influences: Influences): MemberType {
  const { hooked, oldConfig } = influences
  const sends = context.view === 'output'
  const old = oldConfig !== undefined
  const { name, owner } = member
  const found = fieldInfo(member.annotation, member.value)
  if (found.assigned?.open) {
    const problem = `Cannot work out all arguments of the field ${owner.name}.${name}: ${causeOf(found.assigned.open)}`
    warn(
      'dynamic-value',
      found.assigned,
      `${problem}. Its key and default may differ. Write them out as keywords.`,
    )
  }
  // An inherited field keeps what the config of its own class said of it.
  const info = old ? withConfigured(withConfigured(found, name, oldConfig), name, configOf(owner)) : found
  const { qualifiers, metadata, settings, defaulted } = info
  const excluded = sends ? force(settings.get('exclude')) : undefined
  if (typeof excluded === 'object' && excluded !== null) {
    const problem = `The nested exclude of ${owner.name}.${name} is not read, so its type lists every key`
    warn('dynamic-value', member, `${problem}. Write exclude=True, or give the field a type with typeMap.`)
  }
  let type: Type | undefined
  if (!qualifiers.has('ClassVar') && excluded !== true) {
    type = hooked
      ? hookedType(name, hooked, () => typeWithDefault(member, info, influences, context), context)
      : typeWithDefault(member, info, influences, context)
  }
  const implied = old && !defaulted && !!type && isImplicitlyOptional(member, info, type, context)
  const mayBeAbsent = sends && !!type && mayBeLeftOut(info.core, info.given)
  return { qualifiers, metadata, settings, defaulted, type, implied, mayBeAbsent }
}

const NO_INFLUENCES: Influences = { hooked: undefined, oldConfig: undefined, validatesDefaults: false }
const sharedReader = sharingByForm((member, context) => readMember(member, context, NO_INFLUENCES))

export function memberReader(cls: Class, old: boolean, outer: Context): Read<MemberType> {
  const hooked = hooksOf(cls).length > 0 ? cls : undefined
  const config = configIn(cls, outer)
  const validatesDefaults = flagOf(config.get('validate_default')) ?? false
  if (!hooked && !old && !validatesDefaults) return sharedReader(outer)
  const influences = { hooked, oldConfig: old ? config : undefined, validatesDefaults }
  return (member, context) => readMember(member, context, influences)
}
