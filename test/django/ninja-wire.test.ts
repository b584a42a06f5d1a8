import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { compareWithDocument } from '../../src/verify/index.js'
import { sourcesOf } from '../api/support.js'
import { loadZod } from '../emit/load.js'
import { write } from '../emit/models.js'
import { runPython } from '../support/python.js'
import { readPython } from '../support/read.js'
import { ROOT } from '../support/root.js'
import { command } from '../support/command.js'
import { tsc } from '../support/tsc.js'

const FOLDER = join(ROOT, 'test/fixtures/ninja')
const { model, diagnostics } = readPython(sourcesOf(FOLDER, 'marina'), {
  routes: true,
  app: ['marina.settings'],
})
const ask = (requests) =>
  JSON.parse(runPython(['serve.py'], { cwd: FOLDER, input: JSON.stringify(requests) }))

const routeOf = ({ method, url }) =>
  model.routes.find(
    (route) =>
      route.method === method && new RegExp(`^${route.path.replace(/\{\w+\}/g, '\\d+')}(\\?|$)`).test(url),
  )

/** The model with a declaration `T0`, `T1`… for each of these types. */
function naming(types) {
  const [declarations, names] = [new Map(model.declarations), new Map(model.names)]
  types.forEach((type, index) => {
    const [id, definition] = [`T${index}`, { kind: 'alias', params: [], type }]
    const position = { file: '/project/checks.py', line: index + 1, column: 1 }
    declarations.set(id, {
      id,
      name: id,
      module: 'checks',
      path: id,
      position,
      output: definition,
      input: definition,
    })
    names.set(id, id)
  })
  return { ...model, declarations, names }
}

/** The value with one of its parts changed, for each part. `undefined` takes a key away. */
function* changed(value, edit) {
  if (typeof value !== 'object' || value === null) return
  const put = (key, part) =>
    JSON.parse(JSON.stringify(Object.assign(structuredClone(value), { [key]: part })))
  for (const [key, part] of Object.entries(value)) {
    // These hold any JSON.
    if (key === 'gear' || key === 'ctx') continue
    for (const other of Array.isArray(value) ? [] : edit(part)) yield put(key, other)
    for (const inner of changed(part, edit)) yield put(key, inner)
  }
}

const wrongKind = (part) => (Array.isArray(part) ? { a: [] } : [[]])

const READS = [
  ...`boats/whole boats/1 boats/2 boats/9 boats/moored boats/deep boats/1/aliased/whole boats/1/aliased/brief
    boats/1/aliased/moored piers weather stream pages pages/ pages/number pages/cursor pages/own?skip=1 pages/own pages/bare
    pages/number?page=0 untyped/values?n=1 untyped/pair untyped/objects?n=1 untyped/objects?n=2
    untyped/models?since=2001-02-03 untyped/rows`
    .split(/\s+/)
    .map((path) => ({ method: 'get', url: `/api/${path}` })),
  { method: 'delete', url: '/api/boats/1' },
]
const { answers, document } = ask(READS)

test('is read without a warning', () => {
  expect(diagnostics).toEqual([])
})

