/** attrs: what `asdict` gives goes out, and what the constructor takes comes in. */

import { peel } from '../declare/annotations.js'
import { convert } from '../declare/convert.js'
import { kindOf } from '../declare/kinds.js'
import { type ClassKind, type Library, type RecordRules, each } from '../declare/library.js'
import { basicField, defaultKey, withNoneDefault } from '../declare/records.js'
import { flagOf, textOf } from '../evaluate/evaluate.js'
import { type Attribute, type ClassBody, type Member, asMember } from '../resolve/bodies.js'
import { type Call, argument, callOf } from '../resolve/calls.js'
import type { Class } from '../resolve/classes.js'
import { externalName } from '../resolve/names.js'
import { type Term, warn } from '../resolve/symbols.js'
import { basesIn, rowsOf } from './class-calls.js'

const MODERN = each('attrs', 'define mutable frozen')
const CLASSIC = each('attrs', 's attrs attributes')
const DECORATORS = new Set([...MODERN, ...CLASSIC, 'attrs.dataclass', 'attrs.make_class'])
const FIELDS = new Set(each('attrs', 'field ib attrib attr'))

const decoratorOf = (cls: Class): Call | undefined =>
  cls.decorators.find(({ name }) => DECORATORS.has(name ?? ''))

function fieldCall(value: Term | undefined): Call | undefined {
  const call = value && callOf(value)
  return FIELDS.has(call?.name ?? '') ? call : undefined
}

/** The fields that are listed outside the body: `{"size": field()}`, or names alone. */
function listed(term: Term | undefined): Attribute[] | undefined {
  return rowsOf(term)?.map(([name, { node, scope }, value]) => ({
    name,
    node,
    scope,
    annotation: undefined,
    value,
  }))
}

function makeClass(call: Call): ClassBody {
  const attributes = listed(argument(call, 1, 'attrs'))
  const bases = basesIn(argument(call, 2, 'bases'))
  return { bases, decorators: [call], attributes: attributes ?? [], open: !attributes }
}

function members(owner: Class): Member[] {
  const decorator = decoratorOf(owner)
  if (!decorator) return []
  const these = decorator.keywords.get('these')
  const given = decorator.name === 'attrs.make_class' ? owner.attributes : these && listed(these)
  if (given) return given.map((attribute) => asMember(attribute, owner))
  const explicit = owner.attributes.filter(({ value }) => fieldCall(value))
  // `define` goes by annotations until it meets a `field()` without one.
  const usual = MODERN.includes(decorator.name ?? '')
    ? explicit.every(({ annotation }) => annotation)
    : decorator.name === 'attrs.dataclass'
  const annotated = flagOf(decorator.keywords.get('auto_attribs')) ?? usual
  return annotated
    ? owner.attributes.filter(({ annotation }) => annotation && !peel(annotation).qualifiers.has('ClassVar'))
    : explicit
}

function hasDefault({ name, value, owner }: Member, call: Call | undefined): boolean {
  if (!call) return value !== undefined
  const given = argument(call, 0, 'default')
  if ((given && externalName(given) !== 'attrs.NOTHING') || call.keywords.has('factory')) return true
  const decorators = owner.methods.flatMap(({ node }) => node.decorators)
  return decorators.some(
    (node) =>
      node.kind === 'attribute' &&
      node.name === 'default' &&
      node.object.kind === 'name' &&
      node.object.id === name,
  )
}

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
        `${member.owner.symbol.name}.${member.name} has no annotation, so it is unknown. Annotate it, or map it with typeMap.`,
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

export const attrs: Library = {
  packages: ['attr', 'attrs'],
  canonical: (name) => name.replace(/^attr\b/, 'attrs'),
  names: [...DECORATORS, ...FIELDS, 'attrs.Factory'],
  classCalls: { 'attrs.make_class': makeClass },
  kind: (cls) =>
    decoratorOf(cls) || cls.parents.some((parent) => kindOf(parent) === ATTRS) ? ATTRS : undefined,
}
