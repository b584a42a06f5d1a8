import { Buffer, isUtf8 } from 'node:buffer'
import { TextDecoder } from 'node:util'
import { MAX_FILE_BYTES } from '../../model/diagnostics.js'
import type { SyntaxFault } from './summary.js'

interface Decoded {
  /** With `\n` for every line end. After a fault, the nearest thing to the text, for a code frame. */
  readonly text: string
  readonly fault: SyntaxFault | undefined
}

/** A comment on the first line, or on the second if the first holds no code (PEP 263). */
const CODING_LINE = /^(?:[ \t\f]*(?:#.*)?\n)??[ \t\f]*#.*?coding[:=][ \t]*([-\w.]+)/d
const CODING_LINE_BYTES = 1024

/** Python's spellings, without punctuation, and the decoder for each. Others are tried as they are. */
const CODINGS: readonly (readonly [RegExp, string])[] = [
  [/^(?:utf8.*|utf|u8|cp65001)$/, 'utf-8'],
  [/^(?:latin1?|l1|iso88591|8859|cp819)$/, 'latin-1'],
  [/^(?:ascii|usascii|us|646)$/, 'ascii'],
  [/^(?:latin|l)9$/, 'iso-8859-15'],
  [/^iso8859(\d+)$/, 'iso-8859-$1'],
  [/^(?:cp|windows)(125\d|874)$/, 'windows-$1'],
  [/^(?:shiftjis|sjis|cp932|ms932|mskanji)$/, 'shift_jis'],
  [/^(?:eucjp|ujis)$/, 'euc-jp'],
  [/^(?:euckr|cp949|uhc)$/, 'euc-kr'],
  [/^(?:cp936|ms936|euccn)$/, 'gbk'],
  [/^(?:cp950|ms950|big5hkscs)$/, 'big5'],
  [/^koi8([ru])$/, 'koi8-$1'],
  [/^iso2022jp$/, 'iso-2022-jp'],
  [/^macroman$/, 'macintosh'],
  [/^maccyrillic$/, 'x-mac-cyrillic'],
  // Node has no tables for these DOS code pages, but their lower half is ASCII.
  [/^cp(?:437|85\d|86[0-35])$/, 'ascii'],
]

export function decode(source: Uint8Array): Decoded {
  if (source.length > MAX_FILE_BYTES) {
    const message = `This file is larger than ${MAX_FILE_BYTES / 2 ** 20} MB. Split it, or exclude it.`
    return { text: '', fault: { code: 'limit-exceeded', message, at: 0 } }
  }
  const bytes = Buffer.from(source.buffer, source.byteOffset, source.length)
  const decoded = decodeByMark(bytes) ?? decodeByCodingLine(bytes)
  const nul = decoded.text.indexOf('\0')
  if (nul < 0) return decoded
  const message = 'This file holds a NUL character, so it may be binary, UTF-16 or UTF-32. Save it as UTF-8.'
  return badEncoding(decoded.text, nul, message)
}

/** A byte-order mark outranks a coding line, which an editor leaves as it was when it converts a file. */
function decodeByMark(bytes: Buffer): Decoded | undefined {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return decodeAs(bytes.subarray(3), 'utf-8')
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return decodeAs(bytes, 'utf-16le')
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return decodeAs(bytes, 'utf-16be')
  return undefined
}

function decodeByCodingLine(bytes: Buffer): Decoded {
  const opening = bytes.toString('latin1', 0, CODING_LINE_BYTES)
  const match = opening.includes('coding') ? CODING_LINE.exec(unifyLineEnds(opening)) : undefined
  const declared = match?.[1]
  if (declared === undefined) return decodeAs(bytes, 'utf-8')
  const coding = findCoding(declared)
  if (coding !== undefined) return decodeAs(bytes, coding)
  return badEncoding(
    unifyLineEnds(bytes.toString('latin1')),
    match?.indices?.[1]?.[0] ?? 0,
    `The coding \`${declared}\` is unknown or not supported. Save the file as UTF-8 and remove the coding line.`,
  )
}

function findCoding(declared: string): string | undefined {
  const name = declared.toLowerCase().replace(/-(?:unix|dos|mac)$|[-_.]/g, '')
  const known = CODINGS.find(([pattern]) => pattern.test(name))
  const coding = known ? name.replace(...known) : name
  if (coding === 'utf-8' || coding === 'latin-1' || coding === 'ascii') return coding
  try {
    return new TextDecoder(coding).encoding
  } catch {
    return undefined
  }
}

function decodeAs(bytes: Buffer, coding: string): Decoded {
  const [text, bad] = convert(bytes, coding)
  if (bad < 0) return { text: unifyLineEnds(text), fault: undefined }
  return badEncoding(
    unifyLineEnds(text),
    unifyLineEnds(text.slice(0, bad)).length,
    `The bytes here are not valid ${coding.toUpperCase()}. Save the file as UTF-8, or name its encoding in a first line such as \`# coding: latin-1\`.`,
  )
}

/** The text, and the offset in it of the first bytes that could not be decoded, or -1. */
function convert(bytes: Buffer, coding: string): [text: string, bad: number] {
  if (coding === 'utf-8') {
    const text = bytes.toString()
    if (!text.includes('\uFFFD') || isUtf8(bytes)) return [text, -1]
    // The file may hold a real U+FFFD, so look for where the round trip differs.
    const again = Buffer.from(text)
    const differs = again.findIndex((byte, index) => byte !== bytes[index])
    return [text, again.toString('utf8', 0, differs + 1).length - 1]
  }
  // To `TextDecoder` both of these names mean windows-1252.
  if (coding === 'latin-1') return [bytes.toString('latin1'), -1]
  if (coding === 'ascii') return [bytes.toString('latin1'), bytes.findIndex((b) => b > 127)]
  try {
    return [stream(new TextDecoder(coding, { fatal: true }), bytes), -1]
  } catch {
    const text = stream(new TextDecoder(coding), bytes)
    return [text, Math.max(0, text.indexOf('\uFFFD'))]
  }
}

/** Unless they stream, some releases of Node read windows-1252 as latin-1. */
function stream(decoder: TextDecoder, bytes: Buffer): string {
  return decoder.decode(bytes, { stream: true }) + decoder.decode()
}

export function unifyLineEnds(text: string): string {
  return text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text
}

function badEncoding(text: string, at: number, message: string): Decoded {
  return { text, fault: { code: 'bad-encoding', message, at } }
}
