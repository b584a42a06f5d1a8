import { spawnSync } from 'node:child_process'
import { join, relative } from 'node:path'
import { DEFAULT_WRITER_OPTIONS } from '../../src/emit/options.js'
import { findTarget } from '../../src/emit/targets.js'
import { scratch } from '../support/files.js'
import { pythonBin, runPython } from '../support/python.js'
import { ROOT } from '../support/root.js'

export const TARGETS = ['py-typeddict', 'py-dataclass', 'py-pydantic']

export const write = async (target, model, options = {}) =>
  (await findTarget(target).load())(model, { ...DEFAULT_WRITER_OPTIONS, ...options })

export const moduleName = (target, stem) => `${stem}_${target.slice(3)}`

/** The model in all three targets, as `{ 'stem_typeddict.py': text, … }`. */
export async function writeAll(stem, model, options) {
  const texts = await Promise.all(TARGETS.map((target) => write(target, model, options)))
  return Object.fromEntries(TARGETS.map((target, index) => [`${moduleName(target, stem)}.py`, texts[index]]))
}

function run(program, args, cwd) {
  const { stdout, stderr, status } = spawnSync(program, args, { cwd, encoding: 'utf8', maxBuffer: 1 << 28 })
  if (status !== 0 && status !== 1) throw new Error(`${program} failed: ${stdout}${stderr}`)
  return JSON.parse(stdout)
}

/** What pyright and ruff, with their default rules, object to. One line each. */
export function complaints(files, version = '3.10') {
  const cwd = scratch(files)
  const pyright = [
    join(ROOT, 'node_modules/pyright/index.js'),
    '--outputjson',
    '--pythonversion',
    version,
    '--pythonpath',
    pythonBin(),
  ]
  const { generalDiagnostics, summary } = run(process.execPath, pyright, cwd)
  if (summary.filesAnalyzed !== Object.keys(files).length) throw new Error('pyright skipped a file')
  const ruff = run(
    pythonBin('ruff'),
    [
      'check',
      '--isolated',
      '--no-cache',
      `--target-version=py${version.replace('.', '')}`,
      '--output-format=json',
    ],
    cwd,
  )
  const show = (path, line, message) => {
    const name = relative(cwd, path).replaceAll('\\', '/')
    return `${name}: ${message} in: ${files[name].split('\n')[line]}`
  }
  return [
    ...generalDiagnostics.map(({ file, range, message }) => show(file, range.start.line, message)),
    ...ruff.map(({ filename, location, code, message }) =>
      show(filename, location.row - 1, `${code} ${message}`),
    ),
  ]
}

const PRELUDE = `
import importlib, json, sys, warnings
from pydantic import TypeAdapter, ValidationError
warnings.simplefilter("error")
warnings.filterwarnings("ignore", ".*ReadOnly")
given = json.load(sys.stdin)
`

/** Runs a script beside the files, with `given` defined, and returns the JSON that it prints. */
export const python = (files, script, given = null) =>
  JSON.parse(runPython(['-c', PRELUDE + script], { cwd: scratch(files), input: JSON.stringify(given) }))

/** For each `[module, type, value]`, the JSON that Pydantic makes of the value, or `'refused'`. */
export const throughPydantic = (files, cases) =>
  python(
    files,
    `
def check(module, name, value):
    adapter = TypeAdapter(eval(name, vars(importlib.import_module(module))))
    try:
        return json.loads(adapter.dump_json(adapter.validate_json(json.dumps(value))))
    except ValidationError:
        return "refused"
print(json.dumps([check(*case) for case in given]))`,
    cases,
  )
