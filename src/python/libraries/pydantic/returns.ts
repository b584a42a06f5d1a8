/** What a serializer returns. */

import {
  BOOLEAN,
  FLOAT,
  INTEGER,
  NULL,
  STRING,
  UNKNOWN,
  formatted,
  membersOf,
  union,
} from '../../../model/build.js'
import type { Type } from '../../../model/types.js'
import { convert } from '../../declare/convert.js'
import { kindOf } from '../../declare/kinds.js'
import type { Context } from '../../declare/library.js'
import { classBehind } from '../../declare/tags.js'
import { bodyOf, bodyText } from '../../resolve/calls.js'
import { externalName, meaning } from '../../resolve/names.js'
import { emptyScope, fill } from '../../resolve/scopes.js'
import { type FunctionSymbol, type Place, type Scope, type Term, warn } from '../../resolve/symbols.js'
import type { Expression, Parameter, Statement } from '../../syntax/summary.js'
import { SECRET_TEXT } from './types.js'

const FUNCTIONS = new Map([
  ['builtins.str', STRING],
  ['builtins.repr', STRING],
  ['builtins.int', INTEGER],
  ['builtins.len', INTEGER],
  ['builtins.float', FLOAT],
  ['builtins.round', FLOAT],
  ['builtins.bool', BOOLEAN],
  ['json.dumps', STRING],
])

/** Methods that return the same type whatever has them. */
const METHODS = new Map([
  ...'isoformat strftime lower upper strip join format decode as_posix to_eng_string'
    .split(' ')
    .map((name) => [name, STRING] as const),
  ['timestamp', FLOAT],
  ['total_seconds', FLOAT],
])

function resultOf(callee: Term, input?: Input): Type | undefined {
  const { node } = callee
  if (input && /^builtins\.(sorted|list)$/.test(externalName(callee) ?? '')) {
    const type = present(input.type())
    return type.kind === 'array' ? type : undefined
  }
  return (
    FUNCTIONS.get(externalName(callee) ?? '') ??
    (node.kind === 'attribute' ? METHODS.get(node.name) : undefined)
  )
}

export function allKnown(types: readonly (Type | undefined)[]): Type | undefined {
  return types.length > 0 && types.every((type) => type !== undefined) ? union(types) : undefined
}

/** What a serializer is given: the value, and in a wrapping one the handler that dumps it as usual. */
export interface Input {
  type(): Type
  readonly wraps?: boolean
  /** The value is the model itself. */
  readonly isSelf?: boolean
}

/** The parameters that stand for the input. */
interface Given {
  readonly input: Input
  readonly value: string | undefined
  readonly handler: string | undefined
}

function givenBy(params: readonly Parameter[], input: Input | undefined, body?: Scope): Given | undefined {
  const [value, handler] = params
    .filter(({ name }, index) => index > 0 || input?.isSelf || (name !== 'self' && name !== 'cls'))
    .map(({ name }) => (body?.bindings.has(name) ? undefined : name))
  return input && { input, value, handler: input.wraps ? handler : undefined }
}

const isNamed = (node: Expression | undefined, name: string | undefined): boolean =>
  node?.kind === 'name' && node.id === name

const revealsText = (callee: Expression, { value, input }: Given): boolean =>
  callee.kind === 'attribute' &&
  callee.name === 'get_secret_value' &&
  isNamed(callee.object, value) &&
  present(input.type()) === SECRET_TEXT

/** A call that passes the input on, or else one whose result does not depend on it. */
function callType(
  node: Extract<Expression, { kind: 'call' }>,
  scope: Scope,
  given?: Given,
): Type | undefined {
  const callee = { node: node.callee, scope }
  if (given && revealsText(node.callee, given)) return STRING
  const [first, digits] = node.args
  // To some digits, a `Decimal` stays one, and is sent as text.
  const keepsType = digits && digits.kind !== 'none' && externalName(callee) === 'builtins.round'
  if (given && first && keepsType && isDecimal(first, given)) return formatted('decimal')
  if (!given || !isNamed(first, given.value)) return resultOf(callee)
  if (isNamed(node.callee, given.handler)) return given.input.type()
  return resultOf(callee, given.input)
}

