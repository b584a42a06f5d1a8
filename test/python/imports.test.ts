import { describe, expect, test } from 'vitest'
import { codesOf, read, typesOf } from './support.js'

const USER = 'class User(BaseModel): id: int'
const holder = (imports, annotation = 'User') => `${imports}\nclass Holder(BaseModel):\n  user: ${annotation}`

test.each([
  ['from .user import User', 'User'],
  ['from ..models.user import User as Person', 'Person'],
  ['from . import user', 'user.User'],
  ['import shop.models.user', 'shop.models.user.User'],
  ['import shop.models.user as u', '"u.User"'],
  ['from shop import Buyer', 'Buyer'],
  ['from shop.models import *', 'User'],
  ['if TYPE_CHECKING:\n  from .user import User', '"User"'],
  ['if TYPE_CHECKING:\n  from .user import User\nelse:\n  User = "User"', 'User'],
  ['try:\n  from fast import User\nexcept ImportError:\n  from .user import User', 'User'],
  ['try:\n  from .user import User\nexcept ImportError:\n  User = None', 'User'],
  ['import sys\nif sys.version_info < (3, 9):\n  User = str\nelse:\n  from .user import User', 'User'],
  [
    'import pydantic\nif pydantic.VERSION.startswith("1."):\n  User = str\nelse:\n  from .user import User',
    'User',
  ],
])('%s', (imports, annotation) => {
  const files = {
    'shop/__init__.py': 'from .models import User as Buyer',
    'shop/models/__init__.py': 'from .user import *\nfrom .order import *',
    'shop/models/user.py': USER,
    'shop/models/order.py': holder(imports, annotation),
  }
  expect(typesOf(files, { include: ['shop/models/order.py'] })).toEqual({
    Holder: '{user: User}',
    User: '{id: int}',
  })
})

test.each([
  ['a namespace package', 'backend/app/api/order.py', 'backend/app/db/user.py', 'app.db.user'],
  ['a src layout', 'backend/tests/order.py', 'backend/src/app/user.py', 'app.user'],
  ['a sibling script', 'backend/order.py', 'backend/user.py', 'user'],
  ['pythonPath', 'backend/order.py', 'libs/deep/common/user.py', 'common.user'],
  ['site-packages', 'backend/order.py', 'env/site-packages/vendor/user.py', 'vendor.user'],
])('an absolute import is found in %s', (_, from, to, dotted) => {
  const options = {
    include: [from],
    pythonPath: ['/project/libs/deep'],
    sitePackages: ['/project/env/site-packages'],
  }
  expect(typesOf({ [from]: holder(`from ${dotted} import User`), [to]: USER }, options).User).toBe(
    '{id: int}',
  )
})

test('a star import brings what __all__ lists, and a later one wins', () => {
  const types = typesOf(
    {
      'a.py':
        '__all__ = ["A"]\n__all__ += ["_B"]\n__all__.extend(["C"])\nA = int\n_B = bool\nC = int\nD = int',
      'b.py': 'C = str\nD = str',
      'main.py': 'from b import *\nfrom a import *\nclass M(BaseModel):\n  x: tuple[A, _B, C, D]',
    },
    { include: ['main.py'] },
  )
  expect(types).toMatchObject({ A: 'int', _B: 'boolean', C: 'int', D: 'string' })
})

test('imports that run in a circle resolve, or warn if the name is nowhere', () => {
  const found = read({
    'a.py': 'from b import *\nfrom b import Ghost\nclass A(BaseModel):\n  b: "B"\n  g: Ghost',
    'b.py': 'from a import *\nfrom a import Ghost\nclass B(BaseModel):\n  a: A',
  })
  expect(found.types).toEqual({ A: '{b: B, g: unknown}', B: '{a: A}' })
  expect(codesOf(found)).toEqual(['unresolved-name'])
})

test('a name that is an attribute of itself, under a condition on itself, is unknown', () => {
  const found = read({ 'a.py': 'if E:\n  E = E.C\nelse:\n  from a import E\nclass A(BaseModel):\n  e: E' })
  expect(found.types.A).toBe('{e: unknown}')
  expect(codesOf(found)).toEqual(['unresolved-name'])
})

