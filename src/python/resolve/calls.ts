/** Reads calls and literal containers without running them, seeing through the user's small helpers. */

import { NONE } from '../../model/build.js'
import { evaluate } from '../evaluate/evaluate.js'
import { unwrap } from '../evaluate/values.js'
import { parseBody } from '../syntax/index.js'
import type { Expression, FunctionStatement, Statement } from '../syntax/summary.js'
import { budget } from './budget.js'
import { classAt, classOf } from './classes.js'
import { stateOf } from './conditions.js'
import { turnsOf } from './loops.js'
import { externalName, isName, meaning } from './names.js'
import { bind, emptyScope, fill } from './scopes.js'
import {
  type FunctionSymbol,
  type Scope,
  type Symbol,
  type Term,
  expression,
  missing,
  termsOf,
} from './symbols.js'

export interface Arguments {
  readonly args: readonly Term[]
  readonly keywords: ReadonlyMap<string, Term>
}

export interface Call extends Arguments, Term {
  readonly callee: Symbol
  /** The callee's dotted name, if it lies in a library. */
  readonly name: string | undefined
  /** There is a `*` or `**` argument that source cannot tell. */
  readonly open: boolean
}

export interface Entries {
  readonly entries: Map<string, Term>
  /** There may be more. */
  readonly open: boolean
}

export const NO_KEYWORDS: ReadonlyMap<string, Term> = new Map()

const bounded = budget(32, 2000)

export const argument = (call: Arguments, index: number, keyword: string): Term | undefined =>
  call.keywords.get(keyword) ?? call.args[index]

export function isNone(term: Term | undefined): boolean {
  if (!term || !isName(term.node)) return term?.node.kind === 'none'
  const symbol = meaning(term)
  return symbol.kind === 'expression' && symbol.node.kind === 'none'
}

const bodies = new WeakMap<object, readonly Statement[] | undefined>()

export function bodyOf({ node, scope }: FunctionSymbol): readonly Statement[] | undefined {
  if (!bodies.has(node)) bodies.set(node, parseBody(scope.module.summary, node))
  return bodies.get(node)
}

export const bodyText = ({ node, scope }: FunctionSymbol): string =>
  scope.module.summary.text.slice(node.body.from, node.body.to)

/** For the scope of a call: which function it runs, and where the call stands. */
const callers = new WeakMap<Scope, { readonly node: FunctionStatement; readonly site: Scope | undefined }>()

/** Each call makes its classes and variables anew, so no memo sees that a function leads back to itself. */
const MAX_RECURSION = 4

function recursionAt(node: FunctionStatement, site: Scope | undefined): number {
  let count = 0
  for (let scope = site; scope;) {
    const call = callers.get(scope)
    if (call?.node === node) count++
    scope = call?.site ?? scope.parent
  }
  return count
}

/** The scope of one call of a function: its parameters stand for the arguments, or for their defaults. */
export function callScope(
  fn: FunctionSymbol,
  { args, keywords, scope: site }: Arguments & { readonly scope?: Scope },
): Scope {
  const scope = emptyScope('function', fn.scope, `${fn.scope.prefix}${fn.name}.`)
  callers.set(scope, { node: fn.node, site })
  const { at } = fn.node
  // Arguments belong to the caller's scope, so `*args` and `**kwargs` hold them under names of their own.
  const held = (id: string, term: Term): Expression => {
    bind(scope, id, expression(term))
    return { kind: 'name', id, at }
  }
  const positional = [...args]
  const named = new Map(keywords)
  for (const param of fn.node.params) {
    let term: Term | undefined
    if (param.star === '*') {
      const items = positional.splice(0).map((each, index) => held(`*${index}`, each))
      term = { node: { kind: 'tuple', at, items }, scope }
    } else if (param.star === '**') {
      const entries = [...named].map(([value, each]) => ({
        key: { kind: 'string', at, value } as const,
        value: held(`**${value}`, each),
      }))
      term = { node: { kind: 'dict', at, entries }, scope }
    } else {
      term =
        named.get(param.name) ??
        positional.shift() ??
        (param.default && { node: param.default, scope: fn.scope })
      named.delete(param.name)
    }
    bind(scope, param.name, term ? expression(term) : missing(param.name))
  }
  const body = recursionAt(fn.node, site) < MAX_RECURSION ? bodyOf(fn) : undefined
  return fill(scope, body ?? [], fn.node.body.to)
}

