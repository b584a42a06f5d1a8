import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { closeSync, existsSync, openSync, readdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, onTestFinished, test } from 'vitest'
import { BROKEN, dataclass, enumeration, eventually } from '../support/backend.js'
import { CLI, command, read } from '../support/command.js'
import { scratch, writeFiles } from '../support/files.js'
import { tsc } from '../support/tsc.js'

const SHOP = {
  'shop/user.py': dataclass('User'),
  'shop/order.py': dataclass('Order', ['buyer: User'], 'from user import User'),
}
const run = (folder, line) => command(folder, line.split(' '))

describe('output and exit codes', () => {
  test('code goes to standard output and warnings to standard error; --strict fails on them', () => {
    const folder = scratch({ 'a.py': dataclass('User', ['pet: Missing']) })
    expect(run(folder, 'a.py')).toEqual({
      status: 0,
      stdout: expect.stringContaining('export interface User'),
      stderr: expect.stringMatching(/^a\.py:6:\d+: warning: .*\[unresolved-name\]\n$/),
    })
    expect(run(folder, 'a.py --strict')).toMatchObject({ status: 1, stdout: '' })
  })

  test('a syntax error shows its place and a frame, and leaves the output alone', () => {
    const folder = scratch({ 'a.py': BROKEN, 'out.ts': 'before' })
    const { status, stderr } = run(folder, 'a.py -o out.ts')
    expect(stderr).toMatch(/^a\.py:3:\d+: error: .*\[syntax-error\]\n[^]*3 \| {5}items: list\[int\n +\| +\^/)
    expect([status, read(folder, 'out.ts')]).toEqual([1, 'before'])
  })

  test.each([
    ['missing.py', 1, 'missing.py does not exist'],
    ['shop --chek', 2, 'Did you mean "--check"?'],
    ['shop --check', 2, '--check needs a file'],
    ['shop -t zod -o out/', 2, 'is a folder'],
    ['!shop', 2, 'Say which files to read'],
    ['shop ', 2, 'One of the inputs is empty'],
    ['--strict', 2, 'no inputs, and no Vite config'],
  ])('%s exits with %i', (line, status, message) => {
    expect(run(scratch(SHOP), line)).toEqual({ status, stdout: '', stderr: expect.stringContaining(message) })
  })

  test('long output arrives whole, and a pipe closed early is no error', async () => {
    const cwd = scratch({
      'a.py': dataclass(
        'Wide',
        Array.from({ length: 20_000 }, (_, n) => `field_${n}: int`),
      ),
    })
    expect(run(cwd, 'a.py').stdout).toMatch(/field_19999: number;?\n}\n$/)
    const child = spawn(process.execPath, [CLI, 'a.py'], { cwd })
    child.stdout.once('data', () => child.stdout.destroy())
    expect(await once(child, 'exit')).toEqual([0, null])
  })

  test.runIf(existsSync('/dev/full'))('a full disk under standard output is a failure', () => {
    const full = openSync('/dev/full', 'w')
    const options = { cwd: scratch({ 'a.py': dataclass('User') }), stdio: ['ignore', full, 'pipe'] }
    const { status, stderr } = spawnSync(process.execPath, [CLI, 'a.py'], options)
    closeSync(full)
    expect({ status, stderr: String(stderr) }).toEqual({
      status: 1,
      stderr: expect.stringContaining('ENOSPC'),
    })
  })

  test('TypeScript input becomes TypedDicts', () => {
    expect(run(scratch({ 'web/a.ts': 'export interface A { b: string }' }), 'web').stdout).toContain(
      'class A(TypedDict)',
    )
  })
})

