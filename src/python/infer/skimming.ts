/**
 * Most of a handler has no bearing on what it returns. A statement is skimmed if its result is not needed and it is
 * given nothing that it could change: its names just become unknown. That is sound whichever names count as needed.
 */

import { addTo } from '../../model/groups.js'
import type { Func, Site, Slot } from '../interpret/values.js'
import { bodyOf } from '../interpret/functions.js'
import { namesBoundBy } from '../interpret/module.js'
import { type Scope, headOf } from '../interpret/scopes.js'
import { peek } from '../interpret/terms.js'
import { unknown } from '../interpret/unknown.js'
import { is } from '../interpret/values.js'
import { walk } from '../syntax/index.js'
import type { Expression, Statement } from '../syntax/summary.js'
import { mayChange } from './calls.js'

interface Part {
  readonly uses: readonly string[]
  readonly binds: readonly string[]
}

interface Slice {
  /** The names that what the function returns or yields is made from. */
  readonly needed: ReadonlySet<string>
  /** The statements and conditions that may be skimmed. */
  readonly parts: Map<Statement | Expression, Part | undefined>
}

function namesIn(part: object | undefined): string[] {
  const names = new Set<string>()
  walk(part, (node) => void (node.kind === 'name' && names.add(node.id)))
  return [...names]
}

/** From which parts of the code each name gets its value, or a part of it. */
function sliceOf(body: readonly Statement[]): Slice {
  const needed = new Set<string>()
  const sources = new Map<string, (object | undefined)[]>()
  const note = (targets: readonly (Expression | undefined)[], source: object | undefined): void => {
    for (const target of targets) {
      const head = target && headOf(target)
      for (const name of head === undefined ? namesIn(target) : [head]) addTo(sources, name, source)
    }
  }
  walk(body, (node) => {
    if (node.kind === 'return' || node.kind === 'yield')
      for (const name of namesIn(node.value)) needed.add(name)
    else if (node.kind === 'nonlocal') for (const name of node.names) needed.add(name)
    else if (node.kind === 'assign') note(node.targets, [node.value, node.targets])
    else if (node.kind === 'augment') note([node.target], node.value)
    else if (node.kind === 'for') note([node.target], node.iterable)
    else if (node.kind === 'with') for (const { target, manager } of node.items) note([target], manager)
    else if (node.kind === 'walrus') note([{ kind: 'name', id: node.name, at: node.at }], node.value)
    else if (node.kind === 'expression' && node.value.kind === 'call') note([node.value.callee], node.value)
    else if (node.kind === 'function') note([{ kind: 'name', id: node.name, at: node.at }], body)
  })
  for (const name of needed) for (const source of namesIn(sources.get(name))) needed.add(source)
  return { needed, parts: new Map() }
}

const SLICES = new WeakMap<Func['node'], Slice>()

const KEPT = /^(return|yield|break|continue|function|class|import|from|global|nonlocal|walrus)$/

function partOf(
  node: Statement | Expression,
  needed: ReadonlySet<string>,
  effects: RegExp,
): Part | undefined {
  let [isKept, raises] = [false, false]
  walk(node, (each) => {
    raises ||= each.kind === 'raise'
    return !(isKept ||= KEPT.test(each.kind) || (each.kind === 'attribute' && effects.test(each.name)))
  })
  if (isKept || node.kind === 'raise') return undefined
  const isTest = !/^(assign|augment|expression|if|for|while|with|try|match|delete)$/.test(node.kind)
  const [uses, binds] = [namesIn(node), isTest ? [] : namesBoundBy(node as Statement)]
  const sets = node.kind === 'assign' && node.targets.some((target) => needed.has(headOf(target) ?? ''))
  // A condition may narrow a name, and a block that raises may be the only way past one.
  const narrows = (isTest || 'body' in node || node.kind === 'match') && uses.some((name) => needed.has(name))
  return sets || narrows || (raises && node.kind !== 'if') || binds.some((name) => needed.has(name))
    ? undefined
    : { uses, binds }
}

export function skim(node: Statement | Expression, scope: Scope): boolean {
  const fn = scope.frame?.fn
  if (!fn) return false
  let slice = SLICES.get(fn.node)
  if (!slice) SLICES.set(fn.node, (slice = sliceOf(bodyOf(fn) ?? [])))
  const { needed, parts } = slice
  if (!parts.has(node)) parts.set(node, partOf(node, needed, scope.module.program.rules.effects))
  const part = parts.get(node)
  if (!part) return false
  const at: Site = { node: { kind: 'opaque', at: node.at }, scope }
  const isChangeable = (name: string): boolean => {
    let slot: Slot | undefined
    for (let each: Scope | undefined = scope; each && slot === undefined; each = each.parent)
      slot = each.kind === 'function' && each.frame?.owner === scope.frame?.owner ? each.get(name) : undefined
    // What has not been worked out yet, and is not needed, cannot be a part of the result.
    return slot !== undefined && (needed.has(name) || !is(peek(slot), 'term')) && mayChange(slot, at)
  }
  if (part.uses.some(isChangeable)) return false
  for (const name of part.binds) scope.set(name, unknown(at))
  return true
}
