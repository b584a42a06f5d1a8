import { expect, test } from 'vitest'
import { compile } from '../../src/api.js'

const SOURCE = `from pydantic import BaseModel
class _Part(BaseModel):
    a: int
class Draft(BaseModel):
    part: _Part
    odd: Nope
class Address(BaseModel):
    a: int
class User(BaseModel):
    address: Address
`

async function remaining(excludeTypes) {
  const { code, diagnostics } = await compile(SOURCE, { target: 'ir', excludeTypes })
  return [JSON.parse(code).declarations.map(({ name }) => name), diagnostics.map((each) => each.code)]
}

test('an excluded type takes along its warnings and what only it needs', async () => {
  expect(await remaining('Draft')).toEqual([['Address', 'User'], []])
})

test('an excluded type stays while another refers to it', async () => {
  expect(await remaining(['Dr*', 'models.Address'])).toEqual([['Address', 'User'], []])
  expect(await remaining(['Draft', 'Address', 'User'])).toEqual([[], ['empty-result']])
})

test('a pattern that matches nothing is reported', async () => {
  expect(await remaining(['Draft', 'Usr'])).toEqual([['Address', 'User'], ['unused-option']])
})
