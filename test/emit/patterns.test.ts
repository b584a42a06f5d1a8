import { expect, test } from 'vitest'
import { translatePattern } from '../../src/emit/validation/pattern.js'
import { runPython } from '../support/python.js'

const PATTERNS =
  String.raw`^\w+$ ^[\w\-.]+$ ^\d{2}$ ^\D\W$ \bé\b a\Bé ^.$ (?s)^.$ (?i)^É$ (?m)^a$ \Aa\z ^(?P<x>a)+$
  ^\p{Greek}$ ^\p{Lu}$ ^\x{e9}$ ^\U000000e9$ ^a\-\#\_?$ ^[]a]$ ^[^]a]$ ^a]$ ^[a-c/]{1,2}$ ^[.(?{]$ ^[+-]?[^\s]$`.split(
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
]

const PYDANTIC = `
import json, sys
from pydantic_core import SchemaValidator
patterns, texts = json.load(sys.stdin)
checks = [SchemaValidator({"type": "str", "pattern": pattern}) for pattern in patterns]
print(json.dumps([[text for text in texts if check.isinstance_python(text)] for check in checks]))
`

test('a translated pattern matches what Pydantic matches', () => {
  const wanted = JSON.parse(runPython(['-c', PYDANTIC], { input: JSON.stringify([PATTERNS, TEXTS]) }))
  for (const [index, pattern] of PATTERNS.entries()) {
    const { source, flags } = translatePattern(pattern)
    const matched = TEXTS.filter((text) => new RegExp(source, `${flags}u`).test(text))
    expect({ pattern, matched }).toEqual({ pattern, matched: wanted[index] })
  }
})

test.each(['(?x)a b', '(?i:a)b', '[[:alpha:]]', '[a-z&&[^b]]', 'a++', '(', '(?#note)'])(
  '%s is left out',
  (pattern) => {
    expect(translatePattern(pattern)).toBeUndefined()
  },
)
