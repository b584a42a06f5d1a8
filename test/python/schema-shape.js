// What a JSON Schema allows, as short text that ignores titles, formats, constraints and references.

const MAX_DEPTH = 4

function kinds(schema, defs, depth, entered = []) {
  if (typeof schema !== 'object') return ['any']
  const again = (other, inside = entered) => kinds(other, defs, depth, inside)
  if (schema.$ref) {
    const name = decodeURIComponent(schema.$ref.split('/').at(-1))
    return entered.includes(name) ? [] : again(defs[name], [...entered, name])
  }
  const inner = (other) => (depth < MAX_DEPTH ? shape(other, defs, depth + 1) : '…')
  const values = 'const' in schema ? [schema.const] : schema.enum
  if (values) return values.map((value) => JSON.stringify(value))
  // Beside a type, `anyOf` only lists its formats.
  const members = schema.type ? undefined : (schema.anyOf ?? schema.oneOf ?? schema.allOf?.slice(0, 1))
  if (members) return members.flatMap((member) => again(member))
  if (Array.isArray(schema.type)) return schema.type.flatMap((type) => again({ ...schema, type }))
  if (schema.prefixItems) return [`(${schema.prefixItems.map(inner).join(', ')})`]
  if (schema.type === 'array') return [`[${inner(schema.items)}]`]
  if (schema.type !== 'object') return [schema.type ?? 'any']
  const keys = Object.keys(schema.properties ?? {}).toSorted()
  const items = Object.values(schema.patternProperties ?? {})[0] ?? schema.additionalProperties
  return [keys.length > 0 ? `{${keys.join(', ')}}` : `map<${inner(items)}>`]
}

function shape(schema, defs, depth = 0) {
  const found = [...new Set(kinds(schema, defs, depth))].toSorted()
  return found.includes('any') ? 'any' : found.join(' | ')
}

/** The shape of each property of an object's schema. */
export const propertyShapes = (schema, defs) =>
  Object.fromEntries(Object.entries(schema.properties ?? {}).map(([key, value]) => [key, shape(value, defs)]))
