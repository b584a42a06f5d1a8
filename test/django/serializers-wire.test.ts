import { join } from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { write } from '../emit/models.js'
import { ROOT } from '../support/root.js'
import { tsc } from '../support/tsc.js'
import { readProject, runProject, wronglyAccepted, wronglySent } from './serializers-oracle.js'

const FOLDER = join(ROOT, 'test/fixtures/serializers')
const { model, diagnostics } = readProject(FOLDER)
let real
beforeAll(() => {
  real = runProject(FOLDER, ['shop.serializers'])
})

test('is read without a warning', () => {
  expect(diagnostics).toEqual([])
})

test('the schemas allow what is sent, and nothing else but in a JSON column', async () => {
  expect(await wronglySent(model, real)).toEqual([
    'Everything.extra may be anything',
    'Lamp.extra may be anything',
  ])
})

test('the schemas accept and refuse what the serializers do', async () => {
  // Only staff have the field, so that it is optional.
  expect(await wronglyAccepted(model, real)).toEqual(['Rebuilt refuses no serial'])
})

test.each(['output', 'input'])('tsc takes real %s', async (view) => {
  const lines = Object.entries(real).flatMap(([name, { sent, tried }]) =>
    (view === 'output' ? sent : tried.filter(({ accepted }) => accepted).map(({ body }) => body)).map(
      (data, index) => `export const ${name}${index}: T.${name} = ${JSON.stringify(data)}`,
    ),
  )
  expect(lines.length).toBeGreaterThan(100)
  const values = `import type * as T from './types'\n${lines.join('\n')}`
  expect(tsc({ 'types.ts': await write('ts', model, { view }), 'values.ts': values })).toEqual([])
})
