/**
 * Most imports and fields of a backend repeat others word for word. Each such text is parsed once,
 * alone, and its statements share the result. Whatever does not parse alone is read the usual way.
 */
import { copyOf, createCursor, matchEnd } from './cursor.js'
import { NO_NOTES } from './docs.js'
import { attempt, Fault } from './fault.js'
import { scanTokens } from './lexer.js'
import type { Lines } from './lines.js'
import { readStatement } from './statements.js'
import type { Assignment, Expression, FieldForm, FieldStatement, Statement } from './summary.js'
import { scanWord, startsWord } from './words.js'

/** The rest of a short line that has one statement and no comment. One with a call is seldom repeated. */
const REST = /[^\n#;({]{0,99}[^\n#;({[,\\](?=\n)/y
const MAX_REMEMBERED = 8192

/** `null` for a text that is no statement of the kind. */
function remembering<Result>(read: (statement: Statement | undefined) => Result | null, before = '') {
  const known = new Map<string, Result | null>()
  return (text: string, from: number, to: number): Result | null => {
    let result = known.get(text.slice(from, to))
    if (result === undefined) {
      const own = copyOf(text, from, to)
      const statement = attempt(() => readStatement(scanTokens(createCursor(before + own, 0)), NO_NOTES))
      if (known.size === MAX_REMEMBERED) known.clear()
      known.set(own, (result = statement instanceof Fault ? null : read(statement)))
    }
    return result
  }
}

const importIn = remembering((statement) => (statement?.kind === 'from' ? statement : null))

/** For the name, which is no part of a form. */
const STAND_IN = '_'

const formIn = remembering((statement): FieldForm | null => {
  if (statement?.kind !== 'assign' || !statement.annotation) return null
  const { annotation, value } = statement
  return shifted(annotation, 0) && (!value || shifted(value, 0)) ? { annotation, value } : null
}, STAND_IN)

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

/** A copy at other offsets, if the expression is of the simple kinds that a form may hold. */
function shifted(node: Expression, by: number): Expression | undefined {
  const at = node.at + by
  switch (node.kind) {
    case 'name':
      return { kind: node.kind, at, id: node.id }
    case 'none':
    case 'ellipsis':
      return { kind: node.kind, at }
    case 'string':
    case 'number':
    case 'boolean':
      return { ...node, at }
    case 'list':
      return node.items.length === 0 ? { ...node, at } : undefined
    case 'attribute': {
      const object = shifted(node.object, by)
      return object && { kind: node.kind, at, object, name: node.name }
    }
    case 'subscript': {
      const object = shifted(node.object, by)
      const args = allShifted(node.args, by)
      return object && args && { kind: node.kind, at, object, args }
    }
    case 'binary': {
      const operands = allShifted(node.operands, by)
      return operands && { kind: node.kind, at, operator: node.operator, operands }
    }
    default:
      return undefined
  }
}

function allShifted(nodes: readonly Expression[], by: number): Expression[] | undefined {
  const copies = nodes.map((node) => shifted(node, by))
  return copies.every((copy) => copy !== undefined) ? copies : undefined
}

/** A part of a field's form, at the field's own place. */
export function partOf({ at, name }: FieldStatement, part: Expression): Expression {
  const copy = shifted(part, at + name.length - STAND_IN.length)
  if (!copy) throw new RangeError(`A form cannot hold a ${part.kind}`)
  return copy
}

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
