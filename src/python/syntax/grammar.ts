/**
 * The one place that calls Lezer. It is shown a phrase at a time: a statement or an expression in
 * which every name is `a`, every literal `0` and every bracket as good as empty. So spelt, valid
 * Python stays clear of the grammar's gaps, and a whole backend has only a few hundred different
 * phrases, each of which is parsed once.
 */
import type { SyntaxNode, Tree } from '@lezer/common'
import { parser } from '@lezer/python'
import { MAX_NESTING } from '../../model/diagnostics.js'
import { tooDeep } from './fault.js'
import { incomplete, isOperand, tokenAt, type Tokens, unexpected } from './tokens.js'

/** A node of Lezer's tree, placed by token so that it serves every phrase of the same spelling. */
export interface Shape {
  readonly type: string
  readonly first: number
  readonly last: number
  /** Without keywords and punctuation. An expression of one token has none. */
  readonly children: readonly Shape[]
}

/** The text that makes a phrase into a program. */
interface Frame {
  readonly before: string
  readonly after: string
}

/** Shapes by frame and then by the kind of each token, so that finding one builds no key. */
interface Memo {
  shape: Shape | undefined
  readonly next: Map<Frame | string, Memo>
}

const STATEMENT: Frame = { before: '', after: '\n' }
const HEADER: Frame = { before: '', after: ':pass\n' }
const EXPRESSION: Frame = { before: 'while ', after: ':pass\n' }

const LITERALS = new Set(['number', 'string', 'run', 'None', 'True', 'False'])

const SPELLINGS = new Map([
  ['name', 'a '],
  ...[...LITERALS].map((kind) => [kind, '0 '] as const),
  ['(', '(a)'],
  ['[', '[a]'],
  ['{', '{}'],
  ['lambda', 'lambda:'],
  // The grammar lets `await` take all that follows it, whereas it binds like a sign.
  ['await', '~'],
])

/** Lezer breaks off a chain not much longer than this. Each link of `a if b else …` is four tokens. */
const MAX_CHAIN_TOKENS = 4 * (MAX_NESTING + 2)
const MAX_REMEMBERED = 16_384
const MAX_REMEMBERED_TOKENS = 48

const strictParser = parser.configure({ strict: true })
const remembered: Memo = { shape: undefined, next: new Map() }
let rememberedCount = 0

export function statementShape(tokens: Tokens): Shape {
  return shapeOf(tokens, STATEMENT)
}

/** Of a `class` or `def`, up to its colon. */
export function headerShape(tokens: Tokens): Shape {
  return shapeOf(tokens, HEADER)
}

export function expressionShape(tokens: Tokens): Shape {
  return childOf(shapeOf(tokens, EXPRESSION), 0)
}

/** For a child that the grammar guarantees. A negative index counts from the end. */
export function childOf(shape: Shape, index: number): Shape {
  const child = shape.children[index < 0 ? shape.children.length + index : index]
  if (!child) throw new RangeError(`No child ${index} in ${shape.type}`)
  return child
}

function spell(kind: string): string {
  return SPELLINGS.get(kind) ?? `${kind} `
}

function shapeOf(tokens: Tokens, frame: Frame): Shape {
  if (tokens.length > MAX_REMEMBERED_TOKENS) return parse(tokens, frame)
  if (rememberedCount > MAX_REMEMBERED) {
    remembered.next.clear()
    rememberedCount = 0
  }
  let memo = follow(remembered, frame)
  for (let index = 0; index < tokens.length; index++) {
    const written = tokens[index]?.kind ?? ''
    const kind = LITERALS.has(written) ? 'number' : written
    memo = memo.next.get(kind) ?? follow(memo, kind)
  }
  return (memo.shape ??= parse(tokens, frame))
}

function follow(memo: Memo, step: Frame | string): Memo {
  let next = memo.next.get(step)
  if (!next) {
    memo.next.set(step, (next = { shape: undefined, next: new Map() }))
    rememberedCount++
  }
  return next
}

function parse(tokens: Tokens, frame: Frame): Shape {
  rejectLongChain(tokens)
  const source = frame.before + tokens.map(({ kind }) => spell(kind)).join('') + frame.after
  // For each character, the token that it spells. Those of the frame are out of range.
  const owners = new Int32Array(source.length + 1).fill(tokens.length).fill(-1, 0, frame.before.length)
  let offset = frame.before.length
  tokens.forEach(({ kind }, index) => owners.fill(index, offset, (offset += spell(kind).length)))
  const ownerOf = (at: number): number => owners[at] ?? tokens.length

  const progress = strictParser.startParse(source)
  let tree: Tree | null = null
  try {
    while (!tree) tree = progress.advance()
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error
    const stop = progress.parsedPos
    const offender = tokens[Math.max(0, ownerOf(source[stop] === ' ' ? stop + 1 : stop))]
    throw offender ? unexpected(offender) : incomplete(tokenAt(tokens, tokens.length - 1))
  }

  const toShape = (node: SyntaxNode, depth: number): Shape => {
    const first = ownerOf(node.from)
    const last = ownerOf(node.to - 1)
    if (depth > MAX_NESTING + 1) throw tooDeep(tokenAt(tokens, first).at)
    const children: Shape[] = []
    if (first === last && depth > 0) return { type: node.name, first, last, children }
    for (let child = node.firstChild; child; child = child.nextSibling) {
      const start = ownerOf(child.from)
      if (child.name === 'Body' && start < tokens.length) throw unexpected(tokenAt(tokens, start))
      if (start < ownerOf(child.to - 1) || isOperand(tokens[start])) children.push(toShape(child, depth + 1))
    }
    return { type: node.name, first, last, children }
  }
  return toShape(tree.topNode.firstChild ?? tree.topNode, 0)
}

function rejectLongChain(tokens: Tokens): void {
  let length = 0
  for (const token of tokens) {
    length = token.kind === ',' || token.kind === '=' ? 0 : length + 1
    if (length > MAX_CHAIN_TOKENS) throw tooDeep(token.at)
  }
}