test('a file that no needed name leads to is not read, and one that is must be valid', () => {
  const files = {
    'broken.py': 'class (',
    'user.py': USER,
    'main.py': holder('from broken import x\nfrom user import User'),
  }
  expect(read(files, { include: ['main.py'] }).problems).toEqual([])
  const needed = { ...files, 'main.py': holder('from broken import User') }
  expect(codesOf(read(needed, { include: ['main.py'] }))).toContain('syntax-error')
})

test('the version of the environment decides version conditions', () => {
  const source = 'import sys\nif sys.version_info[:2] >= (3, 12):\n  V = int\nelse:\n  V = str'
  expect(typesOf(source).V).toBe('int')
  expect(typesOf(source, { sitePackages: ['/env/lib/python3.11/site-packages'] }).V).toBe('string')
  expect(typesOf({ 'models.py': source, '.python-version': '3.10.4\n' }).V).toBe('string')
})

describe('scopes', () => {
  test('a library is known by what a name resolves to, not by its spelling', () => {
    const types = typesOf(`
      from pydantic import BaseModel as Real
      class BaseModel: ...
      class Fake(BaseModel): x: int
      class UUID(Real): text: str
      class A(Real): id: UUID`)
    expect(types).toEqual({ UUID: '{text: string}', A: '{id: UUID}' })
  })

  test('fields and methods do not hide the types that they are named after', () => {
    const types = typesOf(`
      from datetime import date
      class A(BaseModel):
        date: date | None = None
        def list(self): ...
        days: list[date]`)
    expect(types.A).toBe('{date: date | null, days: list<date>}')
  })

  test('a name means what it meant at that line', () => {
    const files = { 'base.py': USER, 'main.py': 'from base import User\nclass User(User):\n  name: str' }
    expect(read(files, { include: ['main.py'] }).types).toEqual({
      BaseUser: '{id: int}',
      User: 'BaseUser + {name: string}',
    })
  })

  test('nested classes are reached from inside, from outside and through a child', () => {
    const types = typesOf(`
      class Outer(BaseModel):
        class Inner(BaseModel):
          up: "Outer"
        inner: Inner
      class Child(Outer): ...
      class Other(BaseModel):
        inner: Child.Inner`)
    expect(types).toMatchObject({
      Outer: '{inner: OuterInner}',
      OuterInner: '{up: Outer}',
      Other: '{inner: OuterInner}',
    })
  })

  test('a condition that source cannot tell warns of a choice, and makes a field optional', () => {
    const found = read(`
      import os
      if os.environ["X"]:
        Id = int
      else:
        Id = str
      class A(BaseModel):
        id: Id
        if os.environ["Y"]:
          debug: bool
      if __name__ == "__main__":
        class Demo(BaseModel): ...`)
    expect(found.types).toEqual({ Id: 'int', A: '{id: Id, debug?: boolean}' })
    expect(codesOf(found)).toEqual(['dynamic-value'])
  })
})

describe('names', () => {
  const TICKET = 'class Ticket(BaseModel): id: int'

  test('namesakes take the shortest prefix that tells them apart, in any order', () => {
    const files = { 'app/billing/models.py': TICKET, 'app/support/models.py': TICKET }
    for (const include of [Object.keys(files), Object.keys(files).toReversed()]) {
      const found = read(files, { include })
      expect(Object.keys(found.types)).toEqual(['BillingTicket', 'SupportTicket'])
      expect(codesOf(found)).toEqual(['name-collision'])
    }
  })

  test('a prefix grows only as far as it must, and takes no other type’s name', () => {
    const files = { 'a/x.py': TICKET, 'b/x.py': TICKET, 'b/y.py': `${TICKET}\nclass YTicket(BaseModel): ...` }
    expect(Object.keys(read(files).types)).toEqual(['AXTicket', 'BXTicket', 'BYTicket', 'YTicket'])
  })

  test('the name of the checkout is no prefix', () => {
    const names = Object.keys(read({ 'billing/models.py': TICKET, 'models.py': TICKET }).types)
    expect(names).toEqual(['BillingModelsTicket', 'ModelsTicket'])
  })

  test('a type that only the input view uses changes no other name, read or not', () => {
    const main = 'import a, b\nclass M(BaseModel):\n  sent: a.Ticket\n  kept: b.Ticket = Field(exclude=True)'
    const names = (outputOnly) =>
      Object.keys(
        read({ 'a.py': TICKET, 'b.py': TICKET, 'main.py': main }, { include: ['main.py'], outputOnly }).types,
      )
    expect(names(false)).toEqual(['Ticket', 'BTicket', 'M'])
    expect(names(true)).toEqual(['Ticket', 'M'])
  })

  test('a class keeps its name against an alias', () => {
    expect(Object.keys(read({ 'a.py': TICKET, 'b.py': 'Ticket = int' }).types)).toEqual(['Ticket', 'BTicket'])
  })

  test('rename settles a collision, and refuses what cannot work', () => {
    const files = { 'app/a.py': TICKET, 'app/b.py': TICKET }
    expect(Object.keys(typesOf(files, { rename: { 'app.a.Ticket': 'Pass' } }))).toEqual(['Pass', 'Ticket'])
    for (const rename of [
      { Ticket: 'Pass' },
      { 'a.Ticket': 'no name' },
      { 'a.Ticket': 'X', 'b.Ticket': 'X' },
      { Gone: 'X' },
    ]) {
      expect(codesOf(read(files, { rename }))).toContain('bad-rename')
    }
  })

  test('a word that TypeScript reserves gains an underscore', () => {
    expect(Object.keys(typesOf('class string(BaseModel): ...'))).toEqual(['string_'])
  })
})

