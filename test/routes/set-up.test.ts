import { expect, test } from 'vitest'
import { dedent } from '../support/files.js'
import { readPython } from '../support/read.js'
import { readRoutes } from './support.js'

const source = (text) => `from fastapi import *\nfrom pydantic import BaseModel\n${dedent(text)}`
const read = (text, options) => readRoutes(source(text), options)

test('a router that no app includes gives routes, and so does a helper that nothing calls', () => {
  const { paths, codes } = read(`
    router = APIRouter(prefix="/alone")
    @router.get("/a")
    def a(): ...
    def plug_in(app: FastAPI):
        @app.get("/plugged")
        def b(): ...
    class Controller:
        def __init__(self):
            self.router = APIRouter(prefix="/class")
        def mount(self):
            self.router.add_api_route("/c", self.c)
        def c(self): ...
  `)
  expect(paths.toSorted()).toEqual(['GET /alone/a', 'GET /class/c', 'GET /plugged'])
  expect(codes).toEqual([])
})

test('an app that a test builds adds no routes', () => {
  const { paths } = readRoutes({
    'main.py': source(`
      app, router = FastAPI(), APIRouter()
      @router.get("/a")
      def a(): ...
      app.include_router(router, prefix="/api")
    `),
    'test_main.py': source(`
      from main import router
      def test_a():
          FastAPI().include_router(router)
    `),
  })
  expect(paths).toEqual(['GET /api/a'])
})

test('of two routes with one path the first counts, and it carries its docs', () => {
  const { model } = read(`
    app = FastAPI()
    @app.get("/a", summary="First", deprecated=True)
    def first():
        """For clients.\\f For us."""
    @app.get("/a")
    def second(): ...
  `)
  expect(model.routes).toMatchObject([{ doc: 'First\n\nFor clients.', deprecated: '' }])
})

test('a class-based view loses its self and gains the dependencies of its class', () => {
  const { operations } = read(`
    router = APIRouter()
    def user(token: str): ...
    class View:
        me: object = Depends(user)
        title: str
        @router.get("/a")
        def a(self, page: int = 1): ...
  `)
  expect(operations['GET /a'].outline.filter((part) => part.startsWith('query'))).toEqual([
    'query page?',
    'query token',
  ])
})

test('types come along with the routes that use them, and only when routes are asked for', () => {
  const sources = {
    'schemas.py': source('class Sent(BaseModel):\n  a: int\nclass Hidden(BaseModel):\n  a: Missing'),
    'main.py': source(`
      from typing import Annotated
      from schemas import Hidden, Sent
      Limit = Annotated[int, Query(le=5)]
      app = FastAPI()
      @app.get("/a")
      def a(limit: Limit) -> Sent: ...
      @app.get("/b", include_in_schema=False)
      def b() -> Hidden: ...
    `),
  }
  const { model, codes } = readRoutes(sources, { include: ['main.py'] })
  expect([...model.names.values()].toSorted()).toEqual(['HTTPValidationError', 'Sent', 'ValidationError'])
  expect(model.routes[0].parameters[0].type.constraints).toEqual({ maximum: 5 })
  expect(codes).toEqual([])
  expect(readPython(sources, { include: ['main.py'] }).model.names.size).toBe(0)
})

test("FastAPI's error types give way to the user's", () => {
  const { model, codes } = read(`
    class ValidationError(BaseModel):
        mine: int
    app = FastAPI()
    @app.post("/a")
    def a(error: ValidationError): ...
  `)
  expect(model.names.get(model.routes[0].body.type.id)).toBe('ValidationError')
  expect([...model.names.values()].toSorted()).toEqual([
    'HTTPValidationError',
    'ValidationError',
    'ValidationError_',
  ])
  expect(codes).toEqual([])
})

