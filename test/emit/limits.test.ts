import { expect, test } from 'vitest'
import { FLOAT, STRING, constrain, formatted, union } from '../../src/model/build.js'
import { throughPydantic } from '../emit-python/support.js'
import { loadAjv, loadZod } from './load.js'
import { alias, modelOf, ref, write } from './models.js'

/** Each type with each of the limits, put on the type itself and on a reference to it. */
function limited(type, limits) {
  const types = limits.flatMap((each) => [constrain(type, each), constrain(ref('Bare'), each)])
  const named = types.map((each, index) => alias(`T${index}`, each))
  return { model: modelOf([alias('Bare', type), ...named]), names: named.map(({ name }) => name) }
}

/** Pydantic judges, by way of the Python output. */
async function accepted({ model, names }, values) {
  const files = { 'limits.py': await write('py-pydantic', model) }
  const cases = names.flatMap((name) => values.map((value) => ['limits', name, value]))
  const results = throughPydantic(files, cases)
  const good = cases
    .filter((_, index) => results[index] !== 'refused')
    .map(([, name, value]) => [name, value])
  expect(good.length).toBeLessThan(cases.length)
  return good
}

const passing = ({ names }, values, check) =>
  names.flatMap((name) => values.filter((value) => check(name, value)).map((value) => [name, value]))

async function zodCheck({ model }) {
  const schemas = await loadZod(model, { view: 'input' })
  return (name, value) => schemas[`${name}Schema`].safeParse(value).success
}

test('white space is stripped before lengths and patterns are checked', async () => {
  const types = limited(constrain(STRING, { stripWhitespace: true }), [
    { minLength: 1, maxLength: 3 },
    { minLength: 3 },
    { maxLength: 1 },
    { maxLength: 0 },
    { pattern: '^[a-c]+$' },
  ])
  const values = ['', '  ', 'a', ' a\n', 'ab ', ' abc ', 'a b', ' abcd', '😀😀😀 ']
  const wanted = await accepted(types, values)
  expect(wanted).toContainEqual(['T0', ' abc '])
  expect(passing(types, values, await zodCheck(types))).toEqual(wanted)
  expect(passing(types, values, await loadAjv(types.model, { view: 'input' }))).toEqual(wanted)
})

const DECIMAL_LIMITS = [
  { maxDigits: 4, decimalPlaces: 2 },
  { maxDigits: 2, decimalPlaces: 2 },
  { maxDigits: 3 },
  { decimalPlaces: 0 },
  { exclusiveMinimum: 0, maximum: 99.5 },
  { multipleOf: 0.25 },
]

test('a decimal has its digits and limits checked', async () => {
  const types = limited(formatted('decimal'), DECIMAL_LIMITS)
  const values =
    '0 0.00 -1 1.5 1.500 001.25 12.34 99.5 99.51 100 123.4 0.001 .75 1E+2 1e3 125e-2 1e-7 x'.split(' ')
  const wanted = await accepted(types, values)
  expect(wanted).toContainEqual(['T0', '1.500'])
  expect(passing(types, values, await zodCheck(types))).toEqual(wanted)
})

test('so has a decimal that is given as a number', async () => {
  const values = [0, -1, 1.5, 12.34, 100, 123.4, 0.001, 1e-7, 1e21]
  const wanted = await accepted(limited(formatted('decimal'), DECIMAL_LIMITS), values)
  const types = limited(union([FLOAT, formatted('decimal')]), DECIMAL_LIMITS)
  expect(passing(types, values, await zodCheck(types))).toEqual(wanted)
})
