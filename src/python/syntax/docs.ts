import type { Assignment } from './summary.js'

/** What the comments round a line say of its statements. */
export type Notes = Pick<Assignment, 'doc' | 'directive'>

export const NO_NOTES: Notes = { doc: undefined, directive: undefined }

const DIRECTIVE = /#\s*py-interfaces:\s*(export|ignore)\b/

/** As `inspect.cleandoc`. */
export function cleanDoc(text: string): string {
  const expanded = text.includes('\t') ? expandTabs(text) : text
  if (!expanded.includes('\n')) return expanded.trimStart()
  const lines = expanded.split('\n')
  let margin = Infinity
  for (let index = 1; index < lines.length; index++) {
    const indent = lines[index]?.search(/\S/) ?? -1
    if (indent >= 0 && indent < margin) margin = indent
  }
  const cut = margin === Infinity ? 0 : margin
  const cleaned = lines.map((line, index) => (index === 0 ? line.trimStart() : line.slice(cut)))
  while (cleaned.at(-1) === '') cleaned.pop()
  return cleaned.slice(Math.max(0, cleaned.findIndex(Boolean))).join('\n')
}

function expandTabs(text: string): string {
  return text.replace(/[^\t\n\r]*\t?/g, (stretch) =>
    stretch.endsWith('\t') ? stretch.slice(0, -1) + ' '.repeat(8 - ((stretch.length - 1) % 8)) : stretch,
  )
}

/** Comments within or after a line outrank those directly above it. */
export function readNotes(above: readonly string[], beside: readonly string[]): Notes {
  if (above.length === 0 && beside.length === 0) return NO_NOTES
  const word = DIRECTIVE.exec([...beside, ...above].join('\n'))?.[1]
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
