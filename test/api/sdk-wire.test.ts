import { join } from 'node:path'
import { build } from 'vite'
import { afterAll, beforeEach, describe, expect, test } from 'vitest'
import { sdkJavaScript } from '../../src/emit/sdk/module.js'
import { command } from '../support/command.js'
import { scratch } from '../support/files.js'
import { FIXTURES, pantry, sdksOf, startApp } from './support.js'

const { model } = pantry()
const { url, stop } = await startApp('pantry.main:app')
afterAll(stop)

const failureOf = (call) =>
  call.then(
    () => expect.unreachable(),
    (error) => error,
  )

describe.each(await sdksOf(model))('%s, against a running FastAPI', (_, sdk) => {
  beforeEach(() => sdk.configure({ baseUrl: `${url}/`, headers: undefined, fetch: undefined }))

  test('sends and reads JSON', async () => {
    const jar = { number: 7, shelf: 'top', label: null, sealed: null }
    expect(await sdk.readJar({ path: { number: 7 } })).toEqual(jar)
    expect(await sdk.createJar({ body: { number: 7, shelf: 'top' } })).toEqual(jar)
    expect(await sdk.moveJar({ body: { jar, to: 'low' } })).toEqual({ items: [7], total: 1 })
  })

  test('repeats the key of a list, leaves out null, and escapes text', async () => {
    const { items } = await sdk.listJars({ query: { number: [1, 2], shelf: null } })
    expect(items.map(({ number }) => number)).toEqual([1, 2])
    expect(await sdk.listJars()).toEqual({ items: [], total: 0 })
    const query = { since: new Date('2031-06-01') }
    expect(await sdk.echo({ path: { text: 'a/b ?#%{é}$&' }, query })).toBe('a/b ?#%{é}$& 2031')
  })

  test('sends forms, uploads and text as such, whatever content type is configured', async () => {
    sdk.configure({ headers: { 'Content-Type': 'application/json' } })
    const login = { name: 'a b&c=+', roles: ['x', 'y'], stay: false }
    expect(await sdk.signIn({ body: login })).toEqual(['a b&c=+', 'x', 'y', 'False'])
    expect(await sdk.signIn({ body: { name: 'a', stay: null, roles: undefined } })).toEqual(['a', 'None'])
    const photos = [new File([new Uint8Array([0, 255])], 'a.png'), new File(['b'], 'b.png')]
    expect(await sdk.uploadPhotos({ body: { photos, caption: 'Two' } })).toEqual([
      'Two',
      'a.png 00ff',
      'b.png 62',
    ])
    expect(await sdk.setMotto({ body: 'Keep "cool"' })).toBe('Keep "cool"')
  })

  test('reads an empty answer, text and a download as their types say', async () => {
    expect(await sdk.delete_({ path: { number: 1 } })).toBeUndefined()
    expect(await sdk.echo({ path: { text: '12' } })).toBe('12')
    expect(await (await sdk.download()).text()).toBe('{"a":1}')
    const response = await sdk.responseOf(sdk.download, {})
    expect([response.headers.get('x-rows'), await response.json()]).toEqual(['1', { a: 1 }])
  })

  test('reads an untyped answer by its content type', async () => {
    const get = (kind) => sdk.untyped({ path: { kind } })
    expect([await get('application-json'), await get('text-csv')]).toEqual([[1], '[1]'])
    expect(await get('image-png')).toBeInstanceOf(Blob)
  })

  test('throws an ApiError with the status and body', async () => {
    const error = await failureOf(sdk.readJar({ path: { number: 100 } }))
    expect(error).toBeInstanceOf(sdk.ApiError)
    expect(error).toMatchObject({
      name: 'ApiError',
      message: 'readJar failed with status 404',
      status: 404,
      body: { number: 100 },
    })
    expect([sdk.isApiError(error, 'readJar'), sdk.isApiError(error, 'listJars')]).toEqual([true, false])
    const invalid = await failureOf(sdk.responseOf(sdk.createJar, { body: { number: 0, shelf: 'top' } }))
    expect(invalid).toMatchObject({ status: 422, body: { detail: [{ loc: ['body', 'number'] }] } })
  })

  test('takes headers from the settings, from the call and from parameters', async () => {
    expect((await failureOf(sdk.whoAmI())).response.headers.get('www-authenticate')).toBe('Bearer')
    let count = 0
    sdk.configure({ headers: async () => ({ authorization: `Bearer ${++count}` }) })
    expect(await sdk.whoAmI({ header: { 'x-trace': 't' } })).toEqual(['1', 't'])
    expect(await sdk.whoAmI()).toEqual(['2', null])
    expect(await sdk.whoAmI({ headers: new Headers({ Authorization: 'Bearer own' }) })).toEqual(['own', null])
  })

  test('hands a Request to a fetch of your own, and can be aborted', async () => {
    const seen = []
    sdk.configure({ fetch: (request) => (seen.push([request.url, request.credentials]), fetch(request)) })
    expect(await sdk.listTags({ credentials: 'include' })).toEqual(['sweet'])
    expect(seen).toEqual([[`${url}/tags`, 'include']])
    expect((await failureOf(sdk.listTags({ signal: AbortSignal.abort() }))).name).toBe('AbortError')
  })

  test('refuses a path that would lead elsewhere, and an answer that is not the promised JSON', async () => {
    await expect(sdk.echo({ path: { text: '..' } })).rejects.toThrow(
      'echo: the path parameter "text" is "..".',
    )
    await expect(sdk.readJar({ path: {} })).rejects.toThrow('"number" is missing')
    await expect(sdk.listTags({ baseUrl: `${url}/echo` })).rejects.toThrow(
      /listTags: the answer .* is not JSON \(text\/plain/,
    )
  })
})

test('the command writes an SDK', () => {
  const { status, stdout } = command(FIXTURES, ['pantry', '-t', 'sdk', '--no-cache'])
  expect(status).toBe(0)
  expect(stdout).toContain("method: 'post', path: '/sessions', send: 'application/x-www-form-urlencoded'")
})

test('a bundle holds only the functions that are imported', async () => {
  const files = { 'sdk.js': sdkJavaScript(model), 'main.js': "import { readJar } from './sdk.js'\nreadJar()" }
  const root = scratch(files, ['openapi-fetch'])
  const { output } = await build({
    root,
    configFile: false,
    logLevel: 'silent',
    build: { write: false, rolldownOptions: { input: join(root, 'main.js') } },
  })
  expect(
    model.routes.map(({ path }) => path).filter((path) => output[0].code.includes(path) && path !== '/jars'),
  ).toEqual(['/jars/{number}', '/jars/{number}'])
  expect(output[0].code).not.toContain('listJars')
})
