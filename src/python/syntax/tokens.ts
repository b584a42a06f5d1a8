import { NONE } from '../../model/build.js'
import { Fault, missingAfter } from './fault.js'

/** A word, an operator, a run of neighbouring strings, or a pair of brackets with all that they hold. */
export interface Token {
  /** `name`, `number`, `string` or `run`; otherwise the keyword, operator or opening bracket itself. */
  readonly kind: string
  readonly text: string
  readonly at: number
  readonly end: number
  /** What brackets hold, the parameters of a `lambda`, or the operands and operators of a `run`. */
  readonly inner: Tokens
  /** Of a string. The lexer adds to them as it finds neighbours. */
  readonly pieces: StringPiece[]
}

export type Tokens = readonly Token[]

/** One pair of quotes. */
export interface StringPiece {
  /** In lower case. */
  readonly prefix: string
  /** Text as it is written, between the holes of an f-string or t-string. */
  readonly parts: readonly (string | Hole)[]
}

export interface Hole {
  /** The hole's expression, as if it were in parentheses. */
  readonly value: Token
  /** Its conversion and format as they are written, or `undefined` if it has a `=` or holes of its own. */
  readonly format: string | undefined
  /** The holes in its format. */
  readonly nested: readonly Hole[]
}

const NO_PIECES: StringPiece[] = []

export function createToken(
  kind: string,
  text: string,
  at: number,
  end: number,
  inner: Tokens = NONE,
  pieces = NO_PIECES,
): Token {
  return { kind, text, at, end, inner, pieces }
}

/** Several tokens as one: by default, as if they stood in parentheses. */
export function enclose(tokens: Tokens, kind = '('): Token {
  const { text, at } = tokenAt(tokens, 0)
  return createToken(kind, text, at, tokenAt(tokens, tokens.length - 1).end, tokens)
}

/** For an index that is known to be in range. */
export function tokenAt(tokens: Tokens, index: number): Token {
  const token = tokens[index]
  if (!token) throw new RangeError(`No token at ${index}`)
  return token
}

export function indexOfKind(tokens: Tokens, kind: string, from = 0): number {
  for (let index = from; index < tokens.length; index++) if (tokens[index]?.kind === kind) return index
  return -1
}

const OPERANDS = new Set(['name', 'number', 'string', 'run', '(', '[', '{', 'None', 'True', 'False', '...'])

export function isOperand(token: Token | undefined): boolean {
  return token !== undefined && OPERANDS.has(token.kind)
}

export function unexpected(token: Token): Fault {
  const what = token.kind === 'string' ? 'A string' : `\`${token.text}\``
  return new Fault(
    `${what} is not valid here. Remove it, or add what is missing before it, such as a \`,\`, \`:\` or \`=\`.`,
    token.at,
  )
}

export function incomplete(last: Token): Fault {
  return missingAfter(last.kind === 'string' ? '"…"' : last.text, last.end)
}

/** The tokens before an index, of which there must be some. */
export function before(tokens: Tokens, index: number): Tokens {
  if (index === 0) throw unexpected(tokenAt(tokens, 0))
  return tokens.slice(0, index)
}

/** The tokens after an index, of which there must be some. */
export function after(tokens: Tokens, index: number, end = tokens.length): Tokens {
  if (index + 1 >= end) throw incomplete(tokenAt(tokens, index))
  return tokens.slice(index + 1, end)
}

/** The two sides of the first token of a kind. Without one, everything is on the left. */
export function partition(tokens: Tokens, kind: string): readonly [Tokens, Tokens | undefined] {
  const index = indexOfKind(tokens, kind)
  return index < 0 ? [tokens, undefined] : [before(tokens, index), after(tokens, index)]
}

/** The items of a list, none of them empty. A separator may follow the last. */
export function split(tokens: Tokens, separator = ','): Tokens[] {
  const items: Tokens[] = []
  for (let start = 0, end = 0; start < tokens.length; start = ++end) {
    while (end < tokens.length && tokens[end]?.kind !== separator) end++
    if (end === start) throw unexpected(tokenAt(tokens, end))
    if (end - start === tokens.length) return [tokens]
    items.push(tokens.slice(start, end))
  }
  return items
}

export function rejectTrailingComma(tokens: Tokens): void {
  const last = tokens.at(-1)
  if (last?.kind === ',') throw incomplete(last)
}

/** The name that these tokens must consist of. */
export function soleName(tokens: Tokens): Token {
  const name = tokenAt(tokens, 0)
  const extra = name.kind === 'name' ? tokens[1] : name
  if (extra) throw unexpected(extra)
  return name
}
