/** Random models, a value of each of their types, and what their types mean. */

import fc from 'fast-check'
import { alternatives, asObject, createResolver } from '../../src/emit/resolver.js'
import {
  BOOLEAN,
  FLOAT,
  INTEGER,
  NULL,
  STRING,
  UNKNOWN,
  array,
  formatted,
  literal,
  map,
  ref,
  union,
} from '../../src/model/build.js'
import { link } from '../../src/model/link.js'

const TRICKY = [
  '"',
  "'",
  '"""',
  '\\',
  '\\N{x}',
  '\n',
  '\r',
  '\0',
  '\u2028',
  '\u202e',
  '*/',
  '${a}',
  '#',
  '{',
  ' ',
  'é',
  'ﬁ',
  '😀',
  'x',
]
const hostile = fc.array(fc.constantFrom(...TRICKY), { maxLength: 4 }).map((parts) => parts.join(''))

const KEYS =
  `a b id from class None content-type content_type from_ _id __proto__ __x 1st str int list dict date dt UUID Any
  Literal Field field Annotated Item Node T json copy schema model_config model_dump_x mro self keys name value Omittable`.split(
    /\s+/,
  )
const NAMES =
  `Item Node Field Any Literal Enum TypedDict BaseModel Generic Annotated TypeVar NotRequired Omittable T UUID
  list str None dt typing pydantic dataclasses Exception _Private $Odd ItemA Größe`.split(/\s+/)

const key = fc.oneof({ weight: 5, arbitrary: fc.constantFrom(...KEYS) }, hostile)
const doc = fc.option(hostile, { nil: undefined, freq: 2 })

export function modelOf(definitions) {
  const declarations = Object.entries(definitions).map(([name, { doc, input, ...shape }], index) => {
    const output = { params: [], ...shape }
    const position = { file: '/m.py', line: index + 1, column: 1 }
    return { id: name, name, module: 'm', path: name, position, doc, output, input: input ?? output }
  })
  return link([{ declarations, roots: new Set(Object.keys(definitions)), routes: [], diagnostics: [] }]).model
}

export const field = (name, type, more = {}) => ({ key: name, name, type, optional: false, ...more })

const fieldsOf = (type) =>
  fc.uniqueArray(
    fc
      .tuple(key, type, fc.boolean(), doc)
      .map(([name, inner, optional, text]) => field(name, inner, { optional, doc: text })),
    { selector: (each) => each.key, maxLength: 4 },
  )

/** A type may be an earlier declaration, but may only hold a later one, so that each has a finite value. */
function typeAmong(heads, index, depth = 2) {
  const scalar = fc.oneof(
    fc.constantFrom(STRING, INTEGER, FLOAT, BOOLEAN, NULL, UNKNOWN, formatted('date'), formatted('uuid')),
    fc.oneof(hostile, fc.integer({ min: -2, max: 2 }), fc.boolean()).map(literal),
    fc.constantFrom(
      { ...STRING, constraints: { minLength: 1, pattern: '^\\w' } },
      { ...INTEGER, constraints: { minimum: 1 } },
    ),
    ...(heads[index].generic ? [fc.constant({ kind: 'param', name: 'T' })] : []),
  )
  const to = (some) =>
    fc.tuple(fc.constantFrom(...some), scalar).map(([head, arg]) => ref(head.name, head.generic ? [arg] : []))
  const leaf = index > 0 ? fc.oneof(scalar, to(heads.slice(0, index))) : scalar
  if (depth === 0) return leaf
  const inner = typeAmong(heads, index, depth - 1)
  const held = fc.oneof(inner, to(heads))
  return fc.oneof(
    leaf,
    held.map(array),
    held.map((values) => map(STRING, values)),
    fc.array(inner, { minLength: 2, maxLength: 3 }).map(union),
    fc
      .array(inner, { maxLength: 2 })
      .map((items) => ({ kind: 'tuple', elements: items.map((type) => ({ type })) })),
    fieldsOf(inner).map((fields) => ({ kind: 'object', fields })),
  )
}

