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

const NEEDS_CARE = /[^ -~\n]|\*\/|[@#]|URL=/

function commentLines(text: string): string[] {
  if (!NEEDS_CARE.test(text)) return text.split('\n')
  return text.split(/\r\n|[\n\r\u2028\u2029]/).map((line) =>
    line
      .replace(UNPRINTABLE, (character) => (character === '\t' ? character : escapeCharacter(character)))
      .replaceAll('*/', '*\\/')
      .replace(SOURCE_MAP_LINK, '$1\\=')
      .replace(DIRECTIVE, (sign) => `${sign}\\`),
  )
}

/** A JSDoc comment with its last line break, or nothing. */
export function docComment({ doc, deprecated, attributes }: Documented, indent: string): string {
  if (!doc && deprecated === undefined && !attributes?.length) return ''
  const parts = doc ? [doc] : []
  for (const { name, args } of attributes ?? []) {
    parts.push(
      args.length > 0 ? `@${name}(${args.map((arg) => JSON.stringify(arg)).join(', ')})` : `@${name}`,
    )
  }
  if (deprecated !== undefined) parts.push(`@deprecated ${deprecated}`)
  const lines = commentLines(parts.join('\n').trim())
  if (lines.length === 1) return `${indent}/** ${lines[0]} */\n`
  let text = `${indent}/**\n`
  for (const line of lines) text += `${indent} * ${line}`.trimEnd() + '\n'
  return `${text}${indent} */\n`
}
