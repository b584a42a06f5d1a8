import fc from 'fast-check'
import { expect, test } from 'vitest'
import { dedent } from '../support/files.js'
import { runPython } from '../support/python.js'
import { readPython } from '../support/read.js'
import { codesOf, read, typesOf } from './support.js'

const FUNCTIONS = dedent(`
  import re, string, humps
  from functools import lru_cache, partial
  from pydantic.alias_generators import to_camel, to_pascal, to_snake
  from pydantic.v1.utils import to_lower_camel
  WORD = re.compile(r"_([a-z])")
  SPECIAL = {"from_": "from"}

  def joined(name):
      parts = name.split("_")
      return parts[0] + "".join(part.title() for part in parts[1:])

  @lru_cache(maxsize=None)
  def looped(name: str, separator="_") -> str:
      """Docstring."""
      result = ""
      for index, word in enumerate(name.split(separator)):
          if index == 0 or not word:
              result += word
          else:
              result += word[0].upper() + word[1:]
      return result

  def drawn(name):
      words = iter(name.split("_"))
      return next(words) + "".join(word.title() for word in words)

  def popped(name):
      words = name.split("_")
      first = words.pop(0)
      return "-".join([*words, first])

  def special(name):
      if name in SPECIAL:
          return SPECIAL[name]
      return SPECIAL.get(name, joined(name.rstrip("_")))
`)

const GENERATORS = [
  ...'joined looped drawn popped special to_camel to_pascal to_snake to_lower_camel str.upper'.split(' '),
  ...'camelize pascalize decamelize kebabize dekebabize'.split(' ').map((name) => `humps.${name}`),
  'partial(looped, separator="a")',
  'lambda s: WORD.sub(lambda m: m.group(1).upper(), s)',
  String.raw`lambda s: re.sub(r"(?<!^)(?=[A-Z])", "_", s).lower()`,
  String.raw`lambda s: re.sub(r"([a-z])(\d)", r"\1-\g<2>", s)`,
  'lambda s: "".join(map(str.capitalize, re.split("[_-]", s)))',
  'lambda s: string.capwords(s, "_").replace("_", "", 1)',
  'lambda s: "".join({c: c.upper() for c in s if c != "_"}.values())',
  'lambda s: s + str(isinstance(s, (int, str))) + str(isinstance(len(s), tuple))',
  'lambda s: "".join(sorted({"a", "b"} | set(s)))',
  'lambda s: "%s:%d" % (s.removesuffix("_"), len(s))',
  'lambda s: "{}.{x}".format(s.partition("_")[2], x=s[::-1])',
  'lambda s: s.rsplit("_", 1)[-1] if "_" in s and not s.isupper() else s * 2',
]

test('string functions give what Python gives', () => {
  const name = fc.stringMatching(/^[a-cA-C][a-cA-C12_]{0,8}$/)
  const names = ['from_', ...fc.sample(name, { numRuns: 60, seed: 3 })]
  const lines = GENERATORS.map(
    (fn, index) => `V${index} = [(${fn})(name) for name in ${JSON.stringify(names)}]`,
  )
  const source = `${FUNCTIONS}\n${lines.join('\n')}\n`
  const real = JSON.parse(
    runPython(['-c', `${source}import json; print(json.dumps([${lines.map((_, index) => `V${index}`)}]))`]),
  )
  const { declarations, messages } = read(source, { constants: ['V*'] })
  expect(messages).toEqual([])
  for (const [index, fn] of GENERATORS.entries())
    expect(declarations[`V${index}`].output.value, fn).toEqual(real[index])
})

const { expression } = fc.letrec((tie) => {
  const of = (arity, join) => fc.array(tie('expression'), { minLength: arity, maxLength: arity }).map(join)
  const operator = fc.constantFrom(...'+ - * // % / | & << == < and or in'.split(' '))
  return {
    expression: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom('0', '1', '-3', '7', '2.5', '2.0', '"a"', '"b_c"', '""', 'True', 'None', '[1, 2]'),
      fc.tuple(tie('expression'), operator, tie('expression')).map((parts) => `(${parts.join(' ')})`),
      of(1, ([a]) => `(-${a})`),
      of(1, ([a]) => `(not ${a})`),
      of(1, ([a]) => `str(${a})`),
      of(2, ([a, b]) => `(${a})[${b}]`),
      of(2, ([a, b]) => `{"k": [${a}], "l": ${b}}["k"]`),
      of(3, ([a, b, c]) => `(${a} if ${b} else ${c})`),
    ),
  }
})

