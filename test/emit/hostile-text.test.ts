import fc from 'fast-check'
import ts from 'typescript-5'
import { expect, test } from 'vitest'
import { describeChanges } from '../../src/project/watching/changes.js'
import { writePerModule } from '../../src/emit/typescript/per-module.js'
import { STRING, constrain, literal } from '../../src/model/build.js'
import { tsc } from '../support/tsc.js'
import { loadAjv, loadRuntime, loadZod } from './load.js'
import { OPTIONS, ambient, constant, enumeration, member, modelOf, object, write } from './models.js'

const PIECES = [
  ...`*/ /* // ' " \` \${a} \\ \\u $& __proto__ constructor @ts-expect-error @ts-nocheck 1 😀 * /`.split(' '),
  ...'\n|\r|\u2028|\u2029|\uD800|\0|\x000\0|\uFEFF| |//# sourceMappingURL=a.map'.split('|'),
]
const arbitraryText = fc.array(fc.constantFrom(...PIECES), { maxLength: 4 }).map((pieces) => pieces.join(''))
const texts = [...new Set([...PIECES, ...fc.sample(arbitraryText, { seed: 1, numRuns: 60 })])]

const notes = (text) => ({ doc: text, deprecated: text, attributes: [{ name: 'note', args: [text] }] })
const exactly = (text) => `^${text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&')}$`
const model = modelOf(
  texts.flatMap((text, index) => [
    enumeration(`Enum${index}`, { [text]: text }, { doc: text }),
    constant(`VALUE${index}`, { [text]: [text] }),
    object(`Model${index}`, {
      [text]: { type: literal(text), ...notes(text) },
      member: { type: member(`Enum${index}`, text, text), doc: text },
      matched: constrain(STRING, { pattern: exactly(text) }),
    }),
  ]),
  texts.map((text) => ({
    path: text,
    method: 'get',
    parameters: [{ in: 'query', key: text, name: text, type: STRING, optional: false }],
    responses: [{ status: 200, doc: text, content: [{ mediaType: text, type: literal(text) }] }],
    ...notes(text),
  })),
)
const sample = (text) => ({ [text]: text, member: text, matched: text })

test.each([
  ['const', 7],
  ['enum', 5],
])('any text stays text, with %s enums under tsc %i', async (enums, version) => {
  const files = {
    'types.d.ts': ambient(model, { enums }),
    ...Object.fromEntries(writePerModule(model, OPTIONS)),
  }
  for (const target of ['ts', 'routes', 'zod']) files[`${target}.ts`] = await write(target, model, { enums })
  for (const text of Object.values(files)) {
    expect(text.isWellFormed()).toBe(true)
    expect(text).not.toContain('sourceMappingURL=')
  }
  const checks = texts.flatMap((text, index) => {
    const quoted = JSON.stringify(text)
    return ['Standalone', 'Virtual'].map((from) => `${quoted} satisfies ${from}.Model${index}[${quoted}];`)
  })
  files['check.ts'] = `import type * as Standalone from './ts'
    import type * as Virtual from 'virtual:py-interfaces'\n${checks.join('\n')}`
  expect(tsc(files, { version, packages: ['zod'] })).toEqual([])
})

test.each(['const', 'enum'])('any text survives as a value, with %s enums', async (enums) => {
  const compiled = {}
  const { outputText } = ts.transpileModule(await write('ts', model, { enums }), {
    compilerOptions: { module: 'commonjs', target: 'es2022' },
  })
  new Function('exports', outputText)(compiled)
  for (const values of [compiled, await loadRuntime('', model, { enums })]) {
    for (const [index, text] of texts.entries()) {
      expect(Object.entries(values[`Enum${index}`])).toEqual([[text, text]])
      expect(Object.entries(values[`VALUE${index}`])).toEqual([[text, [text]]])
    }
  }
})

test('any text is checked as it is by Zod and Ajv', async () => {
  const [schemas, ajv] = [await loadZod(model), await loadAjv(model)]
  for (const [index, text] of texts.entries()) {
    const values = [sample(text), { ...sample(text), member: 'other' }, { ...sample(text), matched: 'other' }]
    expect(values.map((value) => schemas[`Model${index}Schema`].safeParse(value).success)).toEqual([
      true,
      false,
      false,
    ])
    // Ajv itself cannot compile a key with a lone surrogate.
    if (!text.isWellFormed()) continue
    expect(values.map((value) => ajv(`Model${index}`, value))).toEqual([true, false, false])
  }
})

test('any text comes back from the JSON outputs', async () => {
  const { declarations } = JSON.parse(await write('ir', model))
  const { $defs } = (await loadRuntime('/schema', model)).default
  for (const [index, text] of texts.entries()) {
    expect(declarations.find(({ name }) => name === `Model${index}`).output.fields).toContainEqual(
      expect.objectContaining({ key: text, doc: text }),
    )
    expect(Object.keys($defs[`Model${index}`].properties)).toContain(text)
  }
})

test('no text breaks the line for the terminal', () => {
  for (const text of texts) {
    const { summary: line } = describeChanges(
      modelOf([object('A', {})]),
      modelOf([object('A', { [text]: STRING })]),
    )
    expect(line).toMatch(/^A: \+[^\p{Cc}\u2028\u2029]*$/u)
  }
})
