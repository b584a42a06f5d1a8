/** A module with one Zod schema for each type: TypeScript for the `zod` target, JavaScript for the plugin. */

import { UNKNOWN } from '../../model/build.js'
import type { Definition, EnumShape } from '../../model/declarations.js'
import { identifier } from '../../model/naming.js'
import { docComment, freeName, valueLiteral } from '../javascript.js'
import type { Writer, WriterOptions } from '../options.js'
import { createResolver, enumType, type Resolver } from '../resolver.js'
import { createPrinter, globalName } from '../typescript/printer.js'
import type { Scope } from '../typescript/scope.js'
import { printAll, sourceFile } from '../typescript/standalone.js'
import { createScope } from '../typescript/surroundings.js'
import { HELPERS, type Context, type HelperName } from './context.js'
import { expression, objectSchema, referenceSchema, type Inner } from './expressions.js'
import { planSchemas, type Plan } from './order.js'
import { hasSchema, isStringEnum, isValue, printShaped, printSignature, schemaName } from './signatures.js'

/** The globals that the schemas use. */
const GLOBALS = ['Blob', 'Date', 'JSON', 'Number', 'Object', 'Set']

function enumSchema(id: string, shape: Definition & EnumShape, context: Context): string {
  if (!isStringEnum(shape)) return expression(enumType(id, shape), context, '')
  return `${context.z}.enum(${valueLiteral([...new Set(shape.members.map(({ value }) => value))])})`
}

/** The schema, or for a generic the function that makes it. */
function schemaBody(id: string, plan: Plan, outer: Context, isTaken: (name: string) => boolean): string {
  const definition = outer.resolver.definition(id)
  const params = new Map<string, string>()
  for (const { name } of definition.params) {
    params.set(
      name,
      freeName(identifier(name), (each) => isTaken(each) || [...params.values()].includes(each)),
    )
  }
  const context = { ...outer, params }
  const guarded: Inner = (type, inner, indent) => {
    const schema = expression(type, inner, indent)
    return plan.defers(id, type) ? `${context.z}.lazy(() => ${schema})` : schema
  }
  let body = ''
  if (definition.kind === 'object') {
    const bases = definition.bases.map((base) => referenceSchema(base, context, '  ', guarded))
    body = objectSchema(bases, definition.fields, definition.extra, context, '', guarded)
  } else if (definition.kind === 'alias') body = guarded(definition.type, context, '')
  else if (definition.kind === 'enum') body = enumSchema(id, definition, context)
  if (params.size === 0) return body

  const args = definition.params.map((param) => {
    const fallback = guarded(param.default ?? param.bound ?? UNKNOWN, context, '')
    return `${params.get(param.name)}${context.typed ? `: ${context.z}.ZodType` : ''} = ${fallback}`
  })
  return `(${args.join(', ')}) => ${body}`
}

/** With a `scope` the module is TypeScript, and holds the types too. */
function writeModule(resolver: Resolver, options: WriterOptions, scope?: Scope): string {
  const { declarations } = resolver.model
  const ids = [...declarations.keys()]
  const values = new Set(
    scope ? ids.filter((id) => isValue(resolver.definition(id), options)).map((id) => resolver.name(id)) : [],
  )
  const taken = new Set([...values, ...GLOBALS])
  const claim = (name: string, alsoTaken?: (name: string) => boolean): string => {
    const free = freeName(name, (each) => taken.has(each) || alsoTaken?.(each) === true)
    taken.add(free)
    return free
  }
  const schemas = new Map(
    ids
      .filter((id) => hasSchema(resolver.definition(id)))
      .map((id) => [id, claim(schemaName(resolver.name(id)))]),
  )
  const types = scope ? printAll(scope) : []
  if (schemas.size === 0) return sourceFile(types.length > 0 ? types : ['export {}'])

  const names = { z: claim('z', scope?.isDeclared), shaped: claim('Shaped', scope?.isDeclared) }
  const helperNames = new Map(Object.keys(HELPERS).map((name) => [name, claim(name)]))
  const used = new Set<HelperName>()
  const context: Context = {
    resolver,
    options,
    typed: scope !== undefined,
    z: names.z,
    params: new Map(),
    schemaOf: (id) => schemas.get(id) ?? '',
    helper(name) {
      used.add(name)
      return helperNames.get(name) ?? name
    },
    global: (name) => (values.has(name) ? `globalThis.${name}` : name),
  }
  const plan = planSchemas(resolver)
  const statements = plan.order
    .filter((id) => schemas.has(id))
    .map((id) => {
      const declaration = resolver.declaration(id)
      const signature = scope ? `: ${printSignature(declaration, createPrinter(scope), names, '')}` : ''
      const body = schemaBody(id, plan, context, (name) => taken.has(name))
      // One pure call around the whole, so that a bundler can drop a schema that is not imported.
      const value = `/* @__PURE__ */ ${context.helper('define')}(() => ${body})`
      return `${scope ? docComment(declaration, '') : ''}export const ${schemas.get(id)}${signature} = ${value}`
    })
  const helpers = [...used].map(
    (name) => `const ${helperNames.get(name)} = ${HELPERS[name](context, (text) => (scope ? text : ''))}`,
  )
  const hasObjects = ids.some((id) => resolver.definition(id).kind === 'object')
  const shaped =
    scope && hasObjects ? [printShaped(names, '', (name) => globalName(name, createPrinter(scope)))] : []
  return sourceFile([
    `import * as ${names.z} from 'zod'`,
    ...types,
    ...shaped,
    helpers.join('\n'),
    ...statements,
  ])
}

/** It always exports, since a file that imports is a module. */
export const writeZod: Writer = (model, given) => {
  const options = { ...given, export: true }
  const scope = createScope(model, options)
  return writeModule(scope, options, scope)
}

export const writeZodRuntime: Writer = (model, options) =>
  writeModule(createResolver(model, options.view), options)
