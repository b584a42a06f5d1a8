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
    return { kind: 'import', at, names: split(listed).map(readModuleName) }
  }
  if (listed.length === 0) throw incomplete(first)
  const path = joinTexts(tokens, 1, keyword)
  let level = 0
  while (path[level] === '.') level++
  const names = first.kind === '*' ? STAR : split(listed).map(readMemberName)
  return { kind: 'from', at, level, module: path.slice(level), names }
}

const STAR: readonly ImportedName[] = [{ name: '*', alias: undefined }]

function readModuleName(tokens: Tokens): ImportedName {
  const [name, alias] = partition(tokens, 'as')
  return { name: joinTexts(name, 0, name.length), alias: alias && soleName(alias).text }
}

function readMemberName(tokens: Tokens): ImportedName {
  if (tokens.length === 1) return { name: soleName(tokens).text, alias: undefined }
  const [name, alias] = partition(tokens, 'as')
  return { name: soleName(name).text, alias: alias && soleName(alias).text }
}

function joinTexts(tokens: Tokens, from: number, to: number): string {
  let joined = ''
  for (let index = from; index < to; index++) joined += tokenAt(tokens, index).text
  return joined
}
