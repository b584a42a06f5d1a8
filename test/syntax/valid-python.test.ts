import { describe, expect, test } from 'vitest'
import { assignmentOf, locate, parseBody, parseExpression } from '../../src/python/syntax/index.js'
import { outline, read, statements } from './outline.js'

const outlineAll = (nodes) => nodes.map(outline).join(' ')

describe('what the grammar alone gets wrong, or the Python of the tests is too old for', () => {
  test.each([
    ['print: int = 1.', '(assign [print] int 1)'],
    ['type: str; match: str; lazy = case', '(assign [type] str) (assign [match] str) (assign [lazy] case)'],
    ['match[a]: int', '(assign [(subscript match [a])] int)'],
    ['x = not a and b', '(assign [x] (binary and [(unary not a) b]))'],
    ['x = lambda a, /, b,: a', '(assign [x] (lambda [(a position) (b)] a))'],
    ['x += *a, b', '(augment x + (tuple [(star a) b]))'],
    ['x: tuple[*A, b]', '(assign [x] (subscript tuple [(star A) b]))'],
    ['x = {a := 1}', '(assign [x] (set [(walrus a 1)]))'],
    ['@a[0].b\nclass A: pass', '(class A [(attribute (subscript a [0]) b)])'],
    ['class A[T: b = c, *U = *d, **P]: pass', '(class A [(T c b) (U * (star d)) (P **)])'],
    ['def f[T](*a: *T) -> T: pass', '(function f [(T)] [(a * (star T))] T)'],
    ['type A[T = int] = list[T]', '(type A [(T int)] (subscript list [T]))'],
    [
      'x = f"a{b["c"]}{d!r}{e=}{{"',
      '(assign [x] (fstring ["a" (subscript b ["c"]) (formatted d !r) (opaque) "{"]))',
    ],
    ['x = f"{a # }"\n}"', '(assign [x] (fstring [a]))'],
    ['x = t"{a}" rt"b"', '(assign [x] (opaque))'],
    ['x = "\\N{DEGREE SIGN}"', '(assign [x] (opaque))'],
    ['lazy import a.b as c', '(import [(a.b c)])'],
    ['lazy from ...a import b', '(from 3 a [(b)])'],
    ['try: a = 1\nexcept A, b.C: pass', '(try [(assign [a] 1)] [((tuple [A (attribute b C)]))])'],
    ['try: a = 1\nexcept* A as e: b = 2', '(try [(assign [a] 1)] [(A e [(assign [b] 2)])])'],
    [
      'with (a as b.c, d as (e, f),): x = 1',
      '(with [(a (attribute b c)) (d (tuple [e f]))] [(assign [x] 1)])',
    ],
    [
      'match a, b:\n case A() | {B.c: [*_]} as d if d: pass\nx = 1',
      '(match (tuple [a b]) [((binary | [(call A) (dict [((attribute B c) (list [(star _)]))]) d]) d)]) (assign [x] 1)',
    ],
    ['x = 1\n\\\n\ny = 2', '(assign [x] 1) (assign [y] 2)'],
  ])('%s', (source, expected) => {
    expect(outlineAll(statements(source))).toBe(expected)
  })
})

test('a declaration is placed at its name, and an expression at its start', () => {
  const summary = read('@d\nclass Box:\n\tsize: list[int]\n')
  const [box] = summary.body
  const places = [box, box.body[0], assignmentOf(box.body[0]).annotation.args[0]].map(({ at }) =>
    locate(summary, at),
  )
  expect(places.map(({ line, column }) => `${line}:${column}`)).toEqual(['2:7', '3:2', '3:13'])
})

describe('documentation', () => {
  test.each([
    ['class A:\n  """ One.\n\n    Two.\n  Three.\n  """', 'One.\n\n  Two.\nThree.'],
    ['class A: "\\N{DEGREE SIGN}"', '\\N{DEGREE SIGN}'],
    ['class A: f"no"', undefined],
    ['def f():\n  # first\n  r"\\d"\n  pass', '\\d'],
    ['def f():\n  "a".join(b)', undefined],
    ['type A = int\n"after"', 'after'],
    ['#: above\na = 1\n"after"', 'after'],
    ['#: one\n#: two\na = 1', 'one\ntwo'],
    ['#: above\na = 1  #: beside', 'beside'],
    ['#: apart\n\na = 1', undefined],
    ['a = 1\npass\n"too late"', undefined],
  ])('%j', (source, doc) => {
    expect(statements(source)[0].doc).toBe(doc)
  })
})

describe('directives', () => {
  test.each([
    ['class A: pass  # py-interfaces: export', ['export']],
    ['# py-interfaces: ignore\n# why\n@d\nclass A: pass\nclass B: pass', ['ignore', undefined]],
    ['@d\nclass A(  # noqa # py-interfaces: ignore\n): pass', ['ignore']],
    ['def f():\n  a  # py-interfaces: ignore\nb = 1', [undefined, undefined]],
    ['def f():\n  a\n# py-interfaces: export\nb = 1', [undefined, 'export']],
    ['# py-interfaces: ignore\n\na = "# py-interfaces: ignore"', [undefined]],
  ])('%j', (source, directives) => {
    expect(statements(source).map(({ directive }) => directive)).toEqual(directives)
  })
})

describe('function bodies', () => {
  test.each([
    ['a string that looks like code', 'x = """\nclass No: pass\n"""'],
    ['brackets in strings and comments', 'x = ")" + \'\\\'(\'  # ["'],
    ['nested quotes in an f-string', 'x = rf"{a["#"]:{"("}}\\{b}"'],
    ['a keyword that ends like a prefix', 'x = 1 if"{"else 2'],
    ['lines that start at the margin', 'x = (\n1) + \\\n2\n# note'],
  ])('are skipped past %s', (_, line) => {
    const names = statements(`def f():\n    ${line}\n    return x\nclass After: pass`).map(({ name }) => name)
    expect(names).toEqual(['f', 'After'])
  })

  test.each([
    ['def f(): a = 1; return a\nb = 2', '(assign [a] 1) (return a)'],
    [
      'class A:\n  def f():\n    yield\n    await g()\n  b = 2',
      '(expression (yield)) (expression (await (call g)))',
    ],
    ['def f():\n  if a:\n    return\n  return 1  # end', '(if a [(return)]) (return 1)'],
    ['def f():\n  a b', undefined],
  ])('are parsed on request: %j', (source, expected) => {
    const summary = read(source)
    const [first] = summary.body
    const body = parseBody(summary, first.kind === 'class' ? first.body[0] : first)
    expect(body && outlineAll(body)).toBe(expected)
  })
})

describe('forward references', () => {
  test('may span lines, and lie wholly at one place', () => {
    const expression = parseExpression('\n  list[A]  # note\r\n| None ', 7)
    expect(outline(expression)).toBe('(binary | [(subscript list [A]) (none)])')
    expect(new Set(JSON.stringify(expression).match(/"at":\d+/g))).toEqual(new Set(['"at":7']))
  })

  test.each(['', 'a b', 'list[', 'a) | (b', 'a)\n(b', 'a = 1'])('%j is none', (text) => {
    expect(parseExpression(text, 0)).toBeUndefined()
  })
})