/** What a function's scope returns, when source tells which `return` is reached. */
export function returned(scope: Scope): Term | undefined {
  for (const { node, guard } of scope.statements) {
    if (node.kind !== 'return') continue
    const state = stateOf(guard)
    if (state === 'live') return { node: node.value ?? { kind: 'none', at: node.at }, scope }
    if (state === 'maybe') return undefined
  }
  return undefined
}

/** The call as it is written, but for `functools.partial`. */
export function directCall(term: Term): Call | undefined {
  const symbol = meaning(term)
  if (symbol.kind !== 'expression' || symbol.node.kind !== 'call') return undefined
  const { node, scope } = symbol
  return bounded((): Call => {
    const items = itemsIn(node.args, scope)
    const keywords = node.keywords.length > 0 ? new Map<string, Term>() : undefined
    let open = !items
    node.keywords.forEach(({ name, value }) => {
      if (name !== undefined) return void keywords?.set(name, { node: value, scope })
      const spread = entriesOf({ node: value, scope })
      open ||= !spread || spread.open
      spread?.entries.forEach((each, key) => keywords?.set(key, each))
    })
    const args = items ?? []
    const callee = meaning({ node: node.callee, scope })
    const partial = callee.kind === 'expression' ? directCall(callee) : undefined
    if (partial?.name === 'functools.partial' && partial.args[0]) {
      const inner = meaning(partial.args[0])
      const merged = {
        args: [...partial.args.slice(1), ...args],
        keywords: new Map([...partial.keywords, ...(keywords ?? [])]),
      }
      return { node, scope, callee: inner, name: nameOf(inner), open: open || partial.open, ...merged }
    }
    return { node, scope, callee, name: nameOf(callee), args, keywords: keywords ?? NO_KEYWORDS, open }
  })
}

const nameOf = (symbol: Symbol): string | undefined => (symbol.kind === 'external' ? symbol.name : undefined)

/** What an expression comes to once conditions are decided and helper functions have returned. */
export function reduce(term: Term): Term {
  const symbol = meaning(term)
  if (symbol.kind !== 'expression') return term
  const { node, scope } = symbol
  if (node.kind !== 'conditional' && node.kind !== 'call') return symbol
  const next = (): Term | undefined => {
    if (node.kind === 'conditional') {
      const state = stateOf({
        scope: emptyScope('function', scope),
        outer: undefined,
        test: node.test,
        when: true,
      })
      return state === 'maybe'
        ? undefined
        : reduce({ node: state === 'live' ? node.whenTrue : node.whenFalse, scope })
    }
    const callee = meaning({ node: node.callee, scope })
    if (nameOf(callee) === 'typing.cast' && node.args[1]) return reduce({ node: node.args[1], scope })
    if (callee.kind === 'external' || callee.kind === 'class') return undefined
    const call = directCall(symbol)
    const result = call?.callee.kind === 'function' && !call.open && returned(callScope(call.callee, call))
    return result ? reduce(result) : undefined
  }
  return bounded(next) ?? symbol
}

/** The call that a term comes to, which may be inside a helper: `def money(): return Field(gt=0)`. */
export function callOf(term: Term): Call | undefined {
  const { kind } = term.node
  if (kind !== 'call' && kind !== 'name' && kind !== 'attribute' && kind !== 'conditional') return undefined
  const call = kind === 'call' ? directCall(term) : undefined
  return call?.name && call.name !== 'typing.cast' ? call : directCall(reduce(term))
}

/** A decorator, with or without brackets. */
export function decoratorCall(term: Term): Call {
  const call = directCall(term)
  const wrapped = call?.name === 'functools.partial' ? call.args[0] : undefined
  const inner = wrapped && bounded(() => decoratorCall(wrapped))
  if (call && inner) return { ...inner, keywords: call.keywords }
  if (call) return call
  const callee = meaning(term)
  return {
    node: term.node,
    scope: term.scope,
    callee,
    name: nameOf(callee),
    args: NONE,
    keywords: NO_KEYWORDS,
    open: false,
  }
}

