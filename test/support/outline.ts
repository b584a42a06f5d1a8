import { link } from '../../src/model/link.js'

function showFields({ fields, extra }, show) {
  const parts = fields.map(
    (field) =>
      `${field.readonly ? 'readonly ' : ''}${field.key}${field.optional ? '?' : ''}: ${show(field.type)}`,
  )
  if (extra) parts.push(extra === 'forbid' ? 'closed' : `...${show(extra)}`)
  return `{${parts.join(', ')}}`
}

function showBare(type, names) {
  const show = (inner) => showType(inner, names)
  switch (type.kind) {
    case 'number':
      return type.integer ? 'int' : 'float'
    case 'string':
      return type.format ?? 'string'
    case 'literal':
      return JSON.stringify(type.value)
    case 'array':
      return `list<${show(type.items)}>`
    case 'map':
      return `map<${show(type.keys)}, ${show(type.values)}>`
    case 'tuple':
      return `[${type.elements.map((each) => `${each.rest ? '...' : ''}${show(each.type)}${each.optional ? '?' : ''}`).join(', ')}]`
    case 'object':
      return showFields(type, show)
    case 'union':
      return type.members.map(show).join(' | ')
    case 'intersection':
      return type.members.map(show).join(' & ')
    case 'custom':
      return `ts(${type.parts.map((part) => (typeof part === 'string' ? part : show(part))).join('')})`
    case 'ref':
      return names.get(type.id) + (type.args.length > 0 ? `<${type.args.map(show).join(', ')}>` : '')
    default:
      return type.name ?? type.kind
  }
}

const showType = (type, names) =>
  showBare(type, names) + (type.constraints ? JSON.stringify(type.constraints) : '')

function showDefinition(definition, names) {
  const show = (type) => showType(type, names)
  if (definition.kind === 'alias') return show(definition.type)
  if (definition.kind === 'constant') return `const ${JSON.stringify(definition.value)}`
  if (definition.kind === 'object')
    return [...definition.bases.map(show), showFields(definition, show)].join(' + ')
  const members = definition.members.map(({ name, value }) => `${name}=${JSON.stringify(value)}`)
  return `enum(${[...members, ...(definition.open ? [show(definition.open)] : [])].join(', ')})`
}

/** A reading in short notation: `types` by name, and `problems` as `file:line:column code`. */
export function outline(reading, { view = 'output', rename } = {}) {
  const { model, diagnostics } = link([reading], rename)
  const types = {}
  const declarations = {}
  for (const [id, declaration] of model.declarations) {
    const params = declaration[view].params.map(
      ({ name, bound, default: fallback }) =>
        name +
        (bound ? `: ${showType(bound, model.names)}` : '') +
        (fallback ? ` = ${showType(fallback, model.names)}` : ''),
    )
    const name = model.names.get(id)
    types[name + (params.length > 0 ? `<${params.join(', ')}>` : '')] = showDefinition(
      declaration[view],
      model.names,
    )
    declarations[name] = declaration
  }
  const problems = diagnostics.map(
    ({ position, code }) => `${position?.file}:${position?.line}:${position?.column} ${code}`,
  )
  return { model, types, declarations, problems, messages: diagnostics.map(({ message }) => message) }
}
