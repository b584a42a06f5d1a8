/** Builds scopes from statements. Nothing here looks beyond one file. */

import { assignmentOf } from '../syntax/index.js'
import type { Assignment, Expression, Statement, Summary, TypeParameter } from '../syntax/summary.js'
import { mutation, unpack } from './assignments.js'
import {
  type Binding,
  type External,
  type Place,
  type FunctionSymbol,
  type Guard,
  type Import,
  type Module,
  type Scope,
  type Symbol,
  type Term,
  variable,
} from './symbols.js'
import type { World } from './world.js'

export function emptyScope(kind: Scope['kind'], parent: Scope, prefix = parent.prefix): Scope {
  const { module, presumed } = parent
  return {
    kind,
    module,
    parent,
    prefix,
    presumed,
    plain: false,
    bindings: new Map(),
    stars: [],
    statements: [],
  }
}

export function bind(scope: Scope, name: string, target: Symbol | Import, end = -1, guard?: Guard): void {
  const binding: Binding = { end, guard, target }
  const earlier = scope.bindings.get(name)
  if (earlier) earlier.push(binding)
  else scope.bindings.set(name, [binding])
}

/** A term that stands for a symbol, as if it were written at that place. */
export function termAt(place: Place, symbol: FunctionSymbol | External): Term {
  const scope = emptyScope('header', place.scope)
  bind(scope, symbol.name, symbol)
  return { node: { kind: 'name', id: symbol.name, at: place.node.at }, scope }
}

export const termFor = (fn: FunctionSymbol): Term => termAt(fn, fn)

export function headerScope(params: readonly TypeParameter[], parent: Scope): Scope {
  if (params.length === 0) return parent
  const scope = emptyScope('header', parent)
  for (const node of params) bind(scope, node.name, { kind: 'typeParameter', name: node.name, node, scope })
  return scope
}

export const importOf = (scope: Scope, level: number, module: string, name?: string, climb = 0): Import => ({
  kind: 'import',
  scope,
  level,
  module,
  name,
  climb,
  inLibrary: undefined,
  cells: undefined,
})

function bindAssignment(scope: Scope, node: Statement, end: number, guard: Guard | undefined): void {
  const assign = (name: string, statement: Assignment, value: Expression): void =>
    bind(scope, name, variable(name, statement, scope, { node: value, scope }), end, guard)
  const change = mutation(node)
  if (change) {
    const earlier = scope.bindings.get(change.name)?.at(-1)?.target
    // `generator.add(…)` on some object is no change of value.
    const instance =
      earlier?.kind === 'variable' && node.kind === 'expression' && isInstance(earlier.value.node)
    if (earlier && earlier.kind !== 'import' && !instance) assign(change.name, change.node, change.value)
  } else if (node.kind === 'assign' && node.value) {
    for (const target of node.targets) {
      if (target.kind === 'name') assign(target.id, node, node.value)
      else for (const [name, value] of unpack(target, node.value)) assign(name, node, value)
    }
  }
}

function bindStatement(scope: Scope, node: Statement, end: number, guard: Guard | undefined): void {
  switch (node.kind) {
    case 'from':
      return node.names.forEach(({ name, alias }) => {
        if (name === '*') scope.stars.push({ end, guard, target: importOf(scope, node.level, node.module) })
        else bind(scope, alias ?? name, importOf(scope, node.level, node.module, name), end, guard)
      })
    case 'class': {
      const { kind, name } = node
      const symbol = { kind, name, node, scope, reference: undefined, cells: undefined, body: undefined }
      return bind(scope, name, symbol, end, guard)
    }
    case 'field':
      return node.form.value && bindAssignment(scope, assignmentOf(node), end, guard)
    case 'function':
      return bind(scope, node.name, { kind: 'function', name: node.name, node, scope }, end, guard)
    case 'type': {
      const value = { node: node.value, scope: headerScope(node.typeParams, scope) }
      return bind(scope, node.name, variable(node.name, node, scope, value), end, guard)
    }
    case 'import':
      return node.names.forEach(({ name, alias }) => {
        const parts = name.split('.')
        const target = importOf(scope, 0, name, undefined, alias ? 0 : parts.length - 1)
        bind(scope, alias ?? parts[0] ?? name, target, end, guard)
      })
    default:
      return bindAssignment(scope, node, end, guard)
  }
}

/** A call of something with a capital, as classes are named; `ConfigDict` makes a plain dict. */
function isInstance(node: Expression): boolean {
  if (node.kind !== 'call') return false
  const name =
    node.callee.kind === 'name' ? node.callee.id : node.callee.kind === 'attribute' ? node.callee.name : ''
  return /^[A-Z]/.test(name) && !name.endsWith('Dict')
}

const startOf = (node: Statement): number =>
  ((node.kind === 'class' || node.kind === 'function') && node.decorators[0]?.at) || node.at

/** Later than any offset, but before `Infinity`. A small integer, which V8 need not box. */
const END_OF_FILE = 2 ** 30 - 1

/** Adds statements to a scope. `limit` is an offset at or after their end. */
export function fill(scope: Scope, body: readonly Statement[], limit = END_OF_FILE, outer?: Guard): Scope {
  // A stack, because each `elif` lies one level deeper than the last.
  const pending = [{ body, limit, guard: outer, index: 0 }]
  const open = (
    inner: typeof body,
    until: number,
    guard?: Guard,
    test?: Guard['test'],
    when = true,
  ): number =>
    pending.push({
      body: inner,
      limit: until,
      guard: test ? { scope, outer: guard, test, when } : guard,
      index: 0,
    })
  for (let block = pending[0]; block; block = pending.at(-1)) {
    const node = block.body[block.index++]
    if (!node) {
      pending.pop()
      continue
    }
    const { guard } = block
    const next = block.body[block.index]
    const end = next ? startOf(next) : block.limit
    if (node.kind === 'if') {
      open(node.otherwise, end, guard, node.test, false)
      open(node.body, node.otherwise[0] ? startOf(node.otherwise[0]) : end, guard, node.test)
    } else if (node.kind === 'try') {
      for (const handler of node.handlers.toReversed()) open(handler, end, guard, 'handler')
      open(node.body, end, guard)
    } else {
      scope.statements.push({ node, guard })
      if (node.kind === 'for' || node.kind === 'while') open(node.body, end, guard, 'loop')
      else bindStatement(scope, node, end, guard)
    }
  }
  return scope
}

export function createModule(world: World, file: string, summary: Summary): Module {
  // The two refer to each other. A getter would give every module a hidden class of its own.
  const module = { world, file, summary, entities: new Map(), cells: undefined } as {
    -readonly [Key in keyof Module]: Module[Key]
  }
  const scope: Scope = {
    kind: 'module',
    module,
    parent: undefined,
    prefix: '',
    presumed: false,
    plain: false,
    bindings: new Map(),
    stars: [],
    statements: [],
  }
  module.scope = scope
  fill(scope, summary.body)
  return module
}
