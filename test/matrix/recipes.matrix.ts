/** The recipes of docs/frameworks.md for tools that run no Vite plugin. */

import { mkdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { read } from '../support/command.js'
import { writeFiles } from '../support/files.js'
import { HOST_NODE, hostApp, patiently, roles, run, start, typeErrors } from './support.js'

const CLI = 'node_modules/vite-plugin-py-interfaces/dist/cli.js'
const viteConfig = (options) =>
  `import py from 'vite-plugin-py-interfaces'\nexport default { plugins: [py(${JSON.stringify(options)})] }`

test('a workspace package imports the virtual module', () => {
  const app = hostApp({
    ...roles('admin'),
    'apps/web/vite.config.js': viteConfig({ include: '../../api' }),
    'apps/web/src/main.js': `import { roles } from '@shop/ui'\nconsole.log(roles)`,
    'packages/ui/package.json': '{ "name": "@shop/ui", "type": "module", "exports": "./src/index.ts" }',
    'packages/ui/src/index.ts': `import { Role } from 'virtual:py-interfaces'\nexport const roles: Role[] = Object.values(Role)`,
  })
  mkdirSync(join(app, 'node_modules/@shop'))
  symlinkSync(join(app, 'packages/ui'), join(app, 'node_modules/@shop/ui'), 'junction')
  const web = join(app, 'apps/web')
  run(web, ['../../node_modules/vite/bin/vite.js', 'build', '--ssr', 'src/main.js'])
  expect(run(web, ['dist/main.js'])).toContain('admin')
  const files = ['src/index.ts', '../../apps/web/src/py-interfaces.d.ts']
  expect(typeErrors(join(app, 'packages/ui'), 7, files, { skipLibCheck: true })).toEqual([])
})

test('Jest maps the virtual module to a generated file', () => {
  const app = hostApp({
    ...roles('admin'),
    'package.json': '{}',
    'vite.config.mjs': viteConfig({ include: 'api', outputs: [{ output: 'src/api.ts' }] }),
    'babel.config.json':
      '{ "presets": [["@babel/preset-env", { "targets": { "node": "current" } }], "@babel/preset-typescript"] }',
    'jest.config.json': '{ "moduleNameMapper": { "^virtual:py-interfaces$": "<rootDir>/src/api.ts" } }',
    'src/role.test.ts': `import { Role } from 'virtual:py-interfaces'\ntest('role', () => expect(Role.ADMIN).toBe('admin'))`,
  })
  run(app, [CLI])
  const result = JSON.parse(run(app, ['node_modules/jest/bin/jest.js', '--json', '--no-watchman'], HOST_NODE))
  expect(result).toMatchObject({ numPassedTests: 1, success: true })
})

test('webpack follows the file that the command watches', async () => {
  const app = hostApp({
    ...roles('admin'),
    'webpack.config.js': `export default { mode: 'development', entry: './src/main.ts', experiments: { typescript: true } }`,
    'src/main.ts': `import { Role } from './api.ts'\nconsole.log(Object.values(Role))`,
  })
  await start(app, [CLI, 'api', '-o', 'src/api.ts', '--watch'])(/Watching/)
  await start(app, ['node_modules/webpack/bin/webpack.js', '--watch'], HOST_NODE)(/compiled successfully/)
  writeFiles(app, roles('admin', 'guest'))
  await patiently(() => expect(read(app, 'dist/main.js')).toContain('guest'))
})
