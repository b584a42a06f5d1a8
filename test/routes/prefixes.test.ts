import { expect, test } from 'vitest'
import { readRoutes } from './support.js'

const backend = (prefix) => ({
  'config.py': `
    import os
    from pydantic_settings import BaseSettings
    class Settings(BaseSettings):
        root: str
        known: str = "/known"
    settings = Settings()
    def get_settings(): return Settings()
    ROOT = os.environ["API_ROOT"]
  `,
  'main.py': `
    import os
    from fastapi import APIRouter, FastAPI
    from config import ROOT, get_settings, settings
    app, router, empty = FastAPI(), APIRouter(), APIRouter()
    @router.get("/a")
    def a(): ...
    @router.get("/b")
    def b(): ...
    app.include_router(router, prefix=${prefix})
    app.include_router(empty, prefix=os.environ["NO_ROUTES_HERE"])
  `,
})

test.each([
  ['settings.root', 'settings.root', ''],
  ['get_settings().root', 'get_settings().root', ''],
  ['f"{settings.root}/v1"', 'settings.root', '/v1'],
  ['ROOT + "/v1"', 'ROOT', '/v1'],
  ['os.getenv("API_ROOT")', 'os.getenv(API_ROOT)', ''],
  ['"/%s" % settings.root', 'main:9', ''],
])('the prefix %s warns once, and the key in the warning supplies it', (prefix, key, rest) => {
  const unknown = readRoutes(backend(prefix))
  expect(unknown.codes).toEqual(['dynamic-prefix'])
  expect(unknown.diagnostics[0].message).toContain(`routePrefixes: { '${key}': `)
  expect(unknown.paths).toEqual([`GET ${rest}/a`, `GET ${rest}/b`])

  const given = readRoutes(backend(prefix), { routePrefixes: { [key]: '/api' } })
  expect(given.codes).toEqual([])
  expect(given.paths).toEqual([`GET /api${rest}/a`, `GET /api${rest}/b`])
})

test('the option wins over a default, and takes the dotted name of a constant', () => {
  const routePrefixes = { 'settings.known': '/live', 'config.ROOT': '/root' }
  expect(readRoutes(backend('settings.known')).paths[0]).toBe('GET /known/a')
  expect(readRoutes(backend('ROOT + settings.known'), { routePrefixes }).paths[0]).toBe('GET /root/live/a')
})

test('a warning does not show the arguments of a call', () => {
  const { diagnostics } = readRoutes(backend('vault.read("hunter2")'))
  expect(diagnostics).toHaveLength(1)
  expect(diagnostics[0].message).not.toContain('hunter2')
})
