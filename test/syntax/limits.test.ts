import { describe, expect, test } from 'vitest'
import { MAX_FILE_BYTES, MAX_NESTING } from '../../src/model/diagnostics.js'
import { faultOf, outline, statements } from './outline.js'

const many = (count, write) => Array.from({ length: count }, (_, index) => write(index))

test('a file over the size limit is refused', () => {
  expect(faultOf(' '.repeat(MAX_FILE_BYTES))).toBeUndefined()
  expect(faultOf(' '.repeat(MAX_FILE_BYTES + 1))).toMatch(/^1:1 limit-exceeded .*16 MB/)
})

describe.each([
  ['subscripts', (n) => `x: ${'list[a | '.repeat(n)}b${']'.repeat(n)}`],
  ['brackets in a function', (n) => `def f():\n ${'('.repeat(n)}${')'.repeat(n)}`],
  ['f-strings', (n) => `x = ${'f"{'.repeat(n)}a${'}"'.repeat(n)}`],
  ['blocks', (n) => many(Math.min(n, 2000), (i) => `${' '.repeat(i)}class A:`).join('\n') + ' pass'],
  ['attributes', (n) => `x = a${'.b'.repeat(n)}`],
  ['calls', (n) => `x = a${'()'.repeat(n)}`],
  ['signs', (n) => `x = ${'-'.repeat(n)}a`],
  ['powers', (n) => `x = a${' ** a'.repeat(n)}`],
  ['conditionals', (n) => `x = ${'a if b else '.repeat(n)}c`],
  ['lambdas', (n) => `x = ${'lambda: '.repeat(n)}a`],
])('nested %s', (_, write) => {
  test('work just below the limit', () => {
    expect(faultOf(write(MAX_NESTING - 1))).toBeUndefined()
  })

  test.each([MAX_NESTING + 5, 800, 990, 20_000])('are refused at %i levels', (levels) => {
    expect(faultOf(write(levels))).toContain('limit-exceeded')
  })
})

test('chains within brackets cannot add up to a deeper tree', () => {
  expect(faultOf(`x = ${'('.repeat(50)}a${`${'.b'.repeat(50)})`.repeat(50)}`)).toContain('limit-exceeded')
  expect(faultOf(`x = ${'lambda a='.repeat(20_000)}1${': 1'.repeat(20_000)}`)).toContain('limit-exceeded')
})

test('hundreds of elif branches work, and thousands are refused', () => {
  const chain = (count) => `if a: pass\n${'elif b: pass\n'.repeat(count)}else: last = 1`
  expect(JSON.stringify(statements(chain(900)))).toContain('"last"')
  expect(faultOf(chain(5000))).toMatch(/^1002:1 limit-exceeded/)
})

test('a union of 5,000 members is flat', () => {
  const [{ value }] = statements(`x = ${many(5000, (i) => `m.A[${i}]`).join(' | ')}`)
  expect(value.operands.map(outline)).toEqual(many(5000, (i) => `(subscript (attribute m A) [${i}])`))
})

test('a long polynomial is checked, and never taken for a run of one operator', () => {
  const polynomial = (count, sign) => `x = 1${many(count, (i) => ` ${sign(i)} 2*a**${i}`).join('')}`
  for (const minus of [0, 1, 150, 298]) {
    const [{ value }] = statements(polynomial(300, (i) => (i === minus ? '-' : '+')))
    expect((value.operands?.[0] ?? value).kind).toBe('opaque')
  }
  expect(statements(polynomial(300, () => '+'))[0].value.operands).toHaveLength(301)
  const alternating = (i) => (i % 2 ? '+' : '-')
  expect(faultOf(polynomial(5000, alternating))).toBeUndefined()
  expect(faultOf(polynomial(5000, alternating).replace('a**2500', 'a b'))).toContain('syntax-error')
})

test('length alone is no limit', () => {
  expect(statements(many(20_000, (i) => `class A${i}(B):\n  x: int\n`).join(''))).toHaveLength(20_000)
  expect(statements(`x = {${'1: [2],'.repeat(50_000)}}`)[0].value.entries).toHaveLength(50_000)
  expect(statements(`x = ${'1,'.repeat(5000)}`)[0].value.items).toHaveLength(5000)
  expect(statements(`${'x = '.repeat(5000)}1`)[0].targets).toHaveLength(5000)
  expect(statements(`from a import ${many(5000, () => 'b').join()}`)[0].names).toHaveLength(5000)
})