describe('-o FILE', () => {
  test.each([
    ['an input', 'shop -t py-dataclass -o shop/user.py'],
    ['a file that is merely imported', 'shop/order.py -t py-dataclass -o shop/user.py'],
    ['Python with TypeScript', 'other.py -o shop/user.py'],
  ])('never overwrites %s', (_, line) => {
    const folder = scratch({ ...SHOP, 'other.py': dataclass('Other') })
    expect(run(folder, line)).toMatchObject({ status: 1, stderr: expect.stringContaining('not overwritten') })
    expect(read(folder, 'shop/user.py')).toBe(SHOP['shop/user.py'])
  })

  test('an output among the inputs is not read back', () => {
    const folder = scratch(SHOP)
    run(folder, 'shop -t py-dataclass -o shop/all.py')
    expect(run(folder, 'shop -t py-dataclass -o shop/all.py --check')).toEqual({
      status: 0,
      stdout: '',
      stderr: '',
    })
  })

  test('--append keeps what is there and adds nothing twice', () => {
    const folder = scratch({
      ...SHOP,
      'role.py': enumeration('Role', ['admin']),
      'out.ts': 'export const mine = 1\n',
    })
    run(folder, 'shop/user.py role.py -a -o out.ts')
    run(folder, 'shop role.py -a -o out.ts')
    const text = read(folder, 'out.ts')
    expect(text.match(/(?<=^export \w+ )\w+/gm).toSorted()).toEqual(['Order', 'Role', 'Role', 'User', 'mine'])
    expect(run(folder, 'shop role.py -a -o out.ts --check').status).toBe(0)
    expect(tsc({ 'out.ts': text })).toEqual([])
  })

  test('--check shows what is stale and writes nothing; line endings do not count', () => {
    const folder = scratch(SHOP)
    expect(run(folder, 'shop -o out.ts --check')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('missing'),
    })
    run(folder, 'shop -o out.ts')
    const text = read(folder, 'out.ts').replaceAll('\n', '\r\n')
    writeFiles(folder, { 'out.ts': text })
    expect(run(folder, 'shop -o out.ts --check').status).toBe(0)
    writeFiles(folder, { 'shop/user.py': dataclass('User', ['id: str']) })
    const { status, stderr } = run(folder, 'shop -o out.ts --check')
    expect(stderr).toMatch(/out\.ts is stale:\n[^]*User \{\n +- +id: number.*\n +\+ +id: string/)
    expect([status, read(folder, 'out.ts')]).toEqual([1, text])
  })

  test('--check shows a field that moved to another class, and the start of a very long difference', () => {
    const classes = (a, b) => ({ 'shop/a.py': dataclass('A', a), 'shop/b.py': dataclass('B', b) })
    const folder = scratch(classes(['a: int', 'moved: str'], ['b: int']))
    run(folder, 'shop -o out.ts')
    writeFiles(folder, classes(['a: int'], ['b: int', 'moved: str']))
    expect(run(folder, 'shop -o out.ts --check').stderr).toMatch(
      /\n +- +moved: string[^]*B \{[^]*\n +\+ +moved: string/,
    )
    writeFiles(
      folder,
      classes(
        Array.from({ length: 3000 }, (_, index) => `f${index}: int`),
        ['b: int'],
      ),
    )
    const { stderr } = run(folder, 'shop -o out.ts --check')
    expect(stderr).toMatch(/- +a: number[^]*\+ +f0: number/)
    expect(stderr.split('\n').length).toBeLessThan(70)
  })

  test('--watch follows edits, survives an error and stops when told', async () => {
    const cwd = scratch(SHOP)
    const child = spawn(process.execPath, [CLI, 'shop', '-o', 'out.ts', '--watch'], { cwd })
    onTestFinished(() => void child.kill())
    let log = ''
    child.stderr.on('data', (chunk) => (log += chunk))
    await eventually(() => expect(log).toContain('Watching'))
    writeFiles(cwd, { 'shop/user.py': BROKEN })
    await eventually(() => expect(log).toContain('syntax-error'))
    writeFiles(cwd, { 'shop/user.py': dataclass('User', ['email: str']) })
    await eventually(() => expect(log).toContain('Wrote out.ts (User: +email -id)'))
    child.kill()
    await once(child, 'exit')
  })
})

describe('-o FOLDER', () => {
  test('writes a file per module, and removes only its own stale files', () => {
    const folder = scratch({ ...SHOP, 'out/mine.ts': 'export {}' })
    run(folder, 'shop -o out')
    expect(tsc({ 'order.ts': read(folder, 'out/order.ts'), 'user.ts': read(folder, 'out/user.ts') })).toEqual(
      [],
    )
    rmSync(join(folder, 'shop/order.py'))
    run(folder, 'shop -o out')
    expect(readdirSync(join(folder, 'out')).toSorted()).toEqual(['mine.ts', 'user.ts'])
  })

  test('writes nothing when a file of the same name is not ours', () => {
    const folder = scratch({ ...SHOP, 'out/user.ts': 'export {}' })
    expect(run(folder, 'shop -o out').status).toBe(1)
    expect([read(folder, 'out/user.ts'), existsSync(join(folder, 'out/order.ts'))]).toEqual([
      'export {}',
      false,
    ])
  })
})

test.each([
  ['--preset py-ts-interfaces marked.py', 'interface.ts', /^interface Marked/m],
  ['--preset python-to-typescript-interfaces -e marked.py', 'interface.ts', /^export interface Marked/m],
  ['--preset py-to-ts-interfaces shop out', 'out/user.ts', /^export interface User/m],
  ['--preset ts-type shop -o out', 'out/user.gen.ts', /^export interface User/m],
])('%s writes %s', (line, file, expected) => {
  const marked = dataclass('Marked(Interface)', ['id: int'], 'from py_ts_interfaces import Interface')
  const folder = scratch({ ...SHOP, 'marked.py': marked, [file]: '// From the earlier tool' })
  expect(run(folder, line).status).toBe(0)
  expect(read(folder, file)).toMatch(expected)
})

test.each(['', ' --no-export --enums enum', ' -t routes'])(
  'a .d.ts as the output holds no values%s',
  (flags) => {
    const folder = scratch({
      'models.py': 'from enum import Enum\nSIZES = [1]\nclass Role(Enum):\n  A = "a"\n',
    })
    expect(run(folder, `models.py -o types.d.ts --constants SIZES${flags}`).status).toBe(0)
    expect(tsc({ 'types.d.ts': read(folder, 'types.d.ts') })).toEqual([])
  },
)

test.each([
  ['A.PY', dataclass('A', ['x: int'])],
  ['A.TL', 'type A = { x: int }'],
  ['A.TS', 'export interface A { x: number }'],
])('an ending may be in capitals: %s', (name, source) => {
  expect(run(scratch({ [`in/${name}`]: source }), 'in -t ts').stdout).toContain('x: number')
})
