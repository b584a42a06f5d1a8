// Compares the routes read from real FastAPI applications with their own OpenAPI documents, by --verify.
// Usage: npm run build && node bench/routes.js [--verbose] [name…]
import { spawnSync } from 'node:child_process'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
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

function run(program, args, options, statuses = [0]) {
  const result = spawnSync(program, args, { encoding: 'utf8', maxBuffer: 1 << 30, ...options })
  if (!statuses.includes(result.status)) throw new Error(`${args.join(' ')} failed:\n${result.stderr}`)
  return result
}

/** One document for an app and those that it mounts. Each has components of its own, which may share names. */
function merged(documents, base) {
  const whole = { openapi: documents[0].openapi, paths: {}, components: { schemas: {} } }
  for (const [index, document] of documents.entries()) {
    const own = index === 0 ? '' : `mount${index}__`
    const text = JSON.stringify(document).replaceAll('"#/components/schemas/', `$&${own}`)
    const { prefix, paths, components } = JSON.parse(text)
    for (const [path, item] of Object.entries(paths)) whole.paths[base + prefix + path] = item
    for (const [name, schema] of Object.entries(components?.schemas ?? {}))
      whole.components.schemas[own + name] = schema
  }
  return whole
}

function measure(name, { requirement, app, include, base = '', flags = [], env }, verbose) {
  const { home, python, site } = installPython(name, requirement.split(' '))
  // The applications write their settings and databases below the home folder.
  const cwd = mkdtempSync(join(tmpdir(), 'py-interfaces-'))
  const options = { cwd, env: { ...process.env, ...env, HOME: cwd, VIRTUAL_ENV: home } }
  try {
    const printed = run(python, [join(ROOT, 'test/routes/openapi.py'), app], options).stdout
    const document = merged(JSON.parse(printed)[app], base)
    writeFileSync(join(cwd, 'openapi.json'), JSON.stringify(document))
    const args = [join(ROOT, 'dist/cli.js'), join(site, include), '--verify', 'openapi.json', ...flags]
    const { stderr } = run(process.execPath, args, options, [0, 1])
    const [, found, differences] = /^Compared (\d+) routes?: (\d+|no) /m.exec(stderr) ?? []
    if (!found) throw new Error(`${name} could not be compared:\n${stderr}`)
    if (verbose) console.log(stderr)
    const operations = Object.values(document.paths).flatMap(Object.keys).length
    const extra = stderr.match(/: this route in the source, no such route/g)?.length ?? 0
    const ofWholeRoutes = extra + operations - Number(found)
    return {
      operations,
      found: Number(found),
      extra,
      'other differences': (Number(differences) || 0) - ofWholeRoutes,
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
