// Compares the fields read from real Django applications with those of their real serializers, and times both tools.
// Usage: npm run build && node bench/serializers.js [--verbose] [--fields] [name…]. --fields leaves out the timing.
import { spawnSync } from 'node:child_process'
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { delimiter, join } from 'node:path'
import { parseArgs } from 'node:util'
import { ROOT, installPython } from './install.js'

/** `settings` is added to the application's own when it is run. `isRoot` says that its package is an import root. */
const APPS = {
  nautobot: {
    requirement: 'nautobot==3.2.7',
    folder: 'nautobot',
    app: 'nautobot.core.settings',
    env: {
      QUERIES:
        'exclude_m2m=true exclude_m2m=false&include=computed_fields&include=relationships&include=config_context',
    },
    settings: `SECRET_KEY = "unused"
DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": ":memory:"}}
INSTALLATION_METRICS_ENABLED = False
CACHES = {"default": {"BACKEND": "django.core.cache.backends.locmem.LocMemCache"}}
CONSTANCE_BACKEND = "constance.backends.memory.MemoryBackend"
CONSTANCE_DATABASE_CACHE_BACKEND = None`,
  },
  'label-studio': {
    requirement: 'label-studio==1.23.2',
    folder: 'label_studio',
    app: 'core.settings.label_studio',
    isRoot: true,
    env: {
      SENTRY_DSN: '',
      FRONTEND_SENTRY_DSN: '',
      LATEST_VERSION_CHECK: 'false',
      COLLECT_ANALYTICS: 'false',
    },
  },
}

function run(command, args, options) {
  const start = performance.now()
  const { status, stdout, stderr } = spawnSync(command, args, {
    ...options,
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  })
  if (status !== 0) throw new Error(`${command} failed:\n${stderr}`)
  return { stdout, stderr, seconds: Number(((performance.now() - start) / 1000).toFixed(1)) }
}

/** As serializers.py names them. */
function kindsOf(type, shapeOf) {
  if (type.kind === 'union') return type.members.flatMap((member) => kindsOf(member, shapeOf))
  if (type.kind === 'array')
    return kindsOf(type.items, shapeOf).flatMap((kind) => (kind === 'null' ? [] : `[${kind}]`))
  if (type.kind === 'literal') return [typeof type.value]
  if (type.kind === 'alias') return kindsOf(type.type, shapeOf)
  if (type.kind === 'enum') return type.members.map(({ value }) => typeof value)
  if (type.kind === 'ref') return kindsOf(shapeOf(type.id), shapeOf)
  return [{ map: 'object', unknown: 'any' }[type.kind] ?? type.kind]
}

/** `wider` allows all that is real and more. `unjudged` has a type, but only the application's data could confirm it. */
function verdictOn(ours, real, shapeOf) {
  if (!real) return ours.optional ? 'wider' : 'wrong'
  const all = new Set(kindsOf(ours.type, shapeOf))
  const allowsNull = all.delete('null')
  const isAny = (kind) => /\bany\b/.test(kind)
  if ([...all].some(isAny) && !real.kinds?.some(isAny)) return 'unknown'
  if ((real.null && !allowsNull && !all.has('any')) || (real.optional && !ours.optional)) return 'wrong'
  if (!real.kinds || (real.kinds.some(isAny) && ![...all].some(isAny))) return 'unjudged'
  if (real.kinds.some((kind) => !all.has(kind))) return 'wrong'
  const isWider =
    all.size > real.kinds.length || (allowsNull && real.null === false) || (ours.optional && !real.optional)
  return isWider ? 'wider' : 'agree'
}

