/** Runs the examples of each page of the manual. CONTRIBUTING.md says how they are written. */

import { spawnSync } from 'node:child_process'
import { cpSync, existsSync, statSync } from 'node:fs'
import { basename, join } from 'node:path'
import { build } from 'vite'
import { expect, test } from 'vitest'
import pyInterfaces from '../../src/index.js'
import { recordingLogger } from '../plugin/support.js'
import { command, read } from '../support/command.js'
import { scratch, writeFiles } from '../support/files.js'
import { PAGES, blocksOf } from '../support/manual.js'
import { runPython } from '../support/python.js'
import { ROOT } from '../support/root.js'
import { tsc } from '../support/tsc.js'

const FIXTURES = join(ROOT, 'test/fixtures/manual')
const PACKAGES = [
  'vite-plugin-py-interfaces',
  'vite',
  'zod',
  'openapi-fetch',
  'ts-morph',
  'ajv',
  'ajv-formats',
]
const DTS = 'src/py-interfaces.d.ts'

/** What examples take from tools that are not installed here, in outline. */
const OUTLINES = `
declare function useQuery<T>(options: {
  queryKey: unknown[]
  queryFn(context: { signal: AbortSignal }): Promise<T>
  retry(count: number, error: Error): boolean
}): T
declare function useMutation<A>(options: { mutationFn: (given: A) => unknown; onSuccess(): unknown }): { mutate(given: A): void }
declare const queryClient: { invalidateQueries(filter: { queryKey: unknown[] }): void }
declare function defineConfig(config: { vite: import('vite').UserConfig }): unknown
`

function projectOf(page) {
  const folder = scratch({}, PACKAGES)
  for (const name of ['common', basename(page, '.md')])
    if (existsSync(join(FIXTURES, name))) cpSync(join(FIXTURES, name), folder, { recursive: true })
  return folder
}

function writeExample(folder, { file, code, language }) {
  const lacksImports = language === 'python' && !/^(from|import) /m.test(code)
  writeFiles(folder, { [file]: lacksImports ? read(folder, 'usual-imports.py') + code : code })
  if (language !== 'python') return
  const module = file.replace(/^backend\/|\.py$/g, '').replaceAll('/', '.')
  const script = `import os, sys; sys.path.append("../elsewhere"); os.environ["API_PREFIX"] = "/api"
if os.path.exists("shop/settings.py"):
    import django; os.environ["DJANGO_SETTINGS_MODULE"] = "shop.settings"; django.setup()
import ${module}`
  runPython(['-c', script], { cwd: join(folder, 'backend') })
}

