/** Turns symbols into declarations, each once and only when something needs it. */

import { posix } from 'node:path'
import type { ts } from 'ts-morph'
import { UNKNOWN, ref } from '../model/build.js'
import { pascalCase } from '../model/case.js'
import type { Declaration, Definition } from '../model/declarations.js'
import type { Documented, Reference, Type } from '../model/types.js'
import { fromType } from './computed.js'
import { documentation } from './docs.js'
import { tooDeep } from './program.js'
import { type Converted, type Context, type Tools, nameOf, positionOf } from './context.js'
import { readParameters, readShape, shapeOf } from './shapes.js'
import { readType } from './written.js'

type TypeDeclaration =
  | ts.InterfaceDeclaration
  | ts.ClassDeclaration
  | ts.TypeAliasDeclaration
  | ts.EnumDeclaration

export interface Entry {
  readonly head: Omit<Declaration, 'output' | 'input'>
  /** `undefined` while it is under way. */
  convert(): Converted | undefined
}

export interface Registry {
  /** `undefined` for a symbol that declares no type of the user's. */
  entryOf(symbol: ts.Symbol): Entry | undefined
  readonly entries: ReadonlyMap<string, Entry>
}

function typeDeclarations({ ts }: Tools, symbol: ts.Symbol): TypeDeclaration[] {
  return (symbol.declarations ?? []).filter(
    (node) =>
      ts.isInterfaceDeclaration(node) ||
      ts.isClassDeclaration(node) ||
      ts.isTypeAliasDeclaration(node) ||
      ts.isEnumDeclaration(node),
  )
}

/** The names of the namespaces around a declaration, and its own. */
function namePath({ ts }: Tools, node: TypeDeclaration): string[] {
  const names = [node.name?.text ?? 'Default']
  for (let outer: ts.Node = node.parent; !ts.isSourceFile(outer); outer = outer.parent) {
    const named =
      ts.isModuleDeclaration(outer) && !(outer.flags & ts.NodeFlags.GlobalAugmentation)
        ? outer.name
        : undefined
    if (named && ts.isIdentifier(named)) names.unshift(named.text)
  }
  return names
}

const parameterNodes = (node: TypeDeclaration): readonly ts.TypeParameterDeclaration[] =>
  ('typeParameters' in node && node.typeParameters) || []

function once(context: Context, define: () => Definition): Entry['convert'] {
  let started = false
  let converted: Converted | undefined
  return () => {
    if (started) return converted
    started = true
    try {
      const definition = define()
      converted = { definition, diagnostics: context.owner.diagnostics, computed: context.owner.computed }
    } catch (error) {
      if (!(error instanceof RangeError)) throw error
      const definition: Definition = { kind: 'alias', type: UNKNOWN, params: [] }
      converted = { definition, diagnostics: [tooDeep(positionOf(context.at))], computed: false }
    }
    return converted
  }
}

const ownerOf = (symbol: ts.Symbol, type: ts.Type, params: readonly string[]): Context['owner'] => ({
  symbol,
  type,
  params,
  diagnostics: [],
  open: new Set(),
  computed: false,
  steps: 0,
})

export function createRegistry(tools: Tools): Registry {
  const entries = new Map<string, Entry>()
  const bySymbol = new Map<ts.Symbol, Entry>()
  const hoisted = new Map<ts.Type, Reference>()

  function register(
    context: Context,
    names: readonly string[],
    documented: Documented,
    define: () => Definition,
  ): Entry {
    const position = positionOf(context.at)
    const path = names.join('.')
    let id = `${position.file}#${path}`
    for (let count = 2; entries.has(id); count++) id = `${position.file}#${path}#${count}`
    const module = posix.basename(position.file).replace(/(\.d)?\.\w+$/, '')
    const entry = {
      head: { ...documented, id, name: names.join(''), module, path, position },
      convert: once(context, define),
    }
    entries.set(id, entry)
    return entry
  }

  function hoist(outer: Context, type: ts.Type): Reference {
    const { symbol, params } = outer.owner
    const context = { ...outer, depth: 0, owner: ownerOf(symbol, type, params) }
    const name = pascalCase(type.aliasSymbol ? tools.checker.typeToString(type) : outer.path)
    const { head } = register(context, [name], {}, () => ({
      ...shapeOf(fromType(context, type)),
      params: params.map((param) => ({ name: param })),
    }))
    const reference = ref(
      head.id,
      params.map((param): Type => ({ kind: 'param', name: param })),
    )
    hoisted.set(type, reference)
    return reference
  }

  function idOf(symbol: ts.Symbol | undefined): string | undefined {
    const entry = symbol && entryOf(symbol)
    if (!entry) return undefined
    const generic = typeDeclarations(tools, symbol).some((node) => parameterNodes(node).length > 0)
    return generic && entry.convert()?.computed ? undefined : entry.head.id
  }

  const shared = {
    ...tools,
    idOf,
    hoist,
    hoisted,
    read: readType,
    convert: (symbol: ts.Symbol) => entryOf(symbol)?.convert(),
  }

  function entryOf(symbol: ts.Symbol): Entry | undefined {
    const known = bySymbol.get(symbol)
    if (known) return known
    const nodes = typeDeclarations(tools, symbol)
    const [node] = nodes
    if (!node || tools.isStandard(symbol)) return undefined
    const type = tools.checker.getDeclaredTypeOfSymbol(symbol)
    const names = namePath(tools, node)
    const params = parameterNodes(node)
    const owner = ownerOf(
      symbol,
      type,
      params.map((param) => param.name.text),
    )
    const context: Context = { ...shared, owner, at: nameOf(tools, node), path: names.join('.'), depth: 0 }
    // The docs of an enum-like alias may stand on the constant or namespace of the same name.
    const documented = documentation(
      tools,
      tools.ts.isTypeAliasDeclaration(node) ? [node, ...(symbol.declarations ?? [])] : nodes,
    )
    const entry = register(context, names, documented, () => ({
      ...readShape(context),
      params: readParameters(context, params),
    }))
    bySymbol.set(symbol, entry)
    return entry
  }

  return { entryOf, entries }
}
