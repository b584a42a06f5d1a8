/** Names and keywords. */

import { detached, matchEnd } from './cursor.js'
import { strayCharacter } from './fault.js'
import { createToken, type Token } from './tokens.js'

/** Soft keywords are names, until a statement shows them to be more. */
export const KEYWORDS = new Map(
  [
    'False',
    'None',
    'True',
    'and',
    'as',
    'assert',
    'async',
    'await',
    'break',
    'class',
    'continue',
    'def',
    'del',
    'elif',
    'else',
    'except',
    'finally',
    'for',
    'from',
    'global',
    'if',
    'import',
    'in',
    'is',
    'lambda',
    'nonlocal',
    'not',
    'or',
    'pass',
    'raise',
    'return',
    'try',
    'while',
    'with',
    'yield',
  ].map((word) => [word, word]),
)

const WORD = /[\p{XID_Start}_]\p{XID_Continue}{0,65535}/uy

const TABLE_SIZE = 4096

/** The latest word of each hash. Most words are repeats, which then need no string of their own. */
const recent = Array.from({ length: TABLE_SIZE }, () => ({ text: '', kind: '' }))

export const startsWord = (code: number): boolean =>
  (code >= 97 && code <= 122) || (code >= 65 && code <= 90) || code === 95 || code > 127

export function scanWord(text: string, at: number): Token {
  let end = at
  let hash = 0
  for (; end < text.length; end++) {
    const code = text.charCodeAt(end)
    if (code > 127) return scanForeignWord(text, at)
    if (!(
      (code >= 97 && code <= 122) ||
      (code >= 65 && code <= 90) ||
      code === 95 ||
      (code >= 48 && code <= 57)
    ))
      break
    hash = (hash * 31 + code) & (TABLE_SIZE - 1)
  }
  const word = recent[hash] ?? { text: '', kind: '' }
  if (word.text.length !== end - at || !text.startsWith(word.text, at)) {
    word.text = detached(text.slice(at, end))
    word.kind = KEYWORDS.get(word.text) ?? 'name'
  }
  return createToken(word.kind, word.text, at, end)
}

function scanForeignWord(text: string, at: number): Token {
  const end = matchEnd(WORD, text, at)
  if (end === at) throw strayCharacter(text, at)
  const word = text.slice(at, end)
  return createToken(KEYWORDS.get(word) ?? 'name', word.normalize('NFKC'), at, end)
}
