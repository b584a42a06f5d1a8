/** Moves the two frontends of docs/migration.md. Both sides of each diff compile, and get the same answers. */

import { cpSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { FIXTURES, pantry, startApp } from '../api/support.js'
import { CLI, read } from '../support/command.js'
import { scratch, writeFiles } from '../support/files.js'
import { installPython } from '../support/python.js'
import { ROOT } from '../support/root.js'
import { CLIENTS, install } from './setup.js'
import { CLIENT_NODE, client, run, typeErrors } from './support.js'

const PAGE = read(ROOT, 'docs/migration.md')
const CONFIG = `import pyInterfaces from 'vite-plugin-py-interfaces'
export default { plugins: [${/`(pyInterfaces\(.*\))`/.exec(PAGE)[1]}] }`

function sidesOf(heading) {
  const [, diff] = /```diff\n([^]*?)```/.exec(PAGE.slice(PAGE.indexOf(`### ${heading}\n`)))
  const without = (sign) =>
    diff
      .split('\n')
      .filter((line) => !line.startsWith(sign))
      .map((line) => line.slice(1))
      .join('\n')
  return { before: without('+'), after: without('-') }
}

let backend
beforeAll(async () => {
  installPython('backend')
  await install(CLIENTS)
  backend = await startApp('pantry.main:app')
})
afterAll(() => backend?.stop())

function answers(web, files) {
  expect(typeErrors(web, 5, ['src/main.ts', ...files], { module: 'preserve' })).toEqual([])
  run(web, ['../node_modules/vite/bin/vite.js', 'build', '--ssr', 'src/main.ts'])
  return JSON.parse(run(web, ['dist/main.js']))
}

const jar = (number, shelf) => ({ number, shelf, label: null, sealed: null })

test.each([
  {
    tool: 'hey-api',
    generate: ['@hey-api/openapi-ts/bin/run.js', '-i', './openapi.json', '--no-log-file', '-o', 'src/client'],
    more: [["await api.enter('a b')", ['secret', 'a b']]],
  },
  {
    tool: 'openapi-typescript',
    generate: ['openapi-typescript/bin/cli.js', 'openapi.json', '-o', 'src/schema.ts'],
    more: [],
  },
])('a frontend on $tool moves over', ({ tool, generate: [program, ...args], more }) => {
  const calls = [
    ["await api.fill({ number: 2, shelf: 'low' })", jar(2, 'low')],
    ['await api.find(7)', jar(7, 'top')],
    ['await api.find(100)', null],
    ...more,
  ]
  const wanted = calls.map(([, answer]) => answer)
  const { before, after } = sidesOf(tool)
  const files = {
    'web/package.json': '{ "type": "module" }',
    'web/openapi.json': JSON.stringify(pantry().document),
    'web/src/api.ts': before,
    'web/src/main.ts': `import * as api from './api'
      api.connect('${backend.url}', () => 'secret')
      console.log(JSON.stringify([${calls.map(([call]) => call).join(', ')}]))`,
  }
  const folder = scratch(files, ['vite', 'vite-plugin-py-interfaces', 'openapi-fetch'])
  cpSync(FIXTURES, join(folder, 'backend'), { recursive: true })
  const web = join(folder, 'web')
  run(web, [client(program), ...args], CLIENT_NODE)
  expect(answers(web, [])).toEqual(wanted)

  writeFiles(web, { 'vite.config.js': CONFIG, 'src/api.ts': after })
  run(web, [CLI, '--verify', 'openapi.json'])
  run(web, [CLI])
  for (const path of [args.at(-1), 'openapi.json']) rmSync(join(web, path), { recursive: true })
  expect(answers(web, ['src/py-interfaces.d.ts'])).toEqual(wanted)
})
