/** Makes the declaration of a class, an alias or a constant. */

import { NONE, UNKNOWN } from '../../model/build.js'
import { upperFirst } from '../../model/case.js'
import type { Declaration, Definition, Shape, View } from '../../model/declarations.js'
import type { Documented, Type } from '../../model/types.js'
import { referencesIn, typesOf } from '../../model/walk.js'
import { budget } from '../resolve/budget.js'
import { classOf } from '../resolve/classes.js'
import { quietly, reportingAs } from '../resolve/memo.js'
import {
  type Entity,
  type Scope,
  inFunction,
  memoise,
  pathOf,
  positionOf,
  qualifiedName,
  warn,
} from '../resolve/symbols.js'
import type { World } from '../resolve/world.js'
import { aliasedTerm, isAlias } from './aliases.js'
import { peel } from './annotations.js'
import { constantValue } from './constants.js'
import { convert } from './convert.js'
import { deprecationIn, deprecationOf, docIn, docText } from './docs.js'
import { ownContext, parametersOf } from './generics.js'
import { entityOf, idOf } from './ids.js'
import { kindOf } from './kinds.js'
import type { Context } from './library.js'
import { recordShape } from './layout.js'
import { hasMappedFields, mappedFields, mappedType } from './type-map.js'

export interface Declared {
  readonly declaration: Declaration
  /** What it refers to in the output view. */
  readonly needs: readonly Entity[]
  /** What it refers to in the input view alone. */
  readonly inputNeeds: readonly Entity[]
}

function shapeOf(entity: Entity, context: Context): Shape {
  const cls = classOf(entity)
  if (!cls && entity.kind === 'variable' && !isAlias(entity))
    return { kind: 'constant', value: constantValue(entity) ?? null }
  const type = mappedType(entity, NONE, entity.scope, context)
  if (type) return { kind: 'alias', type }
  const fields = mappedFields(entity, NONE, entity.scope, context)
  if (fields) return { kind: 'object', bases: [], fields }
  if (!cls)
    return { kind: 'alias', type: entity.kind === 'variable' ? convert(entity.value, context) : UNKNOWN }
  const kind = kindOf(cls)
  // A class that annotates nothing is empty, unless what it calls in its body makes the fields.
  const hidden = kind.opaque && cls.attributes.some(({ value }) => value?.node.kind === 'call')
  const record = hidden ? undefined : kind.record
  const shape = kind.shape?.(cls, context) ?? (record && recordShape(cls, record, context))
  if (shape) return shape
  const problem = `Source cannot tell the fields of ${qualifiedName(entity)}: ${kind.opaque}`
  warn('runtime-fields', entity, `${problem}. It is unknown until typeMap gives it a type or its fields.`)
  return { kind: 'alias', type: UNKNOWN }
}

function documentation(entity: Entity): Documented {
  const cls = classOf(entity)
  if (cls || entity.kind === 'class') {
    return { doc: cls?.doc ?? entity.node.doc, deprecated: deprecationIn(cls?.decorators ?? []) }
  }
  const term = aliasedTerm(entity)
  const metadata = term.node.kind === 'subscript' ? quietly(() => peel(term).metadata) : []
  const keyword = (name: string) =>
    metadata.findLast(({ keywords }) => keywords.has(name))?.keywords.get(name)
  return {
    doc: entity.node.doc ?? docIn(metadata) ?? docText(keyword('description')),
    deprecated: deprecationIn(metadata) ?? deprecationOf(keyword('deprecated')),
  }
}

/** `OuterInner`. A function around it is no part of the name. */
function wantedName(entity: Entity): string {
  if (entity.scope.kind === 'module') return entity.name
  let classes = 0
  for (
    let scope: Scope | undefined = entity.scope;
    scope && scope.kind !== 'function';
    scope = scope.parent
  ) {
    if (scope.kind === 'class') classes++
  }
  const parts = pathOf(entity)
    .split('.')
    .slice(-classes - 1)
  return parts.map((part, index) => (index > 0 ? upperFirst(part) : part)).join('')
}

function entitiesOf(ids: readonly string[], world: World): readonly Entity[] {
  if (ids.length === 0) return NONE
  const entities = ids.map((id) => entityOf(world, id))
  // What `filter` gives has spare room.
  return entities.every(isEntity) ? entities : entities.filter(isEntity)
}

const isEntity = (entity: Entity | undefined): entity is Entity => entity !== undefined

export const entitiesIn = (types: readonly Type[], world: World): readonly Entity[] =>
  entitiesOf([...referencesIn(types)], world)

/** Reports what `compute` does, as concerning one view. */
export function inView<T>(view: View, compute: () => T): T {
  return reportingAs(compute, (diagnostic) => ({ ...diagnostic, view }))
}

