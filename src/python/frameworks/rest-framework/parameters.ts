/** The parameters of an endpoint: those of its path, its filters and its pagination, and those that it states or reads. */

import { INTEGER, STRING, array, literal, union } from '../../../model/build.js'
import type { RouteParameter } from '../../../model/declarations.js'
import { entriesOf, flagOf, textOf } from '../../declare/values.js'
import { findMember } from '../../interpret/classes.js'
import { warn } from '../../interpret/program.js'
import { force, termAt } from '../../interpret/terms.js'
import { causeOf, doubtOf, unknown } from '../../interpret/unknown.js'
import { type Instance, type Site, type Unknown, type Value, is } from '../../interpret/values.js'
import { fieldNamed } from '../../libraries/django/models.js'
import { usualItems } from '../../libraries/django/settings.js'
import { PARAMETER_LOCATIONS } from '../../routing/request.js'
import { statedType } from '../../routing/stated.js'
import type { Mount } from '../django/urlconf.js'
import { instanceOf } from '../../interpret/heap.js'
import { classesOf, policyOf } from './endpoints.js'
import {
  type Parameters,
  fieldAt,
  fieldParameters,
  filterSetParameters,
  queryParameter,
  valueType,
} from './filter-parameters.js'
import { ask, modelOf } from './generic-views.js'
import { styleOf } from './pagination.js'
import { apiSetting, derivesFrom } from './policies.js'

/** As in the documents that REST Framework's users know, `{pk}` goes by the name of the model's key. */
export function pathOf(
  { path, parameters }: Pick<Mount, 'path' | 'parameters'>,
  view: Instance,
  at: Site,
): [string, RouteParameter[]] {
  const model = parameters.length > 0 ? modelOf(view, at) : undefined
  const [field, kwarg] = ['lookup_field', 'lookup_url_kwarg'].map((name) => textOf(policyOf(view, name, at)))
  const pk = model && fieldNamed(model, 'pk', at)
  const renamed = pk && !pk.parentLink && policyOf(view, 'queryset', at) ? pk.name : 'id'
  const renames =
    apiSetting('SCHEMA_COERCE_PATH_PK', at) !== false && !parameters.some(({ name }) => name === renamed)
  const found = parameters.map(({ name, type }): RouteParameter => {
    const column = type
      ? undefined
      : fieldAt(model, name === kwarg ? (field ?? name) : name.replace(/(?<=[^_])_pk$/, ''), at)
    const key = name === 'pk' && renames ? renamed : name
    const own = column && valueType(column.field)
    return {
      key,
      name,
      in: 'path',
      optional: false,
      type: type ?? (own && own.kind !== 'boolean' ? own : STRING),
    }
  })
  return [renames ? path.replace('{pk}', `{${renamed}}`) : path, found]
}

/** What a class of the backend says of itself in `get_schema_operation_parameters`. */
function selfStated(object: Instance, view: Instance, at: Site): Parameters | undefined {
  if (object.cls.kind !== 'class' || !findMember(object.cls, 'get_schema_operation_parameters'))
    return undefined
  let isWhole = true
  const parameters = usualItems(ask(object, 'get_schema_operation_parameters', [view], at)).flatMap(
    (item) => {
      const term = termAt(at, item)
      const entries = entriesOf(term)?.entries
      const [key, location] = [
        textOf(entries?.get('name')),
        PARAMETER_LOCATIONS.find((each) => each === textOf(entries?.get('in'))),
      ]
      if (key === undefined || !location) return ((isWhole = false), [])
      return [
        queryParameter(key, statedType(term, 'input'), {
          in: location,
          optional: !flagOf(entries?.get('required')),
        }),
      ]
    },
  )
  return { parameters, open: isWhole ? undefined : unknown(at, 'library') }
}

export function pageParameters(paginator: Instance, view: Instance, at: Site): RouteParameter[] {
  const names = {
    number: ['page_query_param', 'page_size_query_param'],
    offset: ['limit_query_param', 'offset_query_param'],
    cursor: ['cursor_query_param', 'page_size_query_param'],
    none: [],
  }[styleOf(paginator) ?? 'none']
  const own = names.flatMap((name) => {
    const key = textOf(policyOf(paginator, name, at))
    return key ? [queryParameter(key, name.startsWith('cursor') ? STRING : INTEGER)] : []
  })
  return [...own, ...(selfStated(paginator, view, at)?.parameters ?? [])]
}

function ofDjangoFilter(view: Instance, at: Site): Parameters {
  const [cls, fields] = ['filterset_class', 'filterset_fields'].map(
    (name) => policyOf(view, name, at) ?? null,
  )
  if (is(cls, 'class')) return filterSetParameters(cls, modelOf(view, at))
  // A base that cannot be found has a warning of its own.
  if (cls)
    return {
      parameters: [],
      open:
        view.cls.kind === 'class' && view.cls.lostBase
          ? unknown(at, 'library')
          : (doubtOf(cls, at) ?? unknown(at)),
    }
  const written = view.cls.kind === 'class' ? findMember(view.cls, 'filterset_fields')?.value : undefined
  return fields ? fieldParameters(written ?? termAt(at, fields), modelOf(view, at)) : { parameters: [] }
}

function ofBackend(backend: Value, view: Instance, at: Site): Parameters {
  if (derivesFrom(backend, /^django_filters\./)) {
    const found = ofDjangoFilter(view, at)
    return { ...found, validates: found.parameters.length > 0 }
  }
  const object = is(backend, 'class') ? instanceOf(backend, at) : undefined
  const named = (attribute: string, setting: string): Parameters => {
    const key =
      textOf(object && findMember(backend as never, attribute)?.value) ?? textOf(apiSetting(setting, at))
    return { parameters: key === undefined ? [] : [queryParameter(key, STRING)] }
  }
  if (derivesFrom(backend, /\.OrderingFilter$/)) return named('ordering_param', 'ORDERING_PARAM')
  if (derivesFrom(backend, /\.SearchFilter$/)) return named('search_param', 'SEARCH_PARAM')
  if (!object) return { parameters: [], open: doubtOf(backend, at) }
  const described = selfStated(object, view, at)
  // What it reads is noted, as a handler's is.
  if (!described)
    force(
      ask(
        object,
        'filter_queryset',
        [view.keywords.get('request') ?? null, unknown(at, 'library'), view],
        at,
      ),
    )
  return described ?? { parameters: [] }
}

export function filterParameters(view: Instance, at: Site): Parameters {
  const all = classesOf(view, 'filter_backends', at).map((backend) => ofBackend(backend, view, at))
  return {
    parameters: all.flatMap(({ parameters }) => parameters),
    validates: all.some(({ validates }) => validates),
    open: all.find(({ open }) => open)?.open,
  }
}

/** `?format=` picks a renderer, where there is more than one to pick. */
export function formatParameter(formats: readonly string[], at: Site): RouteParameter[] {
  const key = textOf(apiSetting('URL_FORMAT_OVERRIDE', at))
  return key && formats.length > 1 ? [queryParameter(key, union(formats.map(literal)))] : []
}

export const readParameter = (key: string, many: boolean): RouteParameter =>
  queryParameter(key, many ? array(STRING) : STRING)

export function warnOfMore(cause: Unknown): void {
  if (cause.reason === 'library') return
  const problem = `Routes may take more parameters than are listed, since ${causeOf(cause)}`
  warn(
    'dynamic-route',
    cause,
    `${problem}. Their types allow any others. List them with extend_schema to have them checked.`,
  )
}
