import fc from 'fast-check'
import { expect, test } from 'vitest'
import { sdkJavaScript } from '../../src/emit/sdk/module.js'
import { createAmbientWriter } from '../../src/emit/typescript/ambient.js'
import { BOOLEAN, INTEGER, STRING } from '../../src/model/build.js'
import { decode } from '@jridgewell/sourcemap-codec'
import { arbitraryModel, arbitraryOptions } from '../emit/arbitrary.js'
import { MODULE_ID, OPTIONS, VITE_TEMPLATE, ambient, modelOf, write } from '../emit/models.js'
import { tsc } from '../support/tsc.js'
import { handled, pantry } from './support.js'

const { model, sources } = pantry()
const STRICT = { ...VITE_TEMPLATE, exactOptionalPropertyTypes: true, noUncheckedIndexedAccess: true }
const check = (files, version) => tsc(files, { version, packages: ['openapi-fetch'], options: STRICT })

const PROJECT = { zod: false, openApiFetch: true, file: '/project/types.d.ts' }

const app = (from) => `
  import type { Equal } from './equal'
  import * as sdk from '${from}'
  import { ApiError, configure, isApiError, responseOf } from '${from}'
  configure({ baseUrl: '/', fetch, headers: async () => ({ authorization: 'Bearer a' }) })
  const jar = await sdk.readJar({ path: { number: 7 }, signal: AbortSignal.abort() })
  export const shelf: Equal<typeof jar.shelf, 'top' | 'low'> = true
  await sdk.createJar({ body: { number: 1, shelf: 'top' } })
  await sdk.uploadPhotos({ body: { caption: '', photos: [new Blob()] } })
  await sdk.whoAmI({ header: { 'x-trace': 'a' } })
  const results = [await sdk.delete_({ path: { number: 1 } }), await sdk.download(), await sdk.echo({ path: { text: '' } })] as const
  export const read: Equal<typeof results, [undefined, Blob, string]> = true
  export const total: number = (await sdk.listJars()).total
  export const raw: Response = await responseOf(sdk.listJars, { query: { shelf: 'low' } })
  await responseOf(sdk.download, {})
  // @ts-expect-error The path is missing.
  await sdk.readJar()
  // @ts-expect-error The path is missing.
  await responseOf(sdk.readJar, {})
  // @ts-expect-error There is no such shelf.
  await sdk.listJars({ query: { shelf: 'middle' } })
  // @ts-expect-error The route takes no body.
  await sdk.listJars({ body: {} })
  // @ts-expect-error The name is missing.
  await sdk.signIn({ body: {} })
  export function explain(error: unknown) {
    if (isApiError(error, 'readJar')) {
      if (error.status === 404) return true satisfies Equal<typeof error.body, { number: number }>
      if (error.status === 410) return true satisfies Equal<typeof error.body, unknown>
    }
    if (isApiError(error, 'listTags') && error.status === 404) return true satisfies Equal<typeof error.body, unknown>
    if (error instanceof ApiError) {
      if (error.status === 422) return error.body.detail?.[0]?.msg
      if (error.status === 404) return true satisfies Equal<typeof error.body, { number: number } | { until: string }>
      if (error.status === 500) return true satisfies Equal<typeof error.body, unknown>
    }
    return undefined
  }`

test.each([5, 7])('calls and errors are typed in every form of the SDK, under tsc %i', async (version) => {
  const files = {
    'sdk.ts': await write('sdk', model),
    'standalone.ts': app('./sdk'),
    'declared.d.ts': await write('sdk', model, { declarationFile: true }),
    'beside.ts': app('./declared'),
    'types.d.ts': ambient(model, {}, PROJECT),
    'virtual.ts': app(`${MODULE_ID}/sdk`),
  }
  expect(check(files, version)).toEqual([])
})

