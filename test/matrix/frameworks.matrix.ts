import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { chromium } from 'playwright-core'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { executablePath } from '../support/browser.js'
import { read } from '../support/command.js'
import { writeFiles } from '../support/files.js'
import { freePort, HOST_NODE, hostApp, patiently, roles, run, start } from './support.js'

const CLI = 'node_modules/vite-plugin-py-interfaces/dist/cli.js'
const IMPORT = `import { Role } from 'virtual:py-interfaces'`
const ROLES = 'Object.values(Role).join()'

let browser
beforeAll(async () => void (browser = executablePath && (await chromium.launch({ executablePath }))))
afterAll(() => browser?.close())

/** Starts a dev server, and opens its page once that takes hot updates. */
async function open(app, args) {
  const port = await freePort()
  const url = `http://127.0.0.1:${port}`
  const printed = start(app, [...args, '--host', '127.0.0.1', '--port', port], HOST_NODE)
  const get = async (path) => (await fetch(url + path)).text()
  await patiently(async () => expect(await get('/')).toContain('id="roles"'))
  const page = await browser.newPage()
  onTestFinished(() => page.close())
  const connected = page.waitForEvent('console', {
    predicate: (message) => message.text().includes('[vite] connected'),
    timeout: 60_000,
  })
  await Promise.all([page.goto(url, { timeout: 60_000 }), connected])
  return {
    page,
    log: printed.log,
    shows: (selector, text) => patiently(async () => expect(await page.textContent(selector)).toBe(text)),
    answers: (path, text) => patiently(async () => expect(await get(path)).toContain(text)),
  }
}

describe.skipIf(!executablePath)('Nuxt', () => {
  const NUXT = 'node_modules/nuxt/bin/nuxt.mjs'
  const DEV = [NUXT, 'dev', '--no-fork']
  const config = (rest) =>
    `export default defineNuxtConfig({ telemetry: false, devtools: { enabled: false }, compatibilityDate: '2026-01-01', ${rest} })`
  const appVue = (more = '') => `
    <script setup lang="ts">
    ${IMPORT}
    const mounted = ref('no')
    onMounted(() => (mounted.value = 'yes'))
    </script>
    <template><p id="roles">{{ ${ROLES} }}</p><p id="mounted">{{ mounted }}</p>${more}</template>`
  const withModule = (options = `{ include: 'api', snapshot: 'api.snapshot' }`) =>
    hostApp({
      ...roles('admin'),
      'nuxt.config.ts': config(`modules: ['vite-plugin-py-interfaces/nuxt'], pyInterfaces: ${options}`),
      'app/app.vue': appVue('<p id="shared">shared {{ sharedRoles() }}</p>'),
      'shared/utils/roles.ts': `${IMPORT}\nexport const sharedRoles = (): string => ${ROLES}`,
      'server/api/roles.ts': `${IMPORT}\nexport default defineEventHandler(() => ${ROLES} + ' and ' + sharedRoles())`,
    })

  test('app/, shared/ and server/ follow an edit, which is logged once', async () => {
    const app = withModule()
    const { shows, answers, log } = await open(app, DEV)
    await shows('#mounted', 'yes')
    await answers('/api/roles', 'admin and admin')
    writeFiles(app, roles('admin', 'guest'))
    await shows('#roles', 'admin,guest')
    await shows('#shared', 'shared admin,guest')
    await answers('/api/roles', 'admin,guest and admin,guest')
    await answers('/', 'shared admin,guest')
    expect(log().match(/Role: \+GUEST/g)).toHaveLength(1)
  })

  test('the plain plugin serves both Vite servers, and the command finds it', async () => {
    const app = hostApp({
      ...roles('admin'),
      'nuxt.config.ts': `import py from 'vite-plugin-py-interfaces'\n${config(`vite: { plugins: [py({ include: '../api' })] }`)}`,
      'app/app.vue': appVue(),
    })
    run(app, [CLI], HOST_NODE)
    expect(read(app, 'app/py-interfaces.d.ts')).toContain('admin')
    const { shows, answers, log } = await open(app, DEV)
    await shows('#mounted', 'yes')
    writeFiles(app, roles('admin', 'guest'))
    await shows('#roles', 'admin,guest')
    await answers('/', 'admin,guest')
    expect(log().match(/Role: \+GUEST/g)).toHaveLength(1)
  })

  test('it type-checks, and builds from the snapshot a server that answers', async () => {
    const app = withModule()
    run(app, [NUXT, 'prepare'], HOST_NODE)
    run(app, [CLI, '--check'], HOST_NODE)
    writeFiles(app, { 'server/wrong.ts': `${IMPORT}\n// @ts-expect-error\nexport const wrong = Role.NOBODY` })
    for (const part of ['server', 'shared', 'node'])
      run(app, ['node_modules/typescript/bin/tsc', '-p', `.nuxt/tsconfig.${part}.json`], HOST_NODE)
    rmSync(join(app, 'api'), { recursive: true })
    run(app, [NUXT, 'build'], HOST_NODE)
    const port = await freePort()
    await start(app, ['.output/server/index.mjs'], HOST_NODE, { HOST: '127.0.0.1', PORT: port })(/Listening/)
    const get = async (path) => (await fetch(`http://127.0.0.1:${port}${path}`)).text()
    expect(await get('/api/roles')).toBe('admin and admin')
    expect(await get('/')).toContain('shared admin')
  })
})

