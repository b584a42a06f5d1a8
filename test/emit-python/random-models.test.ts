import { beforeAll, expect, test } from 'vitest'
import { createResolver } from '../../src/emit/resolver.js'
import { ref } from '../../src/model/build.js'
import { field, modelOf, sampleModels, valueOf } from './models.js'
import { TARGETS, complaints, moduleName, throughPydantic, writeAll } from './support.js'

const SEED = 6

/** Each model with one more class, `Root`, that holds a value of every other type. */
const models = sampleModels(SEED, 40).map(({ declarations }) =>
  modelOf({
    ...Object.fromEntries([...declarations].map(([id, { output, doc }]) => [id, { ...output, doc }])),
    Root: {
      kind: 'object',
      bases: [],
      fields: [...declarations.keys()].map((id, index) => field(`f${index}`, ref(id))),
    },
  }),
)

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
