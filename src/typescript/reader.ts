/** Reads the types of .ts and .d.ts files with TypeScript's own checker. */

import type { ts } from 'ts-morph'
import { cycleErrors } from '../model/cycles.js'
import type { Declaration, Reading } from '../model/declarations.js'
import type { Diagnostic } from '../model/diagnostics.js'
import type { FileSystem } from '../model/files.js'
import { referencesIn, typesOf } from '../model/walk.js'
import { loadCompiler } from './compiler.js'
import { type Registry, createRegistry } from './declarations.js'
import { createProgram, tooDeep } from './program.js'
import { type Tools, positionOf } from './context.js'
import { type Selection, select } from './select.js'

function missingReexports(tools: Tools, file: ts.SourceFile): Diagnostic[] {
  return file.statements
    .filter(tools.ts.isExportDeclaration)
    .flatMap(({ moduleSpecifier: from }): Diagnostic[] => {
      if (!from || tools.checker.getSymbolAtLocation(from)) return []
      const message = `Cannot find ${from.getText()}, so its types are missing. Correct the path or install the package.`
      return [{ severity: 'warning', code: 'unresolved-name', message, position: positionOf(from) }]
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

function readProgram(
  ts: Tools['ts'],
  program: ts.Program,
  files: readonly string[],
  selection: Selection,
): Reading {
  const isStandardFile = (file: ts.SourceFile): boolean => program.isSourceFileDefaultLibrary(file)
  const isStandard = (symbol: ts.Symbol | undefined): boolean =>
    symbol?.declarations?.some((node) => isStandardFile(node.getSourceFile())) ?? false
  const tools: Tools = { ts, checker: program.getTypeChecker(), isStandard, isStandardFile }
  const registry = createRegistry(tools)
  const sources = files.flatMap((file) => program.getSourceFile(file) ?? [])
  const { types, constants, diagnostics: ofSelection } = select(tools, registry, sources, selection)
  const diagnostics = [...sources.flatMap((file) => missingReexports(tools, file)), ...ofSelection]
  const declarations = [...collect(registry, types, diagnostics), ...constants]
  const roots = new Set([...types, ...constants.map(({ id }) => id)])
  return { declarations, roots, routes: [], diagnostics: [...diagnostics, ...cycleErrors(declarations)] }
}

export async function readTypeScript(
  files: readonly string[],
  fs: FileSystem,
  selection: Selection = { all: false, constants: [] },
): Promise<Reading> {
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
    return errors.length > 0 ? failed(errors) : readProgram(compiler.ts, program, sorted, selection)
  } catch (error) {
    if (!(error instanceof RangeError)) throw error
    return failed([tooDeep(position)])
  }
}
