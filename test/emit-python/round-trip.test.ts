import { expect, test } from 'vitest'
import { createResolver } from '../../src/emit/resolver.js'
import { nullable, ref } from '../../src/model/build.js'
import { readPython } from '../support/read.js'
import { read as readTypeScript } from '../typescript/support.js'
import { meaning, sampleModels } from './models.js'
import { write } from './support.js'

const models = sampleModels(7, 60)

function rootMeaning(model, view, blur) {
  const [id] = [...model.names].find(([, name]) => name === 'Root')
  return meaning(ref(id), createResolver(model, view), blur, 5)
}

/** To a static reader, the attribute of an optional key may hold `None`. */
const noneWhenAbsent = (type) =>
  type.fields
    ? {
        ...type,
        fields: type.fields.map((each) => (each.optional ? { ...each, type: nullable(each.type) } : each)),
      }
    : type

test.each([
  ['py-typeddict', undefined],
  ['py-dataclass', noneWhenAbsent],
  ['py-pydantic', noneWhenAbsent],
])('model → %s → model keeps the meaning', async (target, blur) => {
  const written = await Promise.all(models.map(async (model) => [model, await write(target, model)]))
  for (const [model, text] of written) {
    const back = readPython(text)
    expect(back.diagnostics, text).toEqual([])
    expect(rootMeaning(back.model, 'input', blur), text).toBe(rootMeaning(model, 'input', blur))
  }
})

/** TypeScript has one kind of number, and neither formats nor constraints. */
const plain = (type) => ({ ...type, integer: undefined, format: undefined, constraints: undefined })

test.each(['const', 'enum', 'union'])(
  'model → TypeScript with %s enums → model keeps the meaning',
  async (enums) => {
    for (const model of models) {
      const text = await write('ts', model, { enums })
      const back = await readTypeScript(text)
      expect(back.problems, text).toEqual([])
      expect(rootMeaning(back.model, 'output', plain), text).toBe(rootMeaning(model, 'output', plain))
    }
  },
)
