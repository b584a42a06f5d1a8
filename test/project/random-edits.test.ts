// Damages working backends at random. Set SEED and RUNS for a longer search.
import { readFileSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { link } from '../../src/model/link.js'
import { createPythonReader } from '../../src/python/reader.js'
import { write } from '../emit/models.js'
import { PYTHON_OPTIONS, ROUTE_FINDERS, memoryFiles } from '../support/read.js'
import { ROOT } from '../support/root.js'

const BACKENDS = [
  ['routes/shop', {}],
  ['routes/factory', { app: ['factory.main:create_app'] }],
  ['routes/computed', {}],
  ['inferred', { infer: 'responses' }],
  ['inferred', { infer: 'all' }],
  ['harbour', { infer: 'all' }],
  ['serializers', {}],
  ['ninja/marina', {}],
]

const ODD = [
  'None',
  '0',
  '-1',
  '""',
  '[]',
  '{}',
  '()',
  '...',
  'lost',
  'lost.x()',
  'object',
  'type',
  'self',
  'dict',
  '[[1]] * 10**9',
  '{None: [None]}',
  '(lambda *a, **k: a)',
]

/** Each leaves the file parsable more often than not, so that the damage reaches the interpreter. */
const DAMAGES = [
  (lines, at) => lines.toSpliced(at, 1),
  (lines, at) => lines.toSpliced(at, 0, lines[at]),
  (lines, at, pick) => lines.with(at, lines[at].match(/^ */)[0] + pick(lines).trim()),
  (lines, at, pick) =>
    replaceOne(lines, at, /\b[A-Z]\w*/g, pick(lines.join().match(/\b[A-Z]\w*/g) ?? ODD), pick),
  (lines, at, pick) =>
    replaceOne(
      lines,
      at,
      /\b[a-z_]\w*(?=[.(,)=[]|$)/g,
      pick(lines.join().match(/\b[a-z]\w*(?=[.(,=])/g) ?? ODD),
      pick,
    ),
  (lines, at, pick) => replaceOne(lines, at, /"[^"]*"|\b\d+\b|\b(True|False|None)\b/g, pick(ODD), pick),
  (lines, at, pick) => replaceOne(lines, at, /(?<=[=(,[] ?)[\w.]+(?=[,)\]]|$)/g, pick(ODD), pick),
]

function replaceOne(lines, at, pattern, text, pick) {
  const found = pick([...lines[at].matchAll(pattern)])
  return found
    ? lines.with(at, lines[at].slice(0, found.index) + text + lines[at].slice(found.index + found[0].length))
    : lines
}

function sourcesIn(folder) {
  const [home, inside] = [join(ROOT, 'test/fixtures', folder), folder.split('/').slice(1)]
  return readdirSync(home, { recursive: true })
    .filter((name) => name.endsWith('.py'))
    .map((name) => [
      ['/project', ...inside, name.replaceAll('\\', '/')].join('/'),
      readFileSync(join(home, name), 'utf8'),
    ])
}

const NUMBERS = fc.array(fc.noBias(fc.nat(1e6)), { minLength: 20, maxLength: 20 })
const SAMPLE = { seed: Number(process.env.SEED ?? 18), numRuns: Number(process.env.RUNS ?? 10) }

test.each(BACKENDS)(
  '%s %j: any damage gives a result or a placed error, the same as in a cold read',
  async (folder, options) => {
    const sources = sourcesIn(folder)
    const texts = new Map(sources)
    const start = () =>
      createPythonReader(memoryFiles(texts), { ...PYTHON_OPTIONS, pythonPath: ['/project'], ...options })
    const read = (reader) => link([reader.read([...texts.keys()], ROUTE_FINDERS)])
    const warm = start()
    expect(read(warm).model.declarations.size).toBeGreaterThan(0)
    const byLength = sources.flatMap((source) => Array(Math.ceil(source[1].length / 500)).fill(source))
    for (const numbers of fc.sample(NUMBERS, SAMPLE)) {
      const pick = (items) => items[numbers.pop() % items.length]
      const [file, original] = pick(byLength)
      const before = original.split('\n')
      let lines = before
      for (let count = 0; count < 2; count++)
        lines = pick(DAMAGES)(lines, pick([...lines.keys()].filter((at) => lines[at].trim())) ?? 0, pick)
      texts.set(file, lines.join('\n'))
      warm.invalidate(file)
      const damage = `${file}\n${before
        .filter((line) => !lines.includes(line))
        .map((line) => `- ${line}\n`)
        .join('')}${lines
        .filter((line) => !before.includes(line))
        .map((line) => `+ ${line}\n`)
        .join('')}`
      try {
        const found = read(warm)
        expect(found).toEqual(read(start()))
        const { model, diagnostics } = found
        expect(
          diagnostics.filter(
            ({ position, severity, code }) => !position && severity !== 'info' && code !== 'bad-app',
          ),
        ).toEqual([])
        const isBroken = diagnostics.some(({ severity }) => severity === 'error')
        for (const target of isBroken ? [] : ['sdk', 'zod', 'openapi']) await write(target, model)
        if (!isBroken) continue
      } catch (error) {
        expect.soft(error.stack.split('\n', 6).join('\n'), damage).toBeUndefined()
      }
      texts.set(file, original)
      warm.invalidate(file)
    }
  },
  600_000,
)
