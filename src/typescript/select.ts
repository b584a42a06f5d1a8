/** Which declarations of the input files are written. */

import type { ts } from 'ts-morph'
import type { Declaration } from '../model/declarations.js'
import type { Diagnostic, DiagnosticCode, Position } from '../model/diagnostics.js'
import { namePattern } from '../model/name-pattern.js'
import { isData } from './classify.js'
import { type Tools, nameOf, positionOf, resolveAlias } from './context.js'
import { type Registry, moduleName, namePath } from './declarations.js'
import { documentation } from './docs.js'
import { constDeclaration, constantValue } from './values.js'

export interface Selection {
  /** Also what the files do not export. */
  readonly all: boolean
  /** Name patterns; all exported constants; or the exported ones that are strings. */
  readonly constants: readonly string[] | true | 'strings'
}

export interface Selected {
  readonly types: ReadonlySet<string>
  readonly constants: readonly Declaration[]
  readonly diagnostics: readonly Diagnostic[]
}

/** These symbols, and what the namespaces among them export. */
function withMembers(tools: Tools, symbols: readonly ts.Symbol[]): ts.Symbol[] {
  const found = new Set(symbols.map((symbol) => resolveAlias(tools, symbol)))
  for (const symbol of found) {
    if (!(symbol.flags & tools.ts.SymbolFlags.Module)) continue
    for (const inner of tools.checker.getExportsOfModule(symbol)) found.add(resolveAlias(tools, inner))
  }
  return [...found]
}

/** What a file or namespace declares, exported or not. */
function declaredIn(tools: Tools, node: ts.Node): ts.Symbol[] {
  const { ts, checker } = tools
  if (ts.isSourceFile(node) || ts.isModuleBlock(node))
    return node.statements.flatMap((each) => declaredIn(tools, each))
  if (ts.isImportEqualsDeclaration(node)) return []
  const named = ts.isVariableStatement(node)
    ? node.declarationList.declarations
    : ts.isDeclarationStatement(node)
      ? [node]
      : []
  return [
    ...named.flatMap(({ name }) => (name && checker.getSymbolAtLocation(name)) ?? []),
    ...(ts.isModuleDeclaration(node) && node.body ? declaredIn(tools, node.body) : []),
  ]
}

const warning = (code: DiagnosticCode, message: string, position: Position): Diagnostic => ({
  severity: 'warning',
  code,
  message,
  position,
})

const notData = (path: string, position: Position): Diagnostic =>
  warning(
    'not-data',
    `${path} is not JSON data and is left out. Move it to a file that is not an input.`,
    position,
  )

function selectType(tools: Tools, registry: Registry, symbol: ts.Symbol): string | Diagnostic | undefined {
  const entry = registry.entryOf(symbol)
  if (!entry) return undefined
  const { id, path, position } = entry.head
  if (!isData(tools, tools.checker.getDeclaredTypeOfSymbol(symbol))) return notData(path, position)
  const converted = entry.convert()
  if (!converted?.computed || converted.definition.kind === 'object') return id
  const message = `${path} computes with its type parameters, so it is left out and its uses are expanded. Export an alias for each use that you need.`
  return warning('unsupported-type', message, position)
}

function functionWarning(tools: Tools, symbol: ts.Symbol): Diagnostic[] {
  const { ts, checker } = tools
  const node = symbol.declarations?.find(
    (each) => ts.isFunctionDeclaration(each) || ts.isVariableDeclaration(each),
  )
  if (!node || checker.getTypeOfSymbol(symbol).getCallSignatures().length === 0) return []
  return [notData(namePath(tools, node).join('.'), positionOf(nameOf(tools, node)))]
}

function selectConstants(
  tools: Tools,
  symbols: readonly ts.Symbol[],
  wanted: Selection['constants'],
  isEnum: (symbol: ts.Symbol | undefined) => boolean,
  diagnostics: Diagnostic[],
): Declaration[] {
  const patterns = (typeof wanted === 'object' ? wanted : []).map((text) => ({
    text,
    matches: namePattern(text),
  }))
  const idle = new Set(patterns)
  const constants = symbols.flatMap((symbol): Declaration[] => {
    const node = constDeclaration(tools, symbol)
    if (!node) return []
    const names = namePath(tools, node)
    const position = positionOf(node.name)
    const [module, path] = [moduleName(position.file), names.join('.')]
    const naming = patterns.filter(({ matches }) => matches(module, path))
    for (const pattern of naming) idle.delete(pattern)
    const namespace = tools.ts.findAncestor(node, tools.ts.isModuleDeclaration)
    const isMember = (): boolean => isEnum(namespace && tools.checker.getSymbolAtLocation(namespace.name))
    const isUnasked =
      naming.length === 0 && (typeof wanted === 'object' || symbol.name.startsWith('_') || isMember())
    if (isUnasked || isEnum(symbol)) return []
    const value = constantValue(tools, symbol)
    if (value === undefined && naming.length > 0) {
      const message = `Cannot work out the value of ${path} without running the code, so it is left out. Write it as a literal, or narrow the constants option.`
      diagnostics.push(warning('dynamic-value', message, position))
    }
    if (value === undefined || (wanted === 'strings' && typeof value !== 'string')) return []
    const output = { kind: 'constant', value, params: [] } as const
    // A type may have the same name.
    const id = `${position.file}#${path}#value`
    return [
      {
        ...documentation(tools, [node]),
        id,
        name: names.join(''),
        module,
        path,
        position,
        output,
        input: output,
      },
    ]
  })
  for (const { text } of idle) {
    // Only a notice, as the pattern may be meant for the Python that another output is made from.
    const message = `constants: no included TypeScript file declares "${text}". Correct the pattern, or include that file.`
    diagnostics.push({ severity: 'info', code: 'no-input', message })
  }
  return constants
}

/** The types that each file exports or, if it exports none, all that it declares. */
export function select(
  tools: Tools,
  registry: Registry,
  files: readonly ts.SourceFile[],
  selection: Selection,
): Selected {
  const types = new Set<string>()
  const diagnostics: Diagnostic[] = []
  const values = new Set<ts.Symbol>()
  for (const file of files) {
    const module = tools.checker.getSymbolAtLocation(file)
    const declared = withMembers(tools, declaredIn(tools, file))
    const exported = module ? withMembers(tools, [module]) : declared
    const takesAll = selection.all || !exported.some((symbol) => symbol.flags & tools.ts.SymbolFlags.Type)
    for (const symbol of takesAll ? [...exported, ...declared] : exported) {
      const found = selectType(tools, registry, symbol)
      if (typeof found === 'string') types.add(found)
      else if (found) diagnostics.push(found)
    }
    for (const symbol of exported) diagnostics.push(...functionWarning(tools, symbol))
    const reachesAll = selection.all || typeof selection.constants === 'object'
    for (const symbol of reachesAll ? [...exported, ...declared] : exported) values.add(symbol)
  }
  const isEnum = (symbol: ts.Symbol | undefined): boolean =>
    (symbol && registry.entryOf(symbol))?.convert()?.definition.kind === 'enum'
  return {
    types,
    constants: selectConstants(tools, [...values], selection.constants, isEnum, diagnostics),
    diagnostics,
  }
}
