import Ajv2020 from 'ajv/dist/2020.js'
import addFormats from 'ajv-formats'
import { expect, test } from 'vitest'
import { DEFAULT_WRITER_OPTIONS } from '../../src/emit/options.js'
import { findTarget } from '../../src/emit/targets.js'
import { runPython } from '../support/python.js'
import { outlinePython, readPython } from '../support/read.js'

/** The real library dumps each object. Its type must accept that, and list each key that it has. */
async function expectDumps(source, objects, dump) {
  const script = `${source}\nimport json\nprint(json.dumps([[type(x).__name__, ${dump}] for x in [${objects}]]))`
  const write = await findTarget('jsonschema').load()
  const schema = JSON.parse(write(readPython(source).model, DEFAULT_WRITER_OPTIONS), (_, part) =>
    part?.properties ? { ...part, additionalProperties: false } : part,
  )
  const ajv = addFormats(new Ajv2020()).addSchema(schema, 'api')
  const dumps = JSON.parse(runPython(['-c', script]))
  expect(dumps).toHaveLength(objects.length)
  for (const [name, value] of dumps) {
    ajv.validate(`api#/$defs/${name}`, value)
    expect(ajv.errors, JSON.stringify(value)).toBeNull()
  }
}

function expectTypes(source, output, input = {}) {
  const sent = outlinePython(source)
  expect(sent.problems).toEqual([])
  expect(sent.types).toMatchObject(output)
  expect(outlinePython(source, { view: 'input' }).types).toMatchObject(input)
}

const DATACLASSES_JSON = `
from dataclasses import dataclass, field
from datetime import datetime, timezone
from typing import TypedDict
from dataclasses_json import DataClassJsonMixin, Exclude, LetterCase, config, dataclass_json

@dataclass_json(letter_case=LetterCase.CAMEL)
@dataclass
class A:
    serial_code: str = field(metadata=config(field_name="the_id"))
    bay_2nd_row: int
    lit_at: datetime
    day_of: datetime = field(metadata=config(encoder=datetime.isoformat, letter_case=LetterCase.KEBAB))
    hidden: int = field(metadata=config(exclude=Exclude.ALWAYS))
    rare: int = field(metadata=config(exclude=lambda value: value == 0))

@dataclass
class B(DataClassJsonMixin):
    wick_length: int = field(metadata=config(letter_case=LetterCase.PASCAL))
    lit_at: datetime

class Stamp(TypedDict):
    at: datetime

@dataclass
class Plain:
    lit_at: datetime
    stamp: Stamp

@dataclass
class Tree:
    below: list["Tree"]

@dataclass_json(letter_case=LetterCase.CAMEL)
@dataclass
class C:
    all_plain: list[Plain]
    own: B

@dataclass
class D(DataClassJsonMixin):
    tree: Tree

now = datetime.now(timezone.utc)
`

test('the types accept what dataclasses-json dumps', () =>
  expectDumps(
    DATACLASSES_JSON,
    [
      'A("a", 1, now, now, 2, 0)',
      'A("a", 1, now, now, 2, 3)',
      'C([Plain(now, {"at": now})], B(1, now))',
      'D(Tree([Tree([])]))',
    ],
    'json.loads(x.to_json())',
  ))

test('dataclasses-json renames keys, leaves some out, and sends timestamps', () => {
  expectTypes(DATACLASSES_JSON, {
    A: '{the_id: string, bay2ndRow: int, litAt: float, day-of: string, rare?: int}',
    B: '{WickLength: int, lit_at: float}',
    C: expect.stringContaining('{lit_at: float, stamp: {at: float}}'),
    D: '{tree: Tree}',
  })
})

const MASHUMARO = `
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Annotated
from mashumaro import DataClassDictMixin, field_options
from mashumaro.config import BaseConfig
from mashumaro.types import Alias

@dataclass
class A(DataClassDictMixin):
    gate_height: int
    wait: timedelta = field(metadata=field_options(alias="waitFor"))
    keeper: Annotated[str | None, Alias("by")]
    hidden: int = field(metadata={"serialize": "omit"})
    note: str | None = None

    class Config(BaseConfig):
        aliases = {"gate_height": "gateHeight"}

@dataclass
class B(A):
    class Config(A.Config):
        serialize_by_alias = True
        omit_none = True

@dataclass
class Plain:
    wait: timedelta = field(metadata={"alias": "for"})

@dataclass
class C(DataClassDictMixin):
    plain: Plain | None
`

test('the types accept what mashumaro dumps', () =>
  expectDumps(
    MASHUMARO,
    [
      'A(1, timedelta(1), None, 2)',
      'B(1, timedelta(1), None, 2)',
      'B(1, timedelta(1), "k", 2, "n")',
      'C.from_dict({"plain": {"for": 1}})',
    ],
    'x.to_dict()',
  ))

test('mashumaro accepts aliases, and sends them and omits None where its config says so', () => {
  expectTypes(
    MASHUMARO,
    {
      A: '{gate_height: int, wait: float, keeper: string | null, note: string | null}',
      B: '{gateHeight: int, waitFor: float, by?: string | null, note?: string}',
    },
    {
      A: '{gateHeight: int, waitFor: float, by: string | null, hidden: int, note?: string | null}',
      C: '{plain: {for: float} | null}',
    },
  )
})

test("mashumaro's strategies warn", () => {
  const source = MASHUMARO.replace('omit_none = True', 'serialization_strategy = {int: {"serialize": str}}')
  expect(outlinePython(source).problems).toEqual([expect.stringContaining('untyped-serializer')])
})

test("Beanie's link is a reference or the document", () => {
  const { types, problems } = outlinePython(
    {
      'beanie/__init__.py': 'from beanie.odm.fields import Link',
      'beanie/odm/__init__.py': '',
      'beanie/odm/fields.py':
        'from typing import Generic, TypeVar\nT = TypeVar("T")\nclass Link(Generic[T]): ...',
      'models.py': 'import beanie, pydantic\nclass A(pydantic.BaseModel):\n  next: beanie.Link["A"]',
    },
    { include: ['models.py'] },
  )
  expect([types, problems]).toEqual([
    { A: '{next: Link<A>}', 'Link<T>': '{id: string, collection: string} | T' },
    [],
  ])
})
