import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, describe, expect, test } from 'vitest'
import { readPython } from '../support/read.js'
import { ROOT } from '../support/root.js'
import { misfits, realAnswers, spellResponses } from './support.js'

// Each handler's docstring is the type that it should get. `hidden.py` is run, but not read.
const FIXTURES = join(ROOT, 'test/fixtures/inferred')
const APPS = {
  values: 'responses',
  traps: 'responses',
  objects: 'responses',
  rows: 'responses',
  statuses: 'all',
}

let real
beforeAll(() => void (real = realAnswers(FIXTURES, Object.keys(APPS))))

describe.each(Object.entries(APPS))('%s', (name, infer) => {
  const { model, diagnostics } = readPython(readFileSync(join(FIXTURES, `${name}.py`), 'utf8'), {
    routes: true,
    infer,
  })

  test('each handler gets the type that its docstring states, with no warning', () => {
    const by = (describeRoute) =>
      Object.fromEntries(model.routes.map((route) => [route.path, describeRoute(route)]))
    expect(by((route) => spellResponses(route, model))).toEqual(by(({ doc }) => doc?.replace(/\s+/g, ' ')))
    // An unreadable decorator may change a handler's parameters too.
    expect(diagnostics.filter(({ message }) => !message.includes('hidden.boxed'))).toEqual([])
  })

  test('each real answer fits', () => {
    const working = new Set(real[name].filter(({ status }) => status !== 500).map(({ path }) => path))
    expect([...working]).toEqual(model.routes.map(({ path }) => path))
    expect(misfits(real[name], model, infer === 'all')).toEqual([])
  })
})