/** The library decorators that a decorator of the user's applies: `def model(cls): return dataclass(cls)`. */
export function decoratorsBehind(call: Call): Call[] {
  if (call.callee.kind !== 'function') return []
  const applied = (scope: Scope): Call[] =>
    scope.statements.flatMap(({ node }): Call[] => {
      if (node.kind === 'function') {
        const inner = { kind: 'function', name: node.name, node, scope } as const
        return bounded(() => applied(callScope(inner, { args: [], keywords: new Map() }))) ?? []
      }
      const value = 'value' in node ? node.value : undefined
      if (value?.kind !== 'call') return []
      // In `dataclass(frozen=True)(cls)` the options are in the inner call.
      const found = directCall({ node: value.callee.kind === 'call' ? value.callee : value, scope })
      return found?.name ? [found] : []
    })
  return applied(callScope(call.callee, call))
}

const isStar = ({ kind }: Expression): boolean => kind === 'star'

/** The items of a list or tuple, or of arguments, with `*` spread. */
export function itemsIn(nodes: readonly Expression[], scope: Scope): Term[] | undefined {
  if (!nodes.some(isStar)) return termsOf(nodes, scope)
  const items: Term[] = []
  for (const node of nodes) {
    const spread = node.kind === 'star' ? itemsOf({ node: node.value, scope }) : [{ node, scope }]
    if (!spread) return undefined
    for (const item of spread) items.push(item)
  }
  return items
}

export function itemsOf(term: Term): Term[] | undefined {
  return bounded(() => {
    const { node, scope } = reduce(term)
    if (node.kind === 'list' || node.kind === 'tuple' || node.kind === 'set')
      return itemsIn(node.items, scope)
    if (node.kind === 'binary' && node.operator === '+') {
      return itemsIn(
        node.operands.map((value) => ({ kind: 'star', at: value.at, value })),
        scope,
      )
    }
    const call = directCall({ node, scope })
    const copies = call?.name === 'builtins.list' || call?.name === 'builtins.tuple'
    return copies && call.args[0] ? itemsOf(call.args[0]) : undefined
  })
}

function mergeEntries(parts: readonly (Entries | undefined)[]): Entries {
  return {
    entries: new Map(parts.flatMap((part) => [...(part?.entries ?? [])])),
    open: parts.some((part) => !part || part.open),
  }
}

function libraryDict({ node, scope }: Term): ReadonlyMap<string, Term> | undefined {
  if (node.kind !== 'attribute') return undefined
  const cls = classAt({ node: node.object, scope })
  return cls && scope.module.world.libraries.kindOf(cls).dict?.(cls, node.name)
}

/**
 * The entries of a dict whose keys are strings or numbers, however it is put together.
 * `settle` tells what the dict, and each dict that is merged into it, comes to.
 */
export function entriesOf(term: Term, settle: (part: Term) => Term = reduce): Entries | undefined {
  return bounded(() => {
    const given = libraryDict(term)
    if (given) return { entries: new Map(given), open: false }
    const { node, scope } = settle(term)
    const of = (part: Expression, within = scope): Entries | undefined =>
      entriesOf({ node: part, scope: within }, settle)
    if (node.kind === 'comprehension' && node.key) {
      const entry: Expression = {
        kind: 'dict',
        at: node.at,
        entries: [{ key: node.key, value: node.element }],
      }
      const turns = turnsOf(node, scope)
      return turns && mergeEntries(turns.map((turn) => (turn.sure ? of(entry, turn.scope) : undefined)))
    }
    if (node.kind === 'dict') {
      return mergeEntries(
        node.entries.map(({ key, value }) => {
          if (!key) return of(value)
          const text = unwrap(evaluate({ node: key, scope }))
          if (typeof text !== 'string' && typeof text !== 'bigint') return undefined
          return { entries: new Map([[String(text), { node: value, scope }]]), open: false }
        }),
      )
    }
    if (node.kind === 'binary' && node.operator === '|')
      return mergeEntries(node.operands.map((part) => of(part)))
    if (
      node.kind === 'call' &&
      node.callee.kind === 'attribute' &&
      node.callee.name === 'copy' &&
      !node.args[0]
    ) {
      return of(node.callee.object)
    }
    const { libraries } = scope.module.world
    if (libraries.dicts.has(externalName({ node, scope }) ?? '')) return mergeEntries([])
    const call = directCall({ node, scope })
    const makers = call?.name ? [call.name] : [...((call && classOf(call.callee)?.externals) ?? [])]
    if (!call || !makers.some((name) => libraries.dicts.has(name))) return undefined
    return mergeEntries([
      ...call.args.map((each) => entriesOf(each, settle)),
      { entries: new Map(call.keywords), open: call.open },
    ])
  })
}
