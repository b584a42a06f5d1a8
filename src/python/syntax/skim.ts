import {
  closeBracket,
  type Cursor,
  matchEnd,
  openBracket,
  passComment,
  passContinuation,
  rejectOpenBracket,
} from './cursor.js'
import { missingAfter, strayCharacter } from './fault.js'
import { scanHole } from './lexer.js'
import { scanString, STRING_PREFIX } from './strings.js'

const ORDINARY = /[^\n'"#\\()[\]{}$?`]*/y
const ORDINARY_IN_BRACKETS = /[^'"#\\()[\]{}$?`]*/y
const SHORT_LAST_WORD = /(?<![\w\x80-\uffff])[a-z]{1,2}$/i
/** `*` and `.` are absent because of `import *`, `1.` and `...`. */
const NEVER_LAST = '=+-/%&|^<>~@'

/**
 * Passes a logical line of a function body without making tokens, though it checks brackets and
 * strings. Returns the offset just past its last character of code.
 */
export function skimLine(cursor: Cursor): number {
  const { text, brackets } = cursor
  let end = cursor.at
  for (;;) {
    const from = cursor.at
    const at = (cursor.at = matchEnd(brackets.length > 0 ? ORDINARY_IN_BRACKETS : ORDINARY, text, from))
    const character = text[at]
    switch (character) {
      case '(':
      case '[':
      case '{':
        openBracket(cursor)
        break
      case ')':
      case ']':
      case '}':
        closeBracket(cursor)
        end = cursor.at
        break
      case '"':
      case "'":
        scanString(cursor, prefixBefore(text, from, at), scanHole)
        end = cursor.at
        break
      case '#':
      case '\\':
        end = codeEnd(text, from, at) ?? end
        if (character === '#') passComment(cursor)
        else passContinuation(cursor)
        break
      case '\n':
      case undefined:
        rejectOpenBracket(cursor)
        end = codeEnd(text, from, at) ?? end
        if (NEVER_LAST.includes(text.charAt(end - 1))) throw missingAfter(text.charAt(end - 1), end)
        return end
      default:
        throw strayCharacter(text, at)
    }
  }
}

function prefixBefore(text: string, from: number, quote: number): string {
  if (quote === from || text.charAt(quote - 1) < 'A') return ''
  const word = SHORT_LAST_WORD.exec(text.slice(Math.max(from, quote - 3), quote))?.[0] ?? ''
  return STRING_PREFIX.test(word) ? word.toLowerCase() : ''
}

/** The end of a stretch without its trailing space, unless it is all space. */
function codeEnd(text: string, from: number, to: number): number | undefined {
  let end = to
  while (end > from && text.charCodeAt(end - 1) <= 32) end--
  return end > from ? end : undefined
}
