import { join } from 'node:path'
import { expect, test } from 'vitest'
import { command } from '../support/command.js'
import { runPython } from '../support/python.js'
import { ROOT } from '../support/root.js'
import { tsc } from '../support/tsc.js'

const FIXTURE = join(ROOT, 'test/fixtures/routes/filters')

test('each real response fits the type of its route, and only the plain one fits the plain model', () => {
  const sent = Object.entries(JSON.parse(runPython(['main.py'], { cwd: FIXTURE })))
  expect(sent).toHaveLength(9)
  const { stdout, stderr } = command(FIXTURE, ['main.py', '-t', 'routes'])
  expect(stderr).toBe('')
  const lines = sent.flatMap(([url, body]) => [
    `void (${JSON.stringify(body)} satisfies Sent<'${url}'>)`,
    ...(url === '/whole'
      ? []
      : ['// @ts-expect-error', `void (${JSON.stringify(body)} satisfies Sent<'/whole'>)`]),
  ])
  const check = `
    import type { Equal } from './equal'
    import type { Apis } from './routes'
    type Sent<Url> = Extract<Apis, { url: Url }>['response']
    export const unset: Equal<Sent<'/unset'>['branches'][0]['leaf'], { leafShape?: string; note: string | null }> = true
    export const none: Equal<Sent<'/none'>['leaf'], { leafShape: string; note?: string }> = true
    export const included: Equal<keyof Sent<'/include'>, 'depth' | 'leaf'> = true
    ${lines.join('\n')}
  `
  expect(tsc({ 'routes.ts': stdout, 'check.ts': check })).toEqual([])
  // A model that the options do not change keeps its name.
  expect(stdout).toContain('root: Root\n')
})
