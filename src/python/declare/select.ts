/** Chooses the roots: the declarations of the included files that are exported for their own sake. */

import { messageOf } from '../../model/diagnostics.js'
import type { Candidate } from '../options.js'
import { classScope } from '../resolve/class-scope.js'
import { classOf } from '../resolve/classes.js'
import { stateOf } from '../resolve/conditions.js'
import { reportMissingPackage } from '../resolve/imports.js'
import { quietly, report } from '../resolve/memo.js'
import { lookupIn } from '../resolve/names.js'
import {
  type Binding,
  type Entity,
  type Module,
  type Scope,
  type VariableSymbol,
  memoise,
  pathOf,
  positionOf,
} from '../resolve/symbols.js'
import { isAlias, reachOf } from './aliases.js'
import { isWantedConstant } from './constants.js'
import { kindOf } from './kinds.js'
import { type Mark, marksIn } from './marks.js'
import { ancestorNames, hasMappedFields } from './type-map.js'

export interface Offer {
  /** What `select: 'all'` or a predicate takes. */
  readonly all: readonly Entity[]
  readonly marked: readonly Entity[]
  readonly constants: readonly Entity[]
  readonly marks: readonly Mark[]
}

const definesEntity = ({ target }: Binding): boolean => target.kind === 'class' || target.kind === 'variable'

/** What a scope itself defines, as it stands when the module has run. */
function definedIn(scope: Scope): Entity[] {
  const found: Entity[] = []
  scope.bindings.forEach((bindings, name) => {
    if (!bindings.some(definesEntity)) return
    const symbol = lookupIn(scope, name, Infinity)
    const binding = bindings.find(({ target }) => target === symbol)
    if (!binding || (symbol?.kind !== 'class' && symbol?.kind !== 'variable')) return
    if (symbol.node.directive !== 'ignore' && stateOf(binding.guard) !== 'dead') found.push(symbol)
  })
  return found
}

interface Found {
  readonly entity: Entity
  readonly data: boolean
  readonly marked: boolean
}

/** Adds the types of a scope and of the classes in it to `types`, and its other variables to `values`. */
function survey(scope: Scope, hidden: boolean, types: Found[], values: VariableSymbol[]): void {
  const { libraries, options } = scope.module.world
  definedIn(scope).forEach((entity) => {
    const cls = classOf(entity)
    const shown = !hidden && (entity.name[0] !== '_' || (options.plainClasses && !!cls))
    const exported = entity.node.directive === 'export'
    if (cls) {
      const { role } = kindOf(cls)
      if (role === 'private') return
      const marked = exported || libraries.markers.some((library) => library.marks?.(cls))
      types.push({ entity, data: shown && (role === 'data' || hasMappedFields(cls)), marked })
      if (entity.kind === 'class' && !cls.plain) survey(classScope(entity), !shown, types, [])
    } else if (
      entity.kind === 'variable' &&
      (scope.kind !== 'class' || entity.node.kind === 'type' || exported)
    ) {
      if (isAlias(entity)) types.push({ entity, data: shown && reachOf(entity).data, marked: exported })
      else values.push(entity)
    }
  })
}

function asks(predicate: (candidate: Candidate) => boolean, { entity, data, marked }: Found): boolean {
  const { world, file } = entity.scope.module
  const cls = classOf(entity)
  const kind = !cls ? 'alias' : kindOf(cls).value ? 'enum' : 'class'
  const candidate: Candidate = {
    name: pathOf(entity),
    module: world.moduleName(file),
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
    report({ severity: 'error', code: 'bad-callback', message, position: positionOf(entity) })
    return false
  }
}

export const offerOf = memoise((module: Module): Offer => {
  const { select } = module.world.options
  const types: Found[] = []
  const values: VariableSymbol[] = []
  const marks = marksIn(module)
  const byCall = marks.map(({ entity }) => entity)
  quietly(() => survey(module.scope, false, types, values))
  const all: Entity[] = []
  const marked = byCall.slice()
  types.forEach((found) => {
    const each = byCall.includes(found.entity) ? { ...found, marked: true } : found
    if (typeof select === 'function' ? asks(select, each) : each.data || each.marked) all.push(each.entity)
    if (each.marked) marked.push(each.entity)
    // With its package, a class that is passed over might be a model.
    const base = each.data ? undefined : quietly(() => classOf(each.entity)?.lostBase)
    if (base?.includes('.') && select !== 'marked') reportMissingPackage(module, base, 'warning')
  })
  return {
    marks,
    all: select === 'all' ? all.concat(byCall) : all.slice(),
    marked,
    constants: values.filter(isWantedConstant),
  }
})
