import { expect, test } from 'vitest'
import { read, readFiles } from './support.js'

test('interfaces keep their generics and bases, and mark what they override', async () => {
  const { types, declarations } = await read(`
type Id = string
interface Base<T extends Id = 'x'> { id: T; kind: string; self?: this }
export interface Child extends Base<Id>, Pick<{ a: 1; b: 2 }, 'a'> { kind: 'child' }
export interface Child { merged: true }
export interface Names extends Array<string> {}`)
  expect(types).toEqual({
    Id: 'string',
    'Base<T: Id = "x">': '{id: T, kind: string, self?: Base<T>}',
    Child: 'Base<Id> + {kind: "child", merged: true, a: 1}',
    Names: 'list<string>',
  })
  expect(declarations.Child.output.fields.map((field) => field.overrides)).toEqual([
    true,
    undefined,
    undefined,
  ])
})

test('enums, and the aliases that stand in for them', async () => {
  const { types } = await read(`
export enum Step { First = 1, Second, Both = First | Second }
export const enum One { 'a-b' = 'x' }
export const Role = { ADMIN: 'admin', GUEST: 'guest' } as const
export type Role = (typeof Role)[keyof typeof Role]
export declare namespace Level { const Low: 1; const High: 2; function is(value: any): boolean }
export type Level = 1 | 2
export declare namespace Kind { const Known = 'known' }
export type Kind = string
export type Uses = [One, Step.First, Role]`)
  expect(types).toEqual({
    Step: 'enum(First=1, Second=2, Both=3)',
    One: 'enum(a-b="x")',
    Role: 'enum(ADMIN="admin", GUEST="guest")',
    Level: 'enum(Low=1, High=2)',
    Kind: 'enum(Known="known", string)',
    Uses: '[One, 1, Role]',
  })
})

test('a class gives its public data members', async () => {
  const { types } = await read(`
class Base { id = 0 }
export class Job extends Base {
  static count = 0
  #secret = 1
  private hidden = 1
  constructor(readonly name: string, protected key: string) { super() }
  get label() { return '' }
}`)
  expect(types).toEqual({ Base: '{id: float}', Job: 'Base + {readonly name: string}' })
})

test('namespaces prefix their names, and only exports are roots', async () => {
  const { types } = await read('export namespace Api.V1 { export interface User {} }\ninterface Unused {}')
  expect(types).toEqual({ ApiV1User: '{}' })
})

test('a file without exports gives all its types, also those named like a DOM type', async () => {
  const { types } = await read(
    'interface Comment { text: string }\ndeclare module "m" { export type B = Comment }',
  )
  expect(types).toEqual({ Comment: '{text: string}', B: 'Comment' })
})

test('JSDoc becomes docs', async () => {
  const { declarations } = await read(`
/**
 * A song.
 *
 * Second paragraph.
 * @since 2
 * @deprecated Use Track.
 */
export interface Song {
  /** Its name. */
  title: string
}
export type Draft = Partial<Song>`)
  expect(declarations.Song).toMatchObject({
    doc: 'A song.\n\nSecond paragraph.\n\n@since 2',
    deprecated: 'Use Track.',
    position: { line: 9, column: 18 },
  })
  expect(declarations.Draft.output.fields[0].doc).toBe('Its name.')
})

test('imports lead to other files, packages and the paths of tsconfig.json', async () => {
  const found = await readFiles({
    '/p/src/a.ts': `import type { B as Bee } from './b.js'\nimport * as pkg from 'pkg'\nexport * from '@/c'\nexport type A = [Bee, pkg.D, import('./b').B]`,
    '/p/src/b.ts': Buffer.from('\uFEFFexport interface B {}\r\nexport interface Unused {}', 'utf16le'),
    '/p/src/c/index.ts': 'export type C = 1',
    '/p/node_modules/pkg/package.json': '{ "types": "main.d.ts" }',
    '/p/node_modules/pkg/main.d.ts': 'export type D = 2',
    '/p/tsconfig.json': '{ "files": [], "references": [{ "path": "./tsconfig.app.json" }] }',
    '/p/tsconfig.app.json': '{ "compilerOptions": { /* Vite */ "paths": { "@/*": ["./src/*"] } } }',
  })
  expect(found.types).toEqual({ A: '[B, D, B]', B: '{}', C: '1', D: '2' })
  expect(found.problems).toEqual([])
})

test('a namespace of constants is an enum, also where they are annotated', async () => {
  const { types, problems } = await read(`
export namespace Fault { export const Hot = 41, Cold: number = -Hot, Both = 1 << 2; export const list = [1] }
export type Heat = 1 | 2
export namespace Heat { export const Low: Heat = 1; export const High: Heat = 2 }
export type Kind = string
export namespace Kind { export const Fix: Kind = 'fix'; export const FixAll: Kind = \`\${Fix}.all\` }
export type Code = typeof Fault.Hot`)
  expect(types).toEqual({
    Fault: 'enum(Hot=41, Cold=-41, Both=4)',
    Heat: 'enum(Low=1, High=2)',
    Kind: 'enum(Fix="fix", FixAll="fix.all", string)',
    Code: '41',
  })
  expect(problems).toEqual([])
})

test('what is only behaviour in a base does not hide the fields', async () => {
  const { types, problems } = await read('export interface Shelf extends Iterable<string> { label: string }')
  expect([types, problems]).toEqual([{ Shelf: '{label: string}' }, []])
})

test('outside a field, undefined is null', async () => {
  const { types } = await read(`
export type A = number | undefined
export type List<T> = T[]
export interface B { a: A; b: List<string | undefined>; c?: Blob }`)
  expect(types).toMatchObject({ A: 'float | null', B: '{a?: A, b: List<string | null>, c?: file}' })
})

test('select: all takes what is not exported', async () => {
  const source = 'export type A = 1\ninterface B {}\nnamespace N { type C = 2 }\nfunction helper() {}'
  const { types, problems } = await read(source, { all: true, constants: [] })
  expect([types, problems]).toEqual([{ A: '1', B: '{}', NC: '2' }, []])
})

test('constants are taken by name, or all that are exported', async () => {
  const source = `
export enum Step { First = 1 }
const PAGE_MIN: number = 5
export const PAGE_MAX = PAGE_MIN * 10, PAGE_NOW = Date.now()
export const LIMITS = { PAGE_MIN, 'a-b': [Step.First, null, ...['x']], ...{ on: true } } as const
export const LOOP: any = [LOOP, LOOP]
export namespace Fault { export const Hot = 41 }`
  const always = { Step: 'enum(First=1)', Fault: 'enum(Hot=41)', PAGE_MAX: 'const 50' }
  const named = await read(source, { all: false, constants: ['PAGE_*', 'NOPE'] })
  expect(named.types).toEqual({ ...always, PAGE_MIN: 'const 5' })
  expect(named.messages).toEqual([expect.stringContaining('"NOPE"'), expect.stringContaining('PAGE_NOW')])
  const all = await read(source, { all: false, constants: true })
  expect(all.types).toEqual({ ...always, LIMITS: 'const {"PAGE_MIN":5,"a-b":[1,null,"x"],"on":true}' })
  expect(all.problems).toEqual([])
})
