/** What REST Framework's own exception handler answers. */

import { STRING, UNKNOWN, array, map, membersOf, ref, union } from '../../../model/build.js'
import type { Type } from '../../../model/types.js'
import { type Entity, entityOf, idOf } from '../../declare/entities.js'
import { numberOf, textOf } from '../../declare/values.js'
import { findMember } from '../../interpret/classes.js'
import { type Program, programOf } from '../../interpret/program.js'
import { force, siteOf } from '../../interpret/terms.js'
import { type Site, type Value, argument, is } from '../../interpret/values.js'
import { memo } from '../../query/memo.js'
import { field } from '../../routing/made.js'
import { alternatives, fieldsOf } from '../../routing/shapes.js'
import { apiSetting, libraryNamesOf } from './policies.js'

export interface Failure {
  readonly status: number
  readonly type: Type
}

export const DETAIL: Type = { kind: 'object', fields: [field('detail', STRING)] }

/** Those that ask for credentials are left out: the first authentication class decides between 401 and 403. */
const STATUSES: Readonly<Record<string, number>> = {
  ValidationError: 400,
  ParseError: 400,
  PermissionDenied: 403,
  NotFound: 404,
  Http404: 404,
  MethodNotAllowed: 405,
  NotAcceptable: 406,
  UnsupportedMediaType: 415,
  Throttled: 429,
  APIException: 500,
}

const HANDLED =
  /^(?:rest_framework\.(?:exceptions|serializers)|django\.http(?:\.response)?|django\.core\.exceptions(?=\.Permission))\.(\w+)$/

const hasArguments = ({ node }: Site): boolean =>
  node.kind !== 'call' || node.args.length + node.keywords.length > 0

/** `undefined` for an exception that it leaves to Django. */
export function failureOf(exception: Value): Failure | undefined {
  const name = libraryNamesOf(exception)
    .map((each) => HANDLED.exec(each)?.[1] ?? '')
    .find((each) => Object.hasOwn(STATUSES, each))
  if (name === undefined) return undefined
  const cls = is(exception, 'instance') ? exception.cls : exception
  const own = (member: string) => (is(cls, 'class') ? findMember(cls, member)?.value : undefined)
  const detail = force(
    (is(exception, 'instance') && argument(exception, 0, 'detail')) || own('default_detail'),
  )
  const isText =
    detail === undefined ||
    typeof detail === 'string' ||
    (is(detail, 'unknown') && detail.type?.kind === 'string')
  // A list or a dict is sent as it is, and a subclass may make one of its arguments.
  const isPlain =
    isText && !own('__init__') && !(is(exception, 'instance') && is(cls, 'class') && hasArguments(exception))
  return {
    status: numberOf(own('status_code')) ?? STATUSES[name] ?? 500,
    type: !isPlain ? UNKNOWN : name === 'ValidationError' ? MESSAGES : DETAIL,
  }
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
export function errorsOf(type: Type, at: Site): Type {
  const entity = type.kind === 'ref' ? entityOf(programOf(at), type.id) : undefined
  return entity ? errorsOfClass(entity) : errorsNear(type, at)
}

const errorsNear = (type: Type, at: Site): Type =>
  errorsIn(type, textOf(apiSetting('NON_FIELD_ERRORS_KEY', at)) ?? 'non_field_errors', programOf(at), 0)

const errorsOfClass = memo((entity: Entity) => errorsNear(ref(idOf(entity)), siteOf(entity)))

/** Of a filter set, by parameter. */
export const FILTER_ERRORS = map(STRING, MESSAGES)
