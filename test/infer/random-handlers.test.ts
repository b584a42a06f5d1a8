import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { scratch } from '../support/files.js'
import { readPython } from '../support/read.js'
import { ROOT } from '../support/root.js'
import { HEADER, handlers } from './random-handlers.js'
import { misfits, realAnswers, spellResponses } from './support.js'

const BODIES = fc.sample(handlers, {
  seed: Number(process.env.SEED ?? 16),
  numRuns: Number(process.env.RUNS ?? 200),
})
const SOURCE = [
  HEADER,
  ...BODIES.map((body, at) => `@app.get("/${at}")\ndef handler${at}(n: int):\n${body}\n`),
].join('\n\n')

test('every answer of a random handler under real FastAPI fits its inferred type', () => {
  const hidden = readFileSync(join(ROOT, 'test/fixtures/inferred/hidden.py'), 'utf8')
  const { backend: answers } = realAnswers(scratch({ 'backend.py': SOURCE, 'hidden.py': hidden }), [
    'backend',
  ])
  expect(answers.filter(({ status }) => status === 200).length).toBeGreaterThan(BODIES.length * 4)
  for (const infer of ['responses', 'all']) {
    const { model, diagnostics } = readPython(SOURCE, { routes: true, infer })
    const typeAt = (path) =>
      spellResponses(
        model.routes.find((route) => route.path === path),
        model,
      )
    const wrong = new Map(misfits(answers, model, infer === 'all').map(({ path, body }) => [path, body]))
    const reports = [...wrong].map(
      ([path, body]) => `${BODIES[path.slice(1)]}\nsent ${JSON.stringify(body)}\ntype ${typeAt(path)}`,
    )
    expect(reports.toSorted((a, b) => a.length - b.length).slice(0, 5)).toEqual([])
    expect(diagnostics).toEqual([])
    // `unknown` would fit every answer.
    expect(model.routes.filter(({ path }) => !typeAt(path).includes('unknown')).length).toBeGreaterThan(
      BODIES.length / 2,
    )
  }
})