test('what cannot be read warns once, and the rest of the routes stay', () => {
  const { paths, diagnostics } = read(`
    from absent import guard, plugin, CODE, ERRORS, VERBS, OPTIONS, TERSE
    app = FastAPI()
    app.include_router(plugin.router)
    @app.get("/a", dependencies=[Depends(guard)], status_code=CODE, responses=ERRORS)
    @app.api_route("/b", methods=VERBS)
    @app.get("/c", response_model=int, response_model_exclude_none=TERSE)
    @app.put("/d", **OPTIONS)
    def a(user=Depends(guard)): ...
  `)
  expect(paths.toSorted()).toEqual(['GET /a', 'GET /c', 'PUT /d'])
  expect(
    diagnostics.map(
      ({ code, message }) => `${code} ${/plugin|guard|CODE|ERRORS|VERBS|TERSE|app.put/.exec(message)}`,
    ),
  ).toEqual([
    'dynamic-route plugin',
    'unresolved-dependency guard',
    'dynamic-route CODE',
    'dynamic-route ERRORS',
    'dynamic-route VERBS',
    'dynamic-route TERSE',
    'dynamic-route app.put',
  ])
})

test.each([
  ['app.get = absent.wrap(app.get)\n@app.get("/b")\ndef b(): ...', 'absent.wrap cannot be found'],
  ['exec("app.get(\'/b\')(a)")', 'exec(…)'],
  ['app.include_router(APIRouter(routes=[absent.a]))', 'absent.a cannot be found'],
  [
    'from starlette.routing import Mount\napp.include_router(APIRouter(routes=[Mount("/a", absent.files())]))',
    undefined,
  ],
  ['router = absent.Router()\n@router.get("/b")\ndef b(): ...', 'absent.Router cannot be found'],
  ['class Mine(absent.Router): ...\n@Mine().post("")\ndef b(): ...', 'absent.Router cannot be found'],
  ['absent.make().include_router(APIRouter())', 'absent.make cannot be found'],
  ['app.mount("/admin", absent.admin)', 'absent.admin cannot be found'],
  [
    'users = absent.Users[int]()\napp.include_router(users.a())\napp.include_router(users.b())',
    'absent.Users',
  ],
  [
    'found = []\nfor each in absent.scan():\n  found.append(each)\nfor r in found: app.include_router(r)',
    'absent.scan',
  ],
  [
    'def make():\n  def f(): ...\n  f.__signature__ = absent.s\n  return f\napp.get("/f")(make())',
    'absent.s cannot be found',
  ],
  [
    'def paged(f):\n  f.__signature__ = absent.s.replace(parameters=[])\n  return f\n@app.get("/b")\n@paged\ndef b(): ...\n@app.get("/c")\n@paged\ndef c(): ...',
    'absent.s.replace cannot be found',
  ],
  [
    'class Paged:\n  def __call__(self, f):\n    f.__signature__ = absent.Signature([])\n    return f\n@Paged()\ndef page(): ...\n@app.get("/b")\ndef b(c = Depends(page)): ...',
    'absent.Signature cannot be found',
  ],
  [
    'def logged(f):\n  def g(): ...\n  g.__signature__ = absent.signature(f)\n  return g\n@app.get("/b")\n@logged\ndef b(): ...',
    'absent.signature cannot be found',
  ],
  ['@app.get("/b")\ndef b(c = Query(alias=absent.c)): ...', 'alias of the parameter c'],
  ['for route in app.routes:\n  route.operation_id = route.name', undefined],
  ['app.mount("/metrics", absent.metrics())\n@absent.patch("a.b")\ndef b(): ...', undefined],
  ['def plug(to):\n  @to.get("/b")\n  def b(): ...\nplug(app)', undefined],
])('set-up that hides routes warns once, and other set-up does not: %s', (text, message) => {
  const { diagnostics } = read(`import absent\napp = FastAPI()\n@app.get("/a")\ndef a(): ...\n${text}`)
  expect(diagnostics.map((each) => each.message)).toEqual(message ? [expect.stringContaining(message)] : [])
})

test.each([
  ['app.router.routes.pop()', []],
  ['app.router.routes = []', []],
  ['app.router.prefix = "/v1"\n@app.get("/b")\ndef b(): ...', ['GET /a', 'GET /v1/b']],
])('a change to a router is followed: %s', (text, expected) => {
  const { paths, codes } = read(`app = FastAPI()\n@app.get("/a")\ndef a(): ...\n${text}`)
  expect([paths, codes]).toEqual([expected, []])
})

test.each([
  'app.router.routes[:] = absent.order()',
  'app.router.routes = absent.order()',
  'app.router.routes = list(absent.order())',
])('routes stay, with a warning, when their list is replaced by one that is not known: %s', (line) => {
  const { paths, codes } = read(`import absent\napp = FastAPI()\n@app.get("/a")\ndef a(): ...\n${line}`)
  expect([paths, codes]).toEqual([['GET /a'], ['dynamic-route']])
})

