import { execFileSync } from 'node:child_process'
import { cpSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { read } from '../support/command.js'
import { scratch } from '../support/files.js'
import { pythonBin } from '../support/python.js'
import { ROOT } from '../support/root.js'
import { tsc } from '../support/tsc.js'

/** A copy of the backend that was written for this predecessor, with a Vite config if there are options. */
export function backendOf(tool, options) {
  const config = `import py from 'vite-plugin-py-interfaces'\nexport default { plugins: [py(${options})] }`
  const folder = options
    ? scratch({ 'vite.config.mjs': config }, ['vite', 'vite-plugin-py-interfaces'])
    : scratch()
  cpSync(join(ROOT, 'test/fixtures/migration', tool), folder, { recursive: true })
  return folder
}

export const predecessor = (tool, cwd, args) =>
  execFileSync(pythonBin(tool, tool === 'py-ts-interfaces' ? tool : 'predecessors'), args, { cwd })

export const filesIn = (folder) =>
  Object.fromEntries(
    readdirSync(folder, { recursive: true })
      .filter((name) => name.endsWith('.ts'))
      .map((name) => [name.replaceAll('\\', '/'), read(folder, name)]),
  )

const DECLARATION = /^(export )?(interface|type|enum|const) (\w+)/gm

export const declaredIn = (text) =>
  [...text.matchAll(DECLARATION)].map(([, exported = '', , name]) => exported + name).toSorted()

/** No two enums are ever identical, so their members are compared by value. `?` and `readonly` count. */
const SAME = `
type Wire<T, Depth extends 0[] = []> = 0 extends 1 & T ? { any: true } : Depth['length'] extends 5 ? 0
  : T extends string ? \`'\${T}\` : T extends number ? \`#\${T}\` : T extends Date ? Date
  : T extends Promise<infer Value> ? { promised: Wire<Value, [...Depth, 0]> }
  : T extends object ? { [K in keyof T]: Wire<T[K], [...Depth, 0]> } : T
type Same<A, B> = (<T>() => T extends Wire<A> ? 1 : 2) extends <T>() => T extends Wire<B> ? 1 : 2 ? true : false
`

/** A file that exports nothing declares globals, and its users see them all. */
const asModule = (text) => (/^export /m.test(text) ? text : text.replace(DECLARATION, 'export $&'))

function claimsAbout(text, differences) {
  return [...text.matchAll(DECLARATION)].flatMap(([, exported, kind, name]) => {
    if (!exported) return []
    const of = (side) => `${kind === 'const' || kind === 'enum' ? 'typeof ' : ''}${side}.${name}`
    if (!(name in differences)) return `true satisfies Same<${of('Theirs')}, ${of('Ours')}>`
    return [
      `false satisfies Same<${of('Theirs')}, ${of('Ours')}>`,
      `true satisfies Same<${differences[name]}, ${of('Ours')}>`,
    ]
  })
}

/**
 * Has tsc compare all that each of their files exports with the same name in our file of that path.
 * `differences` holds what docs/migration.md lists: a name, and the type that we give it instead.
 */
export function expectEquivalent(theirs, ours, differences = {}) {
  const files = {}
  for (const [path, text] of Object.entries(ours)) files[`ours/${path}`] = asModule(text)
  for (const [index, [path, text]] of Object.entries(theirs).entries()) {
    const claims = claimsAbout(asModule(text), differences)
    expect(claims, path).not.toEqual([])
    // Some of their output does not compile.
    files[`theirs/${path}`] = `// @ts-nocheck\n${asModule(text)}`
    files[`check-${index}.ts`] = [
      `import type * as Theirs from './theirs/${path}'`,
      `import type * as Ours from './ours/${path}'`,
      SAME,
      ...claims,
    ].join('\n')
  }
  const failures = tsc(files, { options: { verbatimModuleSyntax: true } }).map((error) => {
    const [, file = '', line] = /^(.*?)\((\d+),/.exec(error) ?? []
    return `${files[file]?.split('\n')[line - 1]}: ${error}`
  })
  expect(failures).toEqual([])
}
