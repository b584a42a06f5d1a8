import { closeBracket, type Cursor, matchEnd, openBracket } from './cursor.js'
import { Fault } from './fault.js'
import { enclose, type Hole, type StringPiece, type Tokens } from './tokens.js'

/** Reads the expression of a hole, up to its `}`, `!` or `:`. */
type ScanHole = (cursor: Cursor) => Tokens

interface Quoted {
  /** Where the prefix starts. */
  readonly at: number
  readonly quotes: string
  readonly raw: boolean
  readonly scanHole: ScanHole
}

export const STRING_PREFIX = /^(?:[rubft]|r[bft]|[bft]r)$/i

const IN_SINGLE = /[^'\\\n]*/y
const IN_DOUBLE = /[^"\\\n]*/y
const IN_TRIPLE_SINGLE = /[^'\\]*/y
const IN_TRIPLE_DOUBLE = /[^"\\]*/y
const IN_TEMPLATE = /[^'"\\\n{}]*/y
const NAMED_ESCAPE = /\\N\{[\w -]*\}/y
const CONVERSION = /![sra]\s*/y

/** Moves from an opening quote to just past the closing one. */
export function scanString(cursor: Cursor, prefix: string, scanHole: ScanHole): StringPiece {
  const { text, at } = cursor
  const quote = text.charAt(at)
  const triple = quote === '"' ? '"""' : "'''"
  const quotes = text.startsWith(triple, at) ? triple : quote
  const quoted = { at: at - prefix.length, quotes, raw: prefix !== '' && prefix.includes('r'), scanHole }
  cursor.at += quotes.length
  const template = prefix !== '' && (prefix.includes('f') || prefix.includes('t'))
  const parts = template ? scanTemplate(cursor, quoted) : [scanPlain(cursor, quoted)]
  cursor.at += quotes.length
  return { prefix, parts }
}

function scanPlain(cursor: Cursor, quoted: Quoted): string {
  const { text, at: start } = cursor
  const { quotes } = quoted
  const short = quotes === '"' ? IN_DOUBLE : IN_SINGLE
  const long = quotes === '"""' ? IN_TRIPLE_DOUBLE : IN_TRIPLE_SINGLE
  const ordinary = quotes.length === 1 ? short : long
  let at = matchEnd(ordinary, text, start)
  while (!text.startsWith(quotes, at)) {
    if (at >= text.length || text[at] === '\n') throw unclosed(quoted)
    at = matchEnd(ordinary, text, at + (text[at] === '\\' ? 2 : 1))
  }
  cursor.at = at
  return text.slice(start, at)
}

function scanTemplate(cursor: Cursor, quoted: Quoted): (string | Hole)[] {
  const { text } = cursor
  const parts: (string | Hole)[] = []
  for (;;) {
    const start = cursor.at
    const brace = passTemplateText(cursor, quoted)
    const doubled = brace !== undefined && text[cursor.at + 1] === brace
    parts.push(text.slice(start, doubled ? cursor.at + 1 : cursor.at))
    if (brace === undefined) return parts
    if (doubled) cursor.at += 2
    else if (brace === '{') parts.push(scanField(cursor, quoted))
    else throw new Fault('A single `}` is not valid in an f-string. Write `}}`.', cursor.at)
  }
}

/** Stops at a brace, which it returns, or at the closing quotes. */
function passTemplateText(cursor: Cursor, quoted: Quoted): '{' | '}' | undefined {
  const { text } = cursor
  for (;;) {
    const at = (cursor.at = matchEnd(IN_TEMPLATE, text, cursor.at))
    const character = text[at]
    if (character === '{' || character === '}') return character
    if (text.startsWith(quoted.quotes, at)) return undefined
    if (character === undefined || (character === '\n' && quoted.quotes.length === 1)) throw unclosed(quoted)
    const escapes = character === '\\' && text[at + 1] !== '{' && text[at + 1] !== '}'
    cursor.at = escapes ? Math.max(at + 2, quoted.raw ? 0 : matchEnd(NAMED_ESCAPE, text, at)) : at + 1
  }
}

/** `{value=!r:format}`, where the format may hold fields of its own. */
function scanField(cursor: Cursor, quoted: Quoted): Hole {
  const { text, at } = cursor
  openBracket(cursor)
  const tokens = quoted.scanHole(cursor)
  const echoed = tokens.at(-1)?.kind === '='
  const value = echoed ? tokens.slice(0, -1) : tokens
  if (value.length === 0) throw new Fault('This `{` holds no expression. Add one, or write `{{`.', at)
  const start = cursor.at
  cursor.at = matchEnd(CONVERSION, text, cursor.at)
  const nested: Hole[] = []
  if (text[cursor.at] === ':') {
    while (passTemplateText(cursor, quoted) === '{') nested.push(scanField(cursor, quoted))
  }
  if (text[cursor.at] !== '}') {
    throw new Fault('The field of this f-string should end here. Add its `}`.', cursor.at)
  }
  const format = echoed || nested.length > 0 ? undefined : text.slice(start, cursor.at)
  closeBracket(cursor)
  return { value: enclose(value), format, nested }
}

function unclosed({ at, quotes }: Quoted): Fault {
  return new Fault(`This string is never closed. Add its closing \`${quotes}\`.`, at)
}
