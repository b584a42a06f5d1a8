/** msgspec's `Struct`. */

import { NEVER, STRING, UNKNOWN, typeOfValue } from '../../model/build.js'
import type { Field } from '../../model/types.js'
import { mayBeLeftOut, peel } from '../declare/annotations.js'
import { convert } from '../declare/convert.js'
import { docText } from '../declare/docs.js'
import { pathOf, qualifiedName } from '../declare/entities.js'
import type { ClassKind, Context, Library, RecordRules } from '../declare/library.js'
import { annotatedMembers, basicField, defaultKey, flatFields, withNoneDefault } from '../declare/records.js'
import {
  type Described,
  callOf,
  externalName,
  flagOf,
  isNone,
  plainOf,
  resultOf,
  textOf,
  toJson,
} from '../declare/values.js'
import { title } from '../interpret/builtins/strings.js'
import { Class, type Member, mro } from '../interpret/classes.js'
import { entryOf, gapIn } from '../interpret/heap.js'
import { each } from '../interpret/natives.js'
import { positionOf, warn } from '../interpret/program.js'
import { Term, force } from '../interpret/terms.js'
import { argument, is, isPrimitive, known } from '../interpret/values.js'
import { memo } from '../query/memo.js'
import { basesIn, classOfRows, rowsOf } from './class-calls.js'
import { constrained } from './constraints.js'
import { warnOfAlias } from './pydantic/aliases.js'
import { tupleShape } from './typed-classes.js'

const isStruct = ({ externals }: Class): boolean => externals.has('msgspec.Struct')

/** The first base wins, and a tag that is `None` is inherited. */
const optionsOf: (cls: Class) => ReadonlyMap<string, Term> = memo((cls: Class) => {
  const inherited = cls.parents.toReversed().flatMap((parent) => [...optionsOf(parent)])
  return new Map([
    ...inherited,
    ...[...cls.keywords].filter(([name, term]) => name === 'rename' || !isNone(term)),
  ])
})

function fieldCall(value: Term | undefined): Described | undefined {
  const call = callOf(value)
  return call?.name === 'msgspec.field' ? call : undefined
}

function joinWords(name: string, style: string): string {
  const [, start = '', rest = ''] = /^(_*)(.*)$/s.exec(name) ?? []
  const words = rest.split('_').filter(Boolean)
  if (style === 'kebab') return words.join('-')
  return start + words.map((word, index) => (index === 0 && style === 'camel' ? word : title(word))).join('')
}

/** A field keeps the name that the class which declares it gave it, if that gave it any. */
function renamed({ name, owner, value }: Member): string | undefined {
  const given = textOf(fieldCall(value)?.keywords.get('name'))
  const rename = optionsOf(owner).get('rename')
  const how = plainOf(rename)
  if (given !== undefined || !rename || how === null) return given
  if (how === 'lower') return name.toLowerCase()
  if (how === 'upper') return name.toUpperCase()
  if (typeof how === 'string') return joinWords(name, how)
  const key = is(how, 'dict') ? force(entryOf(how, name) ?? gapIn(how) ?? null) : resultOf(rename, [name])
  if (key !== null && typeof key !== 'string') warnOfAlias(rename)
  return typeof key === 'string' ? key : undefined
}

/** No field can have this name. */
const TAG = '<tag>'

function isTagged(cls: Class): boolean {
  const options = optionsOf(cls)
  return force(options.get('tag')) !== false && (options.has('tag') || options.has('tag_field'))
}

