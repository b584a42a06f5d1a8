import { join } from 'node:path'
import { command } from '../support/command.js'
import { runPython } from '../support/python.js'
import { readPython } from '../support/read.js'
import { ROOT } from '../support/root.js'
import { fromIr, fromOpenApi } from './operations.js'
import { writeIr } from '../../src/emit/ir.js'

/** The operations of real apps, each named as `module:app` or `module:factory()`. */
export function realOperations(cwd, targets) {
  const documents = JSON.parse(runPython([join(ROOT, 'test/routes/openapi.py'), ...targets], { cwd }))
  return Object.fromEntries(targets.map((target) => [target, fromOpenApi(documents[target])]))
}

/** The operations that source declares, as the command reads them, and what it prints beside them. */
export function readOperations(cwd, input) {
  const { stdout, stderr } = command(cwd, [input, '-t', 'ir', '--no-infer'])
  return { operations: stdout && fromIr(JSON.parse(stdout)), stderr }
}

/** Reads sources in memory. `paths` lists each route as `METHOD /path`. */
export function readRoutes(sources, options) {
  const { model, diagnostics } = readPython(sources, { routes: true, ...options })
  const operations = fromIr(JSON.parse(writeIr(model, { root: '/project' })))
  return {
    model,
    diagnostics,
    operations,
    paths: Object.keys(operations),
    codes: diagnostics.map(({ code }) => code),
  }
}
