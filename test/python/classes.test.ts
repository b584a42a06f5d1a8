import { describe, expect, test } from 'vitest'
import { runPython } from '../support/python.js'
import { readPython } from '../support/read.js'
import { dedent } from '../support/files.js'
import { codesOf, read, typesOf } from './support.js'

describe('inheritance', () => {
  test('keeps the bases whose keys remain, and restates the fields on which they disagree', () => {
    const types = typesOf(`
      class Top(BaseModel): x: int
      class Left(Top): left: int
      class Right(Top): x: str
      class Both(Right, Left): ...
      class Hiding(Left):
        left: ClassVar[int]
      class Empty(BaseModel): ...
      class Child(Empty): y: int`)
    expect(types).toMatchObject({
      Right: 'Top + {x: string}',
      Both: 'Right + Left + {x: string}',
      Hiding: '{x: int}',
      Child: '{y: int}',
    })
  })

  test('a base can be reached through an alias or a helper', () => {
    const types = typesOf(`
      class Page[T](BaseModel): rows: list[T]
      _Ints = Page[int]
      def base(): return Page
      class A(_Ints): ...
      class B(base()): ...`)
    expect(types).toMatchObject({ A: 'Page<int> + {}', B: 'Page + {}' })
  })

  test('a base that cannot be found warns once, and the known fields stay', () => {
    const found = read(`
      from company import Model
      from celery import Task
      class A(Model): a: int
      class B(Model): b: int
      class Job(Task): name = "job"`)
    expect(found.types).toEqual({ A: '{a: int}', B: '{b: int}' })
    expect(found.problems).toEqual(['/project/models.py:4:9 unresolved-base'])
  })

  test('bases in a circle warn', () => {
    const found = read({
      'a.py': 'from b import B\nclass A(B): a: int',
      'b.py': 'from a import A\nclass B(A): b: int',
    })
    expect(found.types).toEqual({ A: '{a: int}', B: '{b: int}' })
    expect(codesOf(found)).toEqual(['cycle', 'cycle'])
  })

  test('a subclass hook is followed, and a metaclass that cannot be warns', () => {
    const found = read(`
      import absent
      class Odd(type(BaseModel)):
        def __new__(cls, name, bases, namespace): return absent.make(name, bases, namespace)
      class Listed(BaseModel):
        def __init_subclass__(cls): KNOWN[cls] = list(cls.model_fields)
      class Plain(Listed): a: int
      class Patch(BaseModel, metaclass=Odd): a: int`)
    expect(found.problems).toEqual(['/project/models.py:4:52 runtime-fields'])
  })

  test.each([
    ['', '{a: int}', []],
    ['hidden: ClassVar = ["a"]', '{}', []],
    ['hidden: ClassVar = load()', undefined, ['runtime-fields']],
  ])('a subclass hook does what a class asks for: %s', (line, fields, codes) => {
    const found = read(`
      class Base(BaseModel):
        hidden: ClassVar = set()
        @classmethod
        def __pydantic_init_subclass__(cls):
          for name in cls.hidden: cls.model_fields[name].exclude = True
          if cls.hidden: cls.model_rebuild(force=True)
      class Child(Base):
        a: int
        ${line}`)
    expect(codesOf(found)).toEqual(codes)
    if (fields) expect(found.types.Child).toContain(fields)
  })

  test('a decorator that rewrites the fields is followed', () => {
    const types = typesOf(`
      def stamped(model):
        return create_model(model.__name__, __base__=model, at=(str, ...))
      def register(model):
        return model
      @stamped
      class A(BaseModel): a: int
      @register
      class B(BaseModel): b: int`)
    expect(types).toEqual({ A: '{a: int, at: string}', B: '{b: int}' })
  })
})

test('TypedDict in class and call form', () => {
  const types = typesOf(`
    class A(TypedDict, total=False):
      a: Required[int]
      b: ReadOnly[str]
    class B(A):
      c: "NotRequired[Annotated[int, 1]]"
      d: int
    C = TypedDict("C", {"content-type": str, "from": NotRequired[int]})
    D = TypedDict("D", x=int, total=False)
    class E(C, closed=True): ...
    class F(TypedDict, extra_items=int): ...
    class G(TypedDict("_G", {"a-b": int})):
      c: str`)
  expect(types).toEqual({
    A: '{a: int, readonly b?: string}',
    B: 'A + {c?: int, d: int}',
    C: '{content-type: string, from?: int}',
    D: '{x?: int}',
    E: 'C + {closed}',
    F: '{...int}',
    G: '{a-b: int, c: string}',
  })
})