test('a status goes before its range, and that before the default', async () => {
  const answer = (status, type) => ({ status, content: [{ mediaType: 'application/json', type }] })
  const responses = [answer(404, STRING), answer('4XX', INTEGER), answer('default', BOOLEAN)]
  const files = {
    'sdk.ts': await write('sdk', modelOf([], [handled('find', 'get', '/', { responses })])),
    'app.ts': `import type { ApiError } from './sdk'
      export const bodyOf = (error: ApiError<'find'>): [string, number, boolean] => [
        error.status === 404 ? error.body : '',
        error.status === 409 ? error.body : 0,
        error.status === 503 ? error.body : false,
      ]`,
  }
  expect(check(files)).toEqual([])
})

test('the SDK of a random model, of an empty one and of one with awkward text compiles', async () => {
  const awkward = ["*/ ' « \\ ${a}\n", 'Response', '$call', 'then', '__proto__', 'größe', '1', ''].map(
    (text) =>
      handled(text, 'get', `/${text}`, {
        doc: text,
        body: { mediaType: text, type: STRING, required: true },
      }),
  )
  const samples = fc.sample(fc.tuple(arbitraryModel, arbitraryOptions), { seed: 1, numRuns: 25 })
  const files = {}
  for (const [index, [each, options]] of [...samples, [modelOf([])], [modelOf([], awkward)]].entries())
    files[`${index}.ts`] = await write('sdk', each, options)
  expect(tsc(files, { packages: ['openapi-fetch'], options: VITE_TEMPLATE })).toEqual([])
})

test.each([
  [
    'the handler',
    [
      ['read_jar', 'get', '/a'],
      ['HTTPStatus', 'get', '/b'],
    ],
    'readJar httpStatus',
  ],
  [
    'no name that is in use',
    [
      ['delete', 'get', '/a'],
      ['configure', 'get', '/b'],
    ],
    'delete_ configure_',
  ],
  [
    'a tag',
    [
      ['list', 'get', '/a', { tags: ['big jars'] }],
      ['list', 'get', '/b', { tags: ['lids'] }],
    ],
    'bigJarsList lidsList',
  ],
  [
    'the path',
    [
      ['read', 'get', '/v1/jars/{id}'],
      ['read', 'get', '/v1/lids/{id}'],
    ],
    'jarsRead lidsRead',
  ],
  [
    'the method',
    [
      ['jar', 'get', '/a'],
      ['jar', 'put', '/a'],
    ],
    'getJar putJar',
  ],
  [
    'no name of another handler',
    [
      ['jar', 'get', '/a'],
      ['jar', 'put', '/a'],
      ['get_jar', 'get', '/b'],
    ],
    'jar putJar getJar',
  ],
  [
    'the route, where no handler is known',
    [['', 'get', '/jars/{id}', { operation: undefined }]],
    'getJarsById',
  ],
])('a function is named by %s', (_, routes, wanted) => {
  const code = sdkJavaScript(
    modelOf(
      [],
      routes.map((each) => handled(...each)),
    ),
  )
  expect(code.match(/(?<=^export function )\w+(?=\(options\))/gm).join(' ')).toBe(wanted)
})

test('a function has the docstring of its handler, and the map leads to that', () => {
  const written = createAmbientWriter(OPTIONS)(model, PROJECT)
  const lines = String(written.bytes).split('\n')
  const index = lines.findIndex((line) => line.includes('function readJar'))
  expect(lines[index - 1]).toBe('  /** Finds one jar. */')
  const map = JSON.parse(written.map())
  const [column, source, line] = decode(map.mappings)[index][0]
  expect(lines[index].slice(column)).toMatch(/^readJar\(/)
  expect(sources[map.sources[source]].split('\n')[line]).toMatch(/^def read_jar/)
})

test('a declaration that was kept is written again when a new route takes its name', () => {
  const [first, second] = [handled('list', 'get', '/jars'), handled('list', 'get', '/lids')]
  const writer = createAmbientWriter(OPTIONS)
  const textOf = (...routes) => String(writer(modelOf([], routes), PROJECT).bytes)
  expect(textOf(first)).toContain('function list(')
  expect(textOf(first, second)).toContain('function jarsList(')
})
