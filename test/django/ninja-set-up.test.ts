import { join } from 'node:path'
import { expect, test } from 'vitest'
import { writeIr } from '../../src/emit/ir.js'
import { link } from '../../src/model/link.js'
import { createPythonReader } from '../../src/python/reader.js'
import { sourcesOf } from '../api/support.js'
import { ROOT } from '../support/root.js'
import { dedent } from '../support/files.js'
import { PYTHON_OPTIONS, ROUTE_FINDERS, memoryFiles, outlinePython } from '../support/read.js'
import { readRoutes } from '../routes/support.js'

const HEAD = 'from ninja import *\nfrom ninja.pagination import paginate\napi = NinjaAPI()\n'
const read = (source, others, options) => readRoutes({ 'api.py': HEAD + dedent(source), ...others }, options)
const routeOf = (source) => read(source).model.routes[0]
const keysOf = ({ parameters }) => parameters.map((each) => `${each.in} ${each.key}`)
const sentBy = ({ responses }) => responses[0].content[0].type

test('without settings an API is at the root, or where the outermost URLconf has it', () => {
  const source = '@api.get("/a")\ndef a(request): ...'
  expect(read(source)).toMatchObject({ paths: ['GET /a'], codes: [] })
  expect(read(source, {}, { app: ['api:api'] })).toMatchObject({ paths: ['GET /a'], codes: [] })
  const { paths, model } = read(source, {
    'inner.py': 'from django.urls import path\nfrom api import api\nurlpatterns = [path("v1/", api.urls)]',
    'urls.py': 'from django.urls import include, path\nurlpatterns = [path("<int:shop>/", include("inner"))]',
  })
  expect(paths).toEqual(['GET /{shop}/v1/a'])
  expect(model.routes[0].parameters[0].type.kind).toBe('number')
})

test('factories, loops, helpers and methods add operations', () => {
  const { paths, codes, model } = read(`
    def crud(name):
      router = Router()
      @router.get("/{int:id}")
      def one(request, id: int): ...
      return router
    for name in ["a", "b"]:
      api.add_router(f"/{name}s", crud(name))
    class Views:
      def ping(self, request, loud: bool): ...
    api.default_router.add_api_operation("/ping", ["PUT"], Views().ping)`)
  expect([paths.sort(), codes]).toEqual([['GET /as/{id}', 'GET /bs/{id}', 'PUT /ping'], []])
  expect(keysOf(model.routes[0])).toEqual(['query loud'])
})

test('a placeholder of a prefix is taken only through Path, and a header is spelt with dashes', () => {
  const route = routeOf(`
    router = Router()
    api.add_router("/{shop}", router)
    @router.get("/")
    def a(request, shop: int, user_agent: Header[str], extra: dict): ...`)
  expect(keysOf(route)).toEqual(['query shop', 'header user-agent', 'query extra', 'path shop'])
})

test("a subclass of the API may name operations, and one that handles a refusal has no 422 of Ninja's", () => {
  const route = routeOf(`
    from ninja.errors import ValidationError
    class Short(NinjaAPI):
      def get_openapi_operation_id(self, operation):
        return operation.view_func.__name__ + "_op"
    api = Short()
    @api.exception_handler(ValidationError)
    def refuse(request, error): return answer(error)
    @api.get("/a")
    def a(request, n: int): ...`)
  expect([route.operation.id, route.responses.map(({ status }) => status)]).toEqual(['a_op', [200]])
})

test("a declared 422 stands beside Ninja's own", () => {
  const { responses } = routeOf('@api.get("/a", response={200: int, 422: str})\ndef a(request, n: int): ...')
  expect(responses[1].content[0].type.members.map(({ kind }) => kind)).toEqual(['string', 'ref'])
})

