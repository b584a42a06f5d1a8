/** Calls in a request: by the return annotation if that says all, and else by following the function. */

import { findMember } from '../interpret/classes.js'
import { valueUnder } from '../interpret/conditions.js'
import { Raised } from '../interpret/errors.js'
import { escape } from '../interpret/escapes.js'
import { bodyOf, returnsOf } from '../interpret/functions.js'
import { isRemote } from '../interpret/module.js'
import { programOf } from '../interpret/program.js'
import { endsIn } from '../interpret/recovery.js'
import { BEFORE_REQUEST, type Request, backdate, lazily, contentsOf } from '../interpret/requests.js'
import type { Frame } from '../interpret/scopes.js'
import { force, peek } from '../interpret/terms.js'
import { choice, isBlank, optionsOf, unknown } from '../interpret/unknown.js'
import {
  type Call,
  type Func,
  type Site,
  type Slot,
  type Value,
  argumentsOf,
  is,
  isAbsent,
  isSequence,
} from '../interpret/values.js'
import { mayMention, parseBody } from '../syntax/index.js'
import { NO_VARIABLES, valueOfAnnotation, valueOfClass } from './annotations.js'
import { mayOverride } from './heirs.js'
import { genericsOf } from './objects.js'

/** How many calls deep a handler is followed. */
const MAX_DEPTH = 5
/** In characters. A longer helper would use up its allowance, and parsing it is most of the cost. */
const MAX_LENGTH = 8000

/** A function without any of this is taken to keep to the annotation of a list or a dict that it is given. */
const CHANGES = /\.(append|extend|insert|pop|clear|update|setdefault|add)\(|\] *[-+|]?=[^=]|\bdel |[+|]=/

export function giveAway(site: Call, cause = unknown(site)): void {
  for (const slot of argumentsOf(site)) escape(slot, cause, site)
}

/** Whether a library needs to see what is done to an object, as to a response or a row. */
const isTracked = (value: Value, near: Site): boolean =>
  programOf(near).rules.requests.some((library) => library.mayChange?.(value))

/** Whether a function that is given it could change what the request sends. */
export function mayChange(slot: Slot, site: Site, evenAnnotated = true): boolean {
  const { task } = programOf(site)
  return optionsOf(slot).some((value) => {
    if (is(value, 'method')) return mayChange(value.self, site)
    if (isTracked(value, site)) return true
    if (is(value, 'instance')) return value.name === undefined && !value.any && value.owner === task?.cell
    if (is(value, 'function')) return value.owner === task?.cell
    if (is(value, 'tuple')) return value.items.some((item) => !isAbsent(item) && mayChange(item, site))
    return (is(value, 'dict') || isSequence(value)) && (evenAnnotated || !value.annotated)
  })
}

/** Whether following a function may tell more than its annotation, as with `dict`, `Any` or a library's response. */
function isVague(slot: Slot): boolean {
  const value = peek(slot)
  if (is(value, 'instance')) return value.name !== undefined || isTracked(value, value)
  if (is(value, 'unknown') && !value.options && value.each === undefined)
    return isBlank(value) && value.reason !== 'raised'
  return contentsOf(value).some(isVague)
}

/** The calls that lead to this one. */
function callersOf(site: Call): Frame[] {
  const frames: Frame[] = []
  for (
    let frame = site.scope.home.frame;
    frame && frames.length <= MAX_DEPTH;
    frame = frame.site.scope.home.frame
  )
    frames.push(frame)
  return frames
}

function canFollow(fn: Func, site: Call, isHandler: boolean): boolean {
  const callers = callersOf(site)
  if (callers.length > MAX_DEPTH || callers.some((frame) => frame.fn.node === fn.node)) return false
  if (fn.node.kind === 'function' && fn.node.body.to - fn.node.body.from > MAX_LENGTH && !isHandler)
    return false
  if (isRemote(fn.scope.module) || fn.decorators.some(({ name }) => /dispatch|abstract/.test(name ?? '')))
    return false
  const self = fn.scope.home.body ? force(site.args[0]) : undefined
  if (!is(self, 'instance') || self.any?.exact !== false || self.cls.kind !== 'class') return true
  // A method without a body of its own is there to be overridden, perhaps by a class that is not in sight.
  const isStub = bodyOf(fn)?.every(({ kind }) => kind === 'raise')
  return !isStub && !(findMember(self.cls, fn.name) && mayOverride(self.cls, fn.name))
}

