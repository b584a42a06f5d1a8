import { matchEnd } from './cursor.js'
import type { Assignment } from './summary.js'

/** What the comments round a line say of its statements. */
export type Notes = Pick<Assignment, 'doc' | 'directive'>

export const NO_NOTES: Notes = { doc: undefined, directive: undefined }

const DIRECTIVE = /#\s*py-interfaces:\s*(export|ignore)\b/

/** As `inspect.cleandoc`. */
export function cleanDoc(text: string): string {
  const expanded = text.includes('\t') ? expandTabs(text) : text
  if (!expanded.includes('\n')) return expanded.trimStart()
  let margin = Infinity
  for (let at = expanded.indexOf('\n') + 1; at > 0; at = expanded.indexOf('\n', at) + 1) {
    const end = matchEnd(INDENT, expanded, at)
    if (end < expanded.length && expanded[end] !== '\n') margin = Math.min(margin, end - at)
  }
  const cleaned = margin > 0 && margin < Infinity ? expanded.replace(marginPattern(margin), '\n') : expanded
  let from = matchEnd(INDENT, cleaned, 0)
  let to = cleaned.length
  while (cleaned[from] === '\n') from++
  while (to > from && cleaned[to - 1] === '\n') to--
  return cleaned.slice(from, to)
}

const INDENT = /[^\S\n]*/y
const marginPatterns: (RegExp | undefined)[] = []

const marginPattern = (margin: number): RegExp =>
  (marginPatterns[margin] ??= new RegExp(`\\n[^\\n]{0,${margin}}`, 'g'))

function expandTabs(text: string): string {
  return text.replace(/[^\t\n\r]*\t?/g, (stretch) =>
    stretch.endsWith('\t') ? stretch.slice(0, -1) + ' '.repeat(8 - ((stretch.length - 1) % 8)) : stretch,
  )
}

/** Comments within or after a line outrank those directly above it. */
export function readNotes(above: readonly string[], beside: readonly string[]): Notes {
  const comments = beside.concat(above).join('\n')
  if (!comments.includes('#:') && !comments.includes('py-interfaces:')) return NO_NOTES
  const word = DIRECTIVE.exec(comments)?.[1]
  return {
    doc: joinDocComments(beside) ?? joinDocComments(above),
    directive: word === 'export' || word === 'ignore' ? word : undefined,
  }
}

/** Sphinx's `#:` comments. */
function joinDocComments(comments: readonly string[]): string | undefined {
  const lines = comments.filter((comment) => comment.startsWith('#:'))
  return cleanDoc(lines.map((line) => `\n${line.slice(2).trimEnd()}`).join('')) || undefined
}
