import { chromium } from 'playwright-core'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { BROKEN, eventually } from '../support/backend.js'
import { executablePath } from '../support/browser.js'
import { read } from '../support/command.js'
import { writeFiles } from '../support/files.js'
import { installedApp } from '../support/packed.js'
import { expectRebuilds, freePort, roles, run, start, tool, typeErrors } from './support.js'

const VITE = 'node_modules/vite/bin/vite.js'

const FILES = {
  ...roles('admin'),
  'index.html': '<p id="roles"></p><script type="module" src="/src/main.js"></script>',
  'src/main.js': `
    import * as api from 'virtual:py-interfaces'
    document.querySelector('#roles').textContent = Object.values(api).flatMap(Object.values).join()
    import.meta.hot?.accept()`,
  'src/server.js': `
    import { Role } from 'virtual:py-interfaces'
    export const page = Object.values(Role).join()`,
  'src/events.ts': `
    import.meta.hot?.on('py-interfaces:update', (update) => {
      update.summary.trim()
      // @ts-expect-error
      update.missing
    })`,
  'vite.config.ts': `
    import { defineConfig, type Plugin } from 'vite'
    import py from 'vite-plugin-py-interfaces'

    const render: Plugin = {
      name: 'render',
      configureServer(server) {
        server.middlewares.use('/rendered', (_, response, next) => {
          server.ssrLoadModule('/src/server.js').then(({ page }) => response.end(page), next)
        })
      },
    }
    export default defineConfig({
      plugins: [py({ include: 'api' }), render],
      build: { rollupOptions: { output: { entryFileNames: '[name].js' } } },
    })
    // @ts-expect-error
    export const wrong = () => py({ enums: 'flags' })`,
}

let browser
beforeAll(async () => void (browser = executablePath && (await chromium.launch({ executablePath }))))
afterAll(() => browser?.close())

describe.each(['vite-5.0', 'vite-5', 'vite-6', 'vite-7', 'vite'])('%s', (name) => {
  const create = () => installedApp(FILES, { vite: tool(name), '@types/node': tool('@types/node') })

  test('builds for the browser and the server, and the command reads its config', () => {
    const app = create()
    run(app, ['node_modules/vite-plugin-py-interfaces/dist/cli.js'])
    expect(read(app, 'src/py-interfaces.d.ts')).toContain('admin')
    run(app, [VITE, 'build'])
    expect(read(app, 'dist/index.js')).toContain('admin')
    run(app, [VITE, 'build', '--ssr', 'src/server.js'])
    expect(run(app, ['-e', `import('./dist/server.js').then(({ page }) => console.log(page))`])).toBe(
      'admin\n',
    )
  })

  test('builds again in watch mode', async () => {
    const app = create()
    await expectRebuilds(app, start(app, [VITE, 'build', '--watch']), /built in/, 'dist/index.js')
  })

  test.skipIf(!executablePath)('the page and SSR follow an edit, an error and its fix', async () => {
    const app = create()
    const port = await freePort()
    await start(app, [VITE, '--host', '127.0.0.1', '--port', port, '--strictPort'])(/Local/)
    const url = `http://127.0.0.1:${port}`
    const page = await browser.newPage()
    onTestFinished(() => page.close())
    const connected = page.waitForEvent('console', (message) => message.text().includes('connected'))
    await Promise.all([page.goto(url), connected])
    await page.evaluate('window.state = "kept"')
    const shows = (text) => eventually(async () => expect(await page.textContent('#roles')).toBe(text))
    const renders = (text) =>
      eventually(async () => expect(await (await fetch(`${url}/rendered`)).text()).toBe(text))
    const overlay = page.locator('vite-error-overlay')

    await shows('admin')
    writeFiles(app, roles('admin', 'guest'))
    await shows('admin,guest')
    expect(await page.evaluate('window.state')).toBe('kept')
    // Only now: Vite 5 reloads the page for any module that the server has loaded too.
    await renders('admin,guest')
    writeFiles(app, { 'api/role.py': BROKEN })
    expect(await overlay.locator('.file').textContent()).toMatch(/role\.py:3:\d+/)
    writeFiles(app, roles('mended'))
    await overlay.waitFor({ state: 'detached' })
    await shows('mended')
    await renders('mended')
    expect(read(app, 'src/py-interfaces.d.ts')).toContain('mended')
  })

  test('the plugin fits its config, and the hot event is typed', () => {
    const app = create()
    const types = ['node', 'vite/client', 'vite-plugin-py-interfaces/client']
    for (const version of name === 'vite' ? [5, 6, 7] : [7])
      expect(typeErrors(app, version, ['vite.config.ts', 'src/events.ts'], { types })).toEqual([])
  })
})