function claimOf(fn: Func, site: Call): Slot | undefined {
  const returns = returnsOf(fn)
  if (!returns) return undefined
  const owner = fn.scope.home.body?.cls
  const self = owner && force(site.args[0])
  const generics = is(self, 'instance')
    ? genericsOf(self, owner, site)
    : { variables: NO_VARIABLES, self: is(self, 'class') ? valueOfClass(self, site) : undefined }
  return valueOfAnnotation(returns, site, generics)
}

/** What was found by following a function, with its annotation in place of what was not. */
function refined(found: Slot, claim: Slot | undefined, site: Call): Slot {
  if (claim === undefined || isBlank(claim)) return found
  const options = optionsOf(found)
  return options.some(isBlank)
    ? choice(
        options.map((each) => (isBlank(each) ? claim : each)),
        unknown(site),
      )
    : found
}

const onlyRaises = ({ node, scope }: Func): boolean =>
  node.kind === 'function' &&
  !mayMention(scope.module.summary, /\b(return|yield)\b/, node) &&
  mayMention(scope.module.summary, /\braise\b/, node) &&
  endsIn(parseBody(scope.module.summary, node) ?? [], /raise/)

/** `isHandler` says that it is followed whatever its annotation says. */
export function callOwn(fn: Func, site: Call, request: Request, isHandler: boolean, usual: () => Slot): Slot {
  const claim = claimOf(fn, site)
  const isNeeded = claim === undefined || isHandler || isVague(claim)
  const mayNotRun =
    fn.node.kind === 'function' && fn.node.async && request.awaited !== site.node && !isHandler
  const follow = (): Slot => {
    const start = programOf(site).clock
    const found = mayNotRun ? valueUnder({ cause: unknown(site), likely: undefined }, site, usual) : usual()
    // A helper that hands back the caller's own dict or list gives it a second name.
    const isCallers = (value: Value): boolean =>
      (is(value, 'dict') || is(value, 'list')) &&
      !value.annotated &&
      value.born > BEFORE_REQUEST &&
      value.born <= start
    return isNeeded || optionsOf(found).some(isCallers) ? refined(found, claim, site) : (claim ?? null)
  }
  const mentions = (words: RegExp): boolean =>
    fn.node.kind !== 'function' || mayMention(fn.scope.module.summary, words, fn.node)
  const changes = (): boolean =>
    fn.owner === programOf(site).task?.cell ||
    mentions(programOf(site).rules.effects) ||
    argumentsOf(site).some(
      (slot) => mayChange(slot, site, false) || (mayChange(slot, site) && mentions(CHANGES)),
    )
  let result: Slot | undefined
  if (!isHandler && !request.raised && !changes()) {
    const later = (): Slot => {
      try {
        return canFollow(fn, site, isHandler) ? follow() : claim === undefined ? unknown(site) : claim
      } catch (error) {
        if (error instanceof Raised) return error.result
        throw error
      }
    }
    // The call sees its arguments as they are when it is followed, so no change to them counts as certain until then.
    if (isNeeded)
      for (const slot of argumentsOf(site)) if (mayChange(slot, site)) backdate(slot, BEFORE_REQUEST, site)
    result = isNeeded ? lazily(site, later) : claim
  } else if (canFollow(fn, site, isHandler)) result = follow()
  else {
    giveAway(site, unknown(site, 'budget'))
    escape(fn, unknown(site), site)
    result = claim
  }
  if ((is(claim, 'unknown') && claim.reason === 'raised') || (!fn.scope.home.body && onlyRaises(fn)))
    throw new Raised(unknown(site), site, false)
  return result === undefined ? unknown(site) : result
}