test.skipIf(!executablePath)('SvelteKit follows an edit in a component and in a server load', async () => {
  const app = hostApp({
    ...roles('admin'),
    'vite.config.js': `
      import { sveltekit } from '@sveltejs/kit/vite'
      import py from 'vite-plugin-py-interfaces'
      export default { plugins: [sveltekit(), py({ include: 'api' })], server: { fs: { strict: false } } }`,
    'src/app.html': '<html><head>%sveltekit.head%</head><body><div>%sveltekit.body%</div></body></html>',
    'src/routes/+page.server.js': `${IMPORT}\nexport const load = () => ({ roles: ${ROLES} })`,
    'src/routes/+page.svelte': `
      <script>
        import { onMount } from 'svelte'
        ${IMPORT}
        let { data } = $props()
        let mounted = $state('no')
        onMount(() => void (mounted = 'yes'))
      </script>
      <p id="roles">{${ROLES}}</p><p id="loaded">{data.roles}</p><p id="mounted">{mounted}</p>`,
  })
  const { shows } = await open(app, ['node_modules/vite/bin/vite.js'])
  await shows('#mounted', 'yes')
  writeFiles(app, roles('admin', 'guest'))
  await shows('#roles', 'admin,guest')
  await shows('#loaded', 'admin,guest')
})

describe.skipIf(!executablePath)('Astro', () => {
  const ASTRO = 'node_modules/astro/bin/astro.mjs'
  const create = (files) =>
    hostApp({
      ...roles('admin'),
      'astro.config.mjs': `
        import { defineConfig } from 'astro/config'
        import py from 'vite-plugin-py-interfaces'
        export default defineConfig({ devToolbar: { enabled: false }, vite: { plugins: [py({ include: 'api' })] } })`,
      'src/roles.ts': `${IMPORT}\nexport const roles = ${ROLES}`,
      ...files,
    })
  const page = (imports, value, more = '') => ({
    'src/pages/index.astro': `---\n${imports}\n---\n<html><head></head><body><p id="roles">{${value}}</p>${more}</body></html>`,
  })

  test.each([
    ['in its frontmatter', page(IMPORT, ROLES)],
    [
      'through a module that the browser has too',
      page(
        `import { roles } from '../roles'`,
        'roles',
        `<script>import { roles } from '../roles'; document.title = roles; import.meta.hot?.accept()</script>`,
      ),
    ],
  ])('a page that uses an enum %s follows an edit', async (_, files) => {
    const app = create(files)
    const { shows } = await open(app, [ASTRO, 'dev', '--ignore-lock'])
    await shows('#roles', 'admin')
    writeFiles(app, roles('admin', 'guest'))
    await shows('#roles', 'admin,guest')
  })

  test('the command reads its config, and it builds', () => {
    const app = create(page(IMPORT, ROLES))
    run(app, [CLI], HOST_NODE)
    expect(read(app, 'src/py-interfaces.d.ts')).toContain('admin')
    run(app, [ASTRO, 'build'], HOST_NODE)
    expect(read(app, 'dist/index.html')).toContain('>admin<')
  })
})
