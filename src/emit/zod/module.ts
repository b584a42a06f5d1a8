/** A module with one Zod schema for each type: TypeScript for the `zod` target, JavaScript for the plugin. */

import { UNKNOWN, ref } from '../../model/build.js'
import type { Definition, EnumShape } from '../../model/declarations.js'
import { identifier, freeName } from '../../model/naming.js'
import { untangleAlias, untangleDefault } from '../circularity.js'
import { docComment, valueLiteral } from '../javascript.js'
import type { Writer, WriterOptions } from '../options.js'
import { readsAlikeWhenCopied } from '../presentation.js'
import { createResolver, enumType, type Resolver } from '../resolver.js'
import { createPrinter, globalName } from '../typescript/printer.js'
import type { PrintScope } from '../typescript/scope.js'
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

function shapeSchema(id: string, plan: Plan, context: Context, guarded: Inner): string {
  const { resolver, options } = context
  const definition = resolver.definition(id)
  switch (definition.kind) {
    case 'object': {
      const inherits = definition.bases.every((base) => readsAlikeWhenCopied(base, options, resolver))
      const bases = inherits
        ? definition.bases.map((base) => referenceSchema(base, context, '  ', guarded))
        : []
      const fields = inherits ? definition.fields : resolver.fields(definition)
      return objectSchema(bases, fields, definition.extra, context, '', guarded)
    }
    case 'alias':
      return guarded(untangleAlias(definition.type, plan.eagerCycles.through(id), resolver), context, '')
    case 'enum':
      return enumSchema(id, definition, context)
    case 'constant':
      return expression(ref(id), context, '')
  }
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
  const used = new Set<string>()
  const argument = (name: string): string | undefined => {
    used.add(name)
    return params.get(name)
  }
  const context = { ...outer, argument }
  const guarded: Inner = (type, inner, indent) => {
    const schema = expression(type, inner, indent)
    return plan.defers(id, type) ? `${context.z}.lazy(() => ${schema})` : schema
  }
  const body = shapeSchema(id, plan, context, guarded)
  if (params.size === 0) return body

  const cycle = plan.eagerCycles.through(id)
  const fallbacks = definition.params.map((param) =>
    guarded(untangleDefault(param.default ?? param.bound ?? UNKNOWN, cycle, context.resolver), context, ''),
  )
  const args = [...params].map(([name, spelled], index) => {
    // The underscore keeps `noUnusedParameters` quiet.
    const shown = used.has(name) ? spelled : freeName(`_${spelled}`, isTaken)
    return `${shown}${context.typed ? `: ${context.z}.ZodType` : ''} = ${fallbacks[index]}`
  })
  return `(${args.join(', ')}) => ${body}`
}

/** With a `scope` the module is TypeScript, and holds the types too. */
function writeModule(resolver: Resolver, options: WriterOptions, scope?: PrintScope): string {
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
    argument: () => undefined,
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
