/** Users' text as Python strings, docstrings and comments, in which it can be nothing but text. */

import { isJsonArray } from '../../model/build.js'
import type { Documented, Json } from '../../model/types.js'

export const LINE_WIDTH = 88

/** Controls, invisible marks, line separators and halves of surrogate pairs. */
const UNPRINTABLE = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu
const SHORT_ESCAPES: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' }

function escapeUnprintable(text: string): string {
  return text.replace(UNPRINTABLE, (char) => {
    const hex = (char.codePointAt(0) ?? 0).toString(16)
    return (
      SHORT_ESCAPES[char] ?? (hex.length > 4 ? `\\U${hex.padStart(8, '0')}` : `\\u${hex.padStart(4, '0')}`)
    )
  })
}

export const stringLiteral = (text: string): string =>
  `"${escapeUnprintable(text.replace(/["\\]/g, '\\$&'))}"`

export function valueLiteral(value: Json): string {
  if (value === null) return 'None'
  if (typeof value === 'boolean') return value ? 'True' : 'False'
  if (typeof value === 'string') return stringLiteral(value)
  if (typeof value === 'number' && !Number.isFinite(value)) return `float("${value}")`
  if (typeof value === 'number') return Number.isInteger(value) ? String(BigInt(value)) : String(value)
  if (isJsonArray(value)) return `[${value.map(valueLiteral).join(', ')}]`
  return `{${Object.entries(value)
    .map(([key, item]) => `${stringLiteral(key)}: ${valueLiteral(item)}`)
    .join(', ')}}`
}

export const indent = (lines: readonly string[]): string[] => lines.map((line) => line && `    ${line}`)

/** On one line if that fits, else one item a line. */
export function bracketed(open: string, items: readonly string[], close: string): string[] {
  const line = `${open}${items.join(', ')}${close}`
  return line.length <= LINE_WIDTH ? [line] : [open, ...indent(items.map((item) => `${item},`)), close]
}

function docLines({ doc, deprecated, attributes = [] }: Documented): string[] {
  const tags = attributes.map(
    ({ name, args }) => `@${name}${args.length > 0 ? `(${JSON.stringify(args).slice(1, -1)})` : ''}`,
  )
  const notice = deprecated === undefined ? '' : deprecated ? `Deprecated: ${deprecated}` : 'Deprecated.'
  // Python cannot create a class whose docstring holds half a surrogate pair.
  const text = [doc?.trim(), notice, tags.join('\n')]
    .filter(Boolean)
    .join('\n\n')
    .replace(/\p{Cs}/gu, '\uFFFD')
  return text ? text.split(/\r\n|\n/).map((line) => line.trimEnd()) : []
}

export function docstring(documented: Documented): string[] {
  const lines = docLines(documented).map((line) => escapeUnprintable(line.replace(/\\|"(?="")/g, '\\$&')))
  const [first, ...rest] = lines
  if (first === undefined) return []
  return rest.length === 0 && !first.endsWith('"') ? [`"""${first}"""`] : [`"""${first}`, ...rest, '"""']
}

/** For places where no docstring can stand. The colon keeps tools from taking the text for a directive. */
export const docComment = (documented: Documented): string[] =>
  docLines(documented).map((line) => `#: ${escapeUnprintable(line)}`.trimEnd())
