/** Block structure: which lines belong to which statement. */
import { NONE } from '../../model/build.js'
import { cleanDoc, NO_NOTES, type Notes } from './docs.js'
import { readExpression } from './expressions.js'
import { Fault, missingColon } from './fault.js'
import {
  checkBareHeader,
  readCaseHeader,
  readExceptHeader,
  readWithHeader,
  readClassHeader,
  readFunctionHeader,
} from './headers.js'
import type { Line, Lines } from './lines.js'
import { compact, readItems, readLoop } from './lists.js'
import { docstringOf } from './literals.js'
import { readRepeat } from './repeats.js'
import { readStatement } from './statements.js'
import type { Case, ClassStatement, Expression, FunctionStatement, Handler, Statement } from './summary.js'
import { after, before, indexOfKind, split, tokenAt, type Tokens, unexpected } from './tokens.js'

/** Where reading has got to. */
interface Place {
  readonly lines: Lines
  readonly level: number
  /** How many `elif` branches the summary has nested this in. */
  readonly elifs: number
}

interface Block {
  readonly statements: Statement[]
  doc: string | undefined
  /** What a string would document, if one came next. */
  documented: { doc?: string | undefined } | undefined
}

/** A line that opens a block, cut at its colon. */
interface Clause {
  readonly header: Tokens
  /** The block, when it is on the same line. */
  readonly inline: Tokens
}

/** Each `elif` is a level in the summary, and those who read one recurse. */
const MAX_ELIFS = 1000

