/** Describes one endpoint. */

import { STRING, UNKNOWN, array } from '../../../model/build.js'
import type { Route, RouteParameter } from '../../../model/declarations.js'
import type { Type } from '../../../model/types.js'
import { inView } from '../../declare/declarations.js'
import { flagOf } from '../../declare/values.js'
import { positionOf, programOf, warn } from '../../interpret/program.js'
import { force } from '../../interpret/terms.js'
import { traceOf } from '../../interpret/tasks.js'
import { causeOf } from '../../interpret/unknown.js'
import { is } from '../../interpret/values.js'
import { field } from '../../routing/made.js'
import type { Mount } from '../django/urlconf.js'
import { annotationsOf, isExcluded, parametersIn, stated, statedParameters } from './annotations.js'
import { type Facts, answersOf, did, isLost, isSuccess } from './answers.js'
import { type Accepted, bodiesOf, statedBodies, validatedBodies } from './bodies.js'
import { type Endpoint, isTokenView, objectFor, policyOf } from './endpoints.js'
import type { Note } from './exchange.js'
import { FILE, parsersOf, renderersOf } from './formats.js'
import { type Observed, observe } from './handlers.js'
import { labelsOf } from './labels.js'
import {
  filterParameters,
  formatParameter,
  pageParameters,
  pathOf,
  readParameter,
  warnOfMore,
} from './parameters.js'
import { responsesOf, statedResponses } from './responses.js'
import { builtInAction } from './view-classes.js'

export interface Placed extends Pick<Mount, 'path' | 'parameters'> {
  /** What the paths of all views start with. */
  readonly shared: string
}

const CREDENTIALS: Type = { kind: 'object', fields: [field('username', STRING), field('password', STRING)] }

/** The form of a handler that takes its files from `request.FILES`. It may read other fields beside them. */
function uploadsIn(seen: Observed): Accepted[] {
  const reads = seen.notes.filter((each) => each.did === 'file')
  // Of several reads, one that allows for the lack of a file guards the others.
  const fields = [...new Set(reads.flatMap(({ key }) => key ?? []))].map((key) => {
    const own = reads.filter((each) => each.key === key)
    return field(
      key,
      own.some(({ many }) => many) ? array(FILE) : FILE,
      own.some(({ optional }) => optional),
    )
  })
  const extra = did(seen, 'body') || reads.some(({ key }) => key === undefined) ? UNKNOWN : undefined
  return reads.length > 0 ? [{ type: { kind: 'object', fields, extra }, partial: false, isUpload: true }] : []
}

function warnOfLosses({ seen, endpoint: { cls, at } }: Facts): void {
  for (const each of seen.notes) {
    if (each.did !== 'lose') continue
    const cause = each.cause ? causeOf(each.cause) : 'it is not given'
    const remedy =
      each.cause?.missing === undefined
        ? 'State them with extend_schema'
        : 'Install its package, or add the folder that holds it to pythonPath'
    warn(
      'dynamic-route',
      each.cause?.missing === undefined ? (cls ?? at) : each.cause,
      `Cannot work out the ${each.what} of a view, so its responses are unknown: ${cause}. ${remedy}.`,
    )
  }
}

function acceptedBy({ endpoint: { method, cls, name, at }, annotations, seen }: Facts): Accepted[] {
  const given = stated(annotations, 'request')
  const validated = seen.validated.filter(({ from }) => from !== 'query')
  if (method === 'get' || method === 'head') return []
  // One for a whole class does not mean its DELETE.
  if (given && (method !== 'delete' || did(seen, 'body'))) return statedBodies(given, method === 'patch')
  if (validated.length === 0 && cls && isTokenView(cls) && name === 'post')
    return [{ type: CREDENTIALS, partial: false }]
  if (validated.length === 0) return uploadsIn(seen)
  return validatedBodies(validated, programOf(at))
}

