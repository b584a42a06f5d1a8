/** What mashumaro makes of a dataclass that has one of its mixins: its keys, and what it leaves out. */

import { FLOAT, NULL, membersOf, union } from '../../model/build.js'
import { peel } from '../declare/annotations.js'
import type { Context, Library } from '../declare/library.js'
import type { Draft } from '../declare/records.js'
import { callOf, classAt, entriesOf, flagOf, isNone, textOf } from '../declare/values.js'
import { type Class, type Member, descendsInto, findMember } from '../interpret/classes.js'
import { spell, warn } from '../interpret/program.js'
import type { Term } from '../interpret/terms.js'
import type { Dumper } from './dumpers.js'
import { warnOfAlias } from './pydantic/aliases.js'
import { returnType } from './pydantic/returns.js'

function setting(cls: Class, name: string): Term | undefined {
  const config = classAt(findMember(cls, 'Config')?.value)
  return config && findMember(config, name)?.value
}

/** What changes values in ways that are not read. */
function warnOfHooks(cls: Class, options: ReadonlyMap<string, Term> | undefined): void {
  const hook =
    options?.get('serialization_strategy') ??
    setting(cls, 'serialization_strategy') ??
    setting(cls, 'dialect') ??
    findMember(cls, '__post_serialize__')?.value
  if (!hook || isNone(hook)) return
  const problem = `mashumaro's strategies, dialects and hooks are not read, so ${cls.name} is typed as if it had none`
  warn('untyped-serializer', hook, `${problem}. Give the fields that they change a type with typeMap.`)
}

function adjust(
  field: Draft,
  member: Member,
  metadata: Term | undefined,
  cls: Class,
  context: Context,
): Draft | undefined {
  const options = callOf(metadata)?.keywords ?? entriesOf(metadata)?.entries
  const extras = member.annotation ? peel(member.annotation).metadata : []
  const annotated = extras.find(({ name }) => name === 'mashumaro.types.Alias')
  const aliases = setting(cls, 'aliases')
  if (aliases && (entriesOf(aliases) ?? { open: true }).open) warnOfAlias(aliases)
  const alias = [
    options?.get('alias'),
    annotated?.args[0],
    entriesOf(aliases)?.entries.get(member.name),
  ].find((each) => each && !isNone(each))
  if (alias && textOf(alias) === undefined) warnOfAlias(alias)
  const sends = context.view === 'output'
  if (alias)
    field.key = ((!sends || flagOf(setting(cls, 'serialize_by_alias'))) && textOf(alias)) || member.name
  warnOfHooks(cls, options)
  if (!sends) return field
  const serialize = options?.get('serialize')
  if (textOf(serialize) === 'omit') return undefined
  const { type } = field
  if (serialize && !isNone(serialize))
    field.type = returnType(serialize, spell(serialize.node), context, { type: () => type })
  if (field.defaulted && flagOf(setting(cls, 'omit_default'))) field.optional = true
  const members = membersOf(field.type)
  if (
    flagOf(setting(cls, 'omit_none')) &&
    members.some(({ kind }) => kind === 'null' || kind === 'unknown')
  ) {
    field.optional = true
    // Inside `Annotated` it does not see that the value may be `None`, and sends that.
    if (extras.length === 0) field.type = union(members.filter((each) => each !== NULL))
  }
  return field
}

export const MASHUMARO: Dumper = {
  dumps: (cls) => descendsInto(cls, 'mashumaro.'),
  overrides: [['datetime.timedelta', () => FLOAT]],
  adjust,
}

export const mashumaro: Library = {
  packages: ['mashumaro'],
  canonical: (name) => name.replace(/^mashumaro\.(helper|mixins\.dict)\./, 'mashumaro.'),
  names: [
    'mashumaro.DataClassDictMixin',
    'mashumaro.field_options',
    'mashumaro.config.BaseConfig',
    'mashumaro.types.Alias',
    'mashumaro.mixins.json.DataClassJSONMixin',
    'mashumaro.mixins.orjson.DataClassORJSONMixin',
    'mashumaro.mixins.msgpack.DataClassMessagePackMixin',
    'mashumaro.mixins.yaml.DataClassYAMLMixin',
    'mashumaro.mixins.toml.DataClassTOMLMixin',
  ],
}
