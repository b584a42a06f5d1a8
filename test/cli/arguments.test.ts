import { expect, test } from 'vitest'
import { flagOf, parseArguments, SECTIONS } from '../../src/cli/arguments.js'
import { helpText } from '../../src/cli/help.js'

const parse = (line) => parseArguments(line.split(' '))

test.each([
  ['-e -dt Date', { export: true, dateType: 'Date' }],
  [
    '--no-export --no-cache --no-dts --strict=false',
    { export: false, cache: false, dts: false, strict: false },
  ],
  ['--python-path a --python-path=b', { pythonPath: ['a', 'b'] }],
  ['--type-map a.B=string --type-map=a.C=()=>void', { typeMap: { 'a.B': 'string', 'a.C': '()=>void' } }],
  ['--constants PAGE_*,MAX_* --constants LIMIT', { constants: ['PAGE_*', 'MAX_*', 'LIMIT'] }],
  ['--constants --strict', { constants: true, strict: true }],
  ['--route-prefixes settings.ROOT=', { routePrefixes: { 'settings.ROOT': '' } }],
  ['--outputs ts=a.ts', { outputs: [{ target: 'ts', output: 'a.ts' }] }],
])('%s', (line, options) => {
  expect(parse(line).options).toEqual(options)
})

test('inputs stand anywhere, and after -- they may look like flags', () => {
  expect(parse('a.py --outpath x.ts -a b -- -c.py')).toEqual({
    inputs: ['a.py', 'b', '-c.py'],
    command: { output: 'x.ts', append: true },
    options: {},
  })
})

test.each([
  ['--dateType Date', 'Unknown option "--dateType". Did you mean "--date-type"?'],
  ['-t typscript', 'Did you mean "typescript"?'],
  ['-o --check', '-o needs a value'],
  ['--rename User', '--rename takes KEY=VALUE'],
  ['-o a.ts -o b.ts', '--output takes one value'],
  ['--strict=maybe', '--strict must be one of'],
])('%s is refused', (line, message) => {
  expect(() => parse(line)).toThrow(message)
})

test('the help names every flag, and its examples parse', () => {
  const help = helpText()
  for (const name of Object.values(SECTIONS).flatMap(Object.keys)) expect(help).toContain(flagOf(name))
  const examples = [...help.matchAll(/^ {2}py-interfaces (?!&)(.*)/gm)]
  expect(examples.map(([, line]) => parse(line).inputs.length > 0)).toEqual(Array(7).fill(true))
})
