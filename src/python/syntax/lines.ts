import { MAX_NESTING } from '../../model/diagnostics.js'
import { createCursor, type Cursor, matchEnd, passComment } from './cursor.js'
import { NO_NOTES, type Notes, readNotes } from './docs.js'
import { Fault, missingColon, tooDeep } from './fault.js'
import { scanTokens } from './lexer.js'
import { skimLine } from './skim.js'
import type { Tokens } from './tokens.js'

/** A logical line: never empty. */
export interface Line {
  readonly tokens: Tokens
  readonly notes: Notes
}

/** Python measures twice, to refuse indentation whose meaning depends on the width of a tab. */
interface Indent {
  readonly columns: number
  readonly characters: number
}

const PLAIN_DOCSTRING = /"""[^"\\]*"""(?=\n)/y
const BLANK = /[ \t\f]*/y
const EMPTY_CONTINUATION = /\\\n[ \t\f]*(?=[\n#])/y
const CONFLICT_MARKER = /<{7}|={7}|>{7}|\|{7}/y
const HEADER_WITHOUT_COLON = /^(?:async|class|def|elif|else|except|finally|for|if|try|while|with)\b[^:]*$/

/** Hands out logical lines, and checks their indentation. */
export class Lines {
  readonly #cursor: Cursor
  /** No line starts from here on. */
  readonly #limit: number
  readonly #indents: Indent[]
  /** The depth of the next line, once the cursor is at its first token. */
  #level: number | undefined
  #previousStart = 0
  #previousEnd = 0

  /** From the start of a module or, given where it lies, of a block, whose first line is then at level 0. */
  constructor(text: string, block?: { readonly from: number; readonly to: number }) {
    this.#cursor = createCursor(text, block?.from ?? 0)
    this.#limit = block?.to ?? text.length
    this.#indents = block ? [] : [{ columns: 0, characters: 0 }]
  }

  /** Where the code of the last line taken ends. */
  get end(): number {
    return this.#previousEnd
  }

  get text(): string {
    return this.#cursor.text
  }

  /** Just after a line was taken, where the line below it starts. Once `level` has been asked, its first token. */
  get at(): number {
    return this.#cursor.at
  }

  get followsComment(): boolean {
    return this.#cursor.comments.length > 0
  }

  /** How many blocks the next line is in, or -1 at the end of the text. */
  level(): number {
    return (this.#level ??= this.#advance())
  }

  /** Whether there is a next line at this level, and it starts as a sticky pattern says. */
  startsWith(level: number, pattern: RegExp): boolean {
    return this.level() === level && this.#matches(pattern)
  }

  read(): Line {
    const cursor = this.#cursor
    const above = cursor.comments.length
    const start = cursor.at
    const tokens = scanTokens(cursor)
    const last = tokens.at(-1)
    if (!last) throw new Fault('Nothing follows this `\\`. Remove it.', start)
    this.#taken(start, last.end)
    const { comments } = cursor
    if (comments.length === 0) return { tokens, notes: NO_NOTES }
    cursor.comments = []
    return { tokens, notes: readNotes(comments.slice(0, above), comments.slice(above)) }
  }

  /** Passes the next line, which the caller has read up to its line break. */
  takeUpTo(end: number): void {
    const start = this.#cursor.at
    this.#cursor.at = end
    this.#taken(start, end)
    this.#dropComments()
  }

  /** Takes the next line if it is just a string in three double quotes, without an escape, and gives its text. */
  readDocstring(): string | undefined {
    const { text, at } = this.#cursor
    const end = text[at] === '"' ? matchEnd(PLAIN_DOCSTRING, text, at) : at
    if (end === at) return undefined
    this.takeUpTo(end)
    return text.slice(at + 3, end - 3)
  }

  /** Passes every line that is deeper than a level. */
  skipBelow(level: number): void {
    while (this.level() > level) {
      const start = this.#cursor.at
      this.#taken(start, skimLine(this.#cursor))
      this.#dropComments()
    }
  }

  #matches(pattern: RegExp): boolean {
    return matchEnd(pattern, this.#cursor.text, this.#cursor.at) > this.#cursor.at
  }

  #taken(start: number, end: number): void {
    this.#previousStart = start
    this.#previousEnd = end
    this.#level = undefined
    this.#cursor.at++
  }

  #dropComments(): void {
    if (this.#cursor.comments.length > 0) this.#cursor.comments = []
  }

  #advance(): number {
    const cursor = this.#cursor
    const { text } = cursor
    const opensBlock = text[this.#previousEnd - 1] === ':'
    for (; cursor.at < this.#limit; cursor.at++) {
      const start = cursor.at
      let spacesEnd = start
      while (text[spacesEnd] === ' ') spacesEnd++
      cursor.at =
        text[spacesEnd] === '\t' || text[spacesEnd] === '\f' ? matchEnd(BLANK, text, spacesEnd) : spacesEnd
      if (text[cursor.at] === '\\') cursor.at = matchEnd(EMPTY_CONTINUATION, text, cursor.at)
      const first = text[cursor.at]
      if (first === '#') passComment(cursor)
      else if (first === '\n' || first === undefined) this.#dropComments()
      else {
        if (cursor.at === start && text[start + 1] === first && this.#matches(CONFLICT_MARKER)) {
          throw new Fault('This is the marker of a merge conflict. Resolve the conflict.', start)
        }
        const width = cursor.at - start
        const spacesOnly = cursor.at === spacesEnd
        const indents = this.#indents
        const last = indents[indents.length - 1]
        if (spacesOnly && !opensBlock && last?.columns === width && last.characters === width)
          return indents.length - 1
        const indent = spacesOnly
          ? { columns: width, characters: width }
          : measure(text.slice(start, cursor.at))
        return this.#enter(indent, opensBlock)
      }
    }
    if (opensBlock) throw missingBlock(this.#previousEnd)
    return -1
  }

  #enter(indent: Indent, opensBlock: boolean): number {
    const indents = this.#indents
    const { at } = this.#cursor
    let outer = indents.length > 0 ? indents[indents.length - 1] : undefined
    if (!outer) return indents.push(indent) - 1
    if (indent.columns > outer.columns) {
      if (indent.characters <= outer.characters) throw mixedTabs(at)
      if (!opensBlock) throw this.#unexpectedIndent()
      if (indents.length > MAX_NESTING) throw tooDeep(at)
      return indents.push(indent) - 1
    }
    while (outer && indent.columns < outer.columns) {
      indents.pop()
      outer = indents.at(-1)
    }
    if (indent.columns !== outer?.columns) {
      throw new Fault('The indentation of this line matches no enclosing block. Align it with one.', at)
    }
    if (indent.characters !== outer.characters) throw mixedTabs(at)
    if (opensBlock) throw missingBlock(at)
    return indents.length - 1
  }

  #unexpectedIndent(): Fault {
    const { text, at } = this.#cursor
    return HEADER_WITHOUT_COLON.test(text.slice(this.#previousStart, this.#previousEnd))
      ? missingColon(this.#previousEnd)
      : new Fault('This line is indented, but no block starts here. Align it with the line above.', at)
  }
}

/** A tab moves to the next multiple of 8, and a form feed starts the count again. */
function measure(space: string): Indent {
  const counted = space.slice(space.lastIndexOf('\f') + 1)
  let columns = 0
  for (const character of counted) columns += character === '\t' ? 8 - (columns % 8) : 1
  return { columns, characters: counted.length }
}

function missingBlock(at: number): Fault {
  return new Fault('An indented block must follow a line that ends in `:`. Add one, if only `pass`.', at)
}

function mixedTabs(at: number): Fault {
  return new Fault('Tabs and spaces are mixed in the indentation of this block. Use only one of them.', at)
}
