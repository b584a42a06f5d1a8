import { spawn, spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { enumeration, eventually } from '../support/backend.js'
import { writeFiles } from '../support/files.js'
import { ROOT } from '../support/root.js'
import { project } from './support.js'

const VITEST = join(ROOT, 'node_modules/vitest/vitest.mjs')

const tested = () =>
  project(
    {
      'web/vite.config.js': `import py from 'vite-plugin-py-interfaces'\nexport default { plugins: [py({ include: '../api' })] }`,
      'web/role.test.js': `import { test } from 'vitest'\nimport { Role } from './src/main.js'\ntest('role', () => console.log('is', Object.values(Role).join()))`,
    },
    ['vitest', 'vite-plugin-py-interfaces'],
  )

test("a user's Vitest run gets the values, and ends", () => {
  const options = { cwd: join(tested(), 'web'), encoding: 'utf8' }
  expect(spawnSync(process.execPath, [VITEST, 'run', '--reporter=default'], options)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('is admin'),
    stderr: '',
  })
})

test('in watch mode, Vitest reruns the tests that use a changed value', async () => {
  const folder = tested()
  const vitest = spawn(process.execPath, [VITEST, '--watch', '--reporter=default'], {
    cwd: join(folder, 'web'),
  })
  onTestFinished(() => void vitest.kill())
  let output = ''
  vitest.stdout.on('data', (text) => (output += text))
  await eventually(() => expect(output).toContain('Waiting for file changes'))
  for (const role of ['guest', 'owner']) {
    writeFiles(folder, { 'api/role.py': enumeration('Role', [role]) })
    await eventually(() => expect(output).toContain(`is ${role}`))
  }
})
