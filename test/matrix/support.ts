import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync } from 'node:fs'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { stripVTControlCharacters } from 'node:util'
import { expect, onTestFailed, onTestFinished, vi } from 'vitest'
import { BROKEN, enumeration, eventually } from '../support/backend.js'
import { read } from '../support/command.js'
import { writeFiles } from '../support/files.js'
import { installedApp } from '../support/packed.js'
import { COMPILERS } from '../support/tsc.js'
import { CLIENTS, HOSTS, TOOLS } from './setup.js'

/** The folder of a package that tools/package.json pins. */
export const tool = (name) => join(TOOLS, 'node_modules', name)

/** A path below the packages that clients/package.json pins. */
export const client = (path) => join(CLIENTS, 'node_modules', path)

/** hey-api and orval need Node 22. */
export const CLIENT_NODE = tool('node/bin/node')

/** Vitest's own variables would tell Vite that it runs in a test. */
export const ENV = {
  NODE_ENV: undefined,
  VITEST: undefined,
  VIRTUAL_ENV: '',
  NO_COLOR: '1',
  TEST: undefined,
  NUXT_TELEMETRY_DISABLED: '1',
  ASTRO_TELEMETRY_DISABLED: '1',
  ASTRO_DISABLE_UPDATE_CHECK: 'true',
  NEXT_TELEMETRY_DISABLED: '1',
}
const optionsIn = (cwd, env) => ({ cwd, env: { ...process.env, ...ENV, ...env } })

/** As `eventually`, for frameworks that take long to start on a busy machine. */
export const patiently = (assertion) => vi.waitFor(assertion, { timeout: 60_000, interval: 50 })

export const roles = (...members) => ({ 'api/role.py': enumeration('Role', members) })

/** Node 24, which the frameworks need. */
export const HOST_NODE = join(HOSTS, 'node_modules/node/bin/node')

/** An app that has the packed package and all that hosts/package.json pins. */
export function hostApp(files) {
  const modules = join(HOSTS, 'node_modules')
  const names = readdirSync(modules)
    .flatMap((name) =>
      name.startsWith('@') ? readdirSync(join(modules, name)).map((own) => `${name}/${own}`) : name,
    )
    .filter((name) => !name.startsWith('.'))
  return installedApp(files, Object.fromEntries(names.map((name) => [name, join(modules, name)])))
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}

/** Runs a script that must succeed, and returns what it prints. */
export function run(app, args, node = process.execPath) {
  const { status, stdout, stderr } = spawnSync(node, args, { ...optionsIn(app), encoding: 'utf8' })
  expect(status, stdout + stderr).toBe(0)
  return stdout
}

/** Keeps a script running until the test ends. The result waits until it has newly printed some text. */
export function start(app, args, node = process.execPath, env = {}) {
  const child = spawn(node, args, optionsIn(app, env))
  const closed = once(child, 'close')
  let [log, seen] = ['', 0]
  for (const stream of [child.stdout, child.stderr])
    stream.on('data', (chunk) => (log += stripVTControlCharacters(String(chunk))))
  onTestFailed(() => console.log(log))
  onTestFinished(async () => void (child.kill() && (await closed)))
  async function printed(pattern) {
    await patiently(() => expect(log.slice(seen)).toMatch(pattern))
    seen = log.length
  }
  return Object.assign(printed, { log: () => log })
}

/** What a build in watch mode must do, whichever the bundler. `built` is what it prints after a build. */
export async function expectRebuilds(app, printed, built, output) {
  const holds = (text) => eventually(() => expect(read(app, output)).toContain(text))
  await printed(built)
  await holds('admin')
  writeFiles(app, roles('admin', 'guest'))
  await holds('guest')
  writeFiles(app, { 'api/role.py': BROKEN })
  await printed(/role\.py:3:\d+/)
  writeFiles(app, roles('mended'))
  await holds('mended')
  writeFiles(app, { 'api/new/colour.py': enumeration('Colour', ['teal']) })
  await holds('teal')
}

/** The errors of strict tsc with `skipLibCheck` off, but for those in the declarations of other packages. */
export function typeErrors(app, version, files, options = {}) {
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: false,
    skipDefaultLibCheck: true,
    module: 'nodenext',
    target: 'esnext',
    types: [],
    ...options,
  }
  writeFiles(app, { 'tsconfig.json': JSON.stringify({ compilerOptions, files }) })
  const { stdout, stderr } = spawnSync(process.execPath, [COMPILERS[version], '--pretty', 'false'], {
    cwd: app,
    encoding: 'utf8',
  })
  return (stdout + stderr).split(/\n(?! )/).filter((error) => error && !/^[^(]*matrix\/tools\//.test(error))
}
