/** Finds the Typelang in a Markdown file. */

interface Block {
  readonly language: string
  /** The index of its first line. */
  readonly start: number
  readonly lines: string[]
}

const FENCE = /^([ \t>]*)(`{3,}(?=[^`]*$)|~{3,})[ \t]*([\w-]*)/
const OWN_LANGUAGES = ['tl', 'typelang']
/** Typelang has no highlighter, so people label it as TypeScript or not at all. */
const BORROWED_LANGUAGES = ['', 'ts', 'typescript']
const DECLARATION = /^[ \t]*(@.*)?\btype\s+\S+\s*[=<,]/

function fencedBlocks(lines: readonly string[]): Block[] {
  const blocks: Block[] = []
  let open: { readonly fence: string; readonly quoted: boolean } | undefined
  for (const [index, line] of lines.entries()) {
    const [, margin = '', fence, language = ''] = FENCE.exec(line) ?? []
    if (!open) {
      if (!fence) continue
      open = { fence, quoted: margin.includes('>') }
      blocks.push({ language: language.toLowerCase(), start: index + 1, lines: [] })
    } else if (fence?.startsWith(open.fence) && line.trimEnd().endsWith(fence)) open = undefined
    else blocks.at(-1)?.lines.push(open.quoted ? line.replace(/^[ \t>]+/, (m) => ' '.repeat(m.length)) : line)
  }
  return blocks
}

/** The text with every other line emptied, so that positions stay true; `undefined` if there is no block. */
export function typelangInMarkdown(text: string): string | undefined {
  const blocks = fencedBlocks(text.split('\n'))
  const labelled = blocks.filter((block) => OWN_LANGUAGES.includes(block.language))
  const likely = ({ language, lines }: Block): boolean =>
    BORROWED_LANGUAGES.includes(language) && lines.some((line) => DECLARATION.test(line))
  const chosen = labelled.length > 0 ? labelled : blocks.filter(likely)
  if (chosen.length === 0) return undefined
  const kept: string[] = []
  for (const { start, lines } of chosen) {
    for (const [index, line] of lines.entries()) kept[start + index] = line
  }
  return kept.join('\n')
}
