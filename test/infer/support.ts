import { join } from 'node:path'
import { runPython } from '../support/python.js'
import { ROOT } from '../support/root.js'
import { fits } from './fits.js'

/** What real FastAPI answers, by module. */
export const realAnswers = (cwd, modules) =>
  JSON.parse(runPython([join(ROOT, 'test/infer/call.py'), ...modules], { cwd }))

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
        .every((line) => fits(JSON.parse(line), content.item, model.declarations))
    return media.endsWith('json') && !(content && fits(body, content.type, model.declarations))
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
