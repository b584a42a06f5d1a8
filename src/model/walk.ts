/** Ways through types and declarations that readers and writers share. */

import { NONE, UNKNOWN, constrain, union } from './build.js'
import type { Declaration, Definition, ObjectShape, Route, TypeParameter, View } from './declarations.js'
import { MAX_NESTING, MAX_PARTS } from './diagnostics.js'
import type { Extra, Field, Type } from './types.js'

export type Lookup = (id: string) => Declaration | undefined

const extraTypes = (extra: Extra): Type[] => (typeof extra === 'object' ? [extra] : [])

export function children(type: Type): readonly Type[] {
  switch (type.kind) {
    case 'array':
      return [type.items]
    case 'tuple':
      return type.elements.map((element) => element.type)
    case 'map':
      return [type.keys, type.values]
    case 'object':
      return [...type.fields.map((field) => field.type), ...extraTypes(type.extra)]
    case 'union':
    case 'intersection':
      return type.members
    case 'ref':
      return type.args
    case 'custom':
      return type.parts.filter((part) => typeof part !== 'string')
    default:
      return NONE
  }
}

export function mapChildren(type: Type, change: (child: Type) => Type): Type {
  switch (type.kind) {
    case 'array':
      return { ...type, items: change(type.items) }
    case 'tuple':
      return { ...type, elements: type.elements.map((item) => ({ ...item, type: change(item.type) })) }
    case 'map':
      return { ...type, keys: change(type.keys), values: change(type.values) }
    case 'object':
      return {
        ...type,
        fields: type.fields.map((field) => ({ ...field, type: change(field.type) })),
        extra: typeof type.extra === 'object' ? change(type.extra) : type.extra,
      }
    case 'union':
      if (type.discriminator === undefined) return union(type.members.map(change))
      return { ...type, members: type.members.map(change) }
    case 'intersection':
      return { ...type, members: type.members.map(change) }
    case 'ref':
      return { ...type, args: type.args.map(change) }
    case 'custom':
      return { ...type, parts: type.parts.map((part) => (typeof part === 'string' ? part : change(part))) }
    default:
      return type
  }
}

/** The types that stand directly in a definition. */
export function typesOf(definition: Definition): Type[] {
  const types: Type[] = []
  const add = (type: Type | Extra): void => {
    if (typeof type === 'object') types.push(type)
  }
  definition.params.forEach((param) => {
    add(param.bound)
    add(param.default)
  })
  if (definition.kind === 'alias') add(definition.type)
  else if (definition.kind === 'object') {
    definition.bases.forEach(add)
    definition.fields.forEach((field) => types.push(field.type))
    add(definition.extra)
  }
  return types
}

export function typesOfRoute(route: Route, view: View): Type[] {
  if (view === 'output') {
    const types: Type[] = []
    for (const { content } of route.responses)
      for (const { type, item } of content) types.push(...(item ? [type, item] : [type]))
    return types
  }
  const parts = [
    ...route.parameters,
    ...(route.body ? [route.body] : []),
    ...(route.operation?.otherBodies ?? []),
  ]
  return parts.map((part) => part.type)
}

/** The ids of the declarations that these types name. */
export function referencesIn(types: readonly Type[], found = new Set<string>()): Set<string> {
  const visit = (type: Type): void => {
    if (type.kind === 'ref') found.add(type.id)
    else if (type.kind === 'literal' && type.member) found.add(type.member.id)
    const inner = children(type)
    if (inner.length > 0) inner.forEach(visit)
  }
  types.forEach(visit)
  return found
}

export type Bindings = ReadonlyMap<string, Type>

export function substitute(type: Type, bindings: Bindings): Type {
  if (bindings.size === 0) return type
  if (type.kind !== 'param') return mapChildren(type, (child) => substitute(child, bindings))
  const bound = bindings.get(type.name) ?? type
  return type.constraints ? constrain(bound, type.constraints) : bound
}

interface Extent {
  readonly parts: number
  readonly depth: number
}

const LEAF: Extent = { parts: 1, depth: 0 }
const extents = new WeakMap<Type, Extent>()

/** As it would be written out, which may be far more than it takes in memory. */
function extentOf(type: Type): Extent {
  const inner = children(type)
  if (inner.length === 0) return LEAF
  let extent = extents.get(type)
  if (extent) return extent
  extent = inner
    .map(extentOf)
    .reduce(
      (sum, { parts, depth }) => ({ parts: sum.parts + parts, depth: Math.max(sum.depth, depth + 1) }),
      LEAF,
    )
  extents.set(type, extent)
  return extent
}

/** Each class in a line of descent can wrap or double the argument that it passes on. */
function withinLimits(type: Type): Type {
  const { parts, depth } = extentOf(type)
  return parts > MAX_PARTS || depth > MAX_NESTING ? UNKNOWN : type
}

/** Pairs parameters with arguments, filling in for those that are left out. */
export function bind(params: readonly TypeParameter[], args: readonly Type[]): Bindings {
  const bindings = new Map<string, Type>()
  for (const [index, param] of params.entries()) {
    const arg = args[index] ?? substitute(param.default ?? param.bound ?? UNKNOWN, bindings)
    bindings.set(param.name, withinLimits(arg))
  }
  return bindings
}

/** Inherited and own fields, in that order, with the bases' type arguments filled in. */
export function allFields(shape: ObjectShape, view: View, lookup: Lookup): Field[] {
  // A stack, because a line of descent can be longer than the call stack is deep.
  const pending: [ObjectShape, Bindings][] = [[shape, new Map()]]
  const seen = new Set<ObjectShape>()
  const fields = new Map<string, Field>()
  for (let top = pending.at(-1); top; top = pending.at(-1)) {
    const [current, bindings] = top
    const next = current.bases
      .map((base) => ({ base, parent: lookup(base.id)?.[view] }))
      .find(({ parent }) => parent?.kind === 'object' && !seen.has(parent))
    if (next?.parent?.kind === 'object') {
      const args = next.base.args.map((arg) => substitute(arg, bindings))
      seen.add(next.parent)
      pending.push([next.parent, bind(next.parent.params, args)])
      continue
    }
    pending.pop()
    for (const field of current.fields) {
      fields.set(field.key, bindings.size ? { ...field, type: substitute(field.type, bindings) } : field)
    }
  }
  return [...fields.values()]
}