function compare(declarations, real, folder, verbose) {
  const counts = { serializers: 0, fields: 0, agree: 0, wider: 0, unjudged: 0, unknown: 0, wrong: 0 }
  const byName = new Map(declarations.map((each) => [each.name, each]))
  const byPath = new Map(
    declarations.map((each) => [`${each.module}.${each.path}`.replace(`${folder}.`, ''), each]),
  )
  for (const [path, views] of Object.entries(real).sort()) {
    if (views.error) {
      if (verbose) console.log(`cannot be made: ${path}: ${views.error}`)
      continue
    }
    if (!byPath.has(path)) {
      console.error(`${path} is not exported on its own`)
      continue
    }
    counts.serializers++
    for (const [view, fields] of Object.entries(views)) {
      const shape = byPath.get(path)?.[view]
      const objects = shape?.kind === 'alias' ? (shape.type.members ?? [shape.type]) : [shape]
      const listed = new Map(objects.flatMap((each) => each?.fields ?? []).map((field) => [field.key, field]))
      const isOpen = objects.some((each) => each?.extra || each?.kind === 'unknown')
      for (const key of new Set([...Object.keys(fields), ...listed.keys()])) {
        const ours = listed.get(key)
        let verdict = ours
          ? verdictOn(ours, fields[key], (id) => byName.get(id)[view])
          : isOpen
            ? 'unknown'
            : 'wrong'
        // Without a database, some overrides of to_representation cannot be run.
        if (verdict === 'wrong' && Object.values(fields).some(({ unsure }) => unsure)) verdict = 'unjudged'
        counts.fields++
        counts[verdict]++
        if (verbose && verdict !== 'agree') {
          const kinds =
            ours &&
            `${ours.optional ? '? ' : ''}${[...new Set(kindsOf(ours.type, (id) => byName.get(id)[view]))].join(' | ')}`
          console.log(
            `${verdict}: ${path}.${key} (${view}) is ${kinds}, and really ${JSON.stringify(fields[key])}`,
          )
        }
      }
    }
  }
  return { ...counts, '% agree': Number(((100 * counts.agree) / counts.fields).toFixed(1)) }
}

function measure(name, { requirement, folder, app, settings, isRoot, env }, verbose) {
  const { home, python, site } = installPython(name, [requirement])
  // The applications write their keys and databases below the home folder.
  const cwd = mkdtempSync(join(tmpdir(), 'py-interfaces-'))
  const roots = isRoot ? [join(site, folder)] : []
  const own = {
    HOME: cwd,
    VIRTUAL_ENV: home,
    DJANGO_SETTINGS_MODULE: settings ? 'bench_settings' : app,
    PYTHONPATH: [cwd, ...roots].join(delimiter),
  }
  const options = { cwd, env: { ...process.env, ...env, ...own } }
  try {
    if (settings) writeFileSync(join(cwd, 'bench_settings.py'), `from ${app} import *\n${settings}\n`)
    const real = (...flags) =>
      run(python, [join(ROOT, 'bench/serializers.py'), 'real.json', folder, ...flags], options)
    const sources = [
      join(site, folder),
      '--exclude',
      '**/tests/**',
      ...roots.flatMap((root) => ['--python-path', root]),
    ]
    const ours = (...flags) =>
      run(
        process.execPath,
        [join(ROOT, 'dist/cli.js'), ...sources, '--app', app, '--no-cache', ...flags],
        options,
      )
    real()
    const described = JSON.parse(readFileSync(join(cwd, 'real.json'), 'utf8'))
    const { declarations } = JSON.parse(ours('--select', 'all', '-t', 'ir').stdout)
    const counts = compare(declarations, described, folder, verbose)
    if (values.fields) return counts
    return {
      ...counts,
      'our seconds': ours('-t', 'openapi').seconds,
      "drf-spectacular's": real('--schema').seconds,
    }
  } finally {
    rmSync(cwd, { recursive: true, force: true })
  }
}

const { values, positionals } = parseArgs({
  options: { verbose: { type: 'boolean' }, fields: { type: 'boolean' } },
  allowPositionals: true,
})
const names = positionals.length > 0 ? positionals : Object.keys(APPS)
console.table(Object.fromEntries(names.map((name) => [name, measure(name, APPS[name], values.verbose)])))
