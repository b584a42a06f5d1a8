import fc from 'fast-check'
import { expect, test } from 'vitest'
import { createAmbientWriter } from '../../src/emit/typescript/ambient.js'
import { INTEGER, STRING, array } from '../../src/model/build.js'
import { tsc } from '../support/tsc.js'
import { arbitraryModel, arbitraryOptions } from './arbitrary.js'
import { loadRuntime } from './load.js'
import {
  OPTIONS,
  PROJECT,
  VITE_TEMPLATE,
  ambient,
  constant,
  enumeration,
  fields,
  modelOf,
  object,
  optional,
  ref,
} from './models.js'

const price = { kind: 'custom', parts: ['Money'], import: { name: 'Money', from: '/app/src/money.ts' } }
const model = modelOf([
  enumeration('Size', { SMALL: 1, LARGE: 2 }),
  constant('LIMITS', { low: -1, high: Infinity }),
  object('Tag', { text: STRING }),
  object(
    'Item',
    { size: ref('Size'), price },
    { input: { fields: fields({ size: optional(ref('Size')), price }) } },
  ),
  object('Cart', { items: array(ref('Item')), tag: ref('Tag') }),
])

test.each([5, 6, 7])('an app under tsc %i sees both views', (version) => {
  const app = `
    import { LIMITS, type Cart } from 'virtual:py-interfaces'
    import { Size, type Cart as NewCart } from 'virtual:py-interfaces/input'
    import schema from 'virtual:py-interfaces/schema'
    export const low: -1 = LIMITS.low
    export const tag = schema.$defs.Tag
    export const draft: NewCart = { items: [{ price: '1 EUR' }, { price: '2 EUR', size: Size.SMALL }], tag: { text: '' } }
    // @ts-expect-error
    export const sent: Cart = draft
    // @ts-expect-error
    export const price: Cart['items'][0]['price'] = '1 USD'`
  const files = {
    'types.d.ts': ambient(model, {}, { zod: false }),
    'money.ts': 'export type Money = `${number} EUR`',
    'app.ts': app,
  }
  expect(tsc(files, { version, options: VITE_TEMPLATE })).toEqual([])
})

test('the input module holds only what differs, directly or through a reference', () => {
  const [, input] = ambient(model).split(`declare module 'virtual:py-interfaces/input' {`)
  expect(input.split('\n}')[0].match(/(?<=interface |const )\w+/g)).toEqual(['Item', 'Cart'])
})

test('modules that a project cannot use are left out, and so is every path', () => {
  const text = ambient(model, { moduleId: 'virtual:shop' }, { zod: false })
  expect(text.match(/(?<=declare module ')[^']+/g)).toEqual([
    'virtual:shop',
    'virtual:shop/input',
    'virtual:shop/schema',
  ])
  expect(text).not.toContain('/app')
})

test('the run-time modules hold the declared values', async () => {
  const LIMITS = { low: -1, high: Infinity }
  expect({ ...(await loadRuntime('/input', model)) }).toEqual({ LIMITS, Size: { SMALL: 1, LARGE: 2 } })
  expect({ ...(await loadRuntime('', model, { enums: 'union' })) }).toEqual({ LIMITS })
  expect((await loadRuntime('', model, { enums: 'enum' })).Size).toEqual({
    SMALL: 1,
    LARGE: 2,
    1: 'SMALL',
    2: 'LARGE',
  })
  expect((await loadRuntime('/schema', model)).default.$defs.Tag.required).toEqual(['text'])
})

test('a declaration that did not change is not read again', () => {
  let reads = 0
  const watched = object('Watched', {})
  Object.defineProperty(watched, 'doc', { get: () => `Read ${++reads} times` })
  const write = createAmbientWriter(OPTIONS)
  write(modelOf([watched, object('Edited', { a: STRING })]), PROJECT)
  const before = reads
  expect(write(modelOf([watched, object('Edited', { a: INTEGER })]), PROJECT).bytes.toString()).toContain(
    'a: number',
  )
  expect(reads).toBe(before)
})

/** Changes one declaration, its name or the set of them, and keeps the others as they are. */
function edit(declarations, kind, at) {
  const index = at % declarations.length
  const target = declarations[index]
  const { output } = target
  const replace = (changes) => declarations.with(index, { ...target, ...changes })
  const widened = output.fields?.map((field) => ({ ...field, optional: !field.optional }))
  switch (kind) {
    case 'rename':
      return replace({ name: ['Record', 'Date', 'T', 'Plain'][at % 4] })
    case 'move':
      return replace({ position: { ...target.position, line: at } })
    case 'both views':
      return replace({ output: { ...output, fields: widened }, input: { ...output, fields: widened } })
    case 'one view':
      return replace({ input: at % 2 ? output : { ...output, fields: widened } })
    default: {
      const others = declarations.filter(({ path }) => path !== 'Added')
      const user = {
        ...object('Added', { a: ref(target.path, ...output.params.map(() => STRING)) }),
        name: 'Partial',
      }
      return others.length < declarations.length ? others : [...others, user]
    }
  }
}

test('after any edits, the text and the map are those of a cold run', () => {
  const edits = fc.array(
    fc.tuple(fc.constantFrom('rename', 'move', 'both views', 'one view', 'add'), fc.nat(999)),
  )
  const property = fc.property(arbitraryModel, arbitraryOptions, edits, (first, options, steps) => {
    const settings = { ...OPTIONS, ...options }
    const write = createAmbientWriter(settings)
    let declarations = [...first.declarations.values()]
    write(first, PROJECT).map()
    for (const [kind, at] of steps) {
      declarations = edit(declarations, kind, at)
      const next = modelOf(declarations, first.routes)
      const [warm, cold] = [write(next, PROJECT), createAmbientWriter(settings)(next, PROJECT)]
      expect(warm.bytes.toString()).toBe(cold.bytes.toString())
      expect(warm.map()).toBe(cold.map())
    }
  })
  fc.assert(property, { seed: 1, numRuns: 60 })
})
