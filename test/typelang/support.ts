import { readTypelang } from '../../src/typelang/reader.js'
import { outline } from '../support/outline.js'
import { memoryFiles } from '../support/read.js'

export const readFiles = (files) =>
  outline(readTypelang(Object.keys(files), memoryFiles(new Map(Object.entries(files)))))
export const read = (text) => readFiles({ '/a.tl': text })

export const SAMPLE = `/** Someone who borrows. */
@table("members")
@index(["name", 'card'], { unique: true })
type Member<T = int> = {
  /**
   * On the card.
   *   Née is fine.
   */
  @minLength(2) @db.column("n")
  readonly name: string
  card?: T; "home-branch": string?,
  loans: { title: string, due: Tuple<int, int> }[] // newest first
}
type State =
  | "open" /* or */
  | Member<Dict<string, float>>
`
