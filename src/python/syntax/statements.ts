/** Statements without a block. */
import type { Notes } from './docs.js'
import { readExpression, toExpression } from './expressions.js'
import { Fault } from './fault.js'
import { childOf, type Shape, statementShape } from './grammar.js'
import { readImport } from './imports.js'
import { checkTarget, readItems } from './lists.js'
import { readTypeParameters } from './parameters.js'
import { encloseTuples, isGrouped, regroupOperators } from './regroup.js'
import type { Assignment, Expression, Statement, TypeStatement } from './summary.js'
import { after, indexOfKind, rejectTrailingComma, split, tokenAt, type Tokens, unexpected } from './tokens.js'

const CONSTANTS = new Set(['string', 'number', 'boolean', 'none', 'ellipsis', 'opaque'])

/** Checks a statement, and returns it unless a summary leaves it out. */
export function readStatement(tokens: Tokens, notes: Notes): Statement | undefined {
  const first = tokenAt(tokens, 0)
  switch (first.kind) {
    case 'import':
    case 'from':
      return readImport(tokens)
    case 'return':
      return { kind: 'return', at: first.at, value: tokens[1] && readItems(after(tokens, 0), readExpression) }
    case 'del':
      return {
        kind: 'delete',
        at: first.at,
        targets: split(after(tokens, 0)).map((item) => checkTarget(readExpression(item))),
      }
    case 'break':
    case 'continue':
      readOperands(tokens)
      return { kind: first.kind, at: first.at }
    case 'global':
    case 'nonlocal': {
      const names = readOperands(tokens).flatMap((each) => (each.kind === 'name' ? each.id : []))
      return { kind: first.kind, at: first.at, names }
    }
    case 'raise':
      return { kind: 'raise', at: first.at, value: readOperands(tokens)[0] }
    case 'pass':
    case 'assert':
      readOperands(tokens)
      return undefined
    default:
      return readSoftKeyword(tokens, notes) ?? readAssignmentOrCall(tokens, notes)
  }
}

/** The expressions that follow the keyword of a simple statement. */
function readOperands(written: Tokens): Expression[] {
  const tokens = regroupOperators(written)
  const { type, children } = statementShape(tokens)
  const operands = children.map((child) => toExpression(child, tokens))
  rejectTrailingComma(tokens)
  // The grammar also takes Python 2's `raise A, b`, and any number of items after `assert`.
  const comma = indexOfKind(tokens, ',')
  if (comma < 0 || type === 'ScopeStatement') return operands
  const surplus = tokens[type === 'AssertStatement' ? indexOfKind(tokens, ',', comma + 1) : comma]
  if (surplus) throw unexpected(surplus)
  return operands
}

/** A statement that starts with a word which is a name anywhere else. */
function readSoftKeyword(tokens: Tokens, notes: Notes): Statement | undefined {
  const first = tokenAt(tokens, 0)
  const next = tokens[1]?.kind
  if (first.text === 'lazy' && (next === 'import' || next === 'from')) return readImport(tokens.slice(1))
  if (first.text === 'type' && next === 'name')
    return readTypeStatement(tokens.with(0, { ...first, kind: 'type' }), notes)
  if ((first.text === 'print' || first.text === 'exec') && (next === 'string' || next === 'name')) {
    throw new Fault(
      `This is the \`${first.text}\` statement of Python 2. Write \`${first.text}(…)\`.`,
      first.at,
    )
  }
  return undefined
}

function readTypeStatement(written: Tokens, notes: Notes): TypeStatement {
  const tokens = regroupOperators(written)
  const shape = statementShape(tokens)
  const { text: name, at } = tokenAt(tokens, 1)
  return {
    kind: 'type',
    at,
    name,
    typeParams: readTypeParameters(tokens[2]?.kind === '[' ? tokens[2] : undefined, readExpression),
    value: toExpression(childOf(shape, -1), tokens),
    doc: notes.doc,
    directive: notes.directive,
  }
}

function readAssignmentOrCall(written: Tokens, notes: Notes): Statement | undefined {
  const grouped = isGrouped(written)
  const tokens = grouped ? written : regroupOperators(encloseTuples(written))
  const shape = statementShape(tokens)
  const first = tokenAt(tokens, 0)
  const { at } = first
  // With tuples enclosed, these are left only where they are not valid.
  const comma = grouped ? undefined : tokens.find(({ kind }) => kind === ',')
  if (comma || first.kind === '*') throw unexpected(comma ?? first)
  switch (shape.type) {
    case 'AssignStatement':
      return toAssignment(shape, tokens, notes)
    case 'UpdateStatement': {
      const target = checkTarget(toExpression(childOf(shape, 0), tokens), false)
      const operator = tokenAt(tokens, childOf(shape, 0).last + 1).kind.slice(0, -1)
      return { kind: 'augment', at, target, operator, value: toExpression(childOf(shape, 1), tokens) }
    }
    case 'ExpressionStatement': {
      const value = toExpression(childOf(shape, 0), tokens)
      return CONSTANTS.has(value.kind) ? undefined : { kind: 'expression', at, value }
    }
    default:
      throw unexpected(first)
  }
}

function toSide(side: Shape, tokens: Tokens): Expression {
  const previous = side.first > 0 ? tokens[side.first - 1] : undefined
  if (previous?.kind === '*') throw unexpected(previous)
  return toExpression(side, tokens)
}

function toAssignment(shape: Shape, tokens: Tokens, notes: Notes): Assignment {
  const { children } = shape
  const typed = children[1]?.type === 'TypeDef' ? children[1] : undefined
  const surplus = typed && children.length > 3 && children[3]
  if (surplus) throw unexpected(tokenAt(tokens, surplus.first - 1))
  const targets = typed
    ? [checkTarget(toSide(childOf(shape, 0), tokens), false)]
    : children.slice(0, -1).map((side) => checkTarget(toSide(side, tokens)))
  return {
    kind: 'assign',
    at: tokenAt(tokens, 0).at,
    targets,
    annotation: typed && toExpression(childOf(typed, 0), tokens),
    value: typed && children.length === 2 ? undefined : toSide(childOf(shape, -1), tokens),
    doc: notes.doc,
    directive: notes.directive,
  }
}
