/** The columns of a mapped class, each as the annotation that its value would have. */

import { peel } from '../../declare/annotations.js'
import { externalName, flagOf } from '../../declare/values.js'
import type { Class, Member } from '../../interpret/classes.js'
import { all } from '../../interpret/natives.js'
import { quietly } from '../../interpret/program.js'
import { type Term, force, termAt } from '../../interpret/terms.js'
import { type Arguments, type Place, type Slot, is, known } from '../../interpret/values.js'
import { memo } from '../../query/memo.js'
import { alongDescent, specIn } from '../initialisers.js'

export interface Column {
  readonly name: string
  readonly annotation: Term
  /** It is a relationship. */
  readonly isLink: boolean
  /** It is loaded only when it is asked for. */
  readonly isDeferred: boolean
}

/** By the name of a column type in lower case, since `Integer` and `INTEGER` hold the same. */
const CLASSES: Readonly<Record<string, string>> = {
  ...all('', 'integer int biginteger bigint smallinteger smallint', 'builtins.int'),
  ...all('', 'string text unicode unicodetext varchar char nvarchar citext', 'builtins.str'),
  ...all('', 'float double real double_precision', 'builtins.float'),
  ...all('', 'numeric decimal', 'decimal.Decimal'),
  ...all('', 'datetime timestamp', 'datetime.datetime'),
  ...all('', 'largebinary blob bytea', 'builtins.bytes'),
  '.boolean': 'builtins.bool',
  '.date': 'datetime.date',
  '.time': 'datetime.time',
  '.interval': 'datetime.timedelta',
  '.uuid': 'uuid.UUID',
}

const ownName = (name: string | undefined): string | undefined =>
  name?.startsWith('sqlalchemy.') ? name.replace(/.*\./, '') : undefined

const formOf = (name: string, inner: Term, at: Place): Term =>
  termAt(at, { kind: 'subscripted', origin: termAt(at, known(name)), args: [inner] })

/** The Python type behind a column type, such as `String(30)` or `Enum(Colour)`. */
function heldBy(slot: Slot, at: Place): Term | undefined {
  const value = force(slot)
  const name = ownName(is(value, 'instance') || is(value, 'external') ? value.name : undefined)?.toLowerCase()
  const { args = [], keywords } = is(value, 'instance') ? value : ({} as Partial<Arguments>)
  const [first] = args
  if (name === 'enum') return first && is(force(first), 'class') ? first : termAt(at, known('builtins.str'))
  if (name === 'array') {
    const item = first && !keywords?.has('dimensions') ? heldBy(first, at) : undefined
    return item && formOf('builtins.list', item, at)
  }
  const decimal = flagOf(keywords?.get('asdecimal'))
  const cls = decimal === undefined ? CLASSES[`.${name}`] : decimal ? 'decimal.Decimal' : 'builtins.float'
  return cls === undefined ? undefined : termAt(at, known(cls))
}

const MAKERS = /^(Column|mapped_column|relationship|column_property|deferred|composite|query_expression)$/

export function columnOf(member: Member): Column | undefined {
  const { name, annotation, value } = member
  if (name.startsWith('__')) return undefined
  const any = termAt(member, known('typing.Any'))
  if (member.defined) {
    const fn = member.defined === 'function' ? force(value) : undefined
    const isDeclared =
      is(fn, 'function') && fn.decorators.some((each) => ownName(each.name) === 'declared_attr')
    return isDeclared ? { name, annotation: any, isLink: false, isDeferred: true } : undefined
  }
  const whole = annotation && force(quietly(member, () => peel(annotation).core))
  const mapped =
    is(whole, 'subscripted') && ownName(externalName(whole.origin)) === 'Mapped' ? whole.args[0] : undefined
  const spec = specIn(value)
  const maker = ownName(spec?.name) ?? ''
  if (!mapped && !MAKERS.test(maker)) return undefined
  // `Annotated[int, mapped_column(nullable=True)]` says the same as a value.
  const calls = [...(mapped ? quietly(member, () => peel(mapped).metadata) : []), ...(spec ? [spec] : [])]
  const flag = (keyword: string): boolean | undefined => {
    const given = calls.findLast(({ keywords }) => keywords.has(keyword))?.keywords.get(keyword)
    return given && (flagOf(given) ?? keyword !== 'primary_key')
  }
  const stated = [...(spec?.args ?? []), ...[spec?.keywords.get('type_') ?? []].flat()]
  const core =
    mapped ??
    (/Column$|_column$/.test(maker) ? stated.map((each) => heldBy(each, member)).find(Boolean) : undefined)
  const isNullable = flag('nullable') ?? (!mapped && !flag('primary_key'))
  return {
    name,
    annotation: !core ? any : isNullable ? formOf('typing.Optional', core, member) : core,
    isLink: maker === 'relationship',
    isDeferred: /^(deferred|query_expression|composite)$/.test(maker) || !!flag('deferred'),
  }
}

/** With its relationships, and those of its bases and mixins. */
export const columnsOf = memo(
  (cls: Class): readonly Column[] =>
    alongDescent(cls, ({ members }) => [...members.values()]).flatMap((member) => columnOf(member) ?? []),
  () => [],
)