const ELIF = /elif(?![\w\x80-\uffff])/y
const ELSE = /else(?![\w\x80-\uffff])/y
const EXCEPT = /except(?![\w\x80-\uffff])/y
const FINALLY = /finally(?![\w\x80-\uffff])/y
const AFTER_DECORATOR = /@|(?:class|def|async)(?![\w\x80-\uffff])/y
const MAYBE_DOCSTRING = /[ru]?['"]|\(/iy

export function readModule(lines: Lines): readonly Statement[] {
  return readBlock({ lines, level: 0, elifs: 0 }).statements
}

function createBlock(): Block {
  const statements: Statement[] = []
  const block: Block = { statements, doc: undefined, documented: undefined }
  block.documented = block
  return block
}

function addStatement(block: Block, statement: Statement | undefined): void {
  if (statement) block.statements.push(statement)
  block.documented =
    statement?.kind === 'field' || statement?.kind === 'assign' || statement?.kind === 'type'
      ? statement
      : undefined
}

function addDocstring(block: Block, text: string): void {
  if (block.documented) block.documented.doc = cleanDoc(text)
  block.documented = undefined
}

function readBlock(place: Place, inClass = false): Block {
  const { lines, level } = place
  const block = createBlock()
  while (lines.level() === level) {
    const doc = lines.readDocstring()
    const repeat = doc === undefined ? readRepeat(lines, inClass) : undefined
    if (doc !== undefined) addDocstring(block, doc)
    else if (repeat) addStatement(block, repeat)
    else {
      const line = lines.read()
      const compound = readCompound(place, line)
      if (!compound) addSimpleStatements(block, line)
      else {
        block.statements.push(compound)
        block.documented = undefined
      }
    }
  }
  return block
}

function addSimpleStatement(block: Block, tokens: Tokens, notes: Notes): void {
  const text = tokens.length === 1 ? docstringOf(tokens) : undefined
  if (text === undefined) addStatement(block, readStatement(tokens, notes))
  else addDocstring(block, text)
}

function addSimpleStatements(block: Block, { tokens, notes }: Line): void {
  if (indexOfKind(tokens, ';') < 0) addSimpleStatement(block, tokens, notes)
  else for (const item of split(tokens, ';')) addSimpleStatement(block, item, notes)
}

function toClause(line: Line): Clause {
  const tokens = line.tokens[0]?.kind === 'async' ? after(line.tokens, 0) : line.tokens
  const colon = indexOfKind(tokens, ':')
  if (colon < 0) throw missingColon(tokenAt(tokens, tokens.length - 1).end)
  return { header: before(tokens, colon), inline: tokens.slice(colon + 1) }
}

function nextClause({ lines, level }: Place, keyword: RegExp): Clause | undefined {
  return lines.startsWith(level, keyword) ? toClause(lines.read()) : undefined
}

function readSuite({ lines, level, elifs }: Place, { inline }: Clause, inClass = false): Block {
  if (inline.length === 0) return readBlock({ lines, level: level + 1, elifs }, inClass)
  const block = createBlock()
  // The comments of the line are the header's.
  addSimpleStatements(block, { tokens: inline, notes: NO_NOTES })
  return block
}

/** The block of the `else` or `finally` that comes next, if one does. */
function readOptional(place: Place, keyword: RegExp): Statement[] | undefined {
  const clause = nextClause(place, keyword)
  if (!clause) return undefined
  checkBareHeader(clause.header)
  return readSuite(place, clause).statements
}

/** The compound statement that a line starts, if it starts one. */
function readCompound(place: Place, line: Line): Statement | undefined {
  const first = tokenAt(line.tokens, 0)
  const next = line.tokens[1]?.kind
  const isAsync = first.kind === 'async' && (next === 'def' || next === 'for' || next === 'with')
  switch (isAsync ? next : first.kind) {
    case '@':
    case 'class':
    case 'def':
      return readDefinition(place, line)
    case 'if':
      return readIf(place, toClause(line))
    case 'try':
      return readTry(place, toClause(line))
    case 'for':
    case 'while':
      return readLoopStatement(place, toClause(line))
    case 'with': {
      const clause = toClause(line)
      const items = readWithHeader(clause.header)
      return { kind: 'with', at: first.at, items, body: readSuite(place, clause).statements }
    }
    case 'elif':
    case 'else':
    case 'except':
    case 'finally':
      throw new Fault(
        `This \`${first.kind}\` continues no statement. Align it with the one it belongs to.`,
        first.at,
      )
    default:
      if (first.text !== 'match' || next === ':' || line.tokens.at(-1)?.kind !== ':') return undefined
      return readMatch(place, toClause(line))
  }
}

function readDefinition(place: Place, firstLine: Line): ClassStatement | FunctionStatement {
  const written: Expression[] = []
  let line = firstLine
  let { directive } = line.notes
  while (line.tokens[0]?.kind === '@') {
    const { at } = line.tokens[0]
    written.push(readExpression(after(line.tokens, 0)))
    if (!place.lines.startsWith(place.level, AFTER_DECORATOR)) {
      throw new Fault('No class or function follows this decorator. Add one, or remove it.', at)
    }
    line = place.lines.read()
    directive ??= line.notes.directive
  }
  const decorators = compact(written)
  const clause = toClause(line)
  if (line.tokens[0]?.kind === 'class') {
    const { at, name, typeParams, bases, keywords } = readClassHeader(clause.header)
    const { statements, doc } = readSuite(place, clause, true)
    const body = compact(statements)
    return { kind: 'class', at, name, decorators, typeParams, bases, keywords, body, doc, directive }
  }
  const { at, name, typeParams, params, returns } = readFunctionHeader(clause.header)
  const { body, doc } = skipFunctionBody(place, clause)
  const async = line.tokens[0]?.kind === 'async' || undefined
  return { kind: 'function', at, name, decorators, typeParams, params, returns, async, body, doc, directive }
}

function skipFunctionBody(
  { lines, level }: Place,
  { inline }: Clause,
): Pick<FunctionStatement, 'body' | 'doc'> {
  const last = inline.at(-1)
  if (last?.kind === ':') throw unexpected(last)
  const from = inline[0]?.at ?? lines.at
  const plain = lines.level() > level ? lines.readDocstring() : undefined
  const opening =
    plain === undefined && lines.startsWith(level + 1, MAYBE_DOCSTRING) ? lines.read().tokens : inline
  lines.skipBelow(level)
  const text = plain ?? docstringOf(split(opening, ';')[0] ?? NONE)
  return { body: { from, to: lines.end, parsed: undefined }, doc: text && cleanDoc(text) }
}

function readIf(outer: Place, opening: Clause): Statement {
  let place = outer
  const readBranch = (clause: Clause): { at: number; test: Expression; body: readonly Statement[] } => ({
    at: tokenAt(clause.header, 0).at,
    test: readExpression(after(clause.header, 0)),
    body: readSuite(place, clause).statements,
  })
  const first = readBranch(opening)
  const others = []
  for (let clause = nextClause(place, ELIF); clause; clause = nextClause(place, ELIF)) {
    if (place.elifs === MAX_ELIFS) {
      const message = `This is more than ${MAX_ELIFS} \`elif\` branches deep. Use a dictionary or \`match\`.`
      throw new Fault(message, tokenAt(clause.header, 0).at, 'limit-exceeded')
    }
    place = { ...place, elifs: place.elifs + 1 }
    others.push(readBranch(clause))
  }
  let otherwise: readonly Statement[] = readOptional(place, ELSE) ?? NONE
  for (const branch of others.reverse()) otherwise = [{ kind: 'if', ...branch, otherwise }]
  return { kind: 'if', ...first, otherwise }
}

function readTry(place: Place, opening: Clause): Statement {
  const { at } = tokenAt(opening.header, 0)
  checkBareHeader(opening.header)
  const { statements } = readSuite(place, opening)
  const handlers: Handler[] = []
  for (let clause = nextClause(place, EXCEPT); clause; clause = nextClause(place, EXCEPT)) {
    handlers.push({ ...readExceptHeader(clause.header), body: readSuite(place, clause).statements })
  }
  const otherwise = handlers.length > 0 ? readOptional(place, ELSE) : undefined
  const final = readOptional(place, FINALLY)
  if (handlers.length === 0 && !final)
    throw new Fault('This `try` has no `except` or `finally`. Add one.', at)
  return { kind: 'try', at, body: statements, handlers, otherwise: otherwise ?? NONE, final: final ?? NONE }
}

function readLoopStatement(place: Place, clause: Clause): Statement {
  const { kind, at } = tokenAt(clause.header, 0)
  const rest = after(clause.header, 0)
  const head =
    kind === 'for'
      ? ({ kind, ...readLoop(rest, readExpression) } as const)
      : ({ kind: 'while', test: readExpression(rest) } as const)
  return {
    ...head,
    at,
    body: readSuite(place, clause).statements,
    otherwise: readOptional(place, ELSE) ?? NONE,
  }
}

function readMatch(outer: Place, { header, inline }: Clause): Statement {
  const subject = readItems(after(header, 0), readExpression)
  if (inline[0]) throw unexpected(inline[0])
  const place = { ...outer, level: outer.level + 1 }
  const cases: Case[] = []
  while (place.lines.level() === place.level) {
    const line = place.lines.read()
    const first = tokenAt(line.tokens, 0)
    if (first.text !== 'case') throw unexpected(first)
    const clause = toClause(line)
    cases.push({ ...readCaseHeader(clause.header), body: readSuite(place, clause).statements })
  }
  return { kind: 'match', at: tokenAt(header, 0).at, subject, cases }
}
