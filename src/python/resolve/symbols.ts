/** What names stand for, and the scopes that bind them. */

import type { Diagnostic, DiagnosticCode, Position } from '../../model/diagnostics.js'
import type { Reference } from '../../model/types.js'
import { locate } from '../syntax/index.js'
import type {
  Assignment,
  ClassStatement,
  Expression,
  FunctionStatement,
  Statement,
  Summary,
  TypeParameter,
  TypeStatement,
} from '../syntax/summary.js'
import { type Holder, memoIn, memoOnKey, report } from './memo.js'
import type { World } from './world.js'

/** One version of one file. An edit makes a new one. */
export interface Module extends Holder {
  readonly world: World
  readonly file: string
  readonly summary: Summary
  readonly scope: Scope
  /** Those that have been given an id, by that id. */
  readonly entities: Map<string, Entity>
}

/** An expression, with the scope in which its names are looked up. */
export interface Term {
  readonly node: Expression
  readonly scope: Scope
}

/** The condition under which a statement runs. */
export interface Guard {
  readonly scope: Scope
  readonly outer: Guard | undefined
  /** An `except` block, a loop, or a branch of an `if`. */
  readonly test: 'handler' | 'loop' | Expression
  readonly when: boolean
}

export interface Import extends Holder {
  readonly kind: 'import'
  readonly scope: Scope
  readonly level: number
  readonly module: string
  /** What is taken from the module, if not the module itself. */
  readonly name: string | undefined
  /** `import a.b` binds `a`, but it is `a.b` that must exist. */
  readonly climb: number
  /** What it names in a known library, once that has been asked. */
  inLibrary: Symbol | undefined
}

export interface Binding {
  /** Where the statement ends, and so where the name starts to have this meaning. */
  readonly end: number
  readonly guard: Guard | undefined
  readonly target: Symbol | Import
}

export interface Scope {
  /** A `header` holds the type parameters of a class or alias. */
  readonly kind: 'module' | 'class' | 'function' | 'header'
  readonly module: Module
  readonly parent: Scope | undefined
  /** `Outer.Inner.`, or empty. */
  readonly prefix: string
  /** What stands here is the default of a setting. It may be a secret, so it has no value unless defaults are asked for. */
  readonly presumed: boolean
  /** The body of a class that has only methods and public annotated names, which look-ups from it pass over. */
  readonly plain: boolean
  readonly bindings: Map<string, Binding[]>
  readonly stars: Binding[]
  /** In order, with `if`, `try` and loops opened up. A loop itself is listed before its body. */
  readonly statements: { readonly node: Statement; readonly guard: Guard | undefined }[]
}

interface Defined<Kind extends string, Node> {
  readonly kind: Kind
  readonly name: string
  readonly node: Node
  /** The scope that binds it. */
  readonly scope: Scope
}

interface Identified extends Holder {
  /** Set by `referenceTo`. */
  reference: Reference | undefined
}

export interface ClassSymbol extends Defined<'class', ClassStatement>, Identified {
  /** Set by `classScope`. */
  body: Scope | undefined
}
export type FunctionSymbol = Defined<'function', FunctionStatement>
export type TypeParameterSymbol = Defined<'typeParameter', TypeParameter>
export interface VariableSymbol extends Defined<'variable', Assignment | TypeStatement>, Identified {
  readonly value: Term
}

/** What can become a declaration. */
export type Entity = ClassSymbol | VariableSymbol

export interface ModuleSymbol {
  readonly kind: 'module'
  readonly name: string
  /** `undefined` for a namespace package. */
  readonly file: string | undefined
  /** `undefined` unless it is a package. */
  readonly folder: string | undefined
  /** The module that imported it by an absolute name, whose import roots may hold more of it. */
  readonly importer: Module | undefined
}

/** A name in a library that is known without reading it, or (`known: false`) one that leads nowhere. */
export interface External {
  readonly kind: 'external'
  readonly name: string
  readonly known: boolean
}

/** An expression that is no mere name: also what a function's parameter stands for in one call. */
export interface ExpressionSymbol extends Term {
  readonly kind: 'expression'
}

export type Symbol =
  | Entity
  | FunctionSymbol
  | TypeParameterSymbol
  | ModuleSymbol
  | External
  | ExpressionSymbol

export const expression = ({ node, scope }: Term): ExpressionSymbol => ({ kind: 'expression', node, scope })
export const missing = (name: string): External => ({ kind: 'external', name, known: false })
export const termsOf = (nodes: readonly Expression[], scope: Scope): Term[] =>
  nodes.map((node) => ({ node, scope }))

export const variable = (
  name: string,
  node: VariableSymbol['node'],
  scope: Scope,
  value: Term,
): VariableSymbol => ({
  kind: 'variable',
  name,
  node,
  scope,
  reference: undefined,
  cells: undefined,
  value,
})

/** Whether each call of some function makes this scope anew. */
export const inFunction = ({ kind, parent }: Scope): boolean =>
  kind === 'function' || (!!parent && inFunction(parent))

export interface Place {
  readonly node: { readonly at: number }
  readonly scope: Scope
}

export function positionOf({ node, scope }: Place): Position {
  const { line, column } = locate(scope.module.summary, node.at)
  return { file: scope.module.file, line, column }
}

export function warning(code: DiagnosticCode, place: Place, message: string): Diagnostic {
  return { severity: 'warning', code, message, position: positionOf(place) }
}

export function warn(code: DiagnosticCode, place: Place, message: string): void {
  report(warning(code, place, message))
}

/** An expression as a message may show it. Arguments are left out, since they may be secrets. */
export function spell(node: Expression): string {
  if (node.kind === 'name') return node.id
  if (node.kind === 'attribute') return `${spell(node.object)}.${node.name}`
  if (node.kind === 'call') return `${spell(node.callee)}(…)`
  if (node.kind === 'subscript') return `${spell(node.object)}[…]`
  return node.kind === 'lambda' ? 'lambda' : '…'
}

export const pathOf = (symbol: Entity | FunctionSymbol): string => symbol.scope.prefix + symbol.name
export const qualifiedName = (symbol: Entity | FunctionSymbol): string =>
  `${symbol.scope.module.world.moduleName(symbol.scope.module.file)}.${pathOf(symbol)}`

interface InFile {
  readonly scope: Scope
}

const tiedToFile =
  <Key extends InFile, Value>(compute: (key: Key) => Value) =>
  (key: Key): Value => {
    const { world, file } = key.scope.module
    world.load(file)
    return compute(key)
  }

/** Memoises by something that belongs to one version of a file, and lets go of it with that version. */
export function memoise<Key extends InFile & Holder, Value>(
  compute: (key: Key) => Value,
  onCycle?: (key: Key) => Value,
): (key: Key) => Value {
  return memoOnKey(tiedToFile(compute), onCycle)
}

/** The same, for the rarer keys that hold no results themselves. */
export function memoiseWeakly<Key extends InFile, Value>(
  compute: (key: Key) => Value,
  onCycle?: (key: Key) => Value,
): (key: Key) => Value {
  return memoIn<Key, Value>(new WeakMap(), tiedToFile(compute), onCycle)
}
