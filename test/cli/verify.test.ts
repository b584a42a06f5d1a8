import { cpSync, readdirSync } from 'node:fs'
import { expect, onTestFinished, test } from 'vitest'
import { FIXTURES, pantry, startApp } from '../api/support.js'
import { command, read } from '../support/command.js'
import { scratch, writeFiles } from '../support/files.js'

const { document } = pantry()

function backend(files = {}, packages = []) {
  const folder = scratch({ 'openapi.json': JSON.stringify(document), ...files }, packages)
  cpSync(FIXTURES, folder, { recursive: true })
  return folder
}

test('a running backend agrees with its source', async () => {
  const { url, stop } = await startApp('pantry.main:app')
  onTestFinished(stop)
  const operations = Object.values(document.paths).flatMap(Object.keys).length
  expect(
    command(FIXTURES, [
      'pantry',
      '--no-cache',
      '--allow',
      'name-collision',
      '--verify',
      `${url}/openapi.json`,
    ]),
  ).toEqual({
    status: 0,
    stdout: '',
    stderr: `Compared ${operations} routes: no differences.\n`,
  })
})

test('a difference comes with its place in the source, and the exit code is 1', () => {
  const folder = backend()
  writeFiles(folder, {
    'pantry/models.py': read(folder, 'pantry/models.py').replace('jars: int', 'jars: str'),
  })
  const { status, stderr } = command(folder, ['pantry', '--verify', 'openapi.json'])
  expect(status).toBe(1)
  expect(stderr).toMatch(
    /^pantry\/models\.py:\d+:5: GET \/summary, Summary\.jars: string in the source, integer/m,
  )
  expect(stderr).toMatch(/: 1 difference\.\n$/)
})

test('it takes the options of the Vite config, writes nothing, and goes with --check', () => {
  const config = `import py from 'vite-plugin-py-interfaces'\nexport default { plugins: [py({ include: 'pantry' })] }`
  const folder = backend({ 'vite.config.mjs': config }, ['vite', 'vite-plugin-py-interfaces'])
  expect(command(folder, ['--verify', 'openapi.json'])).toMatchObject({ status: 0 })
  expect(readdirSync(folder)).not.toContain('py-interfaces.d.ts')
  const both = ['--check', '--verify', 'openapi.json']
  expect(command(folder, both)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('no differences'),
  })
  command(folder)
  expect(command(folder, both)).toMatchObject({ status: 0 })
})

test.each([
  [['--verify', 'absent.json'], 1, 'Cannot read absent.json'],
  [['--verify', 'pantry/main.py'], 1, 'is not JSON'],
  [['broken.py', '--verify', 'openapi.json'], 1, '[syntax-error]'],
  [['--verify', 'openapi.json', '--watch'], 2, 'do not go together'],
  [['--verify', 'openapi.json', '-o', 'api.ts'], 2, '--output has no use'],
])('%j fails and says why', (args, status, text) => {
  const result = command(backend({ 'broken.py': 'class A(' }), ['pantry', ...args])
  expect(result).toMatchObject({ status, stderr: expect.stringContaining(text) })
  expect(result.stderr).not.toContain('Compared')
})
