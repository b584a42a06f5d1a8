import { expect, test } from 'vitest'
import { link } from '../../src/model/link.js'
import { createPythonReader } from '../../src/python/reader.js'
import { command } from '../support/command.js'
import { dedent, scratch } from '../support/files.js'
import { PYTHON_OPTIONS, ROUTE_FINDERS, memoryFiles, readPython } from '../support/read.js'
import { spellResponses } from './support.js'

const APP = dedent(`
  from fastapi import FastAPI, HTTPException
  app = FastAPI()
  TOKEN = "hunter2"
  @app.get("/a")
  def a(n: int):
      if n:
          raise HTTPException(404, "hunter3")
      return {"token": TOKEN, "word": "hunter4"}
`)

const responsesOf = ({ model }) => model.routes.map((route) => spellResponses(route, model))

test.each([
  [[], true, false],
  [['--infer', 'all'], true, true],
  [['--infer', 'false'], false, false],
  [['--no-infer'], false, false],
])('the command with %j', (flags, hasType, hasStatus) => {
  const { stdout, stderr } = command(scratch({ 'main.py': APP }), ['main.py', '-t', 'routes', ...flags])
  expect(stderr).toBe('')
  expect(stdout.includes('{ token: string; word: string }')).toBe(hasType)
  expect(stdout.includes('Inferred from the handler.')).toBe(hasType)
  expect(stdout.includes('404:')).toBe(hasStatus)
  expect(stdout).not.toContain('hunter')
})

test('a type that only an inferred response needs takes no name from another, and causes no warning', () => {
  const sources = {
    'main.py': `
      from fastapi import FastAPI
      import first, second
      app = FastAPI()
      @app.get("/declared")
      def declared() -> second.Jar: ...
      @app.get("/inferred")
      def inferred(): return first.Jar()`,
    'first.py': 'from pydantic import BaseModel\nfrom lost import Lid\nclass Jar(BaseModel):\n  lid: Lid',
    'second.py': 'from pydantic import BaseModel\nclass Jar(BaseModel):\n  size: int',
  }
  const read = readPython(sources, { routes: true, include: ['main.py'] })
  expect(responsesOf(read)).toEqual(['Jar', 'FirstJar'])
  expect(read.diagnostics).toEqual([])
})

test('a mapped class has its columns where a model refers to it, and is not exported otherwise', () => {
  const { model, diagnostics } = readPython(`
    from dataclasses import dataclass
    from sqlalchemy import Column, String
    from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column, relationship
    class Base(DeclarativeBase): ...
    class Book(Base):
        id: Mapped[int] = mapped_column(primary_key=True)
        title = Column("name", String)
        shelf = relationship("Shelf")
    class Shelf(Base):
        id: Mapped[int] = mapped_column(primary_key=True)
    @dataclass
    class Loan:
        book: Book`)
  expect([...model.names.values()]).toEqual(['Book', 'Loan'])
  const [book] = model.declarations.values()
  expect(book.output.fields.map(({ key, type }) => [key, type.kind])).toEqual([
    ['id', 'number'],
    ['title', 'union'],
  ])
  expect(diagnostics).toEqual([])
})

test('edits to a handler, a helper and a subclass elsewhere give what a cold read gives', () => {
  const texts = new Map(
    Object.entries({
      '/project/main.py': dedent(`
        from fastapi import FastAPI
        from store import Jar, extras, find
        app = FastAPI()
        @app.get("/a")
        def a():
            return {"jar": find(), **extras()}`),
      '/project/store.py': dedent(`
        from pydantic import BaseModel
        class Jar(BaseModel):
            size: int
        def find() -> Jar: ...
        def extras():
            return {"count": 1}`),
      '/project/other.py': 'from store import Jar\n',
    }),
  )
  const start = () => createPythonReader(memoryFiles(texts), PYTHON_OPTIONS)
  const read = (reader) => link([reader.read([...texts.keys()], ROUTE_FINDERS)])
  const warm = start()
  expect(responsesOf(read(warm))).toEqual(['{jar: Jar, count: int}'])
  for (const [name, from, to, expected] of [
    ['main', '"jar"', '"pot"', '{pot: Jar, count: int}'],
    ['store', '"count": 1', '"count": "many"', '{pot: Jar, count: str}'],
    ['other', 'Jar\n', 'Jar\nclass Big(Jar):\n    lid: str\n', '{pot: Jar & {...unknown}, count: str}'],
    ['other', 'lid: str', 'pass', '{pot: Jar, count: str}'],
  ]) {
    const file = `/project/${name}.py`
    texts.set(file, texts.get(file).replace(from, to))
    warm.invalidate(file)
    expect(responsesOf(read(warm))).toEqual([expected])
    expect(read(warm)).toEqual(read(start()))
  }
})
