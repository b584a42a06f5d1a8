import { expect, test } from 'vitest'
import { writeRoutes } from '../../src/emit/typescript/standalone-routes.js'
import { DEFAULT_WRITER_OPTIONS } from '../../src/emit/options.js'
import { tsc } from '../support/tsc.js'
import { readRoutes } from './support.js'

const SOURCES = {
  'handlers.py': `
    from dataclasses import dataclass
    @dataclass
    class Ask:
        word: str
        limit: int = 5
    def spell(context, request: Ask) -> list[Ask]: ...
    def count(text: str) -> "int": ...
    def untyped(request): ...
  `,
  'table.py': `
    import handlers
    from handlers import count
    BASE = "/api"
    apis = {"/api/spell": handlers.spell, f"{BASE}/count": count, "/api/untyped": handlers.untyped}
    apis["/api/later"] = count
    commands = {"count": count}
    parsers = {"text/plain": count}
  `,
}

test('a dict from URLs to annotated functions gives members of Apis, and other dicts do not', () => {
  const { model, codes } = readRoutes(SOURCES, { include: ['table.py'] })
  expect(codes).toEqual([])
  const check = `
    import type { Equal } from './equal'
    import type { Apis } from './routes'
    type Spell = Extract<Apis, { url: '/api/spell' }>
    export const urls: Equal<Apis['url'], '/api/spell' | '/api/count' | '/api/later'> = true
    export const request: Equal<Spell['request'], { word: string; limit?: number }> = true
    export const response: Equal<Spell['response'], { word: string; limit: number }[]> = true
    export const count: Equal<Extract<Apis, { url: '/api/count' }>['response'], number> = true
  `
  expect(tsc({ 'routes.ts': writeRoutes(model, DEFAULT_WRITER_OPTIONS), 'check.ts': check })).toEqual([])
})
