/** Each row of "What reaches the browser" in docs/plugin.md, by markers that are planted in a backend. */

import { join } from 'node:path'
import { Ajv } from 'ajv'
import { Ajv2020 } from 'ajv/dist/2020.js'
import { build } from 'vite'
import { expect, test } from 'vitest'
import pyInterfaces from '../../src/index.js'
import { read } from '../support/command.js'
import { dedent, scratch } from '../support/files.js'
import { tsc } from '../support/tsc.js'

const BACKEND = dedent(`
  from enum import Enum
  from typing import Literal
  from pydantic import BaseModel, Field
  from sqlmodel import SQLModel

  SECRET = "mark_secret"
  PAGE_TITLE = "mark_constant"
  CODE = "mark_pattern"

  class Role(Enum):
      ADMIN = "mark_member"

  class User(BaseModel):
      """mark_docstring"""
      # mark_comment
      mark_source_name: str = Field("mark_default", alias="mark_key", pattern=f"^{CODE}$")
      kind: Literal["mark_literal"]
      role: Role
      friends: list["User"]

      def token(self):
          return "mark_body" + SECRET

  class Row(SQLModel, table=True):
      """mark_row_docstring"""
      mark_hashed_password: str
`)

async function bundle(main, options = {}) {
  const root = scratch({ 'api/mark_module.py': BACKEND, 'main.js': main }, ['zod'])
  const [{ output }] = await build({
    root,
    configFile: false,
    logLevel: 'silent',
    plugins: [pyInterfaces({ include: 'api', constants: 'PAGE_*', snapshot: 'api.snapshot', ...options })],
    build: {
      write: false,
      lib: { entry: join(root, 'main.js'), formats: ['es'] },
      rolldownOptions: { external: ['zod'] },
    },
  })
  return { root, code: output[0].code }
}

const markersIn = (text) => [...new Set(text.match(/(?<=mark_)\w+/g))].toSorted()
const OF_USER = ['key', 'literal', 'member', 'pattern']
const OF_ALL = [...OF_USER, 'docstring', 'hashed_password', 'row_docstring']

test.each([
  ['*', '', ['constant', 'member']],
  ['{ Role }', '', ['member']],
  ['*', '/routes', []],
  ['{ UserSchema }', '/zod', OF_USER],
  ['*', '/zod', [...OF_USER, 'hashed_password']],
  ['{ UserSchema }', '/schema', [...OF_USER, 'docstring']],
  ['{ RoleSchema }', '/schema', ['member']],
  ['{ default }', '/schema', OF_ALL],
])('%s from virtual:py-interfaces%s bundles %j', async (names, subpath, expected) => {
  const { code } = await bundle(`export ${names} from 'virtual:py-interfaces${subpath}'`)
  expect(markersIn(code)).toEqual(expected.toSorted())
})

test('the snapshot holds nothing that the modules do not', async () => {
  const { root } = await bundle('export {}')
  expect(markersIn(read(root, 'api.snapshot'))).toEqual([...OF_ALL, 'constant'].toSorted())
})

test.each([
  ['2020-12', Ajv2020],
  ['07', Ajv],
])("one type's JSON Schema validates by itself in draft %s, and is typed", async (draft, Validator) => {
  const main = `export { UserSchema } from 'virtual:py-interfaces/schema'`
  const { root, code } = await bundle(main, { draft })
  const { UserSchema } = await import(`data:text/javascript,${encodeURIComponent(code)}`)
  const isUser = new Validator().compile(UserSchema)
  const user = { mark_key: 'mark_pattern', kind: 'mark_literal', role: 'mark_member', friends: [] }
  expect(isUser({ ...user, friends: [user] })).toBe(true)
  expect(isUser({ ...user, friends: [{ ...user, role: 'nobody' }] })).toBe(false)
  const use = `import { UserSchema } from 'virtual:py-interfaces/schema'\nUserSchema.$ref satisfies string`
  expect(
    tsc({ 'types.d.ts': read(root, 'py-interfaces.d.ts'), 'use.ts': use }, { packages: ['zod'] }),
  ).toEqual([])
})
