import { cpSync, existsSync, readdirSync, renameSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { createGenerator } from '../../src/project/generator.js'
import { pluginTasks } from '../../src/project/options/tasks.js'
import { readSnapshot, writeSnapshot } from '../../src/project/snapshot/format.js'
import { goLive } from '../../src/project/watching/live.js'
import { dataclass, enumeration, eventually } from '../support/backend.js'
import { command, read } from '../support/command.js'
import { dedent, scratch, writeFiles } from '../support/files.js'
import { readPython } from '../support/read.js'
import { ROOT } from '../support/root.js'

const SUBPATHS = ['', '/input', '/routes', '/sdk', '/zod', '/input/zod', '/schema']
const PEERS = ['zod', 'openapi-fetch']
const OPTIONS = { include: 'api', snapshot: 'api.snapshot', dts: 'types.d.ts', cache: false }
const FLAGS = ['api', '--snapshot', 'api.snapshot', '--dts', 'types.d.ts']
const SHOP = { 'api/role.py': enumeration('Role', ['admin']), 'api/user.py': dataclass('User') }

const tasksOf = (folder, options) => pluginTasks({ ...OPTIONS, ...options }, folder, [])

async function served(folder, options = {}) {
  const generator = await createGenerator(tasksOf(folder, options))
  const { ok, diagnostics } = await generator.run()
  expect(ok, JSON.stringify(diagnostics)).toBe(true)
  const modules = await Promise.all(SUBPATHS.map((subpath) => generator.runtime(subpath)))
  const types = read(folder, 'types.d.ts').replace(/ Made without.*/, '')
  return { diagnostics, texts: [types, ...modules] }
}

async function expectSameWithoutBackend(folder, options) {
  const { texts } = await served(folder, options)
  expect(read(folder, 'api.snapshot')).not.toContain(folder)
  const elsewhere = scratch({ 'api.snapshot': read(folder, 'api.snapshot') }, PEERS)
  expect(await served(elsewhere, options)).toEqual({
    diagnostics: [expect.objectContaining({ severity: 'info', code: 'from-snapshot' })],
    texts,
  })
}

const routeFixtures = readdirSync(join(ROOT, 'test/fixtures/routes')).map((name) => `routes/${name}`)

test.each(['wire', ...routeFixtures])(
  'the snapshot of %s gives every module as the backend does',
  async (fixture) => {
    const folder = scratch({}, PEERS)
    cpSync(join(ROOT, 'test/fixtures', fixture), join(folder, 'api'), { recursive: true })
    await expectSameWithoutBackend(folder, {})
  },
)

test('odd constants, mapped imports and Typelang attributes survive', async () => {
  const source = `
    from dataclasses import dataclass
    from money import Money
    ODD = {"position": {"file": "a", "line": 1}, "kind": "ref", "id": 1, "$number": "NaN", "__proto__": 1}
    LIMITS = [1e999, -0.0]
    @dataclass
    class Price:
        value: Money
  `
  const files = { 'api/odd.py': dedent(source), 'api/more.tl': '@table("users")\ntype Row = { id: int }\n' }
  const typeMap = { 'money.Money': { type: 'Money', from: './src/money' } }
  await expectSameWithoutBackend(scratch(files, PEERS), { constants: true, typeMap })
})

test('a property of a route that the format has never heard of survives', () => {
  const { model } = readPython(
    'from fastapi import FastAPI\napp = FastAPI()\n@app.get("/a")\ndef a() -> int: ...',
    { routes: true },
  )
  const operation = {
    id: 'a_get',
    security: [{ name: 'key', scheme: { position: 'header' }, scopes: [] }],
    later: 1,
  }
  const text = writeSnapshot({ ...model, routes: [{ ...model.routes[0], operation }] }, '/project/a.snapshot')
  expect(readSnapshot(text, '/project/a.snapshot').routes[0].operation).toEqual(operation)
})

test('namesakes keep their modules, and routes which handler they share', () => {
  const main = `
    from fastapi import FastAPI
    import a, b, c
    app = FastAPI()
    @app.get("/one")
    def get() -> a.User | b.User | c.Other: ...
  `
  const sources = {
    'a.py': dataclass('User'),
    'b.py': dataclass('User'),
    'c.py': dataclass('Other'),
    'main.py': main,
  }
  const { model } = readPython(sources, { routes: true })
  const at = (line) => ({
    ...model.routes[0],
    operation: { handler: 'get' },
    position: { file: '/project/main.py', line, column: 1 },
  })
  const text = writeSnapshot({ ...model, routes: [at(5), at(9), at(5)] }, '/project/a.snapshot')
  const { declarations, routes } = readSnapshot(text, '/project/a.snapshot')
  const origins = [...declarations.values()].map(({ module, path }) => `${module}.${path}`)
  expect(origins.slice(0, 3)).toEqual(['a.User', 'b.User', '.Other'])
  expect(routes[0].position).toEqual(routes[2].position)
  expect(routes[0].position).not.toEqual(routes[1].position)
})

test('moving code leaves it alone, a new field adds a line, and --check covers it', () => {
  const folder = scratch(SHOP)
  command(folder, FLAGS)
  const before = read(folder, 'api.snapshot')
  renameSync(join(folder, 'api/user.py'), join(folder, 'api/visitor.py'))
  writeFiles(folder, { 'api/visitor.py': `\n\n${dataclass('User')}` })
  expect(command(folder, [...FLAGS, '--check'])).toMatchObject({ status: 0 })
  writeFiles(folder, { 'api/visitor.py': dataclass('User', ['name: str', 'id: int']) })
  const { status, stderr } = command(folder, ['api', '--snapshot', 'api.snapshot', '--check'])
  expect([status, stderr]).toEqual([1, expect.stringContaining('api.snapshot is stale')])
  expect(stderr.match(/^ +[+-] .*/gm)).toEqual([expect.stringContaining('"key":"name"')])
  expect(read(folder, 'api.snapshot')).toBe(before)
})

test('without a snapshot, the error names it as a remedy', () => {
  expect(command(scratch(), FLAGS)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/snapshot option.*\[no-input\]/),
  })
})