function shapeAmong(heads, index) {
  const type = typeAmong(heads, index)
  const params = heads[index].generic ? [{ name: 'T' }] : []
  const parents = heads.slice(0, index).filter((head) => head.kind === 'object')
  switch (heads[index].kind) {
    case 'alias':
      return fc.record({ kind: fc.constant('alias'), type, params: fc.constant(params), doc })
    case 'enum': {
      const members = (value) =>
        fc.uniqueArray(fc.record({ name: key, value, doc }), {
          selector: (each) => each.name,
          minLength: 1,
          maxLength: 3,
        })
      return fc.record({
        kind: fc.constant('enum'),
        members: fc.oneof(members(hostile), members(fc.nat(3))),
        doc,
      })
    }
    default: {
      const bases = fc
        .subarray(parents, { maxLength: Math.min(parents.length, 1) })
        .map((some) => some.map((head) => ref(head.name, head.generic ? [INTEGER] : [])))
      return fc.record({
        kind: fc.constant('object'),
        bases,
        fields: fieldsOf(type),
        params: fc.constant(params),
        doc,
      })
    }
  }
}

function withOverrides(model) {
  const resolver = createResolver(model, 'output')
  for (const { output } of model.declarations.values()) {
    const inherited = (output.bases ?? []).flatMap((base) => asObject(base, resolver).fields)
    for (const own of output.fields ?? []) own.overrides = inherited.some((each) => each.key === own.key)
  }
  return model
}

const head = fc
  .tuple(fc.constantFrom(...NAMES), fc.constantFrom('object', 'object', 'object', 'alias', 'enum'), fc.nat(3))
  .map(([name, kind, chance]) => ({ name, kind, generic: kind !== 'enum' && chance === 0 }))

const rootOf = (names) => ({
  kind: 'object',
  bases: [],
  fields: names.map((name, index) => field(`f${index}`, ref(name))),
})

const models = fc
  .uniqueArray(head, { selector: (each) => each.name, minLength: 4, maxLength: 8 })
  .chain((heads) =>
    fc.record(Object.fromEntries(heads.map(({ name }, index) => [name, shapeAmong(heads, index)]))),
  )
  .map((definitions) => withOverrides(modelOf({ ...definitions, Root: rootOf(Object.keys(definitions)) })))

/** Each has a class `Root` that holds a value of every other type. */
export const sampleModels = (seed, count) => fc.sample(models, { seed, numRuns: count })

/** A JSON value of the type, with every optional key or with none. */
export function valueOf(type, resolver, full, depth = 0) {
  const inner = (each) => valueOf(each, resolver, full, depth + 1)
  const [first] = alternatives(type, resolver)
  const fields = asObject(first, resolver)?.fields
  if (fields)
    return Object.fromEntries(
      fields.filter((each) => full || !each.optional).map((each) => [each.key, inner(each.type)]),
    )
  const some = full && depth < 3
  switch (first.kind) {
    case 'array':
      return some ? [inner(first.items)] : []
    case 'map':
      return some ? { k: inner(first.values) } : {}
    case 'tuple':
      return first.elements.map((element) => inner(element.type))
    case 'string':
      return { date: '2024-02-29', uuid: '00000000-0000-4000-8000-000000000000' }[first.format] ?? 'text'
    default:
      return first.value ?? { number: 7, boolean: true, unknown: 'anything' }[first.kind] ?? null
  }
}

/** A type unfolded some levels deep, free of names and order. `blur` removes what a language cannot say. */
export function meaning(type, resolver, blur = (each) => each, depth = 4) {
  if (depth === 0) return '…'
  const inner = (each) => meaning(each, resolver, blur, depth - 1)
  const one = (each) => {
    const object = asObject(each, resolver)
    if (object)
      return blur(object)
        .fields.map((own) => `${JSON.stringify(own.key)}${own.optional ? '?' : ''}: ${inner(own.type)}`)
        .toSorted()
        .join()
        .replace(/^|$/g, '¦')
    const { kind, integer, format, value, constraints = {}, items, values, elements = [] } = blur(each)
    const held = [items, values, ...elements.map((element) => element.type)].filter(Boolean).map(inner)
    const facts = [
      kind,
      integer,
      format,
      JSON.stringify(value),
      ...Object.entries(constraints).map(String).toSorted(),
      ...held,
    ]
    return `(${facts.filter(Boolean).join(' ')})`
  }
  const members = alternatives(type, resolver).flatMap((each) =>
    each.kind === 'boolean' ? [literal(true), literal(false)] : [each],
  )
  return members.some(({ kind }) => kind === 'unknown')
    ? 'unknown'
    : [...new Set(members.map(one))].toSorted().join('|')
}
