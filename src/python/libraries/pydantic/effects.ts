/** What a class's Pydantic config does to the types of its fields, and to keys beyond them. */

import { FLOAT, STRING, UNKNOWN, formatted, literal, union } from '../../../model/build.js'
import type { View } from '../../../model/declarations.js'
import type { Extra } from '../../../model/types.js'
import { convert } from '../../declare/convert.js'
import { inherited } from '../../declare/entities.js'
import type { Context, Override } from '../../declare/library.js'
import { flagOf, textOf } from '../../declare/values.js'
import { Class, mro } from '../../interpret/classes.js'
import { Term } from '../../interpret/terms.js'
import { DUMPS_OBJECTS, IGNORES_REGEX, STRIPS_WHITESPACE, constrained } from '../constraints.js'
import { type Config, configIn, configOf } from './config.js'
import { encoderOverrides } from './encoders.js'
import { declaredVersion } from './version.js'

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

const numbers = (names: readonly string[]): Overrides => names.map((name) => [name, () => FLOAT])

type Table = Context['overrides']

/** What holds without any config. */
const USUAL = {
  none: new Map() as Table,
  2: new Map([
    ['builtins.complex', () => STRING],
    [IGNORES_REGEX, () => STRING],
  ]) as Table,
  output1: new Map(
    numbers(['datetime.timedelta', 'decimal.Decimal', 'pydantic.condecimal', 'pydantic.ConstrainedDecimal']),
  ) as Table,
  input1: new Map([['datetime.timedelta', () => union([FLOAT, formatted('duration')])]]) as Table,
}

function usualOverrides(cls: Class, dialect: 1 | 2 | undefined, view: View): Table {
  if (dialect === 2) return USUAL[2]
  if (view === 'input') return dialect === 1 ? USUAL.input1 : USUAL.none
  // Pydantic 1 sends a plain dataclass or TypedDict with its own encoders too.
  return dialect === 1 || declaredVersion(cls.scope.module)?.startsWith('1.') ? USUAL.output1 : USUAL.none
}

function sentOverrides(config: Config): Overrides {
  const overrides: Overrides = []
  const temporal = textOf(config.get('ser_json_temporal'))
  if (temporal && temporal !== 'iso8601') overrides.push(...numbers([...TEMPORAL, ...CONSTRAINED_TEMPORAL]))
  else if (!temporal && textOf(config.get('ser_json_timedelta')) === 'float')
    overrides.push(...numbers(['datetime.timedelta']))
  if (textOf(config.get('ser_json_inf_nan')) === 'strings')
    overrides.push(['builtins.float', () => union([FLOAT, ...['Infinity', '-Infinity', 'NaN'].map(literal)])])
  return overrides
}

function acceptedOverrides(config: Config): Overrides {
  const lengths = new Map<string, Term>()
  for (const end of ['min', 'max']) {
    const term = config.get(`str_${end}_length`) ?? config.get(`${end}_anystr_length`)
    if (term) lengths.set(`${end}_length`, term)
  }
  return lengths.size > 0 ? [['builtins.str', (context) => constrained(STRING, lengths, context)]] : []
}

const REACHING_SETTING = /^(alias_generator|ser_json_(temporal|timedelta|inf_nan)|json_encoders)$/
const TYPE_SETTING =
  /^(ser_json_\w+|json_encoders|str_m\w+_length|(any)?str_strip_whitespace|m\w+_anystr_length)$/

/** Most classes share the config of a base. */
const effectsByConfig = (): WeakMap<Config, { readonly reaches: boolean; readonly changesTypes: boolean }> =>
  new WeakMap()

/** As the `config` of a context, one of these says that another library dumps the plain classes inside. */
export const FOREIGN_CONFIGS = new WeakSet<Config>()

export function configuredContext(cls: Class, dialect: 1 | 2 | undefined, context: Context): Context {
  if (context.config && dialect === undefined && FOREIGN_CONFIGS.has(context.config)) return context
  const config = configIn(cls, context)
  const effects = context.program.state(effectsByConfig)
  let effect = effects.get(config)
  if (!effect) {
    const has = (pattern: RegExp): boolean => [...config.keys()].some((name) => pattern.test(name))
    effects.set(config, (effect = { reaches: has(REACHING_SETTING), changesTypes: has(TYPE_SETTING) }))
  }
  let overrides = usualOverrides(cls, dialect, context.view)
  if (effect.changesTypes) {
    const own =
      context.view === 'input'
        ? acceptedOverrides(config)
        : [...sentOverrides(config), ...encoders(cls, config, dialect)]
    if (flagOf(config.get('str_strip_whitespace') ?? config.get('anystr_strip_whitespace')))
      own.push([STRIPS_WHITESPACE, () => STRING])
    overrides = new Map([...overrides, ...own])
  }
  return { ...context, overrides, config: effect.reaches && dialect !== 1 ? config : undefined }
}

const dumpingObjects = (table: Table): Table => new Map([...table, [DUMPS_OBJECTS, () => STRING]])
const PYTHON_MODE = { 1: dumpingObjects(USUAL.none), 2: dumpingObjects(USUAL[2]) }

/** For a framework that dumps to Python objects and encodes those itself, so that no setting for JSON counts. */
export const inPythonMode = (context: Context): Context =>
  context.view === 'input'
    ? context
    : { ...context, overrides: context.overrides.has(IGNORES_REGEX) ? PYTHON_MODE[2] : PYTHON_MODE[1] }

export function extraOf(cls: Class, context: Context): Extra {
  const extra = textOf(configOf(cls).get('extra'))
  if (extra !== 'allow') return extra === 'forbid' ? extra : undefined
  const typed = extraAnnotation(cls)
  if (!typed) return UNKNOWN
  const type = convert(typed, configuredContext(cls, 2, context))
  const dict = type.kind === 'union' ? type.members[0] : type
  return dict?.kind === 'map' ? dict.values : UNKNOWN
}

const extraAnnotation: (cls: Class) => Term | undefined = inherited(
  undefined,
  ({ plain }) => !plain,
  (cls) =>
    cls.attributes.find(({ name }) => name === '__pydantic_extra__')?.annotation ??
    cls.parents.map(extraAnnotation).find(Boolean),
)
