import { readdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { TARGETS, complaints, throughPydantic } from '../emit-python/support.js'
import { command, read } from '../support/command.js'
import { scratch } from '../support/files.js'

const SOURCES = {
  'src/base.ts':
    'export enum Role { Admin = "admin" }\nexport interface Entity { id: number; parent?: Entity }',
  'src/shop/types.ts': `import type { Entity, Role } from '../base'\nimport type { Order } from '../order-book'
    export interface User extends Entity { role: Role; orders: Order[] }`,
  'src/order-book.ts': `import type { User } from './shop/types'\nexport interface Order { buyer?: User; at: { x: number } }`,
  'src/staff/types.ts': `import type { Role } from '../base'\nexport interface User { role: Role }`,
}

test.each(TARGETS)('%s writes a module for each input, also where they import one another', (target) => {
  const folder = scratch(SOURCES)
  expect(command(folder, ['src', '-t', target, '-o', 'out/'])).toMatchObject({ status: 0 })
  const names = readdirSync(join(folder, 'out')).toSorted()
  expect(names).toEqual(['base.py', 'order_book.py', 'shop_types.py', 'staff_types.py'])
  const files = Object.fromEntries(names.map((name) => [`out/${name}`, read(folder, `out/${name}`)]))
  expect(files['out/staff_types.py']).toContain('from .base import Role')
  expect(complaints(files)).toEqual([])
  const user = { id: 1, parent: { id: 2 }, role: 'admin', orders: [{ at: { x: 1 } }] }
  const cases = [
    ['out.shop_types', 'User', user],
    ['out.staff_types', 'User', user],
    ['out.order_book', 'Order', { buyer: { ...user, role: 'x' }, at: { x: 1 } }],
  ]
  expect(throughPydantic(files, cases)).toEqual([user, { role: 'admin' }, 'refused'])
})

test('a folder gets Python for TypeScript input, and loses only the modules that it was given', () => {
  const folder = scratch({
    'src/a.ts': 'export type A = 1',
    'src/b.ts': 'export type B = 1',
    'out/mine.py': 'x = 1',
  })
  command(folder, ['src', '-o', 'out/'])
  expect(readdirSync(join(folder, 'out')).toSorted()).toEqual(['a.py', 'b.py', 'mine.py'])
  rmSync(join(folder, 'src/b.ts'))
  command(folder, ['src', '-o', 'out/'])
  expect(readdirSync(join(folder, 'out')).toSorted()).toEqual(['a.py', 'mine.py'])
})

test('a stray Python file does not hide the TypeScript from a Python target', () => {
  const folder = scratch({
    'src/a.ts': 'export interface A { a: 1 }\ninterface B { b: 1 }',
    'src/build.py': 'print(1)',
  })
  expect(command(folder, ['src', '-t', 'py-pydantic', '--select', 'all']).stdout).toMatch(
    /class A\([^]*class B\(/,
  )
  command(folder, ['src', '-o', 'out.py'])
  expect(read(folder, 'out.py')).toContain('class A(TypedDict)')
  expect(command(folder, ['src', '-t', 'ts']).stdout).not.toContain('interface A')
})
