// The contestants, and the folders that they work in.
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { installNpm, installPython, ROOT } from '../install.js'
import { backendFiles } from './backend.js'
import { run, runNode, weighNode } from './measure.js'

export const DTS = 'src/py-interfaces.d.ts'

const pinned = (name) =>
  readFileSync(new URL(`requirements/${name}.txt`, import.meta.url), 'utf8')
    .trim()
    .split(/\s+/)

export const environment = (name) => installPython(name, pinned(name))

const python = environment('peers')
const npmBin = installNpm('peers', pinned('npm'))

const scratch = mkdtempSync(join(tmpdir(), 'py-interfaces-bench-'))
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }))

/** A new project with these files. Its cache goes to its own `node_modules`. */
export function project(files = {}) {
  const folder = mkdtempSync(join(scratch, 'project-'))
  mkdirSync(join(folder, 'node_modules'))
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true })
    writeFileSync(join(folder, path), text)
  }
  return folder
}

export const generatedProject = (size) => project(backendFiles(size))

/** With a copy of the package, which may be edited. */
export function openaiProject(files) {
  const folder = project(files)
  const filter = (path) => !path.endsWith('__pycache__')
  cpSync(join(python.site, 'openai'), join(folder, 'openai'), { recursive: true, filter })
  return folder
}

/** Leaves a project as if we had never run there. */
export function makeCold(cwd) {
  for (const path of ['node_modules/.cache', DTS, `${DTS}.map`, 'ours.ts']) {
    rmSync(join(cwd, path), { recursive: true, force: true })
  }
}

/** Imports of third-party packages lead into `home`, as they do for the peers. */
const activated = (cwd, home = python.home) => ({ cwd, env: { ...process.env, VIRTUAL_ENV: home } })

const CLI = join(ROOT, 'dist/cli.js')

export const ours = (cwd, args, home) => runNode([CLI, ...args], activated(cwd, home))

export function oursCold(cwd, args, home) {
  makeCold(cwd)
  return ours(cwd, args, home)
}

export function oursWeighed(cwd, args) {
  makeCold(cwd)
  return weighNode([CLI, ...args], activated(cwd))
}

/** Runs one scenario of dev-server.js in a process of its own, and gives its figures. */
export function devServer(cwd, scenario, include) {
  const script = join(ROOT, 'bench/speed/dev-server.js')
  return JSON.parse(runNode(['--expose-gc', script, scenario, include, DTS], activated(cwd)).stdout)
}

/** Python may keep .pyc files, whatever the shell says. */
const importing = (cwd) => ({ cwd, env: { ...process.env, PYTHONPATH: cwd, PYTHONDONTWRITEBYTECODE: '' } })

export const compilePython = (cwd) => run(python.python, ['-m', 'compileall', '-q', '.'], { cwd })

export function pydanticToTypescript(cwd, module) {
  const json2ts = `"${process.execPath}" "${npmBin('json-schema-to-typescript', 'json2ts')}"`
  const args = ['--module', module, '--output', 'pydantic2ts.ts', '--json2ts-cmd', json2ts]
  return run(python.bin('pydantic2ts'), args, importing(cwd))
}

/** Imports the app and asks it for its document, which is quicker than starting a server. */
export function openapiTypescript(cwd) {
  const dump = 'import json, shop.main; json.dump(shop.main.app.openapi(), open("openapi.json", "w"))'
  const convert = [npmBin('openapi-typescript', 'openapi-typescript'), 'openapi.json', '-o', 'openapi.ts']
  return { ms: run(python.python, ['-c', dump], importing(cwd)).ms + runNode(convert, { cwd }).ms }
}

/** Checks one file in full, and throws on a type error. `compiler` is a package of our `node_modules`. */
export function tsc(cwd, file, compiler = 'typescript') {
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

/** The number of named types in a generated file. Of an ambient one, only the first module counts. */
export function countTypes(cwd, file) {
  const [text] = readFileSync(join(cwd, file), 'utf8').split(/^declare module '.*\/input'/m)
  return text.match(/^ *export (interface|type) /gm)?.length ?? 0
}
