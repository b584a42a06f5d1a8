import { once } from 'node:events'
import { createServer } from 'node:http'
import { join } from 'node:path'
import fc from 'fast-check'
import { describe, expect, onTestFinished, test } from 'vitest'
import { STRING, array } from '../../src/model/build.js'
import { DocumentError, compareWithDocument, loadDocument } from '../../src/verify/index.js'
import { arbitraryModel } from '../emit/arbitrary.js'
import { inline, modelOf, object, ref, write } from '../emit/models.js'
import { scratch } from '../support/files.js'
import { ROOT } from '../support/root.js'
import { handled, pantry, readModel, realDocuments, sourcesOf, startApp } from './support.js'

const { model, document, sources } = pantry()
const messagesOf = (...sides) => compareWithDocument(...sides).differences.map(({ message }) => message)
const sends = (type) => ({ responses: [{ status: 200, content: [{ mediaType: 'application/json', type }] }] })

function edited(change) {
  const copy = structuredClone(document)
  change(copy)
  return copy
}

describe('a backend agrees with its own document', () => {
  test('from a running server', async () => {
    const { url, stop } = await startApp('pantry.main:app')
    onTestFinished(stop)
    const verdict = compareWithDocument(model, await loadDocument(`${url}/openapi.json`))
    expect(verdict).toEqual({ differences: [], compared: 20, skipped: [] })
  })

  const folder = join(ROOT, 'test/fixtures/routes')
  const targets = ['parameters.main:app', 'responses.main:app', 'filters.main:app', 'computed.main:app']
  const real = realDocuments(folder, targets)
  test.each(targets)('%s', (target) => {
    const own = readModel(sourcesOf(folder, target.split('.')[0]))
    const { differences, compared } = compareWithDocument(own, real[target][0])
    expect(differences).toEqual([])
    expect(compared).toBeGreaterThan(8)
  })

  test('and a random model with the document that is written from it', async () => {
    for (const each of fc.sample(arbitraryModel, { seed: 1, numRuns: 100 })) {
      // The random routes have path parameters that are optional, which no real one has.
      const routes = each.routes.map((route) => ({
        ...route,
        parameters: route.parameters.filter((one) => one.in !== 'path'),
      }))
      const sound = { ...each, routes }
      expect(messagesOf(sound, JSON.parse(await write('openapi', sound)))).toEqual([])
    }
  })
})

test.each([
  ['text: str = Field(max', 'text: int = Field(max', 'Label.text: integer in the source, string in'],
  ['max_length=40', 'max_length=41', 'Label.text: maxLength 41 in the source, maxLength 40 in'],
  ['colour: str = "white"', 'colour: str', 'Label.colour: required in the source, optional in'],
  ['    jars: int', '    jars: int | None', 'Summary.jars: integer | null in the source, integer in'],
  ['    jars: int', '    jars: float', 'Summary.jars: number in the source, integer in'],
  ['    jars: int', '    jars: Unheard', 'Summary.jars: unknown in the source, integer in'],
  ['    jars: int', '    lids: int\n    jars: int', 'Summary.lids: this key in the source, no such key in'],
  [
    'sealed: date',
    'sealed: datetime',
    'Jar.sealed: date-time string | null in the source, date string | null in',
  ],
  ['tuple[int, int]', 'tuple[int, str]', 'Order.size[1]: string in the source, integer in'],
  ['tuple[int, int]', 'tuple[int, int, int]', 'Order.size: tuple of 3 in the source, tuple of 2 in'],
  ['dict[str, int]', 'dict[str, bool]', 'Order.counts.*: boolean in the source, integer in'],
  ['sour: bool', 'sour: str', 'Pickle.sour: string in the source, boolean in'],
  [
    'Annotated[Jam | Pickle, Field(discriminator="kind")]',
    'Jam',
    'Batch.content: Jam in the source, Jam | Pickle in',
  ],
  ['    title: str', '    title: list[str]', 'Recipe.title: array in the source, string in'],
  [
    'name: Annotated[str, Form()]',
    'name: Annotated[int, Form()]',
    'body.name: integer in the source, string in',
  ],
  ['since: datetime | None = None', 'since: datetime', 'query since: required in the source, optional in'],
  [
    'Annotated[list[int], Query()]',
    'Annotated[list[str], Query()]',
    'query number[]: string in the source, integer in',
  ],
  [
    'def list_tags()',
    'def list_tags(q: str = "")',
    'query q: this parameter in the source, no such parameter in',
  ],
  [
    'def list_tags() -> Tags',
    'def list_tags() -> list[int]',
    'response 200[]: integer in the source, string in',
  ],
])('after `%s` becomes `%s`, it points at that line', (before, after, wanted) => {
  const file = Object.keys(sources).find((name) => sources[name].includes(before))
  const changed = readModel({ ...sources, [file]: sources[file].replace(before, after) })
  const [first] = compareWithDocument(changed, document).differences
  expect(first.message).toContain(`, ${wanted} the document.`)
  const line = sources[file].slice(0, sources[file].indexOf(before)).split('\n').length
  expect(first.position).toMatchObject({ file: `/project/${file}`, line })
})

