/** The pantry: a FastAPI app that is read from source, asked for its own document, and run. */

import { spawn } from 'node:child_process'
import { readFileSync, readdirSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import ts from 'typescript-5'
import { sdkJavaScript } from '../../src/emit/sdk/module.js'
import { write } from '../emit/models.js'
import { scratch } from '../support/files.js'
import { pythonBin, runPython } from '../support/python.js'
import { readPython } from '../support/read.js'
import { ROOT } from '../support/root.js'

export const FIXTURES = join(ROOT, 'test/fixtures/api')

/** The Python files of a package, by their paths from `folder`. */
export const sourcesOf = (folder, name) =>
  Object.fromEntries(
    readdirSync(join(folder, name), { recursive: true })
      .filter((file) => file.endsWith('.py'))
      .map((file) => [
        `${name}/${file.replaceAll('\\', '/')}`,
        readFileSync(join(folder, name, file), 'utf8'),
      ]),
  )

export const readModel = (sources) => readPython(sources, { routes: true }).model

/** For each app, FastAPI's own document and then those of the apps that it mounts. */
export const realDocuments = (cwd, targets) =>
  JSON.parse(runPython([join(ROOT, 'test/routes/openapi.py'), ...targets], { cwd }))

export function pantry() {
  const target = 'pantry.main:app'
  const [document] = realDocuments(FIXTURES, [target])[target]
  const sources = sourcesOf(FIXTURES, 'pantry')
  return { document, sources, model: readModel(sources) }
}

/** Runs an app under uvicorn on a free loopback port. */
export function startApp(target) {
  const args = ['-B', '-m', 'uvicorn', target, '--host', '127.0.0.1', '--port', '0']
  const child = spawn(pythonBin(), args, { cwd: FIXTURES, stdio: ['ignore', 'ignore', 'pipe'] })
  return new Promise((resolve, reject) => {
    let log = ''
    child.stderr.on('data', (chunk) => {
      log += chunk
      const url = /http:\/\/127\.0\.0\.1:\d+(?=\s)/.exec(log)?.[0]
      if (url) resolve({ url, stop: () => void child.kill() })
    })
    child.on('error', reject).on('exit', () => reject(new Error(log)))
  })
}

const compile = (text) =>
  ts.transpileModule(text, { compilerOptions: { module: 'esnext', target: 'es2022' } }).outputText

/** Through `require`, so that Vitest does not transform it. */
const load = (code) =>
  createRequire(join(scratch({ 'sdk.mjs': code }, ['openapi-fetch']), 'entry.js'))('./sdk.mjs')

export const sdksOf = async (model) => [
  ['the virtual module', load(sdkJavaScript(model))],
  ['the standalone file', load(compile(await write('sdk', model)))],
]

/** A route built by hand, for what does not depend on a reader. */
export const handled = (
  handler,
  method,
  path,
  { tags = [], security = [], otherBodies = [], ...rest } = {},
) => ({
  method,
  path,
  parameters: [],
  responses: [{ status: 204, content: [] }],
  position: { file: `/app/backend${path}.py`, line: 1, column: 1 },
  operation: { id: handler, handler, summary: handler, tags, security, otherBodies },
  ...rest,
})
