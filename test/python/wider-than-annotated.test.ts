import { expect, test } from 'vitest'
import { loadAjv, loadZod } from '../emit/load.js'
import { command } from '../support/command.js'
import { scratch } from '../support/files.js'
import { runPython } from '../support/python.js'
import { outlinePython, readPython } from '../support/read.js'

const IMPORTS = 'import enum, json, os\nfrom typing import Annotated\nfrom pydantic import *\n'
const printed = (source, expression) =>
  JSON.parse(runPython(['-W', 'ignore', '-c', `${IMPORTS}${source}\nprint(${expression})`]))

async function expectKept(source, view, value) {
  const { model, diagnostics } = readPython(IMPORTS + source)
  expect(diagnostics).toEqual([])
  expect((await loadZod(model, { view })).ASchema.parse(value)).toEqual(value)
  expect((await loadAjv(model, { view }))('A', value)).toBe(true)
}

const withFallback = (body) => `class Size(str, enum.Enum):
  SMALL = "small"
  OTHER = "other"
  @classmethod
  def _missing_(cls, value):
    ${body}
class A(BaseModel):
  size: Size`

test('an enum that falls back on a member accepts any value, and sends only its own', async () => {
  const source = withFallback('return cls.OTHER')
  expect(printed(source, 'A(size="huge").model_dump_json()')).toEqual({ size: 'other' })
  await expectKept(source, 'input', { size: 'huge' })
  const { ASchema } = await loadZod(readPython(IMPORTS + source).model, { view: 'output' })
  expect(ASchema.safeParse({ size: 'huge' }).success).toBe(false)
})

test('an enum that makes members as it goes also sends any value', async () => {
  const source = withFallback(
    'made = str.__new__(cls, value); made._name_ = made._value_ = value; return made',
  )
  const sent = printed(source, 'A(size="huge").model_dump_json()')
  expect(sent).toEqual({ size: 'huge' })
  await expectKept(source, 'output', sent)
})

test("--verify compares such an enum's members", () => {
  const source = `${withFallback('return cls.OTHER')}
import fastapi
app = fastapi.FastAPI()
@app.post("/")
def add(a: A) -> A: ...`
  const served = JSON.stringify(printed(source, 'json.dumps(app.openapi())'))
  const verify = (document) =>
    command(scratch({ 'main.py': IMPORTS + source, 'a.json': document }), ['main.py', '--verify', 'a.json'])
      .status
  expect([verify(served), verify(served.replace('"small"', '"tiny"'))]).toEqual([0, 1])
})

test('an enum that takes other spellings gets a notice, and one that only refuses gets none', () => {
  const read = (body) => readPython(IMPORTS + withFallback(body)).diagnostics
  expect(read('return cls.__members__.get(value.upper())')).toMatchObject([
    { severity: 'info', code: 'lenient-enum', view: 'input' },
  ])
  expect(read('raise ValueError("No such size")')).toEqual([])
})

test('SerializeAsAny keeps the fields of a subclass', async () => {
  const source = `class Pet(BaseModel):
  name: str = "Rex"
class Dog(Pet):
  barks: bool = True
class A(BaseModel):
  one: SerializeAsAny[Pet] = Dog()
  many: list[SerializeAsAny[Pet]] = [Dog()]
  maybe: Annotated[Pet | None, SerializeAsAny()] = Dog()
  any: SerializeAsAny[BaseModel] = Dog()
  leaf: SerializeAsAny[Dog] = Dog()`
  const sent = printed(source, 'A().model_dump_json()')
  expect(sent.maybe).toEqual({ name: 'Rex', barks: true })
  await expectKept(source, 'output', sent)
  expect(outlinePython(IMPORTS + source).types.A).toContain('leaf: Dog}')
})

test('a default from the environment is null where the variable is not set', () => {
  const source = `REGION = os.environ.get("NOT_SET")
class A(BaseModel):
  a: str = os.getenv("NOT_SET")
  b: str = REGION
  c: str = Field(default_factory=lambda: os.getenv("NOT_SET"))
  d: str = os.getenv("NOT_SET", "x")
  e: str = os.getenv("NOT_SET") or "x"
  f: str = str(REGION)
  g: str = f"{REGION}"
  h: str = REGION if REGION else "x"
  i: int = int(os.getenv("NOT_SET", "1"))
  j: bool = os.getenv("NOT_SET") == "1"`
  const sent = printed(source, 'A().model_dump_json()')
  const nullable = outlinePython(IMPORTS + source).types.A.match(/\w(?=: \w+ \| null)/g)
  expect(nullable).toEqual(Object.keys(sent).filter((key) => sent[key] === null))
})
