/** What `@extend_schema` and its kin say of an endpoint. */

import { BOOLEAN, FLOAT, INTEGER, STRING, UNKNOWN, array, literal, map, union } from '../../../model/build.js'
import type { RouteParameter, View } from '../../../model/declarations.js'
import type { Scalar, Type } from '../../../model/types.js'
import { docText } from '../../declare/docs.js'
import { freeContext } from '../../declare/generics.js'
import { callOf, entriesOf, flagOf, plainOf, textOf } from '../../declare/values.js'
import { findMember, mro } from '../../interpret/classes.js'
import { positionOf, programOf } from '../../interpret/program.js'
import { type Term, force, termAt } from '../../interpret/terms.js'
import { byDefault, doubtOf, unknown } from '../../interpret/unknown.js'
import {
  type Call,
  type Instance,
  type Unknown,
  argument,
  is,
  isPrimitive,
  nameOf,
} from '../../interpret/values.js'
import { usualItems } from '../../libraries/django/settings.js'
import { isSerializer, schemaType } from '../../libraries/rest-framework/types.js'
import { field } from '../../routing/made.js'
import { PARAMETER_LOCATIONS } from '../../routing/request.js'
import { fieldsOf } from '../../routing/shapes.js'
import { METHOD_DECORATOR, appliedBy, decoratorsOf } from './decorators.js'
import type { Endpoint } from './endpoints.js'

export const UTILS = 'drf_spectacular.utils'
const [EXTEND, YASG] = [`${UTILS}.extend_schema`, 'drf_yasg.utils.swagger_auto_schema']

/** drf-yasg's names for the same things. */
const YASG_NAMES: Readonly<Record<string, string>> = {
  request: 'request_body',
  description: 'operation_description',
  summary: 'operation_summary',
}

/** The decorators that apply, the weakest first. */
export function annotationsOf({ cls, name, handler, method }: Endpoint): Instance[] {
  const line = cls ? mro(cls) : []
  const owner = cls && findMember(cls, name)?.owner
  // What a class says of a method is lost when an heir has a method of its own.
  const holders = owner ? line.slice(0, line.indexOf(owner) + 1) : line
  const named = holders.flatMap(({ decorators }) =>
    decorators.flatMap((each) => {
      if (each.name === METHOD_DECORATOR)
        return textOf(argument(each, 1, 'name')) === name ? appliedBy(each) : []
      const given = each.name === `${UTILS}.extend_schema_view` ? usualItems(each.keywords.get(name)) : []
      return given.map(force).filter((value) => is(value, 'instance'))
    }),
  )
  const applies = ({ name: kind, keywords }: Instance): boolean => {
    const methods = usualItems(keywords.get('methods') ?? keywords.get('method')).map((each) =>
      textOf(each)?.toLowerCase(),
    )
    return (kind === EXTEND || kind === YASG) && (methods.length === 0 || methods.includes(method))
  }
  return [...named, ...decoratorsOf(handler), ...line.flatMap(({ decorators }) => decorators)]
    .filter(applies)
    .toReversed()
}

/** The strongest that is given. Only `request` and `responses` can be given as `None`. */
export function stated(annotations: readonly Instance[], name: string): Term | undefined {
  return annotations
    .map(({ name: kind, keywords }) => {
      const term = keywords.get(kind === YASG ? (YASG_NAMES[name] ?? name) : name)
      const isNone = term && force(term) === null && (kind === YASG || !/^(request|responses)$/.test(name))
      return isNone || nameOf(force(term))?.endsWith('.empty') ? undefined : term
    })
    .findLast(Boolean)
}

export const isExcluded = (annotations: readonly Instance[]): boolean =>
  flagOf(byDefault(stated(annotations, 'exclude') ?? false)) === true ||
  annotations.some(({ name, keywords }) => name === YASG && force(keywords.get('auto_schema')) === null)

export const isNothing = (term: Term): boolean =>
  force(term) === null || /\.(no_body|OpenApiTypes\.NONE)$/.test(nameOf(force(term)) ?? '')

const YASG_TYPES: Readonly<Record<string, Type>> = {
  STRING,
  INTEGER,
  NUMBER: FLOAT,
  BOOLEAN,
  FILE: { kind: 'file' },
}

