/** One version of one file, and which of its top-level statements bind which names. Nothing here runs any code. */

import { type Key, memo } from '../query/memo.js'
import { mayMention, walk } from '../syntax/index.js'
import type { Expression, Statement, Summary } from '../syntax/summary.js'
import { importsOf } from './imports.js'
import type { Program } from './program.js'
import { Scope } from './scopes.js'
import type { Term } from './terms.js'

/** A top-level statement. It runs when one of its names is needed, or when its effects are. */
export interface TopLevel extends Key {
  readonly module: Module
  readonly node: Statement
  readonly index: number
  /** It only binds names: it calls nothing, and changes no object. */
  readonly inert: boolean
  /** Its scope, while it runs. */
  running: Scope | undefined
}

/** A statement that binds a name. An import needs no running, so it has its term. */
export interface Definition {
  readonly statement: TopLevel
  readonly term: Term | undefined
}

export interface Module extends Key {
  readonly program: Program
  readonly file: string
  readonly name: string
  readonly summary: Summary
  /** As it is once the module has run. */
  readonly scope: Scope
  readonly statements: readonly TopLevel[]
  readonly definitions: ReadonlyMap<string, readonly Definition[]>
  /** The statements that are or hold a star import. */
  readonly stars: readonly Definition[]
  /** It has `from __future__ import annotations`. */
  readonly lateAnnotations: boolean
  /** Whether any statement is not inert. */
  readonly hasEffects: boolean
  /** The scope of the earliest statement that is running. */
  running: Scope | undefined
  /** Whether a function may set its variables, or another module has. */
  assignable: boolean | undefined
}

function addTargets(target: Expression | undefined, names: string[]): void {
  if (target?.kind === 'name') names.push(target.id)
  else if (target?.kind === 'star') addTargets(target.value, names)
  else if (target?.kind === 'tuple' || target?.kind === 'list')
    for (const item of target.items) addTargets(item, names)
}

/** With `*` for a star import. */
export function namesBoundBy(statement: Statement): string[] {
  if (statement.kind === 'class' || statement.kind === 'function') return [statement.name]
  const names: string[] = []
  if (statement.kind === 'assign') {
    if (statement.value) for (const target of statement.targets) addTargets(target, names)
    return names
  }
  walk(statement, (node) => {
    if (node.kind === 'class' || node.kind === 'function' || node.kind === 'type' || node.kind === 'walrus')
      names.push(node.name)
    else if (node.kind === 'import' || node.kind === 'from')
      for (const { name, alias } of node.names) names.push(alias ?? name.replace(/\..*/, ''))
    else if (node.kind === 'assign' && node.value)
      for (const target of node.targets) addTargets(target, names)
    else if (node.kind === 'for' || node.kind === 'augment') addTargets(node.target, names)
    else if (node.kind === 'with') for (const { target } of node.items) addTargets(target, names)
    return node.kind !== 'class' && node.kind !== 'function'
  })
  return [...new Set(names)]
}

const isDecoratedByCall = (node: Statement): boolean =>
  node.kind === 'function' && node.decorators.some((each) => each.kind === 'call')

function isInert(node: Statement): boolean {
  switch (node.kind) {
    case 'import':
    case 'from':
    case 'type':
      return true
    case 'function':
      return node.decorators.length === 0
    case 'class':
      return node.decorators.length === 0 && !node.body.some(isDecoratedByCall)
    case 'if':
      return (
        node.body.every(isInert) &&
        node.otherwise.length < 2 &&
        node.otherwise.every((each) => each.kind !== 'if' && isInert(each))
      )
    case 'assign': {
      if (!node.targets.every(({ kind }) => kind === 'name')) return false
      let calls = false
      // What a subscript holds describes a type.
      walk(node.value, ({ kind }) => !(calls ||= kind === 'call') && kind !== 'subscript')
      return !calls
    }
    default:
      return false
  }
}

export function createModule(program: Program, file: string, summary: Summary): Module {
  const owner = program.queries.active
  const statements: TopLevel[] = []
  const definitions = new Map<string, Definition[]>()
  const stars: Definition[] = []
  const module = {
    program,
    file,
    name: program.finder.moduleName(file),
    summary,
    scope: undefined as unknown as Scope,
    statements,
    definitions,
    stars,
    lateAnnotations: false,
    hasEffects: false,
    running: undefined,
    assignable: undefined,
    owner,
    cells: undefined,
  }
  module.scope = new Scope('module', module, undefined, Infinity, '')
  const define = (name: string, statement: TopLevel, term: Term | undefined): void => {
    const earlier = name === '*' ? stars : definitions.get(name)
    if (earlier) earlier.push({ statement, term })
    else definitions.set(name, [{ statement, term }])
  }
  summary.body.forEach((node, index) => {
    const statement = {
      module,
      node,
      index,
      inert: isInert(node),
      running: undefined,
      owner,
      cells: undefined,
    }
    statements.push(statement)
    module.hasEffects ||= !statement.inert
    if (node.kind === 'import' || node.kind === 'from')
      importsOf(node, module.scope, (name, term) => define(name, statement, term))
    else for (const name of namesBoundBy(node)) define(name, statement, undefined)
    if (node.kind === 'from' && node.module === '__future__')
      module.lateAnnotations ||= definitions.has('annotations')
  })
  return module
}

/**
 * Whether a module belongs to an installed package and has nothing to do with models or routes, as those of an HTTP
 * client or a command-line parser. Following such code in full would take most of a run, so it gets few steps.
 */
export const isRemote = memo(
  ({ program, file, summary }: Module) =>
    !program.finder.isOwn(file) && !mayMention(summary, program.natives.buildsOn),
)

const GLOBAL = /global(s\(\)|[ \t]+[\p{ID_Continue}]+[ \t]*([,;#\\\n]|$))/u

export const isAssignable = (module: Module): boolean =>
  (module.assignable ??= mayMention(module.summary, GLOBAL))
