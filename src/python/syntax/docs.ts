import type { Line } from './lines.js'
import type { Assignment } from './summary.js'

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

/** Sphinx's `#:` comments: those beside a line, or else those above it. */
export function commentDoc({ above, beside }: Line): string | undefined {
  return joinDocComments(beside) ?? joinDocComments(above)
}

function joinDocComments(comments: readonly string[]): string | undefined {
  if (comments.length === 0) return undefined
  const lines = comments
    .filter((comment) => comment.startsWith('#:'))
    .map((comment) => comment.slice(2).trimEnd())
  return cleanDoc(`\n${lines.join('\n')}`) || undefined
}

export function directiveOf({ above, beside }: Line): Assignment['directive'] {
  if (above.length === 0 && beside.length === 0) return undefined
  const word = DIRECTIVE.exec([...beside, ...above].join('\n'))?.[1]
  return word === 'export' || word === 'ignore' ? word : undefined
}
