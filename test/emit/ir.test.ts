import fc from 'fast-check'
import { expect, test } from 'vitest'
import { hasHeader } from '../../src/emit/header.js'
import { array } from '../../src/model/build.js'
import { handled } from '../api/support.js'
import { arbitraryModel } from './arbitrary.js'
import { constant, modelOf, object, ref, write } from './models.js'

test('declarations go by their exported names and relative paths', async () => {
  const position = { file: '/app/backend/shop.py', line: 3, column: 7 }
  const text = await write(
    'ir',
    modelOf([object('class', { all: array(ref('class')) }, { position }), constant('MOST', Infinity)]),
  )
  const { version, declarations } = JSON.parse(text)
  expect([hasHeader(text), version]).toEqual([true, 1])
  expect(declarations).toMatchObject([
    { name: 'MOST', output: { kind: 'constant', value: { $number: 'Infinity' } } },
    {
      name: 'class_',
      position: { file: 'backend/shop.py', line: 3 },
      input: {
        kind: 'object',
        fields: [{ key: 'all', type: { kind: 'array', items: { kind: 'ref', id: 'class_' } } }],
      },
    },
  ])
})

test('no id or absolute path is left anywhere', async () => {
  for (const model of fc.sample(arbitraryModel, { seed: 1, numRuns: 100 })) {
    expect(await write('ir', model)).not.toContain('/app')
  }
})

test("a route's operation is there, with its other bodies under exported names", async () => {
  const otherBodies = [{ mediaType: 'application/xml', type: ref('Jar') }]
  const security = [{ name: 'Key', scheme: { type: 'http', scheme: 'bearer' }, scopes: [] }]
  const route = handled('fill', 'post', '/jars', { tags: ['jars'], security, otherBodies })
  const { routes } = JSON.parse(await write('ir', modelOf([object('Jar', {})], [route])))
  expect(routes[0].operation).toEqual({
    ...route.operation,
    otherBodies: [{ mediaType: 'application/xml', type: { kind: 'ref', id: 'Jar', args: [] } }],
  })
})

test('a position in an installed package starts at site-packages', async () => {
  const position = { file: '/app/.venv/lib/python3.12/site-packages/money/models.py', line: 1, column: 1 }
  const { declarations } = JSON.parse(await write('ir', modelOf([object('Money', {}, { position })])))
  expect(declarations[0].position.file).toBe('money/models.py')
})
