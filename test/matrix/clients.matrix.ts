/** Other tools make clients from the OpenAPI document, and TanStack Query takes the SDK's functions. */

import { mkdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { pantry } from '../api/support.js'
import { write } from '../emit/models.js'
import { scratch, writeFiles } from '../support/files.js'
import { installPython } from '../support/python.js'
import { CLIENTS, install } from './setup.js'
import { CLIENT_NODE, client, run, typeErrors } from './support.js'

let model
beforeAll(async () => {
  installPython('backend')
  model = pantry().model
  await install(CLIENTS)
})

const createApp = async () =>
  scratch({ 'package.json': '{ "type": "module" }', 'openapi.json': await write('openapi', model) }, [
    'openapi-fetch',
  ])

function expectCompiles(app, code) {
  writeFiles(app, { 'app.ts': code })
  expect(typeErrors(app, 5, ['app.ts'], { module: 'preserve', allowImportingTsExtensions: true })).toEqual([])
}

/** What each generator's types must allow and refuse. */
const USES = `
  export const fruit = ({ content }: Batch) => (content.kind === 'jam' ? content.fruit : undefined)
  export const placed = (order: OrderOutput): [string, string] => [order.placed, order.prices[0].amount]
  // @ts-expect-error There is no such shelf.
  export const jar: Jar = { number: 1, shelf: 'middle' }`

test('hey-api', async () => {
  const app = await createApp()
  run(
    app,
    [client('@hey-api/openapi-ts/bin/run.js'), '-i', './openapi.json', '-o', 'client', '--no-log-file'],
    CLIENT_NODE,
  )
  expectCompiles(
    app,
    `import { readJarJarsNumberGet, uploadPhotosPhotosPost, type Batch, type Jar, type OrderOutput } from './client'
    export const number: number | undefined = (await readJarJarsNumberGet({ path: { number: 1 } })).data?.number
    await uploadPhotosPhotosPost({ body: { caption: '', photos: [new Blob()] } })${USES}`,
  )
})

test('orval', async () => {
  const app = await createApp()
  run(
    app,
    [client('orval/dist/bin/orval.mjs'), '-i', './openapi.json', '-o', 'client.ts', '--client', 'fetch'],
    CLIENT_NODE,
  )
  expectCompiles(
    app,
    `import { readJarJarsNumberGet, uploadPhotosPhotosPost, type Batch, type Jar, type OrderOutput } from './client'
    const answer = await readJarJarsNumberGet(1)
    export const shelf: string = answer.status === 200 ? answer.data.shelf : ''
    await uploadPhotosPhotosPost({ caption: '', photos: [new Blob()] })${USES}`,
  )
})

test('openapi-typescript, whose user can then change one import for the routes module', async () => {
  const app = await createApp()
  run(app, [client('openapi-typescript/bin/cli.js'), 'openapi.json', '-o', 'schema.ts'])
  writeFiles(app, { 'routes.ts': await write('routes', model) })
  for (const from of ['./schema', './routes']) {
    expectCompiles(
      app,
      `import createClient from 'openapi-fetch'
      import type { components, operations, paths } from '${from}'
      type Batch = components['schemas']['Batch']
      type Jar = components['schemas']['Jar']
      type OrderOutput = components['schemas']['Order-Output']
      const path: operations['read_jar_jars__number__get']['parameters']['path'] = { number: 1 }
      const { data } = await createClient<paths>().GET('/jars/{number}', { params: { path } })
      export const found: Jar | undefined = data
      export const login: components['schemas']['Body_sign_in_sessions_post'] = { name: '' }${USES}`,
    )
  }
})

test('TanStack Query', async () => {
  const app = await createApp()
  mkdirSync(join(app, 'node_modules/@tanstack'))
  symlinkSync(client('@tanstack/query-core'), join(app, 'node_modules/@tanstack/query-core'), 'junction')
  writeFiles(app, { 'sdk.ts': await write('sdk', model) })
  expectCompiles(
    app,
    `import { MutationObserver, QueryClient } from '@tanstack/query-core'
    import { createJar, isApiError, readJar } from './sdk'
    const client = new QueryClient()
    const jar = await client.fetchQuery({
      queryKey: ['jars', 7],
      queryFn: ({ signal }) => readJar({ path: { number: 7 }, signal }),
      retry: (count, error) => count < 3 && !(isApiError(error, 'readJar') && error.status === 404),
    })
    const create = new MutationObserver(client, { mutationFn: createJar })
    export const number: number = (await create.mutate({ body: jar })).number
    // @ts-expect-error The shelf is missing.
    await create.mutate({ body: { number: 1 } })`,
  )
})
