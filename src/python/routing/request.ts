/** Sorts a route's inputs into its parameters and its body. */

import { STRING, membersOf, union } from '../../model/build.js'
import type { Content, Route, RouteParameter } from '../../model/declarations.js'
import type { Field, Type } from '../../model/types.js'
import { placeholders } from './paths.js'

export const PARAMETER_LOCATIONS = ['path', 'query', 'header', 'cookie'] as const

export type Location = RouteParameter['in'] | 'body' | 'form' | 'file'

export const LOCATIONS: readonly Location[] = [...PARAMETER_LOCATIONS, 'body', 'form', 'file']

/** A value that a request supplies. */
export interface Input {
  readonly kind: 'input'
  readonly field: Field
  readonly in: Location
  /** Nothing says where it comes from, so it is in the path if the path has its name. */
  readonly inferred: boolean
  /** A model whose fields are parameters of their own. */
  readonly spread?: readonly Field[] | undefined
  readonly embed?: boolean | undefined
  readonly mediaType?: string | undefined
  /** It is not known where it comes from, or whether it comes from the request at all. */
  readonly unsure?: boolean | undefined
  readonly hidden?: boolean | undefined
}

export interface SortedInputs extends Pick<Route, 'parameters' | 'body'> {
  /** There is something in it that the framework can refuse. */
  readonly validates: boolean
  /** It may have more than is listed. */
  readonly open: boolean
  readonly otherBodies: readonly Content[]
}

/** Of two with one key, the later counts, unless only the earlier is required. */
function distinct<Each extends Field>(fields: readonly Each[], keyOf: (field: Each) => string): Each[] {
  const found = new Map<string, Each>()
  for (const field of fields) {
    const other = found.get(keyOf(field))
    if (!other || other.optional || !field.optional) found.set(keyOf(field), field)
  }
  return [...found.values()]
}

function mediaTypeOf(inputs: readonly Input[]): string {
  const stated = new Set(inputs.map(({ mediaType }) => mediaType))
  const [only] = stated.size === 1 ? stated : []
  if (inputs.some((input) => input.in === 'file') || stated.has('multipart/form-data'))
    return 'multipart/form-data'
  return (
    only ??
    (inputs.some((input) => input.in === 'form') ? 'application/x-www-form-urlencoded' : 'application/json')
  )
}

const isModel = (type: Type): boolean => type.kind === 'ref' || type.kind === 'null'

function bodyOf(inputs: readonly Input[]): Route['body'] {
  const [first] = inputs
  if (!first) return undefined
  const mediaType = mediaTypeOf(inputs)
  const required = inputs.some(({ field }) => !field.optional)
  if (inputs.every(({ field }) => field.name === first.field.name) && !first.embed) {
    const { type } = first.field
    if (first.in === 'body') return { mediaType, required, type }
    const models = membersOf(type).filter(({ kind }) => kind !== 'null')
    if (first.spread || (first.in === 'form' && models.length > 1 && membersOf(type).every(isModel)))
      return { mediaType, required, type: union(models) }
  }
  const fields = distinct(
    inputs.flatMap(({ field, spread }) => spread ?? [field]),
    ({ key }) => key,
  )
  return { mediaType, required, type: { kind: 'object', fields } }
}

export function sortInputs(inputs: readonly Input[], path: string): SortedInputs {
  const names = placeholders(path)
  const parameters: RouteParameter[] = []
  const inBody: Input[] = []
  let open = false
  for (const input of inputs) {
    const location = input.inferred && names.includes(input.field.name) ? 'path' : input.in
    if (input.unsure && location !== 'path') open = true
    else if (location === 'body' || location === 'form' || location === 'file') inBody.push(input)
    else if (!input.hidden) {
      for (const field of input.spread ?? [input.field])
        parameters.push(
          Object.assign({}, field, { in: location, optional: field.optional && location !== 'path' }),
        )
    }
  }
  // A placeholder that no function asks for still has to be filled in.
  for (const key of names) {
    if (!parameters.some((each) => each.in === 'path' && each.key === key))
      parameters.push({ key, name: key, type: STRING, optional: false, in: 'path' })
  }
  return {
    parameters: distinct(parameters, (each) => `${each.in} ${each.key}`),
    body: bodyOf(inBody),
    validates: inputs.length > 0,
    open,
    otherBodies: [],
  }
}
