/** Reads the types of .ts and .d.ts files with TypeScript's own checker. */

import type { ts } from 'ts-morph'
import { cycleErrors } from '../model/cycles.js'
import type { Declaration, Reading } from '../model/declarations.js'
import type { Diagnostic } from '../model/diagnostics.js'
import type { FileSystem } from '../model/files.js'
import { referencesIn, typesOf } from '../model/walk.js'
import { isData } from './classify.js'
import { loadCompiler } from './compiler.js'
import { type Registry, createRegistry } from './declarations.js'
import { createProgram, tooDeep } from './program.js'
import { type Tools, positionOf, resolveAlias } from './context.js'

/** The types among some symbols, and those in the namespaces among them. */
function typeSymbols(tools: Tools, symbols: readonly ts.Symbol[]): ts.Symbol[] {
  const { SymbolFlags } = tools.ts
  const found = new Set(symbols.map((symbol) => resolveAlias(tools, symbol)))
  for (const symbol of found) {
    if (!(symbol.flags & SymbolFlags.Module)) continue
    for (const inner of tools.checker.getExportsOfModule(symbol)) found.add(resolveAlias(tools, inner))
  }
  return [...found].filter((symbol) => symbol.flags & SymbolFlags.Type)
}

/** The types that a file exports or, if it exports none, all that it declares. */
function rootSymbols(tools: Tools, file: ts.SourceFile): ts.Symbol[] {
  const { ts, checker } = tools
  const module = checker.getSymbolAtLocation(file)
  const exported = typeSymbols(tools, module ? [module] : [])
  if (exported.length > 0) return exported
  const names = file.statements.flatMap(
    (statement) => (ts.isDeclarationStatement(statement) && statement.name) || [],
  )
  return typeSymbols(
    tools,
    names.flatMap((name) => checker.getSymbolAtLocation(name) ?? []),
  )
}

function missingReexports(tools: Tools, file: ts.SourceFile): Diagnostic[] {
  return file.statements
    .filter(tools.ts.isExportDeclaration)
    .flatMap(({ moduleSpecifier: from }): Diagnostic[] => {
      if (!from || tools.checker.getSymbolAtLocation(from)) return []
      const message = `Cannot find ${from.getText()}, so its types are missing. Correct the path or install the package.`
      return [{ severity: 'warning', code: 'unresolved-name', message, position: positionOf(from) }]
    })
}

function selectRoots(
  tools: Tools,
  registry: Registry,
  file: ts.SourceFile,
  diagnostics: Diagnostic[],
): string[] {
  return rootSymbols(tools, file).flatMap((symbol) => {
    const entry = registry.entryOf(symbol)
    if (!entry) return []
    const { id, path, position } = entry.head
    if (!isData(tools, tools.checker.getDeclaredTypeOfSymbol(symbol))) {
      const message = `${path} is not JSON data and is left out. Keep behaviour in a file that is no input.`
      diagnostics.push({ severity: 'warning', code: 'not-data', message, position })
      return []
    }
    const converted = entry.convert()
    if (!converted?.computed || converted.definition.kind === 'object') return [id]
    const message = `${path} computes with its type parameters, so it is left out and its uses are expanded. Export an alias for each use that you need.`
    diagnostics.push({ severity: 'warning', code: 'unsupported-type', message, position })
    return []
  })
}

function collect(registry: Registry, roots: ReadonlySet<string>, diagnostics: Diagnostic[]): Declaration[] {
  const declarations: Declaration[] = []
  const reached = new Set(roots)
  for (const id of reached) {
    const entry = registry.entries.get(id)
    const converted = entry?.convert()
    if (!entry || !converted) continue
    const { definition } = converted
    declarations.push({ ...entry.head, output: definition, input: definition })
    for (const diagnostic of converted.diagnostics) diagnostics.push(diagnostic)
    referencesIn(typesOf(definition), reached)
  }
  return declarations
}

const failed = (diagnostics: readonly Diagnostic[]): Reading => ({
  declarations: [],
  roots: new Set(),
  routes: [],
  diagnostics,
})

function readProgram(ts: Tools['ts'], program: ts.Program, files: readonly string[]): Reading {
  const isStandardFile = (file: ts.SourceFile): boolean => program.isSourceFileDefaultLibrary(file)
  const isStandard = (symbol: ts.Symbol | undefined): boolean =>
    symbol?.declarations?.some((node) => isStandardFile(node.getSourceFile())) ?? false
  const tools: Tools = { ts, checker: program.getTypeChecker(), isStandard, isStandardFile }
  const registry = createRegistry(tools)
  const sources = files.flatMap((file) => program.getSourceFile(file) ?? [])
  const diagnostics = sources.flatMap((file) => missingReexports(tools, file))
  const roots = new Set(sources.flatMap((file) => selectRoots(tools, registry, file, diagnostics)))
  const declarations = collect(registry, roots, diagnostics)
  return { declarations, roots, routes: [], diagnostics: [...diagnostics, ...cycleErrors(declarations)] }
}

export async function readTypeScript(files: readonly string[], fs: FileSystem): Promise<Reading> {
  const sorted = files.toSorted()
  const [file] = sorted
  if (file === undefined) return failed([])
  const position = { file, line: 1, column: 1 }
  const compiler = await loadCompiler(file)
  if (!compiler) {
    const message =
      'Reading TypeScript needs the package ts-morph. Install it: npm install --save-dev ts-morph'
    return failed([{ severity: 'error', code: 'missing-peer', message, position }])
  }
  try {
    const errors: Diagnostic[] = []
    const program = createProgram(compiler, sorted, fs, errors)
    return errors.length > 0 ? failed(errors) : readProgram(compiler.ts, program, sorted)
  } catch (error) {
    if (!(error instanceof RangeError)) throw error
    return failed([tooDeep(position)])
  }
}
