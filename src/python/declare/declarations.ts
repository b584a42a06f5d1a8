/** Makes the declaration of a class, an alias or a constant. */

import { NONE, UNKNOWN } from '../../model/build.js'
import { upperFirst } from '../../model/case.js'
import type { Declaration, Definition, Shape, View } from '../../model/declarations.js'
import type { Documented, Type } from '../../model/types.js'
import { referencesIn, typesOf } from '../../model/walk.js'
import { Program, positionOf, programOf, quietly, warn } from '../interpret/program.js'
import { Scope } from '../interpret/scopes.js'
import { memo, sameItems } from '../query/memo.js'
import { aliasedTerm, isAlias } from './aliases.js'
import { peel } from './annotations.js'
import { constantValue } from './constants.js'
import { convert } from './convert.js'
import { deprecationIn, deprecationOf, docIn, docText } from './docs.js'
import { type Entity, entityOf, idOf, pathOf, qualifiedName } from './entities.js'
import { ownContext, parametersOf } from './generics.js'
import { kindOf } from './kinds.js'
import { recordShape } from './layout.js'
import type { Context } from './library.js'
import { hasMappedFields, mappedFields, mappedType } from './type-map.js'

export interface Declared {
  readonly declaration: Declaration
  /** What it refers to in the output view. */
  readonly needs: readonly Entity[]
  /** What it refers to in the input view alone. */
  readonly inputNeeds: readonly Entity[]
}

function shapeOf(entity: Entity, context: Context): Shape {
  const cls = entity.kind === 'class' ? entity : undefined
  if (entity.kind === 'variable' && !isAlias(entity))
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
  const problem = `Cannot work out the fields of ${qualifiedName(entity)}: ${kind.opaque}`
  warn('runtime-fields', entity, `${problem}. It is unknown until typeMap gives it a type or its fields.`)
  return { kind: 'alias', type: UNKNOWN }
}

function documentation(entity: Entity): Documented {
  if (entity.kind === 'class') return { doc: entity.doc, deprecated: deprecationIn(entity.decorators) }
  const term = aliasedTerm(entity.value)
  const metadata = term.node.kind === 'subscript' ? quietly(term, () => peel(term).metadata) : []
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

function entitiesOf(ids: readonly string[], program: Program): readonly Entity[] {
  if (ids.length === 0) return NONE
  const entities = ids.map((id) => entityOf(program, id))
  // What `filter` gives has spare room.
  return entities.every(isEntity) ? entities : entities.filter(isEntity)
}

const isEntity = (entity: Entity | undefined): entity is Entity => entity !== undefined

export const entitiesIn = (types: readonly Type[], program: Program): readonly Entity[] =>
  entitiesOf([...referencesIn(types)], program)

/** Reports what `compute` does, as concerning one view. */
export function inView<T>(view: View, { queries }: Program, compute: () => T): T {
  return queries.reportingAs(compute, (diagnostic) => ({ ...diagnostic, view }))
}

/** Whether it plainly says what the other view does, which spares the writers from comparing their texts. */
function isRepeat(a: Definition, b: Definition): boolean {
  if (a === b || a.params !== b.params) return a === b
  if (a.kind === 'alias' && b.kind === 'alias') return a.type === b.type
  if (a.kind !== 'object' || b.kind !== 'object') return false
  return a.extra === b.extra && sameItems(a.bases, b.bases) && sameItems(a.fields, b.fields)
}

function hasUnreadBase(entity: Entity): true | undefined {
  return entity.kind === 'class' && entity.lostBase && !hasMappedFields(entity) ? true : undefined
}

function declaredAs(entity: Entity, define: (view: View) => Definition): Declared {
  const { program, name: module } = entity.scope.module
  const output = inView('output', program, () => define('output'))
  const accepting = program.options.outputOnly ? output : inView('input', program, () => define('input'))
  const input = isRepeat(accepting, output) ? output : accepting
  const { doc, deprecated } = documentation(entity)
  const declaration: Declaration = {
    id: idOf(entity),
    name: wantedName(entity),
    module,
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
  return { declaration, needs: entitiesOf([...sent], program), inputNeeds: entitiesOf(accepted, program) }
}

const asWritten = memo((entity: Entity) =>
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
  return entitiesOf([...ids], programOf(entity))
}

/** `type A = A | int` describes nothing, and no target accepts it. */
const isFounded: (entity: Entity) => boolean = memo(
  (entity: Entity) => quietly(entity, () => headsOf(entity).every(isFounded)),
  () => false,
)

const withoutCycle = memo((entity: Entity): Declared => {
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
