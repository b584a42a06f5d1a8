import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { expect, test } from 'vitest'
import { BROKEN, dataclass, enumeration, eventually } from '../support/backend.js'
import { read } from '../support/command.js'
import { writeFiles } from '../support/files.js'
import { ROOT } from '../support/root.js'
import { DTS, project, serve } from './support.js'

// A thread can run only the built files.
const { default: built } = await import(pathToFileURL(join(ROOT, 'dist/index.js')).href)

const MANY = Object.fromEntries(
  Array.from({ length: 200 }, (_, index) => [`api/more${index}.py`, dataclass(`More${index}`)]),
)
const OWN_SERVER = { ws: false }

const serveBuilt = (folder, settings, options = {}) =>
  serve(folder, {}, settings, { plugins: [built({ include: '../api', ...options })] })
const roles = async (server) => Object.values((await server.ssrLoadModule('/src/main.js')).Role)

test('the server starts before the types are there, and values wait for them and follow edits', async () => {
  const folder = project(MANY)
  let wasWritten
  const observer = {
    name: 'observer',
    configureServer: () => void (wasWritten = existsSync(join(folder, DTS))),
  }
  const { server, lines } = await serve(folder, {}, OWN_SERVER, {
    plugins: [built({ include: '../api' }), observer],
  })
  expect(wasWritten).toBe(false)
  expect(await roles(server)).toEqual(['admin'])
  expect(read(folder, DTS)).toContain('More199')
  writeFiles(folder, { 'api/role.py': enumeration('Role', ['guest']) })
  await eventually(async () => expect(await roles(server)).toEqual(['guest']))
  expect(lines).toEqual(expect.arrayContaining(['[py-interfaces] Role: +GUEST -ADMIN']))
  expect(lines.join('\n')).not.toContain('thread')
})

test('an error in the first run reaches the importers of values, and so does its fix', async () => {
  const folder = project({ ...MANY, 'api/user.py': BROKEN })
  const { server } = await serveBuilt(folder, OWN_SERVER)
  await expect(roles(server)).rejects.toThrow('user.py')
  writeFiles(folder, { 'api/user.py': dataclass('User') })
  await eventually(async () => expect(await roles(server)).toEqual(['admin']))
})

test('a server that is closed at once still writes the types', async () => {
  const folder = project(MANY)
  await (await serveBuilt(folder, OWN_SERVER)).server.close()
  expect(read(folder, DTS)).toContain('More199')
})

test('a server in middleware mode waits for the types', async () => {
  const folder = project(MANY)
  await serveBuilt(folder, { ...OWN_SERVER, middlewareMode: true })
  expect(read(folder, DTS)).toContain('More199')
})

test('an option that is a function keeps the reading on the main thread', async () => {
  const folder = project(MANY)
  await serveBuilt(folder, OWN_SERVER, { select: ({ name }) => name === 'More7' })
  expect(read(folder, DTS)).toContain('More7')
  expect(read(folder, DTS)).not.toContain('More8')
})

test('where the thread cannot start, the server reads the backend itself', async () => {
  const { server, lines } = await serve(project(MANY), {}, OWN_SERVER)
  expect(await roles(server)).toEqual(['admin'])
  expect(lines.join('\n')).toContain('The thread that reads the backend stopped')
})
