import fc from 'fast-check'
import { beforeAll, expect, test } from 'vitest'
import { createResolver } from '../../src/emit/resolver.js'
import { ref } from '../../src/model/build.js'
import { arbitraryGenerics, arbitraryModel } from '../emit/arbitrary.js'
import { sampleModels, valueOf } from './models.js'
import { TARGETS, complaints, moduleName, python, throughPydantic, write, writeAll } from './support.js'

const models = sampleModels(6, 40)

const files = {}
beforeAll(async () => {
  for (const [index, model] of models.entries()) Object.assign(files, await writeAll(`m${index}`, model))
})

test('hostile names and text pass pyright and ruff', () => {
  expect(complaints(files)).toEqual([])
})

test('every key and literal comes through Pydantic unchanged', () => {
  const cases = models.flatMap((model, index) =>
    TARGETS.map((target) => [
      moduleName(target, `m${index}`),
      'Root',
      valueOf(ref('Root'), createResolver(model, 'output'), true),
    ]),
  )
  const results = throughPydantic(files, cases)
  for (const [index, [module, , value]] of cases.entries()) expect(results[index], module).toEqual(value)
})

test('models with bounds, extras and overrides import and pass the checkers, in both views', async () => {
  const awkward = {}
  for (const [index, model] of fc.sample(arbitraryModel, { seed: 6, numRuns: 30 }).entries()) {
    Object.assign(awkward, await writeAll(`m${index}`, model, { view: index % 2 ? 'input' : 'output' }))
  }
  expect(complaints(awkward)).toEqual([])
  const script = 'print(json.dumps([importlib.import_module(name[:-3]).LIMITS["none"] for name in given]))'
  expect(python(awkward, script, Object.keys(awkward))).toEqual(Array(90).fill(null))
})

test('Pydantic builds generic aliases that rename a recursive class, or give themselves arguments', async () => {
  const all = fc.sample(arbitraryGenerics, { seed: 2, numRuns: 700 })
  const modules = {}
  for (const index of [129, 158, 190, 324, 343, 440, 542, 628, 697])
    modules[`m${index}.py`] = await write('py-pydantic', all[index])
  expect(complaints(modules)).toEqual([])
  const script = 'print(json.dumps([importlib.import_module(name[:-3]).LIMITS["none"] for name in given]))'
  expect(python(modules, script, Object.keys(modules))).toEqual(Array(9).fill(null))
})

test('recursive generics import and pass the checkers', async () => {
  const generics = {}
  const all = fc.sample(arbitraryGenerics, { seed: 2, numRuns: 80 })
  // Among these are cycles through aliases, defaults and arguments.
  for (const index of [0, 1, 2, 3, 5, 16, 18, 19, 20, 35, 37, 76, 77])
    Object.assign(generics, await writeAll(`m${index}`, all[index]))
  expect(complaints(generics)).toEqual([])
  const script = 'print(json.dumps([importlib.import_module(name[:-3]).LIMITS["none"] for name in given]))'
  expect(python(generics, script, Object.keys(generics))).toEqual(Array(39).fill(null))
})
