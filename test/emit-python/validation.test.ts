import { beforeAll, describe, expect, test } from 'vitest'
import { FLOAT, INTEGER, STRING, UNKNOWN, array, literal, map, ref } from '../../src/model/build.js'
import { read as readTypelang } from '../typelang/support.js'
import { read as readTypeScript } from '../typescript/support.js'
import { field, modelOf } from './models.js'
import { TARGETS, complaints, moduleName, python, throughPydantic, writeAll } from './support.js'

const TYPESCRIPT = `
export interface Order { id: number; note?: string; gift?: string | null; contact: { email: string } }
export interface Mail { from: string; 'content-type'?: string; _id: string; json: 1; date: Date; str?: string }
export interface Tree<T> { value: T; children: Tree<T>[]; 'see-also'?: T }
export interface Words extends Tree<string> { language: string }
export type Json = string | number | null | Json[] | { [key: string]: Json }
export type Schema = boolean | { $ref?: string; items?: Schema }
export interface Event { kind: string; readonly at: number }
export interface Click extends Event { kind: 'click' }
export type Row = [name: string, size?: number]
export type Line = [string, ...number[], boolean]
export interface Counts { total: number; [key: string]: number }
export type Nothing = Record<string, never>
export type Either = { a: 1; b?: never } | { a?: never; b: 2 }
export enum Level { Low = 1, High = 2 }
export type Ratio = 0.5 | 1
export interface Shelf<T> { item: T; label?: Label }
export interface Label { seeAlso: Shelf<string> }
export interface Folder { name: string; [key: string]: Folder | string }
export interface Warning { cause?: Problem }
export interface Problem { warnings: Warning[] }
`

const TYPELANG = String.raw`
type Code = string
type User = { @minLength(2) @pattern("^(?!x)") name: Code, @min(0.5) age: int?, @maxItems(1) tags: string[] }
`

const object = (fields, more) => ({ kind: 'object', bases: [], fields, ...more })
const both = (...members) => ({ kind: 'intersection', members })
const tag = (value, more) => field('sort', { ...literal(value), member: { id: 'Sort', name: value } }, more)

/** What only the Python reader produces. */
const BACKEND = modelOf({
  Sort: {
    kind: 'enum',
    members: [
      { name: 'bell', value: 'bell' },
      { name: 'drum', value: 'drum' },
    ],
  },
  Perm: { kind: 'enum', members: [{ name: 'R', value: 4 }], open: INTEGER },
  Point: { kind: 'enum', members: [{ name: 'ORIGIN', value: [0, 0] }] },
  LIMITS: { kind: 'constant', value: { page: [1.5, null, true] } },
  Bell: object([tag('bell', { optional: true }), field('pitchHz', FLOAT, { name: 'pitch_hz' })]),
  Drum: object([tag('drum')], { extra: 'forbid' }),
  Sound: {
    kind: 'alias',
    type: {
      kind: 'union',
      discriminator: 'sort',
      members: [both(ref('Bell'), { kind: 'object', fields: [tag('bell')] }), ref('Drum')],
    },
  },
  Band: object(
    [
      field('bell', ref('Bell')),
      field('perm', ref('Perm')),
      field('id', { kind: 'custom', parts: ['ObjectId'] }),
    ],
    { extra: 'forbid' },
  ),
  Left: object([field('a-b', INTEGER), field('next', array(ref('Left')))]),
  Right: object([field('a_b', STRING), field('next', array(ref('Right')))]),
  Joined: { kind: 'alias', type: both(ref('Left'), ref('Right'), map(STRING, UNKNOWN)) },
  Dash: object([field('a-b', INTEGER)]),
  Bar: object([field('a_b', STRING)]),
  Twins: object([], { bases: [ref('Dash'), ref('Bar')] }),
  Diamond: object([], { bases: [ref('Dash'), ref('Twins')] }),
})

const bell = { sort: 'bell', pitchHz: 1.5 }
const leaf = (value) => ({ value, children: [] })
const order = { id: 1, gift: null, contact: { email: 'e' } }
const mail = { from: 'a', 'content-type': 'b', _id: 'c', json: 1, date: '2024-02-29T10:00:00Z', str: 'd' }
const user = { name: 'Al', age: 1, tags: ['a'] }

