import { decode } from '@jridgewell/sourcemap-codec'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { createBlock } from '../../src/emit/typescript/blocks.js'
import { declarationMap } from '../../src/emit/typescript/declaration-map.js'
import { createJoiner } from '../../src/emit/typescript/joiner.js'

const textOf = (part) => part.text ?? part

test('after any insertions and removals, the joined bytes are the text of the parts', () => {
  const blocks = Array.from({ length: 400 }, (_, index) => createBlock(() => `é ${index}\n  ${index}`))
  const edit = fc.tuple(
    fc.nat(600),
    fc.nat(80),
    fc.array(fc.constantFrom('', '}', ...blocks), { maxLength: 90 }),
  )
  const property = fc.property(fc.array(edit, { maxLength: 8 }), (edits) => {
    const join = createJoiner()
    let parts = blocks.flatMap((block) => ['', block])
    for (const [at, count, added] of [[0, 0, []], ...edits]) {
      parts = parts.toSpliced(at, count, ...added)
      expect(String(join(parts))).toBe(parts.map((part) => `${textOf(part)}\n`).join(''))
    }
  })
  fc.assert(property, { seed: 3, numRuns: 60 })
})

test('the declaration map leads from each marked name to its position', () => {
  const far = fc.integer({ min: 1, max: 2 ** 24 })
  const position = fc.record({ file: fc.constantFrom('/app/a.py', '/app/b.py'), line: far, column: far })
  const block = fc.array(fc.tuple(fc.constantFrom('', '\n', '\n\n', ' '.repeat(70)), position), {
    maxLength: 5,
  })
  const property = fc.property(
    fc.array(fc.oneof(fc.constantFrom('', 'a\nb'), block), { minLength: 1 }),
    (given) => {
      const parts = given.map((each) =>
        typeof each === 'string'
          ? each
          : createBlock(({ mark }) => each.map(([gap, at]) => `${gap}${mark(at)}<${at.line}>`).join('')),
      )
      const lines = parts.map(textOf).join('\n').split('\n')
      const { sources, mappings } = JSON.parse(declarationMap(parts, '/app/types.d.ts'))
      const found = decode(mappings).flatMap((segments, index) =>
        segments.map(([from, source, line, column]) => {
          expect(lines[index].startsWith(`<${line + 1}>`, from)).toBe(true)
          return { file: `/app/${sources[source]}`, line: line + 1, column: column + 1 }
        }),
      )
      expect(found).toEqual(
        given.flatMap((each) => (typeof each === 'string' ? [] : each.map(([, at]) => at))),
      )
    },
  )
  fc.assert(property, { seed: 3, numRuns: 200 })
})
