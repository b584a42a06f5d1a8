import { describe, expect, test } from 'vitest'
import { INTEGER, STRING, array, literal, nullable, union } from '../../src/model/build.js'
import { tsc } from '../support/tsc.js'
import { loadZod } from './load.js'
import { alias, ambient, modelOf, object, optional, override, param, ref, tuple, write } from './models.js'

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index))
const chain = (count, first, next) =>
  modelOf([first, ...times(count, (index) => next(`M${index + 1}`, `M${index}`, index))])

const T = param('T')
const generic = { params: ['T'] }
const LONG = {
  references: () =>
    chain(20_000, object('M0', {}), (name, last) => object(name, { next: optional(ref(last)) })),
  aliases: () => chain(20_000, alias('M0', STRING), (name, last) => alias(name, nullable(ref(last)))),
  descent: () =>
    chain(20_000, object('M0', { id: INTEGER, tag: STRING }), (name, last, index) =>
      object(name, { tag: override(literal(index)) }, { bases: [ref(last)] }),
    ),
}
const WIDE = {
  'doubling aliases': chain(60, alias('M0', STRING), (name, last) =>
    alias(name, tuple(ref(last), ref(last))),
  ),
  'doubling generics': chain(60, alias('M0', array(T), generic), (name, last) =>
    alias(name, tuple(ref(last, T), ref(last, T)), generic),
  ),
  'doubling arguments': chain(60, alias('M0', array(T), generic), (name, last) =>
    alias(name, array(ref(last, tuple(T, T))), generic),
  ),
}

describe.each(['ts', 'zod', 'jsonschema', 'ambient'])('%s', (target) => {
  const output = (model) => (target === 'ambient' ? ambient(model) : write(target, model))

  test.each(Object.keys(LONG))('a chain of 20,000 %s', async (name) => {
    expect(await output(LONG[name]())).toContain('M20000')
  })

  test.each(Object.keys(WIDE))('60 %s', async (name) => {
    expect(await output(WIDE[name])).toContain('M60')
  })
})

test('Zod parses with the last schema of a long or a doubling chain', async () => {
  expect((await loadZod(LONG.references())).M20000Schema.parse({ next: {} })).toEqual({ next: {} })
  for (const model of Object.values(WIDE)) {
    const { M60Schema: last } = await loadZod(model)
    expect((typeof last === 'function' ? last() : last).safeParse([1, 2]).success).toBe(false)
  }
})

test('a union of 1,000 members can be narrowed and checked', async () => {
  const words = times(1000, (index) => literal(`w${index}`))
  const model = modelOf([
    ...words.map((word, index) => object(`M${index}`, { sort: word })),
    alias('Any', { kind: 'union', discriminator: 'sort', members: times(1000, (index) => ref(`M${index}`)) }),
    object('Wide', { word: union(words) }),
    object('Narrow', { word: override(union(words.slice(1))) }, { bases: [ref('Wide')] }),
  ])
  const text = await write('zod', model)
  expect(text).toContain('interface Narrow extends Wide')
  expect(tsc({ 'got.ts': text }, { packages: ['zod'] })).toEqual([])
  expect((await loadZod(model)).AnySchema.parse({ sort: 'w999' })).toEqual({ sort: 'w999' })
})
