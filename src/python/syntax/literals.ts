import { Fault } from './fault.js'
import type { Read } from './lists.js'
import type { Expression } from './summary.js'
import type { Hole, StringPiece, Token, Tokens } from './tokens.js'

const ESCAPE = /\\(?:[0-7]{1,3}|x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|N\{[\w -]+\}|[^])/g
const NAMED_ESCAPE = /(?<!\\)(?:\\\\)*\\N/
const SIMPLE_ESCAPES = new Map(
  Object.entries({
    '\n': '',
    '\\': '\\',
    "'": "'",
    '"': '"',
    a: '\x07',
    b: '\b',
    f: '\f',
    n: '\n',
    r: '\r',
    t: '\t',
    v: '\v',
  }),
)
const PLAIN_INTEGER = /^(?:0|[1-9]\d*)$/
const BAD_DECIMAL = /_(?!\d)|\._/
const BAD_PREFIXED = /__|_$/

export function readNumber({ text, at }: Token): Expression {
  if (PLAIN_INTEGER.test(text)) return { kind: 'number', at, value: Number(text), float: false }
  const prefixed = /^0[xob]/i.test(text)
  const float = !prefixed && /[.e]/i.test(text)
  const value = Number(text.replaceAll('_', ''))
  if ((prefixed ? BAD_PREFIXED : BAD_DECIMAL).test(text)) {
    throw new Fault('A `_` in a number must stand between two digits. Remove it.', at)
  }
  if (value !== 0 && /^0[\d_]+$/.test(text)) {
    throw new Fault('An integer cannot start with `0`. Remove the zero, or write `0o` for octal.', at)
  }
  return /j$/i.test(text) ? { kind: 'opaque', at } : { kind: 'number', at, value, float }
}

/** The text of the usual string: one piece, with no prefix and no escape. */
function verbatim(pieces: readonly StringPiece[]): string | undefined {
  const text = pieces.length === 1 && pieces[0]?.prefix === '' ? pieces[0].parts[0] : undefined
  return typeof text === 'string' && !text.includes('\\') ? text : undefined
}

export function readString({ pieces, at }: Token, read: Read): Expression {
  const text = verbatim(pieces)
  if (text !== undefined) return { kind: 'string', at, value: text }
  const flavour = flavourOf(pieces[0])
  const parts: Expression[] = []
  let value = ''
  let formatted = false
  let known = flavour !== 't'
  for (const piece of pieces) {
    if (flavourOf(piece) !== flavour) {
      throw new Fault('Bytes, t-strings and other strings cannot be joined. Give these the same prefix.', at)
    }
    formatted ||= piece.prefix.includes('f')
    for (const part of piece.parts) {
      if (typeof part === 'string') {
        value += unescape(part, piece, at)
        known &&= !namesCharacter(part, piece)
        continue
      }
      if (value) parts.push({ kind: 'string', at, value })
      value = ''
      parts.push(readHole(part, read))
    }
  }
  if (!known) return { kind: 'opaque', at }
  if (!formatted)
    return flavour === 'b' ? { kind: 'string', at, value, bytes: true } : { kind: 'string', at, value }
  if (value) parts.push({ kind: 'string', at, value })
  return { kind: 'fstring', at, parts }
}

function readHole({ value, format, nested }: Hole, read: Read): Expression {
  const expression = read([value])
  for (const hole of nested) readHole(hole, read)
  const { at } = expression
  if (format === undefined) return { kind: 'opaque', at }
  return format ? { kind: 'formatted', at, value: expression, format } : expression
}

/** The text of a statement that is a plain string, in which a `\N{…}` stays as it is written. */
export function docstringOf(tokens: Tokens): string | undefined {
  const token = tokens.length === 1 ? tokens[0] : undefined
  if (token?.kind === '(') return docstringOf(token.inner)
  if (token?.kind !== 'string') return undefined
  let text = verbatim(token.pieces)
  if (text !== undefined) return text
  text = ''
  for (const piece of token.pieces) {
    const part = piece.parts[0]
    if (typeof part !== 'string' || (piece.prefix && /[bft]/.test(piece.prefix))) return undefined
    text += unescape(part, piece, token.at)
  }
  return text
}

function flavourOf(piece: StringPiece | undefined): string {
  return piece?.prefix ? piece.prefix.replace(/[ruf]/g, '') : ''
}

/** The value of `\N{DEGREE SIGN}` is in Unicode's table of names, which JavaScript lacks. */
function namesCharacter(text: string, { prefix }: StringPiece): boolean {
  return text.includes('\\N') && !/[rb]/.test(prefix) && NAMED_ESCAPE.test(text)
}

function unescape(text: string, { prefix }: StringPiece, at: number): string {
  const bytes = prefix.includes('b')
  if (bytes && /[\x80-\uffff]/.test(text)) {
    throw new Fault('Bytes can hold only ASCII characters. Write the others as `\\x` escapes.', at)
  }
  if (prefix.includes('r') || !text.includes('\\')) return text
  return text.replace(ESCAPE, (escape) => {
    const letter = escape.charAt(1)
    const simple = SIMPLE_ESCAPES.get(letter)
    if (simple !== undefined) return simple
    if (letter >= '0' && letter <= '7') {
      return String.fromCharCode(parseInt(escape.slice(1), 8) & (bytes ? 0xff : 0xffff))
    }
    if (!(bytes ? 'x' : 'xuUN').includes(letter) || escape[2] === '{') return escape
    const code = parseInt(escape.slice(2), 16)
    if (code <= 0x10ffff) return String.fromCodePoint(code)
    throw new Fault(
      `The escape \`${escape}\` in this string is not valid. For a backslash, write \`\\\\\`.`,
      at,
    )
  })
}
