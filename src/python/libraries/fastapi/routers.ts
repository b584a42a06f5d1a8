/** Apps and routers, and the settings that they and `include_router` hand down to routes. */

import { NONE } from '../../../model/build.js'
import type { Diagnostic } from '../../../model/diagnostics.js'
import { each } from '../../declare/library.js'
import { evaluate } from '../../evaluate/evaluate.js'
import { isTruthy } from '../../evaluate/values.js'
import { type Call, isNone } from '../../resolve/calls.js'
import { type Instance, type Origin, constructionOf, originOf } from '../../resolve/instances.js'
import { capture } from '../../resolve/memo.js'
import { follow, instanceIn } from '../../resolve/objects.js'
import { emptyScope } from '../../resolve/scopes.js'
import { type Module, type Term, memoise, memoiseWeakly, spell, warn } from '../../resolve/symbols.js'
import { withOwnSettings } from './own-settings.js'
import { prefixOf } from './paths.js'

export const ROUTER_CLASSES = each('fastapi', 'FastAPI APIRouter Starlette')

export interface Router extends Origin {
  readonly instance: Instance
  /** The call of FastAPI's own constructor. */
  readonly call: Call
}

export function routerOf(term: Term): Router | undefined {
  const target = follow(term)
  // An app's routes are those of its `router`.
  if (target.kind === 'expression' && target.node.kind === 'attribute' && target.node.name === 'router') {
    const app = follow({ node: target.node.object, scope: target.scope })
    return app.kind === 'expression' && app.node.kind === 'call' ? routerOf(app) : undefined
  }
  const instance = instanceIn(target)
  if (
    !instance ||
    !ROUTER_CLASSES.some((name) => instance.name === name || instance.cls?.externals.has(name))
  )
    return undefined
  const { key, module } = originOf(instance)
  return { key, module, instance, call: withOwnSettings(constructionOf(instance)) }
}

/** A keyword argument, unless it is `None`. */
export function option({ keywords }: Call, name: string): Term | undefined {
  const term = keywords.get(name)
  return isNone(term) ? undefined : term
}

/** `undefined` when it is not given, or source cannot tell. */
export function flag({ keywords }: Call, name: string): boolean | undefined {
  const value = evaluate(keywords.get(name), { defaults: true })
  return value === undefined ? undefined : isTruthy(value)
}

/** What holds for all routes below some point. Lists run from the outermost router inwards. */
export interface Settings {
  readonly prefix: string
  /** Each is a list of dependencies. */
  readonly dependencies: readonly Term[]
  /** Each is a dict of further responses. */
  readonly responses: readonly Term[]
  readonly responseClass: Term | undefined
  readonly deprecated: boolean
  readonly hidden: boolean
  /** These matter only if a route comes of it. */
  readonly problems: readonly Diagnostic[]
}

export const NO_SETTINGS: Settings = {
  prefix: '',
  dependencies: [],
  responses: [],
  responseClass: undefined,
  deprecated: false,
  hidden: false,
  problems: [],
}

function namesIn(value: unknown): string[] {
  if (typeof value !== 'object' || value === null) return []
  return 'id' in value && typeof value.id === 'string' ? [value.id] : Object.values(value).flatMap(namesIn)
}

const bareScope = memoise((module: Module) => emptyScope('function', module.scope))

/**
 * A factory gets a new scope whenever a router that it includes is edited. A term that needs nothing
 * of that scope moves to a lasting one, so that the routes of the other routers stay as they are.
 */
function lasting(term: Term | undefined): Term | undefined {
  if (!term?.scope.parent) return term
  const names = namesIn(term.node)
  let inFunction = false
  for (let { scope } = term; scope.parent; scope = scope.parent) {
    const { bindings, kind } = scope
    if (names.some((name) => bindings.has(name))) return term
    inFunction ||= kind === 'function'
  }
  return inFunction ? { node: term.node, scope: bareScope(term.scope.module) } : term
}

/** Of a constructor, an `include_router` or a route's decorator, which share their keywords. */
export const settingsOf = memoiseWeakly((call: Call): Settings => {
  const listed = (name: string): readonly Term[] => {
    const term = lasting(option(call, name))
    return term ? [term] : NONE
  }
  const given = option(call, 'prefix')
  const [prefix, problems] = capture(() => {
    // An app has no prefix, and its options are mostly about its docs.
    if (call.open && call.name !== 'fastapi.FastAPI') {
      const problem = `Source cannot tell all arguments of ${spell(call.node)}, so its routes may differ`
      warn('dynamic-route', call, `${problem}. Write them out as keywords.`)
    }
    return given ? prefixOf(given) : ''
  })
  return {
    prefix,
    dependencies: listed('dependencies'),
    responses: listed('responses'),
    responseClass: lasting(option(call, 'response_class') ?? option(call, 'default_response_class')),
    deprecated: flag(call, 'deprecated') ?? false,
    hidden: flag(call, 'include_in_schema') === false,
    problems,
  }
})

const both = <Item>(a: readonly Item[], b: readonly Item[]): readonly Item[] =>
  b.length > 0 ? a.concat(b) : a

export const nest = (outer: Settings, inner: Settings): Settings => ({
  prefix: outer.prefix + inner.prefix,
  dependencies: both(outer.dependencies, inner.dependencies),
  responses: both(outer.responses, inner.responses),
  responseClass: inner.responseClass ?? outer.responseClass,
  deprecated: outer.deprecated || inner.deprecated,
  hidden: outer.hidden || inner.hidden,
  problems: both(outer.problems, inner.problems),
})

const termsIn = ({ dependencies, responses, responseClass }: Settings): (Term | undefined)[] => [
  ...dependencies,
  responseClass,
  ...responses,
]

/** Whether a route comes out the same under both. */
export function sameSettings(a: Settings, b: Settings): boolean {
  const [mine, theirs] = [termsIn(a), termsIn(b)]
  return (
    a.prefix === b.prefix &&
    a.deprecated === b.deprecated &&
    mine.length === theirs.length &&
    mine.every((term, index) => term?.node === theirs[index]?.node && term?.scope === theirs[index]?.scope)
  )
}
