import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { pythonBin, runPython } from '../support/python.js'
import { ROOT } from '../support/root.js'
import { compareWithCPython, pythonFiles } from './cpython.js'
import { mutants, operatorChains } from './mutate.js'

const seed = 1
const SAMPLES = readFileSync(join(ROOT, 'test/fixtures/syntax/declarations.py'), 'utf8').split(/\n\n(?! )/)

const compareSources = (sources) =>
  compareWithCPython(
    pythonBin(),
    sources.map((source) => ({ source })),
  )
const having = (results, ...verdicts) => results.filter(({ verdict }) => verdicts.includes(verdict))
const notSame = (results) => results.filter(({ verdict }) => verdict !== 'same')

test('on the samples', () => {
  expect(notSame(compareSources(SAMPLES))).toEqual([])
})

test('on the precedence of operators, in short chains and long', () => {
  expect(notSame(compareSources(operatorChains({ seed, numRuns: 500 })))).toEqual([])
})

test.each(['stdlib', 'purelib'])('on files drawn from %s', (name) => {
  const folder = runPython(['-c', `import sysconfig; print(sysconfig.get_path("${name}"))`]).trim()
  // The standard library's own tests hold files that are broken on purpose.
  const files = pythonFiles(folder).filter((path) => !/[\\/]tests?[\\/]/.test(path.slice(folder.length)))
  const drawn = fc.sample(fc.nat(files.length - 1), { seed, numRuns: 60, unbiased: true })
  const results = compareWithCPython(
    pythonBin(),
    drawn.map((index) => ({ path: files[index] })),
  )
  expect(notSame(results)).toEqual([])
  expect(results.some(({ fields }) => fields > 0)).toBe(true)
})

test('on which mutated samples are valid, and on what those hold', () => {
  const results = compareSources(mutants(SAMPLES, { seed, numRuns: 4000 }))
  const refused = having(results, 'both-refuse').length
  expect(having(results, 'false-error', 'different')).toEqual([])
  expect(having(results, 'same').length).toBeGreaterThan(400)
  // We also take what is valid only in a later Python, and a few harmless things such as a bare `:=`.
  expect(having(results, 'missed-error').length).toBeLessThan(refused / 100)
})
