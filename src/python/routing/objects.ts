/** Helps to build a framework's apps, routers and routes as objects that set-up code can use. */

import { flagOf } from '../declare/values.js'
import { withArgs } from '../interpret/calls.js'
import { spell, warn } from '../interpret/program.js'
import { type Term, termAt } from '../interpret/terms.js'
import { byDefault, unknown } from '../interpret/unknown.js'
import {
  type Call,
  type Instance,
  type Site,
  type Slot,
  type Value,
  is,
  native,
} from '../interpret/values.js'

export const isA = (value: Value | undefined, name: string): value is Instance =>
  is(value, 'instance') &&
  (value.name === name || (value.cls.kind === 'class' && value.cls.externals.has(name)))

/** A switch counts as it is by default. `undefined` when it is not given, or not known. */
export function flag(call: Pick<Call, 'keywords'>, name: string): boolean | undefined {
  const term = call.keywords.get(name)
  return term && flagOf(byDefault(term))
}

/** A switch that changes what is sent. */
export function flagOrWarn(given: Term | undefined, keyword: string): boolean | undefined {
  const value = given && flagOf(byDefault(given))
  if (given && value === undefined) {
    const problem = `Cannot work out ${keyword}=${spell(given.node)}, so that option is ignored`
    warn('dynamic-route', given, `${problem}. Give it as True or False.`)
  }
  return value
}

export const termsOf = (slots: Readonly<Record<string, Slot | undefined>>, at: Site): [string, Term][] =>
  Object.entries(slots).flatMap(([name, slot]) => (slot === undefined ? [] : [[name, termAt(at, slot)]]))

export type Methods = Readonly<Record<string, (self: Instance, site: Call) => Slot>>

export const boundIn = (methods: Methods, self: Instance, name: string): Slot | undefined => {
  const method = Object.hasOwn(methods, name) ? methods[name] : undefined
  if (!method) return undefined
  if (name === '__init__') return native((site) => method(self, site))
  return { kind: 'method', self, fn: native((site) => method(self, withArgs(site, site.args.slice(1)))) }
}

/** The rest of what a router offers, such as WebSockets, changes no operation. */
export const unmodelledAttribute = (name: string, at: Site): Slot | undefined =>
  name.startsWith('_') ? undefined : unknown(at, 'library')
