/** The snapshot's JSON: a line for each field, and no number lost. */

import { isRecord } from '../options/kinds.js'

/** JSON has no infinity or negative zero. A backend's own `$number` key gets one more `$`. */
function escapeNumbers(_key: string, value: unknown): unknown {
  if (Object.is(value, -0)) return { $number: '-0' }
  if (typeof value === 'number' && !Number.isFinite(value)) return { $number: String(value) }
  return renameKeys(value, /^\$+number$/, (key) => `$${key}`)
}

function unescapeNumbers(_key: string, value: unknown): unknown {
  if (isRecord(value) && '$number' in value) return Number(value['$number'])
  return renameKeys(value, /^\$\$+number$/, (key) => key.slice(1))
}

function renameKeys(value: unknown, pattern: RegExp, rename: (key: string) => string): unknown {
  if (!isRecord(value) || !Object.keys(value).some((key) => pattern.test(key))) return value
  return Object.fromEntries(
    Object.entries(value).map(([key, inner]) => [pattern.test(key) ? rename(key) : key, inner]),
  )
}

/** The items of these lists get a line each, so that a diff shows which one changed. */
const LISTS = new Set(['declarations', 'routes', 'fields', 'members', 'parameters', 'responses'])
const BLOCKS = new Set(['', 'declarations', 'routes', 'output', 'input'])

function print(value: unknown, key: string, indent: string): string {
  const inner = `${indent}  `
  const block = (open: string, lines: string[], close: string): string =>
    `${open}\n${lines.map((line) => inner + line).join(',\n')}\n${indent}${close}`
  if (Array.isArray(value) && value.length > 0 && LISTS.has(key))
    return block(
      '[',
      value.map((item) => print(item, key, inner)),
      ']',
    )
  if (!isRecord(value) || !BLOCKS.has(key)) return JSON.stringify(value, escapeNumbers)
  const lines = Object.entries(value).map(
    ([name, each]) => `${JSON.stringify(name)}: ${print(each, name, inner)}`,
  )
  return block('{', lines, '}')
}

export const printJson = (document: object): string => `${print(document, '', '')}\n`

export const parseJson = (text: string): unknown => JSON.parse(text, unescapeNumbers)

export const isSameJson = (a: unknown, b: unknown): boolean =>
  JSON.stringify(a, escapeNumbers) === JSON.stringify(b, escapeNumbers)
