import { describe, expect, test } from 'vitest'
import { codesOf, read, typesOf } from './support.js'

test.each([
  ['list', 'list<unknown>'],
  ['List["int"]', 'list<int>'],
  ['FrozenSet[str]', 'list<string>{"uniqueItems":true}'],
  ['abc.Mapping[str, float]', 'map<string, float>'],
  ['collections.defaultdict[int, list[bool]]', 'map<int, list<boolean>>'],
  ['Counter[str]', 'map<string, int>'],
  ['tuple', 'list<unknown>'],
  ['tuple[()]', '[]'],
  ['Tuple[int, Unpack[Tuple[str, ...]], bool]', '[int, ...string, boolean]'],
  ['None | int | Optional[str] | int', 'int | string | null'],
  ['Union[str, Callable[[], str], type[int], None]', 'string | null'],
  ['Union[int, Any]', 'unknown'],
  ['Union[int, type(None)]', 'int | null'],
  ['Literal[-1, "a", b"b", True, None, Literal[2]]', '-1 | "a" | "b" | true | 2 | null'],
  ['Literal[tuple(NAMES)]', '"x" | "y"'],
  ['Annotated[int, "why", object()]', 'int'],
  ['Final[complex]', 'float'],
  ['"""list[\n int ]"""', 'list<int>'],
  ['ForwardRef("str")', 'string'],
  ['dt.timedelta', 'duration'],
  ['int if sys.version_info >= (3, 9) else str', 'int'],
  ['listed(str)', 'list<string>'],
])('%s is %s', (annotation, expected) => {
  const source = `import collections, sys, datetime as dt\nfrom collections import abc\nNAMES = ["x", "y"]\ndef listed(item): return list[item]\n@dataclass\nclass A:\n  x: ${annotation}`
  expect(typesOf(source).A).toBe(`{x: ${expected}}`)
})

describe('aliases', () => {
  test('every spelling is a named type, and values and wiring are none', () => {
    const types = typesOf(`
      from fastapi import Depends
      import logging
      class User(BaseModel): id: int
      class Service: pass
      Plain = list[User]
      Explicit: TypeAlias = "int | Plain"
      type Modern[T = int] = dict[str, T]
      K = TypeVar("K")
      Pair = tuple[K, K]
      Made = TypeAliasType("Made", list[K], type_params=(K,))
      UserId = NewType("UserId", int)
      Person = User
      Tree = Union[int, list["Tree"]]
      LIMIT = 3
      FLAGS = LIMIT | 4
      FIRST = [1][0]
      Opt = Optional
      Handler = Callable[[int], None]
      Handlers = list[Handler]
      Loggers = dict[str, logging.Logger]
      Services = list[Service]
      Current = Annotated[User, Depends(object)]
      _Hidden = int
      class Holder(BaseModel):
        a: Opt[Pair[str]]
        b: Modern`)
    expect(types).toEqual({
      User: '{id: int}',
      Plain: 'list<User>',
      Explicit: 'int | Plain',
      'Modern<T = int>': 'map<string, T>',
      'Pair<K>': '[K, K]',
      'Made<K>': 'list<K>',
      UserId: 'int',
      Person: 'User',
      Tree: 'int | list<Tree>',
      Holder: '{a: Pair<string> | null, b: Modern}',
    })
  })

  test.each([
    'type A = B\ntype B = A',
    'A = Union["A", int]',
    'class A(RootModel[Union["A", int]]): ...',
    'A = B\nB = A\nclass C(BaseModel): x: A',
  ])('a cycle ends with a warning: %s', (source) => {
    expect(codesOf(read(source))).toContain('cycle')
  })
})

