import { describe, expect, test } from 'vitest'
import { read } from '../support/command.js'
import { installedApp } from '../support/packed.js'
import { expectRebuilds, roles, run, start, tool, typeErrors } from './support.js'

const CONFIG = `{ input: 'main.js', output: { file: 'out.js' }, plugins: [py({ include: 'api' })] }`

const FILES = {
  ...roles('admin'),
  'main.js': `export * from 'virtual:py-interfaces'`,
  'rollup.config.js': `import py from 'vite-plugin-py-interfaces'\nexport default ${CONFIG}`,
  'typed.ts': `
    import type { RollupOptions } from 'rollup'
    import py from 'vite-plugin-py-interfaces'
    import { compile } from 'vite-plugin-py-interfaces/api'
    export const config: RollupOptions = ${CONFIG}
    export const code: string | undefined = (await compile('', { target: ['ts'] })).outputs.ts
    // @ts-expect-error
    py({ enums: 'flags' })`,
}

describe.each([
  ['rollup-4.0', process.execPath],
  ['rollup', process.execPath],
  ['rollup-5', tool('node/bin/node')],
])('%s', (name, node) => {
  const create = () => installedApp(FILES, { rollup: tool(name) })
  const rollup = `node_modules/rollup/${JSON.parse(read(tool(name), 'package.json')).bin.rollup}`

  test('builds', () => {
    const app = create()
    run(app, [rollup, '-c'], node)
    expect(read(app, 'out.js')).toContain('admin')
    expect(read(app, 'py-interfaces.d.ts')).toContain('admin')
  })

  test('builds again in watch mode', async () => {
    const app = create()
    await expectRebuilds(app, start(app, [rollup, '-c', '--watch'], node), /created out\.js/, 'out.js')
  })

  test('the plugin fits its config, with no types of Vite or Node', () => {
    const app = create()
    for (const version of name === 'rollup' ? [5, 6, 7] : [7])
      expect(typeErrors(app, version, ['typed.ts'])).toEqual([])
  })
})
