// Whether a JSON value is of a type of the model or of the IR. `declarations` is a Map by the ids that references use.

const isObject = (value) => typeof value === 'object' && value !== null && !Array.isArray(value)

/** What a reference stands for, with its type arguments and the fields of its bases in place. */
function opened({ id, args }, declarations) {
  const { output } = declarations.get(id)
  const given = new Map(output.params.map(({ name }, at) => [name, args[at] ?? { kind: 'unknown' }]))
  const own = JSON.parse(JSON.stringify(output), (_, part) =>
    part?.kind === 'param' ? given.get(part.name) : part,
  )
  if (own.kind !== 'object') return own
  const fields = [...own.bases.flatMap((base) => opened(base, declarations).fields), ...own.fields]
  return { ...own, fields: [...new Map(fields.map((field) => [field.key, field])).values()] }
}

/** Stricter than TypeScript: a key that the type does not list is a misfit, and so is a fraction for an integer. */
export function fits(value, type, declarations, isOpen = false) {
  const inner = (part, other) => fits(part, other, declarations)
  switch (type.kind) {
    case 'unknown':
      return true
    case 'null':
      return value === null
    case 'boolean':
    case 'string':
      return typeof value === type.kind
    case 'number':
      return type.integer ? Number.isInteger(value) : typeof value === 'number'
    case 'literal':
      return value === type.value
    case 'array':
      return Array.isArray(value) && value.every((item) => inner(item, type.items))
    case 'tuple':
      return (
        value?.length === type.elements.length &&
        type.elements.every((each, at) => inner(value[at], each.type))
      )
    case 'map':
      return isObject(value) && Object.values(value).every((item) => inner(item, type.values))
    case 'union':
      return type.members.some((member) => inner(value, member))
    case 'intersection':
      return type.members.every((member) => fits(value, member, declarations, true))
    case 'object': {
      if (!isObject(value)) return false
      const others = Object.keys(value).filter((key) => !type.fields.some((field) => field.key === key))
      return (
        type.fields.every((field) =>
          field.key in value ? inner(value[field.key], field.type) : field.optional,
        ) && others.every((key) => isOpen || (type.extra?.kind && inner(value[key], type.extra)))
      )
    }
    case 'ref': {
      const whole = opened(type, declarations)
      if (whole.kind === 'enum') return !!whole.open || whole.members.some((member) => member.value === value)
      return fits(value, whole.kind === 'alias' ? whole.type : whole, declarations, isOpen)
    }
    default:
      return false
  }
}
