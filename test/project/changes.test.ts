import { expect, test } from 'vitest'
import { describeChanges } from '../../src/project/watching/changes.js'
import { INTEGER, STRING } from '../../src/model/build.js'
import { alias, enumeration, fields, modelOf, object, optional } from '../emit/models.js'

const user = () => object('User', { nick: STRING, age: STRING })
const route = (path, status) => ({
  path,
  method: 'get',
  parameters: [],
  responses: [{ status, content: [] }],
})

test.each([
  ['', [user()], [user()]],
  [
    'User: ~age +email -nick; +Order; -Cart',
    [user(), object('Cart', {})],
    [object('User', { age: INTEGER, email: STRING }), object('Order', {})],
  ],
  [
    'User: ~age',
    [user()],
    [{ ...user(), input: { ...user().input, fields: fields({ nick: STRING, age: optional(STRING) }) } }],
  ],
  ['Role: +B', [enumeration('Role', { A: 1 })], [enumeration('Role', { A: 1, B: 2 })]],
  ['~Id', [alias('Id', STRING)], [alias('Id', INTEGER)]],
  ['+A; +B; +C; +D; +E and 3 more', [], 'ABCDEFGH'.split('').map((name) => object(name, {}))],
])('%j', (line, before, after) => {
  expect(describeChanges(modelOf(before), modelOf(after)).summary).toBe(line)
})

test('routes count too', () => {
  const before = modelOf([], [route('/a', 200), route('/b', 200), route('/same', 200)])
  const after = modelOf([], [route('/a', 201), route('/c', 200), route('/same', 200)])
  expect(describeChanges(before, after).summary).toBe('~GET /a; +GET /c; -GET /b')
})
