import { expect, test } from 'vitest'
import { generate } from '../../src/api.js'
import { createGenerator } from '../../src/project/generator.js'
import { pluginTasks } from '../../src/project/options/tasks.js'
import { dataclass } from '../support/backend.js'
import { command, read } from '../support/command.js'
import { dedent, scratch, writeFiles } from '../support/files.js'

const MAIN = dedent(`
  from fastapi import FastAPI
  from .models import Draft, Report, User
  app = FastAPI()
  admin = FastAPI()
  @app.post("/users")
  def add_user(draft: Draft) -> User: ...
  @admin.get("/report")
  def report() -> Report: ...
`)
const shop = (folder = '') => ({
  [`${folder}shop/__init__.py`]: '',
  [`${folder}shop/main.py`]: MAIN,
  [`${folder}shop/models.py`]: ['Draft', 'Report', 'User', 'Job'].map((name) => dataclass(name)).join('\n'),
})
const CONFIG = (options) =>
  `import py from 'vite-plugin-py-interfaces'\nexport default { plugins: [py(${JSON.stringify(options)})] }`

const exported = (code) =>
  [...new Set(code.match(/(?<=export interface )(?:Draft|Report|User|Job)\b/g))].toSorted((a, b) =>
    a.localeCompare(b),
  )

test('an output without routes holds what the routes use, and the cache tells entry points apart', () => {
  const folder = scratch({ ...shop(), 'node_modules/.keep': '' })
  const namesFor = (...apps) =>
    exported(command(folder, ['.', ...apps.flatMap((app) => ['--app', app])]).stdout)
  expect(namesFor()).toEqual(['Draft', 'Job', 'Report', 'User'])
  expect(namesFor('shop.main:app')).toEqual(['Draft', 'User'])
  expect(namesFor('shop.main:admin')).toEqual(['Report'])
  expect(namesFor('shop.main:app', 'shop.main:admin')).toEqual(['Draft', 'Report', 'User'])
})

test.each([
  ['the root', '', {}],
  ['its src folder', 'src/', {}],
  ['pythonPath', 'server/', { pythonPath: 'server' }],
])('without include, the entry point is found in %s', async (_, folder, options) => {
  const root = scratch({ ...shop(folder), 'other/broken.py': 'class A(' })
  const { code, diagnostics } = await generate({ root, app: 'shop.main:app', ...options })
  expect([exported(code), diagnostics]).toEqual([['Draft', 'User'], []])
})

test('--app is an input where there is no config, and an override where there is one', () => {
  expect(exported(command(scratch(shop()), ['--app', 'shop.main:admin']).stdout)).toEqual(['Report'])
  const files = { ...shop('api/'), 'vite.config.mjs': CONFIG({ include: 'api', app: 'shop.main:app' }) }
  const folder = scratch(files, ['vite', 'vite-plugin-py-interfaces'])
  expect(command(folder, ['--app', 'shop.main:admin'])).toMatchObject({ status: 0, stdout: '' })
  expect(exported(read(folder, 'py-interfaces.d.ts'))).toEqual(['Report'])
})

test('a module that is not there is an error until it comes, unless a snapshot stands in', async () => {
  const options = { app: 'shop.main:app', snapshot: 'api.snapshot' }
  const folder = scratch()
  const generator = await createGenerator(pluginTasks(options, folder, []))
  expect(await generator.run()).toMatchObject({
    ok: false,
    diagnostics: [{ code: 'no-input', message: expect.stringContaining('no module "shop.main"') }],
  })
  writeFiles(folder, shop())
  await generator.refresh()
  expect(await generator.run()).toMatchObject({ ok: true, diagnostics: [] })

  const elsewhere = scratch({ 'api.snapshot': read(folder, 'api.snapshot') })
  expect(await (await createGenerator(pluginTasks(options, elsewhere, []))).run()).toMatchObject({
    ok: true,
    diagnostics: [{ code: 'from-snapshot', message: expect.stringContaining('(shop.main:app)') }],
  })
})

test('an output with its own include is not held to the entry point', async () => {
  const folder = scratch({ ...shop(), 'jobs/job.py': dataclass('Job') })
  const options = { app: 'shop.main:app', outputs: [{ include: 'jobs', output: 'jobs.ts' }] }
  expect(await (await createGenerator(pluginTasks(options, folder, []))).run()).toMatchObject({ ok: true })
  expect(exported(read(folder, 'jobs.ts'))).toEqual(['Job'])
})

test.each(['shop/main.py:app', 'main.py:app', 'shop.main:', ':app', 'shop.main:app --reload'])(
  '%j is wrong usage',
  (app) => {
    expect(command(scratch(), ['.', '--app', app])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('such as "shop.main:app"'),
    })
  },
)
