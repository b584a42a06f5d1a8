import fc from 'fast-check'
import { expect, test } from 'vitest'
import { link } from '../../src/model/link.js'
import { createLinker } from '../../src/model/linker.js'

const definition = (kind) => ({ kind, params: [], bases: [], fields: [], type: { kind: 'null' } })

const declaration = (index, line, kind) => {
  const [module, name] = [`m${index % 3}`, `N${index % 4}`]
  const position = { file: `/app/${module}.py`, line, column: 1 }
  const both = definition(kind)
  return { id: `${position.file}#${name}`, name, module, path: name, position, output: both, input: both }
}

test('a linker that has seen earlier readings gives what a fresh link does', () => {
  const kind = fc.constantFrom('object', 'object', 'object', 'alias', undefined)
  const edits = fc.array(fc.tuple(fc.nat(7), fc.integer({ min: 1, max: 9 }), kind), { maxLength: 12 })
  const property = fc.property(edits, (steps) => {
    const relink = createLinker({})
    const slots = Array.from({ length: 8 }, (_, index) => declaration(index, index + 1, 'object'))
    for (const [index, line, shape] of steps) {
      slots[index] = shape && declaration(index, line, shape)
      const declarations = slots.filter(Boolean)
      const readings = [
        { declarations, roots: new Set(declarations.map(({ id }) => id)), routes: [], diagnostics: [] },
      ]
      const [patched, fresh] = [relink(readings), link(readings)]
      expect(patched).toEqual(fresh)
      expect([...patched.model.declarations.keys()]).toEqual([...fresh.model.declarations.keys()])
    }
  })
  fc.assert(property, { seed: 9, numRuns: 300 })
})
