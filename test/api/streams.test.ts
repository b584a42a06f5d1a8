import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { Validator } from '@seriousme/openapi-schema-validator'
import { afterAll, describe, expect, test } from 'vitest'
import { compareWithDocument } from '../../src/verify/index.js'
import { MODULE_ID, VITE_TEMPLATE, ambient, write } from '../emit/models.js'
import { eventually } from '../support/backend.js'
import { tsc } from '../support/tsc.js'
import { FIXTURES, readModel, sdksOf, startApp } from './support.js'

const source = readFileSync(join(FIXTURES, 'harbour.py'), 'utf8')
const model = readModel(source)
const { url, stop } = await startApp('harbour:app')
afterAll(stop)

const TIDES = [
  { height: 1.5, at: 'Å 🌊\r\n\u2028' },
  { height: 2, at: null },
]
const EVENTS = [
  { event: 'word', data: '"\\u00e9"', id: '7' },
  { event: 'message', data: ' a: b\n\nc', id: '7' },
  { event: 'message', data: '', id: '7' },
]

async function all(call) {
  const items = []
  for await (const item of await call) items.push(item)
  return items
}

/** A `fetch` that hands on the server's answer, edited, in chunks of this many bytes. */
const inChunks = (size, edit) => async (request) => {
  const response = await fetch(request)
  const bytes = Buffer.from(edit(await response.text()))
  const starts = Array.from({ length: Math.ceil(bytes.length / size) }, (_, index) => index * size)
  return new Response(ReadableStream.from(starts.map((at) => bytes.subarray(at, at + size))), response)
}

describe.each(await sdksOf(model))('%s, against a running FastAPI', (_, sdk) => {
  sdk.configure({ baseUrl: url })

  test.each(['\n', '\r\n', '\r'])(
    'items are the same however they are cut, with lines that end in %j',
    async (end) => {
      for (const size of [1, 2, 3, 7, 1000]) {
        const options = { fetch: inChunks(size, (text) => `\uFEFF${text.replaceAll('\n', end)}`) }
        expect(await all(sdk.lines(options))).toEqual(TIDES)
        expect(await all(sdk.live(options))).toEqual(TIDES)
        expect(await all(sdk.events(options))).toEqual(EVENTS)
      }
    },
  )

  test('items are as their types say', async () => {
    expect(await all(sdk.short())).toEqual([TIDES[0], { height: 2 }])
    expect(await all(sdk.unchecked())).toEqual([1, null])
    expect((await all(sdk.mixed())).map(({ data }) => data)).toEqual(['{"height":2.0,"at":null}', '[DONE]'])
    expect(await (await sdk.raw()).text()).toBe('ab')
    expect(await (await sdk.responseOf(sdk.unchecked, {})).text()).toBe('1\nnull\n')
  })

  test('a last line needs no end, but half a line throws and half an event is dropped', async () => {
    const without = (count) => ({ fetch: inChunks(5, (text) => text.slice(0, -count)) })
    expect(await all(sdk.lines(without(1)))).toEqual(TIDES)
    await expect(all(sdk.lines(without(3)))).rejects.toThrow('is not JSON')
    expect(await all(sdk.live(without(3)))).toEqual([TIDES[0]])
  })

  test('a failure throws before the first item, and another kind of answer is not taken for no events', async () => {
    await expect(sdk.lines({ query: { port: 1 } })).rejects.toMatchObject({
      status: 404,
      body: { detail: 'No such port' },
    })
    await expect(all(sdk.events({ fetch: () => new Response('<html>') }))).rejects.toThrow(
      'is not a stream of events',
    )
  })

  test.each(['break', 'abort'])(
    'an item comes before the stream ends, and %s closes the connection',
    async (name) => {
      const controller = new AbortController()
      const listen = async () => {
        for await (const item of await sdk.endless({ query: { name }, signal: controller.signal })) {
          expect([item, await sdk.listening()]).toEqual([1, [name]])
          if (name === 'break') break
          controller.abort()
        }
      }
      expect(await listen().catch((error) => error.name)).toBe(name === 'abort' ? 'AbortError' : undefined)
      await eventually(async () => expect(await sdk.listening()).toEqual([]))
    },
  )
})

test('items are typed in the routes and in each form of the SDK', async () => {
  const app = (from) => `
    import type { Equal } from './equal'
    import * as sdk from '${from}'
    import type { paths } from '${MODULE_ID}/routes'
    type Item<Call extends () => Promise<unknown>> = Awaited<ReturnType<Call>> extends AsyncIterable<infer T> ? T : never
    type Tide = { height: number; at: string | null }
    type Answer = paths['/lines']['get']['responses'][200]
    export const checks: [
      Equal<Item<typeof sdk.lines>, Tide>,
      Equal<Item<typeof sdk.live>, Tide>,
      Equal<Item<typeof sdk.short>, { height: number; at?: string }>,
      Equal<Item<typeof sdk.events>, sdk.ServerEvent>,
      Equal<Item<typeof sdk.mixed>, sdk.ServerEvent>,
      Equal<Item<typeof sdk.unchecked>, unknown>,
      Equal<Answer['item'], Tide>,
      Equal<Answer['content'], { 'application/jsonl': string }>,
    ] = [true, true, true, true, true, true, true, true]`
  const files = {
    'sdk.ts': await write('sdk', model),
    'standalone.ts': app('./sdk'),
    'types.d.ts': ambient(model, {}, { zod: false, openApiFetch: true, file: '/project/types.d.ts' }),
    'virtual.ts': app(`${MODULE_ID}/sdk`),
  }
  const options = { ...VITE_TEMPLATE, noUncheckedIndexedAccess: true }
  expect(tsc(files, { packages: ['openapi-fetch'], options })).toEqual([])
})

test("the IR and a valid OpenAPI document have the items, which are compared with FastAPI's", async () => {
  const [route] = JSON.parse(await write('ir', model)).routes
  expect(route.responses[0].content[0]).toMatchObject({ type: { kind: 'string' }, item: { id: 'Tide' } })
  const real = await (await fetch(`${url}/openapi.json`)).json()
  const ours = JSON.parse(await write('openapi', model))
  expect(await new Validator().validate(structuredClone(ours))).toEqual({ valid: true })
  const media = ({ paths }) => paths['/live'].post.responses[200].content['text/event-stream']
  expect(media(real).itemSchema).toMatchObject(media(ours)['x-oai-itemSchema'])
  const differences = (text) =>
    compareWithDocument(readModel(text), real).differences.map((each) => each.route)
  expect(differences(source)).toEqual([])
  expect(differences(source.replaceAll('AsyncIterable[Tide]', 'AsyncIterable[int]'))).toEqual([
    'GET /lines',
    'POST /live',
  ])
})
