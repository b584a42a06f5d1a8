import { spawnSync } from 'node:child_process'
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import createClient from 'openapi-fetch'
import { expect, test } from 'vitest'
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

test('calls through openapi-fetch compile, and the running backend answers as their types say', async () => {
  const client = createClient({ baseUrl: await startBackend() })
  const body = { name: 'Hosta', light: 'shade', height_cm: 50 }
  const calls = [
    ['POST', { body }, 201],
    ['POST', { body }, 409],
    ['POST', { body: { ...body, height_cm: 0 } }, 422],
    ['GET', { params: { query: { light: 'shade' } } }, 200],
  ]
  const lines = []
  for (const [method, init, status] of calls) {
    const { data, error, response } = await client[method]('/api/plants', init)
    expect(response.status).toBe(status)
    if (method === 'GET') expect(data.items.map(({ name }) => name)).toEqual(['Lady fern', 'Hosta'])
    lines.push(`{
      const result = await client.${method}('/api/plants', ${JSON.stringify(init)})
      void (${JSON.stringify(data ?? error)} satisfies typeof result.${data ? 'data' : 'error'})
    }`)
  }
  const check = `
    import createClient from 'openapi-fetch'
    import type { paths } from 'virtual:py-interfaces/routes'
    const client = createClient<paths>()
    ${lines.join('\n')}
    // @ts-expect-error
    await client.GET('/api/plants', { params: { query: { light: 'dark' } } })
  `
  const files = { 'types.d.ts': read(PLAYGROUND, 'src/py-interfaces.d.ts'), 'check.ts': check }
  expect(tsc(files, { packages: ['openapi-fetch', 'zod'] })).toEqual([])
})
