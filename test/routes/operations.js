/**
 * Brings FastAPI's OpenAPI documents and the `ir` target into one form, so that they can be compared.
 * Each operation has an `outline` (parameters, what is required, body, statuses and media types)
 * and `types` (the kinds of value, and the keys of objects, two levels deep).
 */

const DEPTH = 2
const kindOf = (value) => (value === null ? 'null' : typeof value)
const either = (kinds) => (kinds.includes('any') ? ['any'] : [...new Set(kinds)].toSorted())
const listOf = (kinds) => `[${kinds.join('|')}]`

/** OpenAPI calls a field with a default optional even where it is always sent. */
const objectOf = (fields, view) =>
  `{${fields
    .map(([key, optional, kinds]) => `${key}${optional && view === 'input' ? '?' : ''}: ${kinds.join('|')}`)
    .toSorted()
    .join(', ')}}`

function schemaKinds(schema, context, depth = DEPTH) {
  const of = (inner, deeper = depth) => schemaKinds(inner ?? {}, context, deeper)
  if (depth < -8) return ['any']
  if (schema.$ref) return of(context.schemas[schema.$ref.split('/').at(-1)], depth - 1 / 64)
  const members = schema.anyOf ?? schema.oneOf ?? (schema.allOf?.length === 1 && !schema.type && schema.allOf)
  if (members) return either(members.flatMap((member) => of(member)))
  if (schema.enum || 'const' in schema) return either((schema.enum ?? [schema.const]).map(kindOf))
  if (schema.type === 'array') return [depth <= 0 || schema.prefixItems ? '[]' : listOf(of(schema.items))]
  if (schema.type !== 'object') return [schema.type === 'integer' ? 'number' : (schema.type ?? 'any')]
  const fields = depth <= 0 ? [] : Object.entries(schema.properties ?? {})
  const described = fields.map(([key, each]) => [
    key,
    !schema.required?.includes(key),
    of(each, Math.ceil(depth) - 1),
  ])
  return [objectOf(described, context.view)]
}

function irFields(definition, bound, context) {
  const inherited = (definition.bases ?? []).flatMap((base) =>
    irFields(...opened(base, bound, context), context),
  )
  const own = definition.fields.map((field) => ({ ...field, bound }))
  return [...new Map([...inherited, ...own].map((field) => [field.key, field])).values()]
}

/** A reference's definition, and what its parameters stand for. */
function opened({ id, args }, outer, { declarations, view }) {
  const definition = declarations.get(id)[view]
  const given = definition.params.map((param, index) => [
    param.name,
    [args[index] ?? param.default ?? param.bound, outer],
  ])
  return [definition, Object.fromEntries(given)]
}

function irKinds(type, context, bound = {}, depth = DEPTH) {
  const of = (inner, scope = bound, deeper = depth) => irKinds(inner, context, scope, deeper)
  if (depth < -8) return ['any']
  switch (type?.kind ?? 'unknown') {
    case 'ref':
      return of(...opened(type, bound, context), depth - 1 / 64)
    case 'param':
      return of(...bound[type.name])
    case 'alias':
      return of(type.type)
    case 'union':
      return either(type.members.flatMap((member) => of(member)))
    case 'intersection':
      return of(type.members[0])
    case 'enum':
      return either(type.members.map(({ value }) => kindOf(value)))
    case 'literal':
      return [kindOf(type.value)]
    case 'array':
    case 'tuple':
      return [depth <= 0 || !type.items ? '[]' : listOf(of(type.items))]
    case 'map':
    case 'object': {
      const fields = depth <= 0 || !type.fields ? [] : irFields(type, bound, context)
      const described = fields.map((each) => [
        each.key,
        each.optional,
        of(each.type, each.bound, Math.ceil(depth) - 1),
      ])
      return [objectOf(described, context.view)]
    }
    default:
      return [{ file: 'string', unknown: 'any' }[type?.kind ?? 'unknown'] ?? type.kind]
  }
}

/** `parts` are `[label, kinds]`. */
const operation = (parts) => ({
  outline: parts.map(([label]) => label).toSorted(),
  types: Object.fromEntries(parts.flatMap(([label, kinds]) => (kinds ? [[label, kinds.join('|')]] : []))),
})

const mark = (required) => (required ? '' : '?')
const isTyped = (status, mediaType) => String(status) !== '422' && mediaType.endsWith('json')

/** By `METHOD /path`. */
export function fromOpenApi(documents) {
  const found = {}
  for (const { prefix, paths = {}, components } of documents) {
    const kinds = (schema, view) => schemaKinds(schema ?? {}, { schemas: components?.schemas, view })
    for (const [path, item] of Object.entries(paths)) {
      for (const [method, { parameters = [], requestBody, responses }] of Object.entries(item)) {
        // OpenAPI leaves out a placeholder that no function asks for; a client must still fill it in.
        const implied = [...(prefix + path).matchAll(/\{(\w+)\}/g)]
          .filter(([, name]) => !parameters.some((each) => each.in === 'path' && each.name === name))
          .map(([, name]) => ({ in: 'path', name, required: true, schema: { type: 'string' } }))
        found[`${method.toUpperCase()} ${prefix}${path}`] ??= operation([
          ...[...parameters, ...implied].map((each) => [
            `${each.in} ${each.name}${mark(each.required)}`,
            kinds(each.schema, 'input'),
          ]),
          ...Object.entries(requestBody?.content ?? {}).map(([mediaType, { schema }]) => [
            `body${mark(requestBody.required)} ${mediaType}`,
            kinds(schema, 'input'),
          ]),
          ...Object.entries(responses).flatMap(([status, { content = {} }]) => [
            [status],
            ...Object.entries(content).map(([mediaType, { schema }]) => [
              `${status} ${mediaType}`,
              isTyped(status, mediaType) && kinds(schema, 'output'),
            ]),
          ]),
        ])
      }
    }
  }
  return found
}

export function fromIr(ir) {
  const declarations = new Map(ir.declarations.map((each) => [each.name, each]))
  const kinds = (type, view) => irKinds(type, { declarations, view })
  // OpenAPI has no schema for a handler that is declared to return `None`.
  const sent = (type) => (type.kind === 'null' ? ['any'] : kinds(type, 'output'))
  const found = {}
  for (const { method, path, parameters, body, responses } of ir.routes.filter((each) => each.method)) {
    found[`${method.toUpperCase()} ${path}`] ??= operation([
      ...parameters.map((each) => [
        `${each.in} ${each.key}${mark(!each.optional)}`,
        kinds(each.type, 'input'),
      ]),
      ...(body ? [[`body${mark(body.required)} ${body.mediaType}`, kinds(body.type, 'input')]] : []),
      ...responses.flatMap(({ status, content }) => [
        [String(status)],
        ...content.map(({ mediaType, type }) => [
          `${status} ${mediaType}`,
          isTyped(status, mediaType) && sent(type),
        ]),
      ]),
    ])
  }
  return found
}