test('named tuples are arrays, whose defaults input may leave out', () => {
  const source = 'class A(NamedTuple):\n  x: int\n  y: str = ""\nB = NamedTuple("B", [("x", int)])'
  expect(typesOf(source)).toEqual({ A: '[int, string]', B: '[int]' })
  expect(typesOf(source, { view: 'input' }).A).toBe('[int, string?]')
})

test('dataclasses under any spelling', () => {
  const types = typesOf(`
    import dataclasses, functools
    frozen = functools.partial(dataclass, frozen=True)
    @frozen
    class A: a: int
    class Undecorated(A): b: int
    Made = dataclasses.make_dataclass("Made", [("m", str)], bases=(A,))`)
  expect(types).toEqual({ A: '{readonly a: int}', Undecorated: 'A + {}', Made: 'A + {m: string}' })
})

test('other classes are read when a root refers to them', () => {
  const types = typesOf(`
    class Plain:
      x: int
      _private: int
      shared: ClassVar[int]
    class Unused:
      x: int
    import collections
    Point = collections.namedtuple("Point", "x y")
    class Slug(str): ...
    class Tags(list[Slug]): ...
    class Oid:
      @classmethod
      def __get_pydantic_json_schema__(cls, schema, handler):
        return {"type": "string"}
    class A(BaseModel):
      all: tuple[Plain, Tags, Oid, Point]
      Local: TypeAlias = int
      stated: Annotated[Missing, WithJsonSchema({"type": "integer"})]`)
  expect(types).toEqual({
    Plain: '{x: int}',
    Slug: 'string',
    Tags: 'list<Slug>',
    Oid: 'string',
    A: '{all: [Plain, Tags, Oid, Point], stated: int}',
    Point: '[unknown, unknown]',
  })
})

describe('enums', () => {
  const SOURCE = `
    from enum import *
    import enum
    BASE = 10
    class Counted(Enum):
      A = auto()
      B = 7
      C = auto()
      SAME = B
      D = BASE * 2 + C
      _ignore_ = "TEMP"
      TEMP = 1
      __private = 2
      helper = nonmember(3)
      def method(self): ...
      fn = lambda: 1
    class Text(str, Enum):
      A = auto()
      B = 5
      C = "c",
      D = f"{C[0]}-{BASE}"
    class Lower(StrEnum):
      UP_DOWN = auto()
    class Named(Enum):
      def _generate_next_value_(name, start, count, last_values):
        return f"{name.title()}{count}"
    class Compass(Named):
      NORTH = auto()
      SOUTH = enum.auto()
    class Bits(Flag):
      A = auto()
      B = auto()
      AB = A | B
      C = auto()
      D = 1 << 6
    class Labelled(int, Enum):
      def __new__(cls, value, label):
        member = int.__new__(cls, value)
        member._value_ = value
        return member
      ONE = 1, print
    class Numbered(Enum):
      def __new__(cls, *rest):
        number = len(cls.__members__) + 1
        member = object.__new__(cls)
        member._value_ = number
        return member
      A = ()
      B = "b", "bee"
    class Initialised(Enum):
      def __init__(self, label, code):
        self._value_ = code
      A = print, "a"
    class Tagged(Enum):
      A = auto(), "a"
      B = auto(), "b"
      size = enum.property(lambda self: 1)
    class Pairs(Enum):
      A = (1, "a")
      B = None
      C = 1.5
    class Ranged(IntEnum):
      A, B, C = range(3)
    Words = Enum("Words", "red, green", start=5)
    Listed = StrEnum("Listed", ["ON", "OFF"])
    Merged = Enum("Merged", [(each.name, each.value) for each in [*Lower, *Compass]])
    Paired = Enum("Paired", [("A", "x")], type=str)
    Mapped = IntEnum("Mapped", {name.upper(): 1 for name in "a"} if False else {"A": 1})
  `

  test('have the members and values that Python gives them', () => {
    const dump = `\nimport json\nprint(json.dumps({name: [[key, member.value] for key, member in cls.__members__.items()] for name, cls in list(vars().items()) if isinstance(cls, EnumMeta) and cls.__module__ == "__main__" and cls.__members__}))`
    const real = JSON.parse(runPython(['-c', dedent(SOURCE).trimEnd() + dump]))
    const { declarations, messages } = read(SOURCE)
    const ours = Object.entries(declarations).map(([name, { output }]) => [
      name,
      output.members.map((each) => [each.name, each.value]),
    ])
    expect(Object.fromEntries(ours)).toEqual(real)
    expect(messages).toEqual([])
  })

  test('a dataclass base makes the values objects', () => {
    const { declarations } = read(`
      @dataclass
      class Size: width: int; label: str
      class Paper(Size, Enum): A4 = 210, "a4"`)
    expect(declarations.Paper.output.members[0].value).toEqual({ width: 210, label: 'a4' })
  })

  test('values drawn from a shared iterator follow one another', () => {
    const found = read('codes = iter(range(9))\nclass A(IntEnum):\n  X = next(codes)\n  Y = next(codes)')
    expect(found.declarations.A.output.members.map(({ value }) => value)).toEqual([0, 1])
  })

  test('a Literal can list the members of one', () => {
    expect(typesOf('class A(Enum):\n  X = 1\n  Y = 2\nB = Literal[*A]').B).toBe(
      typesOf('class A(Enum):\n  X = 1\n  Y = 2\nB = Literal[A.X, A.Y]').B,
    )
  })

  test('a value that source cannot tell opens the type and warns', () => {
    const found = read('import os\nclass A(str, Enum):\n  X = "x"\n  Y = os.environ["Y"]')
    expect(found.types.A).toBe('enum(X="x", string)')
    expect(found.problems).toEqual(['/project/models.py:5:3 dynamic-value'])
  })

  test('Django’s labels are docs', () => {
    const { declarations } = read(
      'from django.db import models\nclass A(models.TextChoices):\n  X = "x", _("Ex")\n  Y = auto()',
    )
    expect(declarations.A.output.members).toMatchObject([{ value: 'x', doc: 'Ex' }, { value: 'Y' }])
  })
})

