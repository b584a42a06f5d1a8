import { expect, test } from 'vitest'
import { readRoutes } from './support.js'

const HEAD =
  'from contextlib import asynccontextmanager\nfrom fastapi import *\nfrom pydantic import BaseModel\n'
const withHead = (files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [name, HEAD + text]))

const SHOP = withHead({
  'shop/__init__.py': '',
  'shop/models.py':
    'class Tag(BaseModel): a: int\nclass Order(BaseModel): tag: Tag\nclass Inner(BaseModel): b: int',
  'shop/events.py': '# py-interfaces: export\nclass Shipped(BaseModel): at: int',
  'shop/worker.py':
    'class Order(BaseModel): job: int\nadmin = FastAPI()\n@admin.get("/jobs")\ndef jobs() -> Order: ...',
  'shop/main.py': `from .models import Order
app = FastAPI()
@app.get("/orders")
def orders() -> Order: ...
def create(settings):
    made = FastAPI()
    made.get("/made")(orders)
    if settings.debug: made.get("/debug")(orders)
    return made
class Guard:
    def __init__(self, inner): self.inner = inner
guarded = Guard(app)`,
})

test('only the routes of the entry point are listed, with the types that they use and the marked ones', () => {
  const { paths, model, codes } = readRoutes(
    { ...SHOP, 'shop/broken.py': 'def (' },
    { app: ['shop.main:app'] },
  )
  expect([paths, codes]).toEqual([['GET /orders'], []])
  expect([...model.declarations.values()].map(({ name }) => name).toSorted()).toEqual([
    'Order',
    'Shipped',
    'Tag',
  ])
})

test.each([
  [['shop.main:create'], ['GET /made', 'GET /debug']],
  [['shop.main:guarded'], ['GET /orders']],
  [
    ['shop.main:app', 'shop.worker:admin'],
    ['GET /orders', 'GET /jobs'],
  ],
])('%s gives %s', (app, expected) => {
  expect(readRoutes(SHOP, { app }).paths.toSorted()).toEqual(expected.toSorted())
})

test.each(['shop.main:absent', 'shop.absent:app', 'shop.main:orders'])(
  '%s is an error that lists the applications',
  (entry) => {
    const { diagnostics } = readRoutes(SHOP, { app: [entry] })
    expect(diagnostics).toMatchObject([{ severity: 'error', code: 'bad-app' }])
    expect(diagnostics[0].message).toContain('shop.main:app, shop.worker:admin, shop.main:create')
  },
)

test('routes that are added as the server starts are listed', () => {
  const main = `def late(): ...
@asynccontextmanager
async def lifespan(server):
    server.add_api_route("/a", late)
    yield
app = FastAPI(lifespan=lifespan)
@app.on_event("startup")
def start(): app.add_api_route("/b", late)
def unused(): app.add_api_route("/c", late)`
  expect(readRoutes(withHead({ 'main.py': main }), { app: ['main:app'] }).paths).toEqual(['GET /a', 'GET /b'])
})

test.each(['main:app', 'main:create'])('so are those that coroutines add to %s', (app) => {
  const main = `PLUGINS = []
def late(): ...
async def discover(): PLUGINS.append("/a")
async def fill(router): router.add_api_route("/b", late)
async def make():
    router = APIRouter()
    await fill(router)
    return router
async def wire(server):
    for path in PLUGINS: server.add_api_route(path, late)
    server.include_router(await make())
@asynccontextmanager
async def lifespan(server):
    await discover()
    await wire(server)
    yield
app = FastAPI(lifespan=lifespan)
def create(): return FastAPI(lifespan=lifespan)`
  expect(readRoutes(withHead({ 'main.py': main }), { app: [app] }).paths).toEqual(['GET /a', 'GET /b'])
})

test('middleware that is given the app may add routes, so routers that no app includes are listed', () => {
  const files = withHead({
    'main.py': 'from lazy import Lazy\napp = FastAPI()\napp.add_middleware(Lazy, owner=app)',
    'lazy.py': 'class Lazy:\n    def load(self, module): self.owner.include_router(module.router)',
    'bees.py': 'router = APIRouter()\n@router.get("/bees")\ndef a(): ...',
  })
  const { paths, codes } = readRoutes(files, { app: ['main:app'] })
  expect([paths, codes]).toEqual([['GET /bees'], ['dynamic-route']])
})

test('many warnings about types bring one suggestion of an entry point', () => {
  const noise = [1, 2, 3, 4, 5].map((n) => `class Job${n}(BaseModel): a: Absent${n}`).join('\n')
  const { diagnostics } = readRoutes(withHead({ 'main.py': `app = FastAPI()\n${noise}` }))
  expect(diagnostics.filter(({ code }) => code === 'no-app')).toMatchObject([
    { message: expect.stringContaining("app: 'main:app'") },
  ])
})

test('a key of routePrefixes that matches nothing warns', () => {
  const main = 'import absent\napp = FastAPI()\n@app.get(absent.PATH)\ndef a(): ...'
  const { paths, diagnostics } = readRoutes(withHead({ 'main.py': main }), {
    routePrefixes: { 'absent.PATH': '/a', OTHER: '/b' },
  })
  expect(paths).toEqual(['GET /a'])
  expect(diagnostics).toMatchObject([{ code: 'unused-option', message: expect.stringContaining('OTHER') }])
})

test.each([
  'for info in pkgutil.iter_modules(__path__): add(info.name)',
  'for path in Path(__file__).parent.glob("[!_]*.py"): add(path.stem)',
  'for name in os.listdir(os.path.dirname(__file__)):\n    if name[0] != "_": add(name[:-3])',
])('routers are found by listing a package: %s', (line) => {
  const plugin = (name) => `router = APIRouter()\n@router.get("/${name}")\ndef a(): ...`
  const files = withHead({
    'api/__init__.py': `import importlib, os, pkgutil\nfrom pathlib import Path\napp = FastAPI()\ndef add(name): app.include_router(importlib.import_module(f".{name}", __name__).router, prefix="/v1")\n${line}`,
    'api/bees.py': plugin('bees'),
    'api/hives.py': plugin('hives'),
  })
  const { paths, codes } = readRoutes(files, { app: ['api:app'] })
  expect([paths, codes]).toEqual([['GET /v1/bees', 'GET /v1/hives'], []])
})

test.each([
  'for value in vars(bees).values(): add(value)',
  'for name in dir(bees): add(getattr(bees, name))',
  'for _, value in inspect.getmembers(bees): add(value)',
  'add(__import__("bees", fromlist=["router"]).router)',
  'add(sys.modules["bees"].router)',
  'from bees import *\nfor value in list(globals().values()): add(value)',
])('routers are found among the names of a module: %s', (line) => {
  const files = withHead({
    'main.py': `import bees, inspect, sys\napp = FastAPI()\ndef add(value):\n    if isinstance(value, APIRouter): app.include_router(value, prefix="/v1")\n${line}`,
    'bees.py': 'import os\nSIZE = 3\nrouter = APIRouter()\n@router.get("/bees")\ndef a(): ...',
  })
  const { paths, codes } = readRoutes(files, { app: ['main:app'] })
  expect([paths, codes]).toEqual([['GET /v1/bees'], []])
})

test('a route that only a changed setting adds gives way to one with the same path', () => {
  const main = `import os
app = FastAPI()
if os.getenv("PROXY"):
    @app.get("/a")
    def proxied(): ...
@app.get("/a")
def direct(size: int): ...`
  expect(readRoutes(withHead({ 'main.py': main })).operations['GET /a'].types['query size']).toBe('number')
})