test.each([
  ['data', []],
  ['{"ok": True, "data": data}', ['changed-response']],
])('a renderer that sends %s', (sent, codes) => {
  const source = `
    import json
    from ninja.renderers import BaseRenderer
    class Own(BaseRenderer):
        media_type = "application/json"
        def render(self, request, data, *, response_status):
            return json.dumps(${sent})
    api = NinjaAPI(renderer=Own())
    @api.get("/a", response=int)
    def a(request): ...`
  expect(read(source).codes).toEqual(codes)
})

test('an enum is sent as its value by a renderer of the backend', () => {
  const source = (renderer) => `
    from enum import Enum
    from ninja.renderers import BaseRenderer
    class Fast(BaseRenderer):
      media_type = "application/json"
      def render(self, request, data, *, response_status): ...
    class Hue(Enum):
      RED = "r"
    api = NinjaAPI(${renderer})
    @api.get("/a", response=Hue)
    def a(request): ...`
  const valueUnder = (renderer) => {
    const { model } = read(source(renderer))
    return model.declarations.get(sentBy(model.routes[0]).id).output.members[0].value
  }
  expect([valueUnder(''), valueUnder('renderer=Fast()')]).toEqual(['Hue.RED', 'r'])
})

test.each([
  ['a router', 'api.add_router("/x", "gone.api.router")', 'dynamic-route'],
  [
    'a prefix',
    'import os\nr = Router()\nr.get("/")(lambda request: 1)\napi.add_router(os.environ["P"], r)',
    'dynamic-prefix',
  ],
  [
    'a decorator',
    'from gone import guard\n@api.get("/a")\n@guard\ndef a(request): ...',
    'unresolved-dependency',
  ],
  ['a class', 'from gone import Filters\n@api.get("/a")\ndef a(request, f: Filters): ...', 'unresolved-name'],
  [
    'a status',
    'from gone import OK\n@api.get("/a", response={OK: int})\ndef a(request): ...',
    'dynamic-route',
  ],
  [
    'a switch',
    'from gone import ON\n@api.get("/a", response=int, by_alias=ON)\ndef a(request): ...',
    'dynamic-route',
  ],
])('%s that cannot be worked out gives a warning', (_, source, code) => {
  expect(
    read(source)
      .diagnostics.filter(({ severity }) => severity === 'warning')
      .map((each) => each.code),
  ).toEqual([code])
})

test('a page of a class that cannot be found is unknown, and its route takes any parameter', () => {
  const { model, codes } = read(
    'from gone import Pages\n@api.get("/a", response=list[int])\n@paginate(Pages)\ndef a(request): ...',
  )
  expect([sentBy(model.routes[0]).kind, model.routes[0].open]).toEqual(['unknown', true])
  expect(codes).toContain('dynamic-route')
})

test('a model schema may be written with the older Config, and stays open where its model is', () => {
  const { types, messages } = outlinePython(`
    from django.db import models
    from gone import Tracked
    from ninja import ModelSchema
    class Oar(models.Model):
      size = models.IntegerField()
      wood = models.TextField()
    class Sail(Tracked, models.Model):
      area = models.FloatField()
    class Old(ModelSchema):
      class Config:
        model = Oar
        model_exclude = ["id"]
        model_fields_optional = ["wood"]
    class Named(ModelSchema):
      class Meta:
        model = Sail
        fields = ["area"]
    class All(ModelSchema):
      class Meta:
        model = Sail
        exclude = ["id"]`)
  expect(types).toEqual({
    Old: '{size: int, wood: string | null}',
    Named: '{area: float}',
    All: '{area: float, ...unknown}',
  })
  expect(messages.filter((text) => text.includes('takes from its model'))).toEqual([
    expect.stringContaining('models.All'),
  ])
})

