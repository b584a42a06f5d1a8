import { expect, test } from 'vitest'
import { loadZod } from '../emit/load.js'
import { runPython } from '../support/python.js'
import { outlinePython, readPython } from '../support/read.js'

const IMPORTS = `import enum, math, re, sqlmodel
from decimal import Decimal
from typing import Annotated, Union
from pydantic import *
`

const ask = (source, script, given = null) =>
  JSON.parse(
    runPython(['-c', `${IMPORTS}${source}\nimport json, sys\ngiven = json.load(sys.stdin)\n${script}`], {
      input: JSON.stringify(given),
    }),
  )

const VALUES = ['', ' ', 'ab', 'AB', ' abc ', 'a b', 'abcd', '123', '0', '1.5', '1.555', '123.4', 1.5, 1.555]

test.each([
  'class A(BaseModel):\n  a: str = Field(pattern=re.compile("^ [a-z]+ $", re.I | re.VERBOSE))',
  'class A(BaseModel):\n  a: Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=3)]',
  'class A(BaseModel):\n  a: constr(strip_whitespace=True, pattern="^[a-c]+$")',
  'class A(BaseModel):\n  model_config = ConfigDict(str_strip_whitespace=True)\n  a: str = Field(min_length=1, max_length=3)',
  'class A(BaseModel):\n  a: Decimal = Field(gt=0, max_digits=4, decimal_places=2)',
  'class A(BaseModel):\n  a: condecimal(le=Decimal("1.2"), decimal_places=1)',
  `from pydantic_core import core_schema
class Code(str):
  most = 3
  @classmethod
  def __get_pydantic_core_schema__(cls, source, handler):
    return core_schema.union_schema([core_schema.str_schema(min_length=3, max_length=cls.most), core_schema.decimal_schema(ge=1.5, decimal_places=1)])
class A(BaseModel):
  a: Code`,
  'class A(sqlmodel.SQLModel):\n  a: str = sqlmodel.Field(regex="^x$", schema_extra={"pattern": "^[0-9]+$"})',
])('Zod accepts what Pydantic accepts: %j', async (source) => {
  const script = `from pydantic_core import SchemaValidator
print(json.dumps([a for a in given if SchemaValidator(A.__pydantic_core_schema__).isinstance_python({"a": a})]))`
  const wanted = ask(source, script, VALUES)
  expect(wanted.length).toBeGreaterThan(0)
  const { ASchema } = await loadZod(readPython(IMPORTS + source).model, { view: 'input' })
  expect(VALUES.filter((a) => ASchema.safeParse({ a }).success)).toEqual(wanted)
})

const wrapping = (body) => `class A(BaseModel):
  a: str = "x"
  b: float | None = None
  @model_serializer(mode="wrap")
  def dump(self, handler):
    ${body}`

test.each([
  [
    'class A(BaseModel):\n  a: float = math.inf\n  b: float = float("nan")',
    '{a: float | null, b: float | null}',
  ],
  ['class A(BaseModel):\n  a: Decimal = Field(Decimal("0"), gt=0)', '{a: decimal}'],
  [
    'class A(BaseModel):\n  a: Annotated[list[int], BeforeValidator(lambda v: v or []), Field(validate_default=True)] = None',
    '{a: list<int>}',
  ],
  [wrapping('return {k: v for k, v in handler(self).items() if v is not None}'), '{a: string, b?: float}'],
  [wrapping('return {k: v for k, v in handler(self).items() if v}'), '{a?: string, b?: float}'],
  [
    wrapping('data = handler(self)\n    data["c"] = 1\n    del data["a"]\n    return data'),
    '{b: float | null, c: int}',
  ],
  [
    wrapping(
      'data = handler(self)\n    if isinstance(data, dict) and data.get("b") is None: data.pop("b", None)\n    return data',
    ),
    '{a: string, b?: float}',
  ],
  [wrapping('return handler(self) if self.b else None'), '{a: string, b: float | null} | null'],
])('the default dump fits its type: %j', async (source, type) => {
  const { types, problems, model } = outlinePython(IMPORTS + source)
  expect([types.A, problems]).toEqual([type, []])
  const sent = ask(source, 'print(A().model_dump_json())')
  expect((await loadZod(model)).ASchema.parse(sent)).toEqual(sent)
})

test('a bare Union is unknown, with a warning', () => {
  const { types, problems } = outlinePython(`${IMPORTS}class A(BaseModel):\n  a: Union`)
  expect([types.A, problems]).toEqual(['{a: unknown}', [expect.stringContaining('unsupported-type')]])
})

test('an enum that is sent by name never sends a second name of a member', () => {
  const source = 'class A(enum.Enum):\n  ONE = 1\n  UNO = 1\n  TWO = 2'
  const names = ask(source, 'print(json.dumps([each.name for each in A]))')
  const { declarations } = outlinePython(IMPORTS + source, { enumNames: true })
  expect(declarations.A.output.members.map(({ value }) => value)).toEqual(names)
})

test('a wrapping serializer that drops None only from JSON gives optional keys', () => {
  const { model, diagnostics } = readPython(`
    from pydantic import BaseModel, model_serializer
    class A(BaseModel):
        a: int
        b: str | None = None
        @model_serializer(mode="wrap")
        def terse(self, handler, info):
            data = handler(self)
            if not info.mode_is_json():
                return data
            return {key: value for key, value in data.items() if value is not None}`)
  const [{ output }] = model.declarations.values()
  expect(output.fields.map(({ key, optional, type }) => [key, optional, type.kind])).toEqual([
    ['a', false, 'number'],
    ['b', true, 'string'],
  ])
  expect(diagnostics).toEqual([])
})