test('a random expression has Python’s value or none', () => {
  const expressions = fc.sample(expression, { numRuns: 1500, seed: 7 })
  const script = `import json, sys\ndef run(text):\n  try: return [eval(text)]\n  except Exception: return None\nprint(json.dumps([run(text) for text in json.load(sys.stdin)]))`
  const real = JSON.parse(runPython(['-W', 'ignore', '-c', script], { input: JSON.stringify(expressions) }))
  const { declarations } = read(expressions.map((text, index) => `V${index} = ${text}`).join('\n'), {
    constants: true,
  })
  const known = expressions
    .map((text, index) => ({ text, real: real[index], ours: declarations[`V${index}`]?.output.value }))
    .filter(({ real }) => real)
  const told = known.filter(({ ours }) => ours !== undefined)
  expect(told.filter(({ ours, real }) => JSON.stringify(ours) !== JSON.stringify(real[0]))).toEqual([])
  expect(told.length / known.length).toBeGreaterThan(0.9)
})

test.each([
  ['endless recursion', 'def f(x): return f(x) + f(x)\nV = f("a")'],
  [
    'doubling text',
    `A0 = "ab"\n${Array.from({ length: 60 }, (_, n) => `A${n + 1} = A${n} + A${n}`).join('\n')}\nV = A60`,
  ],
  [
    'doubling lists',
    `A0 = [1]\n${Array.from({ length: 60 }, (_, n) => `A${n + 1} = [A${n}, A${n}]`).join('\n')}\nV = A60`,
  ],
  ['a huge power', 'V = 9 ** 9 ** 9'],
  ['a huge range', 'V = [[x for x in range(99999)] for y in range(99999)]'],
  ['a pattern that backtracks', `import re\nV = re.sub("(a+)+b", "", "${'a'.repeat(60)}")`],
  ['a name that needs itself', 'V = W\nW = V'],
])('%s is given up on', (_, source) => {
  expect(codesOf(read(source, { constants: ['V'] }))).toEqual(['dynamic-value'])
})

test.each([
  ['a loop that breaks', 'def f():\n  x = 0\n  for x in [1, 2]:\n    break\n  return x\nV = f()', 1],
  [
    'a comprehension with effects',
    'def f():\n  a = []\n  [a.append(b) for b in "c"]\n  return a\nV = f()',
    ['c'],
  ],
])('%s is followed', (_, source, value) => {
  expect(read(source, { constants: ['V'] }).declarations.V.output.value).toEqual(value)
})

test('constants are exported on request only', () => {
  const files = {
    'limits.py': 'SIZE = 25',
    'models.py': `
      import os
      from limits import SIZE
      PAGE_SIZE: Final = SIZE * 2
      PAGE_URL = f"/pages/{PAGE_SIZE}" + "?a"
      ROLES = ["a"]
      ROLES.append("b")
      TABLE = {"__proto__": (1, None), 2: True}
      TOKEN = os.environ["TOKEN"]
      _PRIVATE = 1
      CHOSEN = 1.5  # py-interfaces: export`,
  }
  const names = (constants) => typesOf(files, { include: ['models.py'], constants })
  expect(names([])).toEqual({ CHOSEN: 'const 1.5' })
  expect(names(['models.PAGE_*'])).toMatchObject({ PAGE_SIZE: 'const 50', PAGE_URL: 'const "/pages/50?a"' })
  expect(Object.keys(names('strings'))).toEqual(['PAGE_URL', 'CHOSEN'])
  expect(names(true)).toEqual({
    ...names(['PAGE_*']),
    ROLES: 'const ["a","b"]',
    TABLE: 'const {"2":true,"__proto__":[1,null]}',
  })
})

test('a pattern for constants that matches nothing warns', () => {
  expect(read('SIZE = 1', { constants: ['SIZE', 'SISE*'] }).messages).toEqual([
    expect.stringContaining('"SISE*"'),
  ])
})

test('settings are never a root, and no value of theirs reaches the model', () => {
  const source = `
    from pydantic import BaseModel
    from pydantic_settings import BaseSettings
    class Settings(BaseSettings):  # py-interfaces: export
      key: str = "hunter2"
      class Inner(BaseModel): ...
    settings = Settings()
    KEY = settings.key
    Alias = Settings
    class A(BaseModel):
      x: str = "hunter2"`
  const { model } = readPython(source, { constants: true })
  expect([...model.names.values()]).toEqual(['A'])
  expect(JSON.stringify([...model.declarations])).not.toContain('hunter2')
})
