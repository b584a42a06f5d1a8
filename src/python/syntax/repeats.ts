/**
 * Most imports and fields of a backend repeat others word for word. Each such text is parsed once,
 * alone, and its statements share the result. Whatever does not parse alone is read the usual way.
 */
import { createCursor, matchEnd } from './cursor.js'
import { NO_NOTES } from './docs.js'
import { attempt, Fault } from './fault.js'
import { scanTokens } from './lexer.js'
import type { Lines } from './lines.js'
import { readStatement } from './statements.js'
import type { Assignment, Expression, FieldForm, FieldStatement, Statement } from './summary.js'
import { scanWord, startsWord } from './words.js'

/** The rest of a short line that has one statement and no comment, and does not plainly go on below. */
const REST = /[^\n#;]{0,99}[^\n#;([{,\\"'](?=\n)|[^\n#;]{0,98}[^\n#;"']["'](?=\n)/y
const MAX_REMEMBERED = 8192

/** `null` for a text that is no statement of the kind. */
function remembering<Result>(read: (statement: Statement | undefined) => Result | null, before = '') {
  const known = new Map<string, Result | null>()
  return (text: string, from: number, to: number): Result | null => {
    const key = text.slice(from, to)
    let result = known.get(key)
    if (result === undefined) {
      // A copy, since a slice would keep the whole text alive.
      const alone = [before, key].join(' ').trimStart()
      const statement = attempt(() => readStatement(scanTokens(createCursor(alone, 0)), NO_NOTES))
      if (known.size === MAX_REMEMBERED) known.clear()
      known.set(alone.slice(-key.length), (result = statement instanceof Fault ? null : read(statement)))
    }
    return result
  }
}

const importIn = remembering((statement) => (statement?.kind === 'from' ? statement : null))

const formIn = remembering((statement): FieldForm | null => {
  if (statement?.kind !== 'assign' || !statement.annotation) return null
  return { annotation: statement.annotation, value: statement.value }
}, '_')

/** Takes the next line, if it is an import or a field that can be shared. */
export function readRepeat(lines: Lines, inClass: boolean): Statement | undefined {
  const { text, at } = lines
  if (!inClass) {
    const end = text.startsWith('from ', at) ? matchEnd(REST, text, at) : at
    const shared = end > at && importIn(text, at, end)
    if (!shared) return undefined
    lines.takeUpTo(end)
    return { kind: 'from', at, level: shared.level, module: shared.module, names: shared.names }
  }
  if (lines.followsComment || !startsWord(text.charCodeAt(at))) return undefined
  const word = scanWord(text, at)
  const isName = word.kind === 'name' && word.end - at === word.text.length
  const end = isName && text[word.end] === ':' ? matchEnd(REST, text, word.end) : word.end
  const form = end > word.end && formIn(text, word.end, end)
  if (!form) return undefined
  lines.takeUpTo(end)
  return { kind: 'field', at, name: word.text, form, doc: undefined }
}

function shifted<Part>(part: Part, by: number): Part {
  if (typeof part !== 'object' || part === null) return part
  if (Array.isArray(part)) return (part.length > 0 ? part.map((item) => shifted(item, by)) : part) as Part
  const copy: Record<string, unknown> = { ...(part as object) }
  for (const key in copy) {
    const value = copy[key]
    if (key === 'at') copy[key] = Number(value) + by
    else if (typeof value === 'object') copy[key] = shifted(value, by)
  }
  return copy as Part
}

/** A part of a field's form, at the field's own place. */
export const partOf = ({ at, name }: FieldStatement, part: Expression): Expression =>
  shifted(part, at + name.length - 2)

export function assignmentOf(field: FieldStatement): Assignment {
  const { at, name, form, doc } = field
  return {
    kind: 'assign',
    at,
    targets: [{ kind: 'name', at, id: name }],
    annotation: partOf(field, form.annotation),
    value: form.value && partOf(field, form.value),
    doc,
    directive: undefined,
  }
}