/** drf-yasg's `Schema`, `Items` and `Parameter` take the keys of a JSON Schema. */
function yasgType({ keywords }: Call, view: View): Type {
  const kind =
    nameOf(force(keywords.get('type')))?.replace(/.*TYPE_/, '') ?? textOf(keywords.get('type'))?.toUpperCase()
  const inner = (term: Term | undefined): Type => (term ? typeAt(term, view) : UNKNOWN)
  if (kind === 'ARRAY') return array(inner(keywords.get('items')))
  if (kind !== 'OBJECT') return YASG_TYPES[kind ?? ''] ?? UNKNOWN
  const required = usualItems(keywords.get('required')).map((each) => textOf(each))
  const fields = [...(entriesOf(keywords.get('properties'))?.entries ?? [])].map(([key, term]) =>
    field(key, inner(term), !required.includes(key)),
  )
  return fields.length > 0 ? { kind: 'object', fields } : map(STRING, UNKNOWN)
}

export function typeAt(term: Term, view: View): Type {
  const call = callOf(term)
  return call?.name?.startsWith('drf_yasg.')
    ? yasgType(call, view)
    : schemaType(term, freeContext(programOf(term), view))
}

export interface StatedParameters {
  readonly parameters: RouteParameter[]
  /** As `query page`. */
  readonly excluded: string[]
  open: Unknown | undefined
}

export const parametersIn = (type: Type, { scope }: Pick<Term, 'scope'>): RouteParameter[] =>
  (fieldsOf(type, 'input', scope.module.program) ?? []).map((each) => ({ ...each, in: 'query' }))

function addParameter(term: Term, found: StatedParameters): void {
  if (isSerializer(term)) return void found.parameters.push(...parametersIn(typeAt(term, 'input'), term))
  const call = callOf(term)
  const isYasg = call?.name === 'drf_yasg.openapi.Parameter'
  const key = call && textOf(byDefault(argument(call, 0, 'name') ?? null))
  const place = call && (isYasg ? argument(call, 1, 'in_') : argument(call, 2, 'location'))
  const location = PARAMETER_LOCATIONS.find((each) => each === (place ? textOf(place) : 'query'))
  if (!call || key === undefined || !location)
    return void (found.open ??= doubtOf(force(term), term) ?? unknown(term))
  const { keywords } = call
  if (flagOf(keywords.get('response'))) return
  if (flagOf(keywords.get('exclude'))) return void found.excluded.push(`${location} ${key}`)
  const written = argument(call, 1, 'type')
  const values = usualItems(force(keywords.get('enum')) ? keywords.get('enum') : undefined).map(plainOf)
  const listed = values.length > 0 && values.every(isPrimitive) && !is(force(keywords.get('enum')), 'unknown')
  const one = listed
    ? union(values.map((value) => literal(typeof value === 'bigint' ? Number(value) : (value as Scalar))))
    : isYasg
      ? yasgType(call, 'input')
      : written
        ? typeAt(written, 'input')
        : STRING
  const type = flagOf(keywords.get('many')) ? array(one) : one
  found.parameters.push({
    key,
    name: key,
    in: location,
    // Without `explode`, the items go in one text with commas between them.
    type:
      type.kind === 'array' &&
      flagOf(keywords.get('explode')) === false &&
      force(keywords.get('explode')) !== null
        ? STRING
        : type,
    optional: location !== 'path' && !flagOf(argument(call, 3, 'required')),
    doc: docText(argument(call, isYasg ? 2 : 4, 'description')),
    deprecated: flagOf(keywords.get('deprecated')) ? '' : undefined,
    position: positionOf(call),
  })
}

/** Those of all the decorators add up. */
export function statedParameters(annotations: readonly Instance[]): StatedParameters {
  const found: StatedParameters = { parameters: [], excluded: [], open: undefined }
  for (const { keywords } of annotations) {
    for (const list of ['parameters', 'manual_parameters', 'query_serializer'].flatMap(
      (name) => keywords.get(name) ?? [],
    ))
      for (const item of usualItems(list)) addParameter(termAt(list, item), found)
  }
  return found
}
