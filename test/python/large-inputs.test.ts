import fc from 'fast-check'
import { readFileSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { write } from '../emit/models.js'
import { readPython } from '../support/read.js'
import { ROOT } from '../support/root.js'
import { codesOf, read, typesOf } from './support.js'

const lines = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('\n')

test('a union of 1,000 members', () => {
  const members = Array.from({ length: 1000 }, (_, index) => `M${index}`)
  const source = `${lines(1000, (n) => `class M${n}(BaseModel): tag: Literal[${n}] = ${n}`)}\nU = Annotated[${members.join(' | ')}, Field(discriminator="tag")]`
  expect(read(source).declarations.U.input.type.members).toHaveLength(1000)
})

test.each([
  ['refers to', (n) => `class M${n}(BaseModel): next: "M${n + 1}"`, '{next: M1}'],
  ['inherits from', (n) => `class M${n}(M${n + 1}): f${n}: int`, 'M1 + {f0: int}'],
  ['renames', (n) => `M${n} = M${n + 1}`, 'M1'],
])('a chain of 20,000, of which each %s the next', (_, line, first) => {
  const source = `class M20000(BaseModel): end: int\n${lines(20_000, (n) => line(19_999 - n))}`
  const types = typesOf(source, { select: ({ name }) => name === 'M0' })
  expect(Object.keys(types)).toHaveLength(20_001)
  expect(types.M0).toBe(first)
})

test('a chain of any length may end in a class that a function makes', () => {
  const maker = 'def make():\n  class Made(BaseModel): end: int\n  return Made\n'
  for (let length = 40; length < 56; length++) {
    const source = `${maker}class M${length}(make()): pass\n${lines(length, (n) => `class M${length - n - 1}(M${length - n}): pass`)}`
    const found = read(
      { 'main.py': 'from chain import M0\nclass Top(M0): pass', 'chain.py': source },
      { include: ['main.py'] },
    )
    expect(found.types).toMatchObject({ Made: '{end: int}', [`M${length}`]: 'Made + {}' })
  }
})

test('60 aliases that each double the last', () => {
  const source = `A0 = complex\n${lines(60, (n) => `A${n + 1} = Union[list[A${n}], dict[str, A${n}]]`)}\nclass M(BaseModel): x: A60`
  expect(typesOf(source).A60).toBe('list<A59> | map<string, A59>')
})

test.each([
  [
    'functions that call each other',
    'def f(): return g()\ndef g(): return h()\ndef h(): return f()\nx = f()',
  ],
  ['a function that returns it', 'x, y = f()\ndef f(): return x'],
  ['the local name of a function that calls itself', 'def f():\n  a = f() | f()\n  return a | a\nx = f()'],
  ['a cast of itself', 'x, y = cast(int, x)'],
  ['calls that double', `${lines(60, (n) => `def f${n + 1}(): return f${n}() | f${n}()`)}\nx = f60()`],
])('a variable that comes from %s is no alias', (_, source) => {
  expect(typesOf(`${source}\nclass M(BaseModel): a: int`)).toEqual({ M: '{a: int}' })
})

test.each([
  ['the same name', () => '  if x0: x0 = 1', 'x0'],
  ['the last name twice', (n) => `  x${n + 1} = 0\n  if x${n} and x${n}: x${n + 1} = 1`, 'x40'],
])('40 conditions in a function, of which each asks about %s', (_, line, last) => {
  const source = `def f():\n  x0 = 1\n${lines(40, line)}\n  return int if ${last} else str\nclass M(BaseModel): x: f()`
  expect(typesOf(source).M).toBe('{x: int}')
})

test('60 attributes that each pass through the last twice', () => {
  const source = `class K:\n  end: int\n  k0 = K\n${lines(60, (n) => `  k${n + 1} = K.k${n}.k${n}`)}\nclass M(BaseModel): x: K.k60`
  expect(read(source).types.M).not.toContain('unknown')
})

test.each([
  ['itself', 'def f60():\n  class Made(f60()): pass\n  return Made'],
  [
    'two of the last',
    `def f0(): return BaseModel\n${lines(60, (n) => `def f${n + 1}():\n  class Made(f${n}(), f${n}()): pass\n  return Made`)}`,
  ],
])('a class that a function makes out of %s has a base that cannot be read', (_, source) => {
  expect(codesOf(read(`${source}\nclass M(f60(), BaseModel): x: int`))).toContain('unresolved-base')
})

test.each([
  ['calls', 'def A0(): return int', (n) => `def A${n + 1}(): return tuple[A${n}(), A${n}()]`, 'A30()'],
  ['arguments', 'def A0(x): return x', (n) => `def A${n + 1}(x): return A${n}(tuple[x, x])`, 'A30(int)'],
  ['bounds', 'A0 = int', (n) => `A${n + 1} = TypeVar("A", list[A${n}], set[A${n}])`, 'A30'],
  [
    'the arguments of bases',
    'class A0[T](BaseModel): x: T',
    (n) => `class A${n + 1}[T](A${n}[tuple[T, T]]): pass`,
    'int\nclass N(A30[int], A0): pass',
  ],
])('a type that doubles 30 times through %s is an error', (_, first, line, use) => {
  const source = `${first}\n${lines(30, line)}\nclass M(BaseModel): x: ${use}`
  expect(codesOf(read(source))).toContain('limit-exceeded')
})

test('40 discriminated unions that each hold the last', () => {
  const line = (n) =>
    `class M${n}(BaseModel): t: Literal[${n}]\nU${n + 1} = Annotated[U${n} | M${n}, Field(discriminator="t")]`
  expect(typesOf(`class U0(BaseModel): t: Literal["u"]\n${lines(40, line)}`).U40).toBe('U39 | M39')
})

test.each([
  ['doubles', 40, 'tuple[T, T]'],
  ['wraps', 100, `${'list['.repeat(100)}T${']'.repeat(100)}`],
])('a line of descent that %s its type argument at each class is written', async (_, length, argument) => {
  const chain = lines(length, (n) => `class A${n + 1}[T](A${n}[${argument}]): pass`)
  const source = `from pydantic import BaseModel\nclass A0[T](BaseModel): x: T\n${chain}\nclass M(A${length}[int]): x: str`
  expect(await write('ts', readPython(source).model)).toContain('interface M')
})

test('a root model that a function makes out of its own result is a cycle', () => {
  const source = 'def f():\n  class Made(RootModel[f()]): pass\n  return Made\nclass M(BaseModel): x: f()'
  expect(codesOf(read(source))).toContain('cycle')
})

test.each([
  ['itself', 'd5000 = partial(d5000)'],
  ['5,000 others', `def d0(cls): return cls\n${lines(5000, (n) => `d${n + 1} = partial(d${n})`)}`],
])('a decorator that is a partial of %s', (_, source) => {
  const found = read(`from functools import partial\n${source}\n@d5000\nclass M(BaseModel): x: int`)
  expect(found.types.M).toBe('{x: int}')
})

test.each([
  ['nests 10,000 deep', 10_000, '[x]'],
  ['doubles 18 times', 18, '[x, x]'],
])('a value that a loop %s cannot be told', (_, turns, step) => {
  const source = `def f():\n  x = 1\n  for i in range(${turns}): x = ${step}\n  return x\nclass E(Enum): a = f()`
  expect(codesOf(read(source))).toEqual(['dynamic-value'])
})

test('30 generic aliases that each use the last with three arguments are written', async () => {
  const line = (n) => `type A${n + 1}[T] = A${n}[list[T]] | A${n}[set[T]] | A${n}[tuple[T]]`
  const source = `from typing import *\nfrom pydantic import *\ntype A0[T] = T\n${lines(30, line)}\nX = Annotated[A30[int], Field(gt=1)]`
  expect(await write('zod', readPython(source).model)).toContain('A30')
})

test('a parameter that holds a subscript and is given another fills its variable', () => {
  const found = read('T = TypeVar("T")\ndef f(x): return x[int]\nclass M(BaseModel): a: f(list[T])')
  expect([found.types.M, codesOf(found)]).toEqual(['{a: list<int>}', []])
})

test('a bound may be a discriminated union that holds its own class', () => {
  const source = `
    class A(BaseModel): t: Literal["a"]
    class B[T: Annotated[A | B, Field(discriminator="t")]](BaseModel):
      t: Literal["b"]
      x: T`
  expect(Object.values(typesOf(source)).join()).toContain('x: T')
})

test('199 levels of nesting work, and a forward reference cannot go far beyond', () => {
  const nest = (depth, inner) => `${'list['.repeat(depth)}${inner}${']'.repeat(depth)}`
  expect(typesOf(`A = ${nest(199, 'int')}`).A).toHaveLength(199 * 'list<>'.length + 3)
  expect(codesOf(read(`A = ${nest(190, `"${nest(190, `'${nest(190, 'int')}'`)}"`)}`))).toContain(
    'limit-exceeded',
  )
})

test('fixtures with their words shuffled give a model or a positioned error', async () => {
  const folder = join(ROOT, 'test/fixtures/wire')
  const sources = readdirSync(folder)
    .filter((name) => name.endsWith('.py'))
    .map((name) => readFileSync(join(folder, name), 'utf8'))
  const swaps = fc.array(fc.tuple(fc.nat(), fc.nat()), { minLength: 1, maxLength: 30 })
  const property = fc.asyncProperty(fc.constantFrom(...sources), swaps, async (source, pairs) => {
    // Swapping names for names keeps the syntax valid, so the damage reaches the resolver and the evaluator.
    const parts = source.split(
      /\b((?!(?:class|def|return|import|from|as|lambda|if|for|in|not|pass|None|True|False)\b)[A-Za-z_]\w+)\b/,
    )
    const words = (parts.length - 1) / 2
    for (const [to, from] of pairs) parts[2 * (to % words) + 1] = parts[2 * (from % words) + 1]
    const { model, diagnostics } = readPython(parts.join(''), { constants: true })
    expect(diagnostics.filter(({ position }) => !position)).toEqual([])
    for (const target of ['ts', 'zod', 'jsonschema'])
      expect(await write(target, model, { view: 'input' })).toBeTypeOf('string')
  })
  await fc.assert(property, { seed: 11, numRuns: Number(process.env.RUNS ?? 150), endOnFailure: true })
})

test('classes that a function makes may lead back to the function through a config', () => {
  const found = read(`
    def make():
      class Made(BaseModel):
        model_config = Helper.model_config
      class Helper(make()): pass
      return Made
    class M(make()):
      y: int`)
  expect(found.types.M).toBe('{y: int}')
  expect(codesOf(found)).toEqual(['dynamic-value'])
})

test('classes that a function makes may lead back to the function through a bound', () => {
  const found = read(`
    def make(x=int):
      class Made[T: Annotated[Part | Part, Field(discriminator="x")]](BaseModel): pass
      class Part(again()):
        x: make(int)
      return Made
    def again(): return make()
    class M(make()):
      y: int`)
  expect(found.types.M).toContain('{y: int}')
})
