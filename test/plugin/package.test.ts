import { execFileSync, execSync } from 'node:child_process'
import { cpSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { enumeration } from '../support/backend.js'
import { read } from '../support/command.js'
import { scratch, writeFiles } from '../support/files.js'
import { ROOT } from '../support/root.js'
import { COMPILERS } from '../support/tsc.js'

const shell = (line, cwd) => execSync(line, { cwd, encoding: 'utf8', stdio: 'pipe' })
const node = (args, cwd) => execFileSync(process.execPath, args, { cwd, encoding: 'utf8', stdio: 'pipe' })

let app
beforeAll(() => {
  // Packing runs `prepare`, which would rebuild dist under the other tests. So a copy is packed, without it.
  const { scripts: _, ...manifest } = JSON.parse(read(ROOT, 'package.json'))
  const copy = scratch({ 'package.json': JSON.stringify(manifest) })
  for (const name of manifest.files) cpSync(join(ROOT, name), join(copy, name), { recursive: true })
  app = scratch({ 'package.json': '{ "type": "module" }', 'api/role.py': enumeration('Role', ['admin']) })
  const tarball = shell(`npm pack --silent "${copy}"`, app).trim()
  shell(`npm install --prefer-offline --no-audit --no-fund ./${tarball}`, app)
})

const add = (name) =>
  symlinkSync(join(ROOT, 'node_modules', name), join(app, 'node_modules', name), 'junction')

function typeCheck(file, types = []) {
  const compilerOptions = {
    strict: true,
    noEmit: true,
    module: 'nodenext',
    target: 'esnext',
    skipLibCheck: types.length > 0,
    types,
  }
  writeFiles(app, { 'tsconfig.json': JSON.stringify({ compilerOptions, files: [file] }) })
  try {
    return node([COMPILERS[7]], app)
  } catch (error) {
    return error.stdout
  }
}

test('the installed command and API work with no optional peer', () => {
  expect(shell('npm exec --no -- py-interfaces api', app)).toContain('admin')
  expect(shell('npm exec --no -- py-interfaces --version', app).trim()).toBe(
    JSON.parse(read(ROOT, 'package.json')).version,
  )
  const script = `import { generate } from 'vite-plugin-py-interfaces/api'; console.log((await generate({ include: 'api' })).code)`
  expect(node(['--input-type=module', '-e', script], app)).toContain('admin')
})

test('with only Rollup, the plugin fits its config and builds', () => {
  add('rollup')
  const config = `{ input: 'main.js', output: { file: 'out.js' }, plugins: [py({ include: 'api' })] }`
  writeFiles(app, {
    'main.js': `export { Role } from 'virtual:py-interfaces'`,
    'rollup.config.js': `import py from 'vite-plugin-py-interfaces'\nexport default ${config}`,
    'typed.ts': `
      import type { RollupOptions } from 'rollup'
      import py from 'vite-plugin-py-interfaces'
      import { compile } from 'vite-plugin-py-interfaces/api'
      export const config: RollupOptions = ${config}
      export const code: string | undefined = (await compile('', { target: ['ts'] })).outputs.ts
      // @ts-expect-error
      py({ enums: 'flags' })`,
  })
  expect(typeCheck('typed.ts')).toBe('')
  node(['node_modules/rollup/dist/bin/rollup', '-c'], app)
  expect(read(app, 'out.js')).toContain('admin')
})

test("the plugin fits Vite's config, and its hot event is typed", () => {
  add('vite')
  writeFiles(app, {
    'typed.ts': `
      import { defineConfig } from 'vite'
      import py from 'vite-plugin-py-interfaces'
      defineConfig({ plugins: [py({ include: 'api' })] })
      import.meta.hot?.on('py-interfaces:update', (update) => {
        update.summary.trim()
        // @ts-expect-error
        update.missing
      })`,
  })
  expect(typeCheck('typed.ts', ['vite/client', 'vite-plugin-py-interfaces/client'])).toBe('')
})
