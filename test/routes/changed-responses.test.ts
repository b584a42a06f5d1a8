import { beforeAll, expect, test } from 'vitest'
import { link } from '../../src/model/link.js'
import { createPythonReader } from '../../src/python/reader.js'
import { runPython } from '../support/python.js'
import { PYTHON_OPTIONS, ROUTE_FINDERS, memoryFiles } from '../support/read.js'
import { readRoutes } from './support.js'

const app = (code) => `import gzip, json, logging, time
from fastapi import FastAPI, Response
from fastapi.encoders import jsonable_encoder
from fastapi.responses import JSONResponse
from fastapi.routing import APIRoute
from pydantic import BaseModel
from starlette.middleware import Middleware
from starlette.middleware.base import BaseHTTPMiddleware
def wrap(payload): return {"data": payload}
def write(payload): return json.dumps(payload).encode()
${code}
class Book(BaseModel):
  title: str
@app.get("/a")
def a() -> Book: return Book(title="Emma")
@app.get("/b")
def b() -> Book: return Book(title="Emma")
`

const rendering = (body) => `class Own(JSONResponse):
  def render(self, content):
    ${body}
app = FastAPI(default_response_class=Own)`

const routing = (body) => `class Own(APIRoute):
  def get_route_handler(self):
    usual = super().get_route_handler()
    async def handle(request):
      response = await usual(request)
      ${body}
    return handle
app = FastAPI()
app.router.route_class = Own`

const READ = `response = await call_next(request)
    raw = b"".join([part async for part in response.body_iterator])`

const decorated = (body) => `app = FastAPI()
@app.middleware("http")
async def own(request, call_next):
    ${READ}
    ${body}`

const dispatching = (body, use) => `class Own(BaseHTTPMiddleware):
  async def dispatch(self, request, call_next):
    ${READ}
    ${body}
${use}`

const asgi = (body) => `class Own:
  def __init__(self, app): self.app = app
  async def __call__(self, scope, receive, send):
    async def relay(message):
      if message["type"] == "http.response.body":
        ${body}
      await send(message)
    await self.app(scope, receive, relay)
app = FastAPI()
app.add_middleware(Own)`

const CASES = [
  rendering('return super().render({"data": content})'),
  rendering('return write(wrap(content))'),
  rendering('content["extra"] = 1; return super().render(content)'),
  rendering('return json.dumps({k.upper(): v for k, v in content.items()}).encode()'),
  rendering('return json.dumps(jsonable_encoder(content), indent=2).encode("utf-8")'),
  rendering('return write(content) + b"\\n"'),
  `class Own(JSONResponse):
  def __init__(self, content, status_code=200, **rest): super().__init__({"data": content}, status_code, **rest)
app = FastAPI(default_response_class=Own)`,
  routing('return JSONResponse({"data": json.loads(response.body)})'),
  routing('logging.info({"body": json.loads(response.body)}); return response'),
  routing('response.headers["X-Time"] = str(time.time()); return response'),
  decorated('return JSONResponse(content=wrap(json.loads(raw)))'),
  decorated(`return Response(b'{"data":' + raw + b"}")`),
  decorated('logging.info(wrap(json.loads(raw))); return Response(raw)'),
  decorated('return JSONResponse(json.loads(raw.decode()))'),
  decorated('return Response(gzip.compress(raw), headers={"content-encoding": "gzip"})'),
  decorated('return Response(raw) if raw else JSONResponse({"detail": "Empty"}, 500)'),
  dispatching(
    'data = json.loads(raw); data.update(at=1); return JSONResponse(data)',
    'app = FastAPI()\napp.add_middleware(Own)',
  ),
  dispatching('return JSONResponse([json.loads(raw)])', 'app = FastAPI(middleware=[Middleware(Own)])'),
  dispatching('return JSONResponse([json.loads(raw)])', 'app = FastAPI()'),
  asgi('message["body"] = write(wrap(json.loads(message["body"])))'),
  asgi('logging.info(json.loads(message.get("body")))'),
]

let sent
beforeAll(() => {
  const script = `import json, sys
from fastapi.testclient import TestClient
def answer(source):
  names = {}
  exec(source, names)
  return TestClient(names["app"]).get("/a").json()
print(json.dumps([answer(each) for each in json.load(sys.stdin)]))`
  sent = JSON.parse(runPython(['-c', script], { input: JSON.stringify(CASES.map(app)) }))
})

test.each(CASES.map((code, index) => [code, index]))(
  'warns once if FastAPI sends other JSON: %j',
  (code, index) => {
    const isChanged = JSON.stringify(sent[index]) !== '{"title":"Emma"}'
    expect(readRoutes(app(code)).codes).toEqual(isChanged ? ['changed-response'] : [])
  },
)

test('follows edits to middleware that another module adds', () => {
  const own = decorated('return Response(raw)').replace('app = FastAPI()', 'from base import *')
  const texts = new Map([
    ['/project/base.py', app('app = FastAPI()')],
    ['/project/layers.py', own],
    ['/project/main.py', 'from base import app\nimport layers'],
  ])
  const reader = createPythonReader(memoryFiles(texts), { ...PYTHON_OPTIONS, app: ['main:app'] })
  const codesAfter = (text) => {
    texts.set('/project/layers.py', text)
    reader.invalidate('/project/layers.py')
    return link([reader.read([...texts.keys()], ROUTE_FINDERS)]).diagnostics.map(({ code }) => code)
  }
  const wrapping = own.replace('Response(raw)', 'JSONResponse(wrap(json.loads(raw)))')
  expect([own, wrapping, '', wrapping].map(codesAfter)).toEqual([
    [],
    ['changed-response'],
    [],
    ['changed-response'],
  ])
})
