import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { dataclass } from '../support/backend.js'
import { read } from '../support/command.js'
import { writeFiles } from '../support/files.js'
import { ROOT } from '../support/root.js'
import { HOST_NODE, hostApp, run } from './support.js'

const GENERATE = [
  'node_modules/vite-plugin-py-interfaces/dist/cli.js',
  ...'api --dts src/py-interfaces.d.ts --snapshot src/api.snapshot'.split(' '),
  ...[
    'ts=src/api.ts',
    'zod=src/zod.ts',
    'routes=src/routes.ts',
    'ts=src/modules',
    'jsonschema=json/schema.json',
  ].flatMap((each) => ['--outputs', each]),
]
const PRETTIER = 'node_modules/prettier/bin/prettier.cjs'

let app
beforeAll(() => {
  app = hostApp({
    'api/shop.py': read(ROOT, 'test/fixtures/matrix/shop.py'),
    'api/values.py': read(ROOT, 'test/fixtures/wire/pydantic_structure.py'),
    // A file in which no linter finds anything, so that a directive could be reported as unused.
    'api/plain.py': dataclass('Plain'),
    'eslint.config.js': `
      import js from '@eslint/js'
      import ts from 'typescript-eslint'
      export default [js.configs.recommended, ...ts.configs.recommended]`,
  })
  run(app, GENERATE)
})

const sources = () =>
  readdirSync(join(app, 'src'), { recursive: true })
    .filter((name) => name.includes('.'))
    .map((name) => read(app, `src/${name}`))

test.each([
  ['Prettier', [PRETTIER, '--write']],
  ['Biome', ['node_modules/@biomejs/biome/bin/biome', 'check', '--write', '--error-on-warnings']],
  ['oxfmt', [join(ROOT, 'node_modules/oxfmt/bin/oxfmt')]],
  ['ESLint', ['node_modules/eslint/bin/eslint.js', '--fix', '--max-warnings', '0']],
  ['oxlint', [join(ROOT, 'node_modules/oxlint/bin/oxlint'), '--fix', '--deny-warnings']],
])('%s neither changes nor reports the generated files', (_, args) => {
  const before = sources()
  expect(before.length).toBeGreaterThan(7)
  run(app, [...args, 'src'], HOST_NODE)
  expect(sources()).toEqual(before)
})

test('JSON that Prettier has formatted, and TypeScript without its semicolons, are current and stay so', () => {
  const texts = () => [read(app, 'json/schema.json'), read(app, 'src/zod.ts')]
  const generated = texts()
  run(app, [PRETTIER, '--write', '--no-semi', 'json', 'src'], HOST_NODE)
  const formatted = texts()
  formatted.forEach((text, index) => expect(text).not.toBe(generated[index]))
  run(app, [...GENERATE, '--check'])
  run(app, GENERATE)
  expect(texts()).toEqual(formatted)
})

test('a comment above the header does not stop generation', () => {
  const file = 'src/py-interfaces.d.ts'
  writeFiles(app, {
    [file]: `/* eslint-disable */\n// @ts-nocheck\n${read(app, file)}`,
    'api/plain.py': dataclass('Renamed'),
  })
  run(app, GENERATE)
  expect(read(app, file)).toContain('Renamed')
})
