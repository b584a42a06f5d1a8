/** Chooses the statuses of an endpoint and what comes with each. What it states wins over what its handler was seen to do. */

import { UNKNOWN, array } from '../../../model/build.js'

import { findMember, mro } from '../../interpret/classes.js'
import { programOf } from '../../interpret/program.js'
import type { Instance } from '../../interpret/values.js'
import { mayMention } from '../../syntax/index.js'
import type { Accepted } from './bodies.js'
import { layersOf } from './decorators.js'
import type { Endpoint } from './endpoints.js'
import { DETAIL, FILTER_ERRORS, type Failure, errorsOf } from './errors.js'
import type { Note } from './exchange.js'
import { styleOf } from './pagination.js'
import type { Parameters } from './filter-parameters.js'
import type { Observed } from './handlers.js'
import { apiSetting } from './policies.js'
import { type Settled, type Stated, type Subject, pageOf } from './responses.js'
import { isGeneric } from './view-classes.js'

export interface Facts extends Subject {
  readonly annotations: readonly Instance[]
  readonly seen: Observed
  /** `undefined` unless it filters a list. */
  readonly filtering: Parameters | undefined
  /** What REST Framework's own handler of this name does: `list`, `create` and so on. */
  readonly action: string | undefined
}

export const did = ({ notes }: Observed, what: Note['did']): boolean =>
  notes.some((each) => each.did === what)

/** Some way through the handler could not be followed. */
export const isLost = ({ answers }: Observed): boolean => answers.some(({ status }) => status === undefined)

export const isSuccess = ({ status }: Pick<Stated, 'status'>): boolean =>
  status === undefined || /^[23]/.test(String(status))

const usualStatus = ({ action }: Facts): number =>
  action === 'create' ? 201 : action === 'destroy' ? 204 : 200

function settle(answer: Stated, facts: Facts): Settled {
  const { endpoint, view, seen, action } = facts
  const statuses = new Set(seen.answers.filter(isSuccess).map(({ status }) => status))
  const [only] = statuses.size === 1 ? statuses : []
  const status = answer.status ?? only ?? (endpoint.method === 'delete' ? 204 : usualStatus(facts))
  if (!answer.type || !String(status).startsWith('2')) return { ...answer, status }
  const type = answer.isItem && action === 'list' ? array(answer.type) : answer.type
  // drf-spectacular has pages wherever a list is stated. A handler that was followed to its end shows whether it makes any.
  const isPaged = isGeneric(view) && (did(seen, 'paginate') || (isLost(seen) && action === 'list'))
  return { ...answer, status, type: type.kind === 'array' && isPaged ? pageOf(type, facts) : type }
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

/** A page number past the end and a broken cursor are not found. An offset past the end gives no rows. */
const mayLackPage = (note: Note): boolean =>
  note.did === 'paginate' && ['number', 'cursor'].includes(styleOf(note.paginator) ?? '')

/** Those that exceptions lead to. An exception handler of the backend may make anything of them. */
function failuresOf({ endpoint, seen, filtering }: Facts, accepted: readonly Accepted[]): Failure[] {
  const { at, cls, handler } = endpoint
  const isUsual =
    apiSetting('EXCEPTION_HANDLER', at) === null && !(cls && findMember(cls, 'handle_exception'))

  const checked = seen.validated.length > 0 || handler ? seen.validated : accepted
  const isPlain = isUsual && checked.length > 0 && !raisesItself(endpoint)
  const failures = [
    ...checked.map(({ type }) => ({
      status: 400,
      type: isPlain ? errorsOf(type, at) : UNKNOWN,
    })),
    ...(did(seen, 'look-up') || seen.notes.some(mayLackPage) ? [{ status: 404, type: DETAIL }] : []),
    ...(filtering?.validates ? [{ status: 400, type: FILTER_ERRORS }] : []),
    ...seen.raised,
  ]
  return isUsual ? failures : failures.map(({ status }) => ({ status, type: UNKNOWN }))
}

/** What the handler returns and raises, as far as the option `infer` lets that count. */
function foundIn(facts: Facts, accepted: readonly Accepted[]): Settled[] {
  const { infer } = programOf(facts.view).options
  const usual = usualStatus(facts)
  const failures = failuresOf(facts, accepted)
  const returned = facts.seen.answers.flatMap((each): Settled[] => {
    const status = each.status ?? usual
    const type = infer === false && each.isInferred ? each.type && UNKNOWN : each.type
    const counts = isSuccess(each) || infer === 'all' || failures.some((other) => other.status === status)
    return counts ? [{ ...each, status, type, inferred: each.isInferred && status !== usual }] : []
  })
  return [...returned, ...failures.map((each) => ({ ...each, inferred: true, isInferred: true }))]
}

export function answersOf(facts: Facts, stated: readonly Stated[], accepted: readonly Accepted[]): Settled[] {
  const given = stated.map((each) => settle(each, facts))
  const found = foundIn(facts, accepted)
  // A status that is stated with a description alone has the body that was found.
  const filled = given.flatMap((each) => {
    const others =
      each.type?.kind === 'unknown' && !each.mediaType
        ? found.filter(({ status }) => status === each.status)
        : []
    return others.length > 0 ? others.map((other) => ({ ...other, doc: each.doc, inferred: false })) : [each]
  })
  const hasSuccess = given.some(isSuccess)
  const wantsAll = programOf(facts.view).options.infer === 'all'
  const further = found.filter(
    (each) =>
      !given.some(({ status }) => status === each.status) &&
      (!isSuccess(each) || !hasSuccess || (wantsAll && each.type?.kind !== 'unknown')),
  )
  const all = [...filled, ...further.map((each) => (hasSuccess ? { ...each, inferred: true } : each))]
  return all.some(isSuccess) ? all : [...all, { status: usualStatus(facts), type: UNKNOWN }]
}
