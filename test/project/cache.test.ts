import { existsSync, readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test, vi } from 'vitest'
import { createGenerator } from '../../src/project/generator.js'
import { realPath } from '../../src/project/files/storage.js'
import { pluginTasks } from '../../src/project/options/tasks.js'
import { summarise } from '../../src/python/syntax/index.js'
import { dataclass, enumeration } from '../support/backend.js'
import { read } from '../support/command.js'
import { scratch, writeFiles } from '../support/files.js'

vi.mock('../../src/python/syntax/index.js', { spy: true })

const CACHE = 'node_modules/.cache/py-interfaces'
const backend = () =>
  realPath(
    scratch({
      'app/a.py': dataclass('Order', ['id: int', 'total: Money'], 'from money import Money\nKEY = "hunter2"'),
      'app/role.py': enumeration('Role', ['admin']),
      'node_modules/.keep': '',
    }),
  )

async function run(root, options = {}) {
  summarise.mockClear()
  const generator = await createGenerator(pluginTasks({ include: 'app', ...options }, root, []))
  const { diagnostics } = await generator.run()
  await generator.finish()
  generator.saveCache()
  return {
    generator,
    diagnostics,
    parsed: summarise.mock.calls.length,
    text: read(root, 'py-interfaces.d.ts'),
  }
}

test('a warm start parses nothing, and gives the same files and warnings', async () => {
  const root = backend()
  const cold = await run(root)
  rmSync(join(root, 'py-interfaces.d.ts'))
  expect(cold).toMatchObject({ parsed: 2, diagnostics: [{ code: 'unresolved-name' }] })
  expect(await run(root)).toMatchObject({ parsed: 0, text: cold.text, diagnostics: cold.diagnostics })
})

test('content is the key: neither size nor time can hide an edit', async () => {
  const root = backend()
  await run(root)
  const file = join(root, 'app/role.py')
  const { atime, mtime } = statSync(file)
  writeFileSync(file, enumeration('Role', ['guest']))
  utimesSync(file, atime, mtime)
  expect((await run(root)).text).toContain('guest')
})

test('a module that was missing and is now there counts, and so do options', async () => {
  const root = backend()
  await run(root)
  writeFiles(root, { 'money.py': dataclass('Money') })
  expect((await run(root)).text).toContain('total: Money')
  expect((await run(root, { rename: { 'money.Money': 'Cash' } })).text).toContain('total: Cash')
})

test.each([[{ cache: false }], [{ select: () => true }], [{ typeMap: { 'a.B': () => 'B' } }]])(
  'nothing is kept with %o',
  async (options) => {
    const root = backend()
    await run(root, options)
    expect(existsSync(join(root, CACHE))).toBe(false)
  },
)

test('an entry holds no backend value, and a damaged one is ignored', async () => {
  const root = backend()
  const { text } = await run(root)
  const entry = join(root, CACHE, readdirSync(join(root, CACHE))[0])
  const whole = readFileSync(entry, 'utf8')
  expect(whole).not.toContain('hunter2')
  for (const damaged of ['', whole.slice(0, -9), whole.replaceAll('Order', 'Other')]) {
    writeFileSync(entry, damaged)
    expect(await run(root)).toMatchObject({ parsed: 2, text })
  }
})

test('after warming up, a save parses only the saved file', async () => {
  const root = backend()
  await run(root)
  const { generator } = await run(root)
  expect(await generator.warmUp(() => false)).toBe(true)
  summarise.mockClear()
  writeFiles(root, { 'app/role.py': enumeration('Role', ['guest']) })
  await generator.refresh([`${root}/app/role.py`])
  await generator.run()
  expect(summarise).toHaveBeenCalledOnce()
  expect(read(root, 'py-interfaces.d.ts')).toContain('guest')
})

test('the last good values of a cached start outlive a broken save', async () => {
  const root = backend()
  await run(root)
  const { generator } = await run(root)
  writeFiles(root, { 'app/role.py': 'class (' })
  await generator.refresh([`${root}/app/role.py`])
  expect((await generator.run()).ok).toBe(false)
  expect(await generator.runtime('')).toContain('admin')
})
