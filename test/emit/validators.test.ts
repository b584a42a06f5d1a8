import { beforeAll, describe, expect, test } from 'vitest'
import {
  BOOLEAN,
  FLOAT,
  INTEGER,
  NULL,
  STRING,
  UNKNOWN,
  array,
  constrain,
  formatted,
  literal,
  map,
  nullable,
  union,
} from '../../src/model/build.js'
import { loadAjv, loadZod } from './load.js'
import {
  alias,
  enumeration,
  inline,
  modelOf,
  object,
  optional,
  override,
  param,
  ref,
  tuple,
  write,
} from './models.js'

const tagged = (name, sort) => ({
  kind: 'intersection',
  members: [ref(name), inline({ sort: literal(sort) })],
})
const oneOf = (...members) => ({ kind: 'union', members, discriminator: 'sort' })
const matching = (pattern) => constrain(STRING, { pattern })

const DECLARATIONS = [
  enumeration('Level', { LOW: 1, HIGH: 2 }),
  enumeration('Odd', { PAIR: [1, 'a'], NONE: null }),
  enumeration('Flags', { A: 1 }, { open: INTEGER }),
  alias('Word', nullable(constrain(STRING, { minLength: 2 }))),
  object('Bell', { sort: optional(literal('bell')) }),
  object('Lamp', { sort: literal('lamp'), next: optional(ref('Signal')) }),
  alias('Signal', oneOf(tagged('Bell', 'bell'), ref('Lamp'), NULL)),
  object('Leaf', { size: override(STRING) }, { bases: [ref('Tree', INTEGER)], extra: 'forbid' }),
  object(
    'Tree',
    { size: param('T'), kids: optional(array(ref('Tree', param('T')))), leaf: optional(ref('Leaf')) },
    { params: ['T'] },
  ),
  object('Nest', { item: param('T'), deeper: optional(ref('Nest', array(param('T')))) }, { params: ['T'] }),
  alias('Json', union([FLOAT, ref('Json'), array(ref('Json'))])),
]

