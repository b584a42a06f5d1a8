import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { buildParserFile } from '@lezer/generator'
import { describe, expect, test } from 'vitest'
import { ROOT } from '../support/root.js'
import { SAMPLE, read, readFiles } from './support.js'

test.each([
  ['string | int | float | bool | null', 'string | int | float | boolean | null'],
  [
    'Tuple<any, unknown, never, list, dict>',
    '[unknown, unknown, never, list<unknown>, map<string, unknown>]',
  ],
  ['int?[]', 'list<int | null>'],
  ['int[]?', 'list<int> | null'],
  ['(int | string)[][]', 'list<list<int | string>>'],
  ['Dict<int, Dict<string, bool>>', 'map<int, map<string, boolean>>'],
  [`| "a" | 'b' | -1.5 | 2e3 | true | false`, '"a" | "b" | -1.5 | 2000 | true | false'],
  [String.raw`"\"\n\u00e9\\\d"`, JSON.stringify('"\né\\\\d')],
  ['{ a: int, b?: int; c: int?\n readonly d: {} }', '{a: int, b?: int, c: int | null, readonly d: {}}'],
  [
    '{ type: int\n readonly: int\n readonly readonly2?: int\n null: int\n "a b": int\n größe: int }',
    '{type: int, readonly: int, readonly readonly2?: int, null: int, a b: int, größe: int}',
  ],
  ['{ a: "x"\n "b": "y" }', '{a: "x", b: "y"}'],
  ['{ __proto__: int, constructor: A? };', '{__proto__: int, constructor: A | null}'],
])('reads %s', (source, expected) => {
  expect(read(`type A = ${source}`)).toMatchObject({ types: { A: expected }, problems: [] })
})

test('keeps generics, their defaults and forward references', () => {
  expect(read('type A = Pair<int>\ntype Pair<T, U = T[]> = { a: T, b: U }').types).toEqual({
    A: 'Pair<int>',
    'Pair<T, U = list<T>>': '{a: T, b: U}',
  })
})

test('keeps docs, attributes and positions', () => {
  const { Member } = read(SAMPLE).declarations
  expect(Member).toMatchObject({
    doc: 'Someone who borrows.',
    position: { line: 4, column: 6 },
    attributes: [
      { name: 'table', args: ['members'] },
      { name: 'index', args: [['name', 'card'], { unique: true }] },
    ],
  })
  expect(Member.output.fields[0]).toMatchObject({
    doc: 'On the card.\n  Née is fine.',
    attributes: [{ name: 'minLength' }, { name: 'db.column', args: ['n'] }],
  })
  expect(Member.output.fields[1].doc).toBeUndefined()
  expect(read('@deprecated("Use B") /** Late. */ // note\ntype A = int').declarations.A).toMatchObject({
    doc: 'Late.',
    deprecated: 'Use B',
  })
})

test('attributes that are constraints narrow the type', () => {
  const source = String.raw`type A = { @min(0) @max(9) a: int?, @pattern("^\d+$") b: string, @maxItems(2) c: list, @format("uuid") d: string }`
  expect(read(source).types.A).toBe(
    String.raw`{a: int{"minimum":0,"maximum":9} | null, b: string{"pattern":"^\\d+$"}, c: list<unknown>{"maxLength":2}, d: uuid}`,
  )
})

test('the files of one read share their names', () => {
  expect(readFiles({ '/a.tl': 'type A = B[]', '/b.tl': 'type B = int' }).types).toEqual({
    A: 'list<B>',
    B: 'int',
  })
})

test.each([
  ['a byte-order mark', `\uFEFF${SAMPLE}`],
  ['CRLF', SAMPLE.replaceAll('\n', '\r\n')],
  ['UTF-16', Buffer.from(`\uFEFF${SAMPLE}`, 'utf16le')],
  ['big-endian UTF-16 without a mark', Buffer.from(SAMPLE, 'utf16le').swap16()],
])('%s changes nothing', (_, content) => {
  expect(read(content)).toEqual(read(SAMPLE))
})

describe('in Markdown', () => {
  const markdown = (...lines) => readFiles({ '/a.md': lines.join('\n') })

  test('every block counts, at its true position', () => {
    const found = markdown(
      '# Types',
      '```typelang',
      'type A = B',
      '```',
      '- item',
      '  ~~~~tl',
      '  type B = Nope',
      '  ~~~~',
    )
    expect(Object.keys(found.types)).toEqual(['A', 'B'])
    expect(found.problems).toEqual(['/a.md:7:12 unresolved-name'])
  })

  test('blocks labelled TypeScript or nothing count if they declare a type', () => {
    const found = markdown(
      '```ts',
      'type A = int',
      '```',
      '```',
      'npm test',
      '```',
      '```sh',
      'type B = x',
      '```',
      '> ```',
      '> type C = A',
      '> ```',
    )
    expect(found).toMatchObject({ problems: [] })
    expect(found.types).toEqual({ A: 'int', C: 'A' })
  })

  test('beside Typelang blocks, TypeScript is only an example', () => {
    expect(markdown('```tl', 'type A = int', '```', '```ts', 'type A = number', '```').problems).toEqual([])
  })

  test('a file without a block is an error', () => {
    expect(markdown('# Nothing').problems).toEqual(['/a.md:1:1 syntax-error'])
  })
})

test('the committed parser is that of the grammar', () => {
  const text = (name) => readFileSync(join(ROOT, 'src/typelang', name), 'utf8').replaceAll('\r\n', '\n')
  expect(text('parser.generated.js')).toBe(buildParserFile(text('typelang.grammar')).parser)
})
