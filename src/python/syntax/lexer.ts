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
import { createToken, NONE, type Token } from './tokens.js'

/** Soft keywords are names, until a statement shows them to be more. */
const KEYWORDS = new Map(
  `False None True and as assert async await break class continue def del elif else except finally for from
  global if import in is lambda nonlocal not or pass raise return try while with yield`
    .split(/\s+/)
    .map((word) => [word, word]),
)

const SPACE = /[ \t\f]*/y
const ASCII_WORD = /\w*/y
const WORD = /[\p{XID_Start}_]\p{XID_Continue}{0,65535}/uy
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
    const { at } = cursor
    const character = text[at]
    switch (character) {
      case ' ':
      case '\t':
      case '\f':
        cursor.at = text[at + 1] === ' ' ? matchEnd(SPACE, text, at) : at + 1
        break
      case '\n':
        if (!bracketed) break scan
        cursor.at++
        break
      case ',':
        tokens.push(createToken(',', ',', at, ++cursor.at))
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
      case '#':
        passComment(cursor)
        break
      case '\\':
        passContinuation(cursor)
        break
      case undefined:
        rejectOpenBracket(cursor)
        break scan
      default:
        if (startsWord(text.charCodeAt(at))) lambdas = addWord(cursor, tokens) === 'lambda' || lambdas
        else if (hole && (character === ':' || (character === '!' && text[at + 1] !== '='))) break scan
        else tokens.push(scanSymbol(cursor))
    }
  }
  return lambdas ? gatherLambdas(tokens) : tokens
}

export function scanHole(cursor: Cursor): Token[] {
  return scanTokens(cursor, true)
}

function startsWord(code: number): boolean {
  return (code >= 97 && code <= 122) || (code >= 65 && code <= 90) || code === 95 || code > 127
}

function scanBrackets(cursor: Cursor, opener: string): Token {
  const { at } = cursor
  openBracket(cursor)
  const inner = scanTokens(cursor)
  closeBracket(cursor)
  return createToken(opener, opener, at, cursor.at, inner)
}

/** Adds a name, a keyword or a string with a prefix, and returns its kind. */
function addWord(cursor: Cursor, tokens: Token[]): string {
  const { text, at } = cursor
  const asciiEnd = matchEnd(ASCII_WORD, text, at)
  const next = text[asciiEnd] ?? ''
  const end = next > '\x7f' ? matchEnd(WORD, text, at) : asciiEnd
  if (end === at) throw strayCharacter(text, at)
  const word = text.slice(at, end)
  cursor.at = end
  if ((next === '"' || next === "'") && STRING_PREFIX.test(word)) {
    addString(cursor, tokens, word.toLowerCase())
    return 'string'
  }
  const kind = KEYWORDS.get(word) ?? 'name'
  tokens.push(createToken(kind, end === asciiEnd ? word : word.normalize('NFKC'), at, end))
  return kind
}

/** Adds one token for a string and all its neighbours. */
function addString(cursor: Cursor, tokens: Token[], prefix: string): void {
  const at = cursor.at - prefix.length
  const piece = scanString(cursor, prefix, scanHole)
  const previous = tokens.at(-1)?.kind === 'string' ? tokens.pop() : undefined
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