/** A type, values that it accepts, and values that it refuses. */
const CASES = {
  integer: [INTEGER, [0, -3, 1e30], [1.5, '1', null, true]],
  limits: [
    constrain(FLOAT, { exclusiveMinimum: -1, maximum: 3, multipleOf: 0.5, minimum: -Infinity }),
    [-0.5, 3],
    [-1, 3.5, 0.2],
  ],
  'code points': [constrain(STRING, { minLength: 2, maxLength: 2 }), ['ab', '😀😀'], ['😀', 'abc']],
  'date-time': [
    formatted('date-time'),
    ['2024-02-29T10:00:00', '0001-01-01T00:00:00.000001Z', '2024-01-01T10:00:00-05:30'],
    ['2024-01-01', '2024-13-01T10:00:00', 'soon', 1],
  ],
  aware: [{ ...formatted('date-time'), offset: true }, ['2024-01-01T10:00:00Z'], ['2024-01-01T10:00:00']],
  naive: [{ ...formatted('date-time'), offset: false }, ['2024-01-01T10:00:00'], ['2024-01-01T10:00:00Z']],
  date: [formatted('date'), ['2024-02-29'], ['2023-02-29', '2024-01-01T00:00:00']],
  time: [formatted('time'), ['10:00:00', '23:59:59.5Z', '10:00:00+02:00'], ['25:00:00', '10']],
  duration: [formatted('duration'), ['PT0S', '-P1DT2.5S', 'P1Y35DT1H'], ['P', 'P1DT', '1 hour']],
  decimal: [formatted('decimal'), ['1E+3', '-0.10', '.5', 'NaN'], ['', '1,5', 1]],
  uuid: [formatted('uuid'), ['12345678-1234-f234-0234-123456789abc'], ['1234']],
  email: [formatted('email'), ['a@example.com', 'jürgen@bücher.example'], ['a', 'a@b']],
  uri: [formatted('uri'), ['https://example.com/a|b', 'postgres://a:1,b:2/db'], ['example.com', 'http://']],
  addresses: [union([formatted('ipv4'), formatted('ipv6')]), ['10.0.0.1', '::ffff:102:304'], ['10.0.0.256']],
  'a named group': [matching(String.raw`^(?P<n>\w+)/(?P=n)\Z`), ['é/é'], ['a/b']],
  'a pattern that is left out': [matching('(?>a)b'), ['ab', 'z'], [1]],
  'a pattern beside a format': [constrain(formatted('decimal'), { pattern: '^1' }), ['12'], ['21', '1x']],
  'unique items': [
    constrain(array(UNKNOWN), { uniqueItems: true, minLength: 1 }),
    [[1, [1]]],
    [[], [[1], [1]]],
  ],
  tuple: [tuple(STRING, optional(INTEGER)), [['a'], ['a', 1]], [[], ['a', 'b'], ['a', 1, 2]]],
  'tuple with a rest': [
    tuple(STRING, { type: INTEGER, rest: true }),
    [['a'], ['a', 1, 2]],
    [[], ['a', 1, 'b']],
  ],
  'empty tuple': [tuple(), [[]], [[1]]],
  'integer keys': [
    constrain(map(INTEGER, STRING), { maxLength: 1 }),
    [{}, { '-1': 'a' }],
    [{ a: 'a' }, { 1: 'a', 2: 'b' }, []],
  ],
  'enum keys': [map(ref('Level'), STRING), [{}, { 2: 'a' }], [{ 3: 'a' }, { 1: 1 }]],
  'boolean keys': [map(BOOLEAN, STRING), [{ true: 'a' }], [{ yes: 'a' }]],
  'mixed keys': [map(union([INTEGER, literal('all')]), STRING), [{}, { 1: 'a', all: 'b' }], [{ some: 'a' }]],
  enums: [
    tuple(ref('Odd'), ref('Flags')),
    [
      [[1, 'a'], 3],
      [null, 0],
    ],
    [
      [[1], 1],
      [null, 'A'],
    ],
  ],
  'limits on a reference': [constrain(ref('Word'), { maxLength: 3 }), ['ab', null], ['a', 'abcd']],
  'a required unknown': [inline({ a: UNKNOWN }), [{ a: null, b: 1 }], [{}]],
  'a key that every object inherits': [
    inline({ constructor: optional(STRING) }),
    [{}, { constructor: 'a' }],
    [{ constructor: 1 }],
  ],
  'typed extras': [inline({ a: STRING }, INTEGER), [{ a: '', b: 1 }], [{ a: '', b: '' }]],
  tags: [ref('Signal'), [null, { sort: 'lamp', next: { sort: 'bell' } }], [{}, { sort: 'lamp', next: {} }]],
  'tags that repeat': [
    oneOf(ref('Lamp'), inline({ sort: literal('lamp') }), ref('Signal')),
    [{ sort: 'bell' }],
    [{}],
  ],
  'a recursive generic': [
    ref('Tree', BOOLEAN),
    [{ size: true, kids: [{ size: false, leaf: { size: 'a', kids: [{ size: 1 }] } }] }],
    [
      { size: true, kids: [{ size: 1 }] },
      { size: true, leaf: { size: 'a', other: 1 } },
    ],
  ],
  'a generic that grows': [
    ref('Nest', STRING),
    [{ item: 'a', deeper: { item: ['a'] } }],
    [{ item: 'a', deeper: { item: 'a' } }],
  ],
  'an alias that holds itself': [ref('Json'), [[1, [2]]], ['a', ['a']]],
}

const names = Object.keys(CASES)
const model = modelOf([...DECLARATIONS, ...names.map((name, index) => alias(`Case${index}`, CASES[name][0]))])

async function zod() {
  const schemas = await loadZod(model)
  return (name, value) => schemas[`${name}Schema`].safeParse(value).success
}

describe.each([
  ['Zod', zod],
  ['JSON Schema 2020-12', () => loadAjv(model)],
  ['JSON Schema draft-07', () => loadAjv(model, { draft: '07' })],
])('%s', (_, load) => {
  let accepts
  beforeAll(async () => {
    accepts = await load()
  })

  test.each(names)('%s', (name) => {
    const [, good, bad] = CASES[name]
    expect([...good, ...bad].filter((value) => accepts(`Case${names.indexOf(name)}`, value))).toEqual(good)
  })
})

test('JSON Schema keeps descriptions and names each use of a generic', async () => {
  const documented = modelOf([
    object('Page', { rows: array(param('T')) }, { params: ['T'] }),
    object(
      'Shop',
      { stock: { type: ref('Page', ref('Shop')), doc: 'On hand' } },
      { doc: 'A shop.', deprecated: '' },
    ),
  ])
  const { $defs } = JSON.parse(await write('jsonschema', documented))
  expect(Object.keys($defs)).toEqual(['Page', 'Shop', 'PageOfShop'])
  expect($defs.Shop).toEqual({
    description: 'A shop.',
    deprecated: true,
    type: 'object',
    properties: { stock: { description: 'On hand', $ref: '#/$defs/PageOfShop' } },
    required: ['stock'],
  })
})
