import { expect, test } from 'vitest'
import { readPython } from '../support/read.js'
import { loadAjv, loadZod } from './load.js'
import { write } from './models.js'

const { model } = readPython(`
  from pydantic import BaseModel, Field

  class Root(BaseModel):
      code: str
      size: int | None

  class Left(Root):
      code: str = Field(max_length=2)
      size: int

  class Right(Root):
      more: bool

  class Diamond(Left, Right):
      pass
`)

test('in a diamond, the validators follow the base that Python follows', async () => {
  const [{ DiamondSchema }, ajv] = [await loadZod(model), await loadAjv(model)]
  const good = { code: 'ab', size: 1, more: true }
  const values = [good, { ...good, code: 'abc' }, { ...good, size: null }]
  expect(values.map((value) => DiamondSchema.safeParse(value).success)).toEqual([true, false, false])
  expect(values.map((value) => ajv('Diamond', value))).toEqual([true, false, false])
})

test('a diamond extends both bases and restates what they disagree on', async () => {
  expect(await write('ts', model)).toMatch(/interface Diamond extends Left, Right \{[^}]*size: number\n/)
})
