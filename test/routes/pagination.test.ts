import { join } from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { command } from '../support/command.js'
import { runPython } from '../support/python.js'
import { outlinePython } from '../support/read.js'
import { ROOT } from '../support/root.js'
import { fromIr } from './operations.js'
import { readRoutes, realOperations } from './support.js'

const FIXTURES = join(ROOT, 'test/fixtures/routes')
const APP = 'paged.main:app'

let real
let installed
beforeAll(() => {
  real = realOperations(FIXTURES, [APP])[APP]
  installed = [
    '--python-path',
    runPython(['-c', 'import sysconfig; print(sysconfig.get_path("purelib"))']).trim(),
  ]
})

test.each(['installed', 'absent'])('pages are those of app.openapi(), with the package %s', (state) => {
  const { stdout, stderr } = command(FIXTURES, [
    'paged',
    '-t',
    'ir',
    ...(state === 'absent' ? [] : installed),
  ])
  // The fixture uses both the plain pages and those with links, which share their names.
  expect(stderr.match(/(?<=\[)[a-z-]+(?=\]$)/gm)).toEqual(['name-collision'])
  expect(stdout.includes('<not installed>')).toBe(state === 'absent')
  expect(Object.keys(real)).toHaveLength(30)
  expect(fromIr(JSON.parse(stdout))).toEqual(real)
})

test('the routes module is the same with and without the package', () => {
  const [absent, present] = [[], installed].map(
    (more) => command(FIXTURES, ['paged', '-t', 'routes', ...more]).stdout,
  )
  expect(absent).toContain('interface Wide<T')
  // Types are in the order of their files.
  expect(absent.split('\n').toSorted()).toEqual(present.split('\n').toSorted())
})

const HEAD = `
import os
from fastapi import FastAPI
from fastapi_pagination import Page
from fastapi_pagination.customization import CustomizedPage, PageCustomizer, UseFieldsAliases, UseFuture
class Own(PageCustomizer):
    def customize_page_ns(self, page_cls, ns): ...
`

test.each(['Own()', 'UseFuture()', 'UseFieldsAliases(items=os.environ["KEY"])'])(
  'a customiser that cannot be worked out warns: %s',
  (use) => {
    const { problems } = outlinePython(`${HEAD}Odd = CustomizedPage[Page[int], ${use}]`)
    expect(problems).toEqual([expect.stringContaining('runtime-fields')])
  },
)

test('with_custom_options changes the parameters', () => {
  const { operations, codes } = readRoutes(`
    from fastapi import FastAPI, Query
    from fastapi_pagination import Page
    Page = Page.with_custom_options(size=Query(9, alias="n"))
    @FastAPI().get("/a")
    def a() -> Page[str]: ...
  `)
  expect(codes).toEqual([])
  expect(operations['GET /a'].types).toMatchObject({
    'query n?': 'number',
    '200 application/json': expect.stringContaining('items: [string]'),
  })
})
