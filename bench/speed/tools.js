// The contestants, and the projects that they work in.
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { installNpm, installPython, ROOT } from '../install.js'
import { APPLICATIONS, GENERATED } from './applications.js'
import { backendFiles } from './backend.js'
import { run, runNode, weighNode } from './measure.js'

export const DTS = 'src/py-interfaces.d.ts'

const pinned = (name) =>
  readFileSync(new URL(`requirements/${name}.txt`, import.meta.url), 'utf8')
    .trim()
    .split(/\s+/)

const npmBin = installNpm('peers', pinned('npm'))

const scratch = mkdtempSync(join(tmpdir(), 'py-interfaces-bench-'))
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }))

/** A new project with these files, and the named Python environment. Its cache goes to its own `node_modules`. */
export function project(files, environment = 'peers') {
  const cwd = mkdtempSync(join(scratch, 'project-'))
  mkdirSync(join(cwd, 'node_modules'))
  for (const [path, text] of Object.entries({ 'index.html': '<p>Hello</p>', ...files })) {
    mkdirSync(dirname(join(cwd, path)), { recursive: true })
    writeFileSync(join(cwd, path), text)
  }
  return { cwd, python: installPython(environment, pinned(environment)) }
}

/** Copies an installed package into the project, where it may be edited. Its .pyc files stay valid. */
export function withPackage(place, name) {
  cpSync(join(place.python.site, name), join(place.cwd, name), { recursive: true, preserveTimestamps: true })
  return place
}

export const applicationProject = (name) => ({
  ...APPLICATIONS[name],
  ...withPackage(project(APPLICATIONS[name].files, name), name),
})

export const generatedProject = (size, files) => ({
  ...GENERATED,
  ...project({ ...backendFiles(size), ...files }),
})

/** Leaves a project as if we had never run there. */
function makeCold({ cwd }) {
  for (const path of ['node_modules/.cache', DTS, `${DTS}.map`, 'ours.ts']) {
    rmSync(join(cwd, path), { recursive: true, force: true })
  }
}

/** Python may keep .pyc files, whatever the shell says. Applications write their settings below the home folder. */
const activated = ({ cwd, python, env }) => ({
  cwd,
  env: {
    ...process.env,
    ...env,
    HOME: cwd,
    VIRTUAL_ENV: python.home,
    PYTHONPATH: cwd,
    PYTHONDONTWRITEBYTECODE: '',
  },
})

const allModules = ({ options }) => [...options.include, '--app', options.app, '--dts', DTS]

export const oursWarm = (place, args = allModules(place)) =>
  weighNode([join(ROOT, 'dist/cli.js'), ...args], activated(place))

export function oursCold(place, args) {
  makeCold(place)
  return oursWarm(place, args)
}

/** Runs one scenario of dev-server.js from cold, in a process of its own, and gives its figures. */
export function devServer(place, scenario, saves) {
  makeCold(place)
  const job = JSON.stringify({ options: { ...place.options, dts: DTS }, edits: place.edits, saves })
  const script = join(ROOT, 'bench/speed/dev-server.js')
  return JSON.parse(runNode(['--expose-gc', script, scenario, job], activated(place)).stdout)
}

export function pydanticToTypescript(place, module) {
  const json2ts = `"${process.execPath}" "${npmBin('json-schema-to-typescript', 'json2ts')}"`
  const args = ['--module', module, '--output', 'pydantic2ts.ts', '--json2ts-cmd', json2ts]
  return run(place.python.bin('pydantic2ts'), args, activated(place))
}

/** Writes `document`, and sends the peak of resident memory to descriptor 3, as peak-memory.cjs does. */
const DUMP = `import json, os, sys
with open("openapi.json", "w") as file: json.dump(document, file)
if sys.platform != "win32":
    import resource
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    os.write(3, str(peak // 1024 if sys.platform == "darwin" else peak).encode())`

/** Imports the app and asks it for its document, which is quicker than starting a server. */
export function openapiTypescript(place) {
  const dumped = run(place.python.python, ['-c', `${place.document}\n${DUMP}`], activated(place))
  const command = npmBin('openapi-typescript', 'openapi-typescript')
  const converted = weighNode([command, 'openapi.json', '-o', 'openapi.ts'], { cwd: place.cwd })
  return { ms: dumped.ms + converted.ms, mb: Math.max(dumped.mb, converted.mb) }
}

/** Checks one file in full, and throws on a type error. `compiler` is a package of our `node_modules`. */
export function tsc({ cwd }, file, compiler) {
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipDefaultLibCheck: true,
    target: 'es2022',
    types: [],
  }
  writeFileSync(join(cwd, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: [file] }))
  return run(process.execPath, [join(ROOT, 'node_modules', compiler, 'bin/tsc')], { cwd })
}

export const countTypes = ({ cwd }, file) =>
  readFileSync(join(cwd, file), 'utf8').match(/^export (interface|type) /gm)?.length ?? 0
