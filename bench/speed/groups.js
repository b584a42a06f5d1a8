// The measurements, in groups that can be run alone. Each yields the rows of a table, its heading first.
import { MODELS_PER_AREA, modelsModule } from './backend.js'
import { paired } from './measure.js'
import {
  applicationProject,
  countTypes,
  devServer,
  DTS,
  generatedProject,
  openapiTypescript,
  oursCold,
  oursWarm,
  project,
  pydanticToTypescript,
  tsc,
  withPackage,
} from './tools.js'

const time = (ms) => (ms < 1000 ? `${ms.toFixed(0)} ms` : `${(ms / 1000).toFixed(1)} s`)
const megabytes = (mb) => `${mb.toFixed(0)} MB`
const times = (ratio) => `${ratio.toFixed(ratio < 2 ? 2 : 1)}×`

function* cold({ applications, rounds }) {
  yield ['Application', 'Peer', 'Ours', 'Speed-up', 'From the cache', "Peer's memory", 'Our memory']
  let product = 1
  for (const name of applications) {
    const place = applicationProject(name)
    const { median, ratio } = paired(rounds, {
      peer: () => openapiTypescript(place),
      ours: () => oursCold(place),
      warm: () => oursWarm(place),
    })
    product *= ratio('peer', 'ours')
    yield [
      name,
      time(median('peer')),
      time(median('ours')),
      times(ratio('peer', 'ours')),
      time(median('warm')),
      megabytes(median('peer', 'mb')),
      megabytes(median('ours', 'mb')),
    ]
  }
  yield ['Geometric mean', '', '', times(product ** (1 / applications.length)), '', '', '']
}

function* save({ applications, rounds }) {
  yield ['Application', 'Page', 'Values', 'Longest stall', 'Save a model', 'Save a handler', 'Add a route']
  for (const name of applications) {
    const { page, values, stall, model, handler, router } = devServer(
      applicationProject(name),
      'saves',
      2 * rounds + 1,
    )
    yield [name, ...[page, values, stall, model, handler, router].map(time)]
  }
}

/** The peer sees only the submodules that are imported, which for `openai.types` itself are a quarter. */
const IMPORT_ALL = `import importlib, pkgutil, sys, openai.types
for module in pkgutil.walk_packages(openai.types.__path__, "openai.types."):
    importlib.import_module(module.name)
sys.modules[__name__] = openai.types
`

function* models({ rounds }) {
  yield ['Input', 'pydantic-to-typescript', 'Ours', 'Speed-up', "Peer's types", 'Our types']
  for (const [what, place, input, module] of [
    [
      `One file of ${MODELS_PER_AREA} models`,
      project({ 'models.py': modelsModule(1) }),
      'models.py',
      'models',
    ],
    ['`openai.types`', withPackage(project({ 'whole.py': IMPORT_ALL }), 'openai'), 'openai/types', 'whole'],
  ]) {
    const { median, ratio } = paired(rounds, {
      peer: () => pydanticToTypescript(place, module),
      ours: () => oursCold(place, [input, '-o', 'ours.ts']),
    })
    const counts = ['pydantic2ts.ts', 'ours.ts'].map((file) => countTypes(place, file))
    yield [what, time(median('peer')), time(median('ours')), times(ratio('peer', 'ours')), ...counts]
  }
}

function* scale({ rounds }) {
  yield ['Models', 'Routes', 'Time', 'Memory']
  for (const size of [1, 3, 10, 30]) {
    const place = generatedProject(size)
    const { median } = paired(rounds, { ours: () => oursCold(place) })
    const count = size * MODELS_PER_AREA
    yield [count, count / 2, time(median('ours')), megabytes(median('ours', 'mb'))]
  }
}

function* edits() {
  const { before, after } = devServer(generatedProject(1), 'endurance')
  yield ['Memory held', 'After 1,000 more edits']
  yield [megabytes(before), megabytes(after)]
}

function* venv({ rounds }) {
  const packages = Array.from({ length: 20_000 }, (_, index) => [
    `shop/.venv/lib/python3.11/site-packages/package${index % 1000}/module${index}.py`,
    'class Thing: ...\n',
  ])
  const crowded = generatedProject(1, { 'shop/.venv/pyvenv.cfg': '', ...Object.fromEntries(packages) })
  const bare = generatedProject(1)
  const { median } = paired(3 * rounds, { bare: () => oursCold(bare), crowded: () => oursCold(crowded) })
  yield ['Alone', 'Beside a `.venv` of 20,000 files']
  yield [time(median('bare')), time(median('crowded'))]
}

function* typecheck({ rounds }) {
  const place = generatedProject(3)
  oursCold(place)
  openapiTypescript(place)
  yield ['Compiler', "openapi-typescript's file", 'Our .d.ts']
  for (const [version, compiler] of [
    [5, 'typescript-5'],
    [7, 'typescript'],
  ]) {
    const { median } = paired(rounds, {
      peer: () => tsc(place, 'openapi.ts', compiler),
      ours: () => tsc(place, DTS, compiler),
    })
    yield [`tsc ${version}`, time(median('peer')), time(median('ours'))]
  }
}

export const GROUPS = { cold, save, models, scale, edits, venv, typecheck }
