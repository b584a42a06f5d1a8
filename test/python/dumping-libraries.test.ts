/** The wanted keys are those that mashumaro 3.23 and dataclasses-json 0.6.7 dump for these classes. */

import { expect, test } from 'vitest'
import { outlinePython } from '../support/read.js'

function expectTypes(source, output, input = {}) {
  const sent = outlinePython(source)
  expect(sent.problems).toEqual([])
  expect(sent.types).toMatchObject(output)
  expect(outlinePython(source, { view: 'input' }).types).toMatchObject(input)
}

const DATACLASSES_JSON = `
from dataclasses import dataclass, field
from datetime import datetime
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
`

test('dataclasses-json renames keys, leaves some out, and sends timestamps', () => {
  expectTypes(DATACLASSES_JSON, {
    A: '{the_id: string, bay2ndRow: int, litAt: float, day-of: string, rare?: int}',
    B: '{WickLength: int, lit_at: float}',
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
`

test('mashumaro accepts aliases, and sends them and omits None where its config says so', () => {
  expectTypes(
    MASHUMARO,
    {
      A: '{gate_height: int, wait: float, keeper: string | null, note: string | null}',
      B: '{gateHeight: int, waitFor: float, by?: string | null, note?: string}',
    },
    { A: '{gateHeight: int, waitFor: float, by: string | null, hidden: int, note?: string | null}' },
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
