// The measurements, in groups that can be run alone. Each yields rows of the table.
import { readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { backendFiles, MODELS_PER_AREA, modelsModule } from './backend.js'
import { paired } from './measure.js'
import {
  compilePython,
  countTypes,
  devServer,
  DTS,
  environment,
  generatedProject,
  makeCold,
  openaiProject,
  openapiTypescript,
  ours,
  oursCold,
  oursWeighed,
  project,
  pydanticToTypescript,
  tsc,
} from './tools.js'

const atLeast = (limit, unit) => ({ text: `≥ ${limit}${unit}`, unit, holds: (value) => value >= limit })
const atMost = (limit, unit) => ({ text: `≤ ${limit}${unit}`, unit, holds: (value) => value <= limit })
const NO_TARGET = { text: '', unit: '×' }

const time = (ms) => (ms < 1000 ? `${ms.toFixed(0)} ms` : `${(ms / 1000).toFixed(2)} s`)
const megabytes = (mb) => `${mb.toFixed(0)} MB`

/** A row for how many times `a`'s figure is that of `b`. */
function comparison(what, results, [a, b], target, figure = 'ms') {
  const show = (name) => `${name} ${(figure === 'ms' ? time : megabytes)(results.median(name, figure))}`
  return { what, value: results.ratio(a, b, figure), target, detail: `${show(a)}, ${show(b)}` }
}

function pythonFiles(folder) {
  const files = readdirSync(folder, { recursive: true }).filter((path) => path.endsWith('.py'))
  const bytes = files.reduce((sum, path) => sum + statSync(join(folder, path)).size, 0)
  return `${files.length} files, ${(bytes / 1e6).toFixed(1)} MB`
}

/** The first run is not counted: it leaves the .pyc files and warms the file system's cache. */
function againstPeer(rounds, contestants) {
  paired(1, contestants)
  return paired(rounds, contestants)
}

function againstPydanticToTypescript(what, { cwd, input, module, rounds, target }) {
  const results = againstPeer(rounds, {
    peer: () => pydanticToTypescript(cwd, module),
    ours: () => oursCold(cwd, [input, '-o', 'ours.ts']),
  })
  const row = comparison(
    `Cold command on ${what}, against pydantic-to-typescript`,
    results,
    ['peer', 'ours'],
    target,
  )
  const types = `${countTypes(cwd, 'pydantic2ts.ts')} and ${countTypes(cwd, 'ours.ts')} types`
  return { ...row, detail: `${row.detail}; ${types}` }
}

const oneFile = () => project({ 'models.py': modelsModule(1) })

function* file() {
  const what = `one file of ${MODELS_PER_AREA} models (${(modelsModule(1).length / 1000).toFixed(0)} KB)`
  const target = atLeast(7, '×')
  yield againstPydanticToTypescript(what, {
    cwd: oneFile(),
    input: 'models.py',
    module: 'models',
    rounds: 9,
    target,
  })
}

/** The peer sees only the submodules that are imported, which for `openai.types` itself are a quarter. */
const IMPORT_ALL = `import importlib, pkgutil, sys, openai.types
for module in pkgutil.walk_packages(openai.types.__path__, "openai.types."):
    importlib.import_module(module.name)
sys.modules[__name__] = openai.types
`

function* openai() {
  const common = { cwd: openaiProject({ 'whole.py': IMPORT_ALL }), input: 'openai/types', rounds: 5 }
  yield againstPydanticToTypescript('`openai.types`', {
    ...common,
    module: 'whole',
    target: atLeast(10, '×'),
  })
}

function* fastapi() {
  for (const [size, rounds] of [
    [1, 3],
    [10, 1],
  ]) {
    const cwd = generatedProject(size)
    compilePython(cwd)
    const results = paired(rounds, {
      peer: () => openapiTypescript(cwd),
      ours: () => oursCold(cwd, ['shop', '--dts', DTS]),
    })
    const what = `Cold command on the ${size}× backend, against FastAPI + openapi-typescript`
    yield comparison(what, results, ['peer', 'ours'], NO_TARGET)
  }
}

function* save() {
  const cwd = oneFile()
  const peer = againstPeer(3, { peer: () => pydanticToTypescript(cwd, 'models') }).median('peer')
  const saves = devServer(openaiProject(), 'saves', 'openai')
  for (const [what, { total }] of [
    ['a field', saves.model],
    ['a class', saves.added],
  ]) {
    yield {
      what: `Save of ${what} to new .d.ts on all of \`openai\`, against the peer on ${MODELS_PER_AREA} models`,
      value: peer / total,
      target: atLeast(40, '×'),
      detail: `peer ${time(peer)}, ours ${time(total)}`,
    }
  }
  for (const [what, { active }] of [
    ['a model', saves.model],
    ['a base class', saves.base],
  ]) {
    yield { what: `Regeneration alone, after an edit to ${what}`, value: active, target: atMost(20, ' ms') }
  }
}

function* cache() {
  const cwd = openaiProject()
  const starts = {
    command: () => ours(cwd, ['openai', '--dts', DTS]),
    'dev server': () => devServer(cwd, 'start', 'openai'),
  }
  for (const [what, warm] of Object.entries(starts)) {
    const cold = () => {
      makeCold(cwd)
      return warm()
    }
    const results = paired(3, { cold, warm })
    yield comparison(
      `Start of the ${what} on \`openai\`, warm cache against cold`,
      results,
      ['cold', 'warm'],
      atLeast(3, '×'),
    )
  }
}

function* scale() {
  const folders = { '1×': 1, '10×': 10, '3×': 3, '30×': 30 }
  for (const [name, size] of Object.entries(folders)) folders[name] = generatedProject(size)
  const contestant = (name) => [name, () => oursWeighed(folders[name], ['shop', '--dts', DTS])]
  const results = paired(3, Object.fromEntries(Object.keys(folders).map(contestant)))
  for (const pair of [
    ['10×', '1×'],
    ['30×', '3×'],
  ]) {
    yield comparison('Ten times the input: time', results, pair, atMost(12, '×'))
    yield comparison('Ten times the input: memory', results, pair, atMost(12, '×'), 'mb')
  }
}

function* venv() {
  const packages = Array.from({ length: 20_000 }, (_, index) => [
    `shop/.venv/lib/python3.11/site-packages/package${index % 1000}/module${index}.py`,
    'class Thing: ...\n',
  ])
  const crowded = project({
    ...backendFiles(1),
    'shop/.venv/pyvenv.cfg': '',
    ...Object.fromEntries(packages),
  })
  const bare = generatedProject(1)
  const starts = {
    command: (cwd) => oursCold(cwd, ['shop', '--dts', DTS]),
    'dev server': (cwd) => {
      makeCold(cwd)
      return devServer(cwd, 'start', 'shop')
    },
  }
  for (const [what, start] of Object.entries(starts)) {
    const results = paired(11, { with: () => start(crowded), without: () => start(bare) })
    yield comparison(
      `Cold start of the ${what} beside a \`.venv\` of 20,000 files`,
      results,
      ['with', 'without'],
      atMost(1.1, '×'),
    )
  }
}

function* typecheck() {
  const cwd = generatedProject(3)
  ours(cwd, ['shop', '--dts', DTS])
  openapiTypescript(cwd)
  for (const [version, compiler] of [
    [5, 'typescript-5'],
    [7, 'typescript'],
  ]) {
    const results = paired(3, {
      ours: () => tsc(cwd, DTS, compiler),
      peer: () => tsc(cwd, 'openapi.ts', compiler),
    })
    const what = `tsc ${version} on our .d.ts of the 3× backend, against openapi-typescript's`
    yield comparison(what, results, ['ours', 'peer'], atMost(1.5, '×'))
  }
}

function* edits() {
  const { before, after } = devServer(openaiProject(), 'endurance', 'openai')
  const detail = `before ${megabytes(before)}, after ${megabytes(after)}`
  yield {
    what: 'Memory held after 1,000 edits to `openai`',
    value: after / before,
    target: atMost(1.1, '×'),
    detail,
  }
}

function* real() {
  for (const [what, name, path] of [
    ['`openai.types`', 'peers', 'openai/types'],
    ['all of `prefect-client`', 'prefect-client', 'prefect'],
  ]) {
    const { home, site } = environment(name)
    const cwd = project()
    const start = () => oursCold(cwd, [join(site, path), '--dts', DTS], home)
    const warnings = start().stderr.match(/: warning: /g)?.length ?? 0
    tsc(cwd, DTS)
    yield {
      what: `Cold command on ${what}, to a .d.ts that tsc accepts`,
      value: paired(3, { start }).median('start') / 1000,
      target: { ...NO_TARGET, unit: ' s' },
      detail: `${pythonFiles(join(site, path))}; ${countTypes(cwd, DTS)} types; warnings: ${warnings}`,
    }
  }
}

export const GROUPS = { file, openai, fastapi, save, cache, scale, venv, typecheck, edits, real }
