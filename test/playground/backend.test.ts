import { spawnSync } from 'node:child_process'
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { createServer } from 'vite'
import { expect, onTestFinished, test } from 'vitest'
import { readOperations, realOperations } from '../routes/support.js'
import { command, read } from '../support/command.js'
import { COMPILERS, tsc } from '../support/tsc.js'
import { copyPlayground, PLAYGROUND, startBackend } from './support.js'

test('the committed declarations are current', () => {
  expect(command(PLAYGROUND, ['--check'])).toMatchObject({ status: 0 })
})

test('the app passes strict tsc', () => {
  const { status, stdout } = spawnSync(process.execPath, [COMPILERS[7]], {
    cwd: PLAYGROUND,
    encoding: 'utf8',
  })
  expect({ status, stdout }).toEqual({ status: 0, stdout: '' })
})

test('a copy with no backend folder type-checks and builds', () => {
  const cwd = copyPlayground()
  rmSync(join(cwd, 'backend'), { recursive: true })
  rmSync(join(cwd, 'src/py-interfaces.d.ts'))
  const node = (...args) => spawnSync(process.execPath, args, { cwd, encoding: 'utf8' })
  const built = node('node_modules/vite/bin/vite.js', 'build')
  expect(built).toMatchObject({ status: 0 })
  expect((built.stdout + built.stderr).match(/from-snapshot/g)).toHaveLength(1)
  expect(read(cwd, 'src/py-interfaces.d.ts')).toBe(read(PLAYGROUND, 'src/py-interfaces.d.ts'))
  expect(node(COMPILERS[7])).toMatchObject({ status: 0, stdout: '' })
})

test('the routes are those of app.openapi()', () => {
  const app = 'nursery.main:app'
  const real = realOperations(join(PLAYGROUND, 'backend'), [app])[app]
  expect(Object.keys(real)).toHaveLength(3)
  expect(readOperations(PLAYGROUND, 'backend')).toEqual({ operations: real, stderr: '' })
})

test('--verify finds no difference from the running backend', async () => {
  expect(command(PLAYGROUND, ['--verify', `${await startBackend()}/openapi.json`])).toMatchObject({
    status: 0,
    stderr: 'Compared 3 routes: no differences.\n',
  })
})

test('calls through the SDK compile, and the running backend answers as their types say', async () => {
  const config = { root: copyPlayground(), logLevel: 'silent', server: { middlewareMode: true, ws: false } }
  const server = await createServer(config)
  onTestFinished(() => server.close())
  const sdk = await server.ssrLoadModule('virtual:py-interfaces/sdk')
  sdk.configure({ baseUrl: await startBackend() })
  const body = { name: 'Hosta', light: 'shade', height_cm: 50 }
  const calls = [
    ['addPlant', { body }],
    ['addPlant', { body }, 409],
    ['addPlant', { body: { ...body, height_cm: 0 } }, 422],
    ['listPlants', { query: { light: 'shade' } }],
  ]
  const lines = []
  for (const [name, options, status] of calls) {
    const answer = await sdk[name](options).catch((error) => error)
    expect(answer.status).toBe(status)
    if (name === 'listPlants') expect(answer.items.map((plant) => plant.name)).toEqual(['Lady fern', 'Hosta'])
    const type = status ? `Extract<sdk.ApiError<'${name}'>, { status: ${status} }>['body']` : 'typeof result'
    lines.push(`{
      const result = await sdk.${name}(${JSON.stringify(options)})
      void (${JSON.stringify(status ? answer.body : answer)} satisfies ${type})
    }`)
  }
  const check = `
    import * as sdk from 'virtual:py-interfaces/sdk'
    ${lines.join('\n')}
    // @ts-expect-error
    await sdk.listPlants({ query: { light: 'dark' } })
  `
  const files = { 'types.d.ts': read(PLAYGROUND, 'src/py-interfaces.d.ts'), 'check.ts': check }
  expect(tsc(files, { packages: ['openapi-fetch', 'zod'] })).toEqual([])
})
