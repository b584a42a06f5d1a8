/**
 * TypeScript resolves some references at once: the members of an alias's union, the arguments of a
 * generic alias, the defaults of type parameters. A cycle of those is an error (TS2456, TS2716),
 * though Python allows it, so such a cycle is written another way. A validator needs the same for
 * an alias that is a member of itself, which it would follow for ever.
 */

import { UNKNOWN, union } from '../model/build.js'
import type { Definition } from '../model/declarations.js'
import type { Type } from '../model/types.js'
import { children, mapChildren, referencesIn } from '../model/walk.js'
import { findCycles, type Cycles } from '../model/graph.js'
import { alternatives, type Resolver } from './resolver.js'

/** Adds the declarations that must be resolved before `type` can be. */
function addEager(type: Type, resolver: Resolver, found: Set<string>, deferred = false): Set<string> {
  let defers = type.kind !== 'union' && type.kind !== 'intersection'
  if (type.kind === 'ref') {
    const { kind, params } = resolver.definition(type.id)
    defers = kind !== 'alias'
    if (kind === 'alias' ? !deferred : type.args.length < params.length) found.add(type.id)
  }
  for (const child of children(type)) addEager(child, resolver, found, deferred || defers)
  return found
}

const parameterTypes = ({ params }: Definition): Type[] =>
  params.flatMap((param) => [param.bound ?? [], param.default ?? []].flat())

export function findEagerCycles(resolver: Resolver): Cycles {
  return findCycles((id) => {
    const definition = resolver.definition(id)
    const found = referencesIn(parameterTypes(definition))
    return definition.kind === 'alias' ? addEager(definition.type, resolver, found) : found
  })
}

/** An alias's type with the aliases of its cycle written out: `string | List<Json>` is `string | Json[]`. */
export function untangleAlias(type: Type, cycle: ReadonlySet<string>, resolver: Resolver): Type {
  if (cycle.size === 0) return type
  const isAlias = (id: string): boolean => resolver.definition(id).kind === 'alias'
  const leadsBack = (part: Type): boolean =>
    [...addEager(part, resolver, new Set())].some((id) => cycle.has(id) && isAlias(id))
  const members = alternatives(type, resolver, leadsBack)
  return union(members.map((member) => (leadsBack(member) ? UNKNOWN : member)))
}

/** A parameter's default that needs no default of its cycle: `Node` is `Node<unknown>`. */
export function untangleDefault(type: Type, cycle: ReadonlySet<string>, resolver: Resolver): Type {
  if (cycle.size === 0) return type
  const inner = mapChildren(type, (child) => untangleDefault(child, cycle, resolver))
  if (inner.kind !== 'ref' || !cycle.has(inner.id)) return inner
  const { kind, params } = resolver.definition(inner.id)
  return kind === 'alias'
    ? UNKNOWN
    : { ...inner, args: params.map((_, index) => inner.args[index] ?? UNKNOWN) }
}
