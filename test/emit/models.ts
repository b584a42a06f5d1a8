/** Hand-built models, for what a writer must handle whichever reader it came from. */

import { link } from '../../src/model/link.js'
import { ref as reference } from '../../src/model/build.js'
import { DEFAULT_WRITER_OPTIONS } from '../../src/emit/options.js'
import { findTarget } from '../../src/emit/targets.js'
import { createAmbientWriter } from '../../src/emit/typescript/ambient.js'

export const MODULE_ID = 'virtual:py-interfaces'
export const OPTIONS = { ...DEFAULT_WRITER_OPTIONS, root: '/app', folder: '/app/src', moduleId: MODULE_ID }

const idOf = (name) => `/app/backend#${name}`
export const ref = (name, ...args) => reference(idOf(name), args)
export const param = (name) => ({ kind: 'param', name })
export const tuple = (...items) => ({
  kind: 'tuple',
  elements: items.map((item) => (item.kind ? { type: item } : item)),
})
export const member = (owner, name, value) => ({ kind: 'literal', value, member: { id: idOf(owner), name } })

/** A value is a type, or the settings of a field. */
export const fields = (entries) =>
  Object.entries(entries).map(([key, value]) => ({
    key,
    name: key,
    optional: false,
    ...(value.kind ? { type: value } : value),
  }))
export const optional = (type) => ({ type, optional: true })
export const override = (type) => ({ type, overrides: true })
export const inline = (entries, extra) => ({ kind: 'object', fields: fields(entries), extra })

let line = 0
function declare(name, shape, { params = [], input, module = 'models', file, ...rest } = {}) {
  const output = { ...shape, params: params.map((each) => (each.name ? each : { name: each })) }
  return {
    id: idOf(name),
    name,
    module,
    path: name,
    position: {
      file: `/app/backend/${file ?? `${module.replaceAll('.', '/')}.py`}`,
      line: ++line,
      column: 7,
    },
    output,
    input: input ? { ...output, ...input } : output,
    ...rest,
  }
}

export const object = (name, entries, { bases = [], extra, ...rest } = {}) =>
  declare(name, { kind: 'object', bases, fields: fields(entries), extra }, rest)
export const alias = (name, type, rest) => declare(name, { kind: 'alias', type }, rest)
export const constant = (name, value, rest) => declare(name, { kind: 'constant', value }, rest)
export function enumeration(name, values, { open, ...rest } = {}) {
  const members = Object.entries(values).map(([name, value]) => ({ name, value }))
  return declare(name, { kind: 'enum', members, open }, rest)
}

export function modelOf(declarations, routes = []) {
  const roots = new Set(declarations.map(({ id }) => id))
  return link([{ declarations, roots, routes, diagnostics: [] }]).model
}

export const write = async (target, model, options) =>
  (await findTarget(target).load())(model, { ...OPTIONS, ...options })

export const PROJECT = { zod: true, file: '/app/src/py-interfaces.d.ts' }
export const ambient = (model, options, project) =>
  createAmbientWriter({ ...OPTIONS, ...options })(model, { ...PROJECT, ...project }).bytes.toString()

/** As strict as the templates of create-vite. */
export const VITE_TEMPLATE = {
  erasableSyntaxOnly: true,
  verbatimModuleSyntax: true,
  noUnusedLocals: true,
  noUnusedParameters: true,
}