describe('Pydantic', () => {
  const OPTIONAL = 'class A(BaseModel):\n  x: Optional[int]'

  test.each([
    [{ 'requirements.txt': 'fastapi\npydantic[email]>=1.8,<2.0.0\n' }, '?'],
    [{ 'pyproject.toml': '[tool.poetry.dependencies]\npydantic = "^1.10"\n' }, '?'],
    [{ 'pyproject.toml': 'dependencies = [\n  "pydantic==1.10.2",\n]' }, '?'],
    [{ 'requirements.txt': 'pydantic>=1.10,<2.9\npydantic-settings==1.0\n' }, ''],
    [{ 'site/pydantic/version.py': 'VERSION = "1.10.2"', 'requirements.txt': 'pydantic>=2' }, '?'],
    [{ 'models.py': `from pydantic.v1 import BaseModel\n${OPTIONAL}` }, '?'],
    [{}, ''],
  ])('its version is told from %j', (files, mark) => {
    const options = { view: 'input', include: ['models.py'], sitePackages: ['/project/site'] }
    expect(typesOf({ 'models.py': OPTIONAL, ...files }, options).A).toBe(`{x${mark}: int | null}`)
  })

  test('an alias generator that source cannot tell warns, unless fieldCase supplies it', () => {
    const source =
      'from inflect import camel\nclass A(BaseModel, alias_generator=camel):\n  a_b: int\n  c_d: int = Field(alias="c_d")'
    const found = read(source)
    expect(found.types.A).toBe('{a_b: int, c_d: int}')
    expect(found.messages).toEqual([expect.stringContaining('fieldCase')])
    expect(typesOf(source, { fieldCase: 'camel' }).A).toBe('{aB: int, c_d: int}')
  })

  test('a class whose Django model is not known warns and stays open', () => {
    const found = read('from ninja import ModelSchema\nclass A(ModelSchema):\n  x: int')
    expect(found.types.A).toBe('{x: int, ...unknown}')
    expect(found.messages).toEqual([expect.stringContaining('typeMap')])
  })

  test('a class that a function makes and that holds itself is not confused with its namesakes', () => {
    const found = read(`
      def tree(leaf):
        class Node(BaseModel):
          value: leaf
          kids: list["Node"]
        return Node
      class Wood(BaseModel):
        a: tree(int)
        b: tree(str)`)
    expect(found.types).toEqual({
      Wood: '{a: {value: int, kids: list<unknown>}, b: {value: string, kids: list<unknown>}}',
    })
    expect(codesOf(found)).toEqual(['cycle'])
  })

  test('config can come from a helper and from a subclass of ConfigDict', () => {
    const types = typesOf(`
      class _Config(ConfigDict): ...
      def config(**more): return _Config(alias_generator=str.upper, **more)
      class A(BaseModel):
        model_config = config(extra="forbid")
        x: int`)
    expect(types).toEqual({ A: '{X: int, closed}' })
  })

  test('create_model with arguments that source cannot tell warns', () => {
    expect(codesOf(read('A = create_model("A", x=(int, ...), **load())'))).toEqual(['runtime-fields'])
  })
})

