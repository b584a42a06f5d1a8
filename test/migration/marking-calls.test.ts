import { expect, test } from 'vitest'
import { readPython } from '../support/read.js'

function marked(...lines) {
  const source = [
    'from dataclasses import dataclass',
    'import ts_type',
    '@dataclass',
    'class Loan: days: int',
    ...lines,
  ]
  const { model, diagnostics } = readPython(source.join('\n'), { select: 'marked' })
  return {
    names: [...model.names.values()].toSorted(),
    files: model.placements.map(({ file }) => file),
    warnings: diagnostics.map(({ code, position }) => `${code} ${position.line}`),
  }
}

test("a generator of one's own marks too, with names that a loop computes", () => {
  expect(
    marked(
      'own = ts_type.TypeDefinitionGenerator()',
      'for name in ("Short", "Long"): own.add(Loan, f"desk/{name.lower()}", name + "Loan")',
    ),
  ).toEqual({ names: ['Loan', 'LongLoan', 'ShortLoan'], files: ['desk/short', 'desk/long'], warnings: [] })
})

test('a call in a function marks too', () => {
  expect(marked('def main():', '    ts_type.generator.add(list[Loan], "desk", "Loans")').names).toEqual([
    'Loan',
    'Loans',
  ])
})

test.each([
  'def export(cls): ts_type.generator.add(cls)',
  'ts_type.generator.add(Loan, "../outside")',
  'ts_type.generator.add(Loan, "/absolute")',
  'ts_type.generator.add(Loan, "desk", input())',
  'ts_type.generator.add(ts_type.String(), "desk", "Text")',
  'for each in discover(): ts_type.generator.add(each)',
])('%s is left out with a warning', (line) => {
  expect(marked(line)).toEqual({ names: [], files: [], warnings: ['dynamic-value 5'] })
})

test('a marked class whose fields are made at run time warns, and an empty one does not', () => {
  const { warnings } = marked(
    '@ts_type.gen_type',
    'class Form: title = Text()',
    '@ts_type.gen_type',
    'class Empty: pass',
  )
  expect(warnings).toEqual(['runtime-fields 6'])
})
