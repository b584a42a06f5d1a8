/** The top level of the Python module being written: its names, imports and statements. */

import { compareText } from '../../model/link.js'
import { BUILTINS, identifier } from './names.js'
import { bracketed } from './text.js'

type Block = readonly string[]

export interface PythonModule {
  /** A new top-level name, as near to `wanted` as is free. */
  claim(wanted: string): string
  isTaken(name: string): boolean
  /** Imports a name and returns how to spell it: through its module, if a type has taken it. */
  use(from: string, name: string): string
  /** Imports a whole module, for names that fields often have too. */
  useModule(from: string, as?: string): string
  /** Adds the statements that `define` gives, the first time that `key` is asked for. Returns the name. */
  once(key: string, wanted: string, define: (name: string) => Block): string
  /** The same for what needs nothing but imports, and so stands above all types. */
  helper(wanted: string, define: (name: string) => Block): string
  add(lines: Block): void
  text(): string
}

const THIRD_PARTY = new Set(['pydantic', 'typing_extensions'])

/** As isort has it: constants, classes, functions. */
const rank = (name: string): string =>
  `${name === name.toUpperCase() ? 0 : /^[A-Z]/.test(name) ? 1 : 2}${name.toLowerCase()}`

const isCompound = (lines: Block): boolean => /^(class |def |@)/.test(lines[0] ?? '')

export function createModule(): PythonModule {
  const taken = new Set(BUILTINS)
  const counts = new Map<string, number>()
  const names = new Map<string, Set<string>>()
  const modules = new Map<string, string>()
  const defined = new Map<string, string>()
  const helpers: Block[] = []
  const blocks: Block[] = []

  function claim(wanted: string): string {
    const base = identifier(wanted)
    let name = BUILTINS.has(base) ? `${base}_` : base
    let count = counts.get(base) ?? 1
    while (taken.has(name)) name = `${base}${++count}`
    counts.set(base, count)
    taken.add(name)
    return name
  }

  function useModule(from: string, as = from): string {
    const name = modules.get(from) ?? claim(taken.has(as) ? `_${as}` : as)
    modules.set(from, name)
    return name
  }

  function defineIn(section: Block[], key: string, wanted: string, define: (name: string) => Block): string {
    const known = defined.get(key)
    if (known !== undefined) return known
    const name = claim(wanted)
    defined.set(key, name)
    section.push(define(name))
    return name
  }

  function imports(thirdParty: boolean): string[] {
    const section = <Value>(table: ReadonlyMap<string, Value>): [string, Value][] =>
      [...table]
        .filter(([from]) => THIRD_PARTY.has(from) === thirdParty)
        .toSorted(([a], [b]) => compareText(a, b))
    return [
      ...section(modules).map(([from, as]) => (as === from ? `import ${from}` : `import ${from} as ${as}`)),
      ...section(names).flatMap(([from, imported]) => {
        const sorted = [...imported].toSorted((a, b) => compareText(rank(a), rank(b)))
        const bare = bracketed(`from ${from} import `, sorted, '')
        return bare.length === 1 ? bare : bracketed(`from ${from} import (`, sorted, ')')
      }),
    ]
  }

  return {
    claim,
    useModule,
    isTaken: (name) => taken.has(name),
    use(from, name) {
      if (from === 'typing' && names.get('typing_extensions')?.has(name)) return name
      const imported = names.get(from) ?? new Set()
      if (taken.has(name) && !imported.has(name)) return `${useModule(from)}.${name}`
      taken.add(name)
      names.set(from, imported.add(name))
      return name
    },
    once: (key, wanted, define) => defineIn(blocks, key, wanted, define),
    helper: (wanted, define) => defineIn(helpers, `helper ${wanted}`, wanted, define),
    add: (lines) => void blocks.push(lines),
    text() {
      const all = [imports(false), imports(true), ...helpers, ...blocks].filter((block) => block.length > 0)
      const gap = (block: Block, index: number): string =>
        isCompound(block) || isCompound(all[index - 1] ?? []) ? '\n\n' : '\n'
      return all.map((block, index) => `${gap(block, index)}${block.join('\n')}\n`).join('')
    },
  }
}