describe('real answers', () => {
  const contents = READS.map(
    (request, index) =>
      routeOf(request).responses.find(({ status }) => status === answers[index].status).content[0],
  )
  const named = naming(contents.map((content) => content?.item ?? content?.type ?? { kind: 'never' }))
  const samples = answers.flatMap(({ items }, index) => items.map((data) => ({ name: `T${index}`, data })))
  // Parts of the last two are not inferred.
  const altered = (edit) =>
    samples
      .slice(0, -2)
      .flatMap(({ name, data }) => [...changed(data, edit)].map((each) => ({ name, data: each })))

  test('have a body where their types say so', () => {
    expect(answers.map(({ items }) => items.length > 0)).toEqual(contents.map(Boolean))
    expect(new Set(answers.map(({ status }) => status))).toEqual(new Set([200, 201, 204, 404, 422]))
  })

  test('fit their types, with no key to spare, and changed ones do not', async () => {
    const wrong = altered((part) => [wrongKind(part)])
    const lines = [...samples, ...wrong].map(
      ({ name, data }, index) => `export const v${index}: T.${name} = ${JSON.stringify(data)}`,
    )
    const errors = tsc({
      'types.ts': await write('ts', named),
      'values.ts': `${lines.join('\n')}\nimport type * as T from './types'`,
    })
    const refused = new Set(errors.map((line) => Number(/^values\.ts\((\d+)/.exec(line)?.[1]) - 1))
    expect(lines.filter((_, index) => refused.has(index) === index < samples.length)).toEqual([])
    expect(wrong.length).toBeGreaterThan(200)
  })

  test('pass Zod, and changed ones do not', async () => {
    const zod = await loadZod(named)
    const problem = ({ name, data }) => zod[`${name}Schema`].safeParse(data).error?.issues
    expect(samples.flatMap((each) => problem(each) ?? [])).toEqual([])
    expect(
      altered((part) => [wrongKind(part)])
        .filter((each) => !problem(each))
        .map((each) => JSON.stringify(each)),
    ).toEqual([])
    const lacking = [...changed(samples[0].data, () => [undefined])]
    expect(lacking.filter((data) => !problem({ name: 'T0', data }))).toEqual([])
  })
})

test('Zod and Ninja accept and refuse the same bodies', async () => {
  const pier_id = '6f1c0c7e-3b1a-4c56-9d2e-0a1b2c3d4e5f'
  const [, boat] = answers[READS.findIndex(({ url }) => url.endsWith('aliased/whole'))].items[0]
  const good = [
    ['post', 'whole', { ...boat, stay: 'PT5S', rig: 'bogus' }],
    ['post', 'loose', { name: 'Ark', pier_id, flags: ['q'] }],
    ['patch', 'patch', { name: 'Ark', pier: pier_id, owner_id: 1, label: '', crew: 1 }],
    ['post', 'list', [1, 2]],
    [
      'post',
      'several',
      { problem: { reason: '' }, count: 1, span: { since: '2001-02-03', to: null }, text: '' },
    ],
  ].map(([method, path, body]) => ({ method, url: `/api/takes/${path}`, body }))
  const zod = await loadZod(naming(good.map((each) => routeOf(each).body.type)), { view: 'input' })
  // Any text passes for an address in Zod, and Ninja takes a dict for the keys of its items.
  const edits = (part) => [
    undefined,
    null,
    ...(part === '::1' || Array.isArray(part) ? [] : [[[]], 'long'.repeat(70)]),
  ]
  const requests = good.flatMap((request, index) =>
    [request.body, ...changed(request.body, edits)].map((body) => ({
      ...request,
      body,
      schema: `T${index}Schema`,
    })),
  )
  const statuses = ask(requests).answers.map(({ status }) => status)
  expect(new Set(statuses)).toEqual(new Set([200, 422]))
  expect(
    requests
      .filter(({ schema, body }, index) => zod[schema].safeParse(body).success !== (statuses[index] === 200))
      .map(({ url, body }) => `${url} ${JSON.stringify(body)}`),
  ).toEqual([])
})

test("the operations are those of Ninja's document", async () => {
  const outline = ({ paths, components }) => [
    components.securitySchemes,
    Object.entries(paths)
      .flatMap(([path, item]) =>
        Object.entries(item).map(
          ([method, { operationId, summary, description, tags, security, deprecated }]) =>
            // Ninja gives each method of an operation the same id.
            JSON.stringify([
              path,
              method,
              operationId.replace(/_post$/, ''),
              summary,
              description,
              tags,
              security,
              deprecated,
            ]),
        ),
      )
      .sort(),
  ]
  expect(outline(JSON.parse(await write('openapi', model)))).toEqual(outline(document))
  // Its responses are no judge: it has one schema for all shapes of a class, and those are not how it dumps them.
  const routes = model.routes.map((route) => ({ ...route, responses: [] }))
  const { differences, compared } = compareWithDocument({ ...model, routes }, document)
  expect(differences.map(({ message }) => message).filter((text) => !/, response \d+:/.test(text))).toEqual([
    expect.stringContaining('Whole.gear: unknown in the source, map in the document'),
  ])
  expect(compared).toBe(routes.length)
})

test('the output is the same with Django and Ninja installed', async () => {
  const run = (...more) =>
    command(FOLDER, ['marina', '--app', 'marina.settings', '-t', 'routes', '--no-cache', ...more])
  const packages = runPython(['-c', 'import site; print(site.getsitepackages()[-1])']).trim()
  const [without, installed] = [await run(), await run('--python-path', packages)]
  expect(installed).toEqual(without)
  expect(without.stdout).toContain('/api/pages/cursor')
})
