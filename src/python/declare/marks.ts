/** Follows the calls that mark a type for export, such as `generator.add(User, 'accounts', 'Member')`. */

import { textOf } from '../evaluate/evaluate.js'
import { callScope } from '../resolve/calls.js'
import { classOf } from '../resolve/classes.js'
import { inLoop } from '../resolve/conditions.js'
import { quietly } from '../resolve/memo.js'
import { original, resolve } from '../resolve/names.js'
import { elementsOf, turnScope } from '../resolve/loops.js'
import { bind, emptyScope, fill } from '../resolve/scopes.js'
import {
  type Entity,
  type Module,
  type Scope,
  type Term,
  type VariableSymbol,
  spell,
  variable,
  warn,
} from '../resolve/symbols.js'
import type { Assignment, Expression, Statement } from '../syntax/summary.js'
import { isAlias } from './aliases.js'
import { variablesOf } from './generics.js'
import { kindOf } from './kinds.js'
import type { Library, MarkingCall } from './library.js'

export interface Mark {
  readonly entity: Entity
  /** The file of an output folder that is to export it, without the ending. */
  readonly file: string | undefined
}

/** Loops in loops multiply, so only this many levels are turned. */
const MAX_LOOPS = 2

const callIn = (node: Statement): Expression | undefined =>
  (node.kind === 'expression' || node.kind === 'assign') && node.value?.kind === 'call'
    ? node.value
    : undefined

function callsAt(node: Statement, scope: Scope): MarkingCall[] {
  const value = callIn(node)
  if (!value) return []
  const { libraries } = scope.module.world
  return libraries.markers.flatMap((library) => library.marksByCall?.({ node: value, scope }) ?? [])
}

/** A loop whose body marks something is read once for each turn, if source tells the turns. */
function callsIn(scope: Scope, loops: number): MarkingCall[] {
  const candidates = scope.statements.filter(
    ({ node, guard }) => (node.kind === 'for' || callIn(node)) && !inLoop(guard),
  )
  return candidates.flatMap(({ node }) => {
    if (node.kind !== 'for') return callsAt(node, scope)
    const turn = (item: Term | undefined, index: number): Scope =>
      fill(turnScope({ node: node.target, scope }, item, index), node.body)
    const blind = turn(undefined, 0)
    const found = blind.statements.flatMap((each) => callsAt(each.node, blind))
    const items = found.length > 0 && loops < MAX_LOOPS && elementsOf({ node: node.iterable, scope })
    return items ? items.flatMap((item, index) => callsIn(turn(item, index), loops + 1)) : found
  })
}

/** The module's scope, and those of its functions if it names a library that has such calls. */
function scopesOf({ scope, summary, world }: Module): Scope[] {
  const isNamed = ({ marksByCall, packages }: Library): boolean =>
    !!marksByCall && packages.some((name) => summary.text.includes(name))
  if (
    !scope.statements.some(({ node }) => node.kind === 'function') ||
    !world.libraries.markers.some(isNamed)
  )
    return [scope]
  const functions = [...scope.bindings.values()]
    .flat()
    .flatMap(({ target }) => (target.kind === 'function' ? target : []))
  return [scope, ...functions.map((fn) => callScope(fn, { args: [], keywords: new Map() }))]
}

function entityAt(target: Term): Entity | undefined {
  const symbol = original(resolve(target))
  return symbol.kind === 'class' || (symbol.kind === 'variable' && (classOf(symbol) || isAlias(symbol)))
    ? symbol
    : undefined
}

/** As if the module said `name = target`, with the parameters of a generic target handed on. */
function aliasOf(target: Term, entity: Entity | undefined, name: string, file: string): VariableSymbol {
  const scope = emptyScope('function', target.scope, `${file.replaceAll('/', '.')}.`)
  const { at } = target.node
  const args = (entity ? variablesOf(entity) : []).map(({ symbol }, index): Expression => {
    bind(scope, `*${index}`, symbol)
    return { kind: 'name', id: `*${index}`, at }
  })
  const value: Expression = args[0] ? { kind: 'subscript', at, object: target.node, args } : target.node
  const node: Assignment = { kind: 'assign', at, targets: [], annotation: undefined, value }
  return variable(name, node, scope, { node: value, scope })
}

const staysInside = (file: string): boolean => file.split('/').every((part) => /^[^\\:]*[^\\:.]$/.test(part))

/** A string says why the call cannot be followed. */
function markOf(call: MarkingCall): Mark | string | undefined {
  const entity = entityAt(call.target)
  const cls = entity && classOf(entity)
  if (cls && kindOf(cls).role === 'private') return undefined
  const [file, name] = [textOf(call.file), textOf(call.name)]
  if ((call.file && file === undefined) || (call.name && name === undefined))
    return 'source cannot tell its path or name. Write them as literals.'
  if (file !== undefined && !staysInside(file)) return 'its path leaves the output folder. Give a plain path.'
  if (entity && (!name || name === entity.name)) return { entity, file }
  const alias = name && file ? aliasOf(call.target, entity, name, file) : undefined
  return alias && isAlias(alias)
    ? { entity: alias, file }
    : 'source cannot tell which type it is. Name a class or an annotation there.'
}

export function marksIn(module: Module): Mark[] {
  return quietly(() => scopesOf(module).flatMap((scope) => callsIn(scope, 0))).flatMap((call) => {
    const mark = quietly(() => markOf(call))
    if (typeof mark !== 'string') return mark ?? []
    warn('dynamic-value', call.target, `${spell(call.target.node)} is marked but not exported: ${mark}`)
    return []
  })
}
