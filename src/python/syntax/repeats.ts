/**
 * Most imports and fields of a backend repeat others word for word. Each such text is parsed once,
 * alone, and its statements share the result. Whatever does not parse alone is read the usual way.
 */
import { memoize } from '../../model/memoize.js'
import { createCursor, detached, matchEnd } from './cursor.js'
import { NO_NOTES } from './docs.js'
import { attempt, Fault } from './fault.js'
import { fitsForm, STAND_IN } from './forms.js'
import { scanTokens } from './lexer.js'
import type { Lines } from './lines.js'
import { readStatement } from './statements.js'
import type { FieldForm, Statement } from './summary.js'
import { scanWord, startsWord } from './words.js'

/** The rest of a short line that has one statement and no comment. One with a call is seldom repeated. */
const REST = /[^\n#;({]{0,99}[^\n#;({[,\\](?=\n)/y
const MAX_REMEMBERED = 8192

function readAlone(text: string): Statement | undefined {
  const statement = attempt(() => readStatement(scanTokens(createCursor(text, 0)), NO_NOTES))
  return statement instanceof Fault ? undefined : statement
}

function readImport(text: string): Extract<Statement, { kind: 'from' }> | null {
  const statement = readAlone(text)
  return statement?.kind === 'from' ? statement : null
}

function readForm(text: string): FieldForm | null {
  const statement = readAlone(STAND_IN + text)
  if (statement?.kind !== 'assign' || !statement.annotation) return null
  const { annotation, value } = statement
  return fitsForm(annotation) && fitsForm(value) ? { annotation, value } : null
}

const importIn = memoize(MAX_REMEMBERED, readImport, detached)
const formIn = memoize(MAX_REMEMBERED, readForm, detached)

/** Takes the next line, if it is an import or a field that can be shared. */
export function readRepeat(lines: Lines, inClass: boolean): Statement | undefined {
  const { text, at } = lines
  if (!inClass) {
    const end = text.startsWith('from ', at) ? matchEnd(REST, text, at) : at
    const shared = end > at && importIn(text.slice(at, end))
    if (!shared) return undefined
    lines.takeUpTo(end)
    return { kind: 'from', at, level: shared.level, module: shared.module, names: shared.names }
  }
  if (lines.followsComment || !startsWord(text.charCodeAt(at))) return undefined
  const word = scanWord(text, at)
  const isName = word.kind === 'name' && word.end - at === word.text.length
  const end = isName && text[word.end] === ':' ? matchEnd(REST, text, word.end) : word.end
  const form = end > word.end && formIn(text.slice(word.end, end))
  if (!form) return undefined
  lines.takeUpTo(end)
  return { kind: 'field', at, name: word.text, form, doc: undefined }
}
