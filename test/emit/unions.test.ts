import fc from 'fast-check'
import { expect, test } from 'vitest'
import { runPython } from '../support/python.js'
import { readPython } from '../support/read.js'
import { loadZod } from './load.js'

const KEYS = ['a', 'b', 'c', 'd']

/** Models whose keys overlap, in unions at every depth, and values that mix the keys of several members. */
function randomBackend(random) {
  const pick = (items) => items[random(items.length)]
  const models = []
  const INT = { text: 'int', value: () => random(9) }
  const list = (item) => ({ text: `list[${item.text}]`, value: () => [item.value(), item.value()] })
  const dict = (item) => ({
    text: `dict[str, ${item.text}]`,
    value: () => ({ [pick(KEYS)]: item.value(), z: item.value() }),
  })
  const either = (members) => ({
    text: members.map(({ text }) => text).join(' | '),
    value() {
      const [first, second] = [pick(members).value(), pick(members).value()]
      const mixes = [first, second].every((each) => each?.constructor === Object) && random(2)
      return mixes ? { ...first, ...second } : first
    },
  })
  const container = () => pick([(same) => same, (same) => same, (same) => same, list, dict])
  const someUnion = () => {
    const wrap = container()
    return either(Array.from({ length: 2 + random(2) }, () => (random(4) ? wrap : container())(pick(models))))
  }
  const lines = ['from pydantic import BaseModel']
  for (let index = 0; index < 6; index++) {
    const fields = [...new Set([pick(KEYS), pick(KEYS)])].map((key) => ({
      key,
      type: index < 2 ? pick([INT, INT, dict(INT)]) : pick([INT, pick(models), someUnion()]),
      optional: random(4) > 0,
    }))
    lines.push(
      `class M${index}(BaseModel, extra="${pick(['ignore', 'ignore', 'ignore', 'ignore', 'forbid'])}"):`,
      ...fields.map(
        ({ key, type, optional }) => `    ${key}: ${type.text}${optional ? ' | None = None' : ''}`,
      ),
    )
    const value = () =>
      Object.fromEntries(
        fields.filter(({ optional }) => !optional || random(3)).map(({ key, type }) => [key, type.value()]),
      )
    models.push({ text: `M${index}`, value })
  }
  const root = someUnion()
  lines.push('class Root(BaseModel):', `    value: ${root.text}`, '')
  return { source: lines.join('\n'), values: Array.from({ length: 25 }, () => ({ value: root.value() })) }
}

const PYDANTIC = `
import json, sys
from pydantic import ValidationError
def answers(source, values):
    names = {}
    exec(source, names)
    for value in values:
        try:
            root = names["Root"].model_validate(value)
        except ValidationError:
            continue
        yield {"given": value, "kept": root.model_dump(exclude_unset=True), "sent": root.model_dump()}
print(json.dumps([list(answers(**backend)) for backend in json.load(sys.stdin)]))
`

test('whatever the backend sends or keeps, parsing keeps', async () => {
  const arbitrary = fc
    .infiniteStream(fc.noBias(fc.nat()))
    .map((numbers) => randomBackend((count) => numbers.next().value % count))
  const backends = fc.sample(arbitrary, { seed: 15, numRuns: 60 })
  const answers = JSON.parse(runPython(['-c', PYDANTIC], { input: JSON.stringify(backends) }))
  expect(answers.flat().length).toBeGreaterThan(1000)
  for (const [index, { source }] of backends.entries()) {
    const { model } = readPython(source)
    const [input, output] = [await loadZod(model, { view: 'input' }), await loadZod(model)]
    for (const { given, kept, sent } of answers[index]) {
      expect(input.RootSchema.parse(given), source + JSON.stringify(given)).toMatchObject(kept)
      expect(output.RootSchema.parse(sent), source).toEqual(sent)
    }
  }
})

test('where no member keeps everything, the one that Pydantic takes is chosen', async () => {
  const source = `from pydantic import BaseModel
class Rename(BaseModel):
    title: str | None = None
    notes: dict[str, int] = {}
class Move(BaseModel):
    shelf: int | None = None
    row: int | None = None
class Root(BaseModel):
    value: Rename | Move
`
  const values = [
    { shelf: 2, other: 1 },
    { title: 'x', shelf: 2 },
    { notes: { a: 1, b: 2, c: 3 }, shelf: 2, row: 1 },
  ].map((value) => ({ value }))
  const [answers] = JSON.parse(runPython(['-c', PYDANTIC], { input: JSON.stringify([{ source, values }]) }))
  const { RootSchema } = await loadZod(readPython(source).model, { view: 'input' })
  expect(values.map((value) => RootSchema.parse(value))).toEqual(answers.map(({ kept }) => kept))
})
