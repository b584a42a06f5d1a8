/** Pieces of JavaScript source in which a user's text stays text. */

import { isJsonArray } from '../model/build.js'
import type { Documented, Json } from '../model/types.js'

const IDENTIFIER = /^[A-Za-z_$][\w$]*$/
const PLAIN = /^[\w $.:/-]*$/
/** What would end a line, hide from a reader, or not survive being written as UTF-8. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\u2028\u2029\u202A-\u202E\u2066-\u2069\uFEFF]/gu
/** Tools look for this with a regular expression, in strings and comments alike. */
const SOURCE_MAP_LINK = /(source(?:Mapping)?URL)=/g
const DIRECTIVE = /[@#](?=ts-|jsx|internal\b|__[A-Z_]+__)/g

const SHORT_ESCAPES: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' }
const escapeCharacter = (character: string): string =>
  SHORT_ESCAPES[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`

/** For the inside of a string or regular expression literal, where escapes mean the same. */
export const escapeUnsafe = (text: string): string =>
  text.replace(UNPRINTABLE, escapeCharacter).replace(SOURCE_MAP_LINK, '$1\\x3d')

export const quote = (text: string): string =>
  `'${PLAIN.test(text) ? text : escapeUnsafe(text.replace(/['\\]/g, '\\$&'))}'`

/** Only ASCII counts, because compilers differ in which version of Unicode they know. */
export const isIdentifier = (text: string): boolean => IDENTIFIER.test(text)

/** A key in a type. */
export const propertyName = (key: string): string => (isIdentifier(key) ? key : quote(key))

/** A key in an object literal, where a plain `__proto__` would set the prototype. */
export const literalKey = (key: string): string => (key === '__proto__' ? `['__proto__']` : propertyName(key))

export function valueLiteral(value: Json): string {
  if (typeof value === 'string') return quote(value)
  // A division, because `Infinity` and `NaN` are names that a constant may have taken.
  if (typeof value === 'number' && !Number.isFinite(value)) return `${Math.sign(value) || 0} / 0`
  if (value === null || typeof value !== 'object') return String(value)
  if (isJsonArray(value)) return `[${value.map(valueLiteral).join(', ')}]`
  return inlineBraces(
    Object.entries(value).map(([key, item]) => `${literalKey(key)}: ${valueLiteral(item)}`),
    ', ',
  )
}

export const inlineBraces = (items: readonly string[], separator: string): string =>
  items.length > 0 ? `{ ${items.join(separator)} }` : '{}'

/** `lines` bring their own indentation; `indent` is that of the closing brace. */
export const braces = (lines: readonly string[], indent: string): string =>
  lines.length > 0 ? `{\n${lines.join('\n')}\n${indent}}` : '{}'

/** Anything but printable ASCII, `@`, `#`, the end of a comment and the start of a link. */
const NEEDS_CARE = /[^ -"$-?A-~\n]|\*\/|URL=/

const escapeComment = (text: string): string =>
  text
    .replace(/\r\n?|[\u2028\u2029]/g, '\n')
    .replace(UNPRINTABLE, (character) => (/[\t\n]/.test(character) ? character : escapeCharacter(character)))
    .replaceAll('*/', '*\\/')
    .replace(SOURCE_MAP_LINK, '$1\\=')
    .replace(DIRECTIVE, (sign) => `${sign}\\`)

function withTags({ doc, deprecated, attributes }: Documented): string {
  const parts = doc ? [doc] : []
  for (const { name, args } of attributes ?? []) {
    parts.push(
      args.length > 0 ? `@${name}(${args.map((arg) => JSON.stringify(arg)).join(', ')})` : `@${name}`,
    )
  }
  if (deprecated !== undefined) parts.push(`@deprecated ${deprecated}`)
  return parts.join('\n')
}

/** A JSDoc comment with its last line break, or nothing. */
export function docComment(documented: Documented, indent: string): string {
  const isTagged = documented.deprecated !== undefined || !!documented.attributes?.length
  const given = isTagged ? withTags(documented) : documented.doc
  if (!given) return ''
  const text = NEEDS_CARE.test(given) ? escapeComment(given.trim()) : given.trim()
  if (!text.includes('\n')) return `${indent}/** ${text} */\n`
  let comment = `${indent}/**\n`
  for (let from = 0, to = 0; to >= 0; from = to + 1) {
    to = text.indexOf('\n', from)
    const line = text.slice(from, to < 0 ? undefined : to).trimEnd()
    comment += line ? `${indent} * ${line}\n` : `${indent} *\n`
  }
  return `${comment}${indent} */\n`
}
