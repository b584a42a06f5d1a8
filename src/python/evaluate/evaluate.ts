/**
 * Works out constant expressions and small pure functions. This is no interpreter of Python: it has
 * no effects, a fixed budget, and gives up on everything that it does not know.
 */

import { MAX_NESTING } from '../../model/diagnostics.js'
import { mutation, unpack } from '../resolve/assignments.js'
import { bodyOf } from '../resolve/calls.js'
import { classOf } from '../resolve/classes.js'
import { currentResult } from '../resolve/memo.js'
import { externalName, lookup, meaning, original, resolve } from '../resolve/names.js'
import { defaultOf } from '../resolve/objects.js'
import { emptyScope } from '../resolve/scopes.js'
import type { FunctionSymbol, Scope, Symbol, Term } from '../resolve/symbols.js'
import type { Expression, Parameter, Statement } from '../syntax/summary.js'
import { methodOf } from './methods.js'
import { item, operate, sized, slice } from './operators.js'
import {
  type Callable,
  type Value,
  asItems,
  attempt,
  isInstance,
  isMember,
  isTruthy,
  show,
  unknowable,
  unwrap,
} from './values.js'

export interface EvaluateOptions {
  /** Names that have a value already, such as the earlier members of an enum. */
  readonly locals?: ReadonlyMap<string, Value>
  /** Takes `settings.prefix` and `os.getenv(…)` for their defaults, though the environment may differ. */
  readonly defaults?: boolean
}

interface Run {
  readonly defaults: boolean
  readonly variables: Map<Symbol, Value>
  steps: number
}

interface Frame {
  readonly run: Run
  readonly scope: Scope
  readonly locals: Map<string, Value>
}

const ENVIRONMENT = /^os\.(getenv|environ\.get)$/
const MAX_STEPS = 300_000
/** Shared by runs that start each other, as a condition does that a looked-up name stands under. */
let depth = 0
/** Likewise. One that needs itself would start more such runs at each turn. */
const evaluating = new Set<Symbol>()

const frameIn = (run: Run, scope: Scope, locals?: ReadonlyMap<string, Value>): Frame => ({
  run,
  scope,
  locals: new Map(locals),
})

function assign(frame: Frame, target: Expression, value: Value): void {
  const held: Expression = { kind: 'name', id: '*', at: target.at }
  const parts = unpack(target, held)
  if (parts.length === 0) unknowable()
  frame.locals.set('*', value)
  for (const [name, part] of parts) frame.locals.set(name, valueOf(part, frame))
}

/** The value that the statements return, or `undefined` if they run to their end. */
function execute(statements: readonly Statement[], frame: Frame): Value | undefined {
  for (const node of statements) {
    const change = mutation(node)
    let result: Value | undefined
    if (change) frame.locals.set(change.name, valueOf(change.value, frame))
    else if (node.kind === 'return') return node.value ? valueOf(node.value, frame) : null
    else if (node.kind === 'assign' && node.targets.length > 0) {
      for (const target of node.targets) if (node.value) assign(frame, target, valueOf(node.value, frame))
    } else if (node.kind === 'if') {
      result = execute(isTruthy(valueOf(node.test, frame)) ? node.body : node.otherwise, frame)
    } else if (node.kind === 'for') {
      for (const each of asItems(valueOf(node.iterable, frame))) {
        assign(frame, node.target, each)
        result = execute(node.body, frame)
        if (result !== undefined) break
      }
    } else unknowable()
    if (result !== undefined) return result
  }
  return undefined
}

function callable(params: readonly Parameter[], outer: Frame, body: (frame: Frame) => Value): Callable {
  return (args, keywords) => {
    const frame = frameIn(outer.run, emptyScope('function', outer.scope), outer.locals)
    for (const [index, param] of params.entries()) {
      const given =
        param.star === '*'
          ? args.slice(index)
          : keywords.has(param.name)
            ? keywords.get(param.name)
            : args[index]
      if (given !== undefined) frame.locals.set(param.name, given)
      else if (param.default) frame.locals.set(param.name, valueOf(param.default, outer))
      else if (!param.star) unknowable()
    }
    return body(frame)
  }
}

function functionValue(fn: FunctionSymbol, run: Run): Callable {
  const harmless = (node: Expression): boolean => {
    const symbol = meaning({ node: node.kind === 'call' ? node.callee : node, scope: fn.scope })
    return (
      symbol.kind === 'external' && /^(builtins\.staticmethod|functools\.(lru_)?cache)$/.test(symbol.name)
    )
  }
  const bound = fn.node.decorators.some((node) => node.kind === 'name' && node.id === 'classmethod')
  if (!bound && !fn.node.decorators.every(harmless)) unknowable()
  const body = bodyOf(fn) ?? unknowable()
  // A summary leaves these statements out, so the body that is left would mean something else.
  const { from, to } = fn.node.body
  if (
    /^\s*(break|continue|yield|del)\b|:\s*(break|continue)\b/m.test(
      fn.scope.module.summary.text.slice(from, to),
    )
  ) {
    unknowable()
  }
  const outer = frameIn(run, fn.scope)
  return callable(fn.node.params.slice(bound ? 1 : 0), outer, (frame) => execute(body, frame) ?? null)
}

