/** Follows docs/fastapi.md, and the commands for CI in docs/deploying.md. */

import { symlinkSync } from 'node:fs'
import { delimiter, dirname, join } from 'node:path'
import { chromium } from 'playwright-core'
import { expect, onTestFinished, test } from 'vitest'
import { executablePath } from '../support/browser.js'
import { read } from '../support/command.js'
import { writeFiles } from '../support/files.js'
import { shell } from '../support/packed.js'
import { installPython, pythonBin } from '../support/python.js'
import { ROOT } from '../support/root.js'
import { HOST_NODE, freePort, hostApp, patiently, run, start } from './support.js'

const GUIDE = read(ROOT, 'docs/fastapi.md')
const FILES = Object.fromEntries(
  [...GUIDE.matchAll(/^```\w+\n(?:#|\/\/|<!--) ((?:web|backend)\/\S+).*\n([^]*?)^```/gm)].map((found) =>
    found.slice(1),
  ),
)
const MAIN = 'backend/library/main.py'
const RENAMED = { [MAIN]: FILES[MAIN].replace('title: str', 'name: str') }
const CLI = '../node_modules/vite-plugin-py-interfaces/dist/cli.js'

function guideApp(port = 0) {
  installPython('backend')
  const compilerOptions = { strict: true, noEmit: true, module: 'preserve', target: 'es2022', types: [] }
  const app = hostApp({
    ...FILES,
    'web/vite.config.ts': FILES['web/vite.config.ts'].replace(':8000', `:${port}`),
    'web/tsconfig.json': JSON.stringify({ compilerOptions, include: ['src'] }),
  })
  symlinkSync(join(ROOT, 'node_modules/openapi-fetch'), join(app, 'node_modules/openapi-fetch'), 'junction')
  return { app, web: join(app, 'web') }
}

test.skipIf(!executablePath)(
  'the page calls, validates, and shows a Python edit as a type error',
  async () => {
    const [backendPort, port] = [await freePort(), await freePort()]
    const { app, web } = guideApp(backendPort)
    const at = (number) => ['--host', '127.0.0.1', '--port', String(number)]
    const uvicorn = ['-B', '-m', 'uvicorn', 'library.main:app', ...at(backendPort)]
    await start(join(app, 'backend'), uvicorn, pythonBin())(/running on/)
    await start(web, ['../node_modules/vite/bin/vite.js', ...at(port)], HOST_NODE)(/Found 0 errors/)
    const browser = await chromium.launch({ executablePath })
    onTestFinished(() => browser.close())
    const page = await browser.newPage()
    await page.goto(`http://127.0.0.1:${port}/`)
    const shows = (selector, text) =>
      patiently(async () => expect((await page.locator(selector).allTextContents()).join()).toContain(text))
    await shows('li', 'Walden')
    for (const [title, pages, outcome] of [
      ['Emma', '0', 'pages: Too small'],
      ['Walden', '1', 'here already'],
      ['Emma', '474', 'Added as number 2'],
    ]) {
      await page.fill('[name=title]', title)
      await page.fill('[name=pages]', pages)
      await page.click('form button')
      await shows('output', outcome)
    }
    await shows('li', 'Emma')
    writeFiles(app, RENAMED)
    const overlay = page.frameLocator('vite-plugin-checker-overlay iframe')
    await overlay
      .getByText(/^Property .*/m.exec(GUIDE)[0])
      .first()
      .waitFor({ timeout: 60_000 })
  },
)

test('the commands for CI pass, and each check fails on an edit that was not followed', () => {
  const { app, web } = guideApp()
  const [check, compile, exporting, verify] = /## Check in CI[^]*?```sh\n([^]*?)\n```/
    .exec(read(ROOT, 'docs/deploying.md'))[1]
    .replaceAll('npx py-interfaces', `node ${CLI}`)
    .replace('npx tsc', 'node ../node_modules/typescript/bin/tsc')
    .split('\n')
  const PATH = [dirname(pythonBin()), dirname(HOST_NODE), process.env.PATH].join(delimiter)
  const inCi = (line) => shell(line, web, { PATH })
  run(web, [CLI], HOST_NODE)
  for (const line of [check, compile, exporting, verify]) inCi(line)
  writeFiles(app, RENAMED)
  expect(() => inCi(check)).toThrow('without --check')
  expect(() => inCi(verify)).toThrow(/main\.py:\d+:5: .*name/)
  run(web, [CLI], HOST_NODE)
  expect(() => inCi(compile)).toThrow("'title' does not exist")
})
