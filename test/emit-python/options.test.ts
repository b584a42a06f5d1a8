import { expect, test } from 'vitest'
import { compile } from '../../src/api.js'
import { TARGETS, complaints, moduleName, python, throughPydantic } from './support.js'

const SOURCE = `
export type Id = string | number
export type Pair<T> = [T, T | null]
export interface Base { note?: string; readonly id: Id }
export interface Tree<T = string> extends Base { 'x-y': Set<string>; value: Pair<T>; children: Tree<T>[] }
export interface Page<T> { cursor?: string; items: Record<string, T> }`

async function outputs(options, source = SOURCE) {
  const result = await compile(source, { language: 'typescript', target: TARGETS, ...options })
  expect(result.diagnostics).toEqual([])
  return Object.fromEntries(
    TARGETS.map((target) => [`${moduleName(target, 'shop')}.py`, result.outputs[target]]),
  )
}

test.each([
  [
    '3.8',
    ['Id: TypeAlias = Union[str, float]', 'items: Dict[str, T]'],
    /\||kw_only|exclude_if|\b(list|dict|set|tuple)\[/,
  ],
  ['3.9', ['Optional[T]', 'items: dict[str, T]'], /\||kw_only/],
  ['3.11', ['Id: TypeAlias = str | float'], /typing_extensions import .*NotRequired/],
  ['3.12', ['type Id = str | float', 'class Page[T'], /\[T\w* = /],
  ['3.13', ['type Pair[T] = tuple[T, T | None]'], /typing_extensions/],
])('output for Python %s has its syntax, and passes the checkers', async (pythonVersion, present, absent) => {
  const files = await outputs({ pythonVersion })
  for (const text of Object.values(files)) {
    for (const part of present) expect(text).toContain(part)
    expect(text).not.toMatch(absent)
  }
  expect(complaints(files, pythonVersion)).toEqual([])
})

test.each(['3.8', '3.9'])('output for Python %s checks the same data', async (pythonVersion) => {
  const leaf = { id: 1, note: 'n', 'x-y': ['a'], value: ['v', null], children: [] }
  const files = await outputs({ pythonVersion })
  const cases = TARGETS.flatMap((target) =>
    [leaf, { ...leaf, value: [] }].map((child) => [
      moduleName(target, 'shop'),
      'Tree[str]',
      { ...leaf, children: [child] },
    ]),
  )
  expect(throughPydantic(files, cases).map((result) => result !== 'refused')).toEqual(
    TARGETS.flatMap(() => [true, false]),
  )
})

const OWN = `from typing import TypeVar

from pydantic import BaseModel
from typing_extensions import TypedDict

T = TypeVar("T")
seen: list[str] = []


def register(prefix: str):
    def decorate(cls: type[T]) -> type[T]:
        seen.append(prefix + cls.__name__)
        return cls

    return decorate


class typeddict(TypedDict, total=False):
    trace: str


class dataclass:
    trace = ""


class pydantic(BaseModel):
    trace: str = ""
`

test.each(TARGETS)('%s takes a base class and a decorator', async (target) => {
  const options = { baseClass: `own.${target.slice(3)}`, decorator: 'own.register("x.")' }
  const source = `export interface A { 'a-b': 1 }\nexport interface B extends A { b: 2 }\nexport enum E { One }`
  const { code } = await compile(source, { language: 'typescript', target, ...options })
  const files = { 'own.py': OWN, 'shop.py': code }
  const script = `import own, shop
print(json.dumps([own.seen, "trace" in shop.B.__annotations__ or issubclass(shop.B, own.${target.slice(3)})]))`
  expect(python(files, script)).toEqual([['x.A', 'x.B'], true])
  expect(complaints(files).filter((line) => !line.includes('I001'))).toEqual([])
})

test.each([
  { baseClass: 'Model' },
  { baseClass: 'a.B()' },
  { decorator: 'a.b(1)\nimport os' },
  { pythonVersion: '3.7' },
])('%j is refused', async (options) => {
  await expect(compile('', options)).rejects.toThrow(/must be/)
})
