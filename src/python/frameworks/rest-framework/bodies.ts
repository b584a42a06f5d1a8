/** The body of a request, in each media type, and the answer to one that does not validate. */

import { STRING, UNKNOWN, array, map, membersOf, sameType, union } from '../../../model/build.js'
import type { Content, Route } from '../../../model/declarations.js'
import type { Field, Type } from '../../../model/types.js'
import { mapChildren } from '../../../model/walk.js'
import { callOf, entriesOf } from '../../declare/values.js'
import type { Program } from '../../interpret/program.js'
import type { Term } from '../../interpret/terms.js'
import { argument } from '../../interpret/values.js'
import { isCamelByDefault } from '../../libraries/rest-framework/camel-case.js'
import { isSerializer } from '../../libraries/rest-framework/types.js'
import { field } from '../../routing/made.js'
import { alternatives, fieldsOf } from '../../routing/shapes.js'
import { vary } from '../../routing/variants.js'
import { UTILS, isNothing, typeAt } from './annotations.js'
import { FILE, type Format, MULTIPART, isJson } from './formats.js'

/** What a handler takes. Without a `mediaType`, in any that its view can parse. */
export interface Accepted {
  readonly type: Type
  readonly partial: boolean
  readonly mediaType?: string | undefined
}

export function statedBodies(term: Term, isPatch: boolean, mediaType?: string): Accepted[] {
  const call = callOf(term)
  const inner = call?.name === `${UTILS}.OpenApiRequest` ? argument(call, 0, 'request') : term
  if (!inner || isNothing(inner)) return []
  const entries = [...(entriesOf(inner)?.entries ?? [])]
  if (!mediaType && entries.length > 0 && entries.every(([key]) => key.includes('/')))
    return entries.flatMap(([key, each]) => statedBodies(each, isPatch, key))
  return [{ type: typeAt(inner, 'input'), partial: isPatch && isSerializer(inner), mediaType }]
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
    const needsFile = required(each)?.some(({ type }) => holdsFile(type))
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

const MESSAGES = array(STRING)
const MAX_DEPTH = 3

function errorsIn(type: Type, general: string, program: Program, depth: number): Type {
  const members = alternatives(type, 'input', program).map((each): Type => {
    if (each.kind === 'array' || each.kind === 'map') {
      const inner = errorsIn(each.kind === 'array' ? each.items : each.values, general, program, depth + 1)
      // By index or key. Up to version 3.17, those of a list of serializers come as a list.
      const listed = each.kind === 'array' && membersOf(inner).some(({ kind }) => kind === 'object')
      return union([map(STRING, union([inner, MESSAGES])), ...(listed ? [array(inner)] : []), MESSAGES])
    }
    const fields = fieldsOf(each, 'input', program)
    if (!fields) return each.kind === 'unknown' ? UNKNOWN : MESSAGES
    if (depth > MAX_DEPTH) return UNKNOWN
    const types = new Map(
      fields.map(({ name, type: held }) => [name, errorsIn(held, general, program, depth + 1)]),
    )
    types.set(general, MESSAGES)
    if (depth === 0) types.set('detail', union([types.get('detail') ?? STRING, STRING]))
    const object: Type = { kind: 'object', fields: [...types].map(([key, held]) => field(key, held, true)) }
    return depth === 0 ? object : union([object, MESSAGES])
  })
  return union(members)
}

/** Messages by field, under `general` those of none, and under `detail` why the body could not be parsed. */
export const errorsOf = (type: Type, general: string, program: Program): Type =>
  errorsIn(type, general, program, 0)
