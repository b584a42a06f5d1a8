/** Calls any kind of value. */

import { attributeOf, specialMethod } from './attributes.js'
import { type Class, behavioursOf, findMember, markOpen } from './classes.js'
import { valueUnder } from './conditions.js'
import { fail } from './errors.js'
import { callFunction, copyFunction } from './functions.js'
import { escape } from './escapes.js'
import { instanceOf, willChange } from './heap.js'
import { programOf } from './program.js'
import { requestOf } from './requests.js'
import { type Term, force, termAt } from './terms.js'
import { isInstance } from './truth.js'
import { choice, derived, doubtOf, optionsOf, unknown } from './unknown.js'
import {
  type Call,
  type External,
  type Instance,
  NO_KEYWORDS,
  type Site,
  type Slot,
  type Unknown,
  type Value,
  argumentsOf,
  is,
} from './values.js'

export const callWith = (
  at: Site,
  args: readonly Slot[],
  keywords: ReadonlyMap<string, Term> = NO_KEYWORDS,
): Call => ({
  node: at.node,
  scope: at.scope,
  args: args.map((each) => termAt(at, each)),
  keywords,
  open: undefined,
})

/** The same call with other positional arguments. */
export const withArgs = (site: Call, args: readonly Slot[]): Call => ({
  ...callWith(site, args, site.keywords),
  open: site.open,
})

export const invoke = (callee: Slot, args: readonly Slot[], at: Site): Slot =>
  call(callee, callWith(at, args))

export const leavesAlone = ({ reason, missing, scope }: Unknown): boolean =>
  reason === 'library' ||
  reason === 'raised' ||
  (missing !== undefined && programOf({ scope }).natives.isHarmless(missing))

function callUnknown(callee: Unknown, site: Call): Slot {
  if (callee.options) {
    programOf(site).budget.guess()
    const usual = force(callee.byDefault)
    const options = optionsOf(callee)
    const likely = (option: Value): boolean | undefined =>
      usual === undefined ? undefined : option === usual
    const results = options.map((option) =>
      valueUnder({ cause: callee, likely: likely(option) }, site, () => call(option, site)),
    )
    return choice(results, callee, usual === undefined ? undefined : results[options.indexOf(usual)])
  }
  if (callee.byDefault !== undefined) return derived(callee, { byDefault: call(callee.byDefault, site) })
  if (!leavesAlone(callee)) {
    for (const library of programOf(site).natives.listeners) library.calledUnknown?.(callee, site)
    for (const term of argumentsOf(site)) escape(term, callee, site)
  }
  const [only] = site.args
  const target = site.args.length === 1 && only?.node.kind === 'name' ? force(only) : undefined
  return derived(callee, {
    wraps: is(target, 'function') ? target : is(target, 'unknown') ? target.wraps : undefined,
  })
}

/** A library's decorator leaves a note on a function or class, and changes nothing else. */
function mark(decorator: Instance, target: Slot): Slot {
  const value = force(target)
  if (is(value, 'function')) return copyFunction(value, { decorators: [decorator, ...value.decorators] })
  if (is(value, 'class')) {
    willChange(value, decorator)
    value.decorators = [decorator, ...value.decorators]
  }
  return target
}

const isDefinition = (slot: Slot | undefined): boolean =>
  is(force(slot), 'function') || is(force(slot), 'class')

function callLibrary(callee: External, site: Call): Slot {
  const { functions, decorators, behaviours } = programOf(site).natives
  const fn = functions.get(callee.name)
  if (fn) return fn(site)
  const [first] = site.args
  if (first && decorators.has(callee.name) && isDefinition(first))
    return mark(instanceOf(callee, site, withArgs(site, [])), first)
  const self = instanceOf(callee, site, site)
  const initialise = behaviours.get(callee.name)?.attribute?.(self, '__init__', site)
  if (is(initialise, 'native')) initialise.call(site)
  return self
}

export function construct(cls: Class, site: Call): Slot {
  for (const behaviour of behavioursOf(cls)) {
    const made = behaviour.construct?.(cls, site)
    if (made !== undefined) return made
  }
  const custom = findMember(cls, '__new__')?.value
  const made = custom ? force(call(custom, withArgs(site, [cls, ...site.args]))) : undefined
  // A `__new__` that cannot be followed most likely gives an object of its class all the same.
  const self = made === undefined || doubtOf(made, site) ? instanceOf(cls, site) : made
  if (is(self, 'instance') && isInstance(self, cls, site) === true) {
    const initialise = attributeOf(self, '__init__', site)
    if (initialise !== undefined) call(initialise, site)
  }
  return self
}

export function call(callee: Slot, site: Call): Slot {
  const value = force(callee)
  const request = requestOf(site)
  return request ? request.call(value, site, () => callValue(value, site)) : callValue(value, site)
}

function callValue(value: Value, site: Call): Slot {
  if (typeof value !== 'object' || value === null) return fail('TypeError', site)
  switch (value.kind) {
    case 'function':
      return callFunction(value, site)
    case 'method':
      return call(value.fn, withArgs(site, [value.self, ...site.args]))
    case 'native':
      return value.call(site)
    case 'class':
      return construct(value, site)
    case 'subscripted':
      return call(value.origin, site)
    case 'external':
      return value.known ? callLibrary(value, site) : callUnknown(doubtOf(value, site) ?? unknown(site), site)
    case 'unknown':
      return callUnknown(value, site)
    case 'instance': {
      const { budget, natives } = programOf(site)
      const [first] = site.args
      if (first && natives.decorators.has(value.name ?? '') && isDefinition(first)) return mark(value, first)
      const method = specialMethod(value, '__call__', site)
      if (method === undefined) {
        const lost = value.cls.kind === 'class' ? value.cls.lostBase : undefined
        return lost === undefined
          ? unknown(site, 'library')
          : callUnknown({ ...unknown(site, 'missing'), missing: lost }, site)
      }
      budget.spend()
      budget.depth += 2
      const result = call(method, site)
      budget.depth -= 2
      return result
    }
    default:
      return fail('TypeError', site)
  }
}

/** `@decorator` on a function or class. If it cannot be followed, the result remembers what it was given. */
export function decorate(decorator: Term, target: Slot): Slot {
  const value = force(decorator)
  const { functions, behaviours } = programOf(decorator).natives
  if (is(value, 'external') && value.known && !functions.has(value.name))
    return mark(instanceOf(value, decorator), target)
  if (is(value, 'instance') && value.name !== undefined && !behaviours.has(value.name))
    return mark(value, target)
  const result = invoke(value, [target], decorator)
  const made = force(result)
  const doubt = doubtOf(made, decorator)
  if (!doubt || doubt.options) return result
  if (doubt.reason !== 'raised' && leavesAlone(doubt)) return target
  const given = force(target)
  const cause = {
    ...derived(doubt),
    ...(doubt.missing === undefined ? {} : { node: decorator.node, scope: decorator.scope }),
  }
  if (!is(given, 'class')) return { ...cause, wraps: is(given, 'unknown') ? given.wraps : given }
  markOpen(given, cause, decorator)
  return target
}
