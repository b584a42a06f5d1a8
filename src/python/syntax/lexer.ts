import { NONE } from '../../model/build.js'
import {
  closeBracket,
  type Cursor,
  matchEnd,
  openBracket,
  passComment,
  passContinuation,
  rejectOpenBracket,
} from './cursor.js'
import { Fault, strayCharacter } from './fault.js'
import { scanString, STRING_PREFIX } from './strings.js'
import { createToken, type Token } from './tokens.js'
import { scanWord, startsWord } from './words.js'

const NUMBER = /0x[\da-f_]+|0o[0-7_]+|0b[01_]+|(?:\d[\d_]*(?:\.[\d_]*)?|\.\d[\d_]*)(?:e[-+]?\d[\d_]*)?j?/iy
const OPERATOR = /\.\.\.|->|!=|(?:\*\*|\/\/|<<|>>|[-+*/%@&|^<>=:])=?|[.;~]/y

/**
 * The tokens up to the end of the logical line or, inside brackets, up to the closing one. In the
 * hole of an f-string they also end at a conversion or a format.
 */
export function scanTokens(cursor: Cursor, hole = false): Token[] {
  const { text } = cursor
  const bracketed = cursor.brackets.length > 0
  const tokens: Token[] = []
  let lambdas = false
  scan: for (;;) {
    let { at } = cursor
    while (text[at] === ' ') at++
    cursor.at = at
    const character = text[at]
    if (character !== undefined && startsWord(text.charCodeAt(at))) {
      const word = scanWord(text, at)
      const next = text[(cursor.at = word.end)]
      if ((next === '"' || next === "'") && STRING_PREFIX.test(text.slice(at, word.end)))
        addString(cursor, tokens, word.text.toLowerCase())
      else tokens.push(word)
      lambdas ||= word.kind === 'lambda'
      continue
    }
    switch (character) {
      case '\n':
        if (!bracketed) break scan
        cursor.at++
        break
      case '(':
      case '[':
      case '{':
        tokens.push(scanBrackets(cursor, character))
        break
      case ')':
      case ']':
      case '}':
        if (!bracketed) closeBracket(cursor)
        break scan
      case '"':
      case "'":
        addString(cursor, tokens, '')
        break
      case ',':
        tokens.push(createToken(',', ',', at, ++cursor.at))
        break
      case ':':
      case '=':
      case '|':
        if (hole && character === ':') break scan
        tokens.push(
          text[at + 1] === '=' ? scanSymbol(cursor) : createToken(character, character, at, ++cursor.at),
        )
        break
      case '#':
        passComment(cursor)
        break
      case '\t':
      case '\f':
        cursor.at++
        break
      case '\\':
        passContinuation(cursor)
        break
      case undefined:
        rejectOpenBracket(cursor)
        break scan
      default:
        if (hole && character === '!' && text[at + 1] !== '=') break scan
        tokens.push(scanSymbol(cursor))
    }
  }
  return lambdas ? gatherLambdas(tokens) : tokens
}

export function scanHole(cursor: Cursor): Token[] {
  return scanTokens(cursor, true)
}

function scanBrackets(cursor: Cursor, opener: string): Token {
  const { at } = cursor
  openBracket(cursor)
  const inner = scanTokens(cursor)
  closeBracket(cursor)
  return createToken(opener, opener, at, cursor.at, inner)
}

/** Adds one token for a string and all its neighbours. */
function addString(cursor: Cursor, tokens: Token[], prefix: string): void {
  const at = cursor.at - prefix.length
  const piece = scanString(cursor, prefix, scanHole)
  const previous =
    tokens.length > 0 && tokens[tokens.length - 1]?.kind === 'string' ? tokens.pop() : undefined
  const pieces = previous ? previous.pieces : [piece]
  if (previous) pieces.push(piece)
  tokens.push(createToken('string', '', previous?.at ?? at, cursor.at, NONE, pieces))
}

function scanSymbol(cursor: Cursor): Token {
  const { text, at } = cursor
  const code = text.charCodeAt(text[at] === '.' ? at + 1 : at)
  const numeric = code >= 48 && code <= 57
  cursor.at = matchEnd(numeric ? NUMBER : OPERATOR, text, at)
  if (cursor.at === at) throw strayCharacter(text, at)
  const symbol = text.slice(at, cursor.at)
  return createToken(numeric ? 'number' : symbol, symbol, at, cursor.at)
}

/** Moves parameters into their `lambda` token, so that any `,`, `=` or `:` left over is a separator. */
function gatherLambdas(tokens: readonly Token[]): Token[] {
  const open: { lambda: Token; outer: Token[] }[] = []
  let current: Token[] = []
  for (const token of tokens) {
    const closed = token.kind === ':' ? open.pop() : undefined
    if (closed) {
      closed.outer.push(createToken('lambda', 'lambda', closed.lambda.at, token.end, current))
      current = closed.outer
    } else if (token.kind === 'lambda') {
      open.push({ lambda: token, outer: current })
      current = []
    } else current.push(token)
  }
  const unfinished = open.pop()
  if (unfinished) throw new Fault('This `lambda` has no body. Add a `:` and a value.', unfinished.lambda.at)
  return current
}
