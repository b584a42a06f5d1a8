import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { command } from '../support/command.js'
import { scratch } from '../support/files.js'
import { ROOT } from '../support/root.js'
import { tsc } from '../support/tsc.js'
import { realAnswers } from './support.js'

const FIXTURES = join(ROOT, 'test/fixtures/inferred')
const APPS = ['values', 'traps', 'objects', 'rows', 'statuses']

test('tsc takes each real answer for its inferred type, and the SDK compiles', () => {
  const real = realAnswers(FIXTURES, APPS)
  const files = APPS.flatMap((name) => {
    const cwd = scratch({ 'main.py': readFileSync(join(FIXTURES, `${name}.py`), 'utf8') })
    const write = (target) => command(cwd, ['main.py', '-t', target, '--infer', 'all']).stdout
    const checks = real[name]
      .filter(({ status, media }) => status === 200 && media === 'application/json')
      .map(({ path, body }, at) => `export const sent${at}: Sent<'${path}'> = ${JSON.stringify(body)}`)
    const sent = `type Sent<P extends keyof paths> = paths[P]['get']['responses'][200] extends { content: { 'application/json': infer T } } ? T : never`
    return [
      [`${name}.ts`, [write('routes'), sent, ...checks].join('\n')],
      [`${name}-sdk.ts`, write('sdk')],
    ]
  })
  expect(tsc(Object.fromEntries(files), { packages: ['openapi-fetch'] })).toEqual([])
})
