import { chromium } from 'playwright-core'
import { createServer } from 'vite'
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { eventually } from '../support/backend.js'
import { executablePath } from '../support/browser.js'
import { read } from '../support/command.js'
import { writeFiles } from '../support/files.js'
import { copyPlayground, startBackend } from './support.js'

describe.skipIf(!executablePath)('the playground in a browser', () => {
  let browser
  beforeAll(async () => void (browser = await chromium.launch({ executablePath })))
  afterAll(() => browser?.close())

  async function open(backend) {
    vi.stubEnv('PLAYGROUND_BACKEND', backend)
    const root = copyPlayground()
    const server = await createServer({ root, logLevel: 'silent', server: { host: '127.0.0.1', port: 0 } })
    onTestFinished(() => server.close())
    await server.listen()
    const page = await browser.newPage({ viewport: { width: 1240, height: 860 } })
    onTestFinished(() => page.close())
    const trouble = []
    page.on('console', (message) => message.type() === 'error' && trouble.push(message.text()))
    page.on('pageerror', (error) => trouble.push(error.message))
    page.on('request', (request) => request.url().includes('/api/') && trouble.push(request.url()))
    await page.goto(server.resolvedUrls.local[0])
    await eventually(() => expect(server.ws.clients.size).toBeGreaterThan(0))
    const shows = (selector, text) =>
      eventually(async () =>
        expect((await page.locator(selector).allTextContents()).join('\n')).toContain(text),
      )
    return { page, root, shows, trouble }
  }

  test('without a backend it says so, calls nothing, validates the form and follows an edit', async () => {
    const { page, root, shows, trouble } = await open('')
    await shows('.badge', 'Stand-in')
    await shows('#plants li', 'Lavender')
    await page.fill('#field-name', 'Hosta')
    await page.fill('#field-height_cm', '900')
    await shows('#error-height_cm', '<=400')

    const file = 'backend/nursery/plants.py'
    const edited = read(root, file)
      .replace('"shade"\n', '"shade"\n    INDOOR = "indoor"\n')
      .replace('None = None\n', 'None = None\n    edible: bool = False\n')
    writeFiles(root, { [file]: edited })
    await shows('#python .changed', 'edible: bool = False')
    await shows('#typescript .changed', 'edible: boolean')
    await shows('#plants nav', 'indoor')
    await shows('#form label', 'edible')
    await shows('#news', '+edible')
    expect(await page.inputValue('#field-name')).toBe('Hosta')
    if (process.env.SCREENSHOT)
      await page.screenshot({ path: process.env.SCREENSHOT, animations: 'disabled', fullPage: true })

    await page.fill('#field-height_cm', '50')
    await page.click('footer button')
    await shows('#plants li', 'Hosta')
    await page.click('#python nav >> text=routes.py')
    await shows('#typescript', 'export function addPlant(')
    expect(trouble).toEqual([])
  })

  test('with the backend running it calls that', async () => {
    const { page, shows } = await open(await startBackend())
    await shows('.badge', 'Live')
    await page.fill('#field-name', 'Foxglove')
    await page.fill('#field-height_cm', '50')
    await page.click('footer button')
    await shows('#outcome', 'Foxglove is here already.')
  })
})
