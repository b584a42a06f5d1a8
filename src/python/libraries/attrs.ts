/** attrs: what `asdict` gives goes out, and what the constructor takes comes in. */

import { convert } from '../declare/convert.js'
import { kindOf } from '../declare/kinds.js'
import type { ClassKind, Library, RecordRules } from '../declare/library.js'
import { basicField, defaultKey, withNoneDefault } from '../declare/records.js'
import { type Described, externalName, flagOf, textOf } from '../declare/values.js'
import { type Attribute, Class, type Member, memberOf } from '../interpret/classes.js'
import { type Behaviour, each } from '../interpret/natives.js'
import { spell, warn } from '../interpret/program.js'
import { Term, siteOf, termAt } from '../interpret/terms.js'
import { unknown } from '../interpret/unknown.js'
import { type Call, type Instance, type Slot, argument } from '../interpret/values.js'
import { memo } from '../query/memo.js'
import type { FunctionStatement } from '../syntax/summary.js'
import { type Rows, basesIn, decoratedBy, makeClass, rowsOf } from './class-calls.js'
import {
  type InitField,
  alongDescent,
  initialiser,
  isClassVariable,
  parametersFrom,
  specIn,
} from './initialisers.js'

const MODERN = each('attrs', 'define mutable frozen')
const CLASSIC = each('attrs', 's attrs attributes')
const DECORATORS = new Set([...MODERN, ...CLASSIC, 'attrs.dataclass', 'attrs.make_class'])
const FIELDS = new Set(each('attrs', 'field ib attrib attr'))

const decoratorOf = (cls: Class): Instance | undefined =>
  cls.decorators.find(({ name }) => DECORATORS.has(name ?? ''))

function fieldCall(value: Term | undefined): Described | undefined {
  const call = specIn(value)
  return FIELDS.has(call?.name ?? '') ? call : undefined
}

/** The fields that are listed outside the body: `{"size": field()}`, or names alone. */
const listed = ({ rows }: Rows): Attribute[] =>
  rows.map(([name, { node, scope }, value]) => ({ name, node, scope, annotation: undefined, value }))

function classFromCall(call: Call): Slot {
  const rows = rowsOf(argument(call, 1, 'attrs'))
  return decoratedBy(
    'attrs.make_class',
    call,
    makeClass(call, basesIn(argument(call, 2, 'bases')), listed(rows), rows.open),
  )
}

function members(owner: Class): Member[] {
  const decorator = decoratorOf(owner)
  if (!decorator) return []
  const these = decorator.keywords.get('these')
  const given = decorator.name === 'attrs.make_class' ? owner.attributes : these && listed(rowsOf(these))
  if (given) return given.map((attribute) => memberOf(attribute, owner))
  const explicit = owner.attributes.filter(({ value }) => fieldCall(value))
  // `define` goes by annotations until it meets a `field()` without one.
  const usual = MODERN.includes(decorator.name ?? '')
    ? explicit.every(({ annotation }) => annotation)
    : decorator.name === 'attrs.dataclass'
  const annotated = flagOf(decorator.keywords.get('auto_attribs')) ?? usual
  return annotated ? owner.attributes.filter((each) => each.annotation && !isClassVariable(each)) : explicit
}

function hasDefault({ name, value, owner }: Member, call: Described | undefined): boolean {
  if (!call) return value !== undefined
  const given = argument(call, 0, 'default')
  if ((given && externalName(given) !== 'attrs.NOTHING') || call.keywords.has('factory')) return true
  return defaultMethod(name, owner) !== undefined
}

/** The method under `@name.default`. */
const defaultMethod = (name: string, { members: all }: Class): Member | undefined =>
  [...all.values()].find(({ node }) =>
    (node as Partial<FunctionStatement>).decorators?.some((each) => spell(each) === `${name}.default`),
  )

const record: RecordRules = {
  members,
  fields: () => (member, context) => {
    const call = fieldCall(member.value)
    const annotation = member.annotation ?? call?.keywords.get('type')
    if (context.view === 'input' && flagOf(call?.keywords.get('init')) === false) return undefined
    if (!annotation) {
      warn(
        'unsupported-type',
        member,
        `${member.owner.name}.${member.name} has no annotation, so it is unknown. Annotate it, or map it with typeMap.`,
      )
    }
    const given = call ? argument(call, 0, 'default') : member.value
    const type = withNoneDefault(convert(annotation, context), given, context)
    const field = basicField(member, type, hasDefault(member, call), context)
    const decorator = decoratorOf(member.owner)
    const readonly =
      decorator?.name === 'attrs.frozen' || flagOf(decorator?.keywords.get('frozen')) || undefined
    if (context.view === 'output') return { ...field, readonly }
    const key =
      textOf(call?.keywords.get('alias')) ?? defaultKey(member.name.replace(/^_+/, ''), member.scope)
    return { ...field, key, readonly }
  },
}

const ATTRS: ClassKind = { role: 'data', record }

const fieldsOfClass = memo((cls: Class): InitField[] =>
  alongDescent(cls, members).map((member) => {
    const spec = fieldCall(member.value)
    const written = spec ? argument(spec, 0, 'default') : member.value
    const wrapped = specIn(written)?.name === 'attrs.Factory' ? specIn(written) : undefined
    const method = spec && defaultMethod(member.name, member.owner)
    const isLate =
      method !== undefined || (wrapped !== undefined && flagOf(argument(wrapped, 1, 'takes_self')) === true)
    return {
      member,
      key: textOf(spec?.keywords.get('alias')) ?? member.name.replace(/^_+/, ''),
      default: isLate ? termAt(member, unknown(siteOf(member))) : wrapped ? undefined : written,
      factory: wrapped?.args[0] ?? spec?.keywords.get('factory'),
      init: flagOf(spec?.keywords.get('init')) !== false,
    }
  }),
)

const BEHAVIOUR: Behaviour = {
  hides: (cls, name) => fieldCall(cls.members.get(name)?.value) !== undefined,
  attribute: (self, name) =>
    (name === '__init__' || name === '__attrs_init__') && self.cls.kind === 'class'
      ? initialiser(self, fieldsOfClass(self.cls), '__attrs_post_init__')
      : undefined,
  signature: (cls) => (cls.members.has('__init__') ? undefined : parametersFrom(fieldsOfClass(cls))),
}

export const attrs: Library = {
  packages: ['attr', 'attrs'],
  builtOn: true,
  canonical: (name) => name.replace(/^attr\b/, 'attrs'),
  names: [...DECORATORS, ...FIELDS, 'attrs.Factory'],
  functions: { 'attrs.make_class': classFromCall },
  decorators: [...DECORATORS],
  behaviours: Object.fromEntries([...DECORATORS].map((name) => [name, BEHAVIOUR])),
  kind: (cls) =>
    decoratorOf(cls) || cls.parents.some((parent) => kindOf(parent) === ATTRS) ? ATTRS : undefined,
}
