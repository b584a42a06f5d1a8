/** The document's schemas as the model's types, so that like is compared with like. */

import { BOOLEAN, FLOAT, INTEGER, NEVER, NULL, STRING, UNKNOWN } from '../model/build.js'
import { array, constrain, map, ref, typeOfValue, union } from '../model/build.js'
import { MAX_NESTING } from '../model/diagnostics.js'
import { STRING_FORMATS, type Constraints, type Json, type Type } from '../model/types.js'
import { DocumentError, entriesOf, isNode, listOf, type Node } from './document.js'

/** The keywords that are compared, each with the constraint that it states. */
const LIMITS = {
  minimum: 'minimum',
  maximum: 'maximum',
  exclusiveMinimum: 'exclusiveMinimum',
  exclusiveMaximum: 'exclusiveMaximum',
  multipleOf: 'multipleOf',
  minLength: 'minLength',
  maxLength: 'maxLength',
  minItems: 'minLength',
  maxItems: 'maxLength',
  minProperties: 'minLength',
  maxProperties: 'maxLength',
} as const

export const COMPARED_LIMITS = [...new Set(Object.values(LIMITS))]

function limitsOf(schema: Node): Constraints {
  const stated = Object.entries(LIMITS).filter(([keyword]) => typeof schema[keyword] === 'number')
  return Object.fromEntries(stated.map(([keyword, name]) => [name, schema[keyword]]))
}

type Read = (schema: unknown) => Type

function stringOf({ format, contentMediaType, pattern }: Node): Type {
  const name = contentMediaType === 'application/octet-stream' ? 'binary' : String(format).replace(/\d$/, '')
  const known = STRING_FORMATS.find((each) => each === name)
  return { kind: 'string', format: known, constraints: typeof pattern === 'string' ? { pattern } : undefined }
}

function arrayOf({ prefixItems, items, minItems, maxItems }: Node, read: Read): Type {
  const fixed = listOf(prefixItems ?? items)
  if (fixed.length === 0) return maxItems === 0 ? { kind: 'tuple', elements: [] } : array(read(items))
  const elements = fixed.map((each, index) => ({ type: read(each), optional: index >= Number(minItems) }))
  const hasRest = isNode(items) && maxItems === undefined
  return { kind: 'tuple', elements: hasRest ? [...elements, { type: read(items), rest: true }] : elements }
}

function objectOf(schema: Node, read: Read): Type {
  const { properties, required, additionalProperties: others, patternProperties } = schema
  if (!isNode(properties)) {
    const patterned = entriesOf(patternProperties).map(([, each]) => read(each))
    return map(STRING, patterned.length > 0 ? union(patterned) : read(others))
  }
  const fields = Object.entries(properties).map(([key, each]) => ({
    key,
    name: key,
    type: read(each),
    optional: !listOf(required).includes(key),
  }))
  return { kind: 'object', fields, extra: others === false ? 'forbid' : others ? read(others) : undefined }
}

function ofKind(kind: unknown, schema: Node, read: Read): Type {
  if (kind === 'string') return stringOf(schema)
  if (kind === 'array') return arrayOf(schema, read)
  if (kind === 'object') return objectOf(schema, read)
  if (kind === 'integer') return INTEGER
  if (kind === 'number') return FLOAT
  if (kind === 'boolean') return BOOLEAN
  if (kind === 'null') return NULL
  throw new DocumentError(
    `The document has a schema of type ${JSON.stringify(kind)}, which JSON Schema does not know.`,
  )
}

/** What a schema says apart from its references and combinations. */
function ownType(schema: Node, read: Read): Type {
  const values = 'const' in schema ? [schema.const] : schema.enum
  if (Array.isArray(values)) return union(values.map((value: Json) => typeOfValue(value)))
  const kinds = [schema.type ?? (schema.properties ? 'object' : [])].flat()
  return kinds.length > 0 ? union(kinds.map((kind) => ofKind(kind, schema, read))) : UNKNOWN
}

/** A reference has its pointer for an id. */
export function typeOfSchema(schema: unknown, depth = 0): Type {
  if (schema === false) return NEVER
  if (schema === true || schema === undefined) return UNKNOWN
  if (!isNode(schema))
    throw new DocumentError(`The document has ${JSON.stringify(schema)} in place of a schema.`)
  if (depth > MAX_NESTING)
    throw new DocumentError(`The document nests a schema over ${MAX_NESTING} levels deep.`)
  const read: Read = (each) => typeOfSchema(each, depth + 1)
  const choices = [schema.anyOf, schema.oneOf]
    .filter(Array.isArray)
    .map((members) => union(members.map(read)))
  const members = [
    typeof schema.$ref === 'string' ? ref(schema.$ref) : UNKNOWN,
    ...listOf(schema.allOf).map(read),
    ...choices,
    ownType(schema, read),
  ].filter(({ kind }) => kind !== 'unknown')
  const type = constrain(
    members.length > 1 ? { kind: 'intersection', members } : (members[0] ?? UNKNOWN),
    limitsOf(schema),
  )
  // OpenAPI 3.0 has no type for null.
  return schema.nullable === true ? union([type, NULL]) : type
}
