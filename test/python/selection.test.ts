import { describe, expect, test } from 'vitest'
import { codesOf, read, typesOf } from './support.js'

const REST = '@dataclass\nclass Part: id: int\n@dataclass\nclass Other: id: int\n'
const MARKED = '@dataclass\nclass A: part: Part'

test.each([
  'from py_ts_interfaces import Interface\n@dataclass\nclass A(Interface): part: Part',
  'import python_to_typescript_interfaces as p\nclass _B(p.Interface): ...\n@dataclass\nclass A(_B): part: Part',
  `from ts_type import gen_type as g\n@g\n${MARKED}`,
  `from ts_type.generators import generator\n@generator.add\n${MARKED}`,
  `import ts_type as ts\n${MARKED}\nts.generator.add(A, "out")`,
  `import ts_type\nmine = ts_type.TypeDefinitionGenerator()\n${MARKED}\nmine.add(A)`,
  `# py-interfaces: export\n${MARKED}`,
])('a marker switches to marked types, and says so: %s', (source) => {
  const found = read(REST + source)
  expect(Object.keys(found.types)).toEqual(['Part', 'A'])
  expect(codesOf(found)).toEqual(['marked-selection'])
  expect(Object.keys(typesOf(REST + source, { select: 'all' }))).toEqual(['Part', 'Other', 'A'])
})

test('an ignored class is no root and no base, but comes along when it is referred to', () => {
  const types = typesOf(`
    class Base(BaseModel):  # py-interfaces: ignore
      id: int
    # py-interfaces: ignore
    class Held(BaseModel): ...
    class A(Base):
      held: Held`)
  expect(types).toEqual({ Held: '{}', A: '{id: int, held: Held}' })
})

test('a predicate sees each candidate', () => {
  const seen = []
  const select = (candidate) => seen.push(candidate) && candidate.name === 'Plain'
  expect(typesOf('class E(Enum): A = 1\nclass Plain: x: int\nIds = list[int]', { select })).toEqual({
    Plain: '{x: int}',
  })
  expect(seen.map(({ name, kind, data, bases }) => [name, kind, data, bases])).toEqual([
    ['E', 'enum', true, ['enum.Enum']],
    ['Plain', 'class', false, []],
    ['Ids', 'alias', true, []],
  ])
})

test('Named is an alias', () => {
  expect(typesOf('from petit_ts import Named\nSize = Named(Literal["s", "m"])')).toEqual({
    Size: '"s" | "m"',
  })
})

describe('typeMap', () => {
  const HOLDER =
    'from bson import ObjectId\nfrom geo import Box\nclass A(BaseModel):\n  id: ObjectId\n  box: Box[A, str]'

  test('maps by name, with type arguments and imports', () => {
    const typeMap = { 'bson.ObjectId': 'string | null', 'geo.Box': { type: 'Box<$0>', from: './geo' } }
    const { types, declarations } = read(HOLDER, { typeMap })
    expect(types.A).toBe('{id: string | null, box: ts(Box<A>)}')
    expect(declarations.A.output.fields[1].type.import).toEqual({ name: 'Box', from: '/project/geo' })
  })

  test('a key may be the name under which an installed class is imported', () => {
    const files = {
      'site/bson/__init__.py': 'from .oid import ObjectId',
      'site/bson/oid.py': 'class ObjectId: ...',
      'models.py':
        'from bson.oid import ObjectId\nclass Mine(ObjectId): ...\nclass A(BaseModel):\n  a: ObjectId\n  b: Mine',
    }
    const options = {
      include: ['models.py'],
      sitePackages: ['/project/site'],
      typeMap: { 'bson.ObjectId': 'string' },
    }
    expect(typesOf(files, options)).toEqual({ Mine: 'string', A: '{a: string, b: Mine}' })
  })

  test('a key may name a built-in type or one field', () => {
    const typeMap = { 'decimal.Decimal': 'number', bytes: 'number[]', 'models.B.x': "'a' | 'b'" }
    const source =
      'from decimal import Decimal\nclass A(BaseModel):\n  x: Any\n  y: Decimal\n  z: bytes\nclass B(A): ...'
    expect(typesOf(source, { typeMap })).toEqual({
      A: '{x: unknown, y: float, z: list<float>}',
      B: 'A + {x: "a" | "b"}',
    })
  })

  test('a function maps generic types', () => {
    const typeMap = ({ name, args }) =>
      ({ 'geo.Box': `Map<${args[1]}, ${args[0]}>`, 'bson.ObjectId': 'string' })[name]
    expect(typesOf(HOLDER, { typeMap }).A).toBe('{id: string, box: ts(Map<string, A>)}')
  })

  test('a function for a base supplies the fields of its descendants', () => {
    const columns = ({ attributes }) => ({
      fields: Object.fromEntries(
        attributes.map(({ name, call, keywords }) => [
          name + (keywords.null ? '?' : ''),
          call.endsWith('CharField') ? 'string' : 'number',
        ]),
      ),
    })
    const source =
      'from django.db import models\nclass Book(models.Model):\n  title = models.CharField(null=True)\n  pages = models.IntegerField()'
    expect(typesOf(source, { typeMap: { 'django.db.models.Model': columns } })).toEqual({
      Book: '{title?: string, pages: float}',
    })
  })

  test('supplies the fields of a base that cannot be found', () => {
    const typeMap = { 'company.Model': { fields: { id: 'number' } } }
    expect(typesOf('from company import Model\nclass A(Model): a: int', { typeMap }).A).toBe(
      '{id: float, a: int}',
    )
  })

  test.each([() => 5, () => JSON.parse('{')])('a function that fails is an error', (typeMap) => {
    expect(codesOf(read(HOLDER, { typeMap }))).toContain('bad-callback')
  })
})
