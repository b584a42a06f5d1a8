import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { command, read } from '../support/command.js'
import { runPython } from '../support/python.js'
import { backendOf, declaredIn, expectEquivalent, filesIn, predecessor } from './compare.js'

function ours(tool, folder, args) {
  const { status, stdout, stderr } = command(folder, ['--preset', tool, ...args])
  expect(stderr.replace(/.*\[name-collision]/, '')).not.toMatch(/warning|error/)
  expect(status).toBe(0)
  return stdout
}

/** Runs both with the same arguments, ours over the file that theirs left. */
function both(tool, args, output, ourFlags = []) {
  const folder = backendOf(tool)
  predecessor(tool, folder, args)
  const before = read(folder, output)
  ours(tool, folder, [...args, ...ourFlags])
  const after = read(folder, output)
  expect(after).not.toBe(before)
  expect(declaredIn(after)).toEqual(declaredIn(before))
  return [{ [output]: before }, { [output]: after }]
}

test('py-ts-interfaces', () => {
  const rename = ['--rename', 'Depot.Shelf=Shelf']
  expectEquivalent(...both('py-ts-interfaces', ['shop', 'extra.py'], 'interface.ts', rename), {
    Express: '{ backup: Theirs.Courier | null; hours: number }',
    Differing: '{ row: any[]; gaps: (number | null)[]; nothing: null; by_number: Record<string, string> }',
  })
})

describe('python-to-typescript-interfaces', () => {
  const tool = 'python-to-typescript-interfaces'
  const differences = {
    Floor: '{ readonly [value: number]: string; readonly GROUND: 0 }',
    Menu: '{ portions: Partial<Record<Ours.Diet, number>> }',
  }

  test.each([
    [['zoo', 'tickets.py'], 'interface.ts'],
    [['zoo', '-e', '-dt', 'Date', '-o', 'api.ts'], 'api.ts'],
    [['-dt', 'number', '-o', 'api.ts', '.'], 'api.ts'],
  ])('%j', (args, output) => {
    expectEquivalent(...both(tool, args, output), differences)
  })

  test('appending to its file gives what it would, however often', () => {
    const [theirs, mine] = [backendOf(tool), backendOf(tool)]
    for (const folder of [theirs, mine]) predecessor(tool, folder, ['tickets.py', '-e'])
    predecessor(tool, theirs, ['zoo', '-e', '-a'])
    for (const input of ['zoo', 'zoo', 'tickets.py']) ours(tool, mine, [input, '-e', '-a'])
    const [before, after] = [theirs, mine].map((folder) => read(folder, 'interface.ts'))
    expect(declaredIn(after)).toEqual(declaredIn(before))
    expectEquivalent({ 'interface.ts': before }, { 'interface.ts': after }, differences)
  })
})

test('py-to-ts-interfaces', () => {
  const tool = 'py-to-ts-interfaces'
  const folder = backendOf(tool)
  predecessor(tool, folder, ['messages', 'web/types'])
  const before = filesIn(join(folder, 'web/types'))
  ours(tool, folder, ['messages', 'web/types'])
  const after = filesIn(join(folder, 'web/types'))
  expect(Object.keys(after)).toEqual(Object.keys(before))
  expectEquivalent(before, after, { Move: `{ pieceColour: import('./ours/lobby').Colour }` })
})

test('ts-type, with its output files and names, and a custom builder', () => {
  const options = `{
    include: '.',
    pythonPath: '.',
    typeMap: {
      'library.forms.Barcode': 'string',
      'library.forms.Form': ({ attributes }) => ({
        fields: Object.fromEntries(attributes.map(({ name, call, keywords }) => [
          keywords.required === false ? name + '?' : name,
          call.endsWith('.Count') ? 'number' : 'string',
        ])),
      }),
      'codegen.Apis': { type: 'Apis', from: './types/routes' },
    },
    outputs: [{ output: 'types/' }, { output: 'types/routes.ts', target: 'routes' }],
  }`
  const folder = backendOf('ts-type', options)
  runPython(['codegen.py', 'types'], { env: 'predecessors', cwd: folder })
  const before = filesIn(join(folder, 'types'))
  ours('ts-type', folder, [])
  expectEquivalent(before, filesIn(join(folder, 'types')), {
    Apis: `
      | { url: '/renew'; method?: undefined; request: { loan: number }; response: boolean }
      | { url: '/history'; method?: undefined; request: number; response: { loan: number }[] }`,
    // Theirs forgets to declare the parameter.
    Page: '{ items: unknown[] }',
    Batch: '{ items: unknown[] }',
  })
})

test('petit-ts, with its handlers', () => {
  const options = `{
    include: 'models.py',
    select: ({ data, bases }) => data || bases.includes('models.Document'),
    typeMap: { 'datetime.datetime': 'number', 'models.Handle': ({ args }) => 'Promise<' + args[0] + '>' },
  }`
  const folder = backendOf('petit-ts', options)
  const before = runPython(['codegen.py'], { env: 'predecessors', cwd: folder }).replace(/^A spoofer.*/, '')
  const after = ours('petit-ts', folder, ['-t', 'ts'])
  expect(declaredIn(after)).toEqual(declaredIn(before))
  const instantiate = '\nexport type TimedText = Timed<string>'
  const [theirs, mine] = [before, after].map((text) => text.replace(/export (\w+ Timed)/, '$1') + instantiate)
  expectEquivalent(
    { 'api.ts': theirs },
    { 'api.ts': mine },
    {
      Delay: 'number | null',
      Differing: '{ delay?: number; gaps: (number | null)[]; nothing?: null; table: Record<string, any> }',
    },
  )
})
