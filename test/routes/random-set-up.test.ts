import fc from 'fast-check'
import { beforeAll, expect, test } from 'vitest'
import { scratch } from '../support/files.js'
import { HIDDEN, backends } from './random-set-up.js'
import { readRoutes, realOperations } from './support.js'

const SOURCES = fc.sample(backends, { seed: Number(process.env.SEED ?? 12), numRuns: 150 })

let real
beforeAll(() => {
  const files = Object.fromEntries(SOURCES.map((source, index) => [`backend${index}.py`, source]))
  const targets = SOURCES.map((_, index) => `backend${index}:app`)
  const found = realOperations(scratch({ ...files, 'hidden.py': HIDDEN }), targets)
  real = targets.map((target) => found[target])
})

test('set-up that can be read gives the routes of real FastAPI, with no warning', () => {
  const readable = [...SOURCES.entries()].filter(([, source]) => !source.includes('hidden.'))
  expect(readable.length).toBeGreaterThan(30)
  for (const [index, source] of readable) {
    const { operations, diagnostics } = readRoutes(source)
    expect.soft({ operations, diagnostics }, source).toEqual({ operations: real[index], diagnostics: [] })
  }
})

test('set-up that calls unreadable code gives those routes too, or a warning', () => {
  const others = [...SOURCES.entries()].filter(([, source]) => source.includes('hidden.'))
  expect(others.length).toBeGreaterThan(30)
  for (const [index, source] of others) {
    const { operations, diagnostics } = readRoutes(source)
    if (!diagnostics.some(({ severity }) => severity === 'warning'))
      expect.soft(operations, source).toEqual(real[index])
  }
})

test('renaming local names and rewording docs and comments changes nothing else', () => {
  for (const source of SOURCES.slice(0, 60)) {
    const reworded = source
      .replaceAll('v_', 'other_')
      .replace(/\bapp\b/g, 'server')
      .replace('yield is in kilograms.', 'return app.include_router(router)')
      .replace(/^( *)def .*:$/gm, '$& # yield FastAPI(); global __signature__')
    const [before, after] = [source, reworded].map((each) => readRoutes(each))
    expect.soft([after.operations, after.codes], source).toEqual([before.operations, before.codes])
  }
})
