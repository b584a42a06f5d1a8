/** What stands between the keyword of a compound statement and its colon. */
import { NONE } from '../../model/build.js'
import { readExpression, toExpression } from './expressions.js'
import { childOf, headerShape } from './grammar.js'
import { checkTarget, readArguments, readItem, readItems } from './lists.js'
import { readParameters, readTypeParameters } from './parameters.js'
import { regroupOperators } from './regroup.js'
import type { Case, ClassStatement, FunctionStatement, Handler, WithItem } from './summary.js'
import {
  after,
  indexOfKind,
  partition,
  rejectTrailingComma,
  soleName,
  split,
  type Token,
  tokenAt,
  type Tokens,
  unexpected,
} from './tokens.js'

type Signature<Definition> = Omit<Definition, 'kind' | 'decorators' | 'body' | 'doc' | 'directive' | 'async'>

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

export function readWithHeader(tokens: Tokens): WithItem[] {
  const rest = after(tokens, 0)
  const { kind, inner } = tokenAt(rest, 0)
  const lists = indexOfKind(inner, 'as') >= 0 || (indexOfKind(inner, ',') >= 0 && inner.every(fitsItem))
  rejectTrailingComma(rest)
  return split(rest.length === 1 && kind === '(' && lists ? inner : rest).map((item) => {
    const [manager, target] = partition(item, 'as')
    return {
      manager: readExpression(manager),
      target: target && checkTarget(readItem(target, readExpression)),
    }
  })
}

const fitsItem = ({ kind }: Token): boolean => kind !== 'for' && kind !== 'yield' && kind !== '*'

export function readExceptHeader(tokens: Tokens): Omit<Handler, 'body'> {
  if (tokens.length === 1) return { caught: undefined, name: undefined }
  const [caught, name] = partition(after(tokens, tokens[1]?.kind === '*' ? 1 : 0), 'as')
  // Since Python 3.14 several classes need no parentheses, unless `as` follows.
  return name
    ? { caught: readExpression(caught), name: soleName(name).text }
    : { caught: readItems(caught, readExpression), name: undefined }
}

/** A pattern is written like an expression, but for its `as`. */
export function readCaseHeader(tokens: Tokens): Omit<Case, 'body'> {
  const [pattern, guard] = partition(after(tokens, 0), 'if')
  return {
    pattern: readItems(withoutCaptures(pattern), readExpression),
    guard: guard && readExpression(guard),
  }
}

function withoutCaptures(pattern: Tokens): Tokens {
  return pattern.map((token) => {
    if (token.kind === 'lambda') throw unexpected(token)
    return { ...token, kind: token.kind === 'as' ? '|' : token.kind, inner: withoutCaptures(token.inner) }
  })
}
