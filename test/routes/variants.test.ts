import fc from 'fast-check'
import { expect, test } from 'vitest'
import { readPython } from '../support/read.js'

/** The numbers of the models that get a variant, when `M0` is sent without its nulls. */
function varied(models) {
  const classes = models.map(({ nullable, holds }, index) => {
    const fields = holds.map((other, at) => `f${at}: list["M${other}"]`)
    return `class M${index}(BaseModel): ${[`own: ${nullable ? 'int | None' : 'int'}`, ...fields].join('; ')}`
  })
  const source = [
    'from fastapi import FastAPI',
    'from pydantic import BaseModel',
    ...classes,
    'app = FastAPI()',
    '@app.get("/", response_model=M0, response_model_exclude_none=True)',
    'def first(): ...',
  ]
  const { model, diagnostics } = readPython(source.join('\n'), { routes: true })
  expect(diagnostics).toEqual([])
  const numbers = [...model.names.values()].flatMap((name) => /^M(\d+)NonNull$/.exec(name)?.[1] ?? [])
  return numbers.map(Number).toSorted((a, b) => a - b)
}

test('a model gets a variant just when it leads to a field that changes, also through cycles', () => {
  const model = fc.record({
    nullable: fc.nat(4).map((number) => number === 0),
    holds: fc.array(fc.nat(7), { maxLength: 3 }),
  })
  const agrees = fc.property(fc.array(model, { minLength: 8, maxLength: 8 }), (models) => {
    const reach = (start) => {
      const found = new Set([start])
      for (const index of found) for (const other of models[index].holds) found.add(other)
      return [...found].toSorted((a, b) => a - b)
    }
    const expected = reach(0).filter((index) => reach(index).some((other) => models[other].nullable))
    expect(varied(models)).toEqual(expected)
  })
  fc.assert(agrees, { seed: 7, numRuns: 200 })
})

test('a null at the end of a chain of 20,000 gives each of them a variant', () => {
  const chain = Array.from({ length: 20_000 }, (_, index) => ({ nullable: false, holds: [index + 1] }))
  expect(varied([...chain, { nullable: true, holds: [] }])).toHaveLength(20_001)
})
