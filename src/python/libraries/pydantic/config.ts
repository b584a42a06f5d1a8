/** A class's Pydantic config, wherever it is written. */

import { inherited, qualifiedName } from '../../declare/entities.js'
import type { Context } from '../../declare/library.js'
import { classAt, entriesOf, isNone } from '../../declare/values.js'
import { Class, mro } from '../../interpret/classes.js'
import { warn } from '../../interpret/program.js'
import { Term, force, termAt } from '../../interpret/terms.js'
import { is, isAbsent } from '../../interpret/values.js'
import { pydanticVersion } from './version.js'

export type Config = ReadonlyMap<string, Term>

/** The settings that change a field, and so the inherited ones too. */
const FIELD_SETTINGS =
  `alias_generator validate_by_alias ser_json_temporal ser_json_timedelta ser_json_inf_nan json_encoders
  str_min_length str_max_length min_anystr_length max_anystr_length frozen allow_mutation fields
  validate_default`.split(/\s+/)

function boundTo(config: Class, method: Term): Term {
  const fn = force(method)
  return is(fn, 'function') && fn.role === 'classmethod'
    ? termAt(method, { kind: 'method', fn, self: config })
    : method
}

const fromClass = (config: Class): [string, Term][] =>
  mro(config)
    .toReversed()
    .flatMap(({ members }) =>
      [...members.values()].flatMap(({ name, value, defined }): [string, Term][] =>
        value ? [[name, defined === 'function' ? boundTo(config, value) : value]] : [],
      ),
    )

function fromTerm(term: Term, cls: Class): [string, Term][] {
  const config = classAt(term)
  if (config) return fromClass(config)
  const found = entriesOf(term)
  const isUnsure = ([name, value]: [string, Term]): boolean =>
    isAbsent(value.held) && (name === 'extra' || FIELD_SETTINGS.includes(name))
  if (!found || found.open || [...found.entries].some(isUnsure)) {
    const problem = `Cannot work out all of the config of ${qualifiedName(cls)}, so keys and types may differ`
    warn('dynamic-value', term, `${problem}. Write it as a ConfigDict with plain keywords.`)
  }
  return [...(found?.entries ?? [])]
}

function ownConfig(cls: Class): [string, Term][] {
  const entries: [string, Term][] = []
  const isModel =
    !cls.externals.has('typing.TypedDict') && !cls.decorators.some(({ name }) => name?.endsWith('dataclass'))
  for (const name of isModel ? ['Config', 'model_config'] : ['__pydantic_config__']) {
    const value = cls.members.get(name)?.value
    if (value && (name !== 'Config' || classAt(value))) entries.push(...fromTerm(value, cls))
  }
  for (const { name, args, keywords } of cls.decorators) {
    if (!name?.startsWith('pydantic.')) continue
    const given = keywords.get('config') ?? (name === 'pydantic.with_config' ? args[0] : undefined)
    entries.push(...(given ? fromTerm(given, cls) : name === 'pydantic.with_config' ? keywords : []))
  }
  const passed = cls.keywords.get('__config__')
  if (passed && !isNone(passed)) entries.push(...fromTerm(passed, cls))
  return [
    ...entries,
    ...[...cls.keywords].filter(([name]) => name === 'extra' || FIELD_SETTINGS.includes(name)),
  ]
}

const NO_CONFIG: Config = new Map()

/** All its attributes are fields. */
export const hasOnlyFields = ({ plain, members }: Class): boolean =>
  plain && !members.has('model_config') && !members.has('Config')

/** A TypedDict's `total` is no setting. */
const mayHaveConfig = (cls: Class): boolean =>
  !hasOnlyFields(cls) || cls.decorators.length > 0 || cls.keywords.size > Number(cls.keywords.has('total'))

export const configOf: (cls: Class) => Config = inherited(NO_CONFIG, mayHaveConfig, (cls) => {
  const own = mayHaveConfig(cls) ? ownConfig(cls) : []
  const above = cls.parents.map(configOf).filter((config) => config.size > 0)
  if (own.length === 0 && above.length < 2) return above[0] ?? NO_CONFIG
  // Of two bases, Pydantic 2 lets the later one win, against the order that Python gives methods.
  if (pydanticVersion(cls) === 1) above.reverse()
  return new Map([...above.flatMap((config) => [...config]), ...own])
})

/** Whether a field comes out the same under both. */
export const shapesAlike = (a: Config, b: Config): boolean =>
  a === b || FIELD_SETTINGS.every((name) => a.get(name) === b.get(name))

export const hasNoConfig = (cls: Class): boolean => configOf(cls).size === 0

/** The config that holds for a class: its own, or else that of the model around it. */
export const configIn = (cls: Class, context: Context): Config => {
  const own = configOf(cls)
  return own.size === 0 && context.config ? context.config : own
}
