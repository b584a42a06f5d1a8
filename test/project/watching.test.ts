import { renameSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { goLive } from '../../src/project/watching/live.js'
import { realPath } from '../../src/project/files/storage.js'
import { pluginTasks } from '../../src/project/options/tasks.js'
import { dataclass, eventually, pause } from '../support/backend.js'
import { read } from '../support/command.js'
import { scratch, writeFiles } from '../support/files.js'

async function watching(files, options = {}, watch = 'events') {
  const folder = realPath(scratch({ 'web/index.html': '', ...files }))
  const summaries = []
  const live = await goLive(pluginTasks({ include: '../api', ...options }, `${folder}/web`, []), {
    watch,
    onOutcome: (outcome, changes) =>
      void summaries.push(outcome.ok ? changes?.summary : outcome.diagnostics[0].code),
    onFailure: (error) => summaries.push(error),
  })
  onTestFinished(() => live.close())
  summaries.length = 0
  return {
    folder,
    summaries,
    write: (more) => writeFiles(folder, more),
    shows: (text) => eventually(() => expect(read(folder, 'web/py-interfaces.d.ts')).toContain(text)),
    reports: (summary) => eventually(() => expect(summaries.at(-1)).toBe(summary)),
  }
}

test.each(['events', 'poll'])('edits, new folders and deletions are followed by %s', async (watch) => {
  const { folder, write, reports } = await watching(
    { 'api/a.py': dataclass('User', ['nick: str']) },
    {},
    watch,
  )
  write({ 'api/a.py': dataclass('User', ['email: str']) })
  await reports('User: +email -nick')
  write({ 'api/new/deep/b.py': dataclass('Order') })
  await reports('+Order')
  write({ 'api/new/deep/b.py': dataclass('Order', ['id: str']) })
  await reports('Order: ~id')
  rmSync(join(folder, 'api/new'), { recursive: true })
  await reports('-Order')
})

test('a folder that is missing, deleted and made again, or swapped is still watched', async () => {
  const { folder, write, shows, reports } = await watching({}, { include: '../srv/api/**/*.py' })
  for (const name of ['First', 'Second']) {
    rmSync(join(folder, 'srv'), { recursive: true, force: true })
    write({ 'srv/api/a.py': dataclass(name) })
    await shows(name)
  }
  write({ 'other/api/a.py': dataclass('Third') })
  renameSync(join(folder, 'srv'), join(folder, 'old'))
  await reports('no-input')
  renameSync(join(folder, 'other'), join(folder, 'srv'))
  await shows('Third')
  write({ 'srv/api/a.py': dataclass('Fourth') })
  await shows('Fourth')
})

test('a module that is merely imported is followed from when it appears', async () => {
  const user = dataclass('User', ['home: Place'], 'from shared.geo import Place')
  const { write, shows } = await watching({ 'api/a.py': user, 'libs/.keep': '' }, { pythonPath: '../libs' })
  write({ 'libs/shared/geo.py': dataclass('Place', ['city: str']) })
  await shows('city')
  write({ 'libs/shared/geo.py': dataclass('Place', ['town: str']) })
  await shows('town')
})

test('a save by rename or by truncation shows no state in between', async () => {
  const { folder, summaries, reports } = await watching({ 'api/a.py': dataclass('User') })
  const file = join(folder, 'api/a.py')
  writeFileSync(`${file}.tmp`, dataclass('User', ['id: int', 'a: int']))
  renameSync(`${file}.tmp`, file)
  await reports('User: +a')
  writeFileSync(file, '')
  await pause(30)
  writeFileSync(file, dataclass('User', ['id: int', 'b: int']))
  await reports('User: +b -a')
  expect(summaries).toHaveLength(2)
})

test.each(['events', 'poll'])(
  'a deleted output comes back by %s, and an edited one is left',
  async (watch) => {
    const { folder, write, shows, summaries } = await watching(
      { 'api/a.py': dataclass('User') },
      { dts: 'py-interfaces.d.ts' },
      watch,
    )
    write({ 'web/py-interfaces.d.ts': `${read(folder, 'web/py-interfaces.d.ts')}// formatted` })
    await pause(700)
    expect(summaries).toEqual([])
    rmSync(join(folder, 'web/py-interfaces.d.ts'))
    await shows('User')
  },
)

test('a module that is deleted from an output folder comes back', async () => {
  const files = { 'api/a.py': dataclass('User'), 'api/b.py': dataclass('Order') }
  const { folder } = await watching(files, { outputs: [{ output: 'types/' }] })
  rmSync(join(folder, 'web/types/a.ts'))
  await eventually(() => expect(read(folder, 'web/types/a.ts')).toContain('User'))
})

test('two watchers that write one folder come to rest', async () => {
  const files = { 'api/a.py': dataclass('User'), 'other/b.py': dataclass('Order') }
  const options = { dts: false, outputs: [{ output: 'types/' }] }
  const { folder, summaries } = await watching(files, options)
  const second = await goLive(pluginTasks({ ...options, include: '../other' }, `${folder}/web`, []), {
    watch: 'events',
    onOutcome() {},
    onFailure: (error) => summaries.push(error),
  })
  onTestFinished(() => second.close())
  await pause(1000)
  expect(summaries.length).toBeLessThan(2)
})

test('deleting a file that is in the way of an output ends the error', async () => {
  const files = { 'api/a.py': dataclass('User'), 'web/src/types.d.ts': 'declare const mine: 1' }
  const { folder, reports } = await watching(files, { dts: 'src/types.d.ts' })
  rmSync(join(folder, 'web/src/types.d.ts'))
  await reports('+User')
  expect(read(folder, 'web/src/types.d.ts')).toContain('User')
})

const stall = (milliseconds) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds)

test.each([
  ['at once', () => {}],
  ['by a writer that starts slowly', (index) => index < 5 && pause(25)],
  ['while the process stalls', (index) => index % 100 === 50 && stall(120)],
])('500 files changed %s give at most two regenerations', async (_, afterWrite) => {
  const version = (field) =>
    Array.from({ length: 500 }, (_, n) => [`api/p${n % 10}/m${n}.py`, dataclass(`M${n}`, [field])])
  const { folder, summaries, write } = await watching(Object.fromEntries(version('old: int')))
  for (const [index, [name, text]] of version('fresh: int').entries()) {
    write({ [name]: text })
    await afterWrite(index)
    await new Promise(setImmediate)
  }
  await eventually(() => expect(read(folder, 'web/py-interfaces.d.ts')).not.toContain('old:'))
  expect(summaries.length).toBeLessThanOrEqual(2)
})

test('an output inside the included folder follows its own source, and does not loop', async () => {
  const outputs = [
    { include: 'events.tl', target: 'py-dataclass', output: '../api/events.py' },
    { target: 'py-pydantic', output: '../api/mirror.py' },
  ]
  const { folder, write, shows, summaries } = await watching(
    {
      'web/events.tl': 'type Click = { x: int }',
      'api/a.py': dataclass('Log', ['last: Click'], 'from events import Click'),
    },
    { outputs },
  )
  write({ 'web/events.tl': 'type Click = { button: int }' })
  await shows('button')
  await pause(400)
  expect(read(folder, 'api/mirror.py')).toContain('button')
  expect(summaries).toEqual(['Click: +button -x'])
})
