/** The body of a request, in each media type. */

import { array, membersOf, sameType, union } from '../../../model/build.js'
import type { Content, Route } from '../../../model/declarations.js'
import type { Field, Type } from '../../../model/types.js'
import { mapChildren } from '../../../model/walk.js'
import { callOf, entriesOf } from '../../declare/values.js'
import type { Program } from '../../interpret/program.js'
import type { Term } from '../../interpret/terms.js'
import { argument } from '../../interpret/values.js'
import { isCamelByDefault } from '../../libraries/rest-framework/camel-case.js'
import { isSerializer } from '../../libraries/rest-framework/types.js'

import { fieldsOf } from '../../routing/shapes.js'
import { vary } from '../../routing/variants.js'
import { UTILS, isNothing, typeAt } from './annotations.js'
import { FILE, type Format, MULTIPART, isJson } from './formats.js'
import type { Validated } from './handlers.js'

/** What a handler takes. Without a `mediaType`, in any that its view can parse. */
export interface Accepted {
  readonly type: Type
  readonly partial: boolean
  readonly mediaType?: string | undefined
  /** It is of use only with a file in it. */
  readonly isUpload?: boolean
}

/** OpenAPI has an upload as a binary string. */
const withFiles = (type: Type): Type =>
  type.kind === 'string' && type.format === 'binary' ? FILE : mapChildren(type, withFiles)

export function statedBodies(term: Term, isPatch: boolean, mediaType?: string): Accepted[] {
  const call = callOf(term)
  const inner = call?.name === `${UTILS}.OpenApiRequest` ? argument(call, 0, 'request') : term
  if (!inner || isNothing(inner)) return []
  const entries = [...(entriesOf(inner)?.entries ?? [])]
  if (!mediaType && entries.length > 0 && entries.every(([key]) => key.includes('/')))
    return entries.flatMap(([key, each]) => statedBodies(each, isPatch, key))
  return [{ type: withFiles(typeAt(inner, 'input')), partial: isPatch && isSerializer(inner), mediaType }]
}

/** A list may be validated as a whole, for the keys of its rows, and then item by item. Both must hold. */
export function validatedBodies(validated: readonly Validated[], program: Program): Accepted[] {
  const [wholes, items] = [
    validated.filter(({ from }) => from === 'body'),
    validated.filter(({ from }) => from === 'item'),
  ]
  const fieldsIn = (type: Type): readonly Field[] | undefined => fieldsOf(type, 'input', program)
  const list = wholes.find(({ type }) => type.kind === 'array')
  const shared = list?.type.kind === 'array' && items.length > 0 ? fieldsIn(list.type.items) : undefined
  const lists = items.map(({ type, partial }): Accepted => {
    const fields = shared && fieldsIn(type)?.filter(({ key }) => !shared.some((each) => each.key === key))
    if (!shared || !fields) return { type: array(type), partial }
    const own = fields.map((each) =>
      partial ? { ...each, optional: true, type: vary(each.type, 'Partial', program) } : each,
    )
    return { type: array({ kind: 'object', fields: [...shared, ...own] }), partial: false }
  })
  // A serializer that takes no field needs no body.
  const others = wholes.filter(
    (each) => (each !== list || !shared) && (each.type.kind !== 'ref' || fieldsIn(each.type)?.length !== 0),
  )
  return [...others, ...lists]
}

const holdsFile = (type: Type): boolean =>
  membersOf(type).some((each) => each.kind === 'file' || (each.kind === 'array' && holdsFile(each.items)))

/** For a parser that does not take camel case where the default one does. A serializer that changes is written out. */
function byName(type: Type, program: Program, open: readonly string[] = []): Type {
  const fields = type.kind === 'ref' && open.includes(type.id) ? undefined : fieldsOf(type, 'input', program)
  if (!fields) return mapChildren(type, (child) => byName(child, program, open))
  const inside = type.kind === 'ref' ? [...open, type.id] : open
  const changed = fields.map((each) => ({
    ...each,
    key: each.name,
    type: byName(each.type, program, inside),
  }))
  const isSame = changed.every(
    (each, index) => each.key === fields[index]?.key && sameType(each.type, fields[index].type),
  )
  return isSame ? type : { kind: 'object', fields: changed }
}

export function bodiesOf(
  accepted: readonly Accepted[],
  parsers: readonly Format[],
  program: Program,
): { body: Route['body']; otherBodies: Content[] } {
  const required = ({ type, partial }: Accepted): readonly Field[] | undefined =>
    partial && type.kind !== 'array'
      ? []
      : fieldsOf(type, 'input', program)?.filter(({ optional }) => !optional)
  const contents = accepted.flatMap((each) => {
    const needsFile = each.isUpload ?? required(each)?.some(({ type }) => holdsFile(type))
    const usable = parsers.filter(({ mediaType }) => !needsFile || mediaType === MULTIPART)
    const formats = each.mediaType
      ? [{ mediaType: each.mediaType, isCamel: true }]
      : usable.length > 0
        ? usable
        : parsers
    return formats.map(({ mediaType, isCamel }): Content => {
      if (mediaType === '*/*') return { mediaType: 'application/octet-stream', type: FILE }
      const plain = isCamel || !isCamelByDefault('input', program) ? each.type : byName(each.type, program)
      return { mediaType, type: each.partial ? vary(plain, 'Partial', program) : plain }
    })
  })
  const rank = ({ mediaType }: Content): number => (isJson(mediaType) ? 0 : mediaType === MULTIPART ? 1 : 2)
  const [first, ...otherBodies] = [
    ...new Set(contents.toSorted((a, b) => rank(a) - rank(b)).map(({ mediaType }) => mediaType)),
  ].map((mediaType) => ({
    mediaType,
    type: union(contents.filter((each) => each.mediaType === mediaType).map(({ type }) => type)),
  }))
  const isRequired = accepted.every((each) => each.type.kind !== 'unknown' && required(each)?.length !== 0)
  return { body: first && { ...first, required: isRequired }, otherBodies }
}
