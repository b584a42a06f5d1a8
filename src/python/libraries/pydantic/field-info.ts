/** Merges all that is said about one field: in `Annotated`, by assignment, and in `Config.fields`. */

import { NONE } from '../../../model/build.js'
import { NO_QUALIFIERS, type Peeled, peel } from '../../declare/annotations.js'
import { deprecationOf, docText } from '../../declare/docs.js'
import type { Context } from '../../declare/library.js'
import type { Draft } from '../../declare/records.js'
import { type Described, callOf, entriesOf, externalName, isNone } from '../../declare/values.js'
import { packageBehind } from '../../interpret/laziness.js'
import { each } from '../../interpret/natives.js'
import { warn } from '../../interpret/program.js'
import { Term, force } from '../../interpret/terms.js'
import { causeOf } from '../../interpret/unknown.js'
import { NO_KEYWORDS, type Place, type Value, is } from '../../interpret/values.js'
import { mayMention } from '../../syntax/index.js'
import { type Aliaser, placeAt } from './aliases.js'

/** FastAPI's and Ninja's parameter declarations take what `Field` takes, and can stand in for it. */
export const PARAMETER_CALLS = each('fastapi', 'Query Path Header Cookie Body Form File')
export const NINJA_PARAMETERS = each('ninja', 'Query Path Header Cookie Body Form File')
const FIELD_CALLS = new Set([
  'pydantic.Field',
  'pydantic.FieldInfo',
  'dataclasses.field',
  ...PARAMETER_CALLS,
  ...NINJA_PARAMETERS,
])
const NO_DEFAULT = new Set([
  'builtins.Ellipsis',
  'dataclasses.MISSING',
  ...each('pydantic', 'PydanticUndefined Undefined Required'),
])

export interface FieldInfo extends Omit<Peeled, 'core'> {
  readonly annotation: Term | undefined
  readonly core: Term | undefined
  /** The keywords of every `Field`, the last one winning. */
  readonly settings: ReadonlyMap<string, Term>
  /** The `Field(…)` that is assigned. */
  readonly assigned: Described | undefined
  /** The default, however it is given, unless a factory makes it. */
  readonly given: Term | undefined
  readonly defaulted: boolean
}

export const isFieldCall = ({ name }: Described): boolean => FIELD_CALLS.has(name ?? '')

/** `None` for one of these is as good as leaving it out. */
const UNSET_BY_NONE = new Set([
  'alias',
  'validation_alias',
  'serialization_alias',
  'default_factory',
  'discriminator',
])

function addSettings(settings: Map<string, Term>, { name, args, keywords }: Described): void {
  // `dataclasses.field` carries Pydantic's settings as metadata, and SQLModel's `Field` as `schema_extra`.
  const carried = keywords.get(name === 'dataclasses.field' ? 'metadata' : 'schema_extra')
  const own = carried ? new Map([...(entriesOf(carried)?.entries ?? []), ...keywords]) : keywords
  const alias = own.get('alias')
  if (alias && !isNone(alias)) settings.set('validation_alias', alias).set('serialization_alias', alias)
  own.forEach((term, key) => {
    if (
      key !== 'default' &&
      externalName(UNSET_BY_NONE.has(key) ? term : undefined) !== 'dataclasses.MISSING' &&
      !(UNSET_BY_NONE.has(key) && isNone(term))
    )
      settings.set(key, term)
  })
  const given = own.get('default') ?? args[0]
  // `dataclasses.field(default=Field(…))`.
  const nested = name === 'dataclasses.field' && given ? callOf(given) : undefined
  if (nested?.name === 'pydantic.Field') addSettings(settings, nested)
  else if (given && isDefault(given)) settings.set('default', given)
}

/** What lies in an installed package is not read for this. */
const isDefault = (term: Term): boolean =>
  packageBehind(term) !== undefined || !NO_DEFAULT.has(externalName(term) ?? '')

const UNANNOTATED = { core: undefined, qualifiers: NO_QUALIFIERS, metadata: NONE }

/** A helper that could not be followed to its end may have given a `Field(…)`. */
function warnIfGivenUp(value: Value, at: Place): void {
  if (!is(value, 'unknown') || value.options || !/^(raised|budget|cycle)$/.test(value.reason)) return
  if (mayMention(value.scope.module.summary, /\bField\(/))
    warn(
      'dynamic-value',
      at,
      `A field may lack an alias, a limit or a default, because ${causeOf(value)}. Call Field there directly.`,
    )
}

export function fieldInfo(annotation: Term | undefined, value: Term | undefined): FieldInfo {
  const { core, qualifiers, metadata } = annotation ? peel(annotation) : UNANNOTATED
  const call = callOf(value)
  const assigned = call && isFieldCall(call) ? call : undefined
  if (value?.node.kind === 'call' && !call) warnIfGivenUp(force(value), value)
  for (const one of metadata) warnIfGivenUp(one.value, one)
  const plain = value && !assigned && isDefault(value) ? value : undefined
  if (!assigned && metadata.length === 0)
    return {
      annotation,
      core,
      qualifiers,
      metadata,
      settings: NO_KEYWORDS,
      assigned,
      given: plain,
      defaulted: !!plain,
    }
  const settings = new Map<string, Term>()
  for (const one of metadata) if (isFieldCall(one)) addSettings(settings, one)
  if (assigned) addSettings(settings, assigned)
  const given = plain ?? settings.get('default')
  return {
    annotation,
    core,
    qualifiers,
    metadata,
    settings,
    assigned,
    given,
    defaulted: !!given || settings.has('default_factory'),
  }
}

/** Gives a field its key, and what else the keywords of `Field` say that is no part of its type. */
export function applySettings(
  field: Draft,
  settings: FieldInfo['settings'],
  aliaser: Aliaser,
  { view }: Context,
): Draft {
  const path = aliaser(field.name, settings)
  if (settings.size > 0) {
    field.doc = docText(settings.get('description')) ?? field.doc
    field.deprecated = deprecationOf(settings.get('deprecated')) ?? field.deprecated
    field.optional ||= view === 'output' && settings.has('exclude_if') && !isNone(settings.get('exclude_if'))
  }
  if (path) placeAt(field, path)
  return field
}
