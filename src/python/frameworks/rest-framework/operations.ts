/** Describes one endpoint. What it states wins over what its handler was seen to do. */

import { STRING, UNKNOWN, array, union } from '../../../model/build.js'
import type { Route, RouteParameter } from '../../../model/declarations.js'
import type { Type } from '../../../model/types.js'
import { inView } from '../../declare/declarations.js'
import { flagOf, textOf } from '../../declare/values.js'
import { mro } from '../../interpret/classes.js'
import { positionOf, programOf } from '../../interpret/program.js'
import { force } from '../../interpret/terms.js'
import { traceOf } from '../../interpret/tasks.js'
import { type Instance, is } from '../../interpret/values.js'
import { field } from '../../routing/made.js'
import { mayMention } from '../../syntax/index.js'
import type { Mount } from '../django/urlconf.js'
import { annotationsOf, isExcluded, parametersIn, stated, statedParameters } from './annotations.js'
import { type Accepted, bodiesOf, errorsOf, statedBodies } from './bodies.js'
import { layersOf } from './decorators.js'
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
import { apiSetting } from './policies.js'
import { type Stated, pageOf, responsesOf, statedResponses } from './responses.js'
import { builtInAction, isGeneric } from './views.js'

export interface Placed extends Pick<Mount, 'path' | 'parameters'> {
  /** What the paths of all views start with. */
  readonly shared: string
}

interface Facts {
  readonly endpoint: Endpoint
  readonly view: Instance
  readonly annotations: readonly Instance[]
  readonly seen: Observed
  readonly infer: 'responses' | 'all' | false
  /** What REST Framework's own handler of this name does: `list`, `create` and so on. */
  readonly action: string | undefined
}

const did = ({ notes }: Observed, what: Note['did']): boolean => notes.some((each) => each.did === what)
const isSuccess = ({ status }: Pick<Stated, 'status'>): boolean =>
  status === undefined || /^[23]/.test(String(status))

const CREDENTIALS: Type = { kind: 'object', fields: [field('username', STRING), field('password', STRING)] }

function acceptedBy({ endpoint: { method, cls, name }, annotations, seen }: Facts): Accepted[] {
  const given = stated(annotations, 'request')
  const validated = seen.validated.filter(({ from }) => from === 'body')
  if (method === 'get' || method === 'head') return []
  // One for a whole class does not mean its DELETE.
  if (given && (method !== 'delete' || did(seen, 'body'))) return statedBodies(given, method === 'patch')
  if (validated.length === 0 && cls && isTokenView(cls) && name === 'post')
    return [{ type: CREDENTIALS, partial: false }]
  return validated
}

function statedSuccess(answer: Stated, facts: Facts): Stated & { status: number | string } {
  const { endpoint, view, seen, action } = facts
  const statuses = new Set(seen.answers.filter(isSuccess).map(({ status }) => status))
  const [only] = statuses.size === 1 ? statuses : []
  const usual = endpoint.method === 'delete' ? 204 : action === 'create' ? 201 : 200
  const status = answer.status ?? only ?? usual
  if (!answer.type || !String(status).startsWith('2')) return { ...answer, status }
  const type = answer.isItem && action === 'list' ? array(answer.type) : answer.type
  // drf-spectacular has pages wherever a list is stated. A handler that was followed to its end shows whether it makes any.
  const isPaged = did(seen, 'paginate') || (statuses.has(undefined) && action === 'list' && isGeneric(view))
  return {
    ...answer,
    status,
    type: type.kind === 'array' && isPaged && isGeneric(view) ? pageOf(type, view, endpoint.at) : type,
  }
}

/** A view's own code can raise a `ValidationError` with any list or dict. */
const raisesItself = ({ cls, handler }: Endpoint): boolean =>
  [
    handler,
    ...(cls ? mro(cls) : []).flatMap(({ members }) =>
      ['perform_create', 'perform_update'].map((name) => members.get(name)?.value),
    ),
  ]
    .flatMap(layersOf)
    .some(
      ({ node, scope }) =>
        node.kind === 'function' && mayMention(scope.module.summary, /raise [\w.]*ValidationError/, node),
    )

function failuresOf(facts: Facts, accepted: readonly Accepted[]): (Stated & { status: number })[] {
  const { endpoint, view, seen } = facts
  const { at } = endpoint
  const isUsual =
    apiSetting('EXCEPTION_HANDLER', at) === null &&
    !(endpoint.cls && mro(endpoint.cls).some(({ members }) => members.has('handle_exception')))
  const general = textOf(apiSetting('NON_FIELD_ERRORS_KEY', at)) ?? 'non_field_errors'
  const checked = seen.validated.length > 0 ? seen.validated : endpoint.handler ? [] : accepted
  const own = seen.answers.filter(({ status, type }) => status === 400 && type?.kind !== 'unknown')
  const errors = checked.map(({ type }) =>
    isUsual && !raisesItself(endpoint) ? errorsOf(type, general, programOf(view)) : UNKNOWN,
  )
  const missing: Type = isUsual ? { kind: 'object', fields: [field('detail', STRING)] } : UNKNOWN
  return [
    ...(errors.length > 0
      ? [{ status: 400, type: union([...errors, ...own.map(({ type }) => type ?? UNKNOWN)]) }]
      : []),
    ...(did(seen, 'look-up')
      ? [
          { status: 404, type: missing },
          ...seen.answers.flatMap((each) => (each.status === 404 ? [{ ...each, status: 404 }] : [])),
        ]
      : []),
  ]
}