test('another framework gives one notice, and its decorators no warning', () => {
  const app = 'import flask\napp = flask.Flask("a")\n@app.get("/a")\ndef a(): ...'
  expect(readRoutes({ 'a.py': app, 'b.py': app }).diagnostics).toMatchObject([
    { code: 'unread-library', severity: 'info' },
  ])
})

test("a class-based view takes its constructor's parameters", () => {
  const { operations } = read(`
    from fastapi_utils.cbv import cbv
    router = APIRouter()
    @cbv(router)
    class View:
        def __init__(self, org: int): ...
        @router.get("/a")
        def a(self, size: int = 1): ...
  `)
  expect(operations['GET /a'].types).toMatchObject({ 'query org': 'number', 'query size?': 'number' })
})

test.each(['late.py', 'conftest.py'])(
  'a prefix that %s gives to a router after its routes changes none',
  (file) => {
    const { paths, codes } = readRoutes({
      'base.py': source('router = APIRouter(prefix="/users")'),
      [file]: 'from base import router\nimport users\nrouter.prefix = "/late"',
      'users.py': 'from base import router\n@router.get("/a")\ndef a(): ...',
    })
    expect([paths, codes]).toEqual([['GET /users/a'], []])
  },
)

test('what Dishka fills in is no parameter', () => {
  const { operations, codes } = read(`
    from dishka.integrations.fastapi import FromDishka
    class Service: ...
    @FastAPI().get("/a")
    def a(service: FromDishka[Service], size: int): ...
  `)
  expect(Object.keys(operations['GET /a'].types).filter((key) => key.startsWith('query'))).toEqual([
    'query size',
  ])
  expect(codes).toEqual([])
})

test.each([
  ['fastapi_pagination', 'number'],
  ['pages', undefined],
])(
  'a page takes the parameters that its class names only if it is of fastapi-pagination: %s',
  (name, type) => {
    const { operations } = readRoutes({
      [`${name}.py`]: source(`
      class Params(BaseModel):
          size: int = Query(50)
      class Page[T](BaseModel):
          items: list[T]
          __params_type__ = Params`),
      'main.py': source(`from ${name} import Page\n@FastAPI().get("/a")\ndef a() -> Page[int]: ...`),
    })
    expect(operations['GET /a'].types['query size?']).toBe(type)
  },
)

test('a type that only a route uses takes no name from the others', () => {
  const sources = {
    'shared.py': source('class Item(BaseModel):\n  a: int'),
    'other.py': source('class Item(BaseModel):\n  b: int'),
    'main.py': source(`
      import other, shared
      class Order(BaseModel):
          item: shared.Item
      @FastAPI().get("/a")
      def a() -> other.Item: ...
    `),
  }
  const [without, along] = [false, true].map(
    (routes) => readPython(sources, { include: ['main.py'], routes }).model.names,
  )
  expect([...without.values()].toSorted()).toEqual(['Item', 'Order'])
  expect(Object.fromEntries(along)).toMatchObject(Object.fromEntries(without))
  expect([...along.values()]).toContain('OtherItem')
})

test('of settings and the environment, only a path reaches the routes', () => {
  const { model, diagnostics, paths } = read(`
    import os
    from pydantic_settings import BaseSettings
    class Settings(BaseSettings):
        key: str = "hunter2"
        keys: list = ["hunter2"]
        code: int = 98765
        answers: dict = {404: {"description": "hunter2"}}
    settings, app, KEY = Settings(), FastAPI(), os.getenv("KEY", "hunter2")
    @app.get(os.getenv("ROOT", "/api"), summary=KEY, description=f"{settings.key}", status_code=settings.code, responses=settings.answers)
    def a(b: str = KEY, c: str = Header(settings.key, alias=KEY), d: int = Query(le=settings.code)): ...
    for index, key in enumerate(settings.keys):
        @app.get(f"/{index}", description=key)
        def e(f: str = Query(key, pattern=key)): ...
  `)
  expect(paths).toEqual(['GET /api', 'GET /0'])
  expect(JSON.stringify([model.routes, [...model.declarations], diagnostics])).not.toMatch(/hunter2|98765/)
})

