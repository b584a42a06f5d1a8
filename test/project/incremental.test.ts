import { existsSync, mkdirSync, readdirSync, renameSync, rmSync } from 'node:fs'
import { dirname, join } from 'node:path'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { createGenerator } from '../../src/project/generator.js'
import { realPath } from '../../src/project/files/storage.js'
import { pluginTasks, tasksFor } from '../../src/project/options/tasks.js'
import { BROKEN, dataclass, enumeration } from '../support/backend.js'
import { read } from '../support/command.js'
import { scratch, writeFiles } from '../support/files.js'

// Only app is included. lib is merely imported, as a module or as a package.
const FILES = [
  'app/a.py',
  'app/b.py',
  'app/__init__.py',
  'app/sub/c.py',
  'app/sub/__init__.py',
  'lib.py',
  'lib/__init__.py',
]
const MODULES = ['app.a', 'app.b', 'app', 'app.sub.c', 'app.sub', 'lib', '.a', '.b', '.']

const name = fc.constantFrom('Order', 'Item', 'Tag')
const module = fc.constantFrom(...MODULES)
const file = fc.constantFrom(...FILES)
const source = fc.oneof(
  {
    weight: 3,
    arbitrary: fc
      .tuple(name, fc.constantFrom('int', 'str | None'))
      .map(([own, type]) => dataclass(own, [`id: ${type}`])),
  },
  {
    weight: 6,
    arbitrary: fc
      .tuple(name, name, module, fc.boolean())
      .map(([own, other, from, inherits]) =>
        dataclass(
          inherits ? `${own}(Other)` : own,
          ['part: list[Other]'],
          `from ${from} import ${other} as Other`,
        ),
      ),
  },
  { weight: 2, arbitrary: name.map((own) => enumeration(own, ['on', 'off'])) },
  { weight: 2, arbitrary: module.map((from) => `from ${from} import *\n`) },
  { weight: 1, arbitrary: fc.constant(BROKEN) },
)
const step = fc.oneof(
  { weight: 6, arbitrary: fc.record({ write: file, source }) },
  { weight: 1, arbitrary: fc.record({ remove: fc.constantFrom(...FILES, 'app/sub', 'lib', 'app') }) },
  { weight: 1, arbitrary: fc.record({ move: file, to: file }) },
)

/** Gives the paths that a watcher would report: for a new folder, only the folder. */
function perform(root, { write, source, remove, move, to }) {
  let target = write ?? to ?? remove
  while (!existsSync(join(root, dirname(target)))) target = dirname(target)
  if (write) writeFiles(root, { [write]: source })
  if (remove) rmSync(join(root, remove), { recursive: true, force: true })
  if (move && existsSync(join(root, move))) {
    mkdirSync(dirname(join(root, to)), { recursive: true })
    renameSync(join(root, move), join(root, to))
  }
  return [target, move].filter(Boolean).map((path) => `${root}/${path}`)
}

const start = (root, options, host) =>
  createGenerator(pluginTasks({ include: 'app', ...options }, root, []), host)

async function resultOf(generator, root) {
  const first = await generator.run()
  // A file that is kept for a missing package depends on the edits before, so do as the warning says.
  if (first.kept) rmSync(join(root, 'py-interfaces.d.ts'))
  const { ok, diagnostics } = first.kept ? await generator.run() : first
  await generator.finish()
  generator.saveCache()
  if (!ok) return { diagnostics }
  const files = ['py-interfaces.d.ts', 'py-interfaces.d.ts.map'].map((each) => read(root, each))
  return { diagnostics, files, runtime: await generator.runtime('') }
}

test('after any edits, a running generator, one that expected none, and a cached start equal a cold run', async () => {
  let successes = 0
  const property = fc.asyncProperty(fc.array(step, { minLength: 6, maxLength: 16 }), async (steps) => {
    const root = realPath(scratch({ 'app/a.py': dataclass('Order'), 'node_modules/.keep': '' }))
    const running = await start(root, { cache: false })
    const surprised = await start(root, { cache: false }, { once: true })
    for (const generator of [running, surprised]) await generator.run()
    for (const each of steps) {
      const paths = perform(root, each)
      for (const generator of [running, surprised]) await generator.refresh(paths)
      const cold = await resultOf(await start(root, { cache: false }), root)
      expect(await resultOf(running, root)).toEqual(cold)
      expect(await resultOf(surprised, root)).toEqual(cold)
      expect(await resultOf(await start(root), root)).toEqual(cold)
      expect(cold.diagnostics.map(({ code }) => code)).not.toContain('internal-error')
      if (cold.files) successes++
    }
  })
  await fc.assert(property, { seed: 7, numRuns: 40 })
  expect(successes).toBeGreaterThan(100)
})

test('the order of the inputs never matters', async () => {
  const property = fc.asyncProperty(
    fc.array(source, { minLength: FILES.length, maxLength: FILES.length }),
    fc.shuffledSubarray(FILES, { minLength: FILES.length }),
    async (sources, shuffled) => {
      const root = realPath(scratch(Object.fromEntries(FILES.map((path, index) => [path, sources[index]]))))
      const run = async (include) =>
        (
          await createGenerator(tasksFor({ include, cache: false }, root, [{ kind: 'text', view: 'output' }]))
        ).run()
      expect(await run(shuffled)).toEqual(await run(FILES))
    },
  )
  await fc.assert(property, { seed: 7, numRuns: 25 })
})

test('files that are no source, and saves that change nothing, start no run', async () => {
  const root = realPath(scratch({ 'app/a.py': dataclass('Order') }))
  const generator = await start(root)
  await generator.run()
  writeFiles(root, { 'app/a.py': dataclass('Order'), 'app/__pycache__/a.pyc': '', 'app/page.html': '' })
  expect(await generator.refresh(readdirSync(join(root, 'app')).map((each) => `${root}/app/${each}`))).toBe(
    false,
  )
})

test('a warning about names moves with the class that it points at', async () => {
  const root = realPath(scratch({ 'app/a.py': dataclass('Order'), 'app/b.py': dataclass('Order') }))
  const generator = await start(root)
  const warning = async () => (await generator.run()).diagnostics[0]
  const { line } = (await warning()).position
  writeFiles(root, { 'app/a.py': `\n\n${dataclass('Order')}` })
  await generator.refresh([`${root}/app/a.py`])
  expect(await warning()).toMatchObject({ code: 'name-collision', position: { line: line + 2 } })
})
