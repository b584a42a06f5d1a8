/** Pairs each Python file with the part of the generated file that it became. */

import generated from './py-interfaces.d.ts?raw'

const files = import.meta.glob<string>('../backend/nursery/*.py', {
  query: '?raw',
  import: 'default',
  eager: true,
})

/** The statements of the first ambient module, each with its comment. */
const statements = (/^declare module .*\n([^]*?)^}/m.exec(generated)?.[1] ?? '')
  .replace(/^ {2}/gm, '')
  .split('\n\n')

/** The functions of the SDK, which come after the table of their errors. */
const functions = (/^ {2}interface \$Errors [^]*?\n\n([^]*?)^}/m.exec(generated)?.[1] ?? '').replace(
  /^ {2}/gm,
  '',
)

function typescriptOf(python: string): string {
  if (/^@router\./m.test(python)) return functions
  const names = [...python.matchAll(/^(?:class |type )?(\w+)/gm)].map(([, name]) => name)
  return statements.filter((text) => names.includes(/^export \w+ (\w+)/m.exec(text)?.[1])).join('\n\n')
}

export const SOURCES = Object.entries(files)
  .map(([path, python]) => ({
    file: path.slice(path.lastIndexOf('/') + 1),
    python,
    typescript: typescriptOf(python),
  }))
  .filter(({ typescript }) => typescript)
