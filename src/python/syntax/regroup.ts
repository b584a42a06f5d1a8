/** Brackets that Python implies, made explicit where the grammar would go wrong without them. */
import { MAX_NESTING } from '../../model/diagnostics.js'
import { enclose, indexOfKind, isOperand, type Token, tokenAt, type Tokens } from './tokens.js'

export const COMPARISONS: ReadonlySet<string> = new Set([
  '<',
  '>',
  '<=',
  '>=',
  '==',
  '!=',
  'in',
  'is',
  'not',
  'not in',
  'is not',
])

/** From the loosest to the tightest. */
const LEVELS = [
  ['or'],
  ['and'],
  [...COMPARISONS],
  ['|'],
  ['^'],
  ['&'],
  ['<<', '>>'],
  ['+', '-'],
  ['*', '/', '//', '%', '@'],
]
const BINDING = new Map(LEVELS.flatMap((kinds, level) => kinds.map((kind) => [kind, level + 1] as const)))
const WITHIN_OPERAND = new Set(['.', '**', '~', 'await'])
const LONG_PHRASE = 24
/** From here on, a chain such as `a + b - c` may be too deep as a tree, so it becomes one run too. */
const VERY_LONG_PHRASE = 2 * MAX_NESTING

/** How tightly a token holds its neighbours: 0 for one that separates expressions. */
function bindingAt(tokens: Tokens, index: number): number {
  const token = tokens[index]
  if (!token) return 0
  if (isOperand(token) || WITHIN_OPERAND.has(token.kind)) return Infinity
  const sign = (token.kind === '-' || token.kind === '+') && !isOperand(tokens[index - 1])
  return sign ? Infinity : (BINDING.get(token.kind) ?? 0)
}

export function regroupOperators(tokens: Tokens): Tokens {
  const negated = indexOfKind(tokens, 'not') < 0 ? tokens : encloseNegations(tokens)
  return negated.length > LONG_PHRASE ? gatherRuns(negated) : negated
}

/** The grammar reads `not a and b` as `not (a and b)`. */
function encloseNegations(tokens: Tokens): Tokens {
  const comparison = BINDING.get('not') ?? 0
  const result: Token[] = []
  for (let start = 0, end = 0; start < tokens.length; start = ++end) {
    while (bindingAt(tokens, end) >= comparison) end++
    const stretch = tokens.slice(start, end)
    const next = tokens[end]
    if (stretch[0]?.kind === 'not' && (next?.kind === 'and' || next?.kind === 'or'))
      result.push(enclose(stretch))
    else for (const token of stretch) result.push(token)
    if (next) result.push(next)
  }
  return result
}

/** Lezer breaks off a long chain, so `a | b | c | d | e` becomes `a | run | e`. */
function gatherRuns(tokens: Tokens): Tokens {
  const result: Token[] = []
  for (let index = 0; index < tokens.length; index++) {
    result.push(tokenAt(tokens, index))
    const last = endOfRun(tokens, index)
    if (last <= index + 1) continue
    result.push(enclose(tokens.slice(index + 1, last), 'run'), tokenAt(tokens, last))
    index = last
  }
  return result
}

/** The last repeat of the binary operator at an index, with only tighter ones in between. */
function endOfRun(tokens: Tokens, start: number): number {
  const { kind } = tokenAt(tokens, start)
  if (!BINDING.has(kind) || COMPARISONS.has(kind) || !isOperand(tokens[start - 1])) return start
  const binding = bindingAt(tokens, start)
  const mixes = tokens.length > VERY_LONG_PHRASE
  let last = start
  for (let index = start + 1; ; index++) {
    if (bindingAt(tokens, index) > binding) continue
    const goesOn = mixes ? bindingAt(tokens, index) === binding : tokens[index]?.kind === kind
    if (!goesOn || !isOperand(tokens[index - 1])) return last
    last = index
  }
}

/** `mixed` says that `operator` is not the only one between them. */
export function operandsOfRun({ inner }: Token, operator: string): { items: Tokens[]; mixed: boolean } {
  const binding = BINDING.get(operator)
  const items: Tokens[] = []
  let mixed = false
  let start = 0
  for (let index = 1; index < inner.length; index++) {
    if (bindingAt(inner, index) !== binding || !isOperand(inner[index - 1])) continue
    mixed ||= inner[index]?.kind !== operator
    items.push(inner.slice(start, index))
    start = index + 1
  }
  items.push(inner.slice(start))
  return { items, mixed }
}

function isAssignmentOperator(kind: string): boolean {
  return kind.endsWith('=') && kind !== ':=' && !COMPARISONS.has(kind)
}

/** Whether neither `encloseTuples` nor `regroupOperators` has anything to do, as with most statements. */
export function isGrouped(tokens: Tokens): boolean {
  for (let index = 0; index < tokens.length; index++) {
    const kind = tokens[index]?.kind
    if (kind === ',' || kind === 'yield' || kind === 'not') return false
  }
  return tokens.length <= LONG_PHRASE
}

/** Puts parentheses round each side of an assignment that is a bare tuple or a `yield`. */
export function encloseTuples(tokens: Tokens): Tokens {
  if (indexOfKind(tokens, ',') < 0 && indexOfKind(tokens, 'yield') < 0) return tokens
  const result: Token[] = []
  let side: Token[] = []
  const finishSide = (isValue: boolean): void => {
    const bare = side[0]?.kind === 'yield' ? isValue : indexOfKind(side, ',') >= 0
    if (bare && indexOfKind(side, ':') < 0 && indexOfKind(side, 'for') < 0) result.push(enclose(side))
    else for (const token of side) result.push(token)
    side = []
  }
  for (const token of tokens) {
    if (isAssignmentOperator(token.kind)) {
      finishSide(false)
      result.push(token)
    } else side.push(token)
  }
  finishSide(true)
  return result
}
