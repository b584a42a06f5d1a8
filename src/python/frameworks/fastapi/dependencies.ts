/** Gathers all that a request must supply: to the handler, and to each dependency below it. */

import type { RouteSecurity } from '../../../model/declarations.js'
import { annotatedMembers } from '../../declare/records.js'
import { callOf } from '../../declare/values.js'
import { Class } from '../../interpret/classes.js'
import type { Parameter } from '../../interpret/functions.js'
import { quietly } from '../../interpret/program.js'
import type { Signature } from '../../interpret/signatures.js'
import { Term, force, siteOf, termAt } from '../../interpret/terms.js'
import { doubtOf, optionsOf, present } from '../../interpret/unknown.js'
import {
  type Func,
  type Instance,
  type Site,
  type Slot,
  type Value,
  is,
  isAbsent,
} from '../../interpret/values.js'
import { alongDescent, isClassVariable } from '../../libraries/initialisers.js'
import { pageParameters } from '../../libraries/pagination/index.js'
import { PARAMETER_CALLS } from '../../libraries/pydantic/field-info.js'
import { modelMembers } from '../../libraries/pydantic/reflection.js'
import { memo } from '../../query/memo.js'
import { readSignature, warnOfUnread } from '../../routing/parameters.js'
import type { Input } from '../../routing/request.js'
import { type Dependency, classify } from './parameters.js'
import { schemeOf } from './security.js'
import type { Settings } from './settings.js'

/** What a callable takes. */
interface Needs {
  readonly entries: readonly (Input | Dependency)[]
  /** It may take more than these. */
  readonly open: boolean
  readonly signature: Signature
}

/** Factories of dependencies can make new ones for ever. */
const MAX_DEPENDENCIES = 1000

function needsIn(signature: Signature, parameters = signature.parameters): Needs {
  const entries = parameters
    .filter(({ kind }) => kind !== '*' && kind !== '**')
    .flatMap((each) => classify(each))
  return { entries, open: signature.doubt !== undefined, signature }
}

const ofObject = memo((value: Func | Class | Instance) => needsIn(readSignature(value, siteOf(value))))
const ofMethod = memo((fn: Func) => needsIn(readSignature({ kind: 'method', fn, self: null }, siteOf(fn))))

export const signatureIn = (fn: Func): Signature => quietly(fn, () => ofObject(fn)).signature

function needsOf(callable: Value, at: Site): Needs {
  if (is(callable, 'function') || is(callable, 'class') || is(callable, 'instance')) return ofObject(callable)
  return is(callable, 'method') && is(callable.fn, 'function')
    ? ofMethod(callable.fn)
    : needsIn(readSignature(callable, at))
}

/** An item of `dependencies=[…]`. */
export function listedDependencies(item: Slot, at: Site): Dependency[] {
  // What a setting may list beyond its default is not made up.
  if (isAbsent(item) && !item.options && item.byDefault === false) return []
  const term = termAt(at, present(item))
  const isAlias = is(force(term), 'subscripted')
  const found = classify(
    {
      ...siteOf(term),
      name: '',
      kind: 'keyword',
      annotation: isAlias ? term : undefined,
      default: isAlias ? undefined : term,
    },
    true,
  )
  const dependencies = found
    .filter((each) => each.kind === 'dependency')
    .map((each) => ({ ...each, uncertain: each.uncertain || isAbsent(item) }))
  const cause = optionsOf(term)
    .map((value) => doubtOf(value, term))
    .find((doubt) => doubt && doubt.byDefault === undefined)
  return cause
    ? [...dependencies, { ...siteOf(term), kind: 'dependency', callable: cause, scopes: [], uncertain: true }]
    : dependencies
}

