/** `TypedDict` and `NamedTuple`. */

import type { Shape } from '../../model/declarations.js'
import type { Field } from '../../model/types.js'
import { convert } from '../declare/convert.js'
import type { ClassKind, Context, Library, RecordRules } from '../declare/library.js'
import { annotatedMembers, basicField, flatFields } from '../declare/records.js'
import { flagOf } from '../declare/values.js'
import { call } from '../interpret/calls.js'
import { Class, mro } from '../interpret/classes.js'
import { dictOf, instanceOf, tupleOf } from '../interpret/heap.js'
import type { Behaviour } from '../interpret/natives.js'
import { Term } from '../interpret/terms.js'
import { argument, known, native } from '../interpret/values.js'
import { classOfRows, keywordRows, rowsOf } from './class-calls.js'
import { type InitField, alongDescent, initialiser, parametersFrom } from './initialisers.js'
import { hasNoConfig } from './pydantic/config.js'
import { configurableMembers, pydanticRules } from './pydantic/records.js'

function keyword(cls: Class, name: string): Term | undefined {
  const own = cls.keywords.get(name)
  if (own || cls.parents.length === 0) return own
  return mro(cls)
    .find(({ keywords }) => keywords.has(name))
    ?.keywords.get(name)
}

const validated = pydanticRules({
  members: configurableMembers,
  adjust(field, { owner }, { qualifiers }) {
    const required =
      qualifiers.has('Required') ||
      (!qualifiers.has('NotRequired') && flagOf(owner.keywords.get('total')) !== false)
    field.optional ||= !required && !field.defaulted
    field.readonly = qualifiers.has('ReadOnly') || undefined
    return field
  },
})

const TYPED_DICT: ClassKind = {
  role: 'data',
  adopts: hasNoConfig,
  record: {
    ...validated,
    winner: 'last base',
    extra(cls, context) {
      const items = keyword(cls, 'extra_items')
      return items
        ? convert(items, context)
        : flagOf(keyword(cls, 'closed'))
          ? 'forbid'
          : validated.extra?.(cls, context)
    },
  },
}

export function tupleShape(fields: readonly Field[]): Shape {
  const required = fields.findLastIndex(({ optional }) => !optional)
  const elements = fields.map(({ type, name }, index) => ({
    type,
    label: name,
    optional: index > required || undefined,
  }))
  return { kind: 'alias', type: { kind: 'tuple', elements } }
}

const tupleRecord: RecordRules = {
  // A subclass of a named tuple can add methods, but no fields.
  members: (owner) => (owner.parents.length === 0 ? annotatedMembers(owner) : []),
  fields: () => (member, context) =>
    basicField(member, convert(member.annotation, context), member.value !== undefined, context),
}

const NAMED_TUPLE: ClassKind = {
  role: 'data',
  record: tupleRecord,
  shape: (cls: Class, context: Context) => tupleShape(flatFields(cls, context)),
  adopts: () => true,
}

const UNTYPED_TUPLE: ClassKind = { ...NAMED_TUPLE, role: 'other' }

export const MAKES_DICT: Behaviour = { construct: (_, site) => call(known('builtins.dict'), site) }

const tupleFields = (cls: Class): InitField[] =>
  alongDescent(cls, tupleRecord.members).map((member) => ({
    member,
    key: member.name,
    default: member.value,
    factory: undefined,
    init: true,
  }))

const MAKES_TUPLE: Behaviour = {
  construct(cls, site) {
    const self = instanceOf(cls, site)
    initialiser(self, tupleFields(cls), '').call(site)
    return Object.assign(self, { primitive: tupleOf([...self.keywords.values()], site) })
  },
  attribute: (self, name) => (name === '_asdict' ? native((site) => dictOf(site, self.keywords)) : undefined),
  signature: (cls) => parametersFrom(tupleFields(cls)),
}

export const typedClasses: Library = {
  packages: [],
  functions: {
    'collections.namedtuple': (call) =>
      classOfRows(call, [known('collections.namedtuple')], rowsOf(argument(call, 1, 'field_names'))),
    'typing.TypedDict'(call) {
      const listed = argument(call, 1, 'fields')
      const keywords = new Map(
        [...call.keywords].filter(([name]) => !['total', 'closed', 'extra_items'].includes(name)),
      )
      return classOfRows(
        call,
        [known('typing.TypedDict')],
        listed ? rowsOf(listed) : keywordRows({ keywords }),
      )
    },
    'typing.NamedTuple': (call) =>
      classOfRows(
        call,
        [known('typing.NamedTuple')],
        call.args[1] ? rowsOf(call.args[1]) : keywordRows(call),
      ),
  },
  behaviours: {
    'typing.TypedDict': MAKES_DICT,
    'typing.NamedTuple': MAKES_TUPLE,
    'collections.namedtuple': MAKES_TUPLE,
  },
  kind({ externals }) {
    if (externals.has('typing.TypedDict')) return TYPED_DICT
    if (externals.has('collections.namedtuple')) return UNTYPED_TUPLE
    return externals.has('typing.NamedTuple') ? NAMED_TUPLE : undefined
  },
}
