import fc from 'fast-check'
import { beforeAll, expect, test } from 'vitest'
import { createResolver } from '../../src/emit/resolver.js'
import { ref } from '../../src/model/build.js'
import { cycleErrors } from '../../src/model/cycles.js'
import { arbitraryModel } from '../emit/arbitrary.js'
import { sampleModels, valueOf } from './models.js'
import { TARGETS, complaints, moduleName, python, throughPydantic, writeAll } from './support.js'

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

test.each(['output', 'input'])(
  'the %s view of models with bounds, extras and overrides imports and passes the checkers',
  async (view) => {
    const awkward = {}
    const sound = arbitraryModel.filter((model) => cycleErrors([...model.declarations.values()]).length === 0)
    for (const [index, model] of fc.sample(sound, { seed: view.length, numRuns: 20 }).entries()) {
      Object.assign(awkward, await writeAll(`m${index}`, model, { view }))
    }
    expect(complaints(awkward)).toEqual([])
    const script = `
failures = []
for name in given:
    try:
        importlib.import_module(name.removesuffix(".py"))
    except Exception as error:
        failures.append(f"{name}: {error!r}")
print(json.dumps(failures))`
    expect(python(awkward, script, Object.keys(awkward))).toEqual([])
  },
)
