import { expect, test } from 'vitest'
import { checkOptions } from '../../src/project/options/table.js'
import { resolveSettings } from '../../src/project/options/settings.js'

test.each([
  [{ includes: 'a' }, 'Unknown option "includes". Did you mean "include"?'],
  [{ date_type: 'Date' }, 'Did you mean "dateType"?'],
  [{ xyzzy: 1 }, 'The options are include, exclude'],
  [{ constructor: 1 }, 'Unknown option "constructor"'],
  [
    { dateType: 'date' },
    'dateType must be one of "string", "number", "Date", not "date". Did you mean "Date"?',
  ],
  [{ preset: 'petit' }, 'Did you mean "petit-ts"?'],
  [{ strict: 'yes' }, 'strict must be true or false, not "yes".'],
  [{ include: ['a', 3] }, 'include[1] must be a glob'],
  [{ rename: ['a'] }, 'rename must be an object, not a list.'],
  [{ typeMap: new Map() }, 'typeMap must be an object'],
  [
    { typeMap: { 'a.B': { type: 'B', form: './b' } } },
    'Unknown option "typeMap["a.B"].form". Did you mean "from"?',
  ],
  [{ outputs: [{ target: 'ts' }] }, 'outputs[0].output must be a string'],
  [{ moduleId: './api' }, 'moduleId must be a name such as "virtual:api", not "./api".'],
  ['backend', 'The options must be an object'],
])('%j is refused', (options, message) => {
  expect(() => checkOptions(options)).toThrow(message)
})

test('every form of a value is accepted', () => {
  const typeMap = {
    a: 'string',
    b: { type: 'B', from: './b' },
    c: { fields: { 'x?': 'number' } },
    d: () => 'D',
  }
  const options = {
    include: [/a/, 'b'],
    dts: false,
    select: () => true,
    constants: true,
    typeMap,
    enums: undefined,
  }
  expect(() => checkOptions(options)).not.toThrow()
})

test('an explicit option wins over the preset, and an undefined one does not', () => {
  const options = { preset: 'py-to-ts-interfaces', enums: 'union', nullable: undefined }
  expect(resolveSettings(options, '/app')).toMatchObject({
    writer: { enums: 'union', nullable: 'optional' },
    python: { fieldCase: 'camel', plainClasses: true, constants: 'strings' },
  })
  expect(resolveSettings({ ...options, constants: false }, '/app').python.constants).toEqual([])
})
