/** Accepting warnings, how many are shown, and those about options that do nothing. */

import { expect, test } from 'vitest'
import { compile } from '../../src/api.js'
import { createGenerator } from '../../src/project/generator.js'
import { pluginTasks } from '../../src/project/options/tasks.js'
import { digest } from '../../src/project/reporting/digest.js'
import { BROKEN, dataclass } from '../support/backend.js'
import { command } from '../support/command.js'
import { scratch, writeFiles } from '../support/files.js'

const found = async (source, options) =>
  (await compile(source, options)).diagnostics.map(
    ({ severity, code, position }) => `${severity} ${code}${position ? ` ${position.line}` : ''}`,
  )

/** Its first field is on line 6. */
const order = (...fields) => dataclass('Order', fields)

test('allow lets strict pass, for the codes that it names and for no error', async () => {
  const options = { strict: true, allow: 'unresolved-name' }
  expect(await found(order('a: Lost'), { strict: true })).toEqual(['error unresolved-name 6'])
  expect(await found(order('a: Lost'), options)).toEqual([])
  expect(
    await found(dataclass('Order', ['a: Lost', 'b: Callable'], 'from typing import Callable'), options),
  ).toEqual(['error unsupported-type 7'])
  expect(await found(BROKEN, { allow: 'syntax-error' })).toEqual(['error syntax-error 3'])
})

test.each([
  ['on its line', ['a: Lost  # py-interfaces: allow unresolved-name'], []],
  ['among others', ['a: Lost  # noqa # py-interfaces: allow cycle, unresolved-name (made at run time)'], []],
  ['just above', ['# py-interfaces: allow unresolved-name', '# It is a plug-in.', 'a: Lost'], []],
  ['not on the next field', ['a: Lost  # py-interfaces: allow unresolved-name', 'b: Gone'], [7]],
  ['not for the same cause elsewhere', ['a: Lost  # py-interfaces: allow unresolved-name', 'b: Lost'], [7]],
  ['not under another code', ['a: Lost  # py-interfaces: allow cycle'], [6]],
  ['not in a string', ['a: Lost = "# py-interfaces: allow unresolved-name"'], [6]],
])('a comment accepts a warning %s', async (_, fields, lines) => {
  expect(await found(order(...fields), { strict: true })).toEqual(
    lines.map((line) => `error unresolved-name ${line}`),
  )
})

test('a comment takes effect, and loses it, on a save', async () => {
  const folder = scratch({ 'api/order.py': order('a: Lost') })
  const generator = await createGenerator(pluginTasks({ include: 'api', strict: true }, folder, []))
  const results = [(await generator.run()).ok]
  for (const comment of ['  # py-interfaces: allow unresolved-name', '']) {
    writeFiles(folder, { 'api/order.py': order(`a: Lost${comment}`) })
    await generator.refresh()
    results.push((await generator.run()).ok)
  }
  expect(results).toEqual([false, true, false])
})

test('an entry that matches nothing warns, also from the cache, and does not fail strict', () => {
  const folder = scratch({ 'order.py': order('a: Lost', 'b: Money'), 'node_modules/.keep': '' })
  const flags = ['--strict', '--allow', 'unresolved-name,unresolved-nam', '--type-map', 'Money=string']
  const args = ['order.py', ...flags, '--type-map', 'shop.Mone=string']
  const first = command(folder, args)
  expect(first.status).toBe(0)
  expect(first.stderr.trim().split('\n')).toEqual([
    expect.stringMatching(
      /^warning: allow: .*"unresolved-nam".*Did you mean "unresolved-name".*\[unused-option\]$/,
    ),
    expect.stringMatching(/^warning: typeMap: "shop\.Mone" matches nothing.*\[unused-option\]$/),
  ])
  expect(command(folder, args)).toEqual(first)
  expect(command(folder, [...args, '--allow', 'unused-option']).stderr).toBe('')
})

test('a typeMap key with the right name in a wrong module warns', () => {
  const folder = scratch({
    'shop.py':
      'from pydantic import BaseModel\nclass Money: ...\nclass Order(BaseModel):\n  a: int\n  b: Money',
  })
  const stderr = (...keys) =>
    command(folder, ['shop.py', ...keys.flatMap((key) => ['--type-map', `${key}=string`])]).stderr
  expect(stderr('shop.Money', 'shop.Order.a')).toBe('')
  expect(stderr('cart.Money')).toMatch(/"cart\.Money" matches no type.*"shop\.Money".*\[unused-option\]/)
  expect(stderr('cart.Order.a')).toMatch(/"cart\.Order\.a" matches no type.*"shop\.Order\.a"/)
})

test("an entry is in use if any output uses it, and a preset's types are not the user's", async () => {
  const folder = scratch({ 'api/user.py': dataclass('User'), 'jobs/order.py': order('a: Lost', 'b: Money') })
  const options = {
    include: 'api',
    preset: 'ts-type',
    allow: 'unresolved-name',
    typeMap: { Money: 'string' },
    outputs: [{ include: 'jobs', output: 'jobs.ts' }],
  }
  const generator = await createGenerator(pluginTasks(options, folder, []))
  expect(await generator.run()).toMatchObject({ ok: true, diagnostics: [] })
})

test('an empty result says what is lacking, and is no failure', async () => {
  const folder = scratch({ 'empty.py': 'x = 1\n', 'user.py': dataclass('User') })
  const says = (text) => ({
    status: 0,
    stderr: expect.stringMatching(`^info: No ${text} were found.*empty-result`),
  })
  expect(command(folder, ['empty.py', '--strict'])).toMatchObject(says('types'))
  expect(command(folder, ['user.py', '-t', 'sdk'])).toMatchObject(says('routes'))
  expect(command(folder, ['empty.py', '--dts', 'a.d.ts'])).toMatchObject(says('types or routes'))
  expect(command(folder, ['user.py', '--dts', 'a.d.ts']).stderr).toBe('')
  expect(await found('x = 1')).toEqual(['info empty-result'])
})

test('a terminal shows the first few warnings of each code, and a log or verbose shows all', () => {
  const many = (severity, code, count) =>
    Array.from({ length: count }, (_, index) => ({ severity, code, message: `${code} ${index}` }))
  const all = [
    ...many('warning', 'cycle', 9),
    ...many('warning', 'not-data', 4),
    ...many('error', 'bad-rename', 5),
  ]
  const shown = (verbose, isTerminal) => digest(all, [{ settings: { verbose } }], isTerminal)
  expect(shown(false, true)).toEqual([
    ...all.slice(0, 3),
    { severity: 'warning', code: 'cycle', message: expect.stringMatching(/^And 6 more.*verbose/) },
    ...all.slice(9),
  ])
  expect([shown(true, true), shown(false, false)]).toEqual([all, all])
})

test('--verbose lists every pair of a name collision', () => {
  const modules = ['a', 'b', 'c', 'd', 'e']
  const folder = scratch(Object.fromEntries(modules.map((name) => [`${name}.py`, dataclass('User')])))
  expect(command(folder, ['.']).stderr).toMatch(
    /and 2 more\..*verbose option lists them all\. \[name-collision\]\n$/,
  )
  const { stderr } = command(folder, ['.', '--verbose'])
  for (const name of modules) expect(stderr).toContain(`info: ${name}.User is ${name.toUpperCase()}User`)
})
