import { expect, test } from 'vitest'
import { enumeration } from '../support/backend.js'
import { read } from '../support/command.js'
import { writeFiles } from '../support/files.js'
import { installedApp, shell } from '../support/packed.js'
import { ROOT } from '../support/root.js'

test('the installed command and API work with no optional peer', () => {
  const app = installedApp({ 'api/role.py': enumeration('Role', ['admin']) })
  expect(shell('npm exec --no -- py-interfaces api', app)).toContain('admin')
  expect(shell('npm exec --no -- py-interfaces --version', app).trim()).toBe(
    JSON.parse(read(ROOT, 'package.json')).version,
  )
  const script = `import { generate } from 'vite-plugin-py-interfaces/api'; console.log((await generate({ include: 'api' })).code)`
  writeFiles(app, { 'script.js': script })
  expect(shell('node script.js', app)).toContain('admin')
})
