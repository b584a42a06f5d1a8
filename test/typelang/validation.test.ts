import Ajv07 from 'ajv'
import Ajv2020 from 'ajv/dist/2020.js'
import { expect, test } from 'vitest'
import { compile } from '../../src/api.js'

async function validator(source, options) {
  const { code } = await compile(source, { language: 'typelang', target: 'jsonschema', ...options })
  return new (options.draft === '07' ? Ajv07 : Ajv2020)({ strict: true }).compile(JSON.parse(code))
}

test.each(['2020-12', '07'])('in draft %s the only type of a file is the root', async (draft) => {
  const validate = await validator('type Node<T = int> = { id: T, next?: Node<T> }', { draft })
  expect([{ id: 1, next: { id: 2 } }, 5, { id: 1, next: {} }].map((value) => validate(value))).toEqual([
    true,
    false,
    false,
  ])
  expect(Object.keys(validate.schema.$defs ?? validate.schema.definitions)).toContain('Node')
})

test('several types leave the document without a root', async () => {
  const { schema } = await validator('type A = int\ntype B = int', {})
  expect(Object.keys(schema)).toEqual(['$comment', '$schema', '$defs'])
})

test('a field of type T? may be absent on input, at any depth', async () => {
  const source = 'type A = { a: string?, b: { c: int | bool? }, list: int?[], d: int | null }'
  const [input, output] = [await validator(source, { view: 'input' }), await validator(source, {})]
  const least = { b: {}, list: [null], d: null }
  expect([input(least), input({ ...least, a: null }), output(least)]).toEqual([true, true, false])
  expect([input({ b: {}, d: null }), input({ b: {}, list: [] })]).toEqual([false, false])
})