describe('generics', () => {
  test('have bounds, constraints and defaults in both spellings', () => {
    expect(
      typesOf(`
        T = TypeVar("T", bound="Item")
        S = TypeVar("S", int, str, default=str)
        class Item(BaseModel): id: int
        class Old(BaseModel, Generic[S, T]):
          t: T
          s: S
        class New[A: Item, B: (int, str) = int](BaseModel):
          a: list[A]
          b: B
        class Half(Old[int, T]): ...
        class Free(BaseModel):
          t: T
          s: S
        class Varied[A, *Rest](BaseModel):
          all: tuple[A, *Rest]`),
    ).toEqual({
      Item: '{id: int}',
      'Old<S: int | string = string, T: Item>': '{t: T, s: S}',
      'New<A: Item, B: int | string = int>': '{a: list<A>, b: B}',
      'Half<T: Item>': 'Old<int, T> + {}',
      Free: '{t: Item, s: string}',
      'Varied<A>': '{all: [A, ...unknown]}',
    })
  })

  test('a generic base that is written out keeps its arguments', () => {
    const types = typesOf(`
      class _Page[T](BaseModel):
        page_rows: list[T]
      class Users(_Page[int], alias_generator=str.upper): ...`)
    expect(types).toEqual({ Users: '{PAGE_ROWS: list<int>}' })
  })
})

describe('what is known only at run time', () => {
  test.each([
    ['Missing', 'unresolved-name', 'Missing cannot be found'],
    ['bson.ObjectId', 'unresolved-name', 'pythonPath'],
    ['Callable[[], int]', 'unsupported-type', 'typing.Callable'],
    ['type[int]', 'unsupported-type', 'typeMap'],
    ['"not python!"', 'unsupported-type', 'line 6'],
    ['Literal[compute()]', 'dynamic-value', 'compute(…)'],
    ['Table', 'runtime-fields', 'typeMap'],
  ])('%s is unknown, with one warning at its place', (annotation, code, text) => {
    const { types, problems, messages } = read(
      `import bson; from django.db import models\nclass Table(models.Model): ...\n@dataclass\nclass A:\n  x: ${annotation}\n  y: list[int]`,
    )
    expect(types).toEqual({ A: '{x: unknown, y: list<int>}' })
    expect(problems).toEqual([expect.stringMatching(new RegExp(`^/project/models.py:6:\\d+ ${code}$`))])
    expect(messages[0]).toContain(text)
  })

  test('one cause warns once, and nothing warns that does not reach the output', () => {
    const found = read(`
      from bson import ObjectId
      class A(BaseModel): id: ObjectId
      class B(BaseModel): id: ObjectId
      class _Unused(BaseModel): x: Missing
      class Service:
        client: AlsoMissing`)
    expect(found.problems).toEqual(['/project/models.py:3:25 unresolved-name'])
  })
})

test('docs and deprecation come from every place that has them, but never from a variable', () => {
  const { declarations } = read(`
    from warnings import deprecated
    SECRET = "hunter2"
    @deprecated("Use B")
    class A(BaseModel):
      """About A."""
      a: int
      """Attribute docstring."""
      b: int = Field(description="Described " + "here", deprecated=True)
      c: Annotated[int, Doc("Doc"), deprecated("Gone")]
      d: int = Field(description=SECRET, deprecated="Soon")
      e: int = Field(description=f"Is {SECRET}")
    Id = Annotated[int, Field(description="An id")]`)
  expect(declarations.A).toMatchObject({ doc: 'About A.', deprecated: 'Use B' })
  expect(declarations.Id.doc).toBe('An id')
  expect(declarations.A.output.fields.map(({ doc, deprecated }) => [doc, deprecated])).toEqual([
    ['Attribute docstring.', undefined],
    ['Described here', ''],
    ['Doc', 'Gone'],
    [undefined, 'Soon'],
    ['Is …', undefined],
  ])
})

test('what a secret of any other type than text reveals is not guessed', () => {
  const source =
    'class M(BaseModel): pin: Annotated[Secret[int], PlainSerializer(lambda v: v.get_secret_value())]'
  const found = read(source)
  expect([found.types.M, codesOf(found)]).toEqual(['{pin: unknown}', ['untyped-serializer']])
})

test('a type that a function picks by a condition is unknown, and the warning names the variable', () => {
  const found = read(`
    import os
    def key_type():
      if os.getpid(): chosen = int
      else: chosen = str
      return list[chosen]
    class M(BaseModel): keys: key_type()`)
  expect([found.types.M, codesOf(found)]).toEqual(['{keys: list<unknown>}', ['dynamic-value']])
  expect(found.messages[0]).toContain('A condition decides the type of chosen')
})
