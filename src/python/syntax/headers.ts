/** What stands between the keyword of a compound statement and its colon. */
import { NONE } from '../../model/build.js'
import { readExpression, toExpression } from './expressions.js'
import { childOf, headerShape } from './grammar.js'
import { checkTarget, readArguments, readItem, readItems } from './lists.js'
import { readParameters, readTypeParameters } from './parameters.js'
import { regroupOperators } from './regroup.js'
import type { ClassStatement, FunctionStatement } from './summary.js'
import {
  after,
  indexOfKind,
  partition,
  rejectTrailingComma,
  soleName,
  split,
  tokenAt,
  type Tokens,
  unexpected,
} from './tokens.js'

type Signature<Definition> = Omit<Definition, 'kind' | 'decorators' | 'body' | 'doc' | 'directive'>

export function readClassHeader(tokens: Tokens): Signature<ClassStatement> {
  headerShape(tokens)
  const { text: name, at } = tokenAt(tokens, 1)
  const typeParams = tokens[2]?.kind === '[' ? readTypeParameters(tokens[2], readExpression) : NONE
  const parentheses = tokens.at(-1)
  if (parentheses?.kind !== '(') return { at, name, typeParams, bases: NONE, keywords: NONE }
  const { args: bases, keywords } = readArguments(parentheses, readExpression)
  return { at, name, typeParams, bases, keywords }
}

export function readFunctionHeader(written: Tokens): Signature<FunctionStatement> {
  const tokens = regroupOperators(written)
  const last = childOf(headerShape(tokens), -1)
  const { text: name, at } = tokenAt(tokens, 1)
  const generic = tokens[2]?.kind === '['
  return {
    at,
    name,
    typeParams: readTypeParameters(generic ? tokens[2] : undefined, readExpression),
    params: readParameters(tokenAt(tokens, generic ? 3 : 2).inner, readExpression),
    returns: last.type === 'TypeDef' ? toExpression(childOf(last, 0), tokens) : undefined,
  }
}

export function checkBareHeader(tokens: Tokens): void {
  if (tokens[1]) throw unexpected(tokens[1])
}

export function checkWithHeader(tokens: Tokens): void {
  const rest = after(tokens, 0)
  const { kind, inner } = tokenAt(rest, 0)
  const grouped = rest.length === 1 && kind === '(' && indexOfKind(inner, 'as') >= 0
  rejectTrailingComma(rest)
  for (const item of split(grouped ? inner : rest)) {
    const [manager, target] = partition(item, 'as')
    readExpression(manager)
    if (target) checkTarget(readItem(target, readExpression))
  }
}

export function checkExceptHeader(tokens: Tokens): void {
  if (tokens.length === 1) return
  const [caught, name] = partition(after(tokens, tokens[1]?.kind === '*' ? 1 : 0), 'as')
  // Since Python 3.14 several classes need no parentheses, unless `as` follows.
  if (name) {
    readExpression(caught)
    soleName(name)
  } else readItems(caught, readExpression)
}

/** A pattern is written like an expression, but for its `as`. */
export function checkCaseHeader(tokens: Tokens): void {
  const [pattern, guard] = partition(after(tokens, 0), 'if')
  readItems(withoutCaptures(pattern), readExpression)
  if (guard) readExpression(guard)
}

function withoutCaptures(pattern: Tokens): Tokens {
  return pattern.map((token) => {
    if (token.kind === 'lambda') throw unexpected(token)
    return { ...token, kind: token.kind === 'as' ? '|' : token.kind, inner: withoutCaptures(token.inner) }
  })
}
