import fc from 'fast-check'
import { expect, test } from 'vitest'
import { read, typesOf } from './support.js'

test('fields that are written alike follow the names of their own module', () => {
  const model = (name, head) => `${head}\nclass ${name}(BaseModel):\n  at: Optional[Moment] = None\n`
  const types = typesOf({
    'a.py': model('A', 'from datetime import date as Moment'),
    'b.py': model('B', 'from uuid import UUID as Moment'),
    'c.py': model('C', 'class Moment(BaseModel): pass'),
    'd.py': model('D', 'from datetime import date as Moment'),
  })
  expect([types.A, types.B, types.C, types.D]).toEqual([
    '{at: date | null}',
    '{at: uuid | null}',
    '{at: Moment | null}',
    '{at: date | null}',
  ])
})

test('each field that is written alike has its own position, and so has its warning', () => {
  const { declarations, problems } = read({
    'a.py': 'class A(BaseModel):\n  x: list[Ghost]\n',
    'b.py': '\nfrom lost import Ghost\nclass B(BaseModel):\n    y: int\n    longer: list[Ghost]\n',
  })
  expect(problems).toEqual(['/project/a.py:3:11 unresolved-name', '/project/b.py:5:18 unresolved-name'])
  expect(declarations.B.output.fields[1].position).toEqual({ file: '/project/b.py', line: 5, column: 5 })
})

const FIELDS = [
  ...['int', 'float', 'str', 'bytes', 'complex', 'Self', 'Part', '"Part"', 'T', 'timedelta', 'Decimal']
    .flatMap((type) => [type, `list[${type}]`, `Optional[${type}]`, `NotRequired[${type}]`, `Final[${type}]`])
    .flatMap((type) => [type, `${type} = None`, `${type} = 0`]),
  'Literal["a", 1]',
  'ClassVar[int] = 1',
  'int | MISSING',
  'Annotated[int, Strict]',
]
const HEADS = [
  'class C#(BaseModel):',
  'class C#(BaseModel, Generic[T]):',
  'class C#(TypedDict):',
  'class C#(TypedDict, total=False):',
  '@dataclass(frozen=True)\nclass C#:',
  'class C#(v1.BaseModel):',
  'class C#(BaseModel, ser_json_timedelta="float", str_max_length=3):',
  'class C#(BaseModel, alias_generator=str.upper, frozen=True):',
  'class C#(BaseModel):\n  class int(BaseModel): pass',
  'class C#(BaseModel):\n  @field_serializer("a")\n  def text(self, value) -> str: ...',
  'class C#(Part):',
]
const PRELUDE = `from datetime import timedelta; from decimal import Decimal; from pydantic import v1
T = TypeVar("T")
class Part(BaseModel): a: bool = True
`

test('sharing changes nothing: a comment beside a field, which ends it, gives the same model', () => {
  const field = fc.tuple(fc.constantFrom('a', 'b', 'c'), fc.constantFrom(...FIELDS))
  const cls = fc.tuple(fc.constantFrom(...HEADS), fc.array(field, { minLength: 1, maxLength: 4 }))
  const property = fc.property(fc.array(cls, { minLength: 1, maxLength: 6 }), (classes) => {
    const [shared, apart] = ['', ' # apart'].map((comment) => {
      const parts = classes.map(
        ([head, fields], index) =>
          `${head.replace('#', index)}\n${fields.map(([name, rest]) => `  ${name}: ${rest}${comment}\n`).join('')}`,
      )
      const { declarations, problems } = read(PRELUDE + parts.join(''))
      return { declarations, problems }
    })
    expect(shared).toEqual(apart)
  })
  fc.assert(property, { seed: 5, numRuns: 400 })
})
