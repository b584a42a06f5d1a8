/** The built-in functions that look at objects and classes. */

import { attributeOf, getAttribute } from '../attributes.js'
import { markOpen, mro } from '../classes.js'
import { copyFunction } from '../functions.js'
import { escape } from '../escapes.js'
import { globalNames } from '../imports.js'
import { programOf } from '../program.js'
import { requestOf } from '../requests.js'
import type { Scope } from '../scopes.js'
import { force } from '../terms.js'
import { derived, doubtOf, spread, unknown } from '../unknown.js'
import {
  type Call,
  type Func,
  type Native,
  type Site,
  type Slot,
  type Value,
  argument,
  is,
  unwrap,
} from '../values.js'

/** Runs `use` with each name that the second argument may be. If it may be any, the object escapes. */
export function byName(site: Call, use: (object: Value, name: string) => Slot, changes = false): Slot {
  const object = force(site.args[0] ?? null)
  const named = (name: Value): Slot => {
    const text = unwrap(name)
    if (typeof text === 'string') return use(object, text)
    const doubt = doubtOf(text, site) ?? unknown(site)
    if (doubt.options ?? doubt.byDefault) return spread(doubt, named)
    if (changes && is(object, 'class') && site.args[2] && !is(force(site.args[2]), 'function'))
      markOpen(object, doubt, site)
    if (changes || !requestOf(site)) escape(object, doubt, site, true)
    return derived(doubt)
  }
  return named(force(site.args[1] ?? null))
}

export function getattr(site: Call): Slot {
  const fallback = site.args[2]
  const get = (object: Value, name: string): Slot => {
    if (fallback && is(object, 'unknown') && (object.options ?? object.byDefault) !== undefined)
      return spread(object, (option) => get(option, name))
    const found = fallback ? attributeOf(object, name, site) : getAttribute(object, name, site)
    if (fallback && object === null) return fallback
    return found === undefined ? (fallback ?? null) : found
  }
  return byName(site, get)
}

/** The names that source gives a module, a class or an object, in order. */
export function namesOf(value: Value, at: Site): string[] | undefined {
  const cls = is(value, 'instance') ? value.cls : value
  const own = is(value, 'instance') ? [...value.keywords.keys()] : []
  const names = is(value, 'module')
    ? globalNames(value, at)
    : is(cls, 'class')
      ? [...own, ...mro(cls).flatMap(({ members }) => [...members.keys()])]
      : undefined
  return names && [...new Set(names)].filter((name) => !name.startsWith('<')).toSorted()
}

export function hasattr(site: Call): Slot {
  const has = (object: Value, name: string): Slot => {
    if (is(object, 'unknown')) return spread(object, (option) => has(option, name))
    if (requestOf(site)) return unknown(site)
    const found = attributeOf(object, name, site)
    // A library's class is asked this to tell it from a model or the like, far more often than for its own members.
    if (is(object, 'external') && object.known && object.name.includes('.'))
      return is(found, 'external') && programOf(site).natives.has(found.name)
    return is(found, 'unknown') && !found.options && found.node === site.node ? found : found !== undefined
  }
  return byName(site, has)
}

/** The class in whose body the function that is running was defined. */
function enclosingClass(start: Scope): [Value | undefined, Slot | undefined] {
  let self: Slot | undefined
  for (let scope: Scope | undefined = start; scope; scope = scope.parent) {
    if (scope.body) return [scope.body.cls, self]
    if (scope.frame) ({ self } = scope.frame)
  }
  return [undefined, undefined]
}

export function superOf(site: Call): Slot {
  const [after, self] =
    site.args.length > 0 ? [force(site.args[0]), site.args[1]] : enclosingClass(site.scope)
  return is(after, 'class') && self !== undefined
    ? { kind: 'super', after, self: force(self) }
    : unknown(site)
}

export const inRole =
  (role: Func['role']): Native['call'] =>
  (site) => {
    const target = argument(site, 0, 'fget') ?? null
    const fn = force(target)
    if (is(fn, 'function'))
      return fn.role === 'property' && role === 'classmethod' ? fn : copyFunction(fn, { role })
    return is(fn, 'unknown') && is(fn.wraps, 'function')
      ? { ...fn, wraps: copyFunction(fn.wraps, { role }) }
      : target
  }
