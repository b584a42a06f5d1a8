import { expect, test } from 'vitest'
import { read } from './support.js'

const GIVEN = `
type Id = string
enum Tone { Low = 'low', High = 'high' }
interface Song { readonly id: Id; tone?: Tone; live: boolean | null }
interface Box<T> { value: T }
type Unbox<T> = T extends Box<infer U> ? U : never
const SIZES = ['s', 'm'] as const
declare const brand: unique symbol
`

test.each([
  ['"b" | "a" | 1 | -2.5 | true | null', '"b" | "a" | 1 | -2.5 | true | null'],
  ['[any, unknown, never, bigint, object, {}]', '[unknown, unknown, never, int, map<string, unknown>, {}]'],
  ['readonly Id[] | Array<number>', 'list<Id> | list<float>'],
  ['(string | undefined)[]', 'list<string | null>'],
  ['[id: Id, n?: number, ...rest: Tone[]]', '[Id, float?, ...Tone]'],
  ['[...[1, 2], ...string[], Id]', '[1, 2, ...string, string]'],
  [
    '[Date, Set<Id>, Map<Id, Song>, Uint8Array, Blob]',
    '[date-time, list<Id>{"uniqueItems":true}, map<Id, Song>, binary, file]',
  ],
  ['Record<Id, Song>', 'map<Id, Song>'],
  ['{ [key: number]: Id }', 'map<int, Id>'],
  ['{ a: 1; [key: string]: number }', '{a: 1, ...float}'],
  ['Record<string, never>', '{closed}'],
  ['Record<Tone, number>', '{low: float, high: float}'],
  ['Partial<Record<Tone, number>>', 'map<Tone, float>'],
  ['{ a: string | undefined; b?: undefined; "c-d": 1 }', '{a?: string, b?: never, c-d: 1}'],
  ['Partial<Song>', '{readonly id?: Id, tone?: Tone, live?: boolean | null}'],
  ['Required<Pick<Song, "tone">>', '{tone: Tone}'],
  ['Readonly<Omit<Song, "id" | "tone">>', '{readonly live: boolean | null}'],
  ['{ -readonly [K in "id" as `${K}s`]: Song[K][] }', '{ids: list<string>}'],
  ['keyof Box<1> | Song["tone"]', '"value" | Tone | null'],
  ['Tone.Low | Exclude<1 | 2, 2>', '"low" | 1'],
  ['Unbox<Box<Song>>', 'Song'],
  ['Box<void>', 'Box<null>'],
  ['`on${"Up" | "Down"}` | `id-${number}`', '"onUp" | "onDown" | string'],
  ['(typeof SIZES)[number]', '"s" | "m"'],
  ['[string & { [brand]: 1 }, number & { __brand: "n" }, string & {}]', '[string, float, string]'],
  ['Song & { live: true; n: 1 }', 'Song + {live: true, n: 1}'],
  ['(Box<1> & { b: 2 })[]', 'list<{value: 1, b: 2}>'],
  ['({ k: 1 } | { k: 2 }) & { k: 2 | 3 }', '{k: 2}'],
  ['string | A[] | { [key: string]: A }', 'string | list<A> | map<string, A>'],
])('reads %s', async (source, expected) => {
  expect(await read(`${GIVEN}export type A = ${source}`)).toMatchObject({
    types: { A: expected },
    problems: [],
  })
})

test('a generic that computes with its parameters is expanded where it is used', async () => {
  const { types, problems } = await read(`
export type Loose<T> = { [K in keyof T]?: T[K] extends object ? Loose<T[K]> : T[K] }
interface Tree { size: number; left: Tree }
export interface Edit<T> { before: T; change: Partial<T> }
export interface Uses { a: Loose<Tree>; b: Edit<{ n: 1 }> }`)
  expect(types).toEqual({
    'Edit<T>': '{before: T, change: unknown}',
    Uses: '{a: LooseTree, b: {before: {n: 1}, change: {n?: 1}}}',
    LooseTree: '{size?: float, left?: LooseTree}',
  })
  expect(problems).toEqual(['/p/a.ts:2:13 unsupported-type', '/p/a.ts:4:39 unsupported-type'])
})

test('a computed type that merely passes a parameter on stays generic', async () => {
  const { types } = await read(
    `interface Page<T> { items: T[]; next: string }\nexport type Last<T> = Omit<Page<T>, 'next'>`,
  )
  expect(types).toEqual({ 'Last<T>': '{items: list<T>}' })
})
