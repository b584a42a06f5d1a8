/** A class's Pydantic config, wherever it is written, and what it does to types on the wire. */

import { FLOAT, STRING, UNKNOWN, formatted, literal, union } from '../../../model/build.js'
import type { Extra } from '../../../model/types.js'
import { convert } from '../../declare/convert.js'
import type { Context, Override } from '../../declare/library.js'
import { textOf } from '../../evaluate/evaluate.js'
import { entriesOf } from '../../resolve/calls.js'
import { type Class, classAt, classOf, mro, ownMember, perClass } from '../../resolve/classes.js'
import { original } from '../../resolve/names.js'
import { termFor } from '../../resolve/scopes.js'
import { type Term, qualifiedName, warn } from '../../resolve/symbols.js'
import { constrained } from '../constraints.js'
import { encoderOverrides } from './encoders.js'
import { declaredVersion, pydanticVersion } from './version.js'

export type Config = ReadonlyMap<string, Term>

/** The settings that change a field, and so the inherited ones too. */
export const FIELD_SETTINGS =
  `alias_generator validate_by_alias ser_json_temporal ser_json_timedelta ser_json_inf_nan json_encoders
  str_min_length str_max_length min_anystr_length max_anystr_length frozen allow_mutation fields`.split(/\s+/)

function fromClass(config: Class): [string, Term][] {
  return mro(config)
    .toReversed()
    .flatMap(({ attributes, methods }) => [
      ...attributes.flatMap(({ name, value }): [string, Term][] => (value ? [[name, value]] : [])),
      ...methods.map((method): [string, Term] => [method.name, termFor(method)]),
    ])
}

function fromTerm(term: Term, cls: Class): [string, Term][] {
  const config = classAt(term)
  if (config) return fromClass(config)
  const found = entriesOf(term)
  if (!found || found.open) {
    const problem = `Source cannot tell all of the config of ${qualifiedName(cls.symbol)}, so keys and types may differ`
    warn('dynamic-value', term, `${problem}. Write it as a ConfigDict with plain keywords.`)
  }
  return [...(found?.entries ?? [])]
}

function ownConfig(cls: Class): [string, Term][] {
  const entries: [string, Term][] = []
  const isModel =
    !cls.externals.has('typing.TypedDict') && !cls.decorators.some(({ name }) => name?.endsWith('dataclass'))
  for (const name of isModel ? ['Config', 'model_config'] : ['__pydantic_config__']) {
    const symbol = ownMember(cls, name)
    const config = symbol && classOf(original(symbol))
    if (config) entries.push(...fromClass(config))
    else if (symbol?.kind === 'variable' && name !== 'Config') entries.push(...fromTerm(symbol.value, cls))
  }
  for (const { name, args, keywords } of cls.decorators) {
    if (!name?.startsWith('pydantic.')) continue
    const given = keywords.get('config') ?? (name === 'pydantic.with_config' ? args[0] : undefined)
    entries.push(...(given ? fromTerm(given, cls) : name === 'pydantic.with_config' ? keywords : []))
  }
  const passed = cls.keywords.get('__config__')
  if (passed && passed.node.kind !== 'none') entries.push(...fromTerm(passed, cls))
  return [
    ...entries,
    ...[...cls.keywords].filter(([name]) => name === 'extra' || FIELD_SETTINGS.includes(name)),
  ]
}

const NO_CONFIG: Config = new Map()

export const configOf: (cls: Class) => Config = perClass(
  (cls) => {
    const own = ownConfig(cls)
    const inherited = cls.parents.map(configOf).filter((config) => config.size > 0)
    if (own.length === 0 && inherited.length < 2) return inherited[0] ?? NO_CONFIG
    // Of two bases, Pydantic 2 lets the later one win, against the order that Python gives methods.
    if (pydanticVersion(cls) === 1) inherited.reverse()
    return new Map([...inherited.flatMap((config) => [...config]), ...own])
  },
  () => NO_CONFIG,
)

export const hasNoConfig = (cls: Class): boolean => configOf(cls).size === 0

type Overrides = [name: string, override: Override][]

