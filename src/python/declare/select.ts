/** Chooses the roots: the declarations of the included files that are exported for their own sake. */

import { messageOf } from '../../model/diagnostics.js'
import type { Candidate } from '../options.js'
import { classOf } from '../resolve/classes.js'
import { stateOf } from '../resolve/conditions.js'
import { quietly, report } from '../resolve/memo.js'
import { lookupIn } from '../resolve/names.js'
import { classScope } from '../resolve/scopes.js'
import { type Entity, type Module, type Scope, memoise, pathOf, positionOf } from '../resolve/symbols.js'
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

/** What a scope itself defines, as it stands when the module has run. */
function definedIn(scope: Scope): Entity[] {
  const found: Entity[] = []
  for (const [name, bindings] of scope.bindings) {
    if (!bindings.some(({ target }) => target.kind === 'class' || target.kind === 'variable')) continue
    const symbol = lookupIn(scope, name, Infinity)
    const binding = bindings.find(({ target }) => target === symbol)
    if (!binding || (symbol?.kind !== 'class' && symbol?.kind !== 'variable')) continue
    if (symbol.node.directive !== 'ignore' && stateOf(binding.guard) !== 'dead') found.push(symbol)
  }
  return found
}

interface Found {
  readonly entity: Entity
  readonly data: boolean
  readonly marked: boolean
}

function typesIn(scope: Scope, hidden: boolean, values: Entity[]): Found[] {
  const { libraries, options } = scope.module.world
  return definedIn(scope).flatMap((entity): Found[] => {
    const cls = classOf(entity)
    const shown = !hidden && (!entity.name.startsWith('_') || (options.plainClasses && !!cls))
    const exported = entity.node.directive === 'export'
    if (cls) {
      const { role } = kindOf(cls)
      if (role === 'private') return []
      const marked = exported || libraries.all.some((library) => library.marks?.(cls))
      const inner = entity.kind === 'class' ? typesIn(classScope(entity), !shown, []) : []
      return [{ entity, data: shown && (role === 'data' || hasMappedFields(cls)), marked }, ...inner]
    }
    if (entity.kind !== 'variable' || (scope.kind === 'class' && entity.node.kind !== 'type' && !exported))
      return []
    if (isAlias(entity)) return [{ entity, data: shown && reachOf(entity).data, marked: exported }]
    values.push(entity)
    return []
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
  const values: Entity[] = []
  const marks = marksIn(module)
  const byCall = marks.map(({ entity }) => entity)
  const found = quietly(() => typesIn(module.scope, false, values)).map((each) =>
    byCall.includes(each.entity) ? { ...each, marked: true } : each,
  )
  const taken = found.filter((each) =>
    typeof select === 'function' ? asks(select, each) : each.data || each.marked,
  )
  return {
    marks,
    all: [...taken.map(({ entity }) => entity), ...(select === 'all' ? byCall : [])],
    marked: [...byCall, ...found.filter(({ marked }) => marked).map(({ entity }) => entity)],
    constants: values.filter((entity) => entity.kind === 'variable' && isWantedConstant(entity)),
  }
})
