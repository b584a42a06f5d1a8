import { spawn } from 'node:child_process'
import { expect, onTestFinished, test } from 'vitest'
import { dataclass, eventually } from '../support/backend.js'
import { CLI, command, read } from '../support/command.js'
import { scratch, writeFiles } from '../support/files.js'

const app = (config, files = {}) =>
  scratch(
    {
      'package.json': '{ "type": "module" }',
      'vite.config.ts': `import py from 'vite-plugin-py-interfaces'\nexport default ${config}`,
      'api/a.py': dataclass('User', ['page_count: int']),
      'billing/b.py': dataclass('Invoice'),
      'web/src/main.ts': '',
      ...files,
    },
    ['vite', 'vite-plugin-py-interfaces'],
  )

test('with no inputs, every instance in the config writes its ambient file', () => {
  const folder = app(`async () => ({
    root: 'web',
    plugins: [false, [Promise.resolve([py({ include: '../api' })])], py({ include: '../billing', moduleId: 'virtual:billing' })],
  })`)
  expect(command(folder)).toEqual({ status: 0, stdout: '', stderr: '' })
  expect(read(folder, 'web/src/py-interfaces.d.ts')).toContain('User')
  expect(read(folder, 'web/src/py-interfaces-billing.d.ts')).toMatch(/virtual:billing[^]*Invoice/)

  writeFiles(folder, { 'web/src/py-interfaces.d.ts.map': '' })
  expect(command(folder, ['--check']).status).toBe(0)
  expect(command(folder, ['--check', '--field-case', 'camel']).stderr).toContain('pageCount')
})

test('--watch follows the config, and outlives a broken one', async () => {
  const cwd = app(`{ plugins: [py({ include: 'api' })] }`)
  const config = read(cwd, 'vite.config.ts')
  const child = spawn(process.execPath, [CLI, '--watch'], { cwd })
  onTestFinished(() => void child.kill())
  let log = ''
  child.stderr.on('data', (chunk) => (log += chunk))
  await eventually(() => expect(log).toContain('Watching'))
  writeFiles(cwd, { 'vite.config.ts': `${config}}` })
  await eventually(() => expect(log).toContain('the options stay'))
  writeFiles(cwd, { 'vite.config.ts': config.replace("'api'", "'api', fieldCase: 'camel'") })
  await eventually(() => expect(read(cwd, 'py-interfaces.d.ts')).toContain('pageCount'))
  writeFiles(cwd, { 'api/a.py': dataclass('User', ['last_seen: int']) })
  await eventually(() => expect(read(cwd, 'py-interfaces.d.ts')).toContain('lastSeen'))
})

test('a target alone takes its inputs from the config', () => {
  const folder = app(`{ plugins: [py({ include: 'api', fieldCase: 'camel' })] }`)
  expect(command(folder, ['-t', 'ts']).stdout).toContain('pageCount')
})

test('the ambient file never replaces one without the header', () => {
  const folder = app(`{ plugins: [py({ include: 'api' })] }`, { 'py-interfaces.d.ts': '// Mine' })
  expect(command(folder)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('lacks the generated header'),
  })
  expect(read(folder, 'py-interfaces.d.ts')).toBe('// Mine')
})

test('--dts needs no config, and warns of a file that hides it from TypeScript', () => {
  const folder = scratch({ 'a.py': dataclass('User'), 'types.ts': '' })
  const result = command(folder, ['a.py', '--dts', 'types.d.ts'])
  expect(result).toEqual({ status: 0, stdout: '', stderr: expect.stringContaining('because of types.ts') })
  expect(read(folder, 'types.d.ts')).toContain('declare module')
})

test.each([
  ['{ plugins: [] }', 'does not use vite-plugin-py-interfaces'],
  ['{ plugins: [py()] }', 'Say which files to read'],
  [`{ plugins: [py({ inclde: 'api' })] }`, 'Did you mean "include"?'],
  [`{ plugins: [py({ include: 'api' }), py({ include: 'billing' })] }`, 'its own moduleId'],
])('%s is wrong usage', (config, message) => {
  expect(command(app(config))).toMatchObject({ status: 2, stderr: expect.stringContaining(message) })
})
