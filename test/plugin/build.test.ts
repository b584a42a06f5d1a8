import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, linkSync, readdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import * as rollup from 'rollup'
import * as vite from 'vite'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import pyInterfaces from '../../src/index.js'
import { BROKEN, dataclass, enumeration, eventually, pause } from '../support/backend.js'
import { read } from '../support/command.js'
import { scratch, writeFiles } from '../support/files.js'
import { ROOT } from '../support/root.js'
import { DTS, project } from './support.js'

const BUNDLE = 'web/dist/main.js'

// The whole project is included, so that the bundle and the .d.ts lie under what is watched.
const plugin = (folder, options) =>
  pyInterfaces({ include: folder, dts: join(folder, DTS), cache: false, ...options })

const viteBuild = (folder, options, watch = null) =>
  vite.build({
    root: join(folder, 'web'),
    configFile: false,
    logLevel: 'silent',
    plugins: [plugin(folder, options)],
    build: { watch, lib: { entry: 'src/main.js', formats: ['es'], fileName: 'main' } },
  })

const rollupConfig = (folder, options) => ({
  input: join(folder, 'web/src/main.js'),
  output: { file: join(folder, BUNDLE) },
  plugins: [plugin(folder, options)],
  logLevel: 'silent',
})

const BUNDLERS = {
  Vite: { build: viteBuild, watch: (folder) => viteBuild(folder, {}, {}) },
  Rollup: {
    async build(folder, options) {
      const config = rollupConfig(folder, options)
      await (await rollup.rollup(config)).write(config.output)
    },
    watch: (folder) => rollup.watch(rollupConfig(folder)),
  },
}

describe.each(Object.entries(BUNDLERS))('%s', (_, { build, watch }) => {
  test('bundles only the values that are imported', async () => {
    const folder = project({ 'api/plan.py': enumeration('Plan', ['premium']) })
    await build(folder)
    expect(read(folder, BUNDLE)).toContain('admin')
    expect(read(folder, BUNDLE)).not.toContain('premium')
    expect(read(folder, DTS)).toContain('premium')
  })

  test('fails on a syntax error, and on a warning when strict', async () => {
    await expect(build(project({ 'api/user.py': BROKEN }))).rejects.toThrow(/user\.py:3:\d+: error/)
    const doubtful = project({ 'api/user.py': dataclass('User', ['pet: Missing']) })
    await build(doubtful)
    await expect(build(doubtful, { strict: true })).rejects.toThrow('unresolved-name')
  })

  async function watching(files) {
    const folder = project(files)
    const watcher = await watch(folder)
    onTestFinished(() => watcher.close())
    const events = []
    watcher.on('event', ({ code }) => void events.push(code))
    await eventually(() => expect(events).toContain('END'))
    // The bundler's watcher starts a little after its first build.
    await pause(300)
    return {
      folder,
      events,
      shows: (file, text) => eventually(() => expect(read(folder, file)).toContain(text)),
    }
  }

  test('watch mode follows edits, new folders and a branch switch, and then rests', async () => {
    const { folder, events, shows } = await watching({
      'web/src/main.js': `export * from 'virtual:py-interfaces'`,
    })
    writeFiles(folder, { 'api/role.py': enumeration('Role', ['guest']) })
    await shows(BUNDLE, 'guest')
    writeFiles(folder, { 'api/new/plan.py': enumeration('Plan', ['premium']) })
    await shows(BUNDLE, 'premium')
    rmSync(join(folder, 'api'), { recursive: true })
    for (const member of ['first', 'second']) {
      writeFiles(folder, { 'api/role.py': enumeration('Role', [member]) })
      await shows(BUNDLE, member)
    }
    await pause(800)
    events.length = 0
    writeFiles(folder, { 'api/__pycache__/role.pyc': '', 'api/server.log': '' })
    await pause(800)
    expect(events).toEqual([])
  })

  test('watch mode obeys CHOKIDAR_USEPOLLING', async () => {
    vi.stubEnv('CHOKIDAR_USEPOLLING', '1')
    onTestFinished(() => void vi.unstubAllEnvs())
    const { folder, shows } = await watching()
    const elsewhere = scratch()
    // A write through a hard link is reported only to the link's own folder.
    linkSync(join(folder, 'api/role.py'), join(elsewhere, 'role.py'))
    await pause(800)
    writeFiles(elsewhere, { 'role.py': enumeration('Role', ['guest']) })
    await shows(BUNDLE, 'guest')
  })

  test('watch mode recovers from a broken start, in an app that imports only types', async () => {
    const { folder, events, shows } = await watching({
      'api/user.py': BROKEN,
      'web/src/main.js': 'export let a',
    })
    expect([events.includes('ERROR'), existsSync(join(folder, DTS))]).toEqual([true, false])
    writeFiles(folder, { 'api/user.py': dataclass('User', ['email: str']) })
    await shows(DTS, 'email')
  })
})

test.each(['SIGINT', 'SIGTERM'])(
  'vite build --watch ends on %s, and leaves no temporary folder',
  async (signal) => {
    const config = `import py from 'vite-plugin-py-interfaces'\nexport default { plugins: [py({ include: '../api' })] }`
    const folder = project({ 'web/vite.config.js': config }, ['vite', 'vite-plugin-py-interfaces'])
    const temporary = scratch({})
    const ours = () => readdirSync(temporary).filter((name) => name.startsWith('py-interfaces-'))
    const child = spawn(process.execPath, [join(ROOT, 'node_modules/vite/bin/vite.js'), 'build', '--watch'], {
      cwd: join(folder, 'web'),
      env: { ...process.env, TMPDIR: temporary },
    })
    onTestFinished(() => void child.kill('SIGKILL'))
    await eventually(() => expect(existsSync(join(folder, DTS))).toBe(true))
    expect(ours()).toHaveLength(1)
    child.kill(signal)
    await once(child, 'exit')
    expect(ours()).toEqual([])
  },
)

test('Vite calls the hooks only for the virtual modules', async () => {
  const folder = project()
  const instance = plugin(folder)
  const spies = [instance.resolveId, instance.load].map((hook) => vi.spyOn(hook, 'handler'))
  const build = { write: false, lib: { entry: 'src/main.js', formats: ['es'] } }
  await vite.build({
    root: join(folder, 'web'),
    configFile: false,
    logLevel: 'silent',
    plugins: [instance],
    build,
  })
  expect(spies.map((spy) => [...new Set(spy.mock.calls.map(([id]) => id))])).toEqual([
    ['virtual:py-interfaces'],
    ['\0virtual:py-interfaces'],
  ])
})