test('code may go through the operations and change them', () => {
  const { model, codes } = read(`
    class Oar(Schema):
      size: int = Field(alias="oar.size")
    class Guard:
      openapi_security_schema = {"type": "http", "scheme": "digest"}
    @api.get("/a", response=Oar, auth=Guard())
    def a(request): ...
    for _, router in api._routers:
      for view in router.path_operations.values():
        for operation in view.operations:
          operation.by_alias = True`)
  const [route] = model.routes
  expect([model.declarations.get(sentBy(route).id).output.fields[0].key, codes]).toEqual(['oar.size', []])
  expect(route.operation.security).toEqual([
    { name: 'Guard', scheme: { type: 'http', scheme: 'digest' }, scopes: [] },
  ])
})

test('a router that builds its operations itself still has them', () => {
  const { paths } = read(`
    from ninja.operation import PathView
    class Own(Router):
      def add_api_operation(self, path, methods, view_func, **options):
        self.path_operations.setdefault(path, PathView()).add_operation(path, methods, view_func, **options)
    router = Own()
    router.get("/a")(lambda request: 1)
    api.add_router("", router)`)
  expect(paths).toEqual(['GET /a'])
})

test('after each edit the routes are those of a cold read', () => {
  const sources = sourcesOf(join(ROOT, 'test/fixtures/ninja'), 'marina')
  const files = new Map(Object.entries(sources).map(([name, text]) => [`/project/${name}`, text]))
  const start = () => createPythonReader(memoryFiles(files), { ...PYTHON_OPTIONS, app: ['marina.settings'] })
  const irOf = (reader) =>
    writeIr(link([reader.read([...files.keys()], ROUTE_FINDERS)]).model, { root: '/project' })
  const warm = start()
  let before = irOf(warm)
  for (const [name, from, to] of [
    ['models', 'draught = models.FloatField()', 'draught = models.FloatField(null=True)'],
    ['models', 'code = models.UUIDField(', 'code = models.TextField('],
    ['schemas', '["id", "name", "owner"]', '["id", "fee"]'],
    ['schemas', '"PointField", float', '"PointField", str'],
    ['pages', '"/own"', '"/mine"'],
    ['pages', 'more: bool', 'more: int'],
    ['settings', 'PageNumberPagination', 'CursorPagination'],
    ['urls', '"api/"', '"v2/"'],
    ['api', 'kwargs["by_alias"]', 'kwargs["exclude_none"]'],
  ]) {
    const file = `/project/marina/${name}.py`
    files.set(file, files.get(file).replace(from, to))
    warm.invalidate(file)
    const after = irOf(warm)
    expect(after === before, to).toBe(false)
    expect(after === irOf(start()), to).toBe(true)
    before = after
  }
})

test("what a handler raises is listed under infer: 'all', as Ninja or a handler of the API answers it", () => {
  const source = `
    from django.http import Http404
    from ninja.errors import HttpError
    class Full(Exception): ...
    @api.exception_handler(Full)
    def full(request, error):
      return api.create_response(request, {"retry": 5}, status=503)
    @api.get("/a", response=int)
    def a(request, n: int):
      if n > 3: raise HttpError(402, "no")
      if n > 2: raise Http404
      if n > 1: raise Full()
      return n`
  const bodies = (infer) =>
    read(source, {}, { infer }).model.routes[0].responses.map(
      ({ status, content: [{ type }] }) => `${status} ${type.fields?.[0].key ?? type.kind}`,
    )
  expect(bodies('all')).toEqual(['200 number', '402 detail', '404 detail', '503 retry', '422 ref'])
  expect(bodies(undefined)).toEqual(['200 number', '422 ref'])
})

test.each([
  ['a decorator of the router', 'api.add_decorator(lambda view: view)', '{"a": 1}'],
  [
    'a header that is set later',
    'from django.http import HttpResponse\nH = "Content-Type"',
    'HttpResponse("1")',
  ],
])('%s may change what is sent, which is then unknown', (_, before, result) => {
  expect(sentBy(routeOf(`${before}\n@api.get("/a")\ndef a(request): return ${result}`)).kind).toBe('unknown')
})
