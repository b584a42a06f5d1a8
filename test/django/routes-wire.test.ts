import Ajv2020 from 'ajv/dist/2020.js'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { compareWithDocument } from '../../src/verify/routes.js'
import { sdksOf } from '../api/support.js'
import { write } from '../emit/models.js'
import { command } from '../support/command.js'
import { readPython } from '../support/read.js'
import { tsc } from '../support/tsc.js'
import { HARBOUR, SOURCES, startHarbour } from './routes-support.js'

const { model, diagnostics } = readPython(SOURCES, { routes: true })
const { url, document, stop } = await startHarbour()
afterAll(stop)

const [[, sdk]] = await sdksOf(model)
const nameOf = ({ method, path }) => `${method} ${path}`

/** Every answer that a test gets, with the route that its URL belongs to. */
const exchanges = []
const cookies = new Map()

async function recording(request) {
  request.headers.set('cookie', [...cookies].map((pair) => pair.join('=')).join('; '))
  const response = await fetch(request)
  for (const line of response.headers.getSetCookie()) cookies.set(...line.split(';')[0].split('='))
  const route = model.routes.find(
    ({ method, path }) =>
      method === request.method.toLowerCase() &&
      new RegExp(`^${path.replace(/\{\w+\}/g, '[^/]+')}$`).test(new URL(request.url).pathname),
  )
  const text = await response.clone().text()
  exchanges.push({ route, status: response.status, data: text ? JSON.parse(text) : undefined })
  return response
}

const failureOf = (call) =>
  call.then(
    () => expect.unreachable(),
    ({ status, body }) => ({ status, body }),
  )

let yard
beforeAll(async () => {
  sdk.configure({ baseUrl: url, fetch: recording })
  yard = await sdk.yardCreate({ body: { name: 'Fife' } })
  await sdk.boatCreate({ body: { name: 'Tern', price: 12.5, yard: yard.code, launched_on: '1999-05-01' } })
  await sdk.boatCreate({ body: { name: 'Skua', price: '40', rig: 'ketch' } })
  await sdk.boatCreate({ body: { name: 'Auk', price: 7 } })
})

test('is read without a warning', () => {
  expect(diagnostics).toEqual([])
})

test('has the routes that drf-spectacular finds', () => {
  const theirs = Object.entries(document.paths).flatMap(([path, item]) =>
    Object.keys(item).map((method) => nameOf({ method, path })),
  )
  // It cannot spell out an optional group.
  const isSpelt = (name) => !name.includes('register')
  expect(model.routes.map(nameOf).filter(isSpelt).sort()).toEqual(theirs.filter(isSpelt).sort())
})

test('--verify agrees with its document on the ids, tags and security, and shows where it guesses', () => {
  const messages = compareWithDocument(model, document).differences.map(({ message }) => message)
  expect(messages.filter((message) => /operation id|tags|security/.test(message))).toEqual([])
  expect(messages.filter((message) => /^(POST|PUT|PATCH) \/api\/boats\/(\{id\}\/)?,/.test(message))).toEqual(
    [],
  )
  expect(messages).toContainEqual(
    expect.stringContaining('POST /api/boats/{id}/mark_sold/, body: none in the source'),
  )
})

test('each filter that is listed narrows or orders the list', async () => {
  const queries = [
    [{ rig: 'ketch' }, ['Skua']],
    [{ price: 7 }, ['Auk']],
    [{ price__gte: 13 }, ['Skua']],
    [{ id__in: '1,3' }, ['Tern', 'Auk']],
    [{ yard: yard.code }, ['Tern']],
    [{ yard__isnull: true }, ['Skua', 'Auk']],
    [{ named: 'au' }, ['Auk']],
    [{ launched_after: '1999-01-01' }, ['Tern']],
    [{ launched_before: '1999-01-01' }, []],
    [{ search: 'sk' }, ['Skua']],
    [{ ordering: 'name' }, ['Auk', 'Skua']],
    [{ page: 2 }, ['Auk']],
  ]
  for (const [query, names] of queries)
    expect((await sdk.boatList({ query })).results.map(({ name }) => name)).toEqual(names)
  const { parameters } = model.routes.find((route) => nameOf(route) === 'get /api/boats/')
  expect(parameters.map(({ key }) => key).sort()).toEqual(
    queries.flatMap(([query]) => Object.keys(query)).sort(),
  )
})

test('sends each kind of page', async () => {
  const path = { boat_pk: 1 }
  expect(await sdk.sailCreate({ path, body: { slug: 'jib', square_metres: 9 } })).toEqual({
    slug: 'jib',
    squareMetres: 9,
  })
  expect(await sdk.sailList({ path })).toHaveLength(1)
  expect(await sdk.sailList({ path, query: { limit: 1, offset: 0 } })).toMatchObject({ count: 1 })
  expect(await sdk.yards({ query: { size: 1, name: 'Fife' } })).toEqual({
    pages: 1,
    more: null,
    rows: [yard],
  })
  expect((await sdk.registerGet()).next).toContain('cursor=')
  expect((await sdk.allRegisterGet()).results).toHaveLength(2)
  expect(await sdk.placesGet()).toEqual([yard])
  expect(await sdk.boatCheapest()).toHaveLength(1)
  expect(await sdk.boatBuiltIn({ path: { year: 1999 } })).toMatchObject({ count: 1 })
})

test('a page that does not exist is a 404 that the route lists', async () => {
  expect(await failureOf(sdk.boatList({ query: { page: 99 } }))).toMatchObject({ status: 404 })
  expect(await failureOf(sdk.registerGet({ query: { cursor: 'bz14' } }))).toMatchObject({ status: 404 })
})

