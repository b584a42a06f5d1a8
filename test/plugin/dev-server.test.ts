import { existsSync, linkSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test, vi } from 'vitest'
import pyInterfaces from '../../src/index.js'
import { BROKEN, dataclass, enumeration, eventually } from '../support/backend.js'
import { read } from '../support/command.js'
import { scratch, writeFiles } from '../support/files.js'
import { tsc } from '../support/tsc.js'
import { DTS, project, serve } from './support.js'

const roles = async (server) => Object.values((await server.ssrLoadModule('/src/main.js')).Role)

test('the types are there before any request, and compile', async () => {
  const folder = project({ 'api/extra.tl': 'type Note = { text: string }' })
  await serve(folder)
  const use = `import type { Note, User } from 'virtual:py-interfaces'\nexport const all: [User, Note] = [{ id: 1 }, { text: '' }]`
  expect(tsc({ 'types.d.ts': read(folder, DTS), 'use.ts': use })).toEqual([])
  expect(JSON.parse(read(folder, `${DTS}.map`)).sources).toContain('../../api/user.py')
})

test('the routes module has the responses that are inferred', async () => {
  const main = 'import fastapi\napp = fastapi.FastAPI()\n@app.get("/")\ndef f(): return {"up": True}\n'
  const folder = project({ 'api/main.py': main })
  await serve(folder)
  expect(read(folder, DTS)).toContain("'application/json': { up: ")
})

test('values follow edits under SSR, and the terminal says what changed', async () => {
  const folder = project()
  const { server, lines } = await serve(folder)
  expect(await roles(server)).toEqual(['admin'])
  writeFiles(folder, { 'api/role.py': enumeration('Role', ['guest']) })
  await eventually(async () => expect(await roles(server)).toEqual(['guest']))
  expect(lines).toContain('[py-interfaces] Role: +GUEST -ADMIN')
})

test('the input, Zod and JSON Schema modules follow edits', async () => {
  const folder = project({}, ['zod'])
  const { server } = await serve(folder)
  const load = (subpath) => server.ssrLoadModule(`virtual:py-interfaces${subpath}`)
  const facts = async () => [
    Object.values((await load('/input')).Role),
    (await load('/zod')).RoleSchema.safeParse('guest').success,
    (await load('/input/zod')).RoleSchema.safeParse('guest').success,
    JSON.stringify((await load('/schema')).default).includes('guest'),
    Object.keys(await load('/routes')),
  ]
  expect(await facts()).toEqual([['admin'], false, false, false, []])
  writeFiles(folder, { 'api/role.py': enumeration('Role', ['guest']) })
  await eventually(async () => expect(await facts()).toEqual([['guest'], true, true, true, []]))
})

test('a missing zod is named', async () => {
  const { server } = await serve(project())
  await expect(server.ssrLoadModule('virtual:py-interfaces/zod')).rejects.toThrow('npm install zod')
})

test('a syntax error is shown, and the last good types and values stay', async () => {
  const folder = project()
  const { server, lines } = await serve(folder)
  const good = read(folder, DTS)
  writeFiles(folder, { 'api/role.py': BROKEN })
  await eventually(() => expect(lines.join('\n')).toMatch(/role\.py:3:\d+: error[^]*\^/))
  expect([read(folder, DTS), await roles(server)]).toEqual([good, ['admin']])
})

test.each([false, true])('the importers of a broken file are not blamed, with strict %s', async (strict) => {
  const account = dataclass('Account', ['role: Role'], 'from role import Role')
  const { lines } = await serve(project({ 'api/account.py': account, 'api/role.py': BROKEN }), { strict })
  expect(lines).toEqual([expect.stringMatching(/role\.py:3:\d+: error/)])
})

test('a server started on a broken file recovers', async () => {
  const folder = project({ 'api/role.py': BROKEN })
  const { server } = await serve(folder)
  await expect(roles(server)).rejects.toThrow('role.py:3')
  writeFiles(folder, { 'api/role.py': enumeration('Role', ['guest']) })
  await eventually(async () => expect(await roles(server)).toEqual(['guest']))
})

test('edits are still followed after a restart, by one watcher', async () => {
  const folder = project()
  const { server, lines } = await serve(folder)
  await server.restart()
  await roles(server)
  writeFiles(folder, { 'api/role.py': enumeration('Role', ['guest']) })
  await eventually(async () => expect(await roles(server)).toEqual(['guest']))
  expect(lines.filter((line) => line.includes('+GUEST'))).toHaveLength(1)
})

test('instances keep to their own modules and files', async () => {
  const folder = project({ 'billing/a.py': enumeration('Plan', ['free']) + dataclass('Invoice') })
  const billing = { include: '../billing', moduleId: 'virtual:py-interfaces/billing' }
  const { server } = await serve(folder, [{ dts: false }, billing])
  expect(Object.keys(await server.ssrLoadModule(billing.moduleId))).toEqual(['Plan'])
  expect(await roles(server)).toEqual(['admin'])
  expect(read(folder, 'web/src/py-interfaces-billing.d.ts')).toContain('Invoice')
  expect(existsSync(join(folder, DTS))).toBe(false)
})

test('two servers that share one plugin object both follow an edit, and one outlives the other', async () => {
  const folder = project()
  const config = { plugins: [pyInterfaces({ include: '../api' })] }
  const [first, second] = await Promise.all([0, 1].map(() => serve(folder, {}, undefined, config)))
  const bothGive = (expected) =>
    eventually(async () =>
      expect([await roles(first.server), await roles(second.server)]).toEqual([expected, expected]),
    )
  await bothGive(['admin'])
  writeFiles(folder, { 'api/role.py': enumeration('Role', ['guest']) })
  await bothGive(['guest'])
  expect([...first.lines, ...second.lines].filter((line) => line.includes('+GUEST'))).toHaveLength(1)
  await first.server.close()
  writeFiles(folder, { 'api/role.py': enumeration('Role', ['last']) })
  await eventually(async () => expect(await roles(second.server)).toEqual(['last']))
})

test('CHOKIDAR_USEPOLLING finds a change that sends no event', async () => {
  vi.stubEnv('CHOKIDAR_USEPOLLING', 'true')
  onTestFinished(() => void vi.unstubAllEnvs())
  const [folder, elsewhere] = [project(), scratch()]
  // A write through a hard link is reported only to the link's own folder.
  linkSync(join(folder, 'api/user.py'), join(elsewhere, 'user.py'))
  await serve(folder)
  writeFiles(elsewhere, { 'user.py': dataclass('User', ['email: str']) })
  await eventually(() => expect(read(folder, DTS)).toContain('email'))
})