test.each([
  [(text) => text.replace('"snapshot": 1', '"snapshot": 2'), /api\.snapshot:1:1: .*format 2/],
  [
    (text) => text.replace('  "declarations"', '<<<<<<< HEAD\n  "declarations"'),
    /api\.snapshot:4:1: .*not valid JSON/,
  ],
  [(text) => text.replace('"kind":"number"', '"kind":"ref","id":"Gone","args":[]'), /refers to Gone/],
  [() => '[]', /no snapshot/],
])('a damaged snapshot is an error, and the types stay: %#', (damage, message) => {
  const folder = scratch(SHOP)
  command(folder, FLAGS)
  const types = read(folder, 'types.d.ts')
  rmSync(join(folder, 'api'), { recursive: true })
  writeFiles(folder, { 'api.snapshot': damage(read(folder, 'api.snapshot')) })
  expect(command(folder, FLAGS)).toMatchObject({ status: 1, stderr: expect.stringMatching(message) })
  expect(read(folder, 'types.d.ts')).toBe(types)
})

test('without the backend, other outputs stay as they are and its folder is not made', async () => {
  const folder = scratch({ ...SHOP, 'web/events.tl': 'type Ping = { at: int }\n' })
  const web = join(folder, 'web')
  const outputs = [
    { output: 'api.ts' },
    { include: 'events.tl', target: 'py-pydantic', output: '../api/events.py' },
  ]
  const options = { include: '../api', outputs }
  await served(web, options)
  const standalone = read(web, 'api.ts')
  rmSync(join(folder, 'api'), { recursive: true })
  await served(web, options)
  expect([read(web, 'api.ts'), existsSync(join(folder, 'api'))]).toEqual([standalone, false])
  rmSync(join(web, 'api.ts'))
  const { diagnostics } = await (await createGenerator(tasksOf(web, options))).run()
  expect(diagnostics).toContainEqual(expect.objectContaining({ severity: 'error', code: 'no-input' }))
})

test('a watcher follows a new snapshot, and then the backend when it appears', async () => {
  const source = scratch(SHOP)
  await served(source)
  const folder = scratch({ 'api.snapshot': read(source, 'api.snapshot') })
  const failures = []
  const live = await goLive(tasksOf(folder), {
    watch: 'events',
    onOutcome() {},
    onFailure: (each) => failures.push(each),
  })
  onTestFinished(() => live.close())
  const serves = (text) => eventually(async () => expect(await live.runtime('')).toContain(text))
  await serves('admin')
  writeFiles(folder, { 'api.snapshot': read(source, 'api.snapshot').replace('"admin"', '"pulled"') })
  await serves('pulled')
  writeFiles(folder, { 'api/role.py': enumeration('Role', ['local']) })
  await serves('local')
  expect([read(folder, 'api.snapshot'), failures]).toEqual([expect.stringContaining('local'), []])
})