function symbolValue(symbol: Symbol, { run, scope }: Frame): Value {
  const { libraries } = scope.module.world
  const cls = classOf(symbol)
  if (cls) return libraries.kindOf(cls).value?.(cls) ?? unknowable()
  switch (symbol.kind) {
    case 'variable': {
      let value = run.variables.get(symbol)
      if (value === undefined) {
        if (evaluating.has(symbol)) unknowable()
        evaluating.add(symbol)
        try {
          value = valueOf(symbol.value.node, frameIn(run, symbol.value.scope))
        } finally {
          evaluating.delete(symbol)
        }
        // Other code may have taken items from it, so this may not.
        if (Array.isArray(value)) Object.freeze(value)
        run.variables.set(symbol, value)
      }
      return value
    }
    case 'expression':
      return valueOf(symbol.node, frameIn(run, symbol.scope))
    case 'function':
      return functionValue(symbol, run)
    case 'external': {
      const value = libraries.value(symbol.name, scope.module)
      return value === undefined ? unknowable() : value
    }
    default:
      return unknowable()
  }
}

function attributeValue(node: Extract<Expression, { kind: 'attribute' }>, frame: Frame): Value {
  const { scope, locals, run } = frame
  let root: Expression = node
  while (root.kind === 'attribute') root = root.object
  if (root.kind === 'name' && !locals.has(root.id)) {
    const { libraries } = scope.module.world
    const owner = original(resolve({ node: node.object, scope }))
    const cls = classOf(owner)
    if (cls?.symbol.kind === 'class' && node.name === '__name__') return cls.symbol.name
    const special = cls && libraries.kindOf(cls).value?.(cls)
    if (special) return special.attribute(node.name)
    if (owner.kind === 'module' || owner.kind === 'class' || owner.kind === 'external') {
      const symbol = resolve({ node, scope })
      if (symbol.kind === 'expression' && symbol.node === node) unknowable()
      // `VERSION.startswith` is no name in the library, but a method of the value that `VERSION` has.
      if (
        symbol.kind !== 'external' ||
        libraries.value(symbol.name, scope.module) !== undefined ||
        owner.kind !== 'external'
      ) {
        return symbolValue(symbol, frame)
      }
    }
  }
  const preset = run.defaults ? defaultOf({ node: node.object, scope }, node.name) : undefined
  if (preset) return valueOf(preset.node, frameIn(run, preset.scope))
  const owner = valueOf(node.object, frame)
  if (isInstance(owner)) return owner.attribute(node.name)
  if (isMember(owner) && node.name === 'value') return owner.value
  if (isMember(owner) && node.name === 'name') return owner.name
  return methodOf(unwrap(owner), node.name)
}

function valuesOf(nodes: readonly Expression[], frame: Frame): Value[] {
  let values: Value[] = []
  for (const node of nodes) {
    if (node.kind === 'star') values = sized(values.concat(asItems(valueOf(node.value, frame))))
    else values.push(valueOf(node, frame))
  }
  return values
}

function binaryValue({ operator, operands }: Extract<Expression, { kind: 'binary' }>, frame: Frame): Value {
  if (operator !== 'and' && operator !== 'or') {
    return valuesOf(operands, frame).reduce((left, right) => operate(operator, left, right))
  }
  let value: Value = null
  for (const operand of operands) {
    value = valueOf(operand, frame)
    if (isTruthy(value) === (operator === 'or')) break
  }
  return value
}

const numberValue = ({ value, float }: Extract<Expression, { kind: 'number' }>): Value =>
  float || !Number.isFinite(value) ? value : BigInt(value)

