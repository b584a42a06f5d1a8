/** How Pydantic makes fields of members: in its own models, and in dataclasses and TypedDicts. */

import type { Field } from '../../../model/types.js'
import { hasMethods } from '../../declare/entities.js'
import type { Context, FieldRule, RecordRules } from '../../declare/library.js'
import { type Draft, annotatedMembers, basicField } from '../../declare/records.js'
import { flagOf } from '../../declare/values.js'
import { Class, type Member, memberOf } from '../../interpret/classes.js'
import { aliaserOf, namingConfig } from './aliases.js'
import { computedField, computedMembers } from './computed.js'
import { type Config, configIn, configOf, shapesAlike } from './config.js'
import { configuredContext, extraOf } from './effects.js'
import { applySettings } from './field-info.js'
import { hooksOf } from './hooks.js'
import { type MemberType, memberReader } from './member-types.js'

/** What sets one kind of class apart from the others that Pydantic reads. */
export interface Flavour {
  members(owner: Class): readonly Member[]
  /** `undefined` for a class that is not Pydantic's own. */
  dialect?(cls: Class): 1 | 2 | undefined
  /** Whether annotating a name again, without a value, leaves this member's default in force. */
  inheritsDefault?(shadowed: Member): boolean
  adjust?(field: Draft, member: Member, typed: MemberType, context: Context): Field | undefined
}

/** Of a dataclass or TypedDict. */
export const configurableMembers = (owner: Class): readonly Member[] =>
  owner.plain
    ? owner.attributes
    : annotatedMembers(owner).filter(({ name }) => name !== '__pydantic_config__')

/** The member with what it takes over from the one that it replaces. */
function completed(member: Member, shadowed: Member, flavour: Flavour): Member {
  const value = member.value ?? (flavour.inheritsDefault?.(shadowed) ? shadowed.value : undefined)
  // In Pydantic 1 a bare assignment gives an inherited field a new default.
  return { ...memberOf(member, member.owner), value, annotation: member.annotation ?? shadowed.annotation }
}

const isFrozen = (settings: Config): boolean =>
  settings.size > 0 &&
  (flagOf(settings.get('frozen')) === true || flagOf(settings.get('allow_mutation')) === false)

function fieldRule(cls: Class, flavour: Flavour, outer: Context): FieldRule {
  const { view } = outer
  const old = flavour.dialect?.(cls) === 1
  const config = configIn(cls, outer)
  const frozen = isFrozen(config)
  const aliaser = aliaserOf(config, view)
  const read = memberReader(cls, old, outer)

  return (written, context, shadowed) => {
    if (written.method)
      return view === 'output' ? computedField(written, written.method, cls, context) : undefined
    const member = shadowed ? completed(written, shadowed, flavour) : written
    const typed = read(member, context)
    const { type, settings } = typed
    if (!type) return undefined
    const field = basicField(member, type, typed.defaulted || typed.implied, context, typed.metadata)
    field.optional ||= typed.mayBeAbsent
    field.readonly = frozen || isFrozen(settings) || undefined
    // A default that stays in its class makes the field anew in each heir.
    const isHandedDown = !old && member.owner !== cls && !(flavour.inheritsDefault?.(member) && member.value)
    const naming = isHandedDown ? namingConfig(settings, member.owner, cls, context) : config
    applySettings(field, settings, naming === config ? aliaser : aliaserOf(naming, view), context)
    return flavour.adjust ? flavour.adjust(field, member, typed, context) : field
  }
}

export function pydanticRules(flavour: Flavour): RecordRules {
  return {
    winner: 'first base',
    members(owner) {
      const computed = hasMethods(owner) ? computedMembers(owner) : undefined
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
