import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { MAX_FILE_BYTES } from '../../src/model/diagnostics.js'
import { SAMPLE, read, readFiles } from './support.js'

test.each([
  ['type User = int\ntype A = Usr', '2:10 unresolved-name', 'Did you mean "User"?'],
  ['type A = number', '1:10 unresolved-name', '"int" or "float"'],
  ['type A = Elsewhere', '1:10 unresolved-name', 'Declare it'],
  ['type A = int\ntype A = int', '2:6 duplicate-name', 'a.tl:1'],
  ['type int = string', '1:6 duplicate-name', 'built-in'],
  ['type A = { a: int, "a": int }', '1:20 duplicate-name', 'appears twice'],
  ['type A<T, T> = T', '1:11 duplicate-name', 'taken'],
  ['type A<T = int, U> = T', '1:17 type-arguments', 'default'],
  ['type A = Dict<int>', '1:10 type-arguments', 'takes 2 type arguments but has 1'],
  ['type A = B\ntype B<T, U = int> = T[]', '1:10 type-arguments', '1 to 2'],
  ['type A = int<int>', '1:10 type-arguments', 'takes no'],
  ['type A = B?\ntype B = A | int', '1:6 cycle', 'A → B → A'],
  ['type Same<T> = T\ntype A = Same<A>', '2:6 cycle', 'A → A'],
  ['type A<T = A> = { a: T }', '1:6 cycle', 'default'],
  ['type A = { @minLength("3") a: string }', '1:12 bad-attribute', 'whole number'],
  ['type A = { @min(1) a: bool }', '1:12 bad-attribute', 'does not apply'],
  ['type A = { a int }', '1:14 syntax-error', 'Unexpected "int"'],
  ['type A = { a: }', '1:15 syntax-error', 'Unexpected "}"'],
  ['type A = { a: int\n', '1:18 syntax-error', 'end of input'],
  ['type A = "open\n', '1:10 syntax-error', 'never closed'],
  ['type A = int /* open', '1:14 syntax-error', 'never closed'],
  ['interface A { a: int }', '1:1 syntax-error', 'type Name = Type'],
  ['type A = 1e999', '1:10 syntax-error', 'too large'],
  [Buffer.from('type A = int\n// caf\xe9', 'latin1'), '2:7 bad-encoding', 'UTF-8'],
])('%s', (source, problem, message) => {
  expect(read(source)).toMatchObject({
    problems: [`/a.tl:${problem}`],
    messages: [expect.stringContaining(message)],
  })
})

test('recursion through a container is no cycle', () => {
  expect(read('type List<T> = T[]\ntype A = List<A> | Dict<string, A> | { a: A }').problems).toEqual([])
})

test('all errors come at once, and a broken declaration is still a known name', () => {
  expect(
    read('type A = { a: : int }\ntype B = A | Nope\ntype C = Dict<int int>\ntype D = C').problems,
  ).toEqual(['/a.tl:1:15 syntax-error', '/a.tl:2:14 unresolved-name', '/a.tl:3:19 syntax-error'])
})

test('a flood of syntax errors ends after the first 50', () => {
  expect(read('type A = { a: int b }\n'.repeat(20_000)).problems).toHaveLength(50)
})

test('a name in two files is an error in the second, whatever their order', () => {
  expect(readFiles({ '/b.tl': 'type A = int', '/a.tl': 'type A = int' }).problems).toEqual([
    '/b.tl:1:6 duplicate-name',
  ])
})

describe('limits', () => {
  const nested = (depth) => `type A = ${'{ a: '.repeat(depth)}int${' }'.repeat(depth)}`

  test('200 levels, 1,000 members and a chain of 20,000 types are read', () => {
    const members = Array.from({ length: 1000 }, (_, index) => index)
    const chain = Array.from({ length: 20_000 }, (_, index) => `type T${index} = T${index + 1}?\n`)
    const found = read(`${nested(200)}\ntype U = ${members.join(' | ')}\n${chain.join('')}type T20000 = int`)
    expect(found.problems).toEqual([])
    expect(found.declarations.U.output.type.members).toHaveLength(1000)
    expect(found.model.declarations.size).toBe(20_003)
  })

  test.each([
    ['201 levels', nested(201), '1:1010'],
    ['100,000 brackets', `type A = ${'('.repeat(100_000)}`, '1:210'],
    ['201 array suffixes', `type A = int${'[]'.repeat(201)}`, '1:10'],
    ['more than 16 MB', Buffer.alloc(MAX_FILE_BYTES + 1, ' '), '1:1'],
  ])('%s are refused', (_, source, place) => {
    expect(read(source).problems).toEqual([`/a.tl:${place} limit-exceeded`])
  })
})

test('a damaged file gives a result or errors that lie within it', () => {
  const insert = fc.oneof(
    fc.constantFrom(...'{}<>[]()|?:;,="\'@/*\\\n'.split(''), 'type ', '/*', ''),
    fc.string({ unit: 'binary', maxLength: 3 }),
  )
  const edit = fc.tuple(fc.nat(SAMPLE.length), fc.oneof(fc.nat(4), fc.nat(SAMPLE.length)), insert)
  fc.assert(
    fc.property(fc.array(edit, { minLength: 1, maxLength: 4 }), (edits) => {
      const text = edits.reduce(
        (all, [at, cut, added]) => all.slice(0, at) + added + all.slice(at + cut),
        SAMPLE,
      )
      const { problems, types } = read(text)
      for (const problem of problems)
        expect(Number(problem.split(':')[1])).toBeLessThanOrEqual(text.split(/\r\n?|\n/).length)
      if (problems.length === 0) expect(JSON.stringify(types)).not.toContain('undefined')
    }),
    { seed: 6, numRuns: 1500 },
  )
})
