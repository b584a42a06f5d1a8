/** Comments that keep formatters and linters away from a generated TypeScript file. */

import { header } from '../header.js'

/** The header, and the directives that apply to a whole file. */
export const FILE_OPENING = [
  header('//').trimEnd(),
  '/* eslint-disable */',
  // ESLint reports a directive that suppresses nothing, and its --fix removes it.
  '/* eslint max-lines: ["warn", 2] -- keeps the line above in use */',
  ...['format', 'lint', 'assist'].map((part) => `// biome-ignore-all ${part}: generated`),
].join('\n')

/** Prettier and oxfmt have no directive for a whole file, so each top-level statement gets this one. */
export const IGNORE_NEXT = '// prettier-ignore'

/** The comments before a top-level statement, and its lines: the first, then those indented or closing it. */
const STATEMENT = /^((?:\/\/.*\n|\/\*(?:[^*]|\*(?!\/))*\*\/\n)*)([a-z].*(?:\n+[ })\]>].*)*)/gm
const ENDS_IN_BLOCK =
  /^(export |default |declare |async )*(interface|(const )?enum|function|class|namespace) /

/** Adds the directives to a writer's text. Prettier ends even an ignored statement with a semicolon. */
export function withDirectives(text: string): string {
  if (!text.startsWith(header('//'))) return text
  const body = text.slice(header('//').length).replace(STATEMENT, (_, comments: string, code: string) => {
    const end = ENDS_IN_BLOCK.test(code) || code.endsWith(';') ? '' : ';'
    return `${IGNORE_NEXT}\n${comments}${code}${end}`
  })
  return `${FILE_OPENING}\n${body}`
}