function tagField(cls: Class, { view }: Context): Field | undefined {
  if (!isTagged(cls)) return undefined
  const options = optionsOf(cls)
  const term = options.get('tag')
  const given = term ? force(term) : true
  const name = pathOf(cls)
  const value = toJson(
    given === true ? name : term && !isPrimitive(plainOf(given)) ? resultOf(term, [name]) : given,
  )
  if (value === undefined && term) {
    warn(
      'dynamic-value',
      term,
      `Cannot work out the tag of ${qualifiedName(cls)}, so it is any string. Write it as a literal.`,
    )
  }
  const key = textOf(options.get('tag_field')) ?? 'type'
  // Only a union needs the tag to decode an object; in an array it holds the first place.
  const optional = view === 'input' && !flagOf(options.get('array_like'))
  return {
    key,
    name: TAG,
    type: value === undefined ? STRING : typeOfValue(value),
    optional,
    position: positionOf(cls),
  }
}

const record: RecordRules = {
  members: (owner) => [
    {
      name: TAG,
      node: owner.node,
      scope: owner.scope,
      annotation: undefined,
      value: undefined,
      owner,
    },
    ...(isStruct(owner) ? annotatedMembers(owner) : []),
  ],
  inheritsAlike: (cls, base) =>
    ['omit_defaults', 'frozen'].every((name) => optionsOf(cls).get(name) === optionsOf(base).get(name)),
  fields: (cls) => (member, context, shadowed) => {
    if (!member.annotation) return tagField(cls, context)
    const { core, qualifiers, metadata } = peel(member.annotation)
    if (qualifiers.has('ClassVar')) return undefined
    const call = fieldCall(member.value)
    const given = call ? (call.keywords.get('default') ?? call.keywords.get('default_factory')) : member.value
    const defaulted = given !== undefined && externalName(given) !== 'msgspec.NODEFAULT'
    const options = optionsOf(cls)
    const omitted = defaulted && !!flagOf(options.get('omit_defaults'))
    const unset =
      context.view === 'output' && (mayBeLeftOut(member.annotation, given) || mayBeLeftOut(core, given))
    const type = withNoneDefault(convert(member.annotation, context), omitted ? undefined : given, context)
    const field = basicField(member, type, defaulted, context, metadata)
    return {
      ...field,
      key: renamed(member) ?? (shadowed && renamed(shadowed)) ?? defaultKey(member.name, member.scope),
      optional: field.optional || omitted || unset,
      readonly: flagOf(options.get('frozen')) || undefined,
      doc:
        field.doc ??
        docText(
          metadata.findLast(({ keywords }) => keywords.has('description'))?.keywords.get('description'),
        ),
    }
  },
  extra: (cls) => (flagOf(optionsOf(cls).get('forbid_unknown_fields')) ? 'forbid' : undefined),
}

const STRUCT: ClassKind = {
  role: 'data',
  record,
  tag: (cls) => (isTagged(cls) ? TAG : undefined),
  shape(cls, context) {
    if (!flagOf(optionsOf(cls).get('array_like'))) return undefined
    const line = mro(cls)
    const isLate = ({ name }: Field): boolean =>
      !!flagOf(
        line.find(({ attributes }) => attributes.some((each) => each.name === name))?.keywords.get('kw_only'),
      )
    // Keyword-only fields come after all others.
    const fields = flatFields(cls, context).toSorted((a, b) => Number(isLate(a)) - Number(isLate(b)))
    return tupleShape(fields.map((field) => (field.name === TAG ? { ...field, name: 'tag' } : field)))
  },
}

export const msgspec: Library = {
  packages: ['msgspec'],
  builtOn: true,
  names: each('msgspec', 'Struct field UNSET'),
  types: { 'msgspec.Raw': UNKNOWN, 'msgspec.UnsetType': NEVER },
  absences: each('msgspec', 'UNSET UnsetType'),
  metadata: { 'msgspec.Meta': (call, inner, context) => constrained(inner(), call.keywords, context) },
  functions: {
    'msgspec.defstruct': (call) =>
      classOfRows(
        call,
        [...basesIn(call.keywords.get('bases')), known('msgspec.Struct')],
        rowsOf(argument(call, 1, 'fields')),
      ),
  },
  kind: (cls) => (isStruct(cls) ? STRUCT : undefined),
}
