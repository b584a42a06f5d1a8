import { readdirSync } from 'node:fs'
import { expect, test } from 'vitest'
import { compile, formatDiagnostic, generate } from '../../src/api.js'
import { BROKEN, dataclass } from '../support/backend.js'
import { scratch } from '../support/files.js'

test('files give several targets in one call, and nothing is written', async () => {
  const root = scratch({ 'api/a.py': dataclass('User'), 'node_modules/.keep': '' })
  const result = await generate({ root, include: 'api', target: ['ts', 'json-schema'] })
  expect(result).toMatchObject({
    ok: true,
    code: expect.stringContaining('export interface User'),
    diagnostics: [],
  })
  expect(JSON.parse(result.outputs['json-schema']).$defs).toHaveProperty('User')
  expect(readdirSync(root, { recursive: true })).toHaveLength(4)
})

test('a type that only the input view uses stays out of the output view, from text as from files', async () => {
  const source = `from pydantic import BaseModel, Field
class _Draft(BaseModel): text: str
class Post(BaseModel): draft: _Draft = Field(exclude=True)`
  const { code } = await compile(source)
  expect(code.match(/(?<=interface )\w+/g)).toEqual(['Post'])
  expect((await generate({ root: scratch({ 'models.py': source }), include: '.' })).code).toBe(code)
  expect((await compile(source, { view: 'input' })).code).toContain('interface _Draft')
})

test('texts import each other', async () => {
  const { code, diagnostics } = await compile({
    'shop/__init__.py': '',
    'shop/order.py': dataclass('Order', ['buyer: User'], 'from .user import User'),
    'shop/user.py': dataclass('User'),
  })
  expect({ code, diagnostics }).toEqual({ code: expect.stringContaining('buyer: User'), diagnostics: [] })
})

test.each([
  ['typelang', 'type User = { id: int }', 'export interface User'],
  ['markdown', '# Types\n\n```typelang\ntype User = { id: int }\n```\n', 'export interface User'],
  ['typescript', 'export interface User { id: number }', 'class User(TypedDict)'],
])('a text in %s gets its default target', async (language, source, expected) => {
  expect((await compile(source, { language })).code).toContain(expected)
})

test('bad source is a diagnostic with its position', async () => {
  const result = await compile({ 'shop/a.py': BROKEN }, { target: 'ts' })
  expect(result).toMatchObject({ ok: false, code: '', outputs: {} })
  expect(formatDiagnostic(result.diagnostics[0])).toMatch(/^shop\/a\.py:3:\d+: error: .* \[syntax-error\]$/)
})

test("an exception in the user's function is a diagnostic too", async () => {
  const { ok, diagnostics } = await compile(dataclass('User'), { select: () => JSON.parse('{') })
  expect({ ok, diagnostics }).toMatchObject({
    ok: false,
    diagnostics: [{ message: expect.stringContaining('JSON') }],
  })
})

test('wrong options throw', async () => {
  await expect(compile('', { targets: ['ts'] })).rejects.toThrow('Did you mean "target"?')
  await expect(generate({})).rejects.toThrow('with the include option')
})
