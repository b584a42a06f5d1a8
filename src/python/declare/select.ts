/** Chooses the roots: the declarations of the included files that are exported for their own sake. */

import { messageOf } from '../../model/diagnostics.js'
import { Class, definitionsIn } from '../interpret/classes.js'
import { finalBinding, globalIn } from '../interpret/globals.js'
import { reportMissingPackage } from '../interpret/imports.js'
import type { Definition, Module } from '../interpret/module.js'
import { positionOf, programOf, quietly } from '../interpret/program.js'
import { Scope } from '../interpret/scopes.js'
import { Term, type Variable, force, peek, step } from '../interpret/terms.js'
import { type Slot, is } from '../interpret/values.js'
import type { Candidate } from '../options.js'
import { memo } from '../query/memo.js'
import type { Assignment } from '../syntax/summary.js'
import { isAlias, mayGiveType, reachOf } from './aliases.js'
import { isWantedConstant } from './constants.js'
import { type Entity, pathOf } from './entities.js'
import { kindOf } from './kinds.js'
import { type Mark, marksIn } from './marks.js'
import { ancestorNames, hasMappedFields } from './type-map.js'
import { externalName } from './values.js'

export interface Offer {
  /** What `select: 'all'` or a predicate takes. */
  readonly all: readonly Entity[]
  readonly marked: readonly Entity[]
  readonly constants: readonly Entity[]
  readonly marks: readonly Mark[]
}

/** The class or variable that a scope itself gives this name, without following an import. */
function entityIn(first: Slot | undefined, name: string, module: Module): Entity | undefined {
  let slot = first
  for (let hops = 0; hops < 8; hops++) {
    if (is(slot, 'unknown') && slot.options) [slot] = definitionsIn(slot.options, name)
    else if (is(slot, 'term') && !slot.variable && slot.role !== 'import') slot = step(slot)
  }
  const variable = is(slot, 'term') ? slot.variable : undefined
  const made =
    variable?.value.node.kind === 'call' && mayGiveType(variable.value.node, variable.scope)
      ? force(slot)
      : variable && peek(variable.value)
  const entity =
    is(made, 'class') && made.node === variable?.node
      ? made
      : (variable ?? (is(slot, 'class') && !slot.anonymous ? slot : undefined))
  return entity?.name === name && entity.scope.module === module && entity.node.directive !== 'ignore'
    ? entity
    : undefined
}

/** What a module defines, as it stands when the module has run. A plain value counts only if it may be wanted. */
function definedIn(module: Module): Entity[] {
  const { constants } = module.program.options
  const wantsValues = typeof constants !== 'object' || constants.length > 0
  const mayDeclare = ({ statement: { node, index } }: Definition): boolean => {
    if (node.kind !== 'assign') return !/^(import|from|function|for|while)$/.test(node.kind)
    if (wantsValues || node.directive || !node.value) return true
    const scope = new Scope('module', module, undefined, index, '')
    return node.annotation
      ? externalName(new Term(node.annotation, scope)) === 'typing.TypeAlias' ||
          (node.value.kind === 'call' && mayGiveType(node.value, scope))
      : node.targets[0]?.kind !== 'name' || mayGiveType(node.value, scope)
  }
  const found: Entity[] = []
  module.definitions.forEach((definitions, name) => {
    let entity = definitions.some(mayDeclare) ? entityIn(finalBinding(module, name), name, module) : undefined
    if (entity?.kind === 'class' && module.hasEffects)
      entity = entityIn(globalIn(module, name, Infinity), name, module)
    if (entity) found.push(entity)
  })
  return found
}

/** The classes and aliases that a class body defines. */
const nestedIn = (cls: Class): Entity[] =>
  [...cls.members.values()].flatMap(({ name, value, defined, node }) => {
    const isDeclared =
      defined === 'class' || defined === 'type' || (node as Partial<Assignment>).directive === 'export'
    const isMade =
      !defined &&
      value?.node.kind === 'call' &&
      !kindOf(cls).isEnum &&
      cls.members.get(name)?.annotation === undefined
    const entity = isDeclared || isMade ? entityIn(value, name, cls.scope.module) : undefined
    return entity && (isDeclared || entity.kind === 'class') ? [entity] : []
  })

interface Found {
  readonly entity: Entity
  readonly data: boolean
  readonly marked: boolean
}

/** Adds the types among these and in their classes to `types`, and the other variables to `values`. */
function survey(entities: readonly Entity[], hidden: boolean, types: Found[], values: Variable[]): void {
  entities.forEach((entity) => {
    const { rules, options } = programOf(entity)
    const shown = !hidden && (entity.name[0] !== '_' || (options.plainClasses && entity.kind === 'class'))
    const exported = entity.node.directive === 'export'
    if (entity.kind === 'class') {
      const { role } = kindOf(entity)
      if (role === 'private') return
      const marked = exported || rules.markers.some((library) => library.marks?.(entity))
      types.push({ entity, data: shown && (role === 'data' || hasMappedFields(entity)), marked })
      if (!entity.plain) survey(nestedIn(entity), !shown, types, [])
    } else if (isAlias(entity)) types.push({ entity, data: shown && reachOf(entity).data, marked: exported })
    else values.push(entity)
  })
}

function asks(predicate: (candidate: Candidate) => boolean, { entity, data, marked }: Found): boolean {
  const { program, file, name: module } = entity.scope.module
  const cls = entity.kind === 'class' ? entity : undefined
  const kind = !cls ? 'alias' : kindOf(cls).isEnum ? 'enum' : 'class'
  const candidate: Candidate = {
    name: pathOf(entity),
    module,
    file,
    kind,
    get bases() {
      return cls ? ancestorNames(cls) : []
    },
    marked,
    data,
  }
  try {
    return predicate(candidate)
  } catch (error) {
    const message = `For ${candidate.name}, the select function threw: ${messageOf(error)}`
    program.queries.report({ severity: 'error', code: 'bad-callback', message, position: positionOf(entity) })
    return false
  }
}

export const offerOf = memo((module: Module): Offer => {
  const { select } = module.program.options
  const types: Found[] = []
  const values: Variable[] = []
  const marks = marksIn(module)
  const byCall = marks.map(({ entity }) => entity)
  quietly(module, () => survey(definedIn(module), false, types, values))
  const all: Entity[] = []
  const marked = byCall.slice()
  types.forEach((found) => {
    const each = byCall.includes(found.entity) ? { ...found, marked: true } : found
    if (typeof select === 'function' ? asks(select, each) : each.data || each.marked) all.push(each.entity)
    if (each.marked) marked.push(each.entity)
    // With its package, a class that is passed over might be a model.
    const base = each.data || each.entity.kind !== 'class' ? undefined : each.entity.lostBase
    if (base?.includes('.') && select !== 'marked') reportMissingPackage(module, base, 'warning')
  })
  return {
    marks,
    all: select === 'all' ? all.concat(byCall) : all.slice(),
    marked,
    constants: values.filter(isWantedConstant),
  }
})
