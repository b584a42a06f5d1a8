import { expect, test } from 'vitest'
import { compile, generate } from '../../src/api.js'
import { translatePattern } from '../../src/emit/validation/pattern.js'
import { scratch } from '../support/files.js'
import { runPython } from '../support/python.js'

const PATTERNS =
  String.raw`^\w+$ ^[\w\-.]+$ ^\d{2}$ ^\D\W$ \bé\b a\Bé ^.$ (?s)^.$ (?i)^É$ (?m)^a$ \Aa\z ^(?P<x>a)+$
  ^\p{Greek}$ ^\p{Lu}$ ^\x{e9}$ ^\U000000e9$ ^a\-\#\_?$ ^[]a]$ ^[^]a]$ ^a]$ ^[a-c/]{1,2}$ ^[.(?{]$ ^[+-]?[^\s]$
  ^\pN+$ ^\PL$ ^\p{greek}$ ^\p{sc=Greek}$ ^[\pL\d]+$ ^[[:alpha:]]+$ ^[[:^digit:]]$ ^[^[:punct:][:space:]]+$ ^[[:upper:]é]+$
  ^[a-z&&[^b]]+$ ^[\w--\d]+$ ^[a-c~~b-é]$ ^[a[^\pL]]+$ ^[^\W\d]+$ ^(?i:a)é$ ^a(?i)É$ (?i)^a(?-i)é$ (?i)^[^a]$ (?i)^[a-k]+$
  (?i)^\p{Lu}$ ((?i)a)a (?m)a$ (?m)\Aa (?m)^\r$ ^(?s:.)$ (?x)^a\x20é#note (?-u)^\w+$ (?U)^a+$ ^a++$ ^a{1}{2}$ \b{start}é ^\u{e9}$ ^\s$`.split(
    /\s+/,
  )
const TEXTS = [
  '',
  'a',
  'aa',
  'é',
  'É',
  'aé',
  'a é',
  'λ',
  '12',
  '١٢',
  '\r',
  '\n',
  'b\na',
  '😀',
  'a-#',
  ']',
  'a]',
  'a/',
  '{',
  'a!',
  'A',
  'Aé',
  'aÉ',
  'Aa',
  'aA',
  'b',
  '\u212a',
  '\u0085',
]

const PYDANTIC = `
import json, sys
from pydantic_core import SchemaValidator
patterns, texts = json.load(sys.stdin)
checks = [SchemaValidator({"type": "str", "pattern": pattern}) for pattern in patterns]
print(json.dumps([[text for text in texts if check.isinstance_python(text)] for check in checks]))
`

function matches(pattern, flagless) {
  const { source, flags } = translatePattern(pattern, { flagless })
  expect(flagless ? flags : '').toBe('')
  return TEXTS.filter((text) => new RegExp(source, `${flags}u`).test(text))
}

test('a translated pattern matches what Pydantic matches', () => {
  const wanted = JSON.parse(runPython(['-c', PYDANTIC], { input: JSON.stringify([PATTERNS, TEXTS]) }))
  for (const [index, pattern] of PATTERNS.entries()) {
    for (const flagless of [false, true]) {
      expect({ pattern, matched: matches(pattern, flagless) }).toEqual({ pattern, matched: wanted[index] })
    }
  }
})

test('what only `re` has matches what it matches', () => {
  const patterns = [
    '(?x) ^ a  [ ]é  # a note\n $',
    ...String.raw`(?a)^\w+\Z (?ai)^[a-ké]\Z ^(a)\1 ^(?P<x>a)(?P=x) a(?#note)é (?<!a)é ^\141\Z ^a{,1}\Z ^a{`.split(
      ' ',
    ),
  ]
  const script = `import json, re, sys
patterns, texts = json.load(sys.stdin)
print(json.dumps([[text for text in texts if re.search(pattern, text)] for pattern in patterns]))`
  const wanted = JSON.parse(runPython(['-c', script], { input: JSON.stringify([patterns, TEXTS]) }))
  expect(patterns.map((pattern) => matches(pattern, false))).toEqual(wanted)
})

test.each([
  '(?>a)b',
  '(a)?(?(1)b|c)',
  '(',
  'a)',
  '[a',
  '[b-a]',
  '*',
  String.raw`\p{Nope}`,
  String.raw`\N{DASH}`,
  '(?L)a',
  '('.repeat(50_000),
])('pattern %# is left out', (pattern) => {
  expect(translatePattern(pattern)).toBeUndefined()
})

test('a pattern that is left out warns once, and only where values are checked', async () => {
  const source = `import pydantic
class A(pydantic.BaseModel, regex_engine="python-re"):
    a: str = pydantic.Field(pattern="(?>a)")
    b: str = pydantic.Field(pattern="(?>a)")
`
  const problems = async (target) =>
    (await compile(source, { target })).diagnostics.map(({ code, position }) => `${position.line} ${code}`)
  expect(await problems(['zod', 'jsonschema'])).toEqual(['3 unsupported-pattern'])
  expect(await problems('ts')).toEqual([])
  const allowed = source.replaceAll('a)")', 'a)")  # py-interfaces: allow unsupported-pattern')
  expect((await compile(allowed, { target: 'zod' })).diagnostics).toEqual([])
  const root = scratch({ 'a.py': source })
  expect((await generate({ root, include: 'a.py', target: 'zod', strict: true })).ok).toBe(false)
  expect((await generate({ root, include: 'a.py', target: 'ts', strict: true })).ok).toBe(true)
})