test('cycles of routers, helpers, dependencies and constants end', () => {
  const { paths } = read(`
    a, b = APIRouter(prefix="/a"), APIRouter(prefix="/b")
    a.include_router(b)
    b.include_router(a)
    def ping(x=Depends(pong)): ...
    def pong(x=Depends(ping)): ...
    def fresh():
        def inner(x=Depends(fresh()), y=Depends(fresh())): ...
        return inner
    def again(router):
        again(router)
        again(router)
        return again(router)
    class Loop:
        def __init__(self):
            self.router = Loop().router
    P = Q + Q
    Q = P + P
    a.include_router(again(b), prefix=P)
    a.include_router(Loop().router)
    @b.get("/x")
    def x(_=Depends(ping), __=Depends(fresh())): ...
  `)
  expect(paths).toEqual(['GET /a/b/x'])
})

test.each([
  [
    'routers',
    (n) => `r${n} = APIRouter()\nr${n}.include_router(r${n - 1})\nr${n}.include_router(r${n - 1})`,
    '',
    'limit-exceeded',
  ],
  ['calls', (n) => `def r${n}(app):\n  r${n - 1}(app)\n  r${n - 1}(app)`, 'r20(r0)', 'dynamic-route'],
])('%s that double at each level are reported, and do not hang', (_, level, end, code) => {
  const levels = Array.from({ length: 20 }, (__, index) => level(index + 1))
  expect(read(['r0 = APIRouter()', ...levels, end].join('\n')).codes).toEqual([code])
})

test.each(['f()', 'f(), f(x)'])('a model that a function derives from %s, its own result, ends', (bases) => {
  const maker = `def f(x=int):\n  class A(${bases}):\n    x: f()\n  return A`
  const { codes } = read(`app = FastAPI()\n${maker}\n@app.get("/", response_model=f())\ndef e(x: f()): ...`)
  expect(codes).toContain('unresolved-base')
})

test.each(['x, y = x', 'y, x = x.a.b', 'y, x = x().a'])(
  'a path that needs itself, as in %s, ends',
  (line) => {
    const { codes } = read(`app = FastAPI()\n${line}\n@app.get(x().a, responses=x.b)\ndef e(): ...`)
    expect(codes).toContain('dynamic-prefix')
  },
)

test('a path at the end of 60 attributes of choices is reported, and does not hang', () => {
  const links = Array.from({ length: 60 }, (_, n) => `x${n + 1} = (x${n}.a or x${n}.b).c`)
  const source = ['app = FastAPI()', 'x0 = absent', ...links, '@app.get(x60)', 'def e(): ...'].join('\n')
  expect(read(source).codes).toContain('dynamic-prefix')
})

test('comprehensions that multiply their turns are reported, and do not hang', () => {
  const source =
    'app = FastAPI()\n@app.get("/")\ndef a(): ...\nR = range(900)\nx = [[[f(c) for c in R] for b in R] for a in R]'
  expect(read(source).codes).toContain('dynamic-route')
})

test('factories that each call the last twice are reported, and do not hang', () => {
  const level = (n) =>
    `def f${n + 1}():\n  r = APIRouter()\n  r.include_router(f${n}())\n  r.include_router(f${n}())\n  return r`
  const levels = Array.from({ length: 60 }, (_, index) => level(index))
  expect(read(['def f0(): return APIRouter()', ...levels].join('\n')).codes).toContain('dynamic-route')
})

test('a method of a router may be picked by getattr, and one that source cannot tell warns once', () => {
  const { paths, diagnostics } = readRoutes(`
    import os
    from fastapi import FastAPI
    app = FastAPI()
    def ping() -> int: ...
    def register():
      for verb in ["GET", "PUT"]:
        method = getattr(app, verb.lower())
        method("/known")(ping)
    register()
    getattr(app, os.environ["VERB"])("/lost")(ping)
    @getattr(app, "post")("/decorated")
    def decorated() -> int: ...`)
  expect(paths.toSorted()).toEqual(['GET /known', 'POST /decorated', 'PUT /known'])
  expect(diagnostics).toMatchObject([{ code: 'dynamic-route', position: { line: 10 } }])
})
