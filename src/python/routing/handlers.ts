/** Calls a handler as a request would, for the frameworks that pass it validated arguments. */

import { STRING, UNKNOWN } from '../../model/build.js'
import { groupBy } from '../../model/groups.js'
import { anyObject, valueOfAnnotation, withDefault } from '../infer/annotations.js'
import { type Encoder, jsonOf } from '../infer/json.js'
import { duringRequest } from '../infer/request.js'
import type { Parameter } from '../interpret/functions.js'
import type { Signature } from '../interpret/signatures.js'
import { type Term, force, siteOf } from '../interpret/terms.js'
import { optionsOf, present, unknown } from '../interpret/unknown.js'
import {
  type Func,
  type Instance,
  type Place,
  type Site,
  type Slot,
  type Value,
  is,
} from '../interpret/values.js'
import type { Answer, Pending } from './answers.js'

/** What a request brings has been validated as just the class that the annotation names, and as no subclass. */
function markExact(slot: Slot): void {
  for (const value of optionsOf(slot)) {
    if (is(value, 'instance') && value.any) value.any = { ...value.any, exact: true }
    else if (is(value, 'list')) value.items.map(present).forEach(markExact)
  }
}

/** Any value that a request can bring for a parameter. */
export function validatedArgument(param: Parameter, annotation: Term | undefined, at: Site): Slot {
  const value = withDefault(valueOfAnnotation(annotation, at), param.default, at)
  markExact(value)
  return value
}

/** The object of a class-based view, if the parameter is its `self`. */
export function viewArgument({ name }: Parameter, { fn }: Signature, at: Site): Instance | undefined {
  const view = name === 'self' ? fn?.scope.home.body?.cls : undefined
  return view && anyObject(view, at)
}

/** A function, and those that it wraps. */
function withWrapped(endpoint: Value): Value[] {
  const layers = [is(endpoint, 'method') ? endpoint.fn : endpoint]
  for (const each of layers) {
    const inner = is(each, 'function') ? force(each.keywords?.get('__wrapped__')) : undefined
    if (inner !== undefined && !layers.includes(inner)) layers.push(inner)
  }
  return layers
}

function encode(
  pending: readonly Pending[],
  encoderFor: (isPlain: boolean) => Encoder,
  at: Site,
  handler: Func | undefined,
): Answer[] {
  const groups = groupBy(
    pending,
    (each) => `${each.status} ${each.mediaType} ${each.isPlain} ${each.isError}`,
  )
  return [...groups.values()].flatMap((group): Answer[] => {
    const [{ status, mediaType, isPlain = false, isError = false }] = group as [Pending]
    const bodies = group.map(({ body }) => (body === undefined ? unknown(at) : body))
    const type = mediaType?.endsWith('json') ? jsonOf(bodies, encoderFor(isPlain), at, handler) : STRING
    return type.kind === 'never' ? [] : [{ status, mediaType, type, isPlain, isError }]
  })
}

export interface HandlerRun {
  readonly endpoint: Value
  readonly signature: Signature
  /** Set if exceptions count. */
  readonly exceptionHandlers: readonly (Value | undefined)[] | undefined
  /** Calls the endpoint. */
  respond(): Pending[]
  recover(exception: Value): Pending[]
  /** `isPlain` says that the handler returned a plain value, and no response object. */
  encoderFor(isPlain: boolean): Encoder
}

/** Among the answers there is one of type `unknown` if the handler cannot be followed. */
export function followHandler(run: HandlerRun, place: Place): Answer[] {
  const { endpoint, signature, exceptionHandlers } = run
  const raised: Value[] = []
  const plan = {
    handlers: [...withWrapped(endpoint), ...(exceptionHandlers ?? [])],
    raised: exceptionHandlers && ((exception: Value) => void raised.push(exception)),
  }
  const answers = duringRequest(place, plan, () => {
    const sent = run.respond()
    const failures = raised
      .splice(0)
      .flatMap(optionsOf)
      .flatMap((each) => run.recover(each))
    return encode([...sent, ...failures], run.encoderFor, siteOf(place), signature.fn)
  })
  return answers ?? [{ status: undefined, mediaType: 'application/json', type: UNKNOWN, isPlain: true }]
}
