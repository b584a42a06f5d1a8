import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, describe, expect, test } from 'vitest'
import { loadAjv, loadZod } from '../emit/load.js'
import { write } from '../emit/models.js'
import { runPython } from '../support/python.js'
import { readPython } from '../support/read.js'
import { ROOT } from '../support/root.js'
import { tsc } from '../support/tsc.js'

const FIXTURES = [
  ['pydantic_fields', 'backend'],
  ['pydantic_values', 'backend'],
  ['pydantic_structure', 'backend'],
  ['pydantic_serializers', 'backend'],
  ['pydantic_one', 'pydantic1'],
  ['sqlmodel_tables', 'backend'],
  ['ninja_schemas', 'backend'],
  ['attrs_classes', 'backend'],
  ['msgspec_structs', 'backend'],
]

const VIEWS = [
  { view: 'output', good: 'sent', bad: 'never_sent' },
  { view: 'input', good: 'accepted', bad: 'refused' },
]

describe.each(FIXTURES)('%s', (fixture, env) => {
  const file = join(ROOT, 'test/fixtures/wire', `${fixture}.py`)
  const requirements = readFileSync(join(ROOT, 'test/requirements', `${env}.txt`), 'utf8')
  const { model, diagnostics } = readPython({
    'models.py': readFileSync(file, 'utf8'),
    'requirements.txt': requirements,
  })
  let real
  beforeAll(() => {
    real = JSON.parse(runPython([join(ROOT, 'test/python/wire.py'), file], { env }))
  })
  const samples = (kind) =>
    Object.entries(real).flatMap(([name, found]) => found[kind].map((data) => ({ name, data })))

  test('is read without a warning', () => {
    expect(diagnostics).toEqual([])
  })

  describe.each(VIEWS)('$view', ({ view, good, bad }) => {
    test(`tsc takes what is ${good}, and nothing that is ${bad}`, async () => {
      const cases = [...samples(good).map((each) => ({ ...each, fits: true })), ...samples(bad)]
      const lines = cases.map(
        ({ name, data }, index) => `export const v${index}: T.${name} = ${JSON.stringify(data)}`,
      )
      const errors = tsc({
        'types.ts': await write('ts', model, { view }),
        'values.ts': `${lines.join('\n')}\nimport type * as T from './types'`,
      })
      const refused = new Set(errors.map((line) => Number(/^values\.ts\((\d+)/.exec(line)?.[1]) - 1))
      expect(errors.filter((line) => !line.startsWith('values.ts'))).toEqual([])
      expect(lines.filter((_, index) => refused.has(index) === !!cases[index].fits)).toEqual([])
      expect(refused.size).toBeGreaterThan(0)
    })

    test.each(['Zod', 'Ajv'])('%s does too, and keeps to constraints and formats', async (validator) => {
      const zod = validator === 'Zod' && (await loadZod(model, { view }))
      const passes = zod
        ? (name, data) => zod[`${name}Schema`].safeParse(data).success
        : await loadAjv(model, { view })
      const wrong = [...samples(bad), ...(view === 'input' ? samples('invalid') : [])]
      expect(
        samples(good)
          .filter(({ name, data }) => !passes(name, data))
          .map((each) => JSON.stringify(each)),
      ).toEqual([])
      expect(
        wrong.filter(({ name, data }) => passes(name, data)).map((each) => JSON.stringify(each)),
      ).toEqual([])
    })
  })
})
