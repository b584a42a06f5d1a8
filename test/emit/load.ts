/** Generated modules, run by Node and by the real validators. */

import Ajv07 from 'ajv'
import Ajv2020 from 'ajv/dist/2020.js'
import addFormats from 'ajv-formats'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { runtimeModule } from '../../src/emit/runtime.js'
import { scratch } from '../support/files.js'
import { OPTIONS, write } from './models.js'

export async function loadRuntime(subpath, model, options) {
  const settings = { ...OPTIONS, ...options, moduleId: './main.mjs' }
  const files = { 'main.mjs': await runtimeModule('', model, settings) }
  files['wanted.mjs'] = await runtimeModule(subpath, model, settings)
  // Through `require`, so that Vitest does not transform it.
  return createRequire(join(scratch(files, ['zod']), 'entry.js'))('./wanted.mjs')
}

export const loadZod = (model, options) =>
  loadRuntime(options?.view === 'input' ? '/input/zod' : '/zod', model, options)

/** Gives `(name, value) => boolean`. */
export async function loadAjv(model, options) {
  const document = JSON.parse(await write('jsonschema', model, options))
  const Ajv = options?.draft === '07' ? Ajv07 : Ajv2020
  // A tuple with a rest is what `strictTuples` exists to refuse.
  const ajv = addFormats(
    new Ajv({ strict: true, strictTuples: false, inlineRefs: false, ownProperties: true }),
  )
  ajv.addSchema(document, 'all')
  const folder = document.$defs ? '$defs' : 'definitions'
  return (name, value) => ajv.validate(`all#/${folder}/${encodeURI(name)}`, value)
}