test.each([
  [(d) => delete d.paths['/tags'], 'GET /tags: this route in the source, no such route'],
  [(d) => (d.paths['/tags'].put = {}), 'PUT /tags: no such route in the source, this route'],
  [
    (d) => (d.paths['/tags'].get.responses[410] = {}),
    'GET /tags, response 410: no such status in the source, this status',
  ],
  [
    (d) => delete d.paths['/jars'].get.responses[422],
    'GET /jars, response 422: this status in the source, no such status',
  ],
  [
    (d) => (d.paths['/tags'].parameters = [{ in: 'query', name: 'a\u001b' }]),
    'GET /tags, query a : no such parameter in the source, this parameter',
  ],
  [(d) => delete d.paths['/motto'].put.requestBody, 'PUT /motto, body: one in the source, none'],
  [
    (d) => delete d.paths['/motto'].put.requestBody.required,
    'PUT /motto, body: required in the source, optional',
  ],
  [
    (d) => (d.paths['/motto'].put.requestBody.content = { 'text/csv': {} }),
    'PUT /motto, body: text/plain in the source, text/csv',
  ],
  [
    (d) => (d.paths['/tags'].get.operationId = 'tags'),
    'GET /tags, operation id: list_tags_tags_get in the source, tags',
  ],
  [
    (d) => delete d.paths['/whoami'].get.security,
    'GET /whoami, security: OAuth2PasswordBearer, OAuth2PasswordBearer:jars in the source, none',
  ],
  [
    (d) => (d.components.schemas.Busy.properties.why = {}),
    'GET /staff/summary, Busy.why: no such key in the source, this key',
  ],
  [
    (d) => (d.components.schemas.Label.additionalProperties = false),
    'POST /jars, Label: other keys allowed in the source, other keys refused',
  ],
])('a change to the document is one difference (%#)', (change, wanted) => {
  expect(messagesOf(model, edited(change))).toEqual([`${wanted} in the document.`])
})

test('an enum that differs is reported once, at the enum', () => {
  const { differences } = compareWithDocument(
    model,
    edited((d) => d.components.schemas.Shelf.enum.push('mid')),
  )
  expect(differences.map(({ message }) => message)).toEqual([
    'GET /jars, Shelf: "top" | "low" in the source, "top" | "low" | "mid" in the document.',
  ])
  expect(sources['pantry/models.py'].split('\n')[differences[0].position.line - 1]).toContain('class Shelf')
})

test('a type passes where the document has none', () => {
  const vaguer = edited(({ components: { schemas } }) => {
    schemas.Jar.properties.number = {}
    schemas.Label = { type: 'object', additionalProperties: true }
    schemas.Tags.items = {}
  })
  expect(messagesOf(model, vaguer)).toEqual([])
})

