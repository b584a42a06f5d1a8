// Compares the routes read from real FastAPI applications with their own OpenAPI documents.
// Usage: npm run build && node bench/routes.js [--verbose] [name…]
import { spawnSync } from 'node:child_process'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { isDeepStrictEqual, parseArgs } from 'node:util'
import { fromIr, fromOpenApi } from '../test/routes/operations.js'
import { ROOT, installPython } from './install.js'

/** `base` is where the whole application mounts the app that is compared. */
const APPS = {
  prefect: {
    requirement: 'prefect==3.9.8',
    app: 'prefect.server.api.server:create_api_app()',
    include: 'prefect/server/api',
    base: '/api',
    flags: ['--route-prefixes', 'PREFECT_SERVER_API_BASE_PATH.value()=/api'],
  },
  datajunction: {
    requirement: 'datajunction-server==0.0.272 greenlet fastapi==0.128.8',
    app: 'datajunction_server.api.main:app',
    include: 'datajunction_server/api',
  },
  fractal: {
    requirement: 'fractal-server==2.18.5',
    app: 'fractal_server.main:app',
    include: 'fractal_server',
    env: { JWT_SECRET_KEY: 'unused', POSTGRES_DB: 'unused' },
  },
  optimade: {
    requirement: 'optimade[server]==1.5.0',
    app: 'optimade.server.main:app',
    include: 'optimade/server/main.py',
    // Its test data would be downloaded.
    env: { OPTIMADE_INSERT_TEST_DATA: 'false' },
  },
  argilla: {
    requirement: 'argilla-server==2.8.0',
    app: 'argilla_server.api.routes:api_v1',
    include: 'argilla_server/api',
  },
  airflow: {
    requirement: 'apache-airflow-core==3.3.2',
    app: 'airflow.api_fastapi.core_api.routes.public:public_router',
    include: 'airflow/api_fastapi/core_api/routes/public',
  },
}

function run(program, args, options) {
  const result = spawnSync(program, args, { encoding: 'utf8', maxBuffer: 1 << 30, ...options })
  if (result.status !== 0) throw new Error(`${args.join(' ')} failed:\n${result.stderr}`)
  return result
}

function explain(key, ours, theirs) {
  if (!ours) return console.log(`  missing ${key}`)
  for (const label of new Set([...ours.outline, ...theirs.outline])) {
    const [mine, real] = [ours, theirs].map(
      (each) => each.outline.includes(label) && (each.types[label] ?? true),
    )
    if (mine === real) continue
    const same = [...String(mine)].findIndex((letter, index) => letter !== String(real)[index])
    const excerpt = (text) => String(text).slice(Math.max(same - 30, 0), same + 40)
    console.log(`  ${key}: ${label}\n    read ${excerpt(mine)}\n    real ${excerpt(real)}`)
  }
}

function measure(name, { requirement, app, include, base = '', flags = [], env }, verbose) {
  const { home, python, site } = installPython(name, requirement.split(' '))
  // The applications write their settings and databases below the home folder.
  const cwd = mkdtempSync(join(tmpdir(), 'py-interfaces-'))
  const options = { cwd, env: { ...process.env, ...env, HOME: cwd, VIRTUAL_ENV: home } }
  try {
    const documents = JSON.parse(run(python, [join(ROOT, 'test/routes/openapi.py'), app], options).stdout)[
      app
    ]
    const real = fromOpenApi(documents.map((each) => ({ ...each, prefix: base + each.prefix })))
    const read = run(
      process.execPath,
      [join(ROOT, 'dist/cli.js'), join(site, include), '-t', 'ir', ...flags],
      options,
    )
    const ours = fromIr(JSON.parse(read.stdout))
    const keys = Object.keys(real)
    const extra = Object.keys(ours).filter((key) => !real[key])
    if (verbose) {
      for (const key of keys) explain(key, ours[key], real[key])
      console.log(extra.map((key) => `  extra ${key}\n`).join('') + read.stderr)
    }
    return {
      operations: keys.length,
      'same outline': keys.filter((key) => isDeepStrictEqual(ours[key]?.outline, real[key].outline)).length,
      'same types too': keys.filter((key) => isDeepStrictEqual(ours[key], real[key])).length,
      extra: extra.length,
    }
  } finally {
    rmSync(cwd, { recursive: true, force: true })
  }
}

const { values, positionals } = parseArgs({
  options: { verbose: { type: 'boolean' } },
  allowPositionals: true,
})
const names = positionals.length > 0 ? positionals : Object.keys(APPS)
console.table(Object.fromEntries(names.map((name) => [name, measure(name, APPS[name], values.verbose)])))