function answersOf(facts: Facts, accepted: readonly Accepted[]): Parameters<typeof responsesOf>[0] {
  const { annotations, seen, infer, action, endpoint } = facts
  const given = statedResponses(stated(annotations, 'responses')).map((each) => statedSuccess(each, facts))
  const usual = action === 'create' ? 201 : action === 'destroy' ? 204 : 200
  const made = seen.answers.map((each) =>
    infer || each.stated ? { ...each, status: each.status ?? usual } : { status: usual, type: UNKNOWN },
  )
  const found =
    made.some(isSuccess) || given.some(isSuccess) ? made : [...made, { status: usual, type: UNKNOWN }]
  const failures = failuresOf(facts, accepted)
  const isStated = (status: number | string): boolean => given.some((each) => each.status === status)
  const filled = given.flatMap((each): typeof given => {
    const others =
      each.type?.kind === 'unknown' && !each.mediaType
        ? [...found, ...failures].filter(({ status }) => status === each.status)
        : []
    const told = failures.some(({ status }) => status === each.status)
      ? failures.filter(({ status }) => status === each.status)
      : others
    return others.length > 0 ? told.map((other) => ({ ...other, doc: each.doc })) : [each]
  })
  const further = found.filter(
    (each) =>
      !isStated(each.status) &&
      !failures.some(({ status }) => status === each.status) &&
      (isSuccess(each) && !given.some(isSuccess)
        ? true
        : infer === 'all' && (each.type?.kind !== 'unknown' || !isSuccess(each))),
  )
  return [
    ...filled,
    ...further.map((each) => ({ ...each, inferred: !!endpoint.handler && each.status !== usual })),
    ...failures.filter(({ status }) => !isStated(status)).map((each) => ({ ...each, inferred: true })),
  ]
}

function parametersOf(
  facts: Facts,
  inPath: readonly RouteParameter[],
  formats: readonly string[],
): { parameters: RouteParameter[]; open: boolean } {
  const { endpoint, view, annotations, seen, infer, action } = facts
  const { at, method } = endpoint
  const given = statedParameters(annotations)
  const isLost = action === 'list' && seen.answers.some(({ status }) => status === undefined)
  const filters =
    flagOf(stated(annotations, 'filters')) ??
    ((did(seen, 'filter') || isLost) && !did(seen, 'look-up') && method === 'get')
  const filtering = filters ? filterParameters(view, at) : undefined
  const paginators = new Set(seen.notes.flatMap((each) => (each.did === 'paginate' ? [each.paginator] : [])))
  const own = isLost && paginators.size === 0 ? policyOf(view, 'paginator', at) : undefined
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
    ...given.parameters.filter((each) => each.in !== 'path' || inPath.some(({ key }) => key === each.key)),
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
  const facts: Facts = {
    endpoint,
    view,
    annotations,
    seen,
    action,
    infer: (program.options as { infer?: Facts['infer'] }).infer ?? 'responses',
  }
  const [path, inPath] = pathOf(placed, view, at)
  const formats = [...new Set(renderers.flatMap((each) => each.name || []))]
  const { parameters, open } = inView('input', program, () => parametersOf(facts, inPath, formats))
  const parsers = parsersOf(view, at)
  const given = inView('input', program, () => acceptedBy(facts))
  const isRaw =
    given.length === 0 && did(seen, 'files') && parsers.every(({ mediaType }) => mediaType === '*/*')
  const { body, otherBodies } = inView('input', program, () =>
    bodiesOf(isRaw ? [{ type: FILE, partial: false }] : given, parsers, program),
  )
  const responses = inView('output', program, () => responsesOf(answersOf(facts, given), view, renderers, at))

  const isUnread =
    did(seen, 'body') || did(seen, 'files') || seen.answers.some(({ status }) => status === undefined)
  const sendsMany = statedResponses(stated(annotations, 'responses')).find(isSuccess)?.type?.kind === 'array'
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
    open: open || (!body && isUnread && method !== 'get' && !stated(annotations, 'request')) || undefined,
    doc: [labels.summary, labels.description].filter(Boolean).join('\n\n') || undefined,
    deprecated: flagOf(stated(annotations, 'deprecated')) ? '' : undefined,
    position: positionOf(at),
    operation: { ...labels, otherBodies },
  }
}
