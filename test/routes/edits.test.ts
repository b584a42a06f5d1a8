import { readFileSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { link } from '../../src/model/link.js'
import { createPythonReader } from '../../src/python/reader.js'
import { PYTHON_OPTIONS, ROUTE_FINDERS, memoryFiles } from '../support/read.js'
import { ROOT } from '../support/root.js'

const FIXTURES = join(ROOT, 'test/fixtures/routes')
const SOURCES = readdirSync(FIXTURES, { recursive: true })
  .filter((name) => name.endsWith('.py'))
  .map((name) => [`/project/${name.replaceAll('\\', '/')}`, readFileSync(join(FIXTURES, name), 'utf8')])

function session(texts = new Map(SOURCES)) {
  const reader = createPythonReader(memoryFiles(texts), PYTHON_OPTIONS)
  return {
    texts,
    read: () => link([reader.read([...texts.keys()], ROUTE_FINDERS)]),
    replace(name, from, to) {
      const file = `/project/${name}`
      texts.set(file, texts.get(file).replace(from, to))
      reader.invalidate(file)
    },
  }
}

const EDITS = [
  ['shop/core/config.py', '"/api"', '"/rest"'],
  ['shop/core/config.py', 'str = "/reports"', 'str'],
  ['shop/core/routing.py', 'x_tenant: str', 'x_org: int'],
  ['shop/core/routing.py', 'path[:-1]', 'path[:-2]'],
  ['shop/models.py', 'class Problem(', 'class Trouble('],
  ['shop/api/v1/__init__.py', '(items, orders)', '(items,)'],
  ['shop/main.py', 'trace_id', 'span_id'],
  ['factory/resources.py', 'writable=False', 'writable=True'],
  ['factory/resources.py', 'name: str\n', 'title: int\n'],
  ['factory/main.py', 'up: bool', 'down: int'],
  ['factory/main.py', 'crud(Bee,', 'crud(resources.Hive,'],
  ['parameters/dependencies.py', 'Query(le=100)', 'Header(le=5)'],
  ['filters/main.py', 'depth: int', 'depth: int = 0'],
  ['parameters/dependencies.py', 'class Paging:', 'class Paging(:'],
]

test('after any edits and their undoing, the result is that of a cold read', () => {
  const warm = session()
  const applied = new Set()
  let before = warm.read()
  const again = fc.sample(fc.constantFrom(...EDITS), { seed: 5, numRuns: 10 })
  for (const [index, edit] of [...EDITS, ...again].entries()) {
    const [name, from, to] = edit
    if (applied.delete(edit)) warm.replace(name, to, from)
    else if (applied.add(edit)) warm.replace(name, from, to)
    const after = warm.read()
    expect(after).toEqual(session(new Map(warm.texts)).read())
    if (index < EDITS.length) expect(after).not.toEqual(before)
    before = after
  }
})

test('an edit to one router leaves the routes of the others as they were', () => {
  const warm = session()
  const before = new Set(warm.read().model.routes)
  warm.replace('shop/api/v1/items.py', 'search:', 'query:')
  const redone = warm.read().model.routes.filter((route) => !before.has(route))
  expect(redone.length).toBeGreaterThan(0)
  // The app is made anew with what it includes, and so is the route that it has itself.
  expect(
    redone
      .map(({ path }) => path)
      .filter((path) => path !== '/health')
      .filter((path) => !path.startsWith('/api/v1/items')),
  ).toEqual([])
})

test('the same holds for routers that a factory includes with dependencies', () => {
  const router = 'from fastapi import APIRouter\nrouter = APIRouter()\n@router.get("/")\ndef f(): ...\n'
  const main = `from fastapi import *
import a, b
def user(token: str): ...
def create_app():
    app = FastAPI(dependencies=[Depends(user)])
    app.include_router(a.router, prefix="/a")
    app.include_router(b.router, prefix="/b")
`
  const warm = session(
    new Map([
      ['/project/a.py', router],
      ['/project/b.py', router],
      ['/project/main.py', main],
    ]),
  )
  const [, before] = warm.read().model.routes
  warm.replace('a.py', 'f()', 'f(page: int)')
  const [edited, after] = warm.read().model.routes
  expect(edited.parameters.map(({ key }) => key)).toEqual(['page', 'token'])
  expect(after).toBe(before)
})

const sessionOf = (files) =>
  session(new Map(Object.entries(files).map(([name, text]) => [`/project/${name}`, text])))

test('and for a router that several modules add to', () => {
  const route = (name, from) => `from ${from} import router\n@router.get("/${name}")\ndef ${name}(): ...\n`
  const router = 'from fastapi import APIRouter\nrouter = APIRouter()\n'
  const warm = sessionOf({
    'shared.py': router,
    'a.py': route('a', 'shared'),
    'b.py': route('b', 'shared'),
    'c.py': `${router}@router.get("/c")\ndef c(): ...\n`,
    'main.py': `import a, b, c, fastapi, shared
app = fastapi.FastAPI()
app.include_router(shared.router)
app.include_router(c.router)
`,
  })
  const before = new Set(warm.read().model.routes)
  warm.replace('c.py', 'c()', 'c(page: int)')
  const redone = warm.read().model.routes.filter((each) => !before.has(each))
  expect(redone.map(({ path }) => path)).toEqual(['/c'])
  warm.replace('main.py', '(c.router)', '(c.router, prefix=f"/{len(shared.router.routes)}")')
  expect(warm.read().model.routes.map(({ path }) => path)).toContain('/2/c')
  warm.replace('b.py', '@router.get', '@router.put("/b")\n@router.get')
  expect(warm.read().model.routes.map(({ path }) => path)).toContain('/3/c')
})

test.each([
  ['with routes', ROUTE_FINDERS],
  ['without routes', []],
])('a registry follows the modules that begin and cease to add to it, %s', (_, finders) => {
  const texts = new Map([
    ['/project/registry.py', 'KINDS = []\n'],
    ['/project/plugin.py', 'import registry\n'],
    [
      '/project/main.py',
      `import enum, plugin, registry
Kind = enum.Enum("Kind", {name: name for name in ["first", *registry.KINDS]})
`,
    ],
  ])
  const start = () => createPythonReader(memoryFiles(texts), PYTHON_OPTIONS)
  const warm = start()
  for (const [line, count] of [
    ['', 1],
    ['registry.KINDS.append("a")', 2],
    ['x = 1', 1],
    ['class Broken(:', 1],
    ['registry.KINDS.extend(["a", "b"])', 3],
  ]) {
    texts.set('/project/plugin.py', `import registry\n${line}\n`)
    warm.invalidate('/project/plugin.py')
    const [after, cold] = [warm, start()].map((reader) => link([reader.read([...texts.keys()], finders)]))
    expect(after).toEqual(cold)
    expect([...after.model.declarations.values()][0].output.members).toHaveLength(count)
  }
})

test('a backend without routes has no further file read for them', () => {
  const texts = new Map([
    ['/project/main.py', 'from tools import run\ndef main():\n    run()\nSTEPS = {"run": run}\n'],
    ['/project/tools.py', 'def run(): ...'],
  ])
  const files = memoryFiles(texts)
  const read = []
  const fs = { ...files, read: (path) => (read.push(path), files.read(path)) }
  createPythonReader(fs, PYTHON_OPTIONS).read(['/project/main.py'], ROUTE_FINDERS)
  expect(read).toEqual(['/project/main.py'])
})
