import { MAX_NESTING } from '../../model/diagnostics.js'
import { tooDeep } from './fault.js'
import { childOf, expressionShape, type Shape } from './grammar.js'
import { type Read, readArguments, readBraces, readList, readParentheses, readSubscripts } from './lists.js'
import { readNumber, readString } from './literals.js'
import { readParameters } from './parameters.js'
import { COMPARISONS, operandsOfRun, regroupOperators } from './regroup.js'
import type { Expression } from './summary.js'
import { soleName, type Token, tokenAt, type Tokens, unexpected } from './tokens.js'

/**
 * Brackets and chains are each limited to `MAX_NESTING`. This limits the two together, and leaves
 * room for an operator or two in every bracket.
 */
const MAX_TREE_DEPTH = 3 * MAX_NESTING

export function readExpression(tokens: Tokens, depth = 0): Expression {
  if (tokens.length === 1 && tokens[0]) return readAtom(tokens[0], depth)
  const phrase = regroupOperators(tokens)
  return toExpression(expressionShape(phrase), phrase, depth)
}

const readers: (Read | undefined)[] = []

const readerAt = (depth: number): Read => (readers[depth] ??= (tokens) => readExpression(tokens, depth))

/** Fills the shape that the grammar found with the names, literals and brackets of the tokens. */
export function toExpression(shape: Shape, tokens: Tokens, depth = 0): Expression {
  const first = tokenAt(tokens, shape.first)
  if (shape.first === shape.last) return readAtom(first, depth)
  const { at } = first
  if (depth > MAX_TREE_DEPTH) throw tooDeep(at)
  if (shape.type === 'BinaryExpression') return toBinary(shape, tokens, depth)
  const last = tokenAt(tokens, shape.last)
  const inner = depth + 1
  const operand = toExpression(childOf(shape, 0), tokens, inner)
  switch (shape.type) {
    case 'CallExpression': {
      const { args, keywords } = readArguments(last, readerAt(inner))
      return { kind: 'call', at, callee: operand, args, keywords }
    }
    case 'MemberExpression':
      return last.kind === '['
        ? { kind: 'subscript', at, object: operand, args: readSubscripts(last, readerAt(inner)) }
        : { kind: 'attribute', at, object: operand, name: soleName([last]).text }
    case 'UnaryExpression': {
      const operator = first.kind
      return operator === '-' || operator === '+' || operator === '~' || operator === 'not'
        ? { kind: 'unary', at, operator, operand }
        : { kind: 'await', at, value: operand }
    }
    case 'ConditionalExpression': {
      const test = toExpression(childOf(shape, 1), tokens, inner)
      const whenFalse = toExpression(childOf(shape, 2), tokens, inner)
      return { kind: 'conditional', at, test, whenTrue: operand, whenFalse }
    }
    case 'LambdaExpression':
      return { kind: 'lambda', at, params: readParameters(first.inner, readerAt(inner)), body: operand }
    case 'NamedExpression': {
      const name = soleName(tokens.slice(shape.first, childOf(shape, 0).last + 1)).text
      return { kind: 'walrus', at, name, value: toExpression(childOf(shape, 1), tokens, inner) }
    }
    default:
      throw unexpected(first)
  }
}

function readAtom(token: Token, depth: number): Expression {
  const { kind, at } = token
  switch (kind) {
    case 'name':
      return { kind: 'name', at, id: token.text }
    case 'string':
      return readString(token, readerAt(depth + 1))
    case 'number':
      return readNumber(token)
    case 'None':
      return { kind: 'none', at }
    case 'True':
    case 'False':
      return { kind: 'boolean', at, value: kind === 'True' }
    case '...':
      return { kind: 'ellipsis', at }
    case '(':
      return readParentheses(token, readerAt(depth + 1))
    case '[':
      return readList(token, readerAt(depth + 1))
    case '{':
      return readBraces(token, readerAt(depth + 1))
    default:
      throw unexpected(token)
  }
}

function operatorOf(binary: Shape, tokens: Tokens): string {
  const index = childOf(binary, 0).last + 1
  const { kind } = tokenAt(tokens, index)
  return index + 1 === childOf(binary, 1).first ? kind : `${kind} ${tokenAt(tokens, index + 1).kind}`
}

function toBinary(shape: Shape, tokens: Tokens, depth: number): Expression {
  const { at } = tokenAt(tokens, shape.first)
  const operator = operatorOf(shape, tokens)
  const compares = COMPARISONS.has(operator)
  const rights: Shape[] = []
  const operators: string[] = []
  let left = shape
  while (left.type === 'BinaryExpression') {
    const next = operatorOf(left, tokens)
    if (compares ? !COMPARISONS.has(next) : next !== operator) break
    rights.push(childOf(left, 1))
    operators.unshift(next)
    left = childOf(left, 0)
  }
  const head = toExpression(left, tokens, depth + 1)
  const joins = !compares && head.kind === 'binary' && head.operator === operator
  const operands = joins ? [...head.operands] : [head]
  let mixed = false
  for (const right of rights.reverse()) {
    const token = tokenAt(tokens, right.first)
    // The grammar takes `a == not b`.
    if (compares && token.kind === 'not') throw unexpected(token)
    if (token.kind !== 'run') operands.push(toExpression(right, tokens, depth + 1))
    else {
      const run = operandsOfRun(token, operator)
      mixed ||= run.mixed
      for (const item of run.items) operands.push(readExpression(item, depth + 1))
    }
  }
  if (mixed) return { kind: 'opaque', at }
  if (!compares || operands.length === 2) return { kind: 'binary', at, operator, operands: operands.slice() }
  const pairs = operators.map((each, index): Expression => ({
    kind: 'binary',
    at,
    operator: each,
    operands: operands.slice(index, index + 2),
  }))
  return { kind: 'binary', at, operator: 'and', operands: pairs }
}