/** A class-based view passes its instance first, which takes its constructor's parameters and its annotated attributes. */
function ofHandler(endpoint: Term): Needs {
  const callable = force(endpoint)
  const first = is(callable, 'function') ? readSignature(callable, endpoint) : undefined
  const [self] = first?.parameters ?? []
  const view =
    self?.name === 'self' && !self.default && !self.annotation ? first?.fn?.scope.home.body?.cls : undefined
  if (!first || !view) return needsOf(callable, endpoint)
  const attributes = alongDescent(view, annotatedMembers).filter((member) => !isClassVariable(member))
  const injected = quietly(view, () =>
    attributes.flatMap((member) =>
      classify({
        name: member.name,
        node: member.node,
        scope: member.scope,
        kind: 'keyword',
        annotation: member.annotation,
        default: member.value,
      }),
    ),
  )
  const own = needsIn(first, first.parameters.slice(1))
  return {
    ...own,
    entries: [
      ...own.entries,
      ...ofObject(view).entries,
      ...injected.filter(({ kind }) => kind === 'dependency'),
    ],
  }
}

export const handlerNeeds = memo((route: Instance): Needs => {
  const endpoint = route.keywords.get('endpoint') ?? termAt(route, null)
  const callable = force(endpoint)
  const isPlain = is(callable, 'function') && callable.scope.home.kind !== 'class' && !callable.keywords
  const needs = isPlain ? ofObject(callable) : ofHandler(endpoint)
  if (needs.signature.doubt) warnOfUnread(needs.signature.doubt, endpoint)
  return needs
})

/** fastapi-pagination makes a parameter of each field, with its `Query(…)`, which the model's signature would drop. */
const ofPage = memo((params: Class): Needs => {
  const signature = readSignature(params, siteOf(params))
  if (!params.externals.has('pydantic.BaseModel')) return needsIn(signature)
  const fields = modelMembers(params).map(
    ({ name, node, scope, doc, annotation, value }, index): Parameter => {
      const usual = signature.parameters[index]
      const isMarked = PARAMETER_CALLS.includes(callOf(value)?.name ?? '')
      return usual && !isMarked
        ? usual
        : { name: usual?.name ?? name, node, scope, doc, kind: 'keyword', annotation, default: value }
    },
  )
  return needsIn(signature, fields)
})

export interface Demands {
  readonly inputs: readonly Input[]
  readonly security: readonly RouteSecurity[]
  /** A request may need more than this. */
  readonly open: boolean
}

/** In FastAPI's order: a function's own parameters, and then its dependencies, depth first. */
export function demandsOf(route: Instance, { dependencies }: Settings, response: Term | undefined): Demands {
  const inputs: Input[] = []
  const security: RouteSecurity[] = []
  const pending: Dependency[] = []
  let open = false
  const take = (
    { entries, open: mayLack }: Needs,
    above: Pick<Dependency, 'uncertain' | 'scopes'>,
    first: readonly Dependency[] = [],
  ): void => {
    open ||= mayLack
    // What is asked for only under a condition need not be given.
    for (const each of entries)
      if (each.kind === 'input')
        inputs.push(above.uncertain ? { ...each, field: { ...each.field, optional: true } } : each)
    const below = [...first, ...entries.filter((each) => each.kind === 'dependency')]
    pending.push(
      ...below.toReversed().map((each) => ({
        ...each,
        uncertain: each.uncertain || above.uncertain,
        scopes: [...above.scopes, ...each.scopes],
      })),
    )
  }
  take(handlerNeeds(route), { uncertain: false, scopes: [] }, dependencies)
  /** For each callable, whether it was met where it is sure to be called. */
  const seen = new Map<unknown, boolean>()
  for (let next = pending.pop(), count = 0; next && count < MAX_DEPENDENCIES; next = pending.pop()) {
    const { callable } = next
    const scheme = schemeOf(callable, next.scopes)
    if (scheme) security.push(scheme)
    const key = is(callable, 'method') ? callable.fn : callable
    if (seen.get(key) === true || (seen.has(key) && next.uncertain)) continue
    seen.set(key, !next.uncertain)
    count++
    const needs = needsOf(callable, siteOf(next))
    if (needs.signature.doubt) warnOfUnread(needs.signature.doubt, next)
    take(needs, next)
  }
  const paging = response && pageParameters(response)
  if (paging) {
    const params = force(paging)
    const needs = is(params, 'class') ? ofPage(params) : needsOf(params, paging)
    if (needs.signature.doubt) warnOfUnread(needs.signature.doubt, paging)
    take(needs, { uncertain: false, scopes: [] })
  }
  return { inputs, security, open }
}