const sameItems = <Item>(a: readonly Item[], b: readonly Item[]): boolean =>
  a.length === b.length && a.every((item, index) => item === b[index])

/** Whether it plainly says what the other view does, which spares the writers from comparing their texts. */
function isRepeat(a: Definition, b: Definition): boolean {
  if (a === b || a.params !== b.params) return a === b
  if (a.kind === 'alias' && b.kind === 'alias') return a.type === b.type
  if (a.kind !== 'object' || b.kind !== 'object') return false
  return a.extra === b.extra && sameItems(a.bases, b.bases) && sameItems(a.fields, b.fields)
}

function hasUnreadBase(entity: Entity): true | undefined {
  const cls = classOf(entity)
  return cls?.lostBase && !hasMappedFields(cls) ? true : undefined
}

function declaredAs(entity: Entity, define: (view: View) => Definition): Declared {
  const { world, file } = entity.scope.module
  const output = inView('output', () => define('output'))
  const accepting = world.options.outputOnly ? output : inView('input', () => define('input'))
  const input = isRepeat(accepting, output) ? output : accepting
  const { doc, deprecated } = documentation(entity)
  const declaration: Declaration = {
    id: idOf(entity),
    name: wantedName(entity),
    module: world.moduleName(file),
    path: pathOf(entity),
    position: positionOf(entity),
    unreadBase: hasUnreadBase(entity),
    doc,
    deprecated,
    output,
    input,
  }
  const sent = referencesIn(typesOf(output))
  const accepted = input === output ? NONE : [...referencesIn(typesOf(input))].filter((id) => !sent.has(id))
  return { declaration, needs: entitiesOf([...sent], world), inputNeeds: entitiesOf(accepted, world) }
}

const asWritten = memoise((entity: Entity) =>
  declaredAs(entity, (view) => {
    const context = ownContext(entity, view)
    const params = parametersOf(entity, context)
    const shape = shapeOf(entity, context)
    // Spelt out, since a spread after other keys is slow.
    if (shape.kind === 'alias') return { params, kind: shape.kind, type: shape.type }
    if (shape.kind !== 'object') return { params, ...shape }
    return { params, kind: shape.kind, bases: shape.bases, fields: shape.fields, extra: shape.extra }
  }),
)

/** Adds the ids of what an alias is, or may be, rather than holds. */
function addHeads(type: Type, ids: Set<string>): void {
  if (type.kind === 'ref') ids.add(type.id)
  else if (type.kind === 'union' || type.kind === 'intersection')
    type.members.forEach((each) => addHeads(each, ids))
}

function headsOf(entity: Entity): readonly Entity[] {
  const { output, input } = asWritten(entity).declaration
  if (output.kind !== 'alias' && input.kind !== 'alias') return NONE
  const ids = new Set<string>()
  if (output.kind === 'alias') addHeads(output.type, ids)
  if (input.kind === 'alias') addHeads(input.type, ids)
  return entitiesOf([...ids], entity.scope.module.world)
}

const headsAreFounded = (entity: Entity): boolean => quietly(() => headsOf(entity).every(isFounded))

const bounded = budget(16, 500)
const underway = new Set<string>()

/** What a function makes is new at each call, so a cycle shows only by its id. */
function isMadeFounded(entity: Entity): boolean {
  const id = idOf(entity)
  if (underway.has(id)) return false
  underway.add(id)
  try {
    return bounded(() => headsAreFounded(entity)) ?? false
  } finally {
    underway.delete(id)
  }
}

/** `type A = A | int` describes nothing, and no target accepts it. */
const isFounded: (entity: Entity) => boolean = memoise(
  (entity: Entity) => (inFunction(entity.scope) ? isMadeFounded(entity) : headsAreFounded(entity)),
  () => false,
)

const withoutCycle = memoise((entity: Entity): Declared => {
  if (isFounded(entity)) return asWritten(entity)
  const problem = `${qualifiedName(entity)} leads to an alias that is defined as itself, so it is unknown`
  warn('cycle', entity, `${problem}. Put the repetition inside a list, a dict or a class.`)
  const params = (view: View) => parametersOf(entity, ownContext(entity, view))
  return declaredAs(entity, (view) => ({ kind: 'alias', type: UNKNOWN, params: params(view) }))
})

export function declare(entity: Entity): Declared {
  const declared = asWritten(entity)
  const { output, input } = declared.declaration
  const refers = declared.needs.length + declared.inputNeeds.length > 0
  return refers && (output.kind === 'alias' || input.kind === 'alias') ? withoutCycle(entity) : declared
}