const present = (type: Type): Type =>
  type.kind === 'union' ? union(type.members.filter(({ kind }) => kind !== 'null')) : type

/** Whether this is an input that is a `Decimal`, or arithmetic on one. */
function isDecimal(node: Expression, given: Given): boolean {
  if (node.kind === 'binary') return node.operands.some((operand) => isDecimal(operand, given))
  const types = isNamed(node, given.value) ? membersOf(given.input.type()) : []
  return types.some((type) => type.kind === 'string' && type.format === 'decimal')
}

/** The type of an expression that has one whatever goes into it, such as `str(value)`, or that of the input. */
function evidentType({ node, scope }: Term, given: Given | undefined): Type | undefined {
  switch (node.kind) {
    case 'string':
    case 'fstring':
      return STRING
    case 'none':
      return NULL
    case 'name':
      return isNamed(node, given?.value) ? given?.input.type() : undefined
    case 'attribute':
      return given && isNamed(node.object, given.value)
        ? attributeType(node.name, given.input.type(), scope)
        : undefined
    case 'call':
      return callType(node, scope, given)
    case 'conditional':
      return allKnown(
        [node.whenTrue, node.whenFalse].map((branch) => evidentType({ node: branch, scope }, given)),
      )
    default:
      return undefined
  }
}

/** The `name` and the `value` of an enum's member, and the `hex` of a UUID. */
function attributeType(name: string, owner: Type, { module }: Scope): Type | undefined {
  const type = present(owner)
  if (type.kind === 'string') return name === 'hex' ? STRING : undefined
  const cls = classBehind(type, module.world)
  if (!cls || !kindOf(cls).value) return undefined
  return name === 'name' ? STRING : name === 'value' ? type : undefined
}

function mayRunOff(first: readonly Statement[]): boolean {
  // A loop, because each `elif` lies one level deeper than the last.
  for (let body = first; !body.some(({ kind }) => kind === 'return');) {
    const last = body.at(-1)
    if (last?.kind === 'try') return [last.body, ...last.handlers].some(mayRunOff)
    if (last?.kind !== 'if' || mayRunOff(last.body)) return true
    body = last.otherwise
  }
  return false
}

function evidentReturn(fn: FunctionSymbol, input: Input | undefined): Type | undefined {
  const body = bodyOf(fn) ?? []
  const scope = fill(emptyScope('function', fn.scope), body)
  const given = givenBy(fn.node.params, input, scope)
  const types = scope.statements.flatMap(({ node }) =>
    node.kind !== 'return' ? [] : [node.value ? evidentType({ node: node.value, scope }, given) : NULL],
  )
  if (!mayRunOff(body)) return allKnown(types)
  // A summary does not show whether the way to the end is barred by one of these.
  return types.length === 0 || /\b(raise|case|while)\b/.test(bodyText(fn))
    ? undefined
    : allKnown([...types, NULL])
}

/** By its annotation or, failing that, by what it evidently returns. */
export function knownReturnType(fn: Term, context: Context, input?: Input): Type | undefined {
  const symbol = meaning(fn)
  if (symbol.kind === 'function') {
    const { returns } = symbol.node
    return returns ? convert({ node: returns, scope: symbol.scope }, context) : evidentReturn(symbol, input)
  }
  if (symbol.kind === 'expression' && symbol.node.kind === 'lambda')
    return evidentType({ node: symbol.node.body, scope: symbol.scope }, givenBy(symbol.node.params, input))
  return resultOf(fn, input)
}

export function warnOfUntyped(place: Place, what: string, outcome = 'the type is unknown'): void {
  warn(
    'untyped-serializer',
    place,
    `Source cannot tell what ${what} returns, so ${outcome}. Annotate its return type, or pass return_type.`,
  )
}

export function returnType(fn: Term, what: string, context: Context, input?: Input): Type {
  const type = knownReturnType(fn, context, input)
  if (!type) warnOfUntyped(fn, what)
  return type ?? UNKNOWN
}