/** A command that would go on watching runs once, and the document of a running backend comes from a file. */
function argumentsOf(line, web) {
  const words = line.replace(/ +#.*/, '').match(/'[^']*'|\S+/g)
  return words
    .slice(words.indexOf('py-interfaces') + 1)
    .filter((word) => word !== '--watch')
    .map((word, index, all) => {
      if (all[index - 1] !== '--verify') return word.replace(/^'|'$/g, '')
      const script = 'import json; from shop.main import app; print(json.dumps(app.openapi()))'
      writeFiles(web, { 'served.json': runPython(['-c', script], { cwd: join(web, '../backend') }) })
      return 'served.json'
    })
}

/** Gives what the last command printed or wrote. */
function runCommands({ code, mark }, web) {
  let last
  for (const line of code.split('\n').filter((each) => /^(npx )?py-interfaces\b/.test(each))) {
    const args = argumentsOf(line, web)
    // The file that `--check` compares with would have been committed.
    if (args.includes('--check')) command(web, args.toSpliced(args.indexOf('--check'), 1))
    const { status, stdout, stderr } = command(web, args)
    expect(status, `${line}\n${stderr}`).toBe(0)
    if (mark !== 'warns') expect(stderr, line).not.toContain('warning:')
    const output = args.includes('-o') && args[args.indexOf('-o') + 1]
    last = stderr + stdout + (output && statSync(join(web, output)).isFile() ? read(web, output) : '')
  }
  return last
}

/** The plugins that the calls of `pyInterfaces` in a text make. */
function pluginsIn(code) {
  return [...code.matchAll(/pyInterfaces\(/g)].map(({ index }) => {
    let [end, depth] = [index + 'pyInterfaces('.length, 1]
    for (; depth > 0; end++) depth += { '(': 1, ')': -1 }[code[end]] ?? 0
    // oxlint-disable-next-line no-implied-eval
    return new Function('pyInterfaces', `return ${code.slice(index, end)}`)(pyInterfaces)
  })
}

async function buildWith(plugins, web) {
  const { lines, logger } = recordingLogger()
  const options = { write: false, lib: { entry: 'src/main.ts', formats: ['es'] } }
  await build({ root: web, configFile: false, customLogger: logger, plugins, build: options })
  expect(lines.filter((line) => line.includes('warning:'))).toEqual([])
}

/** Makes a comment that states the type of a constant into a check. */
const withChecks = (code) =>
  code.replace(
    /^const (?:{ )?(\w+)(?: })? = .* \/\/ ((?:[A-Z{]|string|number|boolean).*)/gm,
    (line, name, type) => {
      const stated = type.replace(/\b(?!Record)[A-Z]\w*/g, "import('virtual:py-interfaces').$&")
      return `${line}\nvoid (true satisfies import('../equal').Equal<typeof ${name}, ${stated}>)`
    },
  )

function compile(files, web) {
  const own = { [DTS]: read(web, DTS), 'src/money.ts': read(web, 'src/money.ts'), 'outlines.d.ts': OUTLINES }
  const options = { skipLibCheck: true, types: ['vite/client', 'vite-plugin-py-interfaces/client'] }
  expect(tsc({ ...own, ...files }, { packages: PACKAGES, options })).toEqual([])
}

const linesOf = (text) =>
  text
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean)

function expectOutput({ code, language }, printed) {
  if (language === 'json') expect(JSON.parse(printed)).toEqual(JSON.parse(code))
  else expect(linesOf(printed).join('\n')).toContain(linesOf(code).join('\n'))
}

test.each(PAGES)('the examples of %s work', { timeout: 600_000 }, async (page) => {
  const folder = projectOf(page)
  const web = join(folder, 'web')
  const sources = {}
  let [printed, isCurrent, config] = ['', false, "pyInterfaces({ include: '../backend' })"]
  for (const block of blocksOf(page)) {
    const { language, mark, code, file } = block
    if (mark === 'output') {
      expectOutput(block, printed)
      continue
    }
    if (file) writeExample(folder, block)
    if (language === 'python') {
      expect(file, `A Python example needs a path:\n${code}`).toBeDefined()
      isCurrent = false
    } else if (language === 'json') JSON.parse(code)
    else if (language === 'sh') printed = runCommands(block, web)
    else if (mark === 'run') {
      const run = spawnSync(process.execPath, ['--input-type=module'], {
        cwd: web,
        input: code,
        encoding: 'utf8',
      })
      expect(run.stderr).toBe('')
      printed = run.stdout
    } else if (language === 'ts' && code.includes('pyInterfaces(')) {
      await buildWith(pluginsIn(code), web)
      isCurrent = true
      if (file) config = code
      const checked = code.replace(/^import (pyInterfaces|checker) .*|^ *checker\(.*/gm, '')
      compile({ 'config.ts': `import pyInterfaces from 'vite-plugin-py-interfaces'\n${checked}` }, web)
    } else if (language === 'ts' && /^import\b/m.test(code)) {
      if (!isCurrent) await buildWith(pluginsIn(config), web)
      isCurrent = true
      const example = { [file?.replace('web/', '') ?? 'src/example.ts']: withChecks(code) }
      compile({ ...sources, ...example }, web)
      if (file) Object.assign(sources, example)
    }
  }
})
