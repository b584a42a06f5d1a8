import { spawnSync } from 'node:child_process'
import { chmodSync, lstatSync, readdirSync, statSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { append } from '../../src/project/output/append.js'
import { startProgress } from '../../src/project/reporting/progress.js'
import { codeFrame } from '../../src/project/reporting/format.js'
import { dataclass } from '../support/backend.js'
import { CLI, command, read } from '../support/command.js'
import { scratch } from '../support/files.js'

describe.skipIf(process.platform === 'win32')('writing a file', () => {
  test('a write that fails midway leaves the previous file whole', () => {
    const fields = Array.from({ length: 500 }, (_, n) => `field_${n}: int`)
    const folder = scratch({ 'a.py': dataclass('Wide', fields), 'out.ts': 'previous' })
    const limited = ['-c', 'ulimit -f 1; exec "$@"', 'sh', process.execPath, CLI, 'a.py', '-o', 'out.ts']
    const { status, stderr } = spawnSync('sh', limited, { cwd: folder, encoding: 'utf8' })
    expect({ status, stderr }).toEqual({
      status: 1,
      stderr: expect.stringContaining('Cannot write out.ts (EFBIG)'),
    })
    expect(read(folder, 'out.ts')).toBe('previous')
    expect(readdirSync(folder).toSorted()).toEqual(['a.py', 'out.ts'])
  })

  test('a declaration map that cannot be written fails nothing', () => {
    const folder = scratch({ 'a.py': dataclass('User'), 'types.d.ts.map/in-the-way': '' })
    expect(command(folder, ['a.py', '--dts', 'types.d.ts'])).toMatchObject({ status: 0, stderr: '' })
    expect(read(folder, 'types.d.ts')).toContain('User')
  })

  test('a link stays a link, permissions stay, and the same text is not written again', () => {
    const folder = scratch({ 'a.py': dataclass('User'), 'real.ts': '' })
    const real = join(folder, 'real.ts')
    chmodSync(real, 0o640)
    symlinkSync(real, join(folder, 'link.ts'))
    command(folder, ['a.py', '-o', 'link.ts'])
    const { ino, mode } = statSync(real)
    expect(read(folder, 'real.ts')).toContain('User')
    expect([lstatSync(join(folder, 'link.ts')).isSymbolicLink(), mode & 0o777]).toEqual([true, 0o640])
    command(folder, ['a.py', '-o', 'link.ts'])
    expect(statSync(real).ino).toBe(ino)
  })
})

test('appending updates the names that are there, adds the rest, and keeps all other text', () => {
  const existing =
    '// Mine\nexport function f() {\n  return 1\n}\n\n/** Old */\nenum Role {\n  A,\n}\n\nlet last'
  const role = '/**\n * New\n */\nconst Role = {\n  B: 1,\n} as const\ntype Role = 1\n'
  const user = 'interface User {\n  id: number\n}\n'
  const once = append(existing, `${role}\n${user}`)
  expect(once).toBe(`// Mine\nexport function f() {\n  return 1\n}\n\n${role}\nlet last\n\n${user}`)
  expect(append(once, `${role}\n${user}`)).toBe(once)
})

test('a code frame marks the column under tabs, and shows no control characters', () => {
  expect(codeFrame('a\r\n\tb = (\u001B[2J\r\nc', { line: 2, column: 6 })).toBe(
    '1 | a\n2 | \tb = ( [2J\n  | \t    ^\n3 | c',
  )
})

test.each([
  [true, 900, []],
  [false, 1100, []],
  [true, 1100, ['\r\u001B[Kreading', '\r\u001B[K']],
])('progress with a terminal %s after %i ms', (isTTY, elapsed, expected) => {
  const written = []
  let time = 0
  const progress = startProgress({ isTTY, write: (text) => written.push(text) }, () => time)
  time = elapsed
  progress.show('reading')
  progress.clear()
  expect(written).toEqual(expected)
})
