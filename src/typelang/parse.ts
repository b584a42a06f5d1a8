/** From Typelang text to a syntax tree, its doc comments and its syntax errors. */

import type { SyntaxNode, Tree } from '@lezer/common'
import { type Diagnostic, type DiagnosticCode, MAX_NESTING, type Position } from '../model/diagnostics.js'
import { createLocator } from '../model/text.js'
import { parser } from './parser.generated.js'

export interface Source {
  readonly file: string
  readonly text: string
  readonly locate: (offset: number) => Position
  /** By the offset of the token that follows the comment. */
  readonly docs: ReadonlyMap<number, string>
  /** Those without a syntax error. */
  readonly declarations: readonly SyntaxNode[]
  readonly errors: readonly Diagnostic[]
}

interface Fault {
  readonly code: DiagnosticCode
  readonly message: string
  readonly at: number
}

export const TOO_DEEP = `This type is nested more than ${MAX_NESTING} levels deep. Give a part of it a name of its own.`

/** Recovery is slow, and what follows this far after an error can wait for the next run. */
const RECOVERY_SPAN = 100_000

/** A file with more syntax errors than this is hardly Typelang, and nobody reads them all. */
const MAX_SYNTAX_ERRORS = 50

const TOKEN =
  /\/\/.*|\/\*[^]*?(?:\*\/|$)|"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|'[^'\\\n]*(?:\\.[^'\\\n]*)*'?|[\p{L}\p{N}_$]+|\S/gu

function docText(comment: string): string {
  const lines = comment.slice(3, -2).split('\n')
  const starred = lines.slice(1).every((line) => /^\s*(\*|$)/.test(line))
  return lines
    .map((line, index) => (starred && index > 0 ? line.replace(/^\s*\* ?/, '').trimEnd() : line.trim()))
    .join('\n')
    .trim()
}

/** Collects the docs, and stops at what the parser must not be given. */
function scan(text: string, docs: Map<number, string>): Fault | undefined {
  let depth = 0
  let doc = ''
  for (const { 0: token, index: at } of text.matchAll(TOKEN)) {
    if (token.startsWith('//')) continue
    if (token.startsWith('/*')) {
      if (!token.endsWith('*/') || token === '/*/') {
        return { code: 'syntax-error', message: 'This comment is never closed. End it with "*/".', at }
      }
      if (token.startsWith('/**')) doc = docText(token)
      continue
    }
    if (doc) docs.set(at, doc)
    doc = ''
    if ('{[(<'.includes(token)) depth++
    else if ('}])>'.includes(token)) depth = Math.max(depth - 1, 0)
    if (depth > MAX_NESTING) return { code: 'limit-exceeded', message: TOO_DEEP, at }
  }
  return undefined
}

function parseTree(text: string): Tree {
  const strict = parser.configure({ strict: true }).startParse(text)
  try {
    for (;;) {
      const tree = strict.advance()
      if (tree) return tree
    }
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error
    const reach = strict.parsedPos + RECOVERY_SPAN
    const end = text.indexOf('\ntype ', reach)
    return parser.parse(text.slice(0, end < 0 || end > reach + RECOVERY_SPAN ? reach + RECOVERY_SPAN : end))
  }
}

const EXPECTED: Readonly<Record<string, string>> = {
  Declaration: 'Write a declaration as: type Name = Type',
  Parameters: 'Write type parameters as: <T, U = Default>',
  Arguments: 'Separate type arguments with "," and close them with ">".',
  Object: 'Write a field as "name: Type", or close the object with "}".',
  Field: 'Write a field as "name: Type", or close the object with "}".',
  Type: 'Write a type here.',
  Member: 'Write a type here, and close every "(" with ")".',
  ArraySuffix: 'Write an array as: Type[]',
  Attribute: 'Write an attribute as @name or @name("value", 1, [true]).',
}

function syntaxFault(text: string, error: SyntaxNode): Fault {
  let context = error.parent
  while (context && !EXPECTED[context.name]) context = context.parent
  const tokens = new RegExp(TOKEN)
  tokens.lastIndex = error.from
  let found = tokens.exec(text)
  while (found && /^\/[/*]/.test(found[0])) found = tokens.exec(text)
  const token = found?.[0].slice(0, 40)
  const message =
    found && /^(["'])(?!.*\1$)/.test(found[0])
      ? 'This string is never closed. End it on the same line.'
      : `Unexpected ${token ? JSON.stringify(token) : 'end of input'}. ${EXPECTED[context?.name ?? 'Declaration']}`
  return { code: 'syntax-error', message, at: found?.index ?? text.trimEnd().length }
}

/** The first error under a node. Later ones in a declaration mostly follow from it. */
function firstError(node: SyntaxNode): SyntaxNode | undefined {
  let error: SyntaxNode | undefined
  node.cursor().iterate((inner) => {
    if (inner.type.isError) error ??= inner.node
    return !error
  })
  return error
}

export function parseSource(file: string, text: string): Source {
  const locate = createLocator(file, text)
  const docs = new Map<number, string>()
  const fatal = scan(text, docs)
  const faults = fatal ? [fatal] : []
  const declarations: SyntaxNode[] = []
  let recovering = false
  for (let node = fatal ? null : parseTree(text).topNode.firstChild; node; node = node.nextSibling) {
    const error = firstError(node)
    const fresh = node.name === 'Declaration' && /^(@|type\s)/.test(text.slice(node.from, node.from + 5))
    if (!error) declarations.push(node)
    else if (fresh || !recovering) faults.push(syntaxFault(text, error))
    if (faults.length === MAX_SYNTAX_ERRORS) break
    recovering = Boolean(error)
  }
  const errors = faults.map(({ at, ...fault }): Diagnostic => ({
    severity: 'error',
    ...fault,
    position: locate(at),
  }))
  return { file, text, locate, docs, declarations, errors }
}

export const textOf = (source: Source, node: SyntaxNode | null): string =>
  node ? source.text.slice(node.from, node.to) : ''

export function childrenOf(node: SyntaxNode | null): SyntaxNode[] {
  const nodes: SyntaxNode[] = []
  for (let child = node?.firstChild; child; child = child.nextSibling) nodes.push(child)
  return nodes
}

const ESCAPES: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t' }

/** What a word or a string says. An unknown escape keeps its backslash, so that `"\d+"` is a pattern. */
export function wordOf(source: Source, node: SyntaxNode | null): string {
  const text = textOf(source, node)
  if (node?.name !== 'String') return text
  return text
    .slice(1, -1)
    .replace(/\\(?:u([\da-fA-F]{4})|([nrt"'\\/]))/g, (_, hex: string | undefined, letter: string) =>
      hex ? String.fromCharCode(parseInt(hex, 16)) : (ESCAPES[letter] ?? letter),
    )
}
