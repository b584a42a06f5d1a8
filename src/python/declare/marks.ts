/** Follows the calls that mark a type for export, such as `generator.add(User, 'accounts', 'Member')`. */

import { invoke } from '../interpret/calls.js'
import { functionOf } from '../interpret/functions.js'
import { outcomeOf } from '../interpret/globals.js'
import type { Module } from '../interpret/module.js'
import { programOf, quietly, spell, warn } from '../interpret/program.js'
import { Scope } from '../interpret/scopes.js'
import { traceOf, trial } from '../interpret/tasks.js'
import { Term, type Variable, force, siteOf, termAt } from '../interpret/terms.js'
import { type Value, is, nameOf } from '../interpret/values.js'
import { mayMention, parseBody, walk } from '../syntax/index.js'
import type { Expression, TypeStatement } from '../syntax/summary.js'
import { isVariable, looksLikeType, resolve } from './aliases.js'
import type { Entity } from './entities.js'
import { variablesOf } from './generics.js'
import { kindOf } from './kinds.js'
import type { MarkingCall } from './library.js'
import { textOf } from './values.js'

export interface Mark {
  readonly entity: Entity
  /** The file of an output folder that is to export it, without the ending. */
  readonly file: string | undefined
}

const isMarking = (note: object): note is MarkingCall => 'marks' in note

/** Whether code calls, or decorates with, something that goes by the name of a marker or comes from its package. */
function mayMark(part: object | undefined, { program, definitions }: Module): boolean {
  const isMarker = (node: Expression): boolean => {
    const name = node.kind === 'name' ? node.id : node.kind === 'attribute' ? node.name : ''
    const imported = nameOf(definitions.get(name)?.at(-1)?.term?.held as Value | undefined)?.replace(
      /.*\./,
      '',
    )
    return program.rules.markers.some(({ marking }) => marking?.includes(imported ?? name))
  }
  let found = false
  walk(part, (node) => {
    found ||=
      node.kind === 'call' ? isMarker(node.callee) : node.kind === 'class' && node.decorators.some(isMarker)
    return !found
  })
  return found
}

/** Those that the module's statements make, and those of its functions that none of them calls. */
function callsIn(module: Module): MarkingCall[] {
  const { summary, statements, program } = module
  const functions = mayMention(summary, program.rules.marking)
    ? statements.flatMap(({ node }) =>
        node.kind === 'function' && mayMark(parseBody(summary, node), module) ? [node] : [],
      )
    : []
  const traces = statements
    .filter(({ node, inert }) => !inert && (functions.length > 0 || mayMark(node, module)))
    .flatMap((each) => outcomeOf(each).trace ?? [])
  const uncalled = functions.filter((node) => !traces.some(({ entered }) => entered.has(node)))
  const tried = uncalled.flatMap((node) => {
    const at = siteOf({ node, scope: module.scope })
    const trace = trial(at, () => (force(invoke(functionOf(node, module.scope), [], at)), traceOf(at)))
    return 'notes' in trace ? trace : []
  })
  return [...traces, ...tried].flatMap(({ notes }) => notes.filter(isMarking))
}

function entityAt(term: Term): Entity | undefined {
  const value = force(term)
  const { target } = resolve(term)
  return is(value, 'class') && !value.anonymous ? value : isVariable(target) ? target : undefined
}

/** As if the module said `name = target`, with the parameters of a generic target handed on. */
function aliasOf(target: Term, entity: Entity | undefined, name: string, file: string): Variable {
  const scope = new Scope(
    'function',
    target.scope.module,
    undefined,
    Infinity,
    `${file.replaceAll('/', '.')}.`,
  )
  const args = (entity ? variablesOf(entity) : []).map(({ symbol }) => termAt(target, symbol))
  const { at } = target.node
  const value = args[0]
    ? new Term({ kind: 'opaque', at }, target.scope, { kind: 'subscripted', origin: target, args })
    : target
  const node: TypeStatement = { kind: 'type', at, name, typeParams: [], value: target.node }
  return {
    kind: 'variable',
    name,
    node,
    scope,
    value,
    reference: undefined,
    owner: programOf(target).queries.active,
    cells: undefined,
  }
}

const staysInside = (file: string): boolean => file.split('/').every((part) => /^[^\\:]*[^\\:.]$/.test(part))

/** A string says why the call cannot be followed. */
function markOf(call: MarkingCall): Mark | string | undefined {
  const entity = entityAt(call.marks)
  if (entity?.kind === 'class' && kindOf(entity).role === 'private') return undefined
  const [file, name] = [textOf(call.file), textOf(call.name)]
  if ((call.file && file === undefined) || (call.name && name === undefined))
    return 'its path or name is known only at run time. Write them as literals.'
  if (file !== undefined && !staysInside(file)) return 'its path leaves the output folder. Give a plain path.'
  if (entity && (!name || name === entity.name)) return { entity, file }
  const alias = name && file ? aliasOf(call.marks, entity, name, file) : undefined
  return alias && looksLikeType(call.marks, programOf(alias).rules)
    ? { entity: alias, file }
    : 'its type is known only at run time. Name a class or an annotation there.'
}

export function marksIn(module: Module): Mark[] {
  return quietly(module, () => callsIn(module)).flatMap((call) => {
    const mark = quietly(module, () => markOf(call))
    if (typeof mark !== 'string') return mark ?? []
    warn('dynamic-value', call.marks, `${spell(call.marks.node)} is marked but not exported: ${mark}`)
    return []
  })
}
