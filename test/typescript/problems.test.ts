import { expect, test, vi } from 'vitest'
import { memoryFiles } from '../support/read.js'
import { read } from './support.js'

test.each([
  ['export interface A { a: 1; run(): void }', '{a: 1}', '1:28 not-data'],
  ['export interface A { a?: (() => void)[] }', '{}', '1:22 not-data'],
  ['export interface A { a: Promise<1> }', '{}', '1:22 not-data'],
  ['export interface A { a: string | (() => string) }', '{a: string}', '1:22 not-data'],
  ['export type A = () => void', undefined, '1:13 not-data'],
  ['export interface A { a: Error }', '{a: unknown}', '1:22 unsupported-type'],
  ['export interface A { a: Nope }', '{a: unknown}', '1:25 unresolved-name'],
  ['import { B } from "./gone"\nexport type A = B[]', 'list<unknown>', '2:17 unresolved-name'],
  ['export * from "./gone"', undefined, '1:15 unresolved-name'],
  ['export interface A { a?: Nope }', '{a?: unknown}', '1:26 unresolved-name'],
  ['export type A = Partial<{ a: Nope }>', '{a?: unknown}', '1:30 unresolved-name'],
  ['export type A = Partial<{ a: Nope[] }>', '{a?: list<unknown>}', '1:30 unresolved-name'],
  ['export type A = { [k: Nope]: number }', 'map<string, float>', '1:23 unresolved-name'],
  ['export interface A { [k: Nope]: number; a: 1 }', '{a: 1, ...float}', '1:26 unresolved-name'],
  ['interface B { [k: Nope]: 1 }\nexport interface A extends B {}', 'map<string, 1>', '1:19 unresolved-name'],
  ['export type A = Record<Nope, 1>', 'map<unknown, 1>', '1:24 unresolved-name'],
  ['interface B { b: Nope }\nexport type A = B["b"]', 'unknown', '2:13 unresolved-name'],
  [
    'interface B<T> { b: keyof T; c: T | Nope }\nexport type A = Pick<B<1>, "c">',
    '{c: unknown}',
    '1:37 unresolved-name',
  ],
  ['export class A { a = nope() }', '{a: unknown}', '1:18 unresolved-name'],
  ['export function run(): void {}', undefined, '1:17 not-data'],
  ['export const run = () => 1', undefined, '1:14 not-data'],
  ['export interface A extends Array<1> { label: string }', 'list<1>', '1:39 not-data'],
  ['export interface A extends Iterable<1> {}', 'unknown', '1:18 unsupported-type'],
  ['export namespace A { export const B = 1, C = "c".length }', 'enum(B=1)', '1:42 dynamic-value'],
  ['export type A = Nope["a"]', 'unknown', '1:17 unresolved-name'],
  ['export interface A extends Nope { a: 1 }', '{a: 1}', '1:28 unresolved-base'],
  ['export interface A extends A { a: 1 }', '{a: 1}', '1:28 unresolved-base'],
  ['export enum A { B = "b".length }', 'enum(float)', '1:17 dynamic-value'],
  ['export type A = B\ntype B = A', 'B', '1:13 cycle'],
  ['export interface A { a: }', undefined, '1:25 syntax-error'],
  [
    'type Grow<T> = { k: keyof T; next: Grow<[T]> }\nexport type A = Grow<1>',
    'unknown',
    '2:13 limit-exceeded',
  ],
])('%s', async (source, expected, problem) => {
  const { types, problems } = await read(source)
  expect([types.A, problems]).toEqual([expected, [`/p/a.ts:${problem}`]])
})

const nested = (depth) => `export type A = ${'{ a: '.repeat(depth)}1${' }'.repeat(depth)}`

test('deeper nesting than 200 levels is refused, and the next read is unharmed', async () => {
  expect((await read(nested(201))).problems).toEqual(['/p/a.ts:1:13 limit-exceeded'])
  expect((await read(nested(20_000))).problems).toEqual(['/p/a.ts:1:1 limit-exceeded'])
  expect((await read(nested(200))).problems).toEqual([])
})

test('a union of 1,000 members and a chain of 20,000 types are read', async () => {
  const chain = Array.from({ length: 20_000 }, (_, index) => `interface T${index} { next: T${index + 1} }\n`)
  const members = Array.from({ length: 1000 }, (_, index) => index)
  const { model, problems } = await read(
    `export type A = T0\n${chain.join('')}type T20000 = ${members.join('|')}`,
  )
  expect([model.declarations.size, problems]).toEqual([20_002, []])
})

test('without ts-morph, the error says how to install it', async () => {
  vi.resetModules()
  vi.doMock('node:module', () => ({
    createRequire: () => ({
      resolve() {
        throw Object.assign(new Error('Cannot find module'), { code: 'MODULE_NOT_FOUND' })
      },
    }),
  }))
  const { readTypeScript } = await import('../../src/typescript/reader.js')
  const { diagnostics } = await readTypeScript(['/a.ts'], memoryFiles(new Map()))
  vi.doUnmock('node:module')
  expect(diagnostics).toMatchObject([
    { code: 'missing-peer', message: expect.stringContaining('npm install') },
  ])
})