test('a serializer counts when it is assigned to an annotated name', () => {
  const types = typesOf(`
    def as_text(value) -> str: return str(value)
    class A(BaseModel):
      a: int
      hook: ClassVar[Any] = field_serializer("a")(as_text)`)
  expect(types.A).toBe('{a: string}')
})

test.each([
  ['int | UnsetType', 'x?'],
  ['Final[int | UnsetType]', 'x?'],
  ['Or[UnsetType]', 'x?'],
  ['Maybe[int]', 'x?'],
  ['int | Unset', 'x?'],
  ['int | UnsetType = NOTHING', 'x?'],
  ['dict[str, int | UnsetType]', 'x'],
  ['Annotated[int, UNSET] | None', 'x'],
])('a sentinel leaves out the key only if the field itself can hold it: %s', (annotation, key) => {
  const { types } = read(`
    from msgspec import UNSET, Struct, UnsetType
    T = TypeVar("T")
    Or = Union[int, T]
    Maybe = Union[T, UnsetType]
    Unset = UnsetType
    NOTHING = UNSET
    class A(Struct):
      x: ${annotation}`)
  expect(types.A.match(/^\{([^:]*):/)[1]).toBe(key)
})

describe('keys of a dataclass that a library which is not read renames', () => {
  const source = `
    from serde import serde
    @serde(rename_all="camelcase")
    @dataclass
    class A:
      first_name: str
      last_name: str`

  test('keep their names, and warn once', () => {
    const found = read(source)
    expect(found.types.A).toBe('{first_name: string, last_name: string}')
    expect(codesOf(found)).toEqual(['dynamic-alias'])
  })

  test('follow fieldCase without a warning', () => {
    expect(typesOf(source, { fieldCase: 'camel' }).A).toBe('{firstName: string, lastName: string}')
  })
})

test('an enum that is sent by name warns in the input view unless it looks names up', () => {
  const source = `
    class Level(Enum):
      LOW = 1
      @classmethod
      def __get_pydantic_core_schema__(cls, source, handler):
        return {**handler(source), "serialization": plain_serializer_function_ser_schema(lambda each: each.name)}`
  const { diagnostics } = readPython(
    `from enum import Enum\nfrom pydantic_core.core_schema import plain_serializer_function_ser_schema\n${dedent(source)}`,
  )
  expect(diagnostics).toMatchObject([{ code: 'dynamic-value', view: 'input' }])
})

test('a tag that a JSON Schema hook states is a literal in both views', () => {
  const source = `
    class Event(BaseModel):
      @computed_field
      def kind(self) -> str: return type(self).__name__
      @classmethod
      def __get_pydantic_json_schema__(cls, core, handler):
        schema = handler(core)
        schema["properties"]["kind"] = {"const": cls.__name__}
        return schema
    class Bloom(Event): day: int`
  expect(typesOf(source).Bloom).toBe('{readonly kind: "Bloom", day: int}')
  expect(typesOf(source, { view: 'input' }).Bloom).toBe('{day: int, kind?: "Bloom"}')
})

test('a helper round Field is followed, also if it looks at the signature of Field', () => {
  const found = read(`
    import inspect
    KNOWN = list(inspect.signature(Field).parameters)
    def strict(**options):
      if [key for key in options if key not in KNOWN]: raise RuntimeError
      return Field(**options)
    def broken(): raise RuntimeError
    class A(BaseModel):
      a: Annotated[int, strict(alias="b")]
    class B(BaseModel):
      a: Annotated[int, broken()]`)
  expect(found.types.A).toBe('{b: int}')
  expect(found.problems).toEqual([expect.stringMatching(/:11:\d+ dynamic-value/)])
})

test('an alias that admits None gets no second null from a default, and one of a tuple is exported', () => {
  const types = typesOf(
    'Phase = Literal["a"] | None\nMany = tuple[Phase, ...]\nclass A(BaseModel): a: Phase = None',
  )
  expect(types).toMatchObject({ A: '{a: Phase}', Many: 'list<Phase>' })
})