function parametersOf(
  facts: Facts,
  inPath: readonly RouteParameter[],
  formats: readonly string[],
): { parameters: RouteParameter[]; open: boolean } {
  const { endpoint, view, annotations, seen, action, filtering } = facts
  const { infer } = programOf(view).options
  const { at } = endpoint
  const given = statedParameters(annotations)
  const mayList = action === 'list' && isLost(seen)
  const paginators = new Set(seen.notes.flatMap((each) => (each.did === 'paginate' ? [each.paginator] : [])))
  const own = mayList && paginators.size === 0 ? policyOf(view, 'paginator', at) : undefined
  const known = [
    ...inPath,
    ...(filtering?.parameters ?? []),
    ...[...paginators, ...(is(own, 'instance') ? [own] : [])].flatMap((each) =>
      pageParameters(each, view, at),
    ),
    ...formatParameter(formats, at),
    ...seen.validated.flatMap(({ from, type, partial }) =>
      from === 'query'
        ? parametersIn(type, at).map((each) => ({ ...each, optional: each.optional || partial }))
        : [],
    ),
    ...given.parameters.flatMap((each) => {
      const placeholder = inPath.find(({ key, name }) => key === each.key || name === each.key)
      return each.in !== 'path' ? [each] : placeholder ? [{ ...each, key: placeholder.key }] : []
    }),
  ]
  const reads = [...seen.notes, ...(traceOf(at).notes as Note[])].flatMap((each) =>
    each.did === 'query' && !known.some(({ key }) => key === each.key) ? [each] : [],
  )
  const read = reads.flatMap(({ key, many }) =>
    infer === 'all' && key !== undefined ? [readParameter(key, many)] : [],
  )
  const byKey = new Map([...known, ...read].map((each) => [`${each.in} ${each.key}`, each]))
  for (const key of given.excluded) if (!key.startsWith('path')) byKey.delete(key)
  for (const cause of [filtering?.open, given.open]) if (cause) warnOfMore(cause)
  return {
    parameters: [...byKey.values()],
    open: !!(filtering?.open ?? given.open) || reads.length > read.length,
  }
}

/** `undefined` for one that is kept out of the API's document, or that sends pages. It must run in a trial. */
export function routeOf(endpoint: Endpoint, placed: Placed): Route | undefined {
  const { at, method, cls, name, isAction } = endpoint
  const program = programOf(at)
  const view = objectFor(endpoint, placed.parameters)
  const renderers = renderersOf(view, at)
  const isPage = renderers.length > 0 && renderers.every(({ mediaType }) => mediaType === 'text/html')
  if (isPage || force(policyOf(view, 'schema', at)) === null) return undefined
  const annotations = annotationsOf(endpoint)
  if (isExcluded(annotations)) return undefined

  const seen = observe(endpoint, placed.parameters)
  const action = isAction ? name : cls && builtInAction(cls, name)
  const mayFilter = did(seen, 'filter') || (action === 'list' && isLost(seen))
  const filters =
    flagOf(stated(annotations, 'filters')) ?? (mayFilter && !did(seen, 'detail') && method === 'get')
  const filtering = filters ? inView('input', program, () => filterParameters(view, at)) : undefined
  const facts: Facts = {
    filtering,
    endpoint,
    parameters: placed.parameters,
    view,
    renderers,
    annotations,
    seen,
    action,
  }
  const [path, inPath] = pathOf(placed, view, at)
  const formats = [...new Set(renderers.flatMap((each) => each.name || []))]
  const { parameters, open } = inView('input', program, () => parametersOf(facts, inPath, formats))
  const parsers = parsersOf(view, at)
  const given = inView('input', program, () => acceptedBy(facts))
  const isRaw =
    given.length === 0 && did(seen, 'body') && parsers.every(({ mediaType }) => mediaType === '*/*')
  const { body, otherBodies } = inView('input', program, () =>
    bodiesOf(isRaw ? [{ type: FILE, partial: false }] : given, parsers, program),
  )
  const declared = inView('output', program, () => statedResponses(stated(annotations, 'responses')))
  if (!declared.some(isSuccess)) warnOfLosses(facts)
  const responses = inView('output', program, () => responsesOf(answersOf(facts, declared, given), facts))

  const isUnread = did(seen, 'body') || isLost(seen)
  const sendsMany = declared.find(isSuccess)?.type?.kind === 'array'
  const labels = labelsOf(endpoint, view, annotations, {
    path,
    shared: placed.shared,
    isList: action === 'list' || sendsMany,
  })
  return {
    path,
    method,
    parameters,
    body,
    responses,
    open:
      open ||
      (!body &&
        isUnread &&
        seen.validated.length === 0 &&
        method !== 'get' &&
        !stated(annotations, 'request')) ||
      undefined,
    doc: [labels.summary, labels.description].filter(Boolean).join('\n\n') || undefined,
    deprecated: flagOf(stated(annotations, 'deprecated')) ? '' : undefined,
    position: positionOf(at),
    operation: { ...labels, otherBodies, looselyDocumented: true },
  }
}
