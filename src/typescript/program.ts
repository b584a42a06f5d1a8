/** A TypeScript program that sees the disk only through a `FileSystem`. */

import { posix } from 'node:path'
import type { ts } from 'ts-morph'
import { type Diagnostic, MAX_NESTING, type Position } from '../model/diagnostics.js'
import type { FileSystem } from '../model/files.js'
import { decodeSource } from '../model/text.js'
import { type Compiler, LIBRARY_FOLDER, type TypeScript } from './compiler.js'

export function positionAt(file: ts.SourceFile, offset: number): Position {
  const { line, character } = file.getLineAndCharacterOfPosition(offset)
  return { file: file.fileName, line: line + 1, column: character + 1 }
}

export const tooDeep = (position: Position): Diagnostic => ({
  severity: 'error',
  code: 'limit-exceeded',
  message: `A type here is nested more than ${MAX_NESTING} levels deep or expands without end. Give a part of it a name of its own.`,
  position,
})

/** How the nearest tsconfig.json, or one that it refers to (as in Vite's templates), maps imports to files. */
function importOptions(ts: TypeScript, host: ts.ModuleResolutionHost, file: string): ts.CompilerOptions {
  const parse = (path: string): ts.ParsedCommandLine | undefined =>
    ts.getParsedCommandLineOfConfigFile(path, undefined, {
      ...host,
      useCaseSensitiveFileNames: true,
      getCurrentDirectory: () => posix.dirname(path),
      readDirectory: () => [],
      onUnRecoverableConfigFileDiagnostic: () => {},
    })
  const path = ts.findConfigFile(posix.dirname(file), (each) => host.fileExists(each))
  const config = path === undefined ? undefined : parse(path)
  const referred = (config?.projectReferences ?? []).map((each) =>
    parse(ts.resolveProjectReferencePath(each)),
  )
  const { paths, pathsBasePath, baseUrl, rootDirs, customConditions } =
    [config, ...referred].find((each) => each?.options.paths)?.options ?? config?.options ?? {}
  return { paths, pathsBasePath, baseUrl, rootDirs, customConditions }
}

function createHost(compiler: Compiler, fs: FileSystem, diagnostics: Diagnostic[]): ts.CompilerHost {
  const { ts } = compiler
  const readFile = (path: string): string | undefined => {
    const bytes = fs.read(path)
    const text = bytes && decodeSource(path, bytes)
    if (typeof text !== 'object') return text
    diagnostics.push(text)
    return undefined
  }
  return {
    readFile,
    fileExists: (path) => fs.find(path)?.kind === 'file',
    realpath: (path) => fs.find(path)?.path ?? path,
    getSourceFile(path, options) {
      const library = path.startsWith(LIBRARY_FOLDER) ? compiler.libraryFile(path) : undefined
      const text = library ? undefined : readFile(path)
      try {
        return text === undefined ? library : ts.createSourceFile(path, text, options, true)
      } catch (error) {
        if (!(error instanceof RangeError)) throw error
        diagnostics.push(tooDeep({ file: path, line: 1, column: 1 }))
        // The parser clears its state only when it reaches the end of a file.
        return ts.createSourceFile(path, '', options, true)
      }
    },
    getDefaultLibLocation: () => LIBRARY_FOLDER,
    // Not the DOM: its `Comment`, `Range` or `Request` would merge with a script's own.
    getDefaultLibFileName: () => `${LIBRARY_FOLDER}/lib.es2022.d.ts`,
    getCurrentDirectory: () => '/',
    getCanonicalFileName: (path) => path,
    useCaseSensitiveFileNames: () => true,
    getNewLine: () => '\n',
    writeFile: () => {},
  }
}

/** Adds to `diagnostics` what keeps a file from being read. Type errors are for the project's own tsc. */
export function createProgram(
  compiler: Compiler,
  files: readonly string[],
  fs: FileSystem,
  diagnostics: Diagnostic[],
): ts.Program {
  const { ts } = compiler
  const host = createHost(compiler, fs, diagnostics)
  const program = ts.createProgram(
    files,
    {
      ...importOptions(ts, host, files[0] ?? '/'),
      strict: true,
      // Else a file whose ending is in capitals is passed over in silence.
      allowNonTsExtensions: true,
      noEmit: true,
      types: [],
      libReplacement: false,
      target: ts.ScriptTarget.ES2022,
      module: ts.ModuleKind.Preserve,
      moduleResolution: ts.ModuleResolutionKind.Bundler,
    },
    host,
  )
  for (const { file, start, messageText } of program.getSyntacticDiagnostics()) {
    const message = `${ts.flattenDiagnosticMessageText(messageText, ' ')} Correct the TypeScript here.`
    diagnostics.push({ severity: 'error', code: 'syntax-error', message, position: positionAt(file, start) })
  }
  return program
}
