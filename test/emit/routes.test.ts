import { expect, test } from 'vitest'
import { BOOLEAN, INTEGER, STRING, array } from '../../src/model/build.js'
import { createAmbientWriter } from '../../src/emit/typescript/ambient.js'
import { pantry } from '../api/support.js'
import { tsc } from '../support/tsc.js'
import {
  OPTIONS,
  PROJECT,
  VITE_TEMPLATE,
  ambient,
  enumeration,
  fields,
  inline,
  modelOf,
  object,
  optional,
  ref,
  write,
} from './models.js'

const json = (type) => ({ mediaType: 'application/json', type })
const ok = (type, status = 200) => ({ status, content: [json(type)] })
const parameters = (location, entries) => fields(entries).map((field) => ({ ...field, in: location }))
const route = (method, path, rest) => ({ method, path, parameters: [], responses: [], ...rest })

const model = modelOf(
  [
    enumeration('Shelf', { TOP: 'top' }),
    object(
      'Book',
      { title: STRING, lent: BOOLEAN },
      { input: { fields: fields({ title: STRING, lent: optional(BOOLEAN) }) } },
    ),
    object('paths', { detail: STRING }),
    object('Unrouted', {}),
  ],
  [
    route('get', '/books', {
      doc: 'Lists the books.',
      parameters: [
        ...parameters('query', { shelf: ref('Shelf') }),
        ...parameters('header', { 'x-trace': optional(STRING) }),
      ],
      responses: [ok(array(ref('Book'))), ok(ref('paths'), '422')],
    }),
    route('get', '/books', { responses: [ok(STRING)] }),
    route('post', '/books', {
      body: { ...json(ref('Book')), required: true },
      responses: [ok(ref('Book'), 201)],
    }),
    route('put', '/books/{id}/cover', {
      parameters: parameters('path', { id: INTEGER }),
      body: { mediaType: 'multipart/form-data', type: inline({ image: { kind: 'file' } }), required: false },
      responses: [{ status: 204, content: [] }, ok(STRING, '4XX')],
    }),
    route(undefined, '/rpc/lend', {
      body: { ...json(ref('Book')), required: true },
      responses: [ok(BOOLEAN)],
    }),
  ],
)

const app = (from) => `
  import createClient from 'openapi-fetch'
  import type { Equal } from './equal'
  import type { Apis, components, operations, paths } from '${from}'
  const client = createClient<paths>()
  const listed = await client.GET('/books', { params: { query: { shelf: 'top' } } })
  export const read: [boolean, string] = [listed.data![0].lent, listed.error!.detail]
  await client.POST('/books', { body: { title: '' } })
  await client.PUT('/books/{id}/cover', { params: { path: { id: 1 } }, body: { image: new Blob() } })
  await client.PUT('/books/{id}/cover', { params: { path: { id: 1 } } })
  // @ts-expect-error A required query is missing.
  await client.GET('/books')
  // @ts-expect-error A required body is missing.
  await client.POST('/books')
  // @ts-expect-error The route takes no query.
  await client.POST('/books', { body: { title: '' }, params: { query: { a: 1 } } })
  // @ts-expect-error The route takes no body.
  await client.GET('/books', { params: { query: { shelf: 'top' } }, body: { title: '' } })
  export const urls: Equal<keyof paths, '/books' | '/books/{id}/cover'> = true
  export const list: Equal<
    Extract<Apis, { url: '/books'; method: 'get' }>,
    { url: '/books'; method: 'get'; request: { shelf: 'top' }; response: { title: string; lent: boolean }[] }
  > = true
  export const table: Equal<Extract<Apis, { url: '/rpc/lend' }>['request'], { title: string; lent?: boolean }> = true
  export const empty: Equal<Extract<Apis, { method: 'put' }>['response'], undefined> = true
  type Schemas = components['schemas']
  export const sent: Equal<Schemas['Book' | 'Book-Output'], { title: string; lent: boolean }> = true
  export const accepted: Equal<Schemas['Book-Input'], { title: string; lent?: boolean }> = true
  export const upload: Equal<Schemas['Body_books__id__cover_put'], { image: Blob }> = true
  export const byId: Equal<operations['books_post'], paths['/books']['post']> = true`

test.each([5, 7])('openapi-fetch takes both forms of the routes under tsc %i', async (version) => {
  const files = {
    'routes.ts': await write('routes', model, { enums: 'enum' }),
    'standalone.ts': app('./routes'),
    'types.d.ts': ambient(model, {}, { zod: false }),
    'virtual.ts': app('virtual:py-interfaces/routes'),
  }
  expect(tsc(files, { version, packages: ['openapi-fetch'], options: VITE_TEMPLATE })).toEqual([])
})

test('the standalone file holds only the types that routes use, under their own names', async () => {
  const text = await write('routes', model)
  expect(text.match(/(?<=^(?:  export \w+|export declare namespace) )\w+/gm)).toEqual([
    'Output',
    'Book',
    'paths',
    'Input',
    'Shelf',
    'Book',
  ])
})

test("every component name and operation id of FastAPI's own document is there", async () => {
  const { model, document } = pantry()
  const ids = Object.values(document.paths)
    .flatMap(Object.values)
    .map(({ operationId }) => operationId)
  const uses = (from) => `import type { components, operations } from '${from}'
    export const names: (keyof components['schemas'])[] = ${JSON.stringify(Object.keys(document.components.schemas))}
    export const ids: (keyof operations)[] = ${JSON.stringify(ids)}
    export const page = (page: components['schemas']['Page_Jar_']): number => page.items[0].number`
  const files = {
    'routes.ts': await write('routes', model),
    'standalone.ts': uses('./routes'),
    'types.d.ts': ambient(model, {}, { zod: false }),
    'virtual.ts': uses('virtual:py-interfaces/routes'),
  }
  expect(tsc(files, { options: VITE_TEMPLATE })).toEqual([])
})

test('the components follow an edit below a route that has not changed', () => {
  const routes = [route('get', '/', { responses: [ok(ref('Outer'))] })]
  const kept = [object('Outer', { inner: ref('Inner') }), object('Leaf', {})]
  const writeAmbient = createAmbientWriter(OPTIONS)
  const texts = [STRING, ref('Leaf')].map((type) =>
    String(writeAmbient(modelOf([...kept, object('Inner', { type })], routes), PROJECT).bytes),
  )
  expect(texts.map((text) => text.includes('Leaf: Output.Leaf'))).toEqual([false, true])
})