function compute(node: Expression, frame: Frame): Value {
  const of = (part: Expression | undefined): Value => (part ? valueOf(part, frame) : null)
  switch (node.kind) {
    case 'string':
    case 'boolean':
      return node.value
    case 'number':
      return numberValue(node)
    case 'none':
      return null
    case 'fstring':
      return sized(node.parts.map((part) => show(of(part))).join(''))
    case 'name': {
      const { locals, scope } = frame
      if (locals.has(node.id)) return locals.get(node.id) ?? null
      if (node.id === '__name__') return scope.module.world.moduleName(scope.module.file)
      return symbolValue(lookup(scope, node.id, node.at), frame)
    }
    case 'attribute':
      return attributeValue(node, frame)
    case 'list':
    case 'tuple':
      return valuesOf(node.items, frame)
    case 'set':
      return [...new Set(valuesOf(node.items, frame))]
    case 'dict':
      return new Map(
        node.entries.flatMap(({ key, value }): [Value, Value][] => {
          const entry = of(value)
          return key ? [[of(key), entry]] : entry instanceof Map ? [...entry] : unknowable()
        }),
      )
    case 'subscript': {
      const [key, more] = node.args
      if (more) unknowable()
      return key?.kind === 'slice'
        ? slice(of(node.object), of(key.from), of(key.to), of(key.step))
        : item(of(node.object), of(key))
    }
    case 'unary':
      if (node.operator === 'not') return !isTruthy(of(node.operand))
      return operate(node.operator === '+' ? '+' : '-', node.operator === '~' ? -1n : 0n, of(node.operand))
    case 'binary':
      return binaryValue(node, frame)
    case 'conditional':
      return of(isTruthy(of(node.test)) ? node.whenTrue : node.whenFalse)
    case 'lambda':
      return callable(node.params, frame, (inner) => valueOf(node.body, inner))
    case 'comprehension': {
      const inner = frameIn(frame.run, frame.scope, frame.locals)
      const entries = asItems(of(node.iterable)).flatMap((each): [Value, Value][] => {
        assign(inner, node.target, each)
        if (node.condition && !isTruthy(valueOf(node.condition, inner))) return []
        return [[node.key ? valueOf(node.key, inner) : null, valueOf(node.element, inner)]]
      })
      return node.key ? new Map(entries) : entries.map(([, element]) => element)
    }
    case 'call': {
      if (
        frame.run.defaults &&
        ENVIRONMENT.test(externalName({ node: node.callee, scope: frame.scope }) ?? '')
      )
        return of(node.args[1] ?? node.keywords[0]?.value ?? unknowable())
      const callee = of(node.callee)
      const keywords = new Map(node.keywords.map(({ name, value }) => [name ?? unknowable(), of(value)]))
      return typeof callee === 'function' ? callee(valuesOf(node.args, frame), keywords) : unknowable()
    }
    case 'ellipsis':
    case 'slice':
    case 'star':
    case 'opaque':
      return unknowable()
  }
}

function valueOf(node: Expression, frame: Frame): Value {
  if (++frame.run.steps > MAX_STEPS || depth > 2 * MAX_NESTING) unknowable()
  if (frame.scope.presumed && !frame.run.defaults) unknowable()
  depth++
  try {
    const value = compute(node, frame)
    // Big values cost as much as many steps do.
    if (typeof value === 'string' || Array.isArray(value)) frame.run.steps += value.length >> 6
    return value
  } finally {
    depth--
  }
}

const start = (scope: Scope, { locals, defaults = false }: EvaluateOptions = {}): Frame =>
  frameIn({ defaults, variables: new Map(), steps: 0 }, scope, locals)

/** The search for a default starts runs that search again, so they all take the steps of the first. */
let searching: { readonly run: Run; readonly owner: object | undefined } | undefined

function valueByDefaults(node: Expression, frame: Frame): Value {
  const outer = searching
  const owner = currentResult()
  searching = outer && outer.owner === owner ? outer : { run: frame.run, owner }
  try {
    return valueOf(node, { ...frame, run: searching.run })
  } finally {
    searching = outer
  }
}

/** `undefined` when source cannot tell. */
export function evaluate(term: Term | undefined, options?: EvaluateOptions): Value | undefined {
  if (!term) return undefined
  const { node, scope } = term
  if (!scope.presumed) {
    if (node.kind === 'string' || node.kind === 'boolean') return node.value
    if (node.kind === 'number') return numberValue(node)
    if (node.kind === 'none') return null
  }
  return attempt(() => (options?.defaults ? valueByDefaults : valueOf)(node, start(scope, options)))
}

const UNNAMED: ReadonlyMap<string, Value> = new Map()

/** Calls a function, which is looked up once however often it is called. Each call has the full budget. */
export function callerOf(fn: Term): (args: readonly Value[]) => Value | undefined {
  const frame = start(fn.scope)
  const value = attempt(() => valueOf(fn.node, frame))
  return (args) => {
    frame.run.steps = 0
    return typeof value === 'function' ? attempt(() => value(args, UNNAMED)) : undefined
  }
}

export function textOf(term: Term | undefined): string | undefined {
  const value = term && unwrap(evaluate(term))
  return typeof value === 'string' ? value : undefined
}

export function flagOf(term: Term | undefined): boolean | undefined {
  const value = term && evaluate(term)
  return value === undefined ? undefined : isTruthy(value)
}

export function numberOf(term: Term | undefined): number | undefined {
  const value = term && unwrap(evaluate(term))
  return (typeof value === 'bigint' || typeof value === 'number') && Number.isFinite(Number(value))
    ? Number(value)
    : undefined
}
