/** Routes that may take more than could be worked out. */

import { createRequire } from 'node:module'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { sdkJavaScript } from '../../src/emit/sdk/module.js'
import { INTEGER, STRING } from '../../src/model/build.js'
import { readSnapshot, writeSnapshot } from '../../src/project/snapshot/format.js'
import { MODULE_ID, VITE_TEMPLATE, ambient, fields, modelOf, write } from '../emit/models.js'
import { scratch } from '../support/files.js'
import { tsc } from '../support/tsc.js'
import { handled } from './support.js'

const page = { key: 'page', name: 'page', in: 'query', type: INTEGER, optional: false }
const form = {
  mediaType: 'application/x-www-form-urlencoded',
  type: { kind: 'object', fields: fields({ name: STRING }) },
  required: true,
}
const model = modelOf(
  [],
  [
    handled('search', 'get', '/search', { open: true, parameters: [page] }),
    handled('store', 'post', '/store', { open: true }),
    handled('enter', 'post', '/enter', { open: true, body: form }),
    handled('closed', 'post', '/closed'),
  ],
)

test.each([5, 7])('a call may give more, and what is known is still checked, under tsc %i', (version) => {
  const app = `
    import createClient from 'openapi-fetch'
    import type { paths } from '${MODULE_ID}/routes'
    import { closed, enter, search, store } from '${MODULE_ID}/sdk'
    const client = createClient<paths>()
    await client.GET('/search', { params: { query: { page: 1, size: 9 }, header: { 'x-key': 'a' } } })
    await client.POST('/store')
    await client.POST('/store', { params: { query: { dry: true } }, body: { any: [1] } })
    await client.POST('/enter', { body: { name: '', code: 1 } })
    await search({ query: { page: 1, size: 9 }, header: { 'x-key': 'a' } })
    await store()
    await store({ query: { dry: true }, body: [1] })
    await enter({ body: { name: '', code: 1 } })
    // @ts-expect-error The page is a number.
    await client.GET('/search', { params: { query: { page: '1' } } })
    // @ts-expect-error The page is missing.
    await search({ query: { size: 9 } })
    // @ts-expect-error A GET has no body.
    await search({ query: { page: 1 }, body: {} })
    // @ts-expect-error The name is missing.
    await enter({ body: { code: 1 } })
    // @ts-expect-error This route is not open.
    await closed({ query: { dry: true } })
    // @ts-expect-error This route is not open.
    await client.POST('/closed', { body: {} })`
  const files = { 'types.d.ts': ambient(model, {}, { zod: false, openApiFetch: true }), 'app.ts': app }
  expect(tsc(files, { version, packages: ['openapi-fetch'], options: VITE_TEMPLATE })).toEqual([])
})

test('the SDK sends an unknown body in the form that it is given in', async () => {
  const folder = scratch({ 'sdk.mjs': sdkJavaScript(model) }, ['openapi-fetch'])
  const { store } = createRequire(join(folder, 'entry.js'))('./sdk.mjs')
  async function sent(options) {
    let request
    const fetch = (given) => ((request = given), new Response(null, { status: 204 }))
    await store({ baseUrl: 'http://api.test', fetch, ...options })
    return [request.url, request.headers.get('content-type')?.replace(/;.*/, ''), await request.text()]
  }
  const url = 'http://api.test/store'
  const upload = new FormData()
  upload.append('a', 'bcd')
  expect(await sent({ query: { dry: true } })).toEqual([`${url}?dry=true`, undefined, ''])
  expect(await sent({ body: { a: 1 } })).toEqual([url, 'application/json', '{"a":1}'])
  expect(await sent({ body: new URLSearchParams({ a: 'b' }) })).toEqual([url, form.mediaType, 'a=b'])
  expect(await sent({ body: upload })).toEqual([url, 'multipart/form-data', expect.stringContaining('bcd')])
})

test('the IR, the snapshot and the OpenAPI document say which routes are open', async () => {
  const [first] = model.routes
  const mounted = modelOf([], [{ ...first, operation: { ...first.operation, mount: '/admin' } }])
  const wanted = [{ open: true, operation: { mount: '/admin' } }]
  expect(JSON.parse(await write('ir', mounted)).routes).toMatchObject(wanted)
  expect(readSnapshot(writeSnapshot(mounted, '/app/a'), '/app/a').routes).toMatchObject(wanted)
  const { paths } = JSON.parse(await write('openapi', model))
  expect([paths['/store'].post['x-incomplete'], paths['/closed'].post['x-incomplete']]).toEqual([
    true,
    undefined,
  ])
})
