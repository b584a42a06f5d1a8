/** Adds generated TypeScript to a file that holds other text. A name declared in both is brought up to date. */

import { hasHeader } from '../../emit/header.js'

/** A top-level statement, with the doc comment above it and the blank lines below. */
interface Statement {
  readonly name: string | undefined
  readonly text: string
}

const DOC = String.raw`/\*\*(?:[^*]|\*(?!/))*\*/\r?\n`
/** Lines belong to the statement above while they are blank, are indented or begin with a closing bracket. */
const STATEMENT = new RegExp(String.raw`(?:${DOC})?([^\n]*\n)(?:(?:[ \t\r{})\]>|&][^\n]*)?\n)*`, 'g')
const DECLARATION =
  /^(?:export )?(?:declare )?(?:interface|type|const enum|const|enum) ([\p{ID_Continue}$]+)/u

function statements(source: string): Statement[] {
  return [...(source.endsWith('\n') ? source : `${source}\n`).matchAll(STATEMENT)].map(
    ([text, first = '']) => ({
      name: DECLARATION.exec(first)?.[1],
      text,
    }),
  )
}

const spaceAfter = (text: string): string => text.slice(text.trimEnd().length)

export function append(existing: string, generated: string): string {
  const old = statements(existing)
  const fresh = statements(generated).filter(({ text }) => !hasHeader(text))
  // An enum is a constant and a type of one name, so a name can have several statements.
  const byName = new Map<string, string>()
  for (const { name, text } of fresh) if (name) byName.set(name, (byName.get(name) ?? '') + text)

  const last = new Map(old.map((statement) => [statement.name, statement]))
  const kept = old.map((statement) => {
    const replacement = statement.name && byName.get(statement.name)
    if (!replacement) return statement.text
    return last.get(statement.name) === statement ? replacement.trimEnd() + spaceAfter(statement.text) : ''
  })
  const present = new Set(old.map(({ text }) => text.trim()))
  const added = fresh.filter(({ name, text }) => (name ? !last.has(name) : !present.has(text.trim())))
  if (added.length === 0) return kept.join('')
  return `${kept.join('').trimEnd()}\n\n${added
    .map(({ text }) => text)
    .join('')
    .trimEnd()}\n`
}
