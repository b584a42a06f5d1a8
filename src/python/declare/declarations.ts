/** Makes the declaration of a class, an alias or a constant. */

import { UNKNOWN } from '../../model/build.js'
import { upperFirst } from '../../model/case.js'
import type { Declaration, Definition, Shape, View } from '../../model/declarations.js'
import type { Diagnostic } from '../../model/diagnostics.js'
import type { Documented, Type } from '../../model/types.js'
import { referencesIn, typesOf } from '../../model/walk.js'
import { classOf } from '../resolve/classes.js'
import { capture, quietly, report } from '../resolve/memo.js'
import {
  type Entity,
  type Scope,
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
import { mappedFields, mappedType } from './type-map.js'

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
  const type = mappedType(entity, [], entity.scope, context)
  if (type) return { kind: 'alias', type }
  const fields = mappedFields(entity, [], entity.scope, context)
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

const entitiesOf = (ids: readonly string[], world: World): Entity[] =>
  ids.map((id) => entityOf(world, id)).filter((entity) => entity !== undefined)

export const entitiesIn = (types: readonly Type[], world: World): Entity[] =>
  entitiesOf([...referencesIn(types)], world)

/** Reports what `compute` does, as concerning one view. */
export function inView<T>(view: View, compute: () => T): T {
  const [value, diagnostics] = capture(compute)
  for (const each of diagnostics)
    report(each.severity === 'error' ? each : ({ ...each, view } satisfies Diagnostic))
  return value
}

function declaredAs(entity: Entity, define: (view: View) => Definition): Declared {
  const { world, file } = entity.scope.module
  const output = inView('output', () => define('output'))
  const input = world.options.outputOnly ? output : inView('input', () => define('input'))
  const declaration: Declaration = {
    id: idOf(entity),
    name: wantedName(entity),
    module: world.moduleName(file),
    path: pathOf(entity),
    position: positionOf(entity),
    ...documentation(entity),
    output,
    input,
  }
  const sent = referencesIn(typesOf(output))
  const accepted = input === output ? [] : [...referencesIn(typesOf(input))].filter((id) => !sent.has(id))
  return { declaration, needs: entitiesOf([...sent], world), inputNeeds: entitiesOf(accepted, world) }
}

const asWritten = memoise((entity: Entity) =>
  declaredAs(entity, (view) => {
    const context = ownContext(entity, view)
    return { params: parametersOf(entity, context), ...shapeOf(entity, context) }
  }),
)

/** The references that an alias is, or may be, rather than holds. */
function heads(type: Type): Type[] {
  if (type.kind === 'union' || type.kind === 'intersection') return type.members.flatMap(heads)
  return type.kind === 'ref' ? [{ ...type, args: [] }] : []
}

function headsOf(entity: Entity): Entity[] {
  const { output, input } = asWritten(entity).declaration
  const types = [output, input].flatMap((definition) =>
    definition.kind === 'alias' ? heads(definition.type) : [],
  )
  return entitiesIn(types, entity.scope.module.world)
}

/** `type A = A | int` describes nothing, and no target accepts it. */
const isFounded: (entity: Entity) => boolean = memoise(
  (entity: Entity) => quietly(() => headsOf(entity).every(isFounded)),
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
