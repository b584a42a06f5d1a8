/** What the conversion of one declaration works with. */

import type { ts } from 'ts-morph'
import type { Definition } from '../model/declarations.js'
import type { Diagnostic, DiagnosticCode, Position } from '../model/diagnostics.js'
import type { Reference, Type } from '../model/types.js'
import type { TypeScript } from './compiler.js'
import { positionAt } from './program.js'

export interface Tools {
  readonly ts: TypeScript
  readonly checker: ts.TypeChecker
  /** Whether TypeScript's standard library declares it. */
  isStandard(symbol: ts.Symbol | undefined): boolean
  isStandardFile(file: ts.SourceFile): boolean
}

export interface Converted {
  readonly definition: Definition
  readonly diagnostics: readonly Diagnostic[]
  /** It computes with its type parameters, as `Partial<T>` does, so each use must be expanded. */
  readonly computed: boolean
}

export interface Context extends Tools {
  /** The declaration being converted. */
  readonly owner: {
    readonly symbol: ts.Symbol
    readonly type: ts.Type
    readonly params: readonly string[]
    readonly diagnostics: Diagnostic[]
    /** The unnamed types being expanded, to notice one that holds itself. */
    readonly open: Set<ts.Type>
    computed: boolean
    steps: number
  }
  /** The nearest place in the user's source, and what to call it in a message. */
  readonly at: ts.Node
  readonly path: string
  /** How many objects, arrays and maps lie around this place. */
  readonly depth: number
  /** The id of a declaration that references can keep, or `undefined` if it has to be expanded. */
  idOf(symbol: ts.Symbol | undefined): string | undefined
  /** `undefined` while that declaration is being converted itself. */
  convert(symbol: ts.Symbol): Converted | undefined
  /** The declaration made for an unnamed type that holds itself. */
  readonly hoisted: Map<ts.Type, Reference>
  hoist(context: Context, type: ts.Type): Reference
  /** Converts `type`, as it is written if `node` says the same: only the source has aliases and order. */
  read(context: Context, type: ts.Type, node?: ts.TypeNode): Type
}

export const deeper = (context: Context): Context => ({ ...context, depth: context.depth + 1 })

export const nameOf = ({ ts }: Tools, node: ts.Declaration): ts.Node => ts.getNameOfDeclaration(node) ?? node

export const positionOf = (node: ts.Node): Position => positionAt(node.getSourceFile(), node.getStart())

export function warn(context: Context, code: DiagnosticCode, message: string): void {
  context.owner.diagnostics.push({ severity: 'warning', code, message, position: positionOf(context.at) })
}

/** What an imported name stands for. */
export function resolveAlias({ ts, checker }: Tools, symbol: ts.Symbol): ts.Symbol {
  return symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol
}
