/** The TypeScript compiler that ts-morph carries, so that the project's own version does not matter. */

import { createRequire } from 'node:module'
import { pathToFileURL } from 'node:url'
import type * as Morph from 'ts-morph'
import type { ts } from 'ts-morph'

export type TypeScript = typeof ts

export interface Compiler {
  readonly ts: TypeScript
  /** A file of the standard library, parsed once for all reads. */
  libraryFile(path: string): ts.SourceFile | undefined
}

/** Where ts-morph pretends that its built-in copies of `lib.*.d.ts` lie. */
export const LIBRARY_FOLDER = '/node_modules/typescript/lib'

const isMissing = (error: unknown): boolean =>
  error instanceof Error && 'code' in error && String(error.code).endsWith('MODULE_NOT_FOUND')

/** Beside this package, or else near the input: `npx` and global installs do not see the project's packages. */
async function importMorph(near: string): Promise<typeof Morph | undefined> {
  for (const from of [import.meta.url, pathToFileURL(near), pathToFileURL(`${process.cwd()}/`)]) {
    try {
      return await import(/* @vite-ignore */ pathToFileURL(createRequire(from).resolve('ts-morph')).href)
    } catch (error) {
      if (!isMissing(error)) throw error
    }
  }
  return undefined
}

function createCompiler({ ts, Project }: typeof Morph): Compiler {
  const host = new Project({ useInMemoryFileSystem: true }).getModuleResolutionHost()
  const parsed = new Map<string, ts.SourceFile>()
  return {
    ts,
    libraryFile(path) {
      if (!parsed.has(path) && host.fileExists(path)) {
        parsed.set(path, ts.createSourceFile(path, host.readFile(path) ?? '', ts.ScriptTarget.Latest))
      }
      return parsed.get(path)
    },
  }
}

let loaded: Compiler | undefined

export async function loadCompiler(near: string): Promise<Compiler | undefined> {
  const morph = loaded ? undefined : await importMorph(near)
  if (morph) loaded ??= createCompiler(morph)
  return loaded
}