test('an inferred status passes, and what cannot be compared is named', () => {
  const mounted = handled('users', 'get', '/admin/users')
  mounted.operation.mount = '/admin'
  const routes = model.routes.map((route) => ({
    ...route,
    responses: [...route.responses, { status: 418, content: [], inferred: true }],
  }))
  const dangling = edited((d) => (d.components.schemas.Tags.items = { $ref: '#/$defs/Tag' }))
  expect(compareWithDocument({ ...model, routes: [...routes, mounted] }, dangling)).toMatchObject({
    differences: [],
    skipped: [expect.stringContaining('mounted at /admin'), expect.stringContaining('#/$defs/Tag')],
  })
})

test('a difference is found in an object that both sides write in place', async () => {
  const withTotal = (total) =>
    modelOf([object('Jar', {})], [handled('all', 'get', '/', sends(inline({ jar: ref('Jar'), total })))])
  expect(messagesOf(withTotal(STRING), JSON.parse(await write('openapi', withTotal(array(STRING)))))).toEqual(
    ['GET /, response 200.total: string in the source, array in the document.'],
  )
})

test('a difference is found at the end of a chain of 5,000 models', async () => {
  const chain = (last) =>
    modelOf(
      Array.from({ length: 5000 }, (_, index) =>
        object(`M${index}`, { next: index < 4999 ? array(ref(`M${index + 1}`)) : last }),
      ),
      [handled('first', 'get', '/', sends(ref('M0')))],
    )
  expect(messagesOf(chain(STRING), JSON.parse(await write('openapi', chain(array(STRING)))))).toEqual([
    'GET /, M4999.next: string in the source, array in the document.',
  ])
})

describe('a document that cannot be used is a clear error', () => {
  const folder = scratch({
    'page.html': '<!doctype html>',
    'swagger.json': '{ "swagger": "2.0" }',
    'bare.json': '{ "openapi": "3.1.0" }',
    'wide.json': Buffer.from(`\uFEFF${JSON.stringify(document)}`, 'utf16le'),
  })

  test.each([
    ['absent.json', 'Cannot read absent.json (ENOENT)'],
    ['page.html', 'page.html is not JSON'],
    ['swagger.json', 'swagger.json is not OpenAPI 3'],
    ['bare.json', 'bare.json has no "paths"'],
  ])('%s', async (name, wanted) => {
    await expect(loadDocument(name, folder)).rejects.toThrow(DocumentError)
    await expect(loadDocument(name, folder)).rejects.toThrow(wanted)
  })

  test('but not one in UTF-16', async () => expect(await loadDocument('wide.json', folder)).toEqual(document))

  test('a server that refuses or hangs up', async () => {
    const server = createServer((request, response) =>
      request.url === '/gone' ? response.writeHead(404).end() : response.destroy(),
    )
    await once(server.listen(0, '127.0.0.1'), 'listening')
    onTestFinished(() => void server.close())
    const url = `http://127.0.0.1:${server.address().port}`
    await expect(loadDocument(`${url}/gone`)).rejects.toThrow(`${url}/gone answered with status 404`)
    await expect(loadDocument(url)).rejects.toThrow(`No answer from ${url}`)
  })

  test.each([
    [(d) => (d.paths['/tags'].get = 1), 'GET /tags is not an object'],
    [
      (d) => (d.paths['/tags'] = { $ref: '#/paths/~1tags' }),
      'the path /tags refers to "#/paths/~1tags", which leads nowhere',
    ],
    [(d) => (d.components.schemas.Tags.type = 'list'), 'a schema of type "list"'],
  ])('a malformed part (%#)', (change, wanted) => {
    expect(() => compareWithDocument(model, edited(change))).toThrow(wanted)
  })
})
