import { expect, test } from 'vitest'
import { outlinePython } from '../support/read.js'

const model = (body, from = 'pydantic') =>
  outlinePython(`from ${from} import BaseModel, Field\nclass A(BaseModel):\n  ${body}`)

test('a literal default of another kind warns at each field that has one', () => {
  const warning = expect.stringContaining('mismatched-default')
  expect(model('a: dict = []\n  b: int = "1"').problems).toEqual([warning, warning])
  expect(model('a: dict = []\nclass B(BaseModel):\n  a: dict = []').problems).toEqual([warning, warning])
  expect(model('a: set[int] = []\n  b: int = Field("1", validate_default=True)').problems).toEqual([])
})

test("Pydantic 1's exclusion of nested keys warns", () => {
  expect(model('a: dict = Field(exclude={"b"})', 'pydantic.v1').problems).toEqual([
    expect.stringContaining('dynamic-value'),
  ])
})

test("a model's way of sending durations reaches into a NamedTuple", () => {
  const { types } = outlinePython(`
    import datetime, pydantic, typing
    class Lap(typing.NamedTuple):
        took: datetime.timedelta
    class Race(pydantic.BaseModel, ser_json_timedelta="float"):
        lap: Lap
  `)
  expect(types.Race).toMatch(/^{lap: \[.*float]}$/)
})
