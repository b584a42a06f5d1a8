import { renameSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { build } from 'vite'
import { expect, test } from 'vitest'
import pyInterfaces from '../../src/index.js'
import { recordingLogger } from '../plugin/support.js'
import { dataclass } from '../support/backend.js'
import { command, read } from '../support/command.js'
import { scratch, writeFiles } from '../support/files.js'
import { readPython } from '../support/read.js'

const SITE = 'api/.venv/lib/python3.12/site-packages'
const model = (name, base, body) => `class ${name}(${base}):\n    ${body}\n`
const ACCOUNTS = `from pydantic import BaseModel\n${model('Tag', 'BaseModel', 'text: str')}${model('BaseUser', 'BaseModel', 'email: str\n    tag: Tag')}`
const users = (body = 'nick: str') =>
  `from pydantic import BaseModel\nfrom accounts.schemas import BaseUser\n${model('UserRead', 'BaseUser', body)}`
const FILES = {
  'api/shop/__init__.py': '',
  'api/shop/users.py': users(),
  'api/shop/schemas.py': dataclass('Tag'),
  'api/.venv/pyvenv.cfg': '',
  [`${SITE}/accounts/__init__.py`]: '',
  [`${SITE}/accounts/schemas.py`]: ACCOUNTS,
}
const OUTPUTS = ['types.d.ts', 'api.snapshot', 'schema.json', 'zod.ts', 'modules/shop/users.ts']
const FLAGS =
  'api --dts types.d.ts --snapshot api.snapshot --outputs jsonschema=schema.json --outputs zod=zod.ts --outputs ts=modules'.split(
    ' ',
  )
const outputsOf = (folder) => OUTPUTS.map((name) => read(folder, name))
const removeEnvironment = (folder) => rmSync(join(folder, 'api/.venv'), { recursive: true })

test('the outputs are the same from any place of the environment, and survive a run with none', () => {
  const folder = scratch(FILES)
  command(folder, FLAGS)
  const committed = outputsOf(folder)
  expect(committed[0]).toMatch(/interface AccountsTag[^]*email: string/)

  renameSync(join(folder, 'api/.venv'), join(folder, 'api/zzz'))
  expect(command(folder, [...FLAGS, '--check'])).toMatchObject({ status: 0 })
  const outside = join(scratch(), 'env')
  renameSync(join(folder, 'api/zzz'), outside)
  expect(command(folder, FLAGS, { VIRTUAL_ENV: outside })).toMatchObject({ status: 0 })
  expect(outputsOf(folder)).toEqual(committed)

  const { status, stderr } = command(folder, FLAGS)
  expect([status, stderr]).toEqual([
    0,
    expect.stringMatching(
      /^warning: Python packages are missing: accounts\. No environment was found in or above .*\/api\/shop, .*\[missing-package\]\n$/,
    ),
  ])
  expect(outputsOf(folder)).toEqual(committed)
  const check = command(folder, [...FLAGS, '--check'])
  expect(check).toMatchObject({ status: 1, stderr: expect.stringContaining(stderr) })
  expect(check.stderr).not.toContain('stale')
})

test('an environment that lacks the package is named, also where no warning would show the loss', () => {
  const folder = scratch({ ...FILES, 'api/shop/users.py': users('pass') })
  command(folder, ['api', '-o', 'types.ts'])
  rmSync(join(folder, SITE, 'accounts'), { recursive: true })
  expect(command(folder, ['api', '-o', 'types.ts']).stderr).toContain(
    `missing: accounts. Looked in ${folder}/${SITE}.`,
  )
  expect(read(folder, 'types.ts')).toContain('UserRead')
})

test('a project that never has the package follows edits, and gains its fields once it is installed', () => {
  const folder = scratch(FILES)
  removeEnvironment(folder)
  expect(command(folder, FLAGS).stderr).toContain('[unresolved-base]')
  writeFiles(folder, { 'api/shop/users.py': users('alias: str') })
  expect(command(folder, FLAGS).stderr).not.toContain('missing-package')
  for (const text of outputsOf(folder)) expect(text).not.toContain('nick')
  expect(command(folder, [...FLAGS, '--check']).status).toBe(0)
  writeFiles(folder, FILES)
  command(folder, FLAGS)
  expect(read(folder, 'types.d.ts')).toContain('email')
  for (const text of outputsOf(folder)) expect(text).not.toContain('Made without')
})

test('a change that only adds is written, though it brings a package that is missing', () => {
  const folder = scratch({ 'api/a.py': dataclass('A') })
  command(folder, ['api', '-o', 'types.ts'])
  writeFiles(folder, {
    'api/a.py': dataclass('A', ['id: int', 'key: ObjectId'], 'from bson import ObjectId'),
  })
  expect(command(folder, ['api', '-o', 'types.ts']).stderr).toContain('[unresolved-name]')
  expect(read(folder, 'types.ts')).toMatch(/Made without the Python packages bson\.[^]*key: unknown/)
})

test('a build without the package takes its schemas from the snapshot', async () => {
  const main = `import { UserReadSchema } from 'virtual:py-interfaces/zod'\nconsole.log(UserReadSchema)`
  const folder = scratch({ ...FILES, 'main.js': main }, ['zod'])
  command(folder, FLAGS)
  const committed = outputsOf(folder)
  removeEnvironment(folder)
  const { lines, logger } = recordingLogger()
  const { output } = await build({
    root: folder,
    configFile: false,
    customLogger: logger,
    plugins: [pyInterfaces({ include: 'api', dts: 'types.d.ts', snapshot: 'api.snapshot' })],
    build: { write: false, rolldownOptions: { input: join(folder, 'main.js'), external: ['zod'] } },
  })
  expect(output[0].code).toContain('email')
  expect(lines.filter((line) => line.includes('missing-package'))).toHaveLength(1)
  expect(outputsOf(folder)).toEqual(committed)
})

test.each([
  ['is selected too', undefined],
  ['only a route uses', ['main.py', 'tables.py']],
])('a class with an unread base leaves its name to a model that %s', (_, include) => {
  const sources = {
    'tables.py': `from orm import Base\n${model('User', 'Base', 'hashed: str')}`,
    'schemas.py': dataclass('User'),
    'main.py':
      'from fastapi import FastAPI\nimport schemas\napp = FastAPI()\n@app.get("/")\ndef me() -> schemas.User: ...',
  }
  const { names } = readPython(sources, { include, routes: true }).model
  expect([names.get('/project/schemas.py#User'), names.get('/project/tables.py#User')]).toEqual([
    'User',
    'TablesUser',
  ])
})
