/** Follows code as it would run for a request, to learn what it may give. */

import { STRING } from '../../model/build.js'
import { kindOf } from '../declare/kinds.js'
import { call, leavesAlone } from '../interpret/calls.js'
import { assume } from '../interpret/conditions.js'
import { programOf, quietly } from '../interpret/program.js'
import type { Request } from '../interpret/requests.js'
import { scalarClassOf } from '../interpret/scalars.js'
import { trial } from '../interpret/tasks.js'
import { force, peek, termAt } from '../interpret/terms.js'
import { choice, isBlank, optionsOf, typed, unknown } from '../interpret/unknown.js'
import {
  type Call,
  type Func,
  type Place,
  type Site,
  type Slot,
  type Value,
  argumentsOf,
  is,
  isPrimitive,
  isSequence,
} from '../interpret/values.js'
import type { Allowance } from '../query/budget.js'
import { aside, valueOfAnnotation, valueOfClass } from './annotations.js'
import { callOwn, giveAway } from './calls.js'
import { changeable, createGlobals, importedValue, isEnumMember, isSetByClosure, lasting } from './lasting.js'
import { attributeOfAny } from './objects.js'
import { listed, valueOfResult } from './results.js'
import { skim } from './skimming.js'

/** Both ways of each condition are followed, however many there are. */
const ALLOWANCES = {
  request: { steps: 12_000, guesses: Infinity },
  helper: { steps: 2_000, guesses: Infinity },
} satisfies Record<string, Allowance>

export interface Plan {
  /** The functions that are followed at any length, whatever their annotations say: a handler, and what wraps it. */
  readonly handlers?: readonly (Value | undefined)[]
  /** Hears of each exception that may be raised and not caught. Asking for that has every call followed. */
  readonly raised?: Request['raised']
  /** No statement is passed over, for code whose conditions are worth deciding. */
  readonly isThorough?: boolean
}

function fromLibraries(
  at: Site,
  ask: (rules: ReturnType<typeof rulesAt>[number]) => Slot | undefined,
): Slot | undefined {
  for (const rules of rulesAt(at)) {
    const found = ask(rules)
    if (found !== undefined) return found
  }
  return undefined
}

const rulesAt = (at: Site) => programOf(at).rules.requests

function callLibrary(name: string, site: Call, usual: () => Slot): Slot {
  const { natives, rules } = programOf(site)
  const stated = listed(name, site)
  if (stated !== undefined) return call(stated, site)
  const isClass = rules.types.has(name) && !natives.functions.has(name) && !name.startsWith('typing.')
  if (isClass) return valueOfResult(name, site)
  if (!natives.functions.has(name)) keepCallbacks(site)
  return usual()
}

/** A library leaves the backend's objects alone, but a function that it is given may not. */
function keepCallbacks(site: Call): void {
  const isCallable = (slot: Slot): boolean =>
    !is(peek(slot), 'term') && optionsOf(slot).some((each) => is(each, 'function') || is(each, 'method'))
  if (argumentsOf(site).some(isCallable)) giveAway(site)
}

function createRequest({ handlers = [], raised, isThorough }: Plan): Request {
  const globalIn = createGlobals()
  const isHandler = (fn: Func): boolean =>
    handlers.some((each) => is(each, 'function') && each.node === fn.node)
  const request: Request = {
    raised,
    awaited: undefined,
    lasting,
    skim: raised || isThorough ? () => false : skim,
    allowanceFor: (fn) => ALLOWANCES[isHandler(fn) ? 'request' : 'helper'],
    outerName(name, found, at) {
      if (found === undefined) return globalIn(at.scope.module, name, at)
      const isImport = is(found, 'term') && typeof found.source === 'object'
      if (isImport) return importedValue(found, globalIn, at)
      return isSetByClosure(name, at) ? unknown(at) : lasting(found, at)
    },
    anyOf(cls, at) {
      const value = force(cls)
      if (isSequence(value))
        return choice(
          value.items.map((each) => request.anyOf(each, at)),
          unknown(at),
        )
      return is(value, 'unknown') ? unknown(at) : valueOfAnnotation(termAt(at, value), at)
    },
    attribute(value, name, at, usual) {
      const told = (): Slot | undefined => fromLibraries(at, (rules) => rules.attribute?.(value, name, at))
      if (value === null) return unknown(at, 'raised')
      if (is(value, 'instance') && value.any && value.cls.kind === 'class')
        return attributeOfAny(value, value.cls, name, at, told, () => {
          const found = usual()
          return found === undefined ? found : lasting(found, at)
        })
      const cls =
        scalarClassOf(value) ?? (is(value, 'instance') || is(value, 'external') ? value.name : undefined)
      let found = told()
      if (found === undefined && cls !== undefined && !(isEnumMember(value) && name === 'value'))
        found = listed(`${cls}.${name}`, at)
      if (found !== undefined) return found
      if (is(value, 'module') && value.file !== undefined && programOf(at).finder.isOwn(value.file)) {
        const module = programOf(at).load(value.file)
        if (module?.definitions.has(name)) return globalIn(module, name, at)
      }
      if (is(value, 'unknown') && isBlank(value))
        return listed(`*.${name}`, at) ?? (name === '__name__' ? typed(at, STRING) : usual())
      found = is(value, 'module') ? aside(at, () => force(usual())) : usual()
      if (found === undefined) return isPrimitive(value) ? unknown(at) : undefined
      const isShared =
        is(value, 'module') ||
        (is(value, 'class') && !kindOf(value).isEnum) ||
        (is(value, 'instance') && !isEnumMember(value) && value.owner !== programOf(at).task?.cell)
      return isShared ? changeable(found, name, at) : is(value, 'instance') ? lasting(found, at) : found
    },
    call(callee, site, usual) {
      const told = fromLibraries(site, (rules) => rules.call?.(callee, site, usual))
      if (told !== undefined) return told
      if (is(callee, 'function')) return callOwn(callee, site, request, isHandler(callee), usual)
      if (is(callee, 'external') && callee.known) return callLibrary(callee.name, site, usual)
      if (is(callee, 'class') && kindOf(callee).isEnum) return valueOfClass(callee, site)
      if (is(callee, 'unknown') && !callee.options && leavesAlone(callee)) keepCallbacks(site)
      return usual()
    },
  }
  return request
}

/**
 * Runs `work`, in which each call into the interpreter is one at request time. Values that it gets are of no use
 * afterwards. `undefined` if the code only raises, or takes too long.
 */
export function duringRequest<T>(at: Place, plan: Plan, work: () => T): T | undefined {
  const program = programOf(at)
  let result: T | undefined
  const run = (): void => {
    if (program.task) program.task.request = createRequest(plan)
    // A change to what is older than the request is never certain.
    assume({ cause: unknown(at), likely: undefined }, at)
    result = work()
  }
  quietly(at, () =>
    program.budget.afresh(() => trial(at, () => program.budget.afresh(run, ALLOWANCES.request))),
  )
  return result
}
