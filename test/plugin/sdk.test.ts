import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { build } from 'vite'
import { expect, onTestFinished, test } from 'vitest'
import pyInterfaces from '../../src/index.js'
import { FIXTURES, startApp } from '../api/support.js'
import { eventually } from '../support/backend.js'
import { read } from '../support/command.js'
import { writeFiles } from '../support/files.js'
import { DTS, project, serve } from './support.js'

const SDK = 'virtual:py-interfaces/sdk'

function pantryProject(packages) {
  const folder = project({ 'web/src/main.js': `export { readJar } from '${SDK}'` }, packages)
  cpSync(FIXTURES, join(folder, 'api'), { recursive: true })
  return folder
}

const bundle = (folder) =>
  build({
    root: join(folder, 'web'),
    configFile: false,
    logLevel: 'silent',
    plugins: [pyInterfaces({ include: '../api' })],
    build: { write: false, lib: { entry: 'src/main.js', formats: ['es'], fileName: 'main' } },
  })

test('the dev server serves functions that call the running backend, and follows a new route', async () => {
  const { url, stop } = await startApp('pantry.main:app')
  onTestFinished(stop)
  const folder = pantryProject(['openapi-fetch'])
  const { server } = await serve(folder)
  const sdk = await server.ssrLoadModule(SDK)
  sdk.configure({ baseUrl: url })
  expect(await sdk.signIn({ body: { name: 'a b' } })).toEqual(['a b', 'None'])
  await expect(sdk.readJar({ path: { number: 100 } })).rejects.toMatchObject({
    status: 404,
    body: { number: 100 },
  })

  const main = 'api/pantry/main.py'
  writeFiles(folder, { [main]: `${read(folder, main)}\n@app.get("/lids")\ndef count_lids() -> int: ...\n` })
  await eventually(() => expect(read(folder, DTS)).toContain('export function countLids('))
  await eventually(async () => expect(await server.ssrLoadModule(SDK)).toHaveProperty('countLids'))
})

test('a build holds only the functions that are imported', async () => {
  const [{ output }] = await bundle(pantryProject(['openapi-fetch']))
  expect(output[0].code).toContain('/jars/{number}')
  expect(output[0].code).not.toContain('/sessions')
})

test('without openapi-fetch it is not declared, and an import says what to install', async () => {
  const folder = pantryProject([])
  await expect(bundle(folder)).rejects.toThrow('npm install openapi-fetch')
  expect(read(folder, DTS)).toContain('virtual:py-interfaces/routes')
  expect(read(folder, DTS)).not.toContain(SDK)
})
