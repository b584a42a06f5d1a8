/** Reads Typelang from .tl files and from the fenced blocks of .md files. */

import { posix } from 'node:path'
import type { SyntaxNode } from '@lezer/common'
import { cycleErrors } from '../model/cycles.js'
import type { Declaration, Reading } from '../model/declarations.js'
import type { Diagnostic, Position } from '../model/diagnostics.js'
import type { FileSystem } from '../model/files.js'
import { nearest } from '../model/suggest.js'
import { decodeSource } from '../model/text.js'
import {
  BUILT_IN,
  type Meaning,
  type Names,
  convertDeclaration,
  declaredMeaning,
  isKeyword,
} from './convert.js'
import { typelangInMarkdown } from './markdown.js'
import { type Source, parseSource, textOf } from './parse.js'

interface Head {
  readonly id: string
  readonly source: Source
  readonly node: SyntaxNode
  readonly position: Position
  readonly meaning: Meaning
}

/** What people who come from TypeScript or Python write first. */
const FOREIGN = new Map([
  ['number', '"int" or "float"'],
  ['integer', '"int"'],
  ['boolean', '"bool"'],
  ['str', '"string"'],
  ['None', '"null"'],
  ['undefined', '"null"'],
  ['object', '"dict"'],
  ['Record', '"Dict"'],
  ['Map', '"Dict"'],
  ['Array', '"T[]"'],
  ['List', '"T[]"'],
  ['Optional', '"T?"'],
])

/** Each suggestion compares with every name, so a flood of unknown names gets only so many. */
const MAX_SUGGESTIONS = 50

function load(file: string, fs: FileSystem, diagnostics: Diagnostic[]): Source[] {
  const bytes = fs.read(file)
  if (!bytes) return []
  const decoded = decodeSource(file, bytes)
  if (typeof decoded !== 'string') {
    diagnostics.push(decoded)
    return []
  }
  const text = /\.md$/i.test(file) ? typelangInMarkdown(decoded) : decoded
  if (text === undefined) {
    const message =
      'This file holds no Typelang. Put the types in a fenced block that starts with ```typelang.'
    diagnostics.push({
      severity: 'error',
      code: 'syntax-error',
      message,
      position: { file, line: 1, column: 1 },
    })
    return []
  }
  const source = parseSource(file, text)
  for (const error of source.errors) diagnostics.push(error)
  return [source]
}

function collectHeads(sources: readonly Source[], diagnostics: Diagnostic[]): Map<string, Head> {
  const heads = new Map<string, Head>()
  for (const source of sources) {
    for (const node of source.declarations) {
      const nameNode = node.getChild('Name') ?? node
      const name = textOf(source, nameNode)
      const position = source.locate(nameNode.from)
      const first = heads.get(name)?.position
      if (first || isKeyword(name)) {
        const owner = first ? `declared at ${posix.basename(first.file)}:${first.line}` : 'a built-in type'
        const message = `"${name}" is already ${owner}. Give this type another name.`
        diagnostics.push({ severity: 'error', code: 'duplicate-name', message, position })
        continue
      }
      const id = `${source.file}#${name}`
      heads.set(name, { id, source, node, position, meaning: declaredMeaning(id, node) })
    }
  }
  return heads
}

function createNames(heads: ReadonlyMap<string, Head>, sources: readonly Source[]): Names {
  const hidden = new Set(
    sources
      .filter((source) => source.errors.length > 0)
      .flatMap((source) => [...source.text.matchAll(/\btype\s+(?=([^\s<=]+))/g)].map((match) => match[1])),
  )
  let suggestions = 0
  return {
    find: (name) => heads.get(name)?.meaning ?? BUILT_IN.get(name),
    remedy(name, params) {
      if (hidden.has(name)) return undefined
      const near =
        suggestions++ < MAX_SUGGESTIONS && nearest(name, [...params, ...heads.keys(), ...BUILT_IN.keys()])
      const meant = FOREIGN.get(name) ?? (near && `"${near}"`)
      return meant ? `Did you mean ${meant}?` : 'Declare it, or include the file that does.'
    },
  }
}

/** Typelang has no imports: the files of one read share their names. */
export function readTypelang(files: readonly string[], fs: FileSystem): Reading {
  const diagnostics: Diagnostic[] = []
  const sources = [...new Set(files)].toSorted().flatMap((file) => load(file, fs, diagnostics))
  const heads = collectHeads(sources, diagnostics)
  const names = createNames(heads, sources)
  // The second view meets the faults of the first.
  const quiet: Names = { ...names, remedy: () => undefined }
  const declarations = [...heads].map(([name, { id, source, node, position }]): Declaration => {
    const { definition, ...documented } = convertDeclaration(source, node, names, diagnostics, 'output')
    const input = convertDeclaration(source, node, quiet, [], 'input').definition
    const module = posix.parse(source.file).name
    return {
      ...documented,
      id,
      name,
      module,
      path: name,
      position,
      output: definition,
      input,
      isSole: heads.size === 1,
    }
  })
  return {
    declarations,
    roots: new Set(declarations.map((declaration) => declaration.id)),
    routes: [],
    diagnostics: [...diagnostics, ...cycleErrors(declarations)],
  }
}