/** Values that come back unchanged, and values that are refused. */
const CASES = [
  [
    'ts',
    'Order',
    [order, { ...order, note: 'n' }],
    [
      { ...order, note: null },
      { ...order, contact: {} },
      { ...order, id: 'x' },
    ],
  ],
  [
    'ts',
    'Mail',
    [mail],
    [
      { ...mail, from: 1 },
      { ...mail, 'content-type': 1 },
      { ...mail, date: 'soon' },
    ],
  ],
  [
    'ts',
    'Tree[int]',
    [{ value: 1, children: [leaf(2)], 'see-also': 3 }],
    [
      { value: 1, children: [leaf('x')] },
      { ...leaf(1), 'see-also': 'x' },
    ],
  ],
  ['ts', 'Words', [{ ...leaf('a'), language: 'en' }], [{ ...leaf(1), language: 'en' }]],
  ['ts', 'Json', [{ a: [1.5, null, { b: 'c' }] }], []],
  ['ts', 'Schema', [{ items: { $ref: '#', items: true } }], [{ items: { $ref: 1 } }]],
  ['ts', 'Click', [{ kind: 'click', at: 1 }], [{ kind: 'tap', at: 1 }, { kind: 'click' }]],
  ['ts', 'Row', [['a'], ['a', 1]], [[], ['a', 1, 2]]],
  [
    'ts',
    'Line',
    [
      ['a', true],
      ['a', 1, 2, true],
    ],
    [['a'], ['a', 'b', true]],
  ],
  ['ts', 'Nothing', [{}], [{ a: 1 }]],
  ['ts', 'Either', [{ a: 1 }, { b: 2 }], [{ a: 1, b: 2 }]],
  [
    'ts',
    'Shelf[int]',
    [{ item: 1, label: { seeAlso: { item: 'a' } } }],
    [{ item: 1, label: { seeAlso: { item: 1 } } }],
  ],
  ['ts', 'Folder', [{ name: 'a' }], [{}]],
  ['ts', 'Level', [2], [3]],
  ['ts', 'Ratio', [0.5, 1], [0.6]],
  ['ts', 'Problem', [{ warnings: [{ cause: { warnings: [] } }] }], [{ warnings: [1] }]],
  [
    'tl',
    'User',
    [user, { ...user, age: null }],
    [
      { ...user, name: 'A' },
      { ...user, name: 'xx' },
      { ...user, age: 0 },
      { ...user, tags: ['a', 'b'] },
    ],
  ],
  ['py', 'Sound', [bell, { sort: 'drum' }], [{ pitchHz: 1 }, { sort: 'drum', more: 1 }]],
  ['py', 'Band', [{ bell, perm: 6, id: 'any' }], [{ bell, perm: 'x', id: 1 }]],
  ['py', 'Point', [[0, 0]], [[0, 1]]],
  [
    'py',
    'Joined',
    [{ 'a-b': 1, a_b: 's', next: [{ 'a-b': 2, a_b: 't', next: [] }] }],
    [{ 'a-b': 1, a_b: 's', next: [{ 'a-b': 2, next: [] }] }],
  ],
  ['py', 'Diamond', [{ 'a-b': 1, a_b: 's' }], [{ 'a-b': 1 }]],
]

const files = {}
beforeAll(async () => {
  const { model } = await readTypeScript(TYPESCRIPT)
  Object.assign(
    files,
    await writeAll('ts', model),
    await writeAll('loose', model, { nullableOptionals: true, enums: 'union' }),
    await writeAll('tl', readTypelang(TYPELANG).model),
    await writeAll('py', BACKEND),
  )
})

test('every output passes pyright and ruff', () => {
  expect(complaints(files)).toEqual([])
})

describe.each(TARGETS)('%s', (target) => {
  const results = (cases) =>
    throughPydantic(
      files,
      cases.map(([stem, ...rest]) => [moduleName(target, stem), ...rest]),
    )

  test('good data comes back unchanged and malformed data is refused', () => {
    const cases = CASES.flatMap(([stem, type, good, bad]) => [
      ...good.map((value) => [stem, type, value, value]),
      ...bad.map((value) => [stem, type, value, 'refused']),
    ])
    const found = results(cases.map((each) => each.slice(0, 3)))
    expect(cases.map((each, index) => each.with(3, found[index]))).toEqual(cases)
  })

  test('nullableOptionals lets an optional key be null', () => {
    expect(results([['loose', 'Order', { ...order, note: null }]])).toEqual([{ ...order, note: null }])
  })

  test('a class that forbids further keys does not forbid them to the classes that it holds', () => {
    expect(results([['py', 'Band', { bell: { ...bell, more: 1 }, perm: 4, id: 1 }]])).toEqual([
      { bell, perm: 4, id: 1 },
    ])
  })
})

test('an index signature types the further keys', () => {
  const cases = ['ts_typeddict', 'ts_pydantic'].flatMap((module) =>
    [2, 'x'].map((a) => [module, 'Counts', { total: 1, a }]),
  )
  expect(throughPydantic(files, cases)).toEqual([
    { total: 1, a: 2 },
    'refused',
    { total: 1, a: 2 },
    'refused',
  ])
})

test('validate_call checks a TypedDict argument and says where it is wrong', () => {
  const script = `
from pydantic import validate_call
from ts_typeddict import Order

@validate_call
def email(order: Order) -> str:
    return order["contact"]["email"]

try:
    email({**given, "contact": {"email": 5}})
except ValidationError as error:
    print(json.dumps([email(given), error.errors()[0]["loc"], sorted(Order.__optional_keys__)]))`
  expect(python(files, script, order)).toEqual(['e', [0, 'contact', 'email'], ['gift', 'note']])
})

test('a renamed field is set by its name, and an absent one reads as None', () => {
  const script = `
import py_dataclass, py_pydantic
bells = [module.Bell(pitch_hz=2) for module in (py_dataclass, py_pydantic)]
print(json.dumps([[bell.sort, TypeAdapter(type(bell)).dump_python(bell)] for bell in bells] + [py_dataclass.LIMITS]))`
  expect(python(files, script)).toEqual([
    [null, { pitchHz: 2 }],
    [null, { pitchHz: 2 }],
    { page: [1.5, null, true] },
  ])
})
