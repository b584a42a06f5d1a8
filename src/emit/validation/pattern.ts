/**
 * Turns a pattern of Python's `re` or of Rust's `regex`, which Pydantic uses, into one for JavaScript's
 * `u` mode. A pattern that cannot be carried over is left out: a validator must not refuse good data.
 */

export interface Pattern {
  readonly source: string
  /** Besides `u`. */
  readonly flags: string
}

const LEADING_FLAGS = /^(?:\(\?[a-zA-Z]+\))+/
const TOKEN =
  /\\[pPx]\{[^}]*\}|\\U[\da-fA-F]{8}|\\.|\(\?P<|\(\?P=\w+\)|\(\?[a-zA-Z-]|\{\d*,\d*\}|\{\d+\}|\[\^?\]?|&&|--|~~|./gsu

/** In both source languages these classes cover all of Unicode. */
const WORD = String.raw`\p{L}\p{M}\p{N}\p{Pc}`
const ANYWHERE: Readonly<Record<string, string>> = {
  '\\d': String.raw`\p{Nd}`,
  '\\D': String.raw`\P{Nd}`,
  '\\a': String.raw`\x07`,
}
const OUTSIDE_CLASS: Readonly<Record<string, string>> = {
  '\\w': `[${WORD}]`,
  '\\W': `[^${WORD}]`,
  '\\b': `(?:(?<=[${WORD}])(?![${WORD}])|(?<![${WORD}])(?=[${WORD}]))`,
  '\\B': `(?:(?<=[${WORD}])(?=[${WORD}])|(?<![${WORD}])(?![${WORD}]))`,
  '\\A': '^',
  '\\Z': '$',
  '\\z': '$',
  '(?P<': '(?<',
  '{': '\\{',
  '}': '\\}',
  ']': '\\]',
}

/** `u` mode refuses to escape what needs no escape. */
function translateEscape(token: string): string {
  if (token.startsWith('\\x{')) return `\\u${token.slice(2)}`
  if (/^\\U./.test(token)) return `\\u{${token.slice(2)}}`
  if (/^\\p\{[A-Z][a-z]{2,}\}$/i.test(token) && !compiles(token)) return token.replace('{', '{Script=')
  return /^\\(?:[A-Za-z\d^$\\.*+?()[\]{}|/])/.test(token) ? token : token.slice(1)
}

function insideClass(token: string): string | undefined {
  // Nested classes and set operations mean one thing to Rust and another to Python.
  if (/^(?:\[|&&|--|~~|\\W)/.test(token)) return undefined
  if (token === '\\w') return WORD
  return token.startsWith('\\') && token !== '\\-' ? translateEscape(token) : token
}

function outsideClass(token: string, flags: string): string | undefined {
  // Flags for a part of the pattern work only in the newest engines.
  if (/^\(\?[a-zA-Z-]$/.test(token)) return undefined
  if (token === '.') return flags.includes('s') ? String.raw`[\s\S]` : String.raw`[^\n]`
  if (token.startsWith('(?P=')) return `\\k<${token.slice(4, -1)}>`
  if (token.startsWith('{,')) return `{0${token.slice(1)}`
  if (token.startsWith('[')) return token.replace(']', '\\]')
  return OUTSIDE_CLASS[token] ?? (token.startsWith('\\') ? translateEscape(token) : token)
}

function compiles(source: string): boolean {
  try {
    return new RegExp(source, 'u').unicode
  } catch {
    return false
  }
}

export function translatePattern(pattern: string): Pattern | undefined {
  const leading = LEADING_FLAGS.exec(pattern)?.[0] ?? ''
  if (/[^(?)imsu]/.test(leading)) return undefined
  let source = ''
  let inClass = false
  for (const [token] of pattern.slice(leading.length).matchAll(TOKEN)) {
    const text = ANYWHERE[token] ?? (inClass ? insideClass(token) : outsideClass(token, leading))
    if (text === undefined) return undefined
    source += text
    inClass = inClass ? token !== ']' : token.startsWith('[')
  }
  const flags = ['i', 'm'].filter((flag) => leading.includes(flag)).join('')
  return compiles(source) ? { source, flags } : undefined
}
