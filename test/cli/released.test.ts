/** The files in fixtures/released were written by version 0.1.0. */

import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { dataclass } from '../support/backend.js'
import { command, read } from '../support/command.js'
import { scratch, writeFiles } from '../support/files.js'
import { ROOT } from '../support/root.js'

const RELEASED = join(ROOT, 'test/fixtures/released')
const TARGETS = [
  ['ts', 'api.ts'],
  ['zod', 'zod.ts'],
  ['jsonschema', 'schema.json'],
]

test.each(TARGETS)('-t %s prints what it did', (target, file) => {
  expect(command(RELEASED, ['api', '-t', target, '--no-cache']).stdout).toBe(read(RELEASED, file))
})

test('its files are updated and keep every line, also on a machine that lacks a package', () => {
  const folder = scratch({}, ['zod'])
  cpSync(RELEASED, folder, { recursive: true })
  writeFiles(folder, { 'api/till.py': dataclass('Till', ['key: ObjectId'], 'from bson import ObjectId') })
  const outputs = TARGETS.flatMap((pair) => ['--outputs', pair.join('=')])
  expect(command(folder, ['api', '--dts', 'types.d.ts', ...outputs]).status).toBe(0)
  for (const file of ['types.d.ts', ...TARGETS.map(([, file]) => file)]) {
    const text = read(folder, file)
    expect(text).toContain('Till')
    for (const line of read(RELEASED, file).split('\n').slice(2)) expect(text).toContain(line)
  }
})
