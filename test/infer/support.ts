import { join } from 'node:path'
import { allFields, bind, substitute } from '../../src/model/walk.js'
import { runPython } from '../support/python.js'
import { ROOT } from '../support/root.js'

/** What real FastAPI answers, by module. */
export const realAnswers = (cwd, modules) =>
  JSON.parse(runPython([join(ROOT, 'test/infer/call.py'), ...modules], { cwd }))

const isObject = (value) => typeof value === 'object' && value !== null && !Array.isArray(value)

/** Stricter than TypeScript: a key that the type does not list is a misfit, and so is a fraction for an integer. */
export function fits(value, type, model, isOpen = false) {
  const inner = (part, other) => fits(part, other, model)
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
      return type.members.every((member) => fits(value, member, model, true))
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
      const { output } = model.declarations.get(type.id)
      if (output.kind === 'enum') return output.members.some((member) => member.value === value)
      const whole =
        output.kind === 'alias'
          ? output.type
          : {
              kind: 'object',
              extra: output.extra,
              fields: allFields(output, 'output', (id) => model.declarations.get(id)),
            }
      return fits(value, substitute(whole, bind(output.params, type.args)), model, isOpen)
    }
    default:
      return false
  }
}

/** The answers that do not fit their route. With `everyStatus`, a status that the route lacks is a misfit too. */
export function misfits(answers, model, everyStatus = false) {
  return answers.filter(({ path, status, media, body }) => {
    const { responses } = model.routes.find((route) => route.path === path)
    const response =
      responses.find((each) => each.status === status) ?? responses.find((each) => each.status === 'default')
    if (status === 500 || !response) return everyStatus && status !== 500
    const content = response.content.find(({ mediaType }) => mediaType === media)
    if (content?.item && media === 'application/jsonl')
      return !body
        .split('\n')
        .filter(Boolean)
        .every((line) => fits(JSON.parse(line), content.item, model))
    return media.endsWith('json') && !(content && fits(body, content.type, model))
  })
}

/** A short notation, in which `int` and `float` differ. */
export function spell(type, model) {
  const inner = (part) => spell(part, model)
  switch (type.kind) {
    case 'number':
      return type.integer ? 'int' : 'float'
    case 'string':
      return type.format ?? 'str'
    case 'literal':
      return JSON.stringify(type.value)
    case 'array':
      return `list[${inner(type.items)}]`
    case 'tuple':
      return `(${type.elements.map((each) => inner(each.type)).join(', ')})`
    case 'map':
      return `dict[${inner(type.values)}]`
    case 'union':
    case 'intersection':
      return type.members.map(inner).join(type.kind === 'union' ? ' | ' : ' & ')
    case 'object': {
      const fields = type.fields.map((each) => `${each.key}${each.optional ? '?' : ''}: ${inner(each.type)}`)
      return `{${[...fields, ...(type.extra?.kind ? [`...${inner(type.extra)}`] : [])].join(', ')}}`
    }
    case 'ref':
      return model.names.get(type.id) + (type.args.length > 0 ? `[${type.args.map(inner).join(', ')}]` : '')
    default:
      return type.kind
  }
}

/** A route's responses, but for that to invalid input. A lone 200 goes without its status. */
export function spellResponses({ responses }, model) {
  const shown = responses.filter(({ status, content }) => status !== 422 || content[0].type.kind !== 'ref')
  const spellContent = ({ mediaType, type, item }) =>
    item ? `stream[${spell(item, model)}]` : mediaType.endsWith('json') ? spell(type, model) : mediaType
  return shown
    .map(
      ({ status, content }) =>
        `${shown.length > 1 ? `${status} ` : ''}${content.map(spellContent).join(', ') || 'no JSON'}`,
    )
    .join('; ')
}