test('reads, changes and deletes', async () => {
  const path = { id: (await sdk.boatCreate({ body: { name: 'Gull', price: 1 } })).id }
  expect(await sdk.boatUpdate({ path, body: { name: 'Gannet', price: 2 } })).toMatchObject({ price: '2.00' })
  expect(await sdk.boatPartialUpdate({ path, body: { rig: 'ketch' } })).toMatchObject({ name: 'Gannet' })
  expect(await sdk.boatRetrieve({ path })).toMatchObject({ rig: 'ketch' })
  expect(await sdk.boatDestroy({ path })).toBeUndefined()
  expect(await failureOf(sdk.boatRetrieve({ path }))).toMatchObject({ status: 404 })
  expect(await sdk.sailRetrieve({ path: { boat_pk: 1, slug: 'jib' } })).toMatchObject({ slug: 'jib' })
  expect(await sdk.yardRetrieve({ path: { code: yard.code } })).toEqual({ ...yard, boats: 1 })
  expect(await sdk.yardDetailGet({ path: { code: yard.code } })).toEqual({ status: 200, payload: yard })
  expect(await failureOf(sdk.yardDetailGet({ path: { code: crypto.randomUUID() } }))).toMatchObject({
    status: 404,
  })
})

test('calls actions and plain views', async () => {
  const path = { id: 1 }
  expect(await sdk.boatMarkSold({ path })).toEqual({ sold: true, name: 'Tern', price: 12.5 })
  expect(await sdk.boatOffer({ path, body: { amount: 3 } })).toEqual({ amount: 3 })
  expect(await sdk.boatWithdraw({ path })).toBeUndefined()
  expect(await sdk.tidesGet({ path: { port: 'cork' }, query: { days: 1 } })).toHaveLength(1)
  expect(await sdk.wind({ query: { unit: 'knots' } })).toBe(12)
  expect(await sdk.tokenPost({ body: { username: 'ada', password: 'tide' } })).toHaveProperty('token')
})

test('sends a body with a file as a form', async () => {
  const file = new File(['lines'], 'plan.txt')
  expect((await sdk.boatPartialUpdate({ path: { id: 3 }, body: { plan: file } })).plan).toMatch(/plan\.txt$/)
  expect(await sdk.boatPhoto({ path: { id: 3 }, body: { photo: file } })).toEqual({ stored: true })
})

test('is refused with messages by field', async () => {
  const calls = [
    () => sdk.boatCreate({ body: { rig: 'raft' } }),
    () => sdk.boatCreate({ body: [] }),
    () => sdk.boatOffer({ path: { id: 1 }, body: { amount: 0, sails: [{}, 1], notes: [null] } }),
    () => sdk.boatOffer({ path: { id: 1 }, body: { amount: 1, sails: 1, notes: 1 } }),
    () => sdk.sailCreate({ path: { boat_pk: 1 }, body: {} }),
    () => sdk.tidesGet({ path: { port: 'cork' }, query: {} }),
    () => sdk.tokenPost({ body: { username: 'ada', password: 'ebb' } }),
    () => sdk.boatList({ query: { price: 'low' } }),
  ]
  for (const call of calls) expect(await failureOf(call())).toMatchObject({ status: 400 })
})

test('passes the check against forgery with the token in a header', async () => {
  await sdk.sessionPost({ body: { username: 'ada', password: 'tide' } })
  expect(await failureOf(sdk.moor())).toMatchObject({ status: 403 })
  exchanges.pop()
  sdk.configure({ headers: () => ({ 'X-CSRFToken': cookies.get('csrftoken') }) })
  expect(await sdk.moor()).toEqual({ by: 'ada' })
})

test('every route has been called', () => {
  const called = new Set(exchanges.filter(({ status }) => status < 300).map(({ route }) => nameOf(route)))
  expect(model.routes.map(nameOf).filter((name) => !called.has(name))).toEqual([])
})

/** With its first string or number replaced. */
const changed = (data) =>
  JSON.stringify(data).replace(/(?<=^|[:[])(?:"[^"]*"|[\d.]+|true)(?=$|[,\]}])/, '[[[true]]]')

test('tsc takes each answer for its route and status, and refuses a changed one', async () => {
  const lines = exchanges.flatMap(({ route, status, data }, index) => {
    const response = `paths['${route.path}']['${route.method}']['responses'][${status}]`
    if (data === undefined) return `export const empty${index}: ${response} = {}`
    const type = `${response}['content']['application/json']`
    return [
      `export const real${index}: ${type} = ${JSON.stringify(data)}`,
      ...(changed(data) === JSON.stringify(data)
        ? []
        : ['// @ts-expect-error', `export const changed${index}: ${type} = ${changed(data)}`]),
    ]
  })
  const errors = tsc({
    'routes.ts': await write('routes', model),
    'values.ts': `import type { paths } from './routes'\n${lines.join('\n')}`,
  })
  expect(errors.map((error) => `${error}\n${lines[/\((\d+),/.exec(error)[1] - 1]}`)).toEqual([])
})

test('the OpenAPI document allows each answer, and holds no secret', async () => {
  const text = await write('openapi', model)
  expect(text).not.toContain('not-for-the-browser')
  const { paths, components } = JSON.parse(text)
  const ajv = new Ajv2020({ strict: false, validateFormats: false })
  const refused = exchanges.filter(({ route, status, data }) => {
    const schema = paths[route.path][route.method].responses[status].content?.['application/json'].schema
    return schema ? !ajv.validate({ ...schema, components }, data) : data !== undefined
  })
  expect(refused).toEqual([])
})

test('with app, the types are those that handlers use, also where no output shows routes', () => {
  const { stdout, stderr } = command(HARBOUR, ['--app', 'config.settings', '-t', 'ts', '--no-cache'])
  expect(stderr).toBe('')
  expect(stdout).toMatch(/interface MooringSerializer \{\s+by: string/)
})
