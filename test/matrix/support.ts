import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { stripVTControlCharacters } from 'node:util'
import { expect, onTestFailed, onTestFinished } from 'vitest'
import { BROKEN, enumeration, eventually } from '../support/backend.js'
import { read } from '../support/command.js'
import { writeFiles } from '../support/files.js'
import { COMPILERS } from '../support/tsc.js'
import { TOOLS } from './setup.js'

/** The folder of a package that tools/package.json pins. */
export const tool = (name) => join(TOOLS, 'node_modules', name)

/** Vitest's own variables would tell Vite that it runs in a test. */
export const ENV = { NODE_ENV: undefined, VITEST: undefined, VIRTUAL_ENV: '', NO_COLOR: '1' }
const optionsIn = (cwd) => ({ cwd, env: { ...process.env, ...ENV } })

export const roles = (...members) => ({ 'api/role.py': enumeration('Role', members) })

/** Runs a script that must succeed, and returns what it prints. */
export function run(app, args, node = process.execPath) {
  const { status, stdout, stderr } = spawnSync(node, args, { ...optionsIn(app), encoding: 'utf8' })
  expect(status, stdout + stderr).toBe(0)
  return stdout
}

/** Keeps a script running until the test ends. The result waits until it has newly printed some text. */
export function start(app, args, node = process.execPath) {
  const child = spawn(node, args, optionsIn(app))
  const closed = once(child, 'close')
  let [log, seen] = ['', 0]
  for (const stream of [child.stdout, child.stderr])
    stream.on('data', (chunk) => (log += stripVTControlCharacters(String(chunk))))
  onTestFailed(() => console.log(log))
  onTestFinished(async () => void (child.kill() && (await closed)))
  return async (pattern) => {
    await eventually(() => expect(log.slice(seen)).toMatch(pattern))
    seen = log.length
  }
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