const TEMPORAL = ['datetime.datetime', 'datetime.date', 'datetime.time', 'datetime.timedelta']
const CONSTRAINED_TEMPORAL =
  'AwareDatetime NaiveDatetime PastDatetime FutureDatetime PastDate FutureDate condate'
    .split(' ')
    .map((name) => `pydantic.${name}`)

/** Pydantic 1 merges the encoders of a class with those of its bases. */
function encoders(cls: Class, config: Config, dialect: 1 | 2 | undefined): Overrides {
  const configs = dialect === 1 ? mro(cls).toReversed().map(configOf) : [config]
  return encoderOverrides([...new Set(configs.flatMap((each) => each.get('json_encoders') ?? []))])
}

function overridesOf(cls: Class, config: Config, dialect: 1 | 2 | undefined, { view }: Context): Overrides {
  const overrides: Overrides = dialect === 2 ? [['builtins.complex', () => STRING]] : []
  const numbers = (names: readonly string[]): void => {
    for (const name of names) overrides.push([name, () => FLOAT])
  }
  if (view === 'output') {
    const temporal = textOf(config.get('ser_json_temporal'))
    if (temporal && temporal !== 'iso8601') numbers([...TEMPORAL, ...CONSTRAINED_TEMPORAL])
    else if (!temporal && textOf(config.get('ser_json_timedelta')) === 'float')
      numbers(['datetime.timedelta'])
    // Pydantic 1 sends a plain dataclass or TypedDict with its own encoders too.
    if (dialect === 1 || (!dialect && declaredVersion(cls.symbol.scope.module)?.startsWith('1.')))
      numbers(['datetime.timedelta', 'decimal.Decimal', 'pydantic.condecimal', 'pydantic.ConstrainedDecimal'])
    if (textOf(config.get('ser_json_inf_nan')) === 'strings')
      overrides.push([
        'builtins.float',
        () => union([FLOAT, ...['Infinity', '-Infinity', 'NaN'].map(literal)]),
      ])
  } else if (dialect === 1)
    overrides.push(['datetime.timedelta', () => union([FLOAT, formatted('duration')])])

  const lengths = new Map<string, Term>()
  for (const end of ['min', 'max']) {
    const term = config.get(`str_${end}_length`) ?? config.get(`${end}_anystr_length`)
    if (term) lengths.set(`${end}_length`, term)
  }
  if (lengths.size > 0 && view === 'input')
    overrides.push(['builtins.str', (context) => constrained(STRING, lengths, context)])
  return view === 'output' ? [...overrides, ...encoders(cls, config, dialect)] : overrides
}

/** The config that holds for a class: its own, or else that of the model around it. */
export const configIn = (cls: Class, context: Context): Config => {
  const own = configOf(cls)
  return own.size === 0 && context.config ? context.config : own
}

const REACHING_SETTINGS = [
  'alias_generator',
  'ser_json_temporal',
  'ser_json_timedelta',
  'ser_json_inf_nan',
  'json_encoders',
]

export function configuredContext(cls: Class, dialect: 1 | 2 | undefined, context: Context): Context {
  const config = configIn(cls, context)
  const reaches = dialect !== 1 && REACHING_SETTINGS.some((name) => config.has(name))
  return {
    ...context,
    overrides: new Map(overridesOf(cls, config, dialect, context)),
    config: reaches ? config : undefined,
  }
}

export function extraOf(cls: Class, context: Context): Extra {
  const extra = textOf(configOf(cls).get('extra'))
  if (extra !== 'allow') return extra === 'forbid' ? extra : undefined
  const typed = extraAnnotation(cls)
  const type = typed ? convert(typed, configuredContext(cls, 2, context)) : UNKNOWN
  const dict = type.kind === 'union' ? type.members[0] : type
  return dict?.kind === 'map' ? dict.values : UNKNOWN
}

const extraAnnotation: (cls: Class) => Term | undefined = perClass(
  (cls) =>
    cls.attributes.find(({ name }) => name === '__pydantic_extra__')?.annotation ??
    cls.parents.map(extraAnnotation).find(Boolean),
)
