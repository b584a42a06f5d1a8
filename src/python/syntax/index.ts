import { lineStarts, locate as locateIn } from '../../model/lines.js'
import { readModule } from './blocks.js'
import { createCursor } from './cursor.js'
import { decode, unifyLineEnds } from './decode.js'
import { readExpression } from './expressions.js'
import { attempt, Fault } from './fault.js'
import { scanTokens } from './lexer.js'
import { Lines } from './lines.js'
import { readItems } from './lists.js'
import type { Expression, FunctionStatement, Statement, Summary } from './summary.js'

export { walk } from './walk.js'
export { assignmentOf, partOf } from './forms.js'

export function summarise(bytes: Uint8Array): Summary {
  const { text, fault } = decode(bytes)
  const body = fault ? [] : attempt(() => readModule(new Lines(text)))
  if (!(body instanceof Fault)) return { text, body, fault }
  return { text, body: [], fault: { code: body.code, message: body.message, at: body.at } }
}

/** The line and column of an offset. Most modules are never asked for one. */
export const locate = (summary: Summary, at: number): ReturnType<typeof locateIn> =>
  locateIn({ lines: (summary.lines ??= lineStarts(summary.text)) }, at)

/** The statements of a function, unless they are not valid Python. */
export function parseBody(summary: Summary, { body }: FunctionStatement): readonly Statement[] | undefined {
  if (body.parsed === undefined) {
    const statements = attempt(() => readModule(new Lines(summary.text, body)))
    body.parsed = statements instanceof Fault ? null : statements
  }
  return body.parsed ?? undefined
}

/** A function is asked the same at each of its calls. */
const mentions = new WeakMap<RegExp, WeakMap<object, boolean>>()

/**
 * False if none of the words that a pattern matches occurs in a function's body, or in the file. This only
 * saves a parse: a word may stand in a comment, so the tree has to confirm it.
 */
export function mayMention(summary: Summary, words: RegExp, within?: FunctionStatement): boolean {
  let answers = mentions.get(words)
  if (!answers) mentions.set(words, (answers = new WeakMap()))
  let found = answers.get(within ?? summary)
  if (found === undefined) {
    found = words.test(within ? summary.text.slice(within.body.from, within.body.to) : summary.text)
    answers.set(within ?? summary, found)
  }
  return found
}

/** A forward reference, which may span lines. Every node is placed at the string that held it. */
export function parseExpression(text: string, at: number): Expression | undefined {
  const expression = attempt(() => {
    const source = `(${unifyLineEnds(text)}\n)`
    const [parentheses] = scanTokens(createCursor(source, 0))
    const inner = parentheses?.end === source.length ? parentheses.inner : undefined
    return inner?.length ? readItems(inner, readExpression) : undefined
  })
  if (expression instanceof Fault) return undefined
  moveTo(expression, at)
  return expression
}

function moveTo(node: unknown, at: number): void {
  if (typeof node !== 'object' || node === null) return
  if ('at' in node) node.at = at
  for (const child of Object.values(node)) moveTo(child, at)
}
