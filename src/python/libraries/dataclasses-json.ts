/** What dataclasses-json makes of a dataclass: its keys, what it leaves out, and dates as timestamps. */

import { FLOAT } from '../../model/build.js'
import type { Context, Library } from '../declare/library.js'
import type { Draft } from '../declare/records.js'
import { callOf, entriesOf, externalName, isNone, resultOf, textOf } from '../declare/values.js'
import { type Class, type Member, mro } from '../interpret/classes.js'
import { each } from '../interpret/natives.js'
import { spell } from '../interpret/program.js'
import type { Term } from '../interpret/terms.js'
import type { Dumper } from './dumpers.js'
import { onText } from './humps.js'
import { warnOfAlias } from './pydantic/aliases.js'
import { returnType } from './pydantic/returns.js'

const DECORATOR = 'dataclasses_json.dataclass_json'
const MIXIN = 'dataclasses_json.DataClassJsonMixin'

const withFirst = (text: string, change: (letter: string) => string): string => text.replace(/^./u, change)
const lower = (text: string): string => text.toLowerCase()
const upper = (text: string): string => text.toUpperCase()

const camel = (name: string): string =>
  withFirst(name.replace(/^[-_.]/, ''), lower).replace(/(?<=.)[-_.\s]([a-z0-9])/g, (_, letter: string) =>
    upper(letter),
  )
const snake = (name: string): string =>
  withFirst(name.replace(/[-.\s]/g, '_'), lower).replace(/[A-Z0-9]/g, (letter, at: number) =>
    at > 0 ? `_${lower(letter)}` : letter,
  )

type Settings = ReadonlyMap<string, Term>

/** The keywords of a `config(…)`, also where it is indexed as `config(…)['dataclasses_json']`. */
function settingsIn(term: Term | undefined): Settings | undefined {
  const call = callOf(term)
  return call?.name === 'dataclasses_json.config' ? call.keywords : entriesOf(term)?.entries
}

function given(settings: Settings | undefined, name: string): Term | undefined {
  const term = settings?.get(name)
  return isNone(term) ? undefined : term
}

function classCase(cls: Class): Term | undefined {
  for (const owner of mro(cls)) {
    const decorated = given(owner.decorators.find(({ name }) => name === DECORATOR)?.keywords, 'letter_case')
    if (decorated) return decorated
    const written = owner.members.get('dataclass_json_config')?.value
    if (!written) continue
    if (!settingsIn(written) && !isNone(written)) warnOfAlias(written)
    return given(settingsIn(written), 'letter_case')
  }
  return undefined
}

/** A `field_name` goes through the field's own `letter_case`, but not through that of the class. */
function keyOf(name: string, own: Settings | undefined, cls: Class): string | undefined {
  const renamed = given(own, 'field_name')
  const change = given(own, 'letter_case') ?? (renamed ? undefined : classCase(cls))
  const base = renamed ? textOf(renamed) : name
  const key = change && base !== undefined ? textOf(resultOf(change, [base])) : base
  const cause = change ?? renamed
  if (cause && key === undefined) warnOfAlias(cause)
  return cause && key
}

function adjust(
  field: Draft,
  member: Member,
  metadata: Term | undefined,
  cls: Class,
  context: Context,
): Draft | undefined {
  const own =
    callOf(metadata)?.name === 'dataclasses_json.config'
      ? settingsIn(metadata)
      : settingsIn(entriesOf(metadata)?.entries.get('dataclasses_json'))
  field.key = keyOf(member.name, own, cls) ?? field.key
  if (context.view === 'input') return field
  const [exclude, encoder] = [given(own, 'exclude'), given(own, 'encoder')]
  const rule = exclude && externalName(exclude)
  if (rule === 'dataclasses_json.Exclude.ALWAYS') return undefined
  if (exclude && rule !== 'dataclasses_json.Exclude.NEVER') field.optional = true
  const { type } = field
  if (encoder) field.type = returnType(encoder, spell(encoder.node), context, { type: () => type })
  return field
}

export const DATACLASSES_JSON: Dumper = {
  dumps: (cls) =>
    cls.externals.has(MIXIN) ||
    mro(cls).some(({ decorators }) => decorators.some(({ name }) => name === DECORATOR)),
  overrides: [['datetime.datetime', () => FLOAT]],
  adjust,
}

export const dataclassesJson: Library = {
  packages: ['dataclasses_json'],
  canonical: (name) => name.replace(/^dataclasses_json\.(api|cfg)\./, 'dataclasses_json.'),
  names: [MIXIN, ...each('dataclasses_json', 'config LetterCase Exclude')],
  decorators: [DECORATOR],
  functions: {
    'dataclasses_json.LetterCase.CAMEL': onText(camel),
    'dataclasses_json.LetterCase.PASCAL': onText((name) => withFirst(camel(name), upper)),
    'dataclasses_json.LetterCase.SNAKE': onText(snake),
    'dataclasses_json.LetterCase.KEBAB': onText((name) => snake(name).replaceAll('_', '-')),
  },
}
