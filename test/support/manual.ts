import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { read } from './command.js'
import { ROOT } from './root.js'

export const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => join('docs', name)),
]

/** The fenced blocks of a page. `mark` is the word after the language, and `file` the path in a first-line comment. */
export const blocksOf = (page) =>
  [...read(ROOT, page).matchAll(/^```(\w*) ?(\w*)\n([^]*?)^```/gm)].map(([, language, mark, code]) => ({
    language,
    mark,
    code,
    file: /^(?:#|\/\/|<!--) ((?:web|backend)\/\S+)/.exec(code)?.[1],
  }))
