/** The top level of the Python module being written: its names, imports and statements. */

import { compareText } from '../../model/link.js'
import { BUILTINS, identifier } from './names.js'
import { bracketed } from './text.js'
import { type Feature, hasFeature, homeOf } from './versions.js'

type Block = readonly string[]

export interface PythonModule {
  /** A new top-level name, as near to `wanted` as is free. */
  claim(wanted: string): string
  isTaken(name: string): boolean
  /** Imports a name and returns how to spell it: through its module, if a type has taken it. */
  use(from: string, name: string): string
  /** The same for a name of `typing`, which an older Python takes from `typing_extensions`. */
  typing(name: string): string
  /** Makes `typing` take this name from `typing_extensions` in every version. */
  prefer(name: string): void
  /** Like `use`, for the user's `package.module.name`, which may have arguments after it. */
  useDotted(text: string): string
  /** Imports a type from another module of the output, under the name that it has claimed here too. */
  useOwn(from: string, name: string): void
  /** Whether the oldest Python to be supported has it. */
  has(feature: Feature): boolean
  /** `list`, or `List` for an older Python. */
  container(name: 'list' | 'set' | 'dict' | 'tuple'): string
  union(parts: readonly string[]): string
  /** Imports a whole module, for names that fields often have too. */
  useModule(from: string, as?: string): string
  /** Adds the statements that `define` gives, the first time that `key` is asked for. Returns the name. */
  once(key: string, wanted: string, define: (name: string) => Block): string
  /** The same for what needs nothing but imports, and so stands above all types. */
  helper(wanted: string, define: (name: string) => Block): string
  add(lines: Block): void
  text(): string
}

const STANDARD = new Set([
  'dataclasses',
  'datetime',
  'decimal',
  'enum',
  'functools',
  'ipaddress',
  're',
  'typing',
  'uuid',
])

/** As isort has them: the standard library, other packages, the output's own modules. */
const sectionOf = (from: string): number => (STANDARD.has(from) ? 0 : from.startsWith('.') ? 2 : 1)

/** As isort has it: constants, classes, functions. */
const rank = (name: string): string =>
  `${name === name.toUpperCase() ? 0 : /^[A-Z]/.test(name) ? 1 : 2}${name.toLowerCase()}`

export const sortNames = (names: Iterable<string>): string[] =>
  [...names].toSorted((a, b) => compareText(rank(a), rank(b)))

const isCompound = (lines: Block): boolean => /^(class |def |@)/.test(lines[0] ?? '')

export function createModule(version: number, reserved: Iterable<string> = []): PythonModule {
  const taken = new Set([...BUILTINS, ...reserved])
  const counts = new Map<string, number>()
  const names = new Map<string, Set<string>>()
  const modules = new Map<string, string>()
  const defined = new Map<string, string>()
  const backported = new Set<string>()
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

  function imports(wanted: number): string[] {
    const section = <Value>(table: ReadonlyMap<string, Value>): [string, Value][] =>
      [...table].filter(([from]) => sectionOf(from) === wanted).toSorted(([a], [b]) => compareText(a, b))
    return [
      ...section(modules).map(([from, as]) => (as === from ? `import ${from}` : `import ${from} as ${as}`)),
      ...section(names).flatMap(([from, imported]) => {
        const sorted = sortNames(imported)
        const bare = bracketed(`from ${from} import `, sorted, '')
        return bare.length === 1 ? bare : bracketed(`from ${from} import (`, sorted, ')')
      }),
    ]
  }

  function use(from: string, name: string): string {
    const imported = names.get(from) ?? new Set()
    if (taken.has(name) && !imported.has(name)) return `${useModule(from)}.${name}`
    taken.add(name)
    names.set(from, imported.add(name))
    return name
  }

  const has = (feature: Feature): boolean => hasFeature(feature, version)
  const typing = (name: string): string =>
    use(backported.has(name) ? 'typing_extensions' : homeOf(name, version), name)

  return {
    claim,
    useModule,
    isTaken: (name) => taken.has(name),
    use,
    typing,
    prefer: (name) => void backported.add(name),
    has,
    useDotted: (text) =>
      text.replace(/^([^(]+)\.([^.(]+)/, (_, from: string, name: string) => use(from, name)),
    useOwn: (from, name) => void names.set(from, (names.get(from) ?? new Set<string>()).add(name)),
    container: (name) =>
      has('builtinGenerics') ? name : typing(name.replace(/^./, (first) => first.toUpperCase())),
    union(parts) {
      if (parts.length === 1 || has('unionOperator')) return parts.join(' | ')
      const [first, second, third] = parts
      return second === 'None' && !third
        ? `${typing('Optional')}[${first}]`
        : `${typing('Union')}[${parts.join(', ')}]`
    },
    once: (key, wanted, define) => defineIn(blocks, key, wanted, define),
    helper: (wanted, define) => defineIn(helpers, `helper ${wanted}`, wanted, define),
    add: (lines) => void blocks.push(lines),
    text() {
      const all = [...[0, 1, 2].map(imports), ...helpers, ...blocks].filter((block) => block.length > 0)
      const gap = (block: Block, index: number): string =>
        isCompound(block) || isCompound(all[index - 1] ?? []) ? '\n\n' : '\n'
      return all.map((block, index) => `${gap(block, index)}${block.join('\n')}\n`).join('')
    },
  }
}