test.each(['TYPE_CHECKING', 'sys.version_info < (3, 9)'])(
  'a recursive alias means itself, not its stand-in under `if %s`',
  (condition) => {
    const source = `
      import sys
      if ${condition}:
        Tree = Union[str, list["Tree"]]
      else:
        Tree = TypeAliasType("Tree", Union[int, list["Tree"]])
      class Holder(BaseModel): tree: Tree`
    expect(typesOf(source)).toEqual({ Holder: '{tree: Tree}', Tree: 'int | list<Tree>' })
  },
)

test('a rename key that goes by a re-export is told the defining module', () => {
  const files = {
    'shop/__init__.py': 'from .books import Book',
    'shop/books.py': 'class Book(BaseModel): a: int',
  }
  expect(read(files, { rename: { 'shop.Book': 'B' } }).messages).toEqual([
    expect.stringContaining('"shop.books.Book"'),
  ])
})

test.each(['from . import Base', 'from shop import Base', 'from . import *'])(
  'a module takes a name from the package that star-imports it: %s',
  (line) => {
    const types = typesOf({
      'shop/__init__.py': 'from .base import *\nfrom .user import *\nfrom .order import *',
      'shop/base.py': 'class Base(BaseModel): id: int',
      'shop/user.py': `${line}\nclass User(Base): name: str`,
      'shop/order.py': 'from . import Base, User\nclass Order(Base): user: User',
    })
    expect(types).toMatchObject({ User: 'Base + {name: string}', Order: 'Base + {user: User}' })
  },
)

test.each([
  ['User.model_rebuild()', '{posts: list<Post>}', []],
  ['', '{posts: list<unknown>}', ['unresolved-name']],
])('a forward reference is looked up in a package only if that rebuilds models: %s', (line, user, codes) => {
  const found = read({
    'shop/__init__.py': `from .user import User\nfrom .post import Post\n${line}`,
    'shop/post.py': 'class Post(BaseModel): id: int',
    'shop/user.py': 'class User(BaseModel): posts: list["Post"]',
  })
  expect([found.types.User, codesOf(found)]).toEqual([user, codes])
})

test.each([
  ['', '"Node"', 'Node'],
  ['from __future__ import annotations', 'Node', 'Node'],
  ['', 'Node', 'Stored'],
])('a class that names itself late does not mean an imported namesake: %s %s', (future, written, meant) => {
  const files = {
    'tables.py': 'class Node(BaseModel): id: int',
    'models.py': `${future}\nfrom tables import *\nclass Node(BaseModel):\n  next: list[${written}]`,
  }
  expect(typesOf(files, { rename: { 'tables.Node': 'Stored' } }).Node).toBe(`{next: list<${meant}>}`)
})

test('a name that its module lacks gives way to the import in the handler', () => {
  const found = read({
    'a.py':
      'try:\n  from b import Old as Text\nexcept ImportError:\n  from b import New as Text\nclass A(BaseModel): a: Text',
    'b.py': 'class New(BaseModel): b: int',
  })
  expect([found.types.A, codesOf(found)]).toEqual(['{a: New}', []])
})
