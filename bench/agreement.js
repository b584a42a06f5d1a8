// Compares the types read from PyPI packages with the schemas that Pydantic gives their models.
// Usage: npm run agreement -- [--verbose] [module…]
import { execFileSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { generate } from '../dist/api.js'
import { propertyShapes } from '../test/python/schema-shape.js'
import { ROOT, installPython } from './install.js'

const PACKAGES = {
  'openai.types': 'openai==3.51.0',
  'openapi_pydantic.v3.v3_1': 'openapi-pydantic==0.6.0',
  'prefect.client.schemas': 'prefect-client==3.9.0',
  'google.genai.types': 'google-genai==3.12.0',
  'qdrant_client.http.models': 'qdrant-client==1.20.1',
  'langchain_core.messages': 'langchain-core==1.9.5',
}

/** Each field of a model on either side, as `[key, ours, Pydantic's]`. */
function pairs(ours, defs, real, view) {
  const { $defs = {}, $ref, ...inline } = real[view]
  const theirs = $ref ? $defs[$ref.split('/').at(-1)] : inline
  const [mine, wanted] = [propertyShapes(ours ?? {}, defs), propertyShapes(theirs, $defs)]
  // Pydantic's schema calls a field with a default optional, but every dump has it.
  const needed = (key) => (view === 'output' ? !real.omitted.includes(key) : theirs.required?.includes(key))
  const text = (shape, required) =>
    shape === undefined ? 'no field' : required ? shape : `optional ${shape}`
  return Object.keys({ ...mine, ...wanted }).map((key) => [
    key,
    text(mine[key], ours?.required?.includes(key)),
    text(wanted[key], needed(key)),
  ])
}

async function measure(module, { python, site }, verbose) {
  const printed = execFileSync(python, [join(ROOT, 'bench/schemas.py'), module], {
    maxBuffer: 2 ** 31 - 1,
    stdio: ['ignore', 'pipe', verbose ? 'inherit' : 'ignore'],
  })
  const models = printed
    .toString()
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
  const path = join(site, ...module.split('.'))
  const include = existsSync(path) ? path : `${path}.py`
  const cells = [module, models.length]
  for (const view of ['output', 'input']) {
    const { ok, outputs, diagnostics } = await generate({
      include,
      pythonPath: [site],
      view,
      target: ['ir', 'jsonschema'],
    })
    if (!ok) throw new Error(diagnostics.map(({ message }) => message).join('\n'))
    const names = new Map(
      JSON.parse(outputs.ir).declarations.map((each) => [`${each.module}.${each.path}`, each.name]),
    )
    const { $defs } = JSON.parse(outputs.jsonschema)
    let [same, all] = [0, 0]
    for (const real of models) {
      for (const [key, ours, theirs] of pairs($defs[names.get(real.name)], $defs, real, view)) {
        all++
        if (ours === theirs) same++
        else if (verbose)
          console.error(
            `${view} ${real.name}.${key}\n  read ${ours.slice(0, 200)}\n  real ${theirs.slice(0, 200)}`,
          )
      }
    }
    cells.push(`${(Math.floor((1000 * same) / all) / 10).toFixed(1)}% of ${all}`)
  }
  console.log(`| ${cells.join(' | ')} |`)
}

const { values, positionals } = parseArgs({
  options: { verbose: { type: 'boolean' } },
  allowPositionals: true,
})
const environment = installPython('agreement', ['pydantic==2.14.4', ...Object.values(PACKAGES)])
console.log('| Module | Models | Sent | Accepted |\n| --- | --- | --- | --- |')
for (const module of positionals.length > 0 ? positionals : Object.keys(PACKAGES))
  await measure(module, environment, values.verbose)
