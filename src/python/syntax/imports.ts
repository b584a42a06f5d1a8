import { statementShape } from './grammar.js'
import type { ImportedName, Statement } from './summary.js'
import {
  incomplete,
  indexOfKind,
  partition,
  rejectTrailingComma,
  soleName,
  split,
  tokenAt,
  type Tokens,
  unexpected,
} from './tokens.js'

/** `import …` or `from … import …`. The grammar allows the same lists after both; Python does not. */
export function readImport(tokens: Tokens): Statement {
  statementShape(tokens)
  rejectTrailingComma(tokens)
  const { kind, at } = tokenAt(tokens, 0)
  const keyword = indexOfKind(tokens, 'import')
  const first = tokenAt(tokens, keyword + 1)
  const listed = first.kind === '(' ? first.inner : tokens.slice(keyword + 1)
  if (kind === 'import') {
    if (first.kind === '(') throw unexpected(first)
    return { kind: 'import', at, names: split(listed).map((item) => readName(item, joinTexts)) }
  }
  if (listed.length === 0) throw incomplete(first)
  const path = joinTexts(tokens.slice(1, keyword))
  const module = path.replace(/^\.+/, '')
  const names =
    first.kind === '*'
      ? [{ name: '*', alias: undefined, at: first.at }]
      : split(listed).map((item) => readName(item, (name) => soleName(name).text))
  return { kind: 'from', at, level: path.length - module.length, module, names }
}

function readName(tokens: Tokens, spell: (name: Tokens) => string): ImportedName {
  const [name, alias] = partition(tokens, 'as')
  return { name: spell(name), alias: alias && soleName(alias).text, at: tokenAt(name, 0).at }
}

function joinTexts(tokens: Tokens): string {
  return tokens.reduce((joined, token) => joined + token.text, '')
}
