import { chromium } from 'playwright-core'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { BROKEN, dataclass, enumeration, eventually, pause } from '../support/backend.js'
import { executablePath } from '../support/browser.js'
import { writeFiles } from '../support/files.js'
import { project, serve } from './support.js'

const MAIN = `
import { Role } from 'virtual:py-interfaces'
document.querySelector('#roles').textContent = Object.values(Role).join()
import.meta.hot.accept()
import.meta.hot.on('py-interfaces:update', (update) => (window.update = update))
`

describe.skipIf(!executablePath)('in a browser', () => {
  let browser
  beforeAll(async () => void (browser = await chromium.launch({ executablePath })))
  afterAll(() => browser?.close())

  async function start(files, options, config) {
    const folder = project({ 'web/src/main.js': MAIN, ...files })
    const { server } = await serve(folder, options, { host: '127.0.0.1', port: 0 }, config)
    await server.listen()
    const page = await browser.newPage()
    onTestFinished(() => page.close())
    return {
      page,
      write: (more) => writeFiles(folder, more),
      async open() {
        await page.goto(server.resolvedUrls.local[0])
        await eventually(() => expect(server.ws.clients.size).toBeGreaterThan(0))
        await page.evaluate('window.state = "kept"')
      },
      shows: (text) => eventually(async () => expect(await page.textContent('#roles')).toBe(text)),
      overlay: page.locator('vite-error-overlay'),
    }
  }

  test('the page follows an edit, shows a syntax error and its fix, and keeps its state throughout', async () => {
    const { page, open, write, shows, overlay } = await start()
    await open()
    await shows('admin')

    write({ 'api/user.py': BROKEN })
    expect(await overlay.locator('.file').textContent()).toMatch(/api\/user\.py:3:\d+/)
    expect(await overlay.locator('.frame').textContent()).toContain('items: list[int')
    write({ 'api/user.py': dataclass('User') })
    await overlay.waitFor({ state: 'detached' })

    write({ 'api/role.py': enumeration('Role', ['admin', 'guest']) })
    await shows('admin,guest')

    write({ 'api/user.py': dataclass('User', ['email: str']), 'api/page.html': '<p>' })
    const update = { moduleId: 'virtual:py-interfaces', names: ['User'], summary: 'User: +email -id' }
    await eventually(async () => expect(await page.evaluate('window.update')).toEqual(update))
    expect(await page.evaluate('window.state')).toBe('kept')
  })

  test('the overlay outlasts a hot update of the frontend', async () => {
    const { page, open, write, shows, overlay } = await start()
    await open()
    await shows('admin')
    write({ 'api/user.py': BROKEN })
    await overlay.waitFor({ state: 'attached' })
    write({ 'web/src/main.js': MAIN.replace('.join()', '.join() + "!"') })
    await shows('admin!')
    expect(await page.evaluate('window.state')).toBe('kept')
    expect(await overlay.locator('.file').textContent()).toContain('user.py')
    write({ 'api/user.py': dataclass('User') })
    await overlay.waitFor({ state: 'detached' })
  })

  test('under bundledDev the page follows edits, an error and its fix', async () => {
    const { open, write, shows, overlay } = await start({}, {}, { experimental: { bundledDev: true } })
    await open()
    await shows('admin')
    write({ 'api/role.py': enumeration('Role', ['admin', 'guest']) })
    await shows('admin,guest')
    write({ 'api/role.py': BROKEN })
    await overlay.waitFor({ state: 'attached' })
    write({ 'api/role.py': enumeration('Role', ['mended']) })
    await shows('mended')
    await overlay.waitFor({ state: 'detached' })
  })

  test('started on a broken file, each page gets the error, and the fix brings the app up', async () => {
    const { open, write, shows, overlay } = await start({ 'api/role.py': BROKEN })
    for (let visit = 0; visit < 2; visit++) {
      await open()
      expect(await overlay.locator('.message').textContent()).toContain('role.py:3')
    }
    write({ 'api/role.py': enumeration('Role', ['guest']) })
    await shows('guest')
    expect(await overlay.count()).toBe(0)
  })

  test('with two backends broken, the overlay stays until both are mended', async () => {
    const billing = { include: '../billing', moduleId: 'virtual:billing' }
    const { open, write, overlay } = await start({ 'billing/a.py': dataclass('Invoice') }, [{}, billing])
    const names = (file) =>
      eventually(async () => expect(await overlay.locator('.file').textContent()).toContain(file))
    await open()
    write({ 'billing/a.py': BROKEN })
    await names('billing/a.py')
    write({ 'api/role.py': BROKEN })
    await names('api/role.py')
    write({ 'api/role.py': enumeration('Role', ['guest']) })
    await names('billing/a.py')
    write({ 'billing/a.py': dataclass('Invoice') })
    await overlay.waitFor({ state: 'detached' })
  })

  test('an error that was mended before the page opened is not shown', async () => {
    const { open, write, shows, overlay } = await start()
    write({ 'api/role.py': BROKEN })
    await pause(300)
    write({ 'api/role.py': enumeration('Role', ['guest']) })
    await pause(300)
    await open()
    await shows('guest')
    expect(await overlay.count()).toBe(0)
  })

  test('reload: true reloads on an edit that changes no type', async () => {
    const { page, open, write } = await start({}, { reload: true })
    await open()
    write({ 'api/user.py': `${dataclass('User')}\ndef helper(): pass\n` })
    await eventually(async () => expect(await page.evaluate('window.state')).toBeUndefined())
  })
})
