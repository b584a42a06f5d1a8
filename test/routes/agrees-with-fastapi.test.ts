import { join } from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { ROOT } from '../support/root.js'
import { readOperations, realOperations } from './support.js'

const FIXTURES = join(ROOT, 'test/fixtures/routes')
const CASES = [
  ['routers across modules, with prefixes and mounts', 'shop', 'shop.main:app'],
  ['the same, when only the module of the app is included', 'shop/main.py', 'shop.main:app'],
  ['factories, helpers, loops and classes', 'factory', 'factory.main:create_app()'],
  ['lists, dicts and signatures that set-up computes', 'computed', 'computed.main:app'],
  ['settings that change after a router is made, and indirect calls', 'late', 'late.main:app'],
  ['parameters, bodies and dependencies', 'parameters', 'parameters.main:app'],
  ['statuses, response models and response classes', 'responses', 'responses.main:app'],
]

let real
beforeAll(() => void (real = realOperations(FIXTURES, [...new Set(CASES.map(([, , app]) => app))])))

test.each(CASES)('the routes are those of app.openapi(): %s', (_, input, app) => {
  const { operations, stderr } = readOperations(FIXTURES, input)
  expect(stderr).toBe('')
  expect(Object.keys(real[app]).length).toBeGreaterThan(10)
  expect(operations).toEqual(real[app])
})
