/** Reads the JSON Schema that a type states for itself. */

import {
  BOOLEAN,
  FLOAT,
  INTEGER,
  NULL,
  STRING,
  UNKNOWN,
  array,
  constrain,
  isJsonArray,
  map,
  typeOfValue,
  union,
} from '../../../model/build.js'
import type { Constraints, Json, StringFormat, Type } from '../../../model/types.js'

type Schema = { readonly [key: string]: Json | undefined }

const FORMATS: readonly StringFormat[] = [
  'date',
  'date-time',
  'time',
  'duration',
  'uuid',
  'email',
  'uri',
  'ipv4',
  'ipv6',
  'binary',
]
const SCALARS = new Map<Json | undefined, Type>([
  ['integer', INTEGER],
  ['number', FLOAT],
  ['boolean', BOOLEAN],
  ['null', NULL],
])

const asSchema = (value: Json | undefined): Schema =>
  typeof value === 'object' && value !== null && !isJsonArray(value) ? value : {}
const asList = (value: Json | undefined): readonly Json[] | undefined =>
  value !== undefined && isJsonArray(value) ? value : undefined

function constraintsOf(schema: Schema): Constraints {
  const renamed = {
    ...schema,
    minLength: schema.minLength ?? schema.minItems,
    maxLength: schema.maxLength ?? schema.maxItems,
  }
  const fits = ([key, value]: [string, Json | undefined]): boolean =>
    typeof value === (key === 'pattern' ? 'string' : 'number')
  return Object.fromEntries(Object.entries(renamed).filter(fits))
}

function bareType(schema: Schema): Type {
  if (schema.type === 'string') {
    const format = FORMATS.find((each) => each === schema.format)
    return format ? { kind: 'string', format } : STRING
  }
  if (schema.type === 'array') {
    const elements = asList(schema.prefixItems)?.map((item) => ({ type: typeOfSchema(item) }))
    return elements ? { kind: 'tuple', elements } : array(typeOfSchema(schema.items))
  }
  if (schema.type !== 'object') return SCALARS.get(schema.type) ?? UNKNOWN
  const fields = Object.entries(asSchema(schema.properties)).map(([key, value]) => ({
    key,
    name: key,
    type: typeOfSchema(value),
    optional: !asList(schema.required)?.includes(key),
  }))
  return fields.length > 0
    ? { kind: 'object', fields }
    : map(STRING, typeOfSchema(schema.additionalProperties))
}

export function typeOfSchema(value: Json | undefined): Type {
  const schema = asSchema(value)
  // OpenAPI 3.0 has this in place of the type `null`.
  if (schema.nullable === true) return union([typeOfSchema({ ...schema, nullable: false }), NULL])
  const values = schema.const === undefined ? asList(schema.enum) : [schema.const]
  if (values) return union(values.map(typeOfValue))
  const members = asList(schema.anyOf) ?? asList(schema.oneOf)
  if (members) return union(members.map(typeOfSchema))
  const kinds = asList(schema.type)
  if (kinds)
    return union(kinds.map((type) => constrain(bareType({ ...schema, type }), constraintsOf(schema))))
  return constrain(bareType(schema), constraintsOf(schema))
}
