/** Looks names up as Python does. */

import { assignGlobal, globalIn } from './globals.js'
import { conditionally } from './heap.js'
import type { Module } from './module.js'
import { requestOf } from './requests.js'
import type { Scope } from './scopes.js'
import { siteOf } from './terms.js'
import { type Place, type Slot, is, missing } from './values.js'

/** In `date: date = None` and beside `def list(self)`, an annotation still means the outer name. */
function inClass(
  scope: Scope,
  name: string,
  use: number,
  time: number,
  inAnnotation: boolean,
): Slot | undefined {
  const { members, declared } = scope.body ?? {}
  if (members) {
    const member = inAnnotation ? undefined : members.get(name)
    return member && (member.until ?? 0) <= use ? member.value : undefined
  }
  const said = declared?.get(name)
  if (
    inAnnotation &&
    said &&
    (said.annotation || said.node.kind === 'function' || said.node.kind === 'field')
  )
    return undefined
  return scope.get(name, time) ?? (inAnnotation && said?.node.kind !== 'assign' ? scope.get(name) : undefined)
}

/** What a name means short of the earlier statements of its module. `latest` also sees what was bound later. */
export function localIn(start: Scope, name: string, use: number, latest = false): Slot | undefined {
  let time = Infinity
  let inAnnotation = false
  let seesClass = true
  for (let scope: Scope | undefined = start; scope; scope = scope.parent) {
    let slot: Slot | undefined
    if (scope.kind === 'view') {
      // A function sees the variables round it as they are when it runs.
      if (!latest) time = Math.min(time, scope.time)
      inAnnotation ||= scope.annotation !== undefined
    } else if (scope.kind === 'class') {
      if (seesClass) slot = inClass(scope, name, use, time, inAnnotation)
      seesClass = false
    } else if (scope.kind === 'module' && start.index === Infinity) {
      slot = scope.module.running?.get(name, time)
    } else {
      if (scope.frame?.outer?.get(name) === 'global') return scope.module.running?.get(name)
      slot = scope.get(name, time)
      if (scope.kind === 'function') [seesClass, latest] = [false, true]
    }
    if (slot !== undefined) return slot
  }
  return undefined
}

/** Most names are built-ins, or are imported once from a library. No statement has a say in those. */
function fixedIn({ definitions, stars, program }: Module, name: string): Slot | undefined {
  if (stars.length > 0) return undefined
  const own = definitions.get(name)
  if (!own) return program.natives.builtins.get(name)
  const term = own.length === 1 ? own[0]?.term : undefined
  return term?.held === undefined ? undefined : term
}

export function lookup(name: string, at: Place): Slot {
  const { scope, node } = at
  const { module } = scope
  // Where a class names itself in an annotation that is read later, an earlier namesake no longer counts.
  const late = scope.annotation === 'late' && scope.home.body?.name === name
  const own =
    late && scope.home.parent
      ? localIn(scope.home.parent, name, node.at, true)
      : localIn(scope, name, node.at)
  if (own !== undefined && !(late && scope.index !== Infinity && scope.home.parent?.home.kind === 'module'))
    return own
  const fixed = fixedIn(module, name)
  if (fixed !== undefined) return fixed
  const index = scope.index === Infinity ? (module.running?.index ?? Infinity) : scope.index
  const global = globalIn(module, name, late ? Infinity : index)
  if (global !== undefined) return global
  if (name === '__name__') return module.name
  if (name === '__package__')
    return module.file.endsWith('/__init__.py') ? module.name : module.name.replace(/\.?\w+$/, '')

  // What is left can only be a built-in or a forward reference.
  const { natives } = module.program
  if (name === '__file__' || name === '__path__')
    return natives.values.get(`builtins.${name}`)?.(siteOf(at)) ?? missing(name)
  const builtin = natives.builtins.get(name)
  // A built-in that is no data type cannot be what an annotation means, if the name is defined below.
  if (builtin && (/^[a-z]/.test(name) || !scope.annotation)) return builtin
  const later =
    localIn(scope, name, node.at, true) ?? (index < Infinity ? globalIn(module, name, Infinity) : undefined)
  if (later !== undefined && !(builtin && is(later, 'function'))) return later
  return builtin ?? missing(name)
}

export function bind(scope: Scope, name: string, slot: Slot | undefined): void {
  const outer = scope.frame?.outer?.get(name)
  // A request reads a variable of a module by its annotation, whatever it is set to.
  if (outer === 'global' && requestOf({ scope })) return
  if (outer === 'global') return assignGlobal(scope.module, name, slot ?? null, { node: { at: 0 }, scope })
  if (outer !== 'nonlocal') return scope.set(name, slot)
  let home = scope.parent
  while (home && !(home.kind === 'function' && home.variables?.has(name))) home = home.parent
  if (home && slot !== undefined && (!requestOf({ scope }) || home.frame?.owner === scope.frame?.owner))
    home.set(name, conditionally({ scope }, home.frame, slot, home.get(name) ?? slot))
}
