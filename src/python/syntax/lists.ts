/** What brackets hold. Lists are cut at their commas here, and the grammar gets an item at a time. */
import { NONE } from '../../model/build.js'
import { Fault } from './fault.js'
import type { Call, Expression, ExpressionOf, Keyword, Loop } from './summary.js'
import {
  after,
  before,
  incomplete,
  indexOfKind,
  isOperand,
  partition,
  soleName,
  split,
  type Token,
  tokenAt,
  type Tokens,
  unexpected,
} from './tokens.js'

/** Reads one expression, which has no comma and no star before it. */
export type Read = (tokens: Tokens) => Expression

const CLAUSES = new Set(['async', 'for', 'if'])

/** An expression that may be starred. */
export function readItem(tokens: Tokens, read: Read): Expression {
  const { kind, at } = tokenAt(tokens, 0)
  return kind === '*' ? { kind: 'star', at, value: read(after(tokens, 0)) } : read(tokens)
}

/** An item or, if there is a comma, a tuple of them. */
export function readItems(tokens: Tokens, read: Read, at = tokenAt(tokens, 0).at): Expression {
  if (tokens.length > 0 && indexOfKind(tokens, ',') < 0) return readItem(tokens, read)
  return { kind: 'tuple', at, items: split(tokens).map((item) => readItem(item, read)) }
}

export function readParentheses({ inner, at }: Token, read: Read): Expression {
  if (inner[0]?.kind === 'yield') {
    if (inner[1]?.kind === 'from')
      return { kind: 'yield', at, value: { kind: 'star', at, value: read(after(inner, 1)) } }
    return { kind: 'yield', at, value: inner[1] && readItems(inner.slice(1), read, at) }
  }
  if (isComprehension(inner)) return readComprehension('generator', inner, at, read)
  const value = readItems(inner, read, at)
  if (value.kind === 'star') throw unexpected(tokenAt(inner, 0))
  return value
}

export function readList({ inner, at }: Token, read: Read): Expression {
  if (isComprehension(inner)) return readComprehension('list', inner, at, read)
  return { kind: 'list', at, items: split(inner).map((item) => readItem(item, read)) }
}

export function readBraces({ inner, at }: Token, read: Read): Expression {
  const keyed = inner.length === 0 || inner[0]?.kind === '**' || indexOfKind(inner, ':') >= 0
  if (isComprehension(inner)) {
    if (!keyed) return readComprehension('set', inner, at, read)
    const [key, rest] = partition(inner, ':')
    return readComprehension('dict', rest ?? inner, at, read, read(key))
  }
  if (!keyed) return { kind: 'set', at, items: split(inner).map((item) => readItem(item, read)) }
  const entries = split(inner).map((entry) => {
    if (entry[0]?.kind === '**') return { key: undefined, value: read(after(entry, 0)) }
    const [keyTokens, value] = partition(entry, ':')
    const key = read(keyTokens)
    if (!value) throw new Fault('This key has no value. Add a `:` and one.', key.at)
    return { key, value: read(value) }
  })
  return { kind: 'dict', at, entries }
}

export function readSubscripts({ inner, at }: Token, read: Read): readonly Expression[] {
  if (inner.length === 0) throw new Fault('These brackets are empty. Fill them, or remove them.', at)
  const isOne = inner.length === 1 && isOperand(inner[0])
  const args = isOne
    ? [read(inner)]
    : split(inner).map((item) => (indexOfKind(item, ':') < 0 ? readItem(item, read) : readSlice(item, read)))
  // `a[(b, c)]` is `a[b, c]`.
  const only = inner.length === 1 ? args[0] : undefined
  return only?.kind === 'tuple' && only.items.length > 0 ? only.items : args
}

function readSlice(tokens: Tokens, read: Read): Expression {
  const first = indexOfKind(tokens, ':')
  const found = indexOfKind(tokens, ':', first + 1)
  const second = found < 0 ? tokens.length : found
  const bound = (from: number, to: number): Expression | undefined =>
    from < to ? read(tokens.slice(from, to)) : undefined
  return {
    kind: 'slice',
    at: tokenAt(tokens, 0).at,
    from: bound(0, first),
    to: bound(first + 1, second),
    step: bound(second + 1, tokens.length),
  }
}

export function readArguments({ inner, at }: Token, read: Read): Pick<Call, 'args' | 'keywords'> {
  if (isComprehension(inner))
    return { args: [readComprehension('generator', inner, at, read)], keywords: NONE }
  const args: Expression[] = []
  const keywords: Keyword[] = []
  let unpacked = false
  split(inner).forEach((item) => {
    const first = tokenAt(item, 0)
    if (first.kind === '**') {
      keywords.push({ name: undefined, value: read(after(item, 0)) })
      unpacked = true
    } else if (item[1]?.kind === '=') {
      keywords.push({ name: soleName([first]).text, value: read(after(item, 1)) })
    } else {
      args.push(readItem(item, read))
      if (first.kind === '*' ? unpacked : keywords.length > 0) {
        throw new Fault(
          'A positional argument follows a keyword argument. Name it, or move it forward.',
          first.at,
        )
      }
    }
  })
  return { args: compact(args), keywords: compact(keywords) }
}

/** An array that grew by `push` holds room for 17 items, which adds up over a whole backend. */
export function compact<Item>(items: readonly Item[]): readonly Item[] {
  return items.length === 0 ? NONE : items.slice()
}

function isComprehension(tokens: Tokens): boolean {
  return indexOfKind(tokens, 'for') >= 0
}

function readComprehension(
  makes: ExpressionOf<'comprehension'>['makes'],
  tokens: Tokens,
  at: number,
  read: Read,
  key?: Expression,
): Expression {
  const firstLoop = indexOfKind(tokens, 'for')
  let start = tokens[firstLoop - 1]?.kind === 'async' ? firstLoop - 1 : firstLoop
  const element = read(before(tokens, start))
  const loops: (Loop & { conditions: Expression[] })[] = []
  while (start < tokens.length) {
    if (tokens[start]?.kind === 'async' && tokens[start + 1]?.kind === 'for') start++
    const keyword = tokenAt(tokens, start)
    let end = start + 1
    while (end < tokens.length && !CLAUSES.has(tokenAt(tokens, end).kind)) end++
    const clause = after(tokens, start, end)
    if (keyword.kind === 'if') loops.at(-1)?.conditions.push(read(clause))
    else if (keyword.kind === 'for') loops.push({ ...readLoop(clause, read, read), conditions: [] })
    else throw unexpected(keyword)
    start = end
  }
  return { kind: 'comprehension', at, makes, key, element, loops }
}

/** `target in iterable`. */
export function readLoop(
  tokens: Tokens,
  read: Read,
  readIterable: Read = (items) => readItems(items, read),
): { target: Expression; iterable: Expression } {
  const [targetTokens, iterable] = partition(tokens, 'in')
  const target = checkTarget(readItems(targetTokens, read))
  if (!iterable) throw incomplete(tokenAt(tokens, tokens.length - 1))
  return { target, iterable: readIterable(iterable) }
}

/** The grammar takes any expression as the target of an assignment. */
export function checkTarget(target: Expression, unpacks = true): Expression {
  if (target.kind === 'name' || target.kind === 'attribute' || target.kind === 'subscript') return target
  if (unpacks && target.kind === 'star') checkTarget(target.value)
  else if (unpacks && (target.kind === 'tuple' || target.kind === 'list'))
    for (const item of target.items) checkTarget(item)
  else throw new Fault('This cannot be assigned to. Write a name, an attribute or a subscript.', target.at)
  return target
}
