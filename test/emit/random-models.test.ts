import fc from 'fast-check'
import { expect, test } from 'vitest'
import { writePerModule } from '../../src/emit/typescript/per-module.js'
import { tsc } from '../support/tsc.js'
import { arbitraryModel, arbitraryOptions } from './arbitrary.js'
import { loadAjv, loadZod } from './load.js'
import { OPTIONS, VITE_TEMPLATE, ambient, write } from './models.js'

const seed = Number(process.env.SEED ?? 1)
const numRuns = Number(process.env.RUNS ?? 40)
const samples = fc.sample(fc.tuple(arbitraryModel, arbitraryOptions), { seed, numRuns })

async function generatedFiles(chosen) {
  const files = {}
  for (const [index, [model, options]] of chosen.entries()) {
    for (const target of ['ts', 'routes', 'zod'])
      files[`${index}/${target}.ts`] = await write(target, model, options)
    files[`${index}/ambient.d.ts`] = ambient(model, { ...options, moduleId: `virtual:m${index}` })
    for (const [path, text] of writePerModule(model, { ...OPTIONS, ...options }))
      files[`${index}/each/${path}`] = text
  }
  return files
}

test.each([5, 6, 7])('every TypeScript output of a random model passes tsc %i', async (version) => {
  const options = { ...VITE_TEMPLATE, erasableSyntaxOnly: false }
  const files = await generatedFiles(version === 7 ? samples : samples.slice(0, numRuns / 4))
  expect(tsc(files, { version, packages: ['zod'], options })).toEqual([])
})

test('the JSON Schema of a random model compiles in strict Ajv', async () => {
  for (const [model, options] of samples.slice(0, numRuns / 2)) {
    const accepts = await loadAjv(model, options)
    for (const [id, name] of model.names) {
      if (model.declarations.get(id).output.kind !== 'constant')
        expect(accepts(name, {})).toBeTypeOf('boolean')
    }
  }
})

test('every Zod schema of a random model loads and gives an answer', async () => {
  for (const [model, options] of samples) {
    for (const exported of Object.values(await loadZod(model, options))) {
      const schema = typeof exported === 'function' ? exported() : exported
      for (const value of [null, 'a', [[1], {}], { a: { b: [] }, b: 1, c: 'a', new: [] }]) {
        expect(schema.safeParse(value)).toHaveProperty('success')
      }
    }
  }
})
